"""Grows many plants as one word, and keeps only a tally of them."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lsys.analysis.measures import Measure
from lsys.analysis.overflow import overflow_by
from lsys.analysis.selectors import Selector
from lsys.analysis.slicing import NotExact, sliced
from lsys.growth.derivation import Derivation
from lsys.growth.expansion import TooLarge
from lsys.growth.forecast import Hopeless, refuse_runaway
from lsys.growth.layout import Layout
from lsys.growth.randomness import plant_keys
from lsys.growth.state import State
from lsys.growth.substructures import Substructures, refuse_for_a_stand
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.senses.world import OpenGround
from lsys.simulation.counting import Grown, counts_by_plant
from lsys.simulation.measuring import read_from, sizes_of
from lsys.simulation.spread import Spread
from lsys.simulation.sums import power_sums, sums_and_products
from lsys.support.arrays import Array, Floats

# For one step, the value of each count or measure in every plant.
Columns = dict[Selector | Measure, Array]
# A batch that turns out larger is halved, so memory is bounded whatever the plants do.
_LARGEST_BATCH = 8_000_000


@dataclass
class Tally:
    """Sums are Python's integers and fractions, so the order of the batches cannot matter."""

    runs: int
    modules: int
    # (steps tallied, 1 + k, k): sums over sums of products.
    sums: Array
    histograms: list[Counter[int]]
    # (steps tallied, reals, 4): the sums of the first four powers of each of the job's `reals`.
    powers: Array
    # For each of the `reals`, at the last step.
    spreads: list[Spread]

    def __iadd__(self, other: Tally) -> Tally:
        self.runs, self.modules = self.runs + other.runs, self.modules + other.modules
        self.sums, self.powers = self.sums + other.sums, self.powers + other.powers
        for histogram, more in zip(self.histograms, other.histograms, strict=True):
            histogram.update(more)
        self.spreads = [a + b for a, b in zip(self.spreads, other.spreads, strict=True)]
        return self


