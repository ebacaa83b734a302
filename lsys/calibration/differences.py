"""Derivatives by differences, and least squares, for functions that take many points at once."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares

from lsys.calibration.free_params import FreeParams
from lsys.errors import LsysError
from lsys.support import progress
from lsys.support.arrays import Floats, Mask

# Gives a row for each point, or raises LsysError if the model fails at any of them.
OfPoints = Callable[[Floats], Floats]
_MOST_TRIALS = 150
# Under this, a difference on one side is exact enough to steer by.
_NARROW = 1e-3


def derivatives(
    function: OfPoints,
    free: FreeParams,
    point: Floats,
    moving: Mask,
    steps: Floats | float,
    here: Floats | None = None,
) -> Floats:
    """The function's shape, with a last axis for the moving coordinates.

    A difference is one-sided at the end of a range, where the model fails on one side, and if
    `here`, the value at the point, is given.
    """
    moves = (np.eye(len(point)) * steps)[moving]
    if here is not None:
        moves *= np.where(point + steps > free.highest, -1, 1)
        with suppress(LsysError):
            return np.asarray(
                np.moveaxis(function(point + moves) - here, 0, -1) / moves.sum(axis=1)
            )
    ends = np.clip([point + moves, point - moves], free.lowest, free.highest)
    try:
        values = function(np.concatenate(ends))
    except LsysError:
        values = np.array([_or_back(function, end, point) for end in ends.reshape(-1, len(point))])
    spans = (ends[0] - ends[1]).sum(axis=1)
    rises = np.moveaxis(values[: len(moves)] - values[len(moves) :], 0, -1)
    return np.asarray(rises / np.where(spans, spans, 1))


def _or_back(function: OfPoints, end: Floats, point: Floats) -> Floats:
    """The value at the end. If the model fails there, the end is moved back to the point."""
    try:
        return np.asarray(function(end[np.newaxis])[0])
    except LsysError:
        end[:] = point
        return np.asarray(function(end[np.newaxis])[0])


def with_least_squares(
    residuals: OfPoints,
    free: FreeParams,
    start: Floats,
    moving: Mask,
    steps: Floats | float,
    tolerance: float,
) -> tuple[Floats, bool]:
    """The best point inside the ranges, and whether the search settled there."""
    with suppress(LsysError):  # checking every trial against the `require`s would take longer
        found = _searched(residuals, free, start, moving, steps, tolerance)
        free.bound(found[0])
        return found

    def if_allowed(points: Floats) -> Floats:
        for point in points:
            free.bound(point)
        return residuals(points)

    return _searched(if_allowed, free, start, moving, steps, tolerance)


def _searched(
    residuals: OfPoints,
    free: FreeParams,
    start: Floats,
    moving: Mask,
    steps: Floats | float,
    tolerance: float,
) -> tuple[Floats, bool]:
    latest = residuals(start[np.newaxis])[0]
    # SciPy sizes its first step by the distance from the origin, so the start is put at 1.
    shift = start[moving] - 1

    def point_of(moved: Floats) -> Floats:
        point = start.copy()
        point[moving] = moved + shift
        return point

    def at(moved: Floats) -> Floats:
        nonlocal latest
        progress.report("Fitting", 0, 1)
        try:
            latest = residuals(point_of(moved)[np.newaxis])[0]
        except LsysError:
            return np.full(len(latest), np.inf)  # the search then takes a shorter step
        return np.asarray(latest)

    def slopes(moved: Floats) -> Floats:
        """SciPy asks for these only at the point that it has just tried."""
        here = latest if np.max(steps) < _NARROW else None
        return derivatives(residuals, free, point_of(moved), moving, steps, here)

    bounds = free.lowest[moving] - shift, free.highest[moving] - shift
    limits = {"ftol": tolerance, "xtol": tolerance / 100, "gtol": 1e-12, "max_nfev": _MOST_TRIALS}
    result = least_squares(at, np.ones(len(shift)), slopes, bounds, **limits)
    return point_of(result.x), result.status > 0
