"""Finds the shoots in a spreadsheet, which has a row for each shoot or a row for each node."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import filterfalse, pairwise

from lsys.errors import LsysError
from lsys.fitting.reading.coding import Cell, Shoots
from lsys.fitting.reading.selection import Facts
from lsys.sheets.rows import Row, Table, as_number, holds_units

_SHOOT: tuple[str, ...] = ("shoot", "sequence", "seq", "axis", "gu", "unit", "branch", "trunk")
_SHOOT += ("pousse", "axe", "id")
_RANK = ("rank", "position", "pos", "index", "rang", "node", "noeud", "nœud")
_SUMMARIES = ("total", "sum", "mean", "average")
_FATE = ("fate", "code", "state", "lateral", "type", "bud", "value", "devenir")


def shoots_of_sheet(
    rows: list[Row], layout: str | None, column: str | None, chosen_by: Sequence[str] = ()
) -> tuple[Shoots, Facts]:
    """The columns that shoots are `chosen_by` hold no nodes."""
    table = with_heading(rows)
    if layout == "ranks" or (layout is None and not column and _is_by_rank(table)):
        if chosen_by:
            message = f"a shoot is a column here, so it has no `{chosen_by[0]}`"
            raise LsysError(message, rows[0].at, "give each shoot a row, or each node")
        first = 1 if table.find(*_RANK) == 0 else 0
        columns = range(first, max(len(row.cells) for row in table.rows))
        _say("a shoot in each column")
        shoots = [[Cell(row.cell(k), row, k) for row in table.rows] for k in columns]
    elif layout == "nodes" or (layout is None and (column or _is_by_node(table))):
        shoots = _by_node(table, column)
    else:
        skip = max([_leading_labels(table), *(table.column(name) + 1 for name in chosen_by)])
        _say(f"a shoot in each row, {'after its name' if skip else 'from its first cell'}")
        rows = [row for row in table.rows if not is_summary(row)]
        shoots = [[Cell(cell, row, k) for k, cell in enumerate(row.cells)][skip:] for row in rows]
    return shoots, facts_in(table, [[cell.row for cell in shoot] for shoot in shoots])


def facts_in(table: Table, shoots: Sequence[Sequence[Row]]) -> Facts:
    """A plant's name, which may be written only on its first row, holds for the rows below."""

    def facts(name: str) -> list[list[str]]:
        column, above, filled = table.column(name), "", {}
        names_shoots = column < (table.find(*_SHOOT) or 0)
        for row in table.rows:
            filled[row.at] = above = row.cell(column) or (above if names_shoots else "")
        return [[filled[row.at] for row in rows] for rows in shoots]

    return facts


def is_summary(row: Row) -> bool:
    """Whether it is a row of totals or means, such as ends many sheets."""
    return row.cell(0).casefold().rstrip(":") in _SUMMARIES


def _say(layout: str) -> None:
    logging.getLogger("lsys").info("Reading %s.", layout)


def _is_by_rank(table: Table) -> bool:
    """Whether the headings are `S1, S2, ...`, or `rank` over a count that never starts again."""
    start = _series_start(table.heading)
    if start is not None:
        return table.heading[start].casefold().strip("0123456789 _-") in ("s", *_SHOOT)
    others = Table(table.heading[1:], [])
    ranked = table.find(*_RANK) == 0 and _counts_up(table.rows, 0)
    return ranked and others.find(*_FATE) is None


def _series_start(cells: list[str]) -> int | None:
    """Where headings such as `1, 2, 3` or `node1, node2` begin, if they run to the row's end."""
    parts = [re.fullmatch(r"(\D*)(\d{1,6})(?:[.,]0+)?", cell) for cell in cells]
    for start, first in enumerate(parts[:4]):
        if first and int(first[2]) <= 1 and len(cells) - start >= 2:
            expected = [(first[1], int(first[2]) + k) for k in range(len(cells) - start)]
            if [part and (part[1], int(part[2])) for part in parts[start:]] == expected:
                return start
    return None


