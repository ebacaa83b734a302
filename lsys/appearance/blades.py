"""Blades of any outline, whose curl, fold and twist vary from base to tip."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lsys.appearance.organs import COARSEST
from lsys.geometry.materials import Material
from lsys.geometry.mesh import Mesh, plain_mesh
from lsys.geometry.outlines import filled, thinned
from lsys.geometry.vectors import unit
from lsys.support.arrays import Floats, Ints

# The places along the midrib, from base to tip, at which a blade's angles are given.
ALONG = np.linspace(0, 1, 721)
# At a `detail` of 1: how far a side may stray from the outline, as a part of the blade's size,
# and the degrees by which the blade may turn from one vertex to the next.
_STRAY, _TURN = 0.004, 15.0
_MOST_ROWS, _MOST_COLUMNS = 400, 16


def through(values: Floats, smooth: bool, places: Floats = ALONG) -> Floats:
    """Interpolates values that stand at even steps from 0 to 1.

    The smooth line is a cubic in each step, and never overshoots the values at the step's ends.
    """
    steps = len(values) - 1
    if not smooth or steps < 2:
        return np.asarray(np.interp(places, np.linspace(0, 1, steps + 1), values))
    rises = np.pad(np.diff(values), 1, "edge")
    lowest = 3 * np.minimum(np.maximum(rises[:-1], rises[1:]), 0)
    highest = 3 * np.maximum(np.minimum(rises[:-1], rises[1:]), 0)
    slopes = np.clip(np.gradient(values, edge_order=2), lowest, highest)
    k = np.minimum((places * steps).astype(int), steps - 1)
    t, rise = places * steps - k, rises[k + 1]
    bulge = (1 - t) * (slopes[k] - rise) - t * (slopes[k + 1] - rise)
    return np.asarray(values[k] + t * rise + t * (1 - t) * bulge)


@dataclass(frozen=True, eq=False)
class ShapedBlade:
    """`edge` (n, 2) is the flat blade's right side, as (across, along), or if `closed` all of it.

    Angles are in degrees at each place of `ALONG`. There, the midrib has turned down by `curl` and
    the blade about it by `twist`. Each half leaves the midrib at `fold`, and rises by `cup` more
    over the blade's greatest half-width. The edge has `waves` waves, of height `wave`.
    """

    edge: Floats
    closed: bool
    curl: Floats
    fold: Floats
    twist: Floats
    cup: Floats
    wave: float
    waves: float
    detail: float

    def mesh(self, material: Material, coarseness: int = 0) -> Mesh:
        full = self.bent(*self.flat(0), material)
        if not coarseness:
            return full
        blade = replace(self, wave=0.0)
        if coarseness == COARSEST:
            blade = replace(blade, fold=0 * ALONG, cup=0 * ALONG)
        flat, faces = blade.flat(coarseness)
        if not len(faces):
            return full
        widening = 1.0
        for _ in range(6):  # a twisted blade's area is not quite in proportion to its width
            mesh = blade.bent(flat, faces, material, widening)
            widening *= full.area / mesh.area
        return mesh

    @property
    def _half_width(self) -> float:
        return float(np.abs(self.edge[:, 0]).max())

    def flat(self, coarseness: int) -> tuple[Floats, Ints]:
        """The vertices and triangles of the blade before it is bent."""
        detail = self.detail / 2**coarseness
        # A narrow blade needs a finer measure, or it would lose its shape.
        size = min(float(np.ptp(self.edge, axis=0).max()), 5 * self._half_width)
        fewest = 5 if self.closed else 3
        most = fewest if coarseness == COARSEST else _MOST_ROWS
        edge = thinned(self.edge, _STRAY * size / detail**2, fewest, most)
        outline = edge if self.closed else np.concatenate([edge, edge[::-1] * [-1, 1]])
        length = float(np.ptp(edge[:, 1]))
        if coarseness == COARSEST:
            return filled(outline, length * (0.7 if np.ptp(self.curl) > 45 else 1), 0)
        angles = self.curl, self.fold, self.twist, self.cup
        fastest = max(np.abs(np.diff(each[::45])).max() * 16 for each in angles)
        rows = max(fastest / _TURN, 6 * self.waves if self.wave else 0) * detail
        columns = np.ceil(max(np.abs(self.cup).max() / _TURN, 2 if self.wave else 0) * detail)
        columns = int(min(max(columns, self.fold.any()), _MOST_COLUMNS))
        return filled(outline, max(1 / max(rows, 1e-9), length / _MOST_ROWS), columns)

    def bent(self, flat: Floats, faces: Ints, material: Material, widening: float = 1.0) -> Mesh:
        x, y = flat[:, 0] * widening, flat[:, 1]
        dx, dy = 1e-4 * self._half_width, 1e-3
        normals = np.cross(
            self._placed(x + dx, y) - self._placed(x - dx, y),
            self._placed(x, y + dy) - self._placed(x, y - dy),
        )
        along = (y - self.edge[:, 1].min()) / np.ptp(self.edge[:, 1])
        uvs = np.column_stack([0.5 + flat[:, 0] / (2 * self._half_width), along])
        mesh = plain_mesh(self._placed(x, y), faces, material, True, uvs)
        return replace(mesh, normals=unit(normals).astype(np.float32)).with_faces(mesh.faces)

    def _placed(self, x: Floats, y: Floats) -> Floats:
        """Where points of the flat blade come to lie. Beyond its ends, the midrib runs straight."""
        curl, fold, twist, cup = (
            np.radians(np.interp(y, ALONG, each))
            for each in (self.curl, self.fold, self.twist, self.cup)
        )
        midway = np.radians(self.curl[1:] + self.curl[:-1]) / 2
        beyond = y - y.clip(0, 1)
        ahead, below = (
            np.interp(y, ALONG, np.cumsum([0, *part(midway)]) * ALONG[1]) + beyond * part(curl)
            for part in (np.cos, np.sin)
        )
        outward = x / self._half_width
        arc = cup * np.abs(outward)
        chord = x * np.sinc(arc / (2 * np.pi))
        right, up = chord * np.cos(fold + arc / 2), np.abs(chord) * np.sin(fold + arc / 2)
        # The two edges are out of step, as a leaf's are.
        ripple = self.wave * outward**2 * np.sin(2 * np.pi * self.waves * y + 2 * (x < 0))
        right -= ripple * np.sign(x) * np.sin(fold + arc)
        up += ripple * np.cos(fold + arc)
        right, up = (
            right * np.cos(twist) + up * np.sin(twist),
            up * np.cos(twist) - right * np.sin(twist),
        )
        return np.column_stack([right, ahead + up * np.sin(curl), up * np.cos(curl) - below])
