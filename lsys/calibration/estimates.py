"""Each param's estimate in its own units, and whether the data determine it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from lsys.calibration.search import Calibration
from lsys.support.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    name: str
    value: float
    standard_error: float | None = None
    interval: tuple[float, float] | None = None
    # Why the data do not determine it, if they do not.
    doubt: str | None = None
    remark: str | None = None


def estimates_of(fit: Calibration) -> list[Estimate]:
    free, conclusion = fit.free, fit.conclusion
    values, smooth = free.values(fit.point).tolist(), np.flatnonzero(fit.is_smooth).tolist()
    errors = free.slopes(fit.point)[smooth] * np.sqrt(np.diag(conclusion.covariance))
    loose = [free.names[k] for k in np.array(smooth, int)[conclusion.is_loose]]
    estimates = []
    for k, (name, value) in enumerate(zip(free.names, values, strict=True)):
        if k not in smooth:
            estimates.append(_in_jumps(fit, k))
        elif name in loose:
            others = " and ".join(f"`{other}`" for other in loose if other != name)
            doubt = f"other values fit as well{f', with a change in {others}' if others else ''}"
            estimates.append(Estimate(name, value, doubt=doubt))
        elif np.isnan(error := float(errors[smooth.index(k)])):
            estimates.append(Estimate(name, value))
        else:
            estimates.append(_with_interval(fit, k, error))
    return estimates


def _with_interval(fit: Calibration, k: int, error: float) -> Estimate:
    free, value = fit.free, float(fit.free.values(fit.point)[k])
    reach = float(fit.conclusion.reach * error)
    low, high = max(value - reach, float(free.low[k])), min(value + reach, float(free.high[k]))
    # A small chance may be known to be small, though its interval is wider than itself.
    is_wide = reach > abs(value) / 2 and 2 * reach > min(free.widths[k] / 5, free.sizes[k])
    doubt = remark = None
    if high - low > 0.8 * free.widths[k]:
        doubt = "its interval covers most of its range"
    elif is_wide:
        doubt = "its interval is wider than the estimate itself"
    if min(fit.point[k] - free.lowest[k], free.highest[k] - fit.point[k]) < 1e-3:
        remark = "is at the end of its range, so its interval is only a guide"
    return Estimate(free.names[k], value, error, (low, high), doubt, remark)


def _in_jumps(fit: Calibration, k: int) -> Estimate:
    name, value = fit.free.names[k], float(fit.free.values(fit.point)[k])
    if fit.is_idle[k]:
        return Estimate(name, value, doubt="it changes nothing that was measured")
    return Estimate(name, value, remark="acts in jumps, so it has no standard error")


def correlations_of(fit: Calibration) -> Floats:
    """Between all the free params; NaN for one that has no standard error."""
    covariance, size = fit.conclusion.covariance, len(fit.point)
    errors = np.sqrt(np.diag(covariance))
    errors = np.where(fit.conclusion.is_loose | (errors == 0), np.nan, errors)
    table = np.full((size, size), np.nan)
    table[np.ix_(fit.is_smooth, fit.is_smooth)] = covariance / np.outer(errors, errors)
    return np.asarray(np.clip(table, -1, 1))
