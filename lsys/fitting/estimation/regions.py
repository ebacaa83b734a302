"""The peak of a likelihood, and the profile interval of any quantity, by differential evolution.

The parameters are points of a unit cube. No slope is needed, so some may stand for whole numbers.
Many populations evolve at once, which lets the likelihood work on large arrays.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lsys.fitting.estimation.intervals import Z95
from lsys.support import progress
from lsys.support.arrays import Floats, Ints

# The log-likelihood falls by this much at the ends of a 95% interval.
_DROP = Z95**2 / 2
_ISLANDS, _MOST_GENERATIONS, _PATIENCE = 3, 400, 20
# From (points, parameters): a value for each point, or a row of quantities.
OfPoints = Callable[[Floats], Floats]


@dataclass(frozen=True)
class Region:
    """Points whose log-likelihoods, `heights`, are within the 95% drop of the highest."""

    points: Floats
    heights: Floats

    @property
    def peak(self) -> Floats:
        return np.asarray(self.points[self.heights.argmax()])

    @property
    def height(self) -> float:
        return float(self.heights.max())

    @classmethod
    def among(cls, tried: list[tuple[Floats, Floats]]) -> Region:
        points, heights = map(np.concatenate, zip(*tried, strict=True))
        inside = heights >= heights.max() - _DROP
        return cls(points[inside], heights[inside])


def climbed(log_likelihood: OfPoints, parameters: int, effort: int = 1) -> Region:
    """The islands start apart, as there may be several peaks. `effort` multiplies the search."""
    random, tried = np.random.default_rng(0), []

    def score(members: Floats, _: Ints) -> Floats:
        points = members.reshape(-1, parameters)
        tried.append((points.copy(), log_likelihood(points)))
        return tried[-1][1].reshape(members.shape[:2]).copy()

    _evolve(
        random.random((effort * _ISLANDS, 8 * parameters, parameters)), score, 1e-3, effort, random
    )
    return Region.among(tried)


def widened(
    region: Region, log_likelihood: OfPoints, quantities: OfPoints, effort: int = 1
) -> Region:
    """Adds the points where each quantity is least and greatest: the ends of its interval."""
    random, tried = np.random.default_rng(0), [(region.points, region.heights)]
    parameters, known = region.points.shape[1], quantities(region.points)
    ends = np.arange(2 * known.shape[1])
    spread = np.maximum(np.ptp(known, axis=0), 1e-9)
    weights = np.where(ends % 2, 1, -1) / spread[ends // 2]

    def score(members: Floats, own: Ints) -> Floats:
        points = members.reshape(-1, parameters)
        tried.append((points.copy(), log_likelihood(points)))
        shortfall = (region.height - _DROP - tried[-1][1]).reshape(members.shape[:2])
        values = quantities(points).reshape(*shortfall.shape, -1)[np.arange(len(own)), :, own // 2]
        # A slope back into the region, and not a wall, lets a population slide along its edge.
        return np.asarray(values * weights[own, np.newaxis] - np.maximum(shortfall, 0))

    outer = np.argsort(region.heights)[: max(len(known) // 3, 1)]
    members = region.points[random.choice(outer, (len(ends), 4 + 3 * parameters))]
    members[:, 0] = region.points[(known[:, ends // 2] * weights).argmax(axis=0)]
    _evolve(members, score, 2e-3, effort, random)
    wider = Region.among(tried)
    is_new_peak = wider.height > region.height + 0.02
    return widened(wider, log_likelihood, quantities, effort) if is_new_peak else wider


def _evolve(
    members: Floats,
    score: Callable[[Floats, Ints], Floats],
    tolerance: float,
    effort: int,
    random: np.random.Generator,
) -> None:
    """`members` is (populations, size, parameters). Each goes on while its best improves.

    `score` is given some of the populations, and their numbers.
    """
    size, active = members.shape[1], np.arange(len(members))
    scores = score(members, active)
    bests = [scores.max(axis=1)]
    while len(active) and len(bests) < _MOST_GENERATIONS:
        progress.heartbeat()
        own, current, shape = active[:, np.newaxis], members[active], (len(active), size)
        places = random.integers(max(size // 4, 2), size=shape)
        leaders = members[own, np.argsort(-scores, axis=1, kind="stable")[own, places]]
        a, b = members[own, random.integers(size, size=(2, *shape))]
        steps = random.uniform(0.4, 1, (*shape, 1))
        trials = np.clip(current + steps * (leaders - current + a - b), 0, 1)
        trials = np.where(random.random(current.shape) < 0.9, trials, current)
        found = score(trials, active)
        members[active] = np.where((found >= scores[active])[..., np.newaxis], trials, current)
        scores[active] = np.maximum(found, scores[active])
        bests.append(scores.max(axis=1))
        if len(bests) > effort * _PATIENCE:
            active = active[(bests[-1] - bests[-effort * _PATIENCE])[active] > tolerance]
