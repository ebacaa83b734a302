"""Maximum likelihood for counts, with the distribution that the exact analysis gives.

Where a plant has several rows, or the joint law of a row's counts is too large to list, the laws
of the parts are multiplied. That composite likelihood still aims at the truth, and its standard
errors allow for the dependence, which is measured on simulated plants.
"""

from __future__ import annotations

import math
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from lsys.analysis.exact import Analysis
from lsys.analysis.selectors import Selector
from lsys.calibration.differences import derivatives, with_least_squares
from lsys.calibration.free_params import FreeParams
from lsys.calibration.growing import Grower
from lsys.calibration.method import Conclusion, inverse_information
from lsys.calibration.observations import Observations
from lsys.errors import LsysError, plural
from lsys.support import progress
from lsys.support.arrays import Floats, Ints, Mask

_STEP = 1e-4
# Chances are exact to about 1e-15, so those under this are all alike.
_LEAST_CHANCE = 1e-13
_LARGEST_JOINT_LAW, _LARGEST_LAW = 40_000, 400_000
_SIMULATED_PLANTS = 4000


@dataclass(frozen=True)
class _Part:
    """Quantities of one step whose joint law is used, and the plants that have just these."""

    columns: tuple[int, ...]
    plants: Ints
    # (plants, columns)
    counts: Ints


class ExactLikelihood:
    """Raises LsysError if the analysis does not give the law of these data."""

    name = "exact_likelihood"

    def __init__(self, data: Observations, free: FreeParams, grower: Grower) -> None:
        self._data, self._free, self._grower = data, free, grower
        if not all(isinstance(quantity.series, Selector) for quantity in data.quantities):
            raise LsysError("only counts have exact distributions")
        if np.any(data.value % 1):
            raise LsysError("some of the counts are not whole numbers")
        if data.value.max() > _LARGEST_LAW:
            raise LsysError("the counts are too large for their distributions to be listed")
        self._steps: dict[int, list[int]] = defaultdict(list)
        for column, quantity in enumerate(data.quantities):
            self._steps[quantity.step].append(column)
        self._parts = self._divided()
        self._moments(free.start)

    @property
    def _is_composite(self) -> bool:
        return sum(len(part.plants) for part in self._parts) > self._data.plants

    @property
    def description(self) -> str:
        kind = "composite likelihood" if self._is_composite else "likelihood"
        return f"maximum {kind}, with the exact distribution"

    def _divided(self) -> list[_Part]:
        table, plants_with = self._data.by_plant, defaultdict(list)
        reach = 2 * np.nanmax(table, axis=0) + 2  # a guess at the length of each law
        for plant, row in enumerate(table):
            for columns in self._steps.values():
                own = [column for column in columns if not np.isnan(row[column])]
                is_joint = own and reach[own].prod() <= _LARGEST_JOINT_LAW
                for part in [own] if is_joint else [[column] for column in own]:
                    plants_with[tuple(part)].append(plant)
        return [
            _Part(columns, np.array(plants), table[np.ix_(plants, columns)].astype(np.int64))
            for columns, plants in plants_with.items()
        ]

    def _analyses(self, point: Floats) -> dict[int, Analysis]:
        progress.report("Fitting", 0, 1)
        bound_grammar, series = self._free.bound(point), [q.series for q in self._data.quantities]
        with progress.as_heartbeats():
            return {
                step: Analysis(bound_grammar, [series[k] for k in columns], step)  # type: ignore[misc]
                for step, columns in self._steps.items()
            }

    def _moments(self, point: Floats) -> Floats:
        """The mean and the variance of each quantity."""
        analyses = self._analyses(point)
        asked = [(analyses[each.step], each.series.text) for each in self._data.quantities]
        return np.array([[own.mean(name), own.variance(name)] for own, name in asked], float).T

    def _laws(self, point: Floats) -> list[Floats]:
        """For each part, an array with an axis for each of its counts."""
        analyses, laws = self._analyses(point), []
        for part in self._parts:
            quantities = [self._data.quantities[column] for column in part.columns]
            names = [quantity.series.text for quantity in quantities]
            with progress.as_heartbeats():
                laws.append(_joint_law(analyses[quantities[0].step], names))
        return laws

    def _chances(self, point: Floats) -> Floats:
        pairs = zip(self._laws(point), self._parts, strict=True)
        return np.concatenate([_looked_up(law, part.counts) for law, part in pairs])

    def cost(self, point: Floats) -> float:
        return -float(np.log(np.maximum(self._chances(point), _LEAST_CHANCE)).sum())

    def _cost_or_worst(self, point: Floats) -> float:
        with suppress(LsysError):
            return self.cost(point)
        return -math.log(_LEAST_CHANCE) * (len(self._data) + 1)

    def responds(self, point: Floats, coordinate: int) -> bool:
        moving = np.arange(len(point)) == coordinate
        each = np.vectorize(self._moments, signature="(k)->(m,q)")
        slopes = derivatives(each, self._free, point, moving, _STEP)[..., 0]
        return bool(np.any(abs(slopes) > 1e-7 * abs(self._moments(point))))

    def improved(self, start: Floats, moving: Mask) -> tuple[Floats, bool]:
        # Far from the data, their chances are lost in rounding. The means then show the way.
        near = self._matching_means(start, moving)
        point = min(start, near, key=self._cost_or_worst).copy()
        self._laws(point)  # if these cannot be listed even here, that is the user's error
        origin, units = point[moving], self._units(point, moving)

        def cost(moved: Floats) -> float:
            point[moving] = origin + moved * units
            return self._cost_or_worst(point)

        bounds = [
            (edge[moving] - origin) / units for edge in (self._free.lowest, self._free.highest)
        ]
        options = {"eps": 1e-4, "ftol": 1e-10, "gtol": 2e-3, "maxiter": 100}
        found = minimize(
            cost, 0 * origin, method="L-BFGS-B", bounds=np.transpose(bounds), options=options
        )
        point[moving] = origin + found.x * units
        return point, found.status != 1

    def _matching_means(self, start: Floats, moving: Mask) -> Floats:
        table = self._data.by_plant
        weights = np.sqrt(np.count_nonzero(~np.isnan(table), axis=0))
        measured = np.log1p(np.nanmean(table, axis=0))

        def residuals(points: Floats) -> Floats:
            means = np.log1p([self._moments(point)[0] for point in points])
            return np.asarray((means - measured) * weights)

        if np.abs(residuals(start[np.newaxis]) / weights).max() < 0.1:
            return start
        return with_least_squares(residuals, self._free, start, moving, _STEP, 1e-2)[0]

    def _units(self, point: Floats, moving: Mask) -> Floats:
        """About a standard error of each coordinate, had the others been known."""
        means = np.vectorize(lambda at: self._moments(at)[0], signature="(k)->(q)")
        slopes = derivatives(means, self._free, point, moving, _STEP)
        weights = np.bincount(self._data.which) / (self._moments(point)[1] + 0.01)
        return np.asarray(1 / np.sqrt(weights @ slopes**2 + 100))

    def conclusion(self, point: Floats, moving: Mask) -> Conclusion:
        laws = self._laws(point)
        scores = self._scores(laws, point, moving)
        slopes = [
            (np.sqrt(len(part.plants) * law)[..., np.newaxis] * score).reshape(law.size, -1)
            for part, law, score in zip(self._parts, laws, scores, strict=True)
        ]
        covariance, is_loose = inverse_information(np.concatenate(slopes), 1e-4)
        if self._is_composite:
            covariance = covariance @ self._scatter_of(scores, point) @ covariance
        notes = []
        if unlikely := int(np.count_nonzero(self._chances(point) < _LEAST_CHANCE)):
            count = plural(unlikely, "row")
            notes.append(f"The fitted model all but rules out {count}, which it therefore ignores.")
        means, variances = self._moments(point)
        spreads = np.sqrt(variances)
        return Conclusion(-self.cost(point), covariance, is_loose, means, spreads, notes=notes)

    def _scores(self, laws: list[Floats], point: Floats, moving: Mask) -> list[Floats]:
        """For each law, the derivatives of the log of each of its chances."""
        everywhere = [np.indices(law.shape).reshape(law.ndim, -1).T for law in laws]

        def chances(at: Floats) -> Floats:
            return np.concatenate(list(map(_looked_up, self._laws(at), everywhere)))

        each = np.vectorize(chances, signature="(k)->(n)")
        slopes = derivatives(each, self._free, point, moving, _STEP)
        here = np.concatenate([law.ravel() for law in laws])[:, np.newaxis]
        scores = slopes / np.where(here > 1e-10, here, np.inf)
        pieces = np.split(scores, np.cumsum([law.size for law in laws])[:-1])
        return [
            own.reshape(*law.shape, own.shape[1]) for own, law in zip(pieces, laws, strict=True)
        ]

    def _scatter_of(self, scores: list[Floats], point: Floats) -> Floats:
        """The covariance of the whole sample's score, from simulated plants measured as it was."""
        grown = self._grower.grow(point[np.newaxis], _SIMULATED_PLANTS)[0].astype(np.int64)
        of_parts = np.array(
            [
                _looked_up(score, grown[:, part.columns])
                for score, part in zip(scores, self._parts, strict=True)
            ]
        )
        has = np.array([np.isin(np.arange(self._data.plants), p.plants) for p in self._parts])
        patterns, plants = np.unique(has.T, axis=0, return_counts=True)
        sums = [of_parts[pattern].sum(axis=0) for pattern in patterns]
        return np.asarray(sum(n * s.T @ s / len(s) for n, s in zip(plants, sums, strict=True)))


