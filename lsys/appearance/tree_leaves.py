"""The ready leaves of trees: a few triangles, from which a texture cuts the true outline."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsys.appearance.organs import COARSEST, Organ
from lsys.geometry.materials import Material
from lsys.geometry.mesh import Mesh, face_vectors, joined, plain_mesh
from lsys.geometry.vectors import norm
from lsys.support.arrays import Floats

# A triangle's texture is sampled on a grid with so many cells each way.
_SAMPLES = 64


class CutOut(Organ):
    @cached_property
    def solid_area(self) -> float:
        """Of one side, without the holes in the texture."""
        mesh, texture = self.body, self.body.materials[0].texture
        assert texture
        rows, columns = np.indices((_SAMPLES, _SAMPLES)).reshape(2, -1, 1, 1)
        second, third = (rows + 1 / 3) / _SAMPLES, (columns + 1 / 3) / _SAMPLES
        # The half of the square that lies outside the triangle is turned back onto it.
        second, third = np.where(second + third > 1, [1 - second, 1 - third], [second, third])
        a, b, c = mesh.uvs[mesh.faces.T].astype(float)
        u, v = (a + second * (b - a) + third * (c - a)).T
        height, width = texture.pixels.shape[:2]
        alpha = texture.pixels[((1 - v) * height).astype(int), (u * width).astype(int), 3]
        areas = norm(face_vectors(mesh.vertices.astype(float), mesh.faces)) / 2
        return math.fsum(areas * (alpha >= 128).mean(axis=1))


@dataclass(frozen=True)
class _Leaf:
    """`width` is the texture's, for a length of 1. `rim` goes round the right half of the blade.

    The leaf curls down by `curl` degrees, and its halves fold up by `fold`.
    """

    width: float
    rim: tuple[tuple[float, float], ...]
    curl: float = 30
    fold: float = 16

    def mesh(self, material: Material, coarseness: int) -> Mesh:
        if coarseness == COARSEST:
            return _card(self.width, 0, material)
        left = [(-x, y) for x, y in reversed(self.rim)]
        points = [(0.0, 0.0), *self.rim, (0.0, 1.0), *left]
        count = len(points)
        if coarseness:  # A fan from the base can fold, but not curl.
            faces = [(0, k, k + 1) for k in range(1, count - 1)]
        else:
            faces = [(count, k, (k + 1) % count) for k in range(count)]
            points.append((0.0, 0.55))
        vertices = np.array([self._bent(x, y, curled=not coarseness) for x, y in points])
        return plain_mesh(vertices, np.array(faces), material, True, _uvs(points, self.width))

    def _bent(self, x: float, y: float, curled: bool) -> tuple[float, float, float]:
        fold, radius = math.radians(self.fold), 1 / math.radians(self.curl)
        across, lift = x * math.cos(fold), abs(x) * math.sin(fold)
        if not curled:
            return across, y, lift
        turn = y / radius
        return across, (radius + lift) * math.sin(turn), (radius + lift) * math.cos(turn) - radius


def _card(width: float, roll: float, material: Material) -> Mesh:
    """The whole texture on a flat rectangle, rolled about its midrib by so many degrees."""
    points = [(-width / 2, 0.0), (width / 2, 0.0), (width / 2, 1.0), (-width / 2, 1.0)]
    cosine, sine = math.cos(math.radians(roll)), math.sin(math.radians(roll))
    vertices = np.array([(x * cosine, y, x * sine) for x, y in points])
    faces = np.array([(0, 1, 2), (0, 2, 3)])
    return plain_mesh(vertices, faces, material, True, _uvs(points, width))


def _uvs(points: list[tuple[float, float]], width: float) -> Floats:
    return np.asarray(np.array(points) / [width, 1] + [0.5, 0])


_LEAVES = {
    "oak_leaf": _Leaf(2 / 3, ((0.165, 0.16), (0.325, 0.64), (0.112, 1)), curl=34, fold=13),
    "birch_leaf": _Leaf(3 / 4, ((0.34, 0.33), (0.325, 0.54)), curl=22),
    "lime_leaf": _Leaf(5 / 6, ((0.38, 0.28), (0.353, 0.64)), fold=10),
    "apple_leaf": _Leaf(2 / 3, ((0.314, 0.4), (0.24, 0.76)), curl=36, fold=24),
    "elm_leaf": _Leaf(2 / 3, ((0.292, 0.22), (0.275, 0.7))),
    "poplar_leaf": _Leaf(3 / 4, ((0.36, 0.4), (0.298, 0.58)), fold=10),
    "willow_leaf": _Leaf(1 / 4, ((0.082, 0.22), (0.096, 0.54)), fold=20),
    "maple_leaf": _Leaf(1, ((0.357, 0.28), (0.464, 0.7)), fold=8),
    "walnut_leaf": _Leaf(3 / 4, ((0.317, 0.22), (0.334, 0.76)), curl=40, fold=-10),
}
# Needles stand all round a twig, so its picture is shown on cards that cross: fewer if coarse.
_SHOOT_WIDTH, _SHOOT_ROLLS = 1 / 2, ((0, 60, -60), (45, -45), (45, -45))


def tree_leaf(name: str, material: Material, coarseness: int) -> CutOut:
    if name in _LEAVES:
        return CutOut(_LEAVES[name].mesh(material, coarseness), leafy=True)
    cards = [_card(_SHOOT_WIDTH, roll, material) for roll in _SHOOT_ROLLS[coarseness]]
    return CutOut(joined(cards), leafy=True)
