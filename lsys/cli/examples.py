from lsys import grammars


def examples() -> None:
    """List the gallery."""
    paths = grammars.paths()
    width = max(map(len, paths))
    for name, path in paths.items():
        print(f"{name:{width}}  {grammars.description(path)}")
