"""The time of a path-traced picture."""

import tempfile
from pathlib import Path

from timing import run, timed_row


def pictures(options):
    with tempfile.TemporaryDirectory() as folder:
        command = "-m", "lsys", "render", "oak", "--quality", "best", "-o", Path(folder) / "oak.png"
        timed_row("`oak`, the best picture at 1,024 pixels", lambda: run(*command), 400, 1)
