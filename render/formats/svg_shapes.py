"""A plant's segments, polygons, spheres and organs as flat shapes, and their SVG elements."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from lsys.geometry.mesh import Mesh, face_vectors
from lsys.geometry.trails import border_loops, fewest_trails
from lsys.geometry.vectors import unit
from lsys.support.arrays import Array, Floats, Ints, run_starts

_LIGHT = np.array([-0.36, -0.48, 0.8])
# XML readers refuse an attribute of over 10 MB.
_MOST_POINTS = 250_000


@dataclass(frozen=True)
class Shapes:
    """Shapes of `sizes` (n) points each. `points` has x, y and nearness, shape after shape.

    A shape reaches `radii` beyond its points. `colours` gives its layer and `shades` its fill,
    both as 0xRRGGBB. One point is a circle, two are a segment, and more are a polygon.
    """

    points: Floats
    sizes: Ints
    radii: Floats
    colours: Ints
    shades: Ints

    @property
    def boxes(self) -> tuple[Floats, Floats]:
        """The least and the greatest x and y of each."""
        starts, reach = run_starts(self.sizes), self.radii[:, np.newaxis]
        low, high = (end.reduceat(self.points[:, :2], starts) for end in (np.minimum, np.maximum))
        return low - reach, high + reach

    @property
    def nearness(self) -> Floats:
        middles = np.add.reduceat(self.points[:, 2], run_starts(self.sizes)) / self.sizes
        return np.asarray(middles + self.radii * (self.sizes == 1))


def flat_shapes(points: Floats, sizes: Ints | int, radii: Floats | float, colours: Array) -> Shapes:
    packed, count = _packed(colours), len(colours)
    return Shapes(
        points.reshape(-1, 3), np.full(count, sizes), np.full(count, radii, float), packed, packed
    )


def shaded_faces(mesh: Mesh, axes: Floats) -> Shapes:
    vertices = mesh.vertices @ axes.T
    corners, sizes = vertices[mesh.faces].reshape(-1, 3), np.full(len(mesh.faces), 3)
    normals = face_vectors(vertices, mesh.faces)
    return _shaded(corners, sizes, mesh.colors[mesh.faces[:, 0]], normals)


def outlines(mesh: Mesh, axes: Floats) -> Shapes:
    """A polygon for each stretch of surface that shows one side, since a pen draws every edge."""
    vertices, count = mesh.vertices @ axes.T, len(mesh.vertices)
    # The page's y runs down, which mirrors the mesh.
    is_back = face_vectors(vertices, mesh.faces)[:, 2] > 0
    # Faces that show their backs get vertices of their own, and those of a body are hidden.
    faces = (mesh.faces + count * is_back[:, np.newaxis])[~is_back | mesh.sheet[mesh.faces[:, 0]]]
    loops = [loop for loop in border_loops(faces) if len(loop) > 2]
    sizes = np.array([len(loop) for loop in loops], int)
    corners, starts = np.fromiter(chain(*loops), int) % count, run_starts(sizes)
    normals = np.add.reduceat(mesh.normals[corners] @ axes.T, starts)
    return _shaded(vertices[corners], sizes, mesh.colors[corners[starts]], normals)


def _shaded(corners: Floats, sizes: Ints, colours: Array, normals: Floats) -> Shapes:
    """In one flat colour, a crown of leaves would be a blot."""
    facing = np.abs(unit(normals) @ _LIGHT)
    shades = (colours * (0.6 + 0.55 * facing[:, np.newaxis])).clip(0, 255).astype(np.uint8)
    return Shapes(corners, sizes, np.zeros(len(sizes)), _packed(colours), _packed(shades))


def _packed(colours: Array) -> Ints:
    return np.asarray(colours @ np.array([1 << 16, 1 << 8, 1]))


def paths(ends: Floats, widths: Floats, colour: int) -> Iterator[str]:
    """Segments (n, 2, 2) of one colour. A path has one width, so it ends where that changes."""
    width_texts = [f"{width:.4g}" for width in widths.tolist()]
    points = ends.reshape(-1, 2).tolist()
    vertices: dict[tuple[float, float, str], int] = {}
    numbers = [
        vertices.setdefault((x, y, width_texts[end // 2]), len(vertices))
        for end, (x, y) in enumerate(points)
    ]
    for trail in fewest_trails(np.array(numbers).reshape(-1, 2)):
        style = f'fill="none" stroke="#{colour:06x}" stroke-width="{width_texts[trail[0] // 2]}"'
        for start in range(0, len(trail) - 1, _MOST_POINTS):
            part = (points[end] for end in trail[start : start + _MOST_POINTS + 1])
            first, *others = (f"{x},{y}" for x, y in part)
            yield f'<path d="M{first} L{" ".join(others)}" {style}/>\n'


def filled(points: list[list[float]], radius: float, shade: int, rim: int) -> str:
    paint = f'fill="#{shade:06x}" stroke="#{rim:06x}"'
    if len(points) == 1:
        ((x, y),) = points
        return f'<circle cx="{x}" cy="{y}" r="{radius:.4g}" {paint}/>\n'
    corners = " ".join([f"{x},{y}" for x, y in points])
    return f'<polygon points="{corners}" {paint}/>\n'
