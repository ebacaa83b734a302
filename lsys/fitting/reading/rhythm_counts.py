"""Reads a table of growth units, rests and annual shoots."""

from __future__ import annotations

import logging
from collections import defaultdict

from lsys.errors import LsysError, Source
from lsys.fitting.counts import MOST_UNITS, Rhythm, RhythmicAxis
from lsys.fitting.reading.sheet_shoots import is_summary
from lsys.fitting.reading.titles import titles_of
from lsys.sheets.rows import Row, Table, as_number, holds_units, is_missing, read_rows

_AGES = 5
_TITLES = {
    "rest": ("rest", "rests", "repos"),
    "duration": ("duration", "extension", "durée"),
    "phytomers": ("phytomers", "metamers", "internodes", "nodes"),
    "pa": ("pa", "physiological"),
    "steps": ("steps", "computing", "cu", "age"),
    "frequency": ("frequency", "freq", "axes"),
    "growth units": ("units", "gus", "flushes"),
}
_MEASURED = ("phytomers", "duration", "rest", "growth units")
_HEADING_HINT = "head the columns `phytomers`, `duration`, `rest` or `growth units`"


def read_rhythms(
    source: Source, column: str | None, steps: int | None, year: int | None
) -> dict[int, Rhythm]:
    """For each physiological age. `steps` is the age of the axes for which no column gives it."""
    table = _table(source, column)
    columns = _columns(table, column, source)
    rows = [(row, _numbers(row, columns)) for row in table.rows if not is_summary(row)]
    is_timed = any("duration" in given for _, given in rows)
    ages: dict[int, Rhythm] = defaultdict(Rhythm)
    untimed = 0
    for row, given in rows:
        if not (times := given.get("frequency", 1)) or not given.keys() & set(_MEASURED):
            continue
        if is_timed and "phytomers" in given and "duration" not in given:
            untimed += 1
            del given["phytomers"]
        if steps and ("growth units" in given or "growth units" not in columns):
            given.setdefault("steps", steps)
        own = ages[given.get("pa", 1)]
        if "rest" in given:
            own.rests[given["rest"]] += times
        if "growth units" in given or ("steps" in given and "phytomers" in given and not is_timed):
            own.axes[_axis(row, given, year)] += times
        elif (extension := given.get("duration", given.get("phytomers"))) is not None:
            _check_unit(row, given, extension, year)
            own.extensions[extension] += times
            if is_timed and "phytomers" in given:
                own.timed[extension, given["phytomers"]] += times
    if untimed:
        notice = (
            "Extension is fitted to durations, so the phytomers of %d rows with none are not used."
        )
        logging.getLogger("lsys").info(notice, untimed)
    if not ages:
        raise LsysError(f"{source.name}: the table holds nothing to fit", hint=_HEADING_HINT)
    if sorted(ages) != [*range(1, len(ages) + 1)] or not all(
        own.extensions or own.rests or own.axes for own in ages.values()
    ):
        message = "the physiological ages must run from 1, each with some measurements"
        raise LsysError(f"{source.name}: {message}")
    return dict(sorted(ages.items()))


def _table(source: Source, column: str | None) -> Table:
    """Any cell may be empty, so the heading is told by its words and not by the rows below it."""
    rows = read_rows(source)
    has_numbers = [any(as_number(cell) is not None for cell in row.cells) for row in rows]
    named = [
        k
        for k, row in enumerate(rows)
        if not has_numbers[k] and (column in row.cells or titles_of(row.cells, _TITLES))
    ]
    if True not in has_numbers[named[0] if named else 0 :]:
        raise LsysError(f"{source.name}: the file holds no numbers")
    first = has_numbers.index(True, named[0] if named else 0)
    above = [rows[k] for k in named if k < first] or rows[:first]
    heading = max(reversed(above), key=lambda row: len(row.cells)) if above else None
    body = rows[rows.index(heading) + 1 :] if heading else rows
    titles = heading.cells if heading else []
    return Table(titles, [row for row in body if row.cells != titles and not holds_units(row)])


def _columns(table: Table, column: str | None, source: Source) -> dict[str, int]:
    asked = {"phytomers": table.column(column)} if column else {}
    free = [title for k, title in enumerate(table.heading) if k not in asked.values()]
    found = {role: table.heading.index(title) for role, title in titles_of(free, _TITLES).items()}
    found |= asked
    for k, title in enumerate(table.heading):
        if title.casefold() in ("count", "n") and k not in found.values():
            found.setdefault("frequency" if found.keys() & set(_MEASURED) else "phytomers", k)
    if not found.keys() & set(_MEASURED):
        if max(len(row.cells) for row in table.rows) > 1:
            raise LsysError(f"{source.name}: what do the columns hold?", hint=_HEADING_HINT)
        return {"phytomers": 0}
    for k, title in enumerate(table.heading):
        if title and k not in found.values():
            logging.getLogger("lsys").info("The column `%s` is not used.", title)
    return found


def _numbers(row: Row, columns: dict[str, int]) -> dict[str, int]:
    given = {
        role: row.whole(k, f"`{role}`")
        for role, k in columns.items()
        if not is_missing(row.cell(k)) or role in ("pa", "frequency")
    }
    if not 1 <= given.get("pa", 1) <= _AGES:
        raise LsysError(f"a physiological age is from 1 to {_AGES}, not {given['pa']}", row.at)
    for role, value in given.items():
        if value > MOST_UNITS and role != "frequency":
            message = f"`{role}` is {value}, but at most {MOST_UNITS} steps are fitted"
            raise LsysError(message, row.place(columns[role]), "a step is the time of one phytomer")
    return given


def _check_unit(row: Row, given: dict[str, int], extension: int, year: int | None) -> None:
    hint = "durations are in steps, and a step makes at most one phytomer"
    if given.get("phytomers", 0) > extension:
        raise LsysError(f"{given['phytomers']} phytomers in {extension} steps", row.at, hint)
    if year and extension > year:
        raise LsysError(f"a growth unit of {extension} steps in a year of {year}", row.at, hint)


def _axis(row: Row, given: dict[str, int], year: int | None) -> RhythmicAxis:
    steps, units, phytomers = (
        given.get("steps", year),
        given.get("growth units"),
        given.get("phytomers"),
    )
    if "duration" in given:
        message = "a row has either one growth unit's duration, or a count of growth units"
        raise LsysError(message, row.at, "give the two rows of their own")
    if not steps:
        hint = "give a column `steps`, or -n, or for annual shoots --year"
        raise LsysError("in how many steps were these growth units made?", row.at, hint)
    if steps > MOST_UNITS:
        raise LsysError(f"at most {MOST_UNITS} steps are fitted, not {steps}")
    if year and steps != year:
        message = f"this axis has {steps} steps, but a year has {year}"
        raise LsysError(message, row.at, "give a row for each annual shoot")
    counts = [count for count in (1, units, phytomers, steps) if count is not None]
    if counts != sorted(counts):
        named = {"growth units": units, "phytomers": phytomers}
        made = " and ".join(f"{count} {name}" for name, count in named.items() if count is not None)
        hint = "an axis has at least one growth unit, a unit one phytomer, and a phytomer one step"
        raise LsysError(f"an axis cannot make {made} in {steps} steps", row.at, hint)
    return RhythmicAxis(steps, units, phytomers)