def _joint_law(analysis: Analysis, names: list[str]) -> Floats:
    """The generating function at the roots of unity, transformed back."""
    for name in names:
        if analysis.mean(name) + 8 * math.sqrt(analysis.variance(name)) > _LARGEST_LAW:
            raise LsysError(f"the distribution of `{name}` is too wide to list at every trial")
    margins = [analysis.pmf(name) for name in names]
    if len(names) == 1:
        return margins[0]
    shape = [int(np.count_nonzero(np.cumsum(pmf[::-1]) > _LEAST_CHANCE)) for pmf in margins]
    if math.prod(shape) > 50 * _LARGEST_JOINT_LAW:
        raise LsysError("the joint distribution of the counts is too wide to list at every trial")
    turns = [*map(np.fft.fftfreq, shape[:-1]), np.fft.rfftfreq(shape[-1])]
    roots = np.meshgrid(*(np.exp(-2j * np.pi * each) for each in turns), indexing="ij")
    points = {name: root.ravel() for name, root in zip(names, roots, strict=True)}
    values = [
        analysis.generating_function(
            *(points[name][piece] if name in points else 1.0 for name in analysis.counts)
        )
        for piece in progress.chunks("Distribution", roots[0].size, 4096)
    ]
    transform = np.concatenate(values).reshape(roots[0].shape)
    return np.maximum(np.fft.irfftn(transform, shape, range(len(shape))), 0)


def _looked_up(table: Floats, counts: Ints) -> Floats:
    """The entry for each row of counts, and 0 past the table's end."""
    shape = np.array(table.shape[: counts.shape[1]])
    found = table[tuple(np.minimum(counts, shape - 1).T)]
    found[(counts >= shape).any(axis=1)] = 0
    return np.asarray(found)
