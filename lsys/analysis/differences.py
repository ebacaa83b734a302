"""Derivatives from differences, extrapolated to a step of 0; or the reason that there is none."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lsys.errors import LsysError
from lsys.support.arrays import Floats

# Steps are shares of the argument's size. Each is tried only if the one before did not settle.
_FIRST_STEP, _LEAST_STEP, _SHRINKING = 2.0**-12, 2.0**-24, 16
# Where the function is taken, in steps from the argument: on both sides, or else on one.
_STENCILS = {
    "both": (1, -1, 0.5, -0.5),
    "above": (1, 0.75, 0.5, 0.25),
    "below": (-1, -0.75, -0.5, -0.25),
}
# The relative error that is aimed at, and that which rounding may leave in the function's values.
_TOLERANCE, _ROUNDING = 2e-8, 1e-13


@dataclass(frozen=True)
class Slope:
    """`value` is None if there is no derivative. `remark` says why, or what else is to know."""

    value: float | None
    remark: str = ""


ONLY_FROM = {
    "above": "lower values are not allowed, so the derivative is taken from above",
    "below": "higher values are not allowed, so the derivative is taken from below",
}
FLAT = "the mean is flat here, but may change in steps or further away"
JUMPS = "the mean jumps here, or is infinitely steep, so it has no derivative"


@dataclass(frozen=True)
class _Chords:
    """The slopes from the argument to four points near it, with a column for each function."""

    side: str
    offsets: Floats
    slopes: Floats
    noise: Floats

    def settled(self, k: int) -> Slope | None:
        """A cubic through the four slopes, at offset 0, if a parabola through three agrees."""
        slopes = self.slopes[:, k]
        if not slopes.any():
            return Slope(0.0, FLAT)
        best, rougher = (_at_zero(self.offsets[first:], slopes[first:]) for first in (0, 1))
        if not abs(best - rougher) <= _TOLERANCE * abs(best) + self.noise[k]:
            return None
        return Slope(best if abs(best) > self.noise[k] else 0.0, ONLY_FROM.get(self.side, ""))


def slopes_at(
    function: Callable[[float], Floats], x: float, values: Floats, width: float, tries: int
) -> list[Slope]:
    """Of several functions at once, whose `values` at x are known, in a range of this `width`.

    `function` raises LsysError for an argument that is not allowed. It takes three `tries` to
    tell why there is no derivative.
    """
    size = min(max(abs(x), 1), width or 1)
    steps = [size * _FIRST_STEP / _SHRINKING**k for k in range(tries)]
    found: dict[int, Slope] = {}
    tried: list[_Chords] = []
    refusal = ""
    for step in (step for step in steps if step >= _LEAST_STEP * min(abs(x) or size, size)):
        try:
            tried.append(_chords(function, x, values, step))
        except LsysError as error:
            refusal = refusal or error.message
            continue
        for k in range(len(values)):
            if k not in found and (slope := tried[-1].settled(k)):
                found[k] = slope
        if len(found) == len(values):
            break
    if len(tried) < 3:
        unknown = Slope(None, f"values close to this one are refused: {refusal}")
        return [found.get(k, unknown) for k in range(len(values))]
    return [found.get(k) or _unsettled(tried, k) for k in range(len(values))]


def _chords(function: Callable[[float], Floats], x: float, values: Floats, step: float) -> _Chords:
    for side, stencil in _STENCILS.items():
        points = x + step * np.array(stencil)
        try:
            near = np.array([function(point) for point in points.tolist()])
        except LsysError:
            if side == "below":
                raise
        else:
            break
    offsets = points - x
    noise = _ROUNDING * np.abs(near).max(axis=0) / step
    return _Chords(side, offsets, (near - values) / offsets[:, np.newaxis], noise)


def _at_zero(offsets: Floats, slopes: Floats) -> float:
    """Lagrange's polynomial through these points."""
    others = [np.delete(offsets, k) for k in range(len(offsets))]
    weights = [np.prod(rest / (rest - own)) for own, rest in zip(offsets, others, strict=True)]
    return float(np.dot(weights, slopes))


def _unsettled(tried: list[_Chords], k: int) -> Slope:
    """Told by how the chords change as the step shrinks."""
    wide, middle, narrow = (np.abs(each.slopes[:, k]).max() for each in tried[-3:])
    last = tried[-1]
    if wide > 2 * middle > 4 * narrow:  # as x ^ 6 does at 0
        return Slope(0.0, ONLY_FROM.get(last.side, ""))
    if narrow > 1.1 * middle:
        return Slope(None, JUMPS)
    if last.side != "both":
        return Slope(None, "the differences do not settle on one derivative")
    above, below = last.slopes[:2, k] + 0.0
    return Slope(None, f"the mean has a corner here: slope {below:.4g} below, {above:.4g} above")
