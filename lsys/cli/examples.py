import sys

from lsys import grammars


def examples() -> None:
    """List the gallery."""
    paths = grammars.paths()
    width = max(map(len, paths))
    # A program that reads the list gets a line for each example, and nothing else.
    groups = grammars.groups() if sys.stdout.isatty() else {"": list(paths)}
    for kind, names in groups.items():
        if kind:
            print(f"\n{kind}")
        for name in names:
            print(f"{name:{width}}  {grammars.description(paths[name])}")
