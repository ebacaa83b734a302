"""Measured shoots: a code for each node, from base to tip."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lsys.errors import Place
from lsys.language.syntax.spellings import INNER_WORDS
from lsys.support.arrays import Ints

MOST_CODES = 50
_RESERVED = set(INNER_WORDS)
_RESERVED |= {"start", "step", "pi", "range", "walk", "true", "false", "length", "emit", "next"}


@dataclass(frozen=True)
class Sequences:
    """Each shoot is an array with an index into `labels` for each node.

    The labels are all numbers, or all names that are safe to write in a grammar. `codes` has each
    label's number in the file, if it has one, and `starts` where in the file each shoot begins.
    """

    shoots: list[Ints]
    labels: list[str]
    codes: list[int] | None
    starts: list[Place]
    # The shoots of the file that were not chosen.
    left_out: int = 0

    @property
    def nodes(self) -> int:
        return sum(map(len, self.shoots))

    @property
    def named(self) -> bool:
        return not self.labels[0].isdigit()

    def resampled(self, chosen: Iterable[int]) -> Sequences:
        picks = list(chosen)
        shoots, starts = [self.shoots[k] for k in picks], [self.starts[k] for k in picks]
        return Sequences(shoots, self.labels, self.codes, starts)


def identifiers(texts: Iterable[str], taken: Iterable[str] = ()) -> list[str]:
    """Names that are one word of the language, whatever the data held, and all different."""
    names: list[str] = []
    used = {*_RESERVED, *taken}
    for text in texts:
        name = "_".join(
            "".join(c if c.isalpha() or c in "0123456789" else " " for c in text).split()
        )
        name = name[:40] if name[:1].isalpha() else f"code_{name[:40]}".rstrip("_")
        name = name.replace("\u02c6", "_")  # a letter to Unicode, but `^` to the language
        while name in used or name.lower() in _RESERVED or re.fullmatch(r"zone\d+|Fate", name):
            name += "_"
        names.append(name)
        used.add(name)
    return names