@dataclass(frozen=True)
class Job:
    bound_grammar: BoundGrammar
    counts: Sequence[Selector | Measure]
    steps: int
    seed: int
    max_modules: int
    copies: int | None
    every_step: bool
    measures: Sequence[Measure] = ()

    @property
    def selectors(self) -> list[Selector]:
        return [count for count in self.counts if isinstance(count, Selector)]

    @property
    def reals(self) -> list[Measure]:
        """The measures, and the counts that are not of modules."""
        asked = (*self.measures, *self.counts)
        return [each for each in dict.fromkeys(asked) if isinstance(each, Measure)]

    @property
    def asked(self) -> list[Selector | Measure]:
        """The counts and then the measures, each once."""
        return list({each.text: each for each in (*self.counts, *self.measures)}.values())

    def lean(self) -> Job:
        """The same job without the rules that cannot change its counts, where that is known."""
        # In a mixed stand, the plants of another grammar may sense what would be dropped.
        if not (self.reals or self.copies or self.bound_grammar.grammar.placements):
            with suppress(NotExact):
                rules = sliced(self.bound_grammar.grammar, self.selectors)
                return replace(self, bound_grammar=self.bound_grammar.with_rules_of(rules))
        return self

    def values(self, first: int, runs: int) -> Floats:
        """(runs, asked): each plant's own values at the last step, for a few plants."""
        grammar = self.bound_grammar.grammar
        if not self.copies:
            refuse_runaway(grammar, self.steps, self.max_modules)
        if runs == 1 or (grammar.is_repeatable and not self.bound_grammar.is_a_stand):
            try:
                *_, (columns, _) = self._grown(first, runs)
                return np.array([columns[each] for each in self.asked], float).T
            except OverflowError:
                raise overflow_by(self.steps) from None
            except TooLarge as error:
                if runs == 1 or isinstance(error, Hopeless):
                    raise
        return np.concatenate([self.values(run, 1) for run in range(first, first + runs)])

    def run(self, first: int, runs: int) -> Tally:
        if not self.copies:
            refuse_runaway(self.bound_grammar.grammar, self.steps, self.max_modules)
        if runs > 1 and self.bound_grammar.is_a_stand:
            # Stands must not see one another, so each has a word of its own.
            tally = self._tally(first, 1)
            for run in range(first + 1, first + runs):
                tally += self._tally(run, 1)
            return tally
        # A hook may compare or sum the modules that it is given, so it must see one plant's.
        if runs == 1 or self.bound_grammar.grammar.is_repeatable:
            try:
                return self._tally(first, runs)
            except TooLarge as error:
                if runs == 1 or isinstance(error, Hopeless):
                    raise
        # One plant goes first. If even that is too large, no time is lost on halves of halves.
        tally, half = self.run(first, 1), (runs + 1) // 2
        for start, stop in ((1, half), (half, runs)):
            if stop > start:
                tally += self.run(first + start, stop - start)
        return tally

    def _grown(self, first: int, runs: int) -> Iterator[tuple[Columns, int]]:
        bending = self.bound_grammar.settings.bending
        ages = bool(bending and bending.min_age and Measure("height") in self.measures)
        limit = self.max_modules + 1 if runs == 1 else min(self.max_modules, _LARGEST_BATCH)
        layout = Layout(self.bound_grammar.grammar, ages)
        derivation = Derivation(self.bound_grammar, layout, limit, OpenGround())
        keys = plant_keys(self.seed, first, runs)
        if self.bound_grammar.grammar.placements:
            return self._mixed(keys)
        return (self._shared if self.copies else self._whole)(derivation, keys)

    def _tally(self, first: int, runs: int) -> Tally:
        sums, powers, largest = [], [], 0
        for columns, held in self._grown(first, runs):
            largest = max(largest, held)
            if columns:
                sums.append(sums_and_products([columns[count] for count in self.counts]))
                # Sizes are 0 before the last step, since only then are the plants drawn.
                powers.append(power_sums([columns.get(r, np.zeros(1)) for r in self.reals]))
        histograms = [
            _histogram(columns[count]) if isinstance(count, Selector) else Counter()
            for count in self.counts
        ]
        spreads = [Spread.of(columns[each]) for each in self.reals]
        return Tally(runs, largest, np.array(sums), histograms, np.array(powers), spreads)

    def _whole(self, derivation: Derivation, keys: Array) -> Iterator[tuple[Columns, int]]:
        """The columns, which are empty at a step that is not tallied, and the modules held."""
        start = derivation.start(keys, separated=True)
        later = derivation.states(start, self.steps, self.every_step, plant_limit=self.max_modules)
        for state in itertools.chain([start], later):
            columns: Columns = {}
            if self.every_step or state.step == self.steps:
                columns = self._counted(state) | self._measured(derivation, state)
            if self.bound_grammar.plants > 1:
                columns = self._of_the_stand(columns)
            yield columns, len(state.word)

    def _mixed(self, key: Array) -> Iterator[tuple[Columns, int]]:
        from lsys.senses.shared_ground import SharedGround
        from lsys.simulation.mixed import columns_by_step

        if self.copies:
            refuse_for_a_stand(self.bound_grammar)
        ground = SharedGround(self.bound_grammar, key, self.max_modules)
        steps = range(0 if self.every_step else self.steps, self.steps + 1)
        return columns_by_step(ground, self.counts, self.measures, steps)

    def _of_the_stand(self, by_plant: Columns) -> Columns:
        """Counts are summed over its plants, and the other measures are their means."""
        return {
            asked: column.sum(keepdims=True) if asked in self.counts else column.mean(keepdims=True)
            for asked, column in by_plant.items()
        }

    def _shared(self, derivation: Derivation, keys: Array) -> Iterator[tuple[Columns, int]]:
        first = 0 if self.every_step else self.steps
        grown, measured, written = Substructures(derivation, keys, first, self.copies or 1), [], 0
        for step in range(first, self.steps + 1):
            grown, state = grown.grown_to(step) if step > first else grown, None
            if any(each.reading or (each.is_drawn and step == self.steps) for each in self.reals):
                state = grown.state(separated=True)
                written = max(written, len(state.word) - len(keys))
            measured.append(self._measured(derivation, state or grown.distinct))
        held = len(keys) + sum(len(level.parts) for level in grown.levels) + written
        for step, columns in enumerate(measured, first):
            yield self._counted(grown, step) | columns, held

    def _counted(self, grown: Grown, step: int = -1) -> Columns:
        table = counts_by_plant(grown, self.selectors, step)
        return dict(zip(self.selectors, table.T, strict=True))

    def _measured(self, derivation: Derivation, state: State) -> Columns:
        found = read_from(derivation, state, [each for each in self.reals if not each.is_drawn])
        if state.step == self.steps:
            found |= sizes_of(derivation, state, [each for each in self.reals if each.is_drawn])
        return dict(found.items())


def _histogram(column: Array) -> Counter[int]:
    values, times = np.unique(column, return_counts=True)
    return Counter(dict(zip(values.tolist(), times.tolist(), strict=True)))
