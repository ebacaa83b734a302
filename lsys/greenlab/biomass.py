"""Source and sink, by cohorts of metamers. The names are those of greenlab-biomass.lsys."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from lsys.errors import LsysError
from lsys.greenlab.development import cohort_moments
from lsys.support.arrays import Floats

_MOST_COHORTS = 600
# In standard deviations of the cohorts: the step of the differences.
_STEP = 1e-2


@dataclass(frozen=True)
class Sink:
    """An organ of every metamer. Its `strength` may be a list by physiological age."""

    strength: ArrayLike = 1.0
    time: int = 1
    a: float = 1.0
    b: float = 1.0
    delay: int = 0

    def __post_init__(self) -> None:
        if self.time < 1 or self.delay < 0 or self.time % 1 or self.delay % 1:
            raise LsysError("a sink's time and delay are whole numbers, from 1 and from 0")
        if np.any(np.asarray(self.strength) < 0):
            raise LsysError(f"a sink's strength cannot be negative, but is {self.strength}")

    def by_age(self, cycles: int) -> Floats:
        """The share of its strength that it has in each cycle, from that of its birth."""
        x = (np.arange(self.time) + 0.5) / self.time
        law = x ** (self.a - 1) * (1 - x) ** (self.b - 1)
        return np.concatenate([np.zeros(int(self.delay)), law / law.max(), np.zeros(cycles)])[
            :cycles
        ]


class ApproximateMoments(NamedTuple):
    """Each is an array by cycle, from 0. Biomass is all that has been shared out."""

    production_mean: Floats
    production_variance: Floats
    biomass_mean: Floats
    biomass_variance: Floats


@dataclass(frozen=True, kw_only=True)
class SourceSink:
    """A plant whose every metamer has a `blade`, and the organs of `others`."""

    blade: Sink = Sink()
    others: Sequence[Sink] = (Sink(),)
    seed_mass: float = 1.0
    seed_release: float = 1.0
    climate: float = 1.0
    resistance: float = 30.0
    projection: float = 500.0
    extinction: float = 1.0
    leaf_thickness: float = 0.025
    leaf_work: int = 10
    ring_sink: float = 0.0
    root_sink: float = 0.0

    def __post_init__(self) -> None:
        for name in ("resistance", "projection", "leaf_thickness", "leaf_work"):
            if not getattr(self, name) > 0:
                raise LsysError(f"{name} is {getattr(self, name):g}, but must be above 0")

    def production_limit(self) -> float:
        """Of one stem that adds a metamer in every cycle, for ever. It is 0 if the plant dwindles.

        That is x E Sp / r, where x = 1 - exp(-A x), and A is the production that a unit of
        production leads to in a plant too small to shade itself.
        """
        life = int(max(self.leaf_work, *(s.delay + s.time for s in (self.blade, *self.others))))
        of_blade, of_all = self._sinks(life, 1)
        blade_mass = np.cumsum(of_blade)[: self.leaf_work].sum() / (of_all.sum() + self.root_sink)
        gain = self.climate * self.extinction * blade_mass / self.resistance / self.leaf_thickness
        if gain <= 1 + 1e-12:
            return 0.0
        share = brentq(lambda x: -np.expm1(-gain * x) / x - 1, 1e-300, 1, xtol=1e-15)
        return float(share * self.climate * self.projection / self.resistance)

    def _sinks(self, cycles: int, ages: int) -> tuple[Floats, Floats]:
        """By cycles since birth and physiological age: of a blade, and of its whole metamer."""
        first, *others = (
            np.outer(sink.by_age(cycles), np.resize(np.asarray(sink.strength, float), ages))
            for sink in (self.blade, *self.others)
        )
        rings = self.ring_sink * (np.arange(cycles) < self.leaf_work)[:, np.newaxis]
        return first, first + sum(others) + rings

    def production(self, cohorts: ArrayLike) -> Floats:
        """Q(0) to Q(n), for the metamers that are made in each of n cycles, of each age.

        `cohorts` has the shape (n, ages), or any more axes before those.
        """
        made = np.asarray(cohorts, float)
        *plants, cycles, ages = made.shape
        of_blade, of_all = self._sinks(cycles, ages)
        blades, waiting = np.zeros_like(made), np.zeros(plants)
        found = np.zeros((*plants, cycles + 1))
        found += (
            self.seed_mass * self.seed_release * (1 - self.seed_release) ** np.arange(cycles + 1)
        )
        for n in range(1, cycles + 1):
            present, waiting = made[..., :n, :], waiting + found[..., n - 1]
            demand = (present * of_all[n - 1 :: -1]).sum(axis=(-2, -1)) + self.root_sink
            shared = waiting / np.where(demand > 0, demand, np.inf)
            blades[..., :n, :] += present * of_blade[n - 1 :: -1] * shared[..., None, None]
            waiting = np.where(demand > 0, 0, waiting)
            working = blades[..., max(n - self.leaf_work, 0) : n, :].sum(axis=(-2, -1))
            cover = self.extinction * working / self.leaf_thickness / self.projection
            found[..., n] -= self.climate * self.projection / self.resistance * np.expm1(-cover)
        return found

    def approximate_moments(
        self,
        cycles: int,
        survival: ArrayLike,
        activity: ArrayLike,
        buds: Sequence[Sequence[int | Sequence[float]]],
        occupation: ArrayLike = 0.0,
        transition: ArrayLike = 0.0,
    ) -> ApproximateMoments:
        """Approximate, by the differential statistics that Loi and Cournède (2008) propose.

        Production is expanded about the mean cohorts: to the second order for its mean, and to
        the first for its variance. The cohorts' covariances are exact. The tables of development
        are those of `metamer_moments`.
        """
        for sink in (self.blade, *self.others):
            if np.size(sink.strength) not in (1, len(buds)):
                raise LsysError(f"a sink needs one strength, or one for each of {len(buds)} ages")
        if not 0 < cycles * len(buds) <= _MOST_COHORTS:
            raise LsysError(f"cycles times ages must be from 1 to {_MOST_COHORTS}")
        means, covariance = cohort_moments(cycles, survival, activity, buds, occupation, transition)
        # Along these directions the cohorts vary apart from one another, by 1 standard deviation.
        variances, directions = np.linalg.eigh(covariance)
        moves = _STEP * (directions * np.sqrt(np.maximum(variances, 0))).T * (means > 0)
        cohorts = np.concatenate([[means], means + moves, means - moves])
        production = self.production(cohorts.reshape(len(cohorts), cycles, len(buds)))
        found = []
        for series in (production, np.cumsum(production, axis=1) - production):
            centre, (up, down) = series[0], np.split(series[1:], 2)
            found.append(centre + (up + down - 2 * centre).sum(axis=0) / (2 * _STEP**2))
            found.append((((up - down) / (2 * _STEP)) ** 2).sum(axis=0))
        return ApproximateMoments(*found)
