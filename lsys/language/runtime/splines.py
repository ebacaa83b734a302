"""Smooth curves through or near points, each a chain of cubic Bézier pieces.

Only plain arithmetic and square roots are used, so a curve is the same on every processor.
"""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from lsys.errors import LsysError
from lsys.language.runtime.lists import Value, is_list
from lsys.support.arrays import Floats

# The chords by which the length of a piece is measured.
_CHORDS = 64
# After these, a last straight line finds y to about ten digits.
_HALVINGS = 16
_LARGEST = 1e15

# For each piece, the coefficients of x and then of y, from the constant to the cube.
Graph = tuple[tuple[Value, ...], ...]


@dataclass(frozen=True, eq=False)
class Spline:
    # (pieces, 4, 2 or 3): the control points of each piece.
    pieces: Floats
    closed: bool

    def points(self, count: int) -> Floats:
        """(count, 2 or 3), evenly along its length. A closed curve's first is not repeated."""
        return self.along(np.linspace(0, 1, count, endpoint=not self.closed))

    def along(self, shares: Floats) -> Floats:
        """The points at these shares of its length, from 0 to 1."""
        return self._on_pieces(np.interp(shares, *self._shares_and_parameters))

    def at(self, x: Value) -> Value:
        """y at x, for a curve whose x rises. It is level past the ends."""
        return height(np.asarray(x, float)[()], self.graph)

    @property
    def length(self) -> float:
        return float(self._lengths[-1])

    def samples(self, each: int) -> Floats:
        """Shares of its length, from 0 to 1, that cut every piece into `each`."""
        shares, parameters = self._shares_and_parameters
        return np.unique(
            np.interp(np.arange(len(self.pieces) * each + 1) / each, parameters, shares)
        )

    @cached_property
    def graph(self) -> Graph:
        """Its last row holds the end of the curve for ever."""
        a, b, c, d = self.pieces[:, :, :2].transpose(1, 0, 2)
        if self.closed or not _x_rises(a[:, 0], b[:, 0], c[:, 0], d[:, 0]):
            hint = "to read y at x, leave it open and give each point a greater x than the last"
            raise LsysError("the x of this curve does not rise all along it", hint=hint)
        powers = np.stack([a, 3 * (b - a), 3 * ((c - b) - (b - a)), (d - a) - 3 * (c - b)], 2)
        end = np.array([d[-1, 0], 1, 0, 0, d[-1, 1], 0, 0, 0])
        return tuple(map(tuple, (*powers.reshape(-1, 8), end)))

    @cached_property
    def _lengths(self) -> Floats:
        corners = self._on_pieces(np.arange(len(self.pieces) * _CHORDS + 1) / _CHORDS)
        return np.concatenate([[0], np.cumsum(_sizes(np.diff(corners, axis=0)))])

    @property
    def _shares_and_parameters(self) -> tuple[Floats, Floats]:
        return self._lengths / self.length, np.arange(len(self._lengths)) / _CHORDS

    def _on_pieces(self, parameters: Floats) -> Floats:
        """2.5 is half way through the third piece."""
        piece = np.minimum(parameters.astype(np.int64), len(self.pieces) - 1)
        t, points = (parameters - piece)[..., np.newaxis, np.newaxis], self.pieces[piece]
        for _ in range(3):
            points = points[..., :-1, :] * (1 - t) + points[..., 1:, :] * t
        return points[..., 0, :]


def spline_from(listed: Value, is_near: Value, closed: Value) -> Spline:
    """`listed` is the language's list of points. The curve passes through them unless `is_near`."""
    if is_list(closed) or closed not in (0, 1):
        raise LsysError("`closed` is 0 or 1")
    points = _as_points(listed)
    if closed and len(points) > 1 and (points[0] == points[-1]).all() and not is_near:
        points = points[:-1]
    if len(np.unique(points, axis=0)) < (fewest := 3 if closed else 2):
        kind = "a closed curve" if closed else "a curve"
        raise LsysError(f"{kind} needs at least {fewest} different points", hint="add one")
    return Spline((_near if is_near else _through)(points, bool(closed)), bool(closed))


def numbered(curves: Collection[str], number: float) -> str:
    """The name of the curve that a module's parameter stands for. The first is 1."""
    if number not in range(1, len(curves) + 1):  # only an MTG can give such a number
        raise LsysError(f"there is no curve with the number {number:g}")
    return list(curves)[int(number) - 1]


def graph_from(listed: Value, is_near: Value, closed: Value) -> Graph:
    return spline_from(listed, is_near, closed).graph


def height(x: Value, graph: Graph) -> Value:
    """Like the language's other functions, this also runs on the machine's registers."""
    if is_list(x):
        raise LsysError("expected a number, not a list", hint="pick an item: `xs[0]`")
    x = np.minimum(np.maximum(x, graph[0][0]), graph[-1][0])
    if isinstance(x, np.ndarray | float):
        table: Floats = np.array(graph)
        row = tuple(np.moveaxis(table[np.searchsorted(table[:, 0], x, "right") - 1], -1, 0))
    else:
        row = graph[0]
        for later in graph[1:]:
            is_reached = x >= later[0]
            row = tuple(np.where(is_reached, new, old) for new, old in zip(later, row, strict=True))
    of_x, of_y = row[:4], row[4:]
    t, stride = np.float64(0), 1.0
    for _ in range(_HALVINGS):
        stride /= 2
        t = t + stride * (_cubic(of_x, t + stride) <= x)
    low, high = _cubic(of_x, t), _cubic(of_x, t + stride)
    rest = np.minimum((x - low) / np.maximum(high - low, 1e-200), 1.0)
    return _cubic(of_y, t + stride * rest) + 0.0


