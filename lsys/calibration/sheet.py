"""Reads measured plants: a row for each plant, or a row for each organ or rank."""

from __future__ import annotations

import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from lsys.analysis.measures import Measure
from lsys.analysis.selectors import Selector
from lsys.calibration import headings
from lsys.calibration.observations import Observations, OrganSize, Quantity
from lsys.errors import LsysError, LsysWarning, Source, did_you_mean
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.sheets.columns import Problem
from lsys.sheets.spreadsheet import read_spreadsheet, spreadsheet_columns
from lsys.support import limits
from lsys.support.arrays import Floats, Ints

_STEP = ("step", "cycle", "steps", "cycles", "day", "year", "age")
_PLANT = ("plant", "tree", "id", "plant_id")
_LARGEST_VALUE = 1e100
_RENAME = "rename it in the sheet, or with --map HEADING=NAME"
# Each value of a sheet: its row, what it measures, and the number.
_Entry = tuple[int, Selector | Measure | OrganSize, float]


def read_observations(
    source: Source, bound_grammar: BoundGrammar, renamed: Mapping[str, str]
) -> Observations:
    """`renamed` gives other names to headings, and to the organs that a column names."""
    return _Sheet(source, bound_grammar, renamed).observations()


class _Sheet:
    def __init__(
        self, source: Source, bound_grammar: BoundGrammar, renamed: Mapping[str, str]
    ) -> None:
        self._bound_grammar, self._renamed = bound_grammar, renamed
        self._records = records = read_spreadsheet(source)
        self._columns = spreadsheet_columns(records)
        self._headings = [renamed.get(heading, heading) for heading in records.headings]
        self._keys: set[int] = set()
        self._step, self._plant = self._key(*_STEP), self._key(*_PLANT)
        self._rank, self._organ = self._key("rank"), self._key("organ")
        self._age = None if self._rank is None else self._key("pa")
        known = {*records.headings, *(() if self._organ is None else records.cells(self._organ))}
        for name in set(renamed) - known:
            hint = did_you_mean(name, known)
            raise LsysError(f"{source.name} has no column or organ `{name}` to rename", hint=hint)

    def _key(self, *names: str) -> int | None:
        """The column that says when, or of what, the others were measured."""
        for name in names:
            for k, heading in enumerate(self._headings):
                if headings.spelt_as(heading, [name]):
                    self._keys.add(k)
                    return k
        return None

    def observations(self) -> Observations:
        file = self._records.name
        if self._step is None:
            hint = "head it like `step,plant,Leaf,biomass`, or `step,organ,rank,mass`"
            raise LsysError(f"{file}: there is no column `step`", hint=hint)
        if self._organ is not None and self._rank is None:
            hint = "give each organ's place on its axis, from 1 at the base"
            raise LsysError(f"{file}: there is a column `organ`, but no `rank`", hint=hint)
        entries = sorted(self._entries(), key=lambda entry: entry[0])
        if not entries:
            known = ", ".join(headings.plant_names(self._bound_grammar.grammar))
            raise LsysError(f"{file}: no column holds values of the model", hint=f"it has {known}")
        rows = [row for row, _, _ in entries]
        steps = self._whole(self._step, rows, limits.STEPS)
        ranks, ages = (self._whole(key, rows, 10**9) for key in (self._rank, self._age))
        measured = [
            Quantity(series, step or 0, rank, age)
            for (_, series, _), step, rank, age in zip(entries, steps, ranks, ages, strict=True)
        ]
        places = {quantity: k for k, quantity in enumerate(dict.fromkeys(measured))}
        return Observations(
            file,
            list(places),
            np.array([places[quantity] for quantity in measured]),
            self._plants(rows, measured),
            np.array([value for _, _, value in entries]),
            knows_plants=self._rank is None or self._plant is not None,
        )

    def _entries(self) -> Iterator[_Entry]:
        grammar, seen = self._bound_grammar.grammar, set()
        for k, heading in enumerate(self._headings):
            if k in self._keys or not heading:
                continue
            series = self._series_by_row(heading)
            if not any(series):
                if self._columns[k].is_numeric:
                    hint = did_you_mean(heading, headings.plant_names(grammar))
                    message = f"the column `{heading}` names nothing in the model, and is left out"
                    warnings.warn(LsysWarning(message, hint=hint or _RENAME), stacklevel=1)
                continue
            if series[0] is not None and series[0] in seen:
                raise LsysError(f"{self._records.name} has two columns for `{series[0].text}`")
            seen.add(series[0])
            for row, value in enumerate(self._numbers(k).tolist()):
                if not np.isnan(value):
                    yield row, self._checked(series[row], heading, row, value), value

    def _series_by_row(self, heading: str) -> Sequence[Selector | Measure | OrganSize | None]:
        bound_grammar, rows = self._bound_grammar, len(self._records.rows)
        if self._rank is None:
            return [headings.of_a_plant(heading, bound_grammar)] * rows
        if self._organ is None:  # a column for each kind of organ
            return [headings.of_organs(heading, "weight", bound_grammar)] * rows
        organs = [self._renamed.get(cell, cell) for cell in self._records.cells(self._organ)]
        if "" in organs:
            raise LsysError(f"{self._records.where(organs.index(''))} names no organ")
        sizes = {organ: headings.of_organs(organ, heading, bound_grammar) for organ in set(organs)}
        for row, organ in enumerate(organs):
            if not sizes[organ] and not headings.organs_named(organ, bound_grammar):
                known = headings.organ_names(bound_grammar.grammar)
                message = f"the model has no organ `{organ}`, which {self._records.where(row)} has"
                raise LsysError(message, hint=did_you_mean(organ, known) or _RENAME)
        return [sizes[organ] for organ in organs]

    def _checked(
        self, series: Selector | Measure | OrganSize | None, heading: str, row: int, value: float
    ) -> Selector | Measure | OrganSize:
        where = self._records.where(row)
        if series is None:
            raise LsysError(f"in the model, the organ on {where} has no `{heading}`", hint=_RENAME)
        if abs(value) > _LARGEST_VALUE or (isinstance(series, Selector) and value < 0):
            raise LsysError(f"`{heading}` cannot be {value:g}, as it is on {where}")
        return series

    def _numbers(self, column: int) -> Floats:
        values = self._columns[column].values
        if isinstance(values, Problem):
            raise LsysError(values.message, hint=values.hint)
        return values

    def _whole(self, column: int | None, rows: list[int], most: int) -> Sequence[int | None]:
        if column is None:
            return [None] * len(rows)
        values = self._numbers(column)[rows]
        for k in np.flatnonzero(~((values >= 0) & (values <= most) & (values % 1 == 0))):
            found = self._records.cells(column)[rows[k]] or "nothing"
            raise LsysError(
                f"`{self._records.headings[column]}` must be a whole number from 0 to {most:,}, "
                f"but {self._records.where(rows[k])} has {found}"
            )
        return [int(value) for value in values]

    def _plants(self, rows: list[int], measured: list[Quantity]) -> Ints:
        """Without names, each row is a plant; or for organs, each step's nth of a kind and rank."""
        names = [""] * len(self._records.rows)
        names = names if self._plant is None else self._records.cells(self._plant)
        times: Counter[tuple[str, Quantity]] = Counter()
        keys: list[object] = []
        for row, quantity in zip(rows, measured, strict=True):
            times[names[row], quantity] += 1
            if self._rank is not None:
                keys.append(names[row] or (quantity.step, times["", quantity]))
            elif names[row] and times[names[row], quantity] > 1:
                raise LsysError(
                    f"the plant `{names[row]}` has {quantity} again on {self._records.where(row)}",
                    hint="give each plant a name of its own",
                )
            else:
                keys.append(names[row] or row)
        numbers = {key: k for k, key in enumerate(dict.fromkeys(keys))}
        return np.array([numbers[key] for key in keys])
