"""The one way to fail: a message, where it applies, and the likely mend."""

from __future__ import annotations

import difflib
from collections.abc import Iterable
from dataclasses import dataclass, field

_SHOWN_WIDTH = 120


@dataclass(frozen=True)
class Source:
    """A named text whose line ends are all `\\n`."""

    name: str
    text: str = field(repr=False)

    def at(self, offset: int) -> Place:
        return Place(self, offset)


@dataclass(frozen=True)
class Place:
    source: Source
    offset: int

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.offset) + 1

    @property
    def column(self) -> int:
        return self.offset - self.source.text.rfind("\n", 0, self.offset)

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, shortened if it is long, over a caret."""
        index = self.column - 1
        line = self.source.text[self.offset - index :].partition("\n")[0]
        first = max(0, index - _SHOWN_WIDTH * 2 // 3) if len(line) > _SHOWN_WIDTH else 0
        shown = "".join(c if c.isprintable() else " " for c in line[first : first + _SHOWN_WIDTH])
        return f"  {shown.rstrip()}\n  {' ' * (index - first)}^"


class _Report(Exception):
    _label = ""

    def __init__(self, message: str, place: Place | None = None, hint: str | None = None) -> None:
        super().__init__(message, place, hint)
        self.message = message
        self.place = place
        self.hint = hint

    def __str__(self) -> str:
        lines = [self._label + self.message]
        if self.place is not None:
            lines = [f"{self.place}: {lines[0]}", self.place.excerpt()]
        if self.hint:
            lines.append(f"hint: {self.hint}")
        return "\n".join(lines)


class LsysError(_Report):
    """A mistake in the user's input. Has a `message`, and may have a `place` and a `hint`."""


class LsysWarning(_Report, UserWarning):
    """Something that runs but is probably not what was meant."""

    _label = "warning: "


def did_you_mean(name: str, known: Iterable[str]) -> str | None:
    by_lower_case = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    return f"did you mean `{by_lower_case[close[0]]}`?" if close else None


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
