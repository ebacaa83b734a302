"""Turns the cells of a file into `Sequences`: which codes there are, and what each is called."""

from __future__ import annotations

import difflib
import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsys.errors import LsysError, Place, did_you_mean
from lsys.fitting.sequences import MOST_CODES, Sequences, identifiers
from lsys.sheets.rows import Row, as_number, is_missing


@dataclass(frozen=True)
class Cell:
    """One node's code as it stands in the file."""

    text: str
    row: Row
    column: int

    @property
    def at(self) -> Place:
        return self.row.place(self.column)


Shoots = list[list[Cell]]


def parse_names(text: str) -> dict[int, str]:
    """`latent,short` names the codes from 0; `0=latent,4=floral` names those given."""
    names = {}
    for position, part in enumerate(text.split(",")):
        code, equals, name = (each.strip() for each in part.rpartition("="))
        if not name or (equals and not re.fullmatch("[0-9]{1,9}", code)):
            raise LsysError(
                f"cannot read --names `{text}`", hint="write latent,short or 0=latent,4=floral"
            )
        names[int(code) if equals else position] = name
    if len({_folded(name) for name in names.values()}) <= text.count(","):
        raise LsysError(f"--names `{text}` has a code or a name twice")
    return names


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".") or name


def _key(cell: Cell) -> int | str:
    number = as_number(_folded(cell.text))
    if number is None:
        return _folded(cell.text)
    if re.fullmatch("0[0-9]{2,}", cell.text):
        raise LsysError(f"`{cell.text}` looks like several codes", cell.at, "put each in a cell")
    if number < 0 or number != int(number) or number > 1e9:
        raise LsysError(f"a code is a whole number or a name, not `{cell.text}`", cell.at)
    return int(number)


def coded(
    shoots: Sequence[Sequence[Cell]],
    names: dict[int, str] | None,
    padding: str | None,
    reverse: bool,
) -> Sequences:
    trimmed = [cells for shoot in shoots if (cells := without_padding(shoot, padding))]
    if not trimmed:
        raise LsysError("the data hold no shoot")
    keys: dict[str, int | str] = {}
    first: dict[int | str, Cell] = {}
    for cell in (cell for shoot in trimmed for cell in shoot):
        if cell.text not in keys:
            if is_missing(cell.text):
                hint = "fill it in, or remove the shoot: a gap would shift every rank after it"
                raise LsysError("a node has no code", cell.at, hint)
            first.setdefault(keys.setdefault(cell.text, _key(cell)), cell)
    if names:
        place, labels, codes = _by_names(first, names)
    else:
        place, labels, codes = _as_found(first, [cell for shoot in trimmed for cell in shoot], keys)
        _question_rare_names(trimmed, keys)
    if len(labels) > MOST_CODES:
        hint = "this may be the wrong column: choose one with --column"
        raise LsysError(
            f"{len(labels)} different codes, over the limit of {MOST_CODES}", trimmed[0][0].at, hint
        )
    arrays = [np.array([place[keys[cell.text]] for cell in shoot], np.int64) for shoot in trimmed]
    ordered = [array[::-1].copy() for array in arrays] if reverse else arrays
    return Sequences(ordered, labels, codes, [shoot[0].row.at for shoot in trimmed])


def without_padding(shoot: Sequence[Cell], padding: str | None) -> Sequence[Cell]:
    end = len(shoot)
    while end and (is_missing(shoot[end - 1].text) or shoot[end - 1].text == padding):
        end -= 1
    return shoot[:end]


def _question_rare_names(shoots: Sequence[Sequence[Cell]], keys: dict[str, int | str]) -> None:
    """A slip of the keyboard or a stray title would pass for a fate that was seen once."""
    seen = Counter(keys[cell.text] for shoot in shoots for cell in shoot)
    common = [key for key, times in seen.items() if isinstance(key, str) and times > 3]
    if len(seen) > MOST_CODES or not shoots[0][0].row.cells:  # an MTG has no rows to mistake
        return
    for shoot in shoots:
        rare = [c for c in shoot if isinstance(keys[c.text], str) and seen[keys[c.text]] == 1]
        for cell in rare:
            close = difflib.get_close_matches(str(keys[cell.text]), common, 1, 0.75)
            said = f"the code `{cell.text[:30]}` is seen only once"
            if close or (len(rare) == len(shoot) and (common or len(rare) == seen.total())):
                doubt = f"did you mean `{close[0]}`?" if close else "is this row a title?"
                raise LsysError(said, cell.at, f"{doubt} If it is a fate, list them with --names")
            if common:
                logging.getLogger("lsys").info("%s: note: %s", cell.at, said)


# The index among the labels of each code or name in the file, the labels, and their numbers.
Coding = tuple[dict[int | str, int], list[str], list[int] | None]


def _by_names(first: dict[int | str, Cell], names: dict[int, str]) -> Coding:
    place: dict[int | str, int] = {code: k for k, code in enumerate(names)}
    place |= {_folded(name): k for k, name in enumerate(names.values())}
    for key, cell in first.items():
        if key not in place:
            known = ", ".join(f"{code}={name}" for code, name in names.items())
            hint = did_you_mean(cell.text, names.values()) or f"--names gives {known}"
            raise LsysError(f"unknown code `{cell.text[:30]}`", cell.at, hint)
    return place, identifiers(names.values()), list(names)


def _as_found(
    first: dict[int | str, Cell], cells: list[Cell], keys: dict[str, int | str]
) -> Coding:
    numbers = sorted(key for key in first if isinstance(key, int))
    words = sorted(key for key in first if isinstance(key, str))
    if numbers and words:
        mostly_numbers = 2 * sum(isinstance(keys[cell.text], int) for cell in cells) > len(cells)
        odd = next(cell for key, cell in first.items() if isinstance(key, str) == mostly_numbers)
        others = "numbers" if mostly_numbers else "names"
        hint = "mend it, or say what the codes are with --names"
        raise LsysError(f"unknown code `{odd.text[:30]}`: the others are {others}", odd.at, hint)
    ordered: list[int | str] = [*numbers, *words]
    place = {key: k for k, key in enumerate(ordered)}
    return (
        (place, list(map(str, numbers)), numbers) if numbers else (place, identifiers(words), None)
    )
