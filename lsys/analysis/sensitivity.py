"""How the exact means change with each param."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from lsys.analysis.differences import FLAT, Slope, slopes_at
from lsys.analysis.exact import Analysis
from lsys.analysis.measures import Measure
from lsys.analysis.overflow import overflow_by
from lsys.analysis.param_uses import chosen_params, params_behind, whole_params
from lsys.analysis.selectors import Selector
from lsys.analysis.statistics import entries_of, place_of
from lsys.errors import LsysError
from lsys.language.runtime.bound_grammar import BoundGrammar, Params
from lsys.support import progress
from lsys.support.arrays import Floats
from lsys.support.tables import aligned, shown

# A param that looks whole is still tried, as it may act smoothly: `p * p if p else 0`.
_TRIES, _TRIES_IF_WHOLE = 10, 2
_WHOLE = "it is a whole number or a switch, so there is no derivative: sweep it instead"


class Sensitivity:
    """What `Model.sensitivity` gives: derivatives at the values in `params`."""

    def __init__(
        self,
        analyze: Callable[[Params], Analysis],
        bound_grammar: BoundGrammar,
        asked: Sequence[Selector | Measure],
        vary: Sequence[str],
    ) -> None:
        """`analyze` gives the statistics of all that is `asked`, with some params changed."""
        names = chosen_params(bound_grammar.grammar, vary)
        self.params = {name: float(bound_grammar.constants[name]) for name in names}
        self._analyze, self._bound_grammar = analyze, bound_grammar
        self.analysis = analyze({})
        self._means = _means_of(self.analysis)
        self.counts = list(self._means)
        self._whole = whole_params(bound_grammar.grammar)
        behind = {each.text: params_behind(each, bound_grammar) for each in asked}
        self._slopes = {count: dict.fromkeys(names, Slope(0.0)) for count in self.counts}
        reached = {name: [c for c in self.counts if name in behind[c]] for name in names}
        working = [name for name in names if reached[name]]
        for done, name in enumerate(working):
            with progress.step_of("Differentiating", done, len(working)):
                slopes = self._slopes_by(name, reached[name])
            for count, slope in zip(reached[name], slopes, strict=True):
                self._slopes[count][name] = slope

    def _slopes_by(self, name: str, counts: list[str]) -> list[Slope]:
        def as_floats(means: dict[str, float]) -> Floats:
            try:
                return np.array([means[count] for count in counts], float)
            except OverflowError:
                raise overflow_by(self.analysis.steps) from None

        @cache
        def means_at(value: float) -> Floats:
            return as_floats(_means_of(self._analyze({name: value})))

        value = self.params[name]
        low, high = self._bound_grammar.ranges.get(name, (-math.inf, math.inf))
        is_whole = name in self._whole and value.is_integer()
        tries = _TRIES_IF_WHOLE if is_whole else _TRIES
        slopes = slopes_at(means_at, value, as_floats(self._means), high - low, tries)
        if is_whole:
            return [
                Slope(None, _WHOLE) if s.value is None or s.remark == FLAT else s for s in slopes
            ]
        return slopes

    def _named(self, count: str, param: str) -> str:
        if param not in self.params:
            hint = f"those varied are {', '.join(self.params)}"
            raise LsysError(f"`{param}` was not varied", hint=hint)
        return self.counts[place_of(count, self.counts)]

    def derivative(self, count: str, param: str) -> float | None:
        """Of the count's mean. None where there is none; `notes` then says why."""
        return self._slopes[self._named(count, param)][param].value

    def elasticity(self, count: str, param: str) -> float | None:
        """The percentage by which the mean changes for 1% more of the param. None if it is 0."""
        slope, mean = self.derivative(count, param), self._means[self._named(count, param)]
        if slope is None or not mean:
            return None
        return slope and slope / mean * self.params[param] + 0.0

    @property
    def notes(self) -> dict[str, dict[str, str]]:
        """By count and param: why there is no derivative, or that it is one-sided or a flat 0."""
        remarks = {
            count: {name: slope.remark for name, slope in row.items() if slope.remark}
            for count, row in self._slopes.items()
        }
        return {count: row for count, row in remarks.items() if row}

    def to_dict(self) -> dict[str, Any]:
        """What `--sensitivity` adds to the JSON."""
        tables = {
            key: {count: {name: of(count, name) for name in self.params} for count in self.counts}
            for key, of in (("sensitivity", self.derivative), ("elasticity", self.elasticity))
        }
        return tables | {"sensitivity_notes": self.notes}

    def __repr__(self) -> str:
        """The table has no row for a derivative of 0, as a large grammar has many."""
        rows, idle = [], []
        for name, value in self.params.items():
            moved = [count for count in self.counts if self.derivative(count, name) != 0]
            idle += [] if moved else [name]
            for count in moved:
                numbers = self.derivative(count, name), self.elasticity(count, name)
                label = f"{name} = {value:g}" if count == moved[0] else ""
                rows.append([label, count, *("none" if x is None else shown(x) for x in numbers)])
        lines = [aligned([["param", "count", "derivative", "elasticity"], *rows])] if rows else []
        lines += self._remarks()
        if idle:
            lines.append(f"Every derivative is 0 for {', '.join(idle)}.")
        if len(rows) < len(self.counts) * (len(self.params) - len(idle)):
            lines.append("A derivative that is not listed is 0.")
        return "\n".join(lines)

    def _remarks(self) -> list[str]:
        counts_by_remark: dict[tuple[str, str], list[str]] = {}
        for name in self.params:
            for count, row in self._slopes.items():
                if row[name].remark:
                    counts_by_remark.setdefault((name, row[name].remark), []).append(count)
        return [
            f"{name}, for {', '.join(counts)}: {remark}."
            for (name, remark), counts in counts_by_remark.items()
        ]


def _means_of(analysis: Analysis) -> dict[str, float]:
    return {name: entry["mean"] for name, entry in entries_of(analysis.to_dict()).items()}
