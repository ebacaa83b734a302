"""Grows plants for several values of the params, and takes from each what was measured."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from lsys.analysis.measures import Measure
from lsys.analysis.selectors import Selector
from lsys.calibration.free_params import FreeParams
from lsys.calibration.observations import OrganSize, Quantity
from lsys.calibration.organs import sizes_by_rank
from lsys.errors import LsysError
from lsys.growth.derivation import Derivation
from lsys.growth.expansion import TooLarge
from lsys.growth.layout import Layout
from lsys.growth.randomness import plant_keys
from lsys.growth.state import State
from lsys.language.effects import Effect
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.varied import with_params_as_variables
from lsys.senses.world import OpenGround
from lsys.simulation.counting import counts_by_plant
from lsys.simulation.measuring import read_from, sizes_of
from lsys.support import progress
from lsys.support.arrays import Array, Floats

_BATCH_MODULES, _REMEMBERED = 500_000, 5
# A fit grows thousands of plants, so values that make a larger one are treated as impossible.
_LARGEST_PLANT = 5_000_000


class Grower:
    """Run r has the same random numbers for all values of the params."""

    def __init__(self, free: FreeParams, quantities: Sequence[Quantity], seed: int) -> None:
        if placements := free.bound_grammar.grammar.placements:
            hint = "fit each of its grammars alone, or in a `stand:`"
            raise LsysError("a mixed stand cannot be fitted", placements[0].options.at, hint)
        self._free, self._seed, self._width = free, seed, len(quantities)
        self._by_step: dict[int, dict[int, Quantity]] = defaultdict(dict)
        for column, quantity in enumerate(quantities):
            self._by_step[quantity.step][column] = quantity
        self._reads_height = any(each.series == Measure("height") for each in quantities)
        varied = with_params_as_variables(free.bound_grammar, free.names)
        self._varied = self._derivation(varied) if varied else None
        # Those in a stand see one another, and so do a plant's modules in a hook.
        is_alone = free.bound_grammar.is_a_stand or not free.bound_grammar.grammar.is_repeatable
        self._largest_batch, self._batch = 1 if is_alone else 20_000, 1
        self._latest: dict[tuple[bytes, int], Floats] = {}

    @property
    def is_quick(self) -> bool:
        """Whether many plants take little longer than one."""
        return self._batch >= 30 and Effect.SENSE not in self._free.bound_grammar.grammar.effects

    def grow(self, points: Floats, runs: int = 1) -> Floats:
        """(points, runs, quantities), with NaN for an organ that a plant lacks."""
        asked = points.tobytes(), runs
        if asked not in self._latest:  # a search often comes back to a point that it has just tried
            self._latest = dict([*self._latest.items()][-_REMEMBERED:])
            self._latest[asked] = self._grown(points, runs)
        return self._latest[asked]

    def _grown(self, points: Floats, runs: int) -> Floats:
        keys = plant_keys(self._seed, 0, runs)
        if self._varied is None:
            derivations = (self._derivation(self._free.bound(point)) for point in points)
            return np.array([self._all(each, keys, np.zeros((runs, 0))) for each in derivations])
        values = np.repeat(self._free.values(points), runs, axis=0)
        found = self._all(self._varied, np.tile(keys, len(points)), values)
        return found.reshape(len(points), runs, self._width)

    def _derivation(self, bound_grammar: BoundGrammar) -> Derivation:
        bending = bound_grammar.settings.bending
        needs_ages = bool(bending and bending.min_age and self._reads_height)
        layout = Layout(bound_grammar.grammar, needs_ages)
        return Derivation(bound_grammar, layout, _LARGEST_PLANT, OpenGround())

    def _all(self, derivation: Derivation, keys: Array, values: Floats) -> Floats:
        found, first = [], 0
        while first < len(keys):
            batch = slice(first, first + self._batch)
            try:
                with progress.as_heartbeats():
                    found.append(self._batch_of(derivation, keys[batch], values[batch]))
                first += len(found[-1])
            except TooLarge:
                if len(keys[batch]) == 1:
                    raise
                self._batch = 1
        return np.concatenate(found)

    def _batch_of(self, derivation: Derivation, keys: Array, values: Floats) -> Floats:
        state = derivation.start(keys, separated=True, first_variables=values)
        found, modules = np.empty((len(state.keys), self._width)), 1
        for step, quantities in sorted(self._by_step.items()):
            state = derivation.grow(state, step)
            found[:, list(quantities)] = _measured(derivation, state, list(quantities.values()))
            modules = max(modules, len(state.word))
        affordable = max(_BATCH_MODULES * len(keys) // modules, 1)
        self._batch = min(affordable, self._largest_batch, 30 * max(len(keys), self._batch))
        return found if len(found) == len(keys) else mean_of_present(found)[np.newaxis]


def mean_of_present(values: Floats) -> Floats:
    """Over the plants, which are the last axis but one. NaN where no plant has the organ."""
    plants = np.count_nonzero(~np.isnan(values), axis=-2)
    return np.asarray(np.nansum(values, axis=-2) / np.where(plants, plants, np.nan))


def _measured(derivation: Derivation, state: State, quantities: list[Quantity]) -> Floats:
    asked = list(dict.fromkeys(quantity.series for quantity in quantities))
    counts = [each for each in asked if isinstance(each, Selector)]
    reals = [each for each in asked if isinstance(each, Measure)]
    of_plants: dict[object, Array] = dict(
        zip(counts, counts_by_plant(state, counts).T, strict=True)
    )
    of_plants.update(read_from(derivation, state, [r for r in reals if not r.is_drawn]).items())
    of_plants.update(sizes_of(derivation, state, [r for r in reals if r.is_drawn]).items())
    organs = [quantity for quantity in quantities if isinstance(quantity.series, OrganSize)]
    of_organs = sizes_by_rank(derivation, state, organs)
    columns = [of_organs[q] if q in of_organs else of_plants[q.series] for q in quantities]
    return np.column_stack(columns)
