"""What becomes of a process whose rules are the same at every step: its growth and extinction."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from lsys.analysis.formulas import Numbers
from lsys.analysis.numbers import Means, Points
from lsys.analysis.process import SEED, Stepper, pull_back
from lsys.analysis.projection import Projection
from lsys.analysis.selectors import Selector
from lsys.analysis.slicing import NotExact
from lsys.support import limits
from lsys.support.arrays import Array, Floats, Mask

# A growth rate this near to 1 is 1, but for rounding.
CRITICAL = 1e-12


class LongRun:
    def __init__(self, projection: Projection) -> None:
        stepper = Stepper(projection)
        self._start, census = stepper.start()
        types, fresh = dict.fromkeys(census), list(census)
        reads = projection.bound_grammar.step_reads
        while fresh:
            stepper.advance(1, census := dict.fromkeys(fresh, 1.0))
            if projection.bound_grammar.step_reads > reads:
                timed = " or on a variable" if projection.grammar.variables else ""
                raise NotExact(f"the rules depend on `step`{timed}, so no one law holds for ever")
            types |= dict.fromkeys(fresh := [type for type in census if type not in types])
            if len(types) > limits.LONG_RUN_TYPES:
                raise NotExact(f"over {limits.LONG_RUN_TYPES:,} types appear as the steps go on")
        self.types = list(types)
        self._stages = stepper.advance(1, census := dict.fromkeys(types, 1.0))
        self._negligible = [type for type in census if type not in types]

    def _step(self, numbers: Numbers, values: Array) -> Array:
        """The one-step generating functions; both have a row for each type."""
        given = dict(zip(self.types, values, strict=True))
        given |= dict.fromkeys(self._negligible, numbers.one)
        before = pull_back(self._stages, numbers, given)
        return np.array([before[type] for type in self.types]).reshape(values.shape)

    @cached_property
    def means(self) -> Floats:
        """The expected children of each type (row) that are of each type (column)."""
        return self._step(Means(np.zeros(len(self.types))), np.eye(len(self.types)))

    def _leads_to(self, targets: Mask) -> Mask:
        """Whether each type is one of the targets, or can have one among its descendants."""
        from scipy.sparse import csgraph

        if not targets.any():
            return targets
        child_to_parent = self.means.T > 0
        distances = csgraph.dijkstra(
            child_to_parent, indices=np.flatnonzero(targets), unweighted=True, min_only=True
        )
        return np.asarray(np.isfinite(distances))

    @cached_property
    def _rates(self) -> Floats:
        """For each type, the spectral radius of its class: types that all lead to each other."""
        from scipy.sparse import csgraph

        rates = np.empty(len(self.types))
        count, classes = csgraph.connected_components(self.means > 0, connection="strong")
        for k in range(count):
            members = classes == k
            rates[members] = np.abs(np.linalg.eigvals(self.means[np.ix_(members, members)])).max()
        return np.where(np.abs(rates - 1) < CRITICAL, 1.0, rates)

    @cached_property
    def _active(self) -> Mask:
        """Whether each type has more ahead of it than to stay, one for one, as the same module."""
        symbols = np.array([type.symbol for type in self.types])
        alike = symbols[:, np.newaxis] == symbols
        stays = np.abs((self.means * alike).sum(axis=1) - 1) < CRITICAL
        stays &= (self.means * ~alike).sum(axis=1) == 0
        stays &= self._step(Points(np.zeros(1)), np.zeros((len(self.types), 1)))[:, 0] == 0
        return self._leads_to(~stays)

    @property
    def growth_rate(self) -> float:
        """Organs that merely stay are left out: they would make every rate 1."""
        return float(self._rates[self._active].max(initial=0))

    def growth_rate_of(self, selector: Selector) -> float:
        """That of the types which can lead to a counted module."""
        return float(self._rates[self._active & self._leads_to_count(selector)].max(initial=0))

    def _leads_to_count(self, selector: Selector) -> Mask:
        counted = [selector.takes(type.symbol, type.values) for type in self.types]
        return self._leads_to(np.array(counted, bool))

    def extinction(self, selector: Selector) -> float:
        """The chance that the count is 0 from some step on.

        With finitely many types, that is the chance that all which could lead to a counted module
        die out: the least fixed point of the one-step generating functions.
        """
        live, point = self._leads_to_count(selector), Points(np.zeros(1))
        chances, mortal = np.where(live, 0.0, 1.0), live
        while (mortal != (chances > 0)).any():  # until it is known which types can die out at all
            mortal = chances > 0
            chances = np.where(live, self._step(point, chances[:, np.newaxis])[:, 0], 1.0)
        unsure = self._leads_to(live & (~mortal | (self._rates > 1)))
        chances = self._newton(np.where(unsure, chances, 1.0), np.flatnonzero(unsure & mortal))
        values = dict(zip(self.types, chances[:, np.newaxis], strict=True))
        return float(np.clip(pull_back(self._start, point, values)[SEED][0], 0, 1))

    def _newton(self, chances: Floats, free: Array) -> Floats:
        """Solves G(chances) = chances for the `free` types by Newton's method.

        Started below the least fixed point, it rises to that one. The slopes of G are read from
        the imaginary part of its value after a tiny imaginary step.
        """
        nudges = 1e-30j * np.eye(len(chances))[:, free]
        for _ in range(200 if len(free) else 0):
            points = chances[:, np.newaxis] + nudges
            values = self._step(Points(points[0]), points)[free]
            excess, slopes = values[:, 0].real - chances[free], values.imag * 1e30
            if np.abs(excess).max() < 3e-16:
                break
            change = np.linalg.lstsq(np.eye(len(free)) - slopes, excess)[0]
            chances[free] = np.minimum(chances[free] + change, 1)
        return chances
