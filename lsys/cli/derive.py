import sys

from lsys import limits, progress
from lsys.cli import options as o


def derive(
    file: o.File,
    steps: o.Steps = None,
    seed: o.Seed = None,
    sets: o.Sets = None,
    max_modules: o.MaxModules = limits.MODULES,
) -> None:
    """Print the word."""
    word = o.Growing(file, steps, seed, sets, max_modules).plant().word
    with progress.listening(lambda *_: None):  # a bar would be drawn over the word
        sys.stdout.writelines(word.text_pieces())
    print()