def _cubic(coefficients: tuple[Value, ...], t: Value) -> Value:
    constant, linear, square, cube = coefficients
    return constant + t * (linear + t * (square + t * cube))


def _x_rises(a: Floats, b: Floats, c: Floats, d: Floats) -> bool:
    """The slope of a piece is a parabola, which must not dip below 0."""
    slack = 1e-9 * abs(d[-1] - a[0])
    first, middle, last = b - a + slack, c - b + slack, d - c + slack
    dips = (first < 0) | (last < 0) | ((middle < 0) & (middle * middle > first * last))
    return bool(d[-1] > a[0] and (d >= a).all() and not dips.any())


def _as_points(listed: Value) -> Floats:
    rows = listed if isinstance(listed, tuple) else ()
    sizes = {len(r) if isinstance(r, tuple) and not any(map(is_list, r)) else 0 for r in rows}
    if sizes not in ({2}, {3}):
        message = "a curve needs a list of points, all `[x, y]` or all `[x, y, z]`"
        raise LsysError(message, hint="write it like `[[0, 0], [0.5, 1], [1, 0]]`")
    points = np.array(rows, float)
    if not (np.abs(points) <= _LARGEST).all():
        raise LsysError(f"the numbers of a curve's points must be within {_LARGEST:g}")
    return points


def _sizes(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(sum(column * column for column in vectors.T)))


def _through(points: Floats, closed: bool) -> Floats:
    """A centripetal Catmull-Rom spline. A point that is given twice in a row is a corner."""
    is_repeated = (points == np.roll(points, 1, 0)).all(1)
    is_repeated[0] &= closed
    corners = np.flatnonzero(np.roll(is_repeated, -1)[~is_repeated])
    points = points[~is_repeated]
    if closed and not len(corners):
        return _smooth_run(np.concatenate([points[-1:], points, points[:2]]), False)[1:-1]
    if closed:  # go round from the first corner, and then put the pieces back in order
        first, ends = corners[0], [*(corners - corners[0]), len(points)]
        ring = points[(first + np.arange(len(points) + 1)) % len(points)]
        runs = [_smooth_run(ring[a : b + 1], False) for a, b in pairwise(ends)]
        return np.roll(np.concatenate(runs), first, 0)
    is_a_graph = points.shape[1] == 2 and bool((np.diff(points[:, 0]) > 0).all())
    ends = sorted({0, *corners, len(points) - 1})
    return np.concatenate([_smooth_run(points[a : b + 1], is_a_graph) for a, b in pairwise(ends)])


def _smooth_run(points: Floats, is_a_graph: bool) -> Floats:
    """At each point it heads as the parabola through that point and its neighbours does."""
    chords = np.diff(points, axis=0)
    times = np.sqrt(_sizes(chords))[:, np.newaxis]
    means = chords / times
    if len(chords) == 1:
        speeds = np.concatenate([means, means])
    else:
        inner = (times[1:] * means[:-1] + times[:-1] * means[1:]) / (times[:-1] + times[1:])
        speeds = np.concatenate([2 * means[:1] - inner[:1], inner, 2 * means[-1:] - inner[-1:]])
    if is_a_graph:  # Hyman's limits keep x and y between those of the two nearest points
        before, after = np.concatenate([means[:1], means]), np.concatenate([means, means[-1:]])
        least, most = np.minimum(before, after), np.maximum(before, after)
        speeds = np.clip(speeds, 3 * np.minimum(most, 0), 3 * np.maximum(least, 0))
    starts, ends = points[:-1], points[1:]
    handles = starts + speeds[:-1] * times / 3, ends - speeds[1:] * times / 3
    return np.stack([starts, *handles, ends], 1)


def _near(points: Floats, closed: bool) -> Floats:
    """A cubic B-spline with even knots. An open one is clamped, so that it meets its ends."""
    if not closed and len(points) < 4:  # a line or a parabola
        first, last = points[0], points[-1]
        middle = points[1] if len(points) == 3 else (first + last) / 2
        return np.array([[first, (first + 2 * middle) / 3, (last + 2 * middle) / 3, last]])
    if closed:
        points = np.concatenate([points[-1:], points, points[:2]])
    count = len(points) - 3
    knots = np.arange(-3.0, count + 4) if closed else np.clip(np.arange(-3.0, count + 4), 0, count)
    piece = np.arange(count)[:, np.newaxis]

    def blossom(*ends: int) -> Floats:
        """De Boor's steps, each taken at the start (0) or the end (1) of every piece."""
        level = points[piece + np.arange(4)]
        for depth, end in enumerate(ends, 1):
            own = piece + np.arange(depth, 4)
            share = (piece + end - knots[own]) / (knots[own + 4 - depth] - knots[own])
            moved = level[:, :-1] + (level[:, 1:] - level[:, :-1]) * share[..., np.newaxis]
            level = np.where(share[..., np.newaxis] == 1, level[:, 1:], moved)
        return np.asarray(level[:, 0])

    return np.stack([blossom(0, 0, 0), blossom(0, 0, 1), blossom(0, 1, 1), blossom(1, 1, 1)], 1)
