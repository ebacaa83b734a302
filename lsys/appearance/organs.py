"""The shapes of organs. Each is one unit long, grows along +Y from the origin, and faces +Z.

`coarseness` is 0 for the full shape, 1 for about half the triangles, and 2 for the fewest.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lsys.geometry.materials import Material
from lsys.geometry.mesh import Mesh, joined, plain_mesh
from lsys.geometry.vectors import dot
from lsys.language.alphabet import DISC
from lsys.support.arrays import Floats, Ints

COARSEST = 2


@dataclass(frozen=True)
class Blade:
    """`outline` has half-widths at even steps from base to tip. Angles are in degrees.

    The blade curls down by `curl` along its length, its halves fold up by `fold` from the midrib,
    and it turns by `twist` about it.
    """

    outline: tuple[float, ...]
    curl: float = 0.0
    fold: float = 0.0
    twist: float = 0.0

    def mesh(self, material: Material, coarseness: int = 0) -> Mesh:
        given = np.linspace(0, 1, len(self.outline))
        spans = len(given) - 1
        spans *= int(np.ceil(min(max(abs(self.curl), abs(self.twist)) / 15, 24) / spans)) or 1
        t = np.linspace(0, 1, (spans, max(spans // 2, 2), 2)[coarseness] + 1)
        half = np.interp(t, given, self.outline)
        if coarseness:  # keep the area
            half *= np.trapezoid(self.outline, given) / (np.trapezoid(half, t) or 1)
            half[1] = half[1] or max(self.outline)
        columns = np.array([-1.0, 0, 1] if self.fold and coarseness < COARSEST else [-1.0, 1])
        bend, twist = np.radians(self.curl) * t, np.radians(self.twist) * t[:, np.newaxis]
        zero = np.zeros_like(t)
        along = t * np.sinc(bend / np.pi)
        below = t * np.sin(bend / 2) * np.sinc(bend / (2 * np.pi))
        midrib = np.stack([zero, along, -below], axis=1)
        up, right = np.stack([zero, np.sin(bend), np.cos(bend)], axis=1), np.array([1.0, 0, 0])
        right, up = (
            right * np.cos(twist) - up * np.sin(twist),
            up * np.cos(twist) + right * np.sin(twist),
        )
        fold = np.radians(self.fold) if len(columns) == 3 else 0.0
        across = np.outer(half, columns)[..., np.newaxis]
        offsets = across * np.cos(fold) * right[:, None] + abs(across) * np.sin(fold) * up[:, None]
        u = 0.5 + across[..., 0] / (2 * max(half.max(), *self.outline))
        uvs = np.stack([u, np.broadcast_to(t[:, np.newaxis], u.shape)], axis=2)
        return _grid(midrib[:, np.newaxis] + offsets, uvs, half == 0, material, sheet=True)


def _grid(
    points: Floats, uvs: Floats, pinched: np.ndarray, material: Material, sheet: bool
) -> Mesh:
    """Rows of points joined by triangles.

    A pinched row is one point; unless a sheet, rows close.
    """
    rows, columns = points.shape[:2]
    number: Ints = np.arange(rows * columns).reshape(rows, columns)
    number[pinched] = number[pinched, :1]
    if not sheet:
        number = np.column_stack([number, number[:, 0]])
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    mesh = plain_mesh(points.reshape(-1, 3), faces, material, sheet, uvs.reshape(-1, 2))
    return mesh.with_faces(mesh.faces)


def revolved(profile: list[tuple[float, float]], sides: int, material: Material) -> Mesh:
    """A closed body about +Y, from (radius, height) pairs that begin and end on the axis."""
    radius, height = np.array(profile, float).T[:, :, np.newaxis]
    turn = np.arange(sides) / sides
    x, z = radius * np.cos(2 * np.pi * turn), -radius * np.sin(2 * np.pi * turn)
    points = np.stack(np.broadcast_arrays(x, height, z), axis=2)
    along = np.linspace(0, 1, len(profile))[:, np.newaxis]
    uvs = np.stack(np.broadcast_arrays(np.abs(2 * turn - 1), along), axis=2)
    return _grid(points, uvs, radius[:, 0] == 0, material, sheet=False)


def sphere(material: Material, rings: int) -> Mesh:
    """Of diameter 1, about the origin."""
    angles = np.linspace(0, np.pi, rings + 1)[1:-1]
    profile = [(0.0, -0.5), *zip(np.sin(angles) / 2, -np.cos(angles) / 2, strict=True), (0.0, 0.5)]
    mesh = revolved(profile, 2 * rings, material)
    return replace(mesh, normals=2 * mesh.vertices)


@dataclass(frozen=True)
class Organ:
    """The turtle's colour, if it has one, goes to `body` and not to `trim`."""

    body: Mesh
    trim: Mesh | None = None
    leafy: bool = False


