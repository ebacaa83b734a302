"""Where the parser's tables and, if need be, the compiled kernels are kept between runs."""

import os
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path


@cache
def cache_folder() -> Path | None:
    """Beside the code, in the user's cache, or in a private temporary folder; None if nowhere."""
    for find in (_beside_the_code, _in_the_home, _in_the_temporary_folder):
        with suppress(OSError, RuntimeError):
            folder = find()
            folder.mkdir(0o700 if find is _in_the_temporary_folder else 0o777, True, True)
            # What is kept here is code, so a folder in a shared place must be the user's own.
            trusted = find is not _in_the_temporary_folder or _is_private(folder)
            if trusted and os.access(folder, os.W_OK):
                return folder
    return None


def _beside_the_code() -> Path:
    return Path(__file__).with_name("__pycache__")


def _in_the_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lsys"


def _in_the_temporary_folder() -> Path:
    return Path(tempfile.gettempdir()) / f"lsys-{getattr(os, 'getuid', str)()}"


def _is_private(folder: Path) -> bool:
    status = folder.lstat()
    return not hasattr(os, "getuid") or (
        status.st_uid == os.getuid() and not status.st_mode & 0o077
    )
