"""Reads a table of the phytomers on each axis."""

from __future__ import annotations

import logging
from collections import Counter, defaultdict

from lsys.errors import LsysError, Source
from lsys.fitting.counts import MOST_UNITS, Axes, AxisSize
from lsys.sheets.rows import numeric_table

_AGES = 5


def read_axes(source: Source, column: str | None, steps: int | None) -> Axes:
    table = numeric_table(source)
    counts = (
        table.column(column)
        if column
        else table.find("phytomers", "metamers", "internodes", "nodes", "count")
    )
    units, age = table.find("steps", "units", "cycles", "cu"), table.find("pa", "physiological")
    if units is None and steps is None and table.find("age") != age:
        units = table.find("age")
    repeats = table.find("frequency", "freq", "axes")
    if repeats is None:
        titles = [title.casefold() for title in table.heading]
        repeats = next((k for k, title in enumerate(titles) if title in ("count", "n")), None)
    if counts is None:
        widths = {len(row.cells) for row in table.rows}
        if max(widths) > 1:
            raise LsysError(
                f"{source.name}: which column counts the phytomers?",
                hint="name it `phytomers`, or give --column",
            )
        counts = 0
    for k, title in enumerate(table.heading):
        if title and k not in (counts, units, age, repeats):
            logging.getLogger("lsys").info("The column `%s` is not used.", title)
    if table.find("rest", "duration", "growth") is not None:
        logging.getLogger("lsys").info("To fit growth units and their rests, give --rhythmic.")
    axes: Axes = defaultdict(Counter)
    for row in table.rows:
        phytomers = row.whole(counts, "the number of phytomers")
        watched = (
            (steps or 0)
            if units is None or units == counts
            else row.whole(units, "the number of steps")
        )
        own_age = 1 if age is None else row.whole(age, "the physiological age")
        if not 1 <= own_age <= _AGES:
            raise LsysError(f"a physiological age is from 1 to {_AGES}, not {own_age}", row.at)
        if max(phytomers, watched) > MOST_UNITS or (
            phytomers > watched and (steps or units is not None)
        ):
            hint = f"a step makes at most one phytomer, and at most {MOST_UNITS} steps are fitted"
            raise LsysError(f"{phytomers} phytomers in {watched or 'too many'} steps", row.at, hint)
        axes[own_age][AxisSize(watched, phytomers)] += (
            1 if repeats is None or repeats == counts else row.whole(repeats, "the frequency")
        )
    if sorted(axes) != [*range(1, len(axes) + 1)] or not all(own.total() for own in axes.values()):
        raise LsysError(
            f"{source.name}: the physiological ages must run from 1, each with some axes"
        )
    return dict(sorted(axes.items()))
