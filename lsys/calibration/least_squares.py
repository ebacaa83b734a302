"""Weighted least squares, for a model that has no chance in it.

The errors of each series have a variance of their own, which may rise with the value as a power.
Both are estimated from the residuals, in turn with the params. The weights follow that power only
if the errors are nearly in proportion to the values. Otherwise they are even within each series,
which gives it the least RMSE. The standard errors follow the power in either case.
"""

from __future__ import annotations

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar

from lsys.calibration.differences import derivatives, with_least_squares
from lsys.calibration.free_params import FreeParams
from lsys.calibration.growing import Grower
from lsys.calibration.method import Conclusion, inverse_information
from lsys.calibration.observations import Observations
from lsys.errors import plural
from lsys.support.arrays import Floats, Mask

_STEP, _MOST_ROUNDS = 1e-6, 5
_NEARLY_PROPORTIONAL = 0.75
# Each series' variance is drawn toward that of all, as if by so many more values. Without this, a
# series of one or two values would be met exactly, and take an infinite weight.
_BORROWED = 3
# Errors shrink no further with a value that is under this share of its series' typical one.
_SMALL = 0.01
# With this many plants, their own scatter can show how the errors within a plant go together.
_ENOUGH_PLANTS = 8


class LeastSquares:
    name = "least_squares"

    def __init__(self, data: Observations, free: FreeParams, grower: Grower) -> None:
        self._data, self._free, self._grower = data, free, grower
        self._sizes = np.bincount(data.series_of)
        typical = np.sqrt(np.bincount(data.series_of, data.value**2) / self._sizes)
        self._typical = np.where(typical > 0, typical, 1)[data.series_of]
        self._power = 0.0

    @property
    def description(self) -> str:
        errors = "that rise with the value" if self._power_of_weights else "of one size in a series"
        return f"weighted least squares, as the model is deterministic, with errors {errors}"

    def _predicted(self, points: Floats) -> Floats:
        """An organ that is not there has a size of 0."""
        return np.nan_to_num(self._grower.grow(points)[:, 0, self._data.which])

    def cost(self, point: Floats) -> float:
        predicted = self._predicted(point[np.newaxis])[0]
        return -self._log_likelihood(predicted, self._deviations(predicted, 0.0))

    def responds(self, point: Floats, coordinate: int) -> bool:
        moving = np.arange(len(point)) == coordinate
        return bool(derivatives(self._predicted, self._free, point, moving, _STEP).any())

    @property
    def _power_of_weights(self) -> float:
        return min(self._power, 1.0) if self._power >= _NEARLY_PROPORTIONAL else 0.0

    def improved(self, point: Floats, moving: Mask) -> tuple[Floats, bool]:
        # Weights between the two kinds let the residuals show which kind it is.
        halfway = np.sqrt(self._typical * np.hypot(self._data.value, _SMALL * self._typical))
        point, settled = self._refitted(point, moving, halfway, 1e-3)
        deviations = None
        for _ in range(_MOST_ROUNDS):
            predicted, earlier = self._predicted(point[np.newaxis])[0], deviations
            if earlier is None or self._power_of_weights:
                self._power = self._best_power(predicted)
            deviations = self._deviations(predicted, self._power_of_weights)
            if earlier is not None and np.ptp(np.log(deviations / earlier)) < 0.1:
                break
            point, settled = self._refitted(point, moving, deviations, 1e-5)
        return point, settled

    def _refitted(
        self, point: Floats, moving: Mask, deviations: Floats, tolerance: float
    ) -> tuple[Floats, bool]:
        def residuals(points: Floats) -> Floats:
            return np.asarray((self._predicted(points) - self._data.value) / deviations)

        return with_least_squares(residuals, self._free, point, moving, _STEP, tolerance)

    def _deviations(self, predicted: Floats, power: float, spent: Floats | float = 0.0) -> Floats:
        """The standard deviation of each value. `spent` is its leverage in the fit."""
        series = self._data.series_of
        shape = self._typical * np.hypot(predicted / self._typical, _SMALL) ** power
        squares = np.bincount(series, ((predicted - self._data.value) / shape) ** 2)
        freedom = self._sizes - np.bincount(series, np.broadcast_to(spent, len(series)))
        pooled = max(squares.sum() / max(freedom.sum(), 1e-9), 1e-24)
        variances = (squares + _BORROWED * pooled) / (freedom + _BORROWED)
        return np.asarray(shape * np.sqrt(variances)[series])

    def _log_likelihood(self, predicted: Floats, deviations: Floats) -> float:
        return float(stats.norm.logpdf(self._data.value, predicted, deviations).sum())

    def _best_power(self, predicted: Floats) -> float:
        """It may pass 1, or the estimates for proportional errors would be low on average."""

        def cost(power: float) -> float:
            return -self._log_likelihood(predicted, self._deviations(predicted, power))

        return float(minimize_scalar(cost, bounds=(0, 1.5)).x)

    def conclusion(self, point: Floats, moving: Mask) -> Conclusion:
        data, grown = self._data, self._grower.grow(point[np.newaxis])[0, 0]
        predicted = np.nan_to_num(grown[data.which])
        slopes = derivatives(self._predicted, self._free, point, moving, 10 * _STEP)
        weights = 1 / self._deviations(predicted, self._power_of_weights)
        slopes, residuals = slopes * weights[:, np.newaxis], (predicted - data.value) * weights
        inverse, is_loose = inverse_information(slopes, 1e-6)
        leverage = np.einsum("ij,jk,ik->i", slopes, inverse, slopes)
        freedom, notes = len(data) - leverage.sum(), []
        if freedom < 0.5:
            notes.append("There are no more values than params, so no error can be estimated.")
            covariance, freedom = inverse * np.nan, 1
        elif data.knows_plants and _ENOUGH_PLANTS <= data.plants < len(data):
            covariance, freedom = self._by_plant(slopes, residuals), data.plants - 1
        else:
            errors = self._deviations(predicted, self._power, leverage) * weights
            pulls = np.zeros_like(slopes)
            np.add.at(pulls, data.first_copies, slopes * errors[:, np.newaxis])
            covariance = inverse @ pulls.T @ pulls @ inverse
            if (copies := len(data) - len(set(data.first_copies))) > len(data) / 10:
                notes.append(f"{copies} values repeat an earlier step's, and share its error.")
        if absent := [str(data.quantities[k]) for k in np.flatnonzero(np.isnan(grown))]:
            count = plural(len(absent), "measured organ")
            notes.append(f"The model lacks {count}, taken as 0. The first is {absent[0]}.")
        reach = float(stats.t.ppf(0.975, freedom))
        means = np.nan_to_num(grown)
        log_likelihood = self._log_likelihood(predicted, 1 / weights)
        return Conclusion(log_likelihood, covariance, is_loose, means, 0 * means, reach, notes)

    def _by_plant(self, slopes: Floats, residuals: Floats) -> Floats:
        """The jackknife over plants, linearised: it allows for one that is large all over."""
        plants, information = self._data.plants, slopes.T @ slopes
        scale = np.sqrt(np.diag(information))
        scale = np.where(scale > 0, scale, 1)
        shifts = []
        for plant in range(plants):
            own = self._data.plant == plant
            others = (information - slopes[own].T @ slopes[own]) / np.outer(scale, scale)
            pull = slopes[own].T @ residuals[own] / scale
            shifts.append(np.linalg.pinv(others, rcond=1e-12) @ pull / scale)
        return np.asarray((plants - 1) / plants * np.transpose(shifts) @ shifts)