def with_heading(rows: list[Row]) -> Table:
    """Titles and a heading are the first rows whose words do not come back in those below."""
    rows_with = Counter(cell for row in rows for cell in {cell.casefold() for cell in row.cells})
    first, widest = 0, max(len(row.cells) for row in rows)
    for row in rows[: min(20, len(rows) - 1)]:
        own = [not c or (as_number(c) is None and rows_with[c.casefold()] == 1) for c in row.cells]
        start = _series_start(row.cells) if len(row.cells) == widest else None
        numbered = start is not None and (widest - start > 4 or (start > 0 and all(own[:start])))
        if not (numbered or all(own) or row.cells[0].endswith(":")):
            break
        first += 1
        if numbered:
            break
    has_units = first > 1 and holds_units(rows[first - 1])
    heading = rows[first - (2 if has_units else 1)].cells if first else []
    alone = len(heading) == 1 < widest and heading[0].casefold() not in _SHOOT
    return Table([] if alone else heading, [row for row in rows[first:] if row.cells != heading])


def _is_by_node(table: Table) -> bool:
    if table.heading and _series_start(table.heading) is None:
        names = [row.cell(0) for row in table.rows]
        several = len(table.heading) > 1 and len(set(names)) < len(names)
        named = table.find(*_RANK, *_FATE) is not None and max(
            len(r.cells) for r in table.rows
        ) <= len(table.heading)
        return several and (named or table.find(*_SHOOT) is not None)
    return (
        not table.heading
        and {len(row.cells) for row in table.rows} == {3}
        and _counts_up(table.rows, 1)
    )


def _counts_up(rows: list[Row], column: int) -> bool:
    """Whether the column rises by one within each run of equal cells before it."""
    steps = [
        (as_number(b.cell(column)) or 0) - (as_number(a.cell(column)) or 0)
        for a, b in pairwise(rows)
        if a.cells[:column] == b.cells[:column]
    ]
    return len(steps) >= 3 and set(steps) in ({1}, {-1})


def _leading_labels(table: Table) -> int:
    """The number of columns that name a shoot, before its nodes."""
    if (start := _series_start(table.heading)) is not None:
        return start
    names = [row.cell(0).casefold() for row in table.rows]
    codes = {cell.casefold() for row in table.rows for cell in row.cells[1:]}
    distinct = len(set(names)) == len(names) > 1 and not codes & set(names)
    numbered = len(names) > 4 and _counts_up(table.rows, 0)
    return int(table.find(*_SHOOT) == 0 or distinct or numbered)


def _by_node(table: Table, column: str | None) -> Shoots:
    """Shoots are told apart by the columns before the rank, or else by a column of names."""
    width = len(table.heading) or max(len(row.cells) for row in table.rows)
    fate = table.column(column) if column else table.find(*_FATE)
    if fate is None and table.find(*_RANK) == width - 1:
        hint = "head it `fate`, or name it with --column"
        raise LsysError("there is no column of fates", table.rows[0].at, hint)
    fate = width - 1 if fate is None else fate
    rank = table.find(*_RANK) if table.heading else 1 if width == 3 else None
    if rank is None or rank == fate:
        rank = next((k for k in range(1, fate) if _counts_up(table.rows, k)), None)
    named = table.find(*_SHOOT)
    last_key = named if named is not None and named not in (fate, rank) else (rank or 1) - 1
    try:
        return _grouped(table, range(last_key + 1), rank, fate)
    except LsysError:
        # In `axis, year, rank, node` a shoot is a growth unit, which all the first three name.
        ranks = [k for k, title in enumerate(table.heading) if title.casefold() in _RANK]
        with suppress(LsysError):
            if ranks and (ranks[-1] != rank or table.find("year") in range(ranks[-1])):
                return _grouped(table, range(ranks[-1]), ranks[-1], fate)
        raise


def _grouped(table: Table, naming: range, rank: int | None, fate: int) -> Shoots:
    keys = [k for k in naming if k not in (fate, rank)]
    shoots: dict[tuple[str, ...], list[tuple[int, Cell]]] = {}
    key = ("",) * len(keys)
    for row in filterfalse(is_summary, table.rows):
        # A name may be written only on its shoot's first row.
        key = tuple(row.cell(k).casefold() or above for k, above in zip(keys, key, strict=True))
        nodes = shoots.setdefault(key, [])
        nodes.append(
            (
                len(nodes) if rank is None else row.whole(rank, "the rank"),
                Cell(row.cell(fate), row, fate),
            )
        )
    for nodes in shoots.values():
        nodes.sort(key=lambda node: node[0])
        for (before, _), (after, cell) in pairwise(nodes):
            if after != before + 1:
                problem = (
                    f"rank {after} comes twice"
                    if after == before
                    else f"rank {before + 1} is missing"
                )
                raise LsysError(f"{problem} in this shoot", cell.row.at, "each node needs one row")
    return [[cell for _, cell in nodes] for nodes in shoots.values()]
