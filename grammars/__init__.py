"""The gallery. A grammar's first comment is its description."""

from pathlib import Path

from lsys.errors import LsysError, did_you_mean

FOLDER = Path(__file__).parent
# Rules that are meant to be included, and grow nothing by themselves.
LIBRARY = FOLDER / "library"


def paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(FOLDER.glob("*.lsys"), key=lambda path: path.stem)}


def path_of(name: str) -> Path:
    known = paths()
    if name not in known:
        hint = did_you_mean(name, known) or "`lsys examples` lists them"
        raise LsysError(f"there is no example `{name}`", hint=hint)
    return known[name]


def thumbnail(name: str) -> Path:
    return FOLDER / "thumbnails" / f"{name}.jpg"


def description(path: Path) -> str:
    return path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
