"""The method of simulated moments, for any random model.

The measured means, and the variances where there are enough plants, are matched by those of
simulated plants. Every trial uses the same seeds, so that it differs by its params alone.
"""

from __future__ import annotations

import numpy as np
from scipy import stats

from lsys.calibration.differences import derivatives, with_least_squares
from lsys.calibration.free_params import FreeParams
from lsys.calibration.growing import Grower, mean_of_present
from lsys.calibration.method import Conclusion, inverse_information
from lsys.calibration.observations import Observations
from lsys.errors import LsysError
from lsys.support.arrays import Floats, Mask

# Counts change in jumps, so differences are taken over wide steps: at most, and at least.
_WIDEST, _NARROWEST = 0.1, 0.002
_PLANTS_FOR_A_VARIANCE, _RUNS_TO_GET_NEAR = 10, 200
# A misfit as rare as this, had the model been right, widens the intervals.
_MISFIT = 0.001


class SimulatedMoments:
    name = "simulated_moments"

    def __init__(self, data: Observations, free: FreeParams, grower: Grower, runs: int) -> None:
        self._data, self._free, self._grower, self._runs = data, free, grower, runs
        table = data.by_plant
        is_measured = ~np.isnan(table)
        self._has_variance = is_measured.sum(axis=0) >= _PLANTS_FOR_A_VARIANCE
        self._measured = self._moments_of(table)
        # For each pair of moments, the share of a plant's covariance that is left in theirs.
        has = np.column_stack([is_measured, is_measured[:, self._has_variance]]).astype(float)
        self._shares = has.T @ has / np.outer(has.sum(axis=0), has.sum(axis=0)) + 1 / runs
        self._steps = np.full(len(free.names), _WIDEST)

    @property
    def description(self) -> str:
        return f"simulated moments, from {self._runs:,} runs with common seeds"

    def _moments_of(self, plants: Floats) -> Floats:
        """Plants are the last axis but one. An organ that none of them has counts as 0."""
        means = mean_of_present(plants)
        number = np.count_nonzero(~np.isnan(plants), axis=-2)
        squares = np.nansum((plants - means[..., np.newaxis, :]) ** 2, axis=-2)
        variances = (squares / np.maximum(number - 1, 1))[..., self._has_variance]
        return np.concatenate([np.nan_to_num(means), variances], axis=-1)

    def _gaps(self, points: Floats, runs: int = 0) -> Floats:
        return self._moments_of(self._grower.grow(points, runs or self._runs)) - self._measured

    def _few_gaps(self, points: Floats) -> Floats:
        return self._gaps(points, min(self._runs, _RUNS_TO_GET_NEAR))

    def _log_gaps(self, points: Floats) -> Floats:
        """Of the means alone, on a scale that suits a start which is far out."""
        quantities = len(self._data.quantities)
        measured = self._measured[:quantities]
        unit = np.where(measured != 0, abs(measured) / 10, 1)
        simulated = self._few_gaps(points)[:, :quantities] + measured
        return np.asarray(np.arcsinh(simulated / unit) - np.arcsinh(measured / unit))

    def cost(self, point: Floats) -> float:
        return float((self._log_gaps(point[np.newaxis]) ** 2).sum())

    def responds(self, point: Floats, coordinate: int) -> bool:
        moving = np.arange(len(point)) == coordinate
        return bool(derivatives(self._few_gaps, self._free, point, moving, _WIDEST).any())

    def _whitening(self, point: Floats) -> Floats:
        """A matrix that makes the gaps independent, each with a variance of 1."""
        plants = self._grower.grow(point[np.newaxis], self._runs)[0]
        deviations = plants - mean_of_present(plants)
        squares = deviations[:, self._has_variance] ** 2
        parts = np.column_stack([deviations, squares - mean_of_present(squares)])
        present = np.maximum(np.count_nonzero(~np.isnan(parts), axis=0), 1)
        parts = np.nan_to_num(parts) / np.sqrt(present)
        covariance = parts.T @ parts * self._shares
        # What the model holds fixed may still have been measured with an error.
        is_fixed = np.sqrt(np.diag(covariance)) <= 1e-9 * abs(self._measured)
        covariance += np.diag(is_fixed * self._scatter_of_data())
        scale = np.sqrt(np.diag(covariance))
        strengths, directions = np.linalg.eigh(covariance / np.outer(scale, scale))
        # The weakest directions are known too poorly to be trusted with a great weight.
        least = 1e-3 + len(scale) / self._runs / 10
        return np.asarray(directions.T / scale / np.sqrt(np.maximum(strengths, least))[:, None])

    def _scatter_of_data(self) -> Floats:
        """Of each moment, by the plants' own variance; and at least a hundredth of it, squared."""
        table = self._data.by_plant
        of_means = np.nanvar(table, axis=0) / np.count_nonzero(~np.isnan(table), axis=0)
        scatter = np.append(of_means, np.full(self._has_variance.sum(), 1e200))
        return np.asarray(np.maximum(scatter, (self._measured / 100) ** 2) + 1e-12)

    def improved(self, point: Floats, moving: Mask) -> tuple[Floats, bool]:
        free = self._free
        point, settled = with_least_squares(self._log_gaps, free, point, moving, _WIDEST / 2, 1e-2)
        for _ in range(2):  # the weights depend on the params
            whitening = self._whitening(point)

            def residuals(points: Floats, whitening: Floats = whitening) -> Floats:
                return self._gaps(points) @ whitening.T

            slopes = derivatives(residuals, free, point, moving, self._steps)
            errors = np.sqrt(np.diag(inverse_information(slopes, 1e-6)[0]))
            self._steps[moving] = np.clip(np.where(errors, 2 * errors, 1), _NARROWEST, _WIDEST)
            point, settled = with_least_squares(residuals, free, point, moving, self._steps, 3e-3)
        return point, settled

    def conclusion(self, point: Floats, moving: Mask) -> Conclusion:
        whitening, plants = self._whitening(point), self._grower.grow(point[None], self._runs)[0]
        if np.isnan(plants).all(axis=0).any():
            absent = self._data.quantities[int(np.isnan(plants).all(axis=0).argmax())]
            raise LsysError(f"no simulated plant has {absent}, which was measured")

        def by_halves(points: Floats) -> Floats:
            halves = np.array_split(self._grower.grow(points, self._runs), 2, axis=1)
            return np.stack([self._moments_of(half) @ whitening.T for half in halves], axis=1)

        first, second = derivatives(by_halves, self._free, point, moving, self._steps)
        covariance, is_loose = inverse_information((first + second) / 2, 1e-6, (first - second) / 2)
        misfit = float(((whitening @ (self._moments_of(plants) - self._measured)) ** 2).sum())
        freedom, notes = len(whitening) - np.count_nonzero(~is_loose), []
        if freedom > 0 and stats.chi2.sf(misfit, freedom) < _MISFIT:
            covariance = covariance * misfit / freedom
            notes.append(
                f"The model misses the data by more than its chance explains (chi-square "
                f"{misfit:.4g}, on {freedom} degrees of freedom), so the errors are widened."
            )
        # That of the moments, taken as normal.
        constant = np.linalg.slogdet(whitening)[1] - len(whitening) / 2 * np.log(2 * np.pi)
        means = mean_of_present(plants)
        spreads = np.sqrt(mean_of_present((plants - means) ** 2))
        log_likelihood = float(constant - misfit / 2)
        return Conclusion(log_likelihood, covariance, is_loose, means, spreads, notes=notes)