_LOWER_LOBES = (0.008, 0.01, 0.12, 0.14, 0.07, 0.23, 0.25, 0.11)
_UPPER_LOBES = (0.3, 0.31, 0.13, 0.24, 0.21, 0.1, 0.08, 0)
_LEAVES = {
    "leaf": (Blade((0.008, 0.012, 0.19, 0.28, 0.29, 0.24, 0.14, 0), curl=32, fold=16), "leaf"),
    "lobed": (Blade((*_LOWER_LOBES, *_UPPER_LOBES), curl=24, fold=10), "leaf"),
    "needle": (Blade((0.022, 0.032, 0), curl=-10), "needle"),
    "blade": (Blade((0.014, 0.022, 0.027, 0.028, 0.026, 0.022, 0.014, 0), 80, 22, 25), "blade"),
}
_PETAL = Blade((0.03, 0.12, 0.24, 0.33, 0.36, 0.3, 0.12), curl=30, fold=18)
_FRUIT = [(0, 0.2), (0.12, 0.15), (0.26, 0.15), (0.39, 0.24), (0.47, 0.4), (0.47, 0.58)]
_FRUIT += [(0.41, 0.77), (0.3, 0.93), (0.16, 1.0), (0, 0.96)]
_BUD = [(0, 0), (0.2, 0.12), (0.27, 0.35), (0.22, 0.62), (0.11, 0.85), (0, 1.0)]


def built_in(name: str, material: Callable[[str], Material], coarseness: int) -> Organ:
    if name in _LEAVES:
        blade, look = _LEAVES[name]
        return Organ(blade.mesh(material(look), coarseness), leafy=True)
    if name == "petal":
        return Organ(_PETAL.mesh(material("petal"), coarseness))
    if name == DISC:
        return Organ(_disc(material("green"), (32, 16, 6)[coarseness]))
    if name == "flower":
        return _flower(material, coarseness)
    sides = (12, 7, 4)[coarseness]
    if name == "bud":
        return Organ(revolved(_thinned(_BUD, coarseness), max(sides * 2 // 3, 3), material("bud")))
    stalk = revolved([(0, 0), (0.022, 0), (0.018, 0.24), (0, 0.24)], 4, material("plain"))
    body = revolved(_thinned(_FRUIT, coarseness), sides, material("fruit"))
    return Organ(body, stalk if coarseness < COARSEST else None)


def _disc(material: Material, sides: int) -> Mesh:
    """About the origin, with the area of a circle of diameter 1 whatever its sides."""
    step = 2 * np.pi / sides
    turns, corner = step * np.arange(sides), np.arange(sides)
    rim = np.column_stack([np.sin(-turns), np.cos(turns), np.zeros(sides)]) / 2
    points = np.vstack([rim, np.zeros(3)])
    faces = np.column_stack([np.full(sides, sides), corner, (corner + 1) % sides])
    vertices = points * np.sqrt(step / np.sin(step))
    return plain_mesh(vertices, faces, material, True, points[:, :2] + 0.5)


def _thinned(profile: list[tuple[float, float]], coarseness: int) -> list[tuple[float, float]]:
    return [profile[0], *profile[1:-1][coarseness :: 1 + coarseness], profile[-1]]


def _flower(material: Callable[[str], Material], coarseness: int) -> Organ:
    """Five petals, one unit across, that face +Y."""
    petal = _PETAL.mesh(material("petal"), coarseness)
    petals = []
    for turn in np.arange(5) * 2 * np.pi / 5:
        out, lift = np.array([np.sin(turn), 0, np.cos(turn)]), np.radians(34)
        heading = out * np.cos(lift) + np.array([0, np.sin(lift), 0])
        up = np.array([0, np.cos(lift), 0]) - out * np.sin(lift)
        axes = np.stack([np.cross(heading, up), heading, up], 1)
        # Shade steers growth, and a matrix product's last bits depend on the processor.
        vertices = dot(petal.vertices[:, np.newaxis], 0.53 * axes).astype(np.float32)
        petals.append(replace(petal.transformed(axes, 0.53), vertices=vertices))
    heart = revolved([(0, -0.03), (0.09, 0.04), (0.06, 0.1), (0, 0.12)], 6, material("pollen"))
    return Organ(joined(petals), heart if coarseness < COARSEST else None)
