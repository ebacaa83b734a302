"""GreenLab's matrix mode: expected organs by kind, birth step and step, without building any."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lsys.analysis.counters import caps_for
from lsys.analysis.passages import with_passages
from lsys.analysis.process import SEED, Process
from lsys.analysis.projection import Projection
from lsys.analysis.selectors import Selector
from lsys.analysis.slicing import sliced
from lsys.analysis.statistics import place_of
from lsys.errors import LsysError
from lsys.language.grammar import Grammar
from lsys.language.runtime.settings import whole_number
from lsys.support import limits, progress
from lsys.support.arrays import Array
from lsys.support.files import PathLike, replacing
from lsys.support.tables import aligned, shown, write_csv


@dataclass(frozen=True, repr=False)
class Cohorts:
    """`table[k, birth, step]` is the expected number of `counts[k]` born at `birth` and there at
    `step`. Without chance they are integers. An organ's age is 0 at its birth step."""

    counts: list[str]
    table: Array

    def series(self, count: str, birth: int) -> Array:
        """One cohort at every step."""
        birth = whole_number("birth", birth, self.table.shape[1] - 1)
        return np.asarray(self.table[place_of(count, self.counts), birth])

    def functioning(self, count: str, lifespan: int, min_age: int = 0) -> Array:
        """At every step, the organs that work for `lifespan` steps from the age `min_age` on."""
        first, length = (
            whole_number(*pair, 10**9) for pair in (("min_age", min_age), ("lifespan", lifespan))
        )
        return self._by_age(
            count, [int(0 <= age - first < length) for age in range(self.table.shape[1])]
        )

    def demand(self, sinks: Mapping[str, float | Sequence[float]]) -> Array:
        """At every step, the sum of the organs' sink strengths.

        A list gives the strength at each age from 0, and none after; a number holds at all ages.
        """
        total = np.zeros(self.table.shape[2])
        for count, given in sinks.items():
            strengths = np.full(len(total), given) if np.ndim(given) == 0 else np.asarray(given)
            total += self._by_age(count, strengths.tolist()).astype(float)
        return total

    def _by_age(self, count: str, weights: Sequence[Any]) -> Array:
        table = self.table[place_of(count, self.counts)]
        total = np.zeros(len(table), table.dtype)
        for age, weight in enumerate(weights[: len(table)]):
            total[age:] += weight * table.diagonal(age)
        return total

    def to_csv(self, path: PathLike) -> None:
        """A row for each count, birth step and later step."""
        births, steps = np.triu_indices(self.table.shape[1])
        columns = {
            "count": np.repeat(self.counts, len(steps)),
            "birth": np.tile(births, len(self.counts)),
            "step": np.tile(steps, len(self.counts)),
            "expected": self.table[:, births, steps].ravel(),
        }
        with replacing(path) as file:
            write_csv(file, columns)

    def __repr__(self) -> str:
        blocks = []
        for name, table in zip(self.counts, self.table, strict=True):
            rows = [
                [str(birth), *([""] * birth), *map(shown, row[birth:])]
                for birth, row in enumerate(table.tolist())
                if any(row)
            ]
            heading = ["born \\ step", *map(str, range(len(table)))]
            blocks.append(f"Cohorts of {name}\n{aligned([heading, *rows])}")
        return "\n\n".join(blocks)


def cohorts_of(process: Process, selectors: Sequence[Selector], whole_grammar: Grammar) -> Cohorts:
    """`process` is that of the `selectors`, and `whole_grammar` is its grammar before slicing."""
    size = len(process.stages)
    if len(selectors) * size**2 > limits.COHORT_CELLS:
        message = f"the cohort table would have over {limits.COHORT_CELLS:,} cells"
        raise LsysError(message, hint="take fewer steps, or count fewer modules")
    table = np.zeros((len(selectors), size, size), object if process.stepper.certain else float)
    plain = {symbol for selector in selectors for symbol in selector.symbols}
    for symbol in sorted(plain):
        if marked := with_passages(whole_grammar, symbol):
            plain.remove(symbol)
            own = [
                replace(s, symbols=frozenset({symbol})) for s in selectors if symbol in s.symbols
            ]
            part = process.stepper.projection.bound_grammar.with_rules_of(sliced(marked, own))
            passing = Process(Projection(part, caps=caps_for(part, own)), size - 1)
            _add_cohorts(table, passing, selectors, {symbol})
    if plain:
        _add_cohorts(table, process, selectors, plain)
    return Cohorts([selector.text for selector in selectors], table)


def _add_cohorts(
    table: Array, process: Process, selectors: Sequence[Selector], symbols: set[int]
) -> None:
    """Adds the counted modules that have these symbols. Others carry a birth only within a step."""
    size, whole = len(process.stages), table.dtype == object
    by_birth = {SEED: np.zeros(size, table.dtype)}
    by_birth[SEED][0] = 1
    for step, stages in enumerate(process.stages):
        progress.report("Cohorts", step, size)
        for type, cohort in by_birth.items():
            if type.symbol not in symbols:
                cohort[step], cohort[:step] = cohort.sum(), 0
        for stage in stages:
            parents = {type: by_birth.pop(type) for type in stage.formulas}
            for type, formula in stage.formulas.items():
                total = parents[type].sum()
                for child, mean in process.stepper.offspring_means(formula, whole):
                    cohort = by_birth.setdefault(child.type, np.zeros(size, table.dtype))
                    if child.heir:
                        cohort += parents[type] * mean
                    else:
                        cohort[step] += total * mean
        for k, selector in enumerate(selectors):
            for type, cohort in by_birth.items():
                if type.symbol in symbols and selector.takes(type.symbol, type.values):
                    table[k, :, step] += cohort
    progress.report("Cohorts", size, size)
