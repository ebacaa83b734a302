"""Reads a V-Plants `.seq` file.

It has one sequence a line. `|` parts the nodes where each has several values, and `\\` goes on to
the next line. In an indexed file each node begins with its time or its position.
"""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from lsys.errors import LsysError, LsysWarning, Place, Source, plural
from lsys.fitting.reading.coding import Cell, Shoots
from lsys.fitting.reading.data_files import VARIABLE_COUNT
from lsys.fitting.reading.selection import Facts
from lsys.sheets.rows import Row

_INDEX_KINDS = ("TIME", "POSITION", "TIME_INTERVAL", "POSITION_INTERVAL")
_INDEX_PARAMETER = re.compile(r"\s*INDEX_PARAMETER\b[\s:,;]*(\w*)", re.IGNORECASE)
_VARIABLE = re.compile(r"\s*VARIABLE\b\s*([0-9]*)[\s:,;]*(\w*)", re.IGNORECASE)
_VALUE = re.compile(r"[^\s|\\,;]+")
_PADDING = " \t\u00a0,;"


@dataclass
class _Heading:
    """The index is an `INDEX_PARAMETER` before the variables, or in older files the first one."""

    variables: int = 1
    is_declared: bool = False
    index_kind: str = ""
    has_index_parameter: bool = False

    @property
    def values_per_node(self) -> int:
        return self.variables + self.has_index_parameter


def shoots_of_seq(
    source: Source, column: str | None, names: Sequence[str] = ()
) -> tuple[Shoots, Facts]:
    """`column` is a variable, by default the last. `names` are those of the first variables."""
    heading, sequences = _heading_and_sequences(source)
    if not sequences:
        return [], lambda _: []
    if len(names) > heading.variables:
        has = plural(heading.variables, "variable")
        raise LsysError(
            f"{source.name}: --variables has {len(names)} names, but the file has {has}"
        )
    chosen = _variable(source, column, heading.variables, names) + heading.has_index_parameter
    shoots = [_nodes(lines, heading) for lines in sequences]
    if heading.index_kind:
        _check_index([[node[0] for node in shoot] for shoot in shoots], heading)
    shoots = [shoot for shoot in shoots if shoot]

    def facts(name: str) -> list[list[str]]:
        k = _named(source, name, heading.variables, names) + heading.has_index_parameter
        return [[node[k].text for node in shoot] for shoot in shoots]

    return [[node[chosen] for node in shoot] for shoot in shoots], facts


_Line = tuple[Place, str]


def _heading_and_sequences(source: Source) -> tuple[_Heading, list[list[_Line]]]:
    heading, offset, goes_on = _Heading(), 0, False
    sequences: list[list[_Line]] = []
    for text in source.text.split("\n"):
        line, at = text.partition("#")[0].replace('"', " "), source.at(offset)
        offset += len(text) + 1
        if count := VARIABLE_COUNT.fullmatch(line):
            if not heading.is_declared:
                sequences = []  # anything above was a title
            elif heading.variables != int(count[1]):
                raise LsysError(f"the file began with {plural(heading.variables, 'variable')}", at)
            heading.variables, heading.is_declared = max(int(count[1]), 1), True
        elif index := _INDEX_PARAMETER.match(line):
            if index[1].upper() not in _INDEX_KINDS:
                raise LsysError(f"an index parameter is TIME or POSITION, not `{index[1]}`", at)
            heading.index_kind, heading.has_index_parameter = index[1].upper(), True
        elif variable := _VARIABLE.match(line):
            is_index = variable[1] == "1" and variable[2].upper() in _INDEX_KINDS
            if is_index and heading.variables > 1 and not heading.has_index_parameter:
                heading.index_kind = variable[2].upper()
        elif line.strip(_PADDING):
            if not (goes_on and sequences):
                sequences.append([])
            sequences[-1].append((at, line))
            goes_on = line.rstrip(_PADDING).endswith("\\")
    return heading, sequences


def _nodes(lines: list[_Line], heading: _Heading) -> list[list[Cell]]:
    """The values of each node of one sequence."""
    nodes: list[list[Cell]] = []
    for at, line in lines:
        row, first = Row(at, _VALUE.findall(line)), 0
        cells = [Cell(text, row, k) for k, text in enumerate(row.cells)]
        if heading.values_per_node == 1:
            nodes += [[cell] for cell in cells]
            continue
        for part in line.split("|"):
            if size := len(_VALUE.findall(part)):
                nodes.append(cells[first : first + size])
                first += size
    if heading.index_kind.startswith("POSITION") and nodes and len(nodes[-1]) == 1:
        nodes.pop()  # a last position, alone, says where the shoot ends
    for node in nodes:
        if len(node) != heading.values_per_node:
            declared = plural(heading.variables, "variable")
            if heading.has_index_parameter:
                declared = f"an index and {declared}"
            message = f"a node has {len(node)} values, but the file declares {declared}"
            raise LsysError(message, node[0].at, "put `|` between the nodes")
    return nodes


def _check_index(shoots: list[list[Cell]], heading: _Heading) -> None:
    """The fitters know only the order of the nodes, so uneven steps of the index are lost."""
    if not heading.has_index_parameter and not all(
        cell.text.isdecimal() for shoot in shoots for cell in shoot
    ):
        return  # a variable may hold anything, such as dates
    first_cell_by_step: dict[float, Cell] = {}
    for shoot in shoots:
        values = [cell.row.number(cell.column, "the index") for cell in shoot]
        if heading.index_kind.endswith("INTERVAL"):
            steps = values[1:]
        else:
            steps = [after - before for before, after in pairwise(values)]
        for step, cell in zip(steps, shoot[1:], strict=True):
            if step < 0 and heading.has_index_parameter:
                hint = "put the nodes in order, and each sequence on a line of its own"
                raise LsysError(f"the index goes back to {cell.text}", cell.at, hint)
            first_cell_by_step.setdefault(round(step, 9), cell)
    if len(first_cell_by_step) > 1:
        usual, other, *_ = first_cell_by_step
        message = (
            f"the index steps by {usual:g}, and here by {other:g}. "
            "The entries are fitted as successive nodes, however far apart they are"
        )
        warnings.warn(LsysWarning(message, first_cell_by_step[other].at), stacklevel=2)


def _variable(source: Source, column: str | None, variables: int, names: Sequence[str]) -> int:
    if column is None:
        if variables > 1:
            notice = "%s has %d variables. Reading the last; choose another with --column."
            logging.getLogger("lsys").info(notice, source.name, variables)
        return variables - 1
    if names and not column.isdecimal():
        return _named(source, column, variables, names)
    if not (re.fullmatch("[0-9]{1,6}", column) and 1 <= int(column) <= variables):
        raise LsysError(f"{source.name}: --column is from 1 to {variables}, not `{column}`")
    return int(column) - 1


def _named(source: Source, name: str, variables: int, names: Sequence[str]) -> int:
    known = {str(k + 1): k for k in range(variables)}
    known |= {own.casefold(): k for k, own in enumerate(names) if own}
    if name.casefold() not in known:
        named = (
            f"one of {', '.join(filter(None, names))}" if names else "name them with --variables"
        )
        hint = f"give a number from 1 to {variables}, or {named}"
        raise LsysError(f"{source.name}: there is no variable `{name}`", hint=hint)
    return known[name.casefold()]
