"""Finds the shoots in a V-Plants `.seq` file, a spreadsheet or an MTG."""

from __future__ import annotations

import logging
import re
from dataclasses import dataclass

from lsys.errors import LsysError, Source, plural
from lsys.files import PathLike, read_source
from lsys.fitting.sequences import Cell, Sequences, Shoots, coded, parse_names
from lsys.fitting.sheet_shoots import shoots_of_sheet
from lsys.fitting.sheets import LARGEST_FILE, Row, read_rows

_VARIABLES = re.compile(r"\s*([0-9]{1,4})\s+VARIABLES?[\s,;]*", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """How to read a file, as the options of `lsys fit` say. `rows` says what a row is."""

    column: str | None = None
    names: str | None = None
    reverse: bool = False
    padding: str | None = None
    rows: str | None = None
    scale: int | None = None


def read_sequences(path: PathLike, reading: Reading) -> Sequences:
    return sequences_in(read_source(path, LARGEST_FILE), reading)


def sequences_in(source: Source, reading: Reading) -> Sequences:
    if reading.rows not in (None, "shoots", "nodes", "ranks"):
        raise LsysError(f"--rows is shoots, nodes or ranks, not `{reading.rows}`")
    lines = (line.partition("#")[0] for line in source.text.split("\n", 500))
    declared = any(_VARIABLES.fullmatch(line) for line in lines)
    if source.name.lower().endswith(".mtg"):
        from lsys.fitting.mtg_sequences import shoots_of_mtg

        shoots = shoots_of_mtg(source, reading.column, reading.scale)
    elif declared or source.name.lower().endswith(".seq"):
        shoots = _seq_shoots(source, reading.column)
    else:
        shoots = shoots_of_sheet(read_rows(source), reading.rows, reading.column)
    names = parse_names(reading.names) if reading.names else None
    try:
        return coded(shoots, names, reading.padding, reading.reverse)
    except LsysError as error:
        raise error if error.place else LsysError(f"{source.name}: {error.message}") from None


def _seq_shoots(source: Source, column: str | None) -> Shoots:
    """One sequence a line.

    `|` parts the nodes of a multivariate one, and `\\` goes on to the next line.
    """
    shoots: Shoots = []
    variables, chosen, offset, goes_on, declared = 1, None, 0, False, False
    for text in source.text.split("\n"):
        line, at = text.partition("#")[0], source.at(offset)
        offset += len(text) + 1
        if count := _VARIABLES.fullmatch(line):
            if not declared:
                shoots, chosen = [], None  # anything above was a title
            elif variables != int(count[1]):
                raise LsysError(f"the file began with {plural(variables, 'variable')}", at)
            variables, declared = max(int(count[1]), 1), True
        elif re.match(r"\s*INDEX_PARAMETER", line):
            raise LsysError(
                "sequences with an index parameter cannot be read", at, "leave the index out"
            )
        elif line.strip(" \t\u00a0,;") and not re.match(r"\s*VARIABLE\b", line, re.IGNORECASE):
            chosen = _variable(source, column, variables) if chosen is None else chosen
            row = Row(at, re.findall(r"[^\s|\\,;]+", line))
            nodes = [len(re.findall(r"[^\s\\,;]+", part)) for part in line.split("|")]
            if variables > 1 and (wrong := set(nodes) - {0, variables}):
                message = (
                    f"a node has {wrong.pop()} values, but the file declares {variables} variables"
                )
                raise LsysError(message, at, "put `|` between the nodes")
            shoots += [] if goes_on and shoots else [[]]
            shoots[-1] += [
                Cell(row.cells[k], row, k)
                for k in range(chosen % variables, len(row.cells), variables)
            ]
            goes_on = line.rstrip().endswith("\\")
    return shoots


def _variable(source: Source, column: str | None, variables: int) -> int:
    if column is None:
        if variables > 1:
            notice = "%s has %d variables. Reading the last; choose another with --column."
            logging.getLogger("lsys").info(notice, source.name, variables)
        return -1
    if not (re.fullmatch("[0-9]{1,6}", column) and 1 <= int(column) <= variables):
        raise LsysError(f"{source.name}: --column is from 1 to {variables}, not `{column}`")
    return int(column) - 1
