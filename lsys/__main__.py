from lsys.cli.main import main

main()
