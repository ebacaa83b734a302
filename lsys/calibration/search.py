"""Chooses how to fit, and runs the search."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from lsys.calibration.exact_likelihood import ExactLikelihood
from lsys.calibration.free_params import FreeParams
from lsys.calibration.growing import Grower
from lsys.calibration.least_squares import LeastSquares
from lsys.calibration.method import Conclusion, Method
from lsys.calibration.observations import Observations
from lsys.calibration.simulated_moments import SimulatedMoments
from lsys.errors import LsysError
from lsys.language.effects import Effect
from lsys.support.arrays import Floats, Mask

# Enough that a chance of 1 in 20 is all but sure to show.
_PLANTS_COMPARED = 100
_MOST_WHOLE_VALUES, _GRID = 60, 21
# A distance at which a value is unlikely to be a whole number or any other threshold.
_ODD_STEP = 0.01371


@dataclass(frozen=True)
class Calibration:
    data: Observations
    free: FreeParams
    method: Method
    point: Floats
    # False for a param that changes the model only in jumps, or not at all.
    is_smooth: Mask
    is_idle: Mask
    has_settled: bool
    conclusion: Conclusion
    # Why the exact distribution was not used for a random model.
    why_simulated: str | None


def calibrate(data: Observations, free: FreeParams, runs: int, seed: int) -> Calibration:
    grower, why_simulated = Grower(free, data.quantities, seed), None
    method: Method | None = None
    grower.grow(free.start[np.newaxis])  # an error at the start is the user's to see
    point = free.start
    if not _is_random(grower, free, point):
        method = LeastSquares(data, free, grower)
        point, is_smooth, has_settled = _best(method, free, point)
    if method is None or _is_random(grower, free, point):
        try:
            method = ExactLikelihood(data, free, grower)
            point, is_smooth, has_settled = _best(method, free, point)
        except LsysError as error:
            method, why_simulated = SimulatedMoments(data, free, grower, runs), error.message
            point, is_smooth, has_settled = _best(method, free, point)
    conclusion = method.conclusion(point, is_smooth)
    is_idle = np.array(
        [not s and _is_idle(method, free, point, k) for k, s in enumerate(is_smooth)]
    )
    return Calibration(
        data, free, method, point, is_smooth, is_idle, has_settled, conclusion, why_simulated
    )


def _is_idle(method: Method, free: FreeParams, point: Floats, k: int) -> bool:
    costs = (_cost(method, free, trial) for trial in _choices(free, point, k))
    here = method.cost(point)
    return all(cost == math.inf or math.isclose(cost, here) for cost in costs)


def _is_random(grower: Grower, free: FreeParams, point: Floats) -> bool:
    """Whether what was measured differs between seeds, here or a little inside the ranges.

    The rules alone cannot tell: GreenLab's have `bernoulli(survival)` where survival is 1.
    """
    grammar = free.bound_grammar.grammar
    if not grammar.effects & (Effect.CHANCE | Effect.HOOK) and not grammar.markers:
        return False
    near_an_end = np.minimum(point - free.lowest, free.highest - point) < 0.1
    for trial in (point, *([_inward(free, point, 0.1)] * bool(near_an_end.any()))):
        with suppress(LsysError):
            for runs in (4, _PLANTS_COMPARED if grower.is_quick else 4):
                plants = np.nan_to_num(grower.grow(trial[np.newaxis], runs)[0])
                if np.any(plants != plants[0]):
                    return True
    return False


def _inward(free: FreeParams, point: Floats, distance: float) -> Floats:
    toward = np.where(free.highest - point < point - free.lowest, -1, 1)
    return np.asarray(np.clip(point + distance * toward, free.lowest, free.highest))


def _best(method: Method, free: FreeParams, point: Floats) -> tuple[Floats, Mask, bool]:
    """The best point, which params are smooth there, and whether the search settled."""
    is_smooth = _smooth_ones(method, free, point)
    if not is_smooth.all():
        for k in np.flatnonzero(~is_smooth).tolist():
            point = min([point, *_choices(free, point, k)], key=lambda at: _cost(method, free, at))
        is_smooth = _smooth_ones(method, free, point)  # one may have switched another on

    def refitted(start: Floats) -> tuple[Floats, bool]:
        return method.improved(start, is_smooth) if is_smooth.any() else (start, True)

    best, pending = refitted(point), np.flatnonzero(~is_smooth).tolist()
    while pending:  # the others may make up for a jump, so each neighbour is fitted anew
        k = pending.pop()
        choices = _choices(free, best[0], k)
        below, above = (
            [at for at in choices if side * (at[k] - best[0][k]) > 0] for side in (-1, 1)
        )
        for start in (at for at in (*below[-1:], *above[:1]) if _cost(method, free, at) < math.inf):
            trial = refitted(start)
            if method.cost(trial[0]) < method.cost(best[0]) - 1e-3:
                best, pending = trial, np.flatnonzero(~is_smooth).tolist()
    return best[0], is_smooth, best[1]


def _smooth_ones(method: Method, free: FreeParams, point: Floats) -> Mask:
    is_smooth, aside = np.zeros(len(point), bool), _inward(free, point, _ODD_STEP)
    is_allowed = _is_allowed(free, aside, point)
    for k in range(len(point)):
        trial = np.where(np.arange(len(point)) == k, aside, point)
        with suppress(LsysError):  # as when a `require` wants a whole number
            if is_allowed or _is_allowed(free, trial, point):
                is_smooth[k] = method.responds(trial, k)
    return is_smooth


def _is_allowed(free: FreeParams, trial: Floats, point: Floats) -> bool:
    """That step from the point, or the opposite one."""
    for each in (trial, 2 * point - trial):
        with suppress(LsysError):
            return free.bound(each) is not None
    return False


def _choices(free: FreeParams, point: Floats, k: int) -> list[Floats]:
    """The point with each of the values that are worth trying for a param that acts in jumps."""
    values, first = free.values(point), free.first_values[k]
    reach = max(abs(first), 5)
    low = free.low[k] if np.isfinite(free.low[k]) else first - reach
    high = free.high[k] if np.isfinite(free.high[k]) else first + reach
    trials = np.linspace(low, high, _GRID)
    if first % 1 == 0 and high - low >= 1:
        spread = np.round(np.linspace(math.ceil(low), math.floor(high), _MOST_WHOLE_VALUES))
        trials = np.unique(np.clip([*spread, values[k] - 1, values[k] + 1], low, high))
    return [free.point(np.where(np.arange(len(point)) == k, trial, values)) for trial in trials]


def _cost(method: Method, free: FreeParams, point: Floats) -> float:
    with suppress(LsysError):
        free.bound(point)
        return method.cost(point)
    return math.inf
