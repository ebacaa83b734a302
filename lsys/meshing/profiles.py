"""Chooses the points across a sweep: the same number on each of the sections that it blends."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lsys.geometry.polylines import kept_points
from lsys.geometry.vectors import dot, norm, unit
from lsys.language.runtime.splines import Spline
from lsys.support import elementary
from lsys.support.arrays import Floats, Mask

# The cosine of the turn past which a point of a section is shaded as an edge.
_CREASE = 0.85
_NEARBY = 1e-5


@dataclass(frozen=True)
class Profiles:
    """`points` and `tangents` are (sections, columns, 2), and `shares` runs across from 0 to 1.

    A column comes twice at an edge, and a closed section ends with its first one again.
    """

    points: Floats
    tangents: Floats
    shares: Floats

    @property
    def has_width(self) -> Mask:
        """For each column but the last, whether there is a strip between it and the next."""
        return np.diff(self.shares) > 0


@dataclass(frozen=True)
class _Outline:
    """A section. If it is closed, it runs clockwise from the right, so that any two correspond."""

    spline: Spline | None
    start: float = 0.0
    direction: float = 1.0

    def along(self, shares: Floats) -> Floats:
        if self.spline is None:
            angles = -2 * np.pi * shares
            return np.stack([elementary.cos(angles), elementary.sin(angles)], 1)
        own = self.start + self.direction * shares
        return self.spline.along(own % 1 if self.spline.closed else own)

    def shares_of(self, own: Floats) -> Floats:
        return (own - self.start) * self.direction % 1


@lru_cache(maxsize=256)
def profiles_of(splines: Sequence[Spline | None], tolerance: float, fewest: int) -> Profiles:
    """None is the circle. No side strays by more than `tolerance`, unless `fewest` are enough."""
    outlines = [_outline(spline) for spline in splines]
    is_closed = splines[-1] is None or splines[-1].closed
    own = [each.shares_of(each.spline.samples(16)) for each in outlines if each.spline]
    shares = np.unique(np.concatenate([np.linspace(0, 1, 97), *own]).round(9))
    points = np.stack([outline.along(shares) for outline in outlines])
    before, after = (
        unit(np.stack([each.along(shares + step) for each in outlines]) - points) * np.sign(step)
        for step in (-_NEARBY, _NEARBY)
    )
    if not is_closed:
        before[:, 0], after[:, -1] = after[:, 0], before[:, -1]
    is_edge = np.asarray((dot(before, after) < _CREASE).any(0))
    while (kept := kept_points(np.hstack(list(points)), tolerance)).sum() <= fewest and is_closed:
        if (tolerance := tolerance / 2) < 1e-12:  # it encloses nothing
            break
    columns = np.repeat(np.flatnonzero(kept), 1 + is_edge[kept])
    columns = columns[int(is_edge[0]) : len(columns) - int(is_edge[-1])]
    arrives = np.diff(columns, prepend=0) > 0
    one_sided = np.where(arrives[:, np.newaxis], before[:, columns], after[:, columns])
    tangents = np.where(is_edge[columns, np.newaxis], one_sided, unit(before + after)[:, columns])
    points = points[:, columns]
    if is_closed:
        points[:, -1] = points[:, 0]
    return Profiles(points, tangents, shares[columns])


def _outline(spline: Spline | None) -> _Outline:
    if spline is None or not spline.closed:
        return _Outline(spline)
    shares = spline.samples(16)[:-1]
    points = spline.along(shares)
    spokes = points - spline.points(256).mean(0)
    (x, y), (next_x, next_y) = spokes.T, np.roll(spokes, -1, 0).T
    rightmost = np.argmax((x / np.maximum(norm(spokes), 1e-300)).round(9))
    return _Outline(spline, shares[rightmost], -1.0 if (x * next_y - y * next_x).sum() > 0 else 1.0)
