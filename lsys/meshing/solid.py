"""One watertight body for printing: the union of a capsule for each segment and of every organ."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
from manifold3d import Manifold, ManifoldError, OpType
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from lsys.appearance.organs import revolved
from lsys.appearance.textures import BUILT_IN
from lsys.errors import LsysError
from lsys.geometry.materials import Material
from lsys.geometry.mesh import Copies, Mesh, face_vectors, plain_mesh
from lsys.geometry.vectors import dot, norm, unit
from lsys.meshing.assembling import MeshOptions, check_finite
from lsys.meshing.organs_and_polygons import copies_of, polygon_mesh
from lsys.meshing.sweeps import stem_shells, with_sheets, without_sweeps
from lsys.meshing.tubes import simplified, smoothed, tubes_of
from lsys.support import progress
from lsys.support.arrays import Floats, Ints
from lsys.turtle import walk_kernel as turtle
from lsys.turtle.skeleton import Skeleton

MOST_PARTS = 60_000
# The default thickness, as a part of the plant's size: 1 mm on a print about 15 cm tall.
_THICKNESS = 0.005
# What hangs below the foot by less than this share of the height is cut off.
_DIP = 0.03
# A base plate's thickness, for a diameter of 1.
_PLATE_DEPTH = 0.04
_PLAIN = Material("plain", BUILT_IN["plain"][0])


def solid_of(
    skeleton: Skeleton,
    options: MeshOptions,
    thickness: float | None,
    plate: Callable[[Floats], float] | None = None,
) -> Mesh:
    """It stands at y = 0. `plate` gives the diameter of a base plate, from the body's bounds."""
    check_finite(skeleton)
    thickness = max(thickness or _THICKNESS * skeleton.size, 1e-4 * skeleton.size)
    ends = np.concatenate([_wood(skeleton, options, thickness), _struts(skeleton, thickness)])
    copies, sheets = copies_of(skeleton, 1), with_sheets(polygon_mesh(skeleton), skeleton, 1)
    count = len(ends) + sum(map(len, copies)) + len(sheets.faces)
    if count > MOST_PARTS:
        message = f"a solid of {count:,} parts is over the limit of {MOST_PARTS:,}"
        raise LsysError(message, hint="take fewer steps")
    shaper = _Shaper(options.sides, thickness)
    centres, radii = ends[..., :3], ends[..., 3]
    parts = list(map(shaper.hull, centres, radii))
    parts += shaper.slabs(sheets.vertices[sheets.faces], thickness)
    for vertices, faces in stem_shells(skeleton):
        body = _closed(vertices, faces)
        parts += [body] if body else shaper.slabs(vertices[faces], thickness)
    for each in copies:
        parts += shaper.organs(each)
    if not parts:
        raise LsysError(f"{skeleton.catalogue.grammar.files[0]}: nothing to draw has any size")
    body = _standing(_union(parts), skeleton, thickness)
    if plate:
        body = _on_a_plate(body, plate(np.reshape(body.bounding_box(), (2, 3))), thickness)
    return _as_mesh(body, skeleton.size)


def _standing(body: Any, skeleton: Skeleton, thickness: float) -> Any:
    """Cut flat where its stems start. Roots and hanging branches are kept, and it rests on them."""
    lowest, highest = body.bounding_box()[1::3]
    starts = skeleton.start[skeleton.parent < 0]
    foot = float(starts[:, 1].min()) if len(starts) else -math.inf
    if foot - skeleton.extent[0, 1] > _DIP * (highest - lowest) or not lowest < foot < highest:
        foot = lowest + min(thickness / 4, (highest - lowest) / 10)
    elif skeleton.extent[1, 1] - foot < thickness:  # it lies flat, and would be cut in half
        foot = lowest + thickness / 20
    return body.trim_by_plane((0, 1, 0), foot).translate((0, -foot, 0))


def _on_a_plate(body: Any, diameter: float, thickness: float) -> Any:
    """The plate takes up the lowest part of the plant, so the height stays as it was."""
    height = body.bounding_box()[4]
    depth = min(max(diameter * _PLATE_DEPTH, thickness), height / 2)
    low, high = np.reshape(body.trim_by_plane((0, -1, 0), -depth / 20).bounding_box(), (2, 3))
    if math.hypot(*(high - low)[::2]) > 1.42 * diameter:
        message = "the base plate is narrower than what stands on it"
        raise LsysError(message, hint="give its diameter in the file's units")
    rim = [(0.0, 0.0), (diameter / 2, 0.0), (diameter / 2, depth), (0.0, depth)]
    plate = Manifold.hull_points(revolved(rim, 96, _PLAIN).vertices.astype(float))
    return body + plate.translate((low + high) / 2 * [1, 0, 1])


def _wood(skeleton: Skeleton, options: MeshOptions, thickness: float) -> Floats:
    """(n, 2, 4): the centre and the radius at each end of each capsule."""
    tubes = tubes_of(without_sweeps(skeleton), thickness)
    tubes = smoothed(tubes) if options.smooth else tubes
    tubes = simplified(tubes, thickness / 50, np.zeros(len(skeleton), int))
    rings, first = np.column_stack([tubes.centres, tubes.radii]), np.flatnonzero(~tubes.last)
    return np.stack([rings[first], rings[first + 1]], axis=1)


def _struts(skeleton: Skeleton, thickness: float) -> Floats:
    """Capsules that tie to its bearer whatever the turtle moved to without drawing."""
    polygons, organs, spheres = skeleton.polygons, skeleton.organs, skeleton.spheres
    corners = polygons.points[np.cumsum(polygons.sizes) - polygons.sizes]
    places = np.concatenate([skeleton.start, organs.positions, spheres.positions, corners])
    bearers = np.concatenate(
        [skeleton.parent, organs.bearers, spheres.bearers, polygons.tags[:, turtle.PARENT]]
    )
    if not len(places):
        return np.empty((0, 2, 4))
    anchors = np.concatenate([skeleton.end, places[np.argmin(bearers)][np.newaxis]])[bearers]
    apart = norm(places - anchors) > thickness / 4
    pairs = np.stack([anchors[apart], places[apart]], axis=1)
    return np.concatenate([pairs, np.full((len(pairs), 2, 1), thickness / 2)], axis=2)


@cache
def _ball(sides: int) -> Floats:
    """Of radius 1, with so many corners round its equator."""
    latitudes = np.linspace(-np.pi / 2, np.pi / 2, 2 * max(sides // 4, 2) + 1)[1:-1]
    profile = [(0.0, -1.0), *zip(np.cos(latitudes), np.sin(latitudes), strict=True), (0.0, 1.0)]
    return revolved(profile, sides, _PLAIN).vertices


class _Shaper:
    """Every ball is turned and sized a little differently, as coincident faces make slivers."""

    def __init__(self, sides: int | None, thickness: float) -> None:
        self.thickness, self._sides = thickness, sides
        self.random = np.random.RandomState(0)

    def hull(self, centres: Floats, radii: Floats) -> Any:
        """A capsule, whose mean width is the diameter and whose least is at least the thickness."""
        by_size = (
            8 if radii.max() < self.thickness else 16 if radii.max() < 3 * self.thickness else 24
        )
        sides = max(self._sides or by_size, 4)
        radii = np.maximum(
            radii / np.sinc(1 / sides), self.thickness / 2 / math.cos(math.pi / sides)
        )
        along = unit(centres[1] - centres[0]) if norm(centres[1] - centres[0]) else np.eye(3)[1]
        across = unit(np.cross(along, self.random.standard_normal(3)))
        axes = np.stack([across, along, np.cross(across, along)]) * (1 + 0.004 * self.random.rand())
        balls = centres[:, np.newaxis] + _ball(sides) @ axes * radii[:, None, None]
        return Manifold.hull_points(balls.reshape(-1, 3))

    def slabs(self, triangles: Floats, thickness: float) -> list[Any]:
        """Each triangle as a plate that reaches a little past its edges."""
        plates = []
        for corners in triangles.astype(np.float64):
            normal = unit(np.cross(corners[1] - corners[0], corners[2] - corners[0]))
            along = unit(corners[1] - corners[0])
            turns = 2 * np.pi * (np.arange(3)[:, np.newaxis] / 3 + self.random.rand())
            rim = np.cos(turns) * along + np.sin(turns) * np.cross(normal, along)
            lift = normal * (1 + 0.05 * self.random.rand())
            pad = np.concatenate([rim + lift, rim - lift]) * thickness / 2
            plates.append(Manifold.hull_points((corners[:, np.newaxis] + pad).reshape(-1, 3)))
        return plates

    def organs(self, copies: Copies) -> Iterator[Any]:
        """Copies within a factor of 2 in size share a body, thick enough for the smallest."""
        if copies.stretches is not None:  # stretched first, or their walls would be uneven
            for each in copies.by_stretch():
                yield from self.organs(each)
            return
        mesh, octaves = copies.part.flattened, np.floor(2 * np.log2(copies.scales))
        for octave in np.unique(octaves):
            own = np.flatnonzero(octaves == octave)
            body = self._organ(mesh, self.thickness / copies.scales[own].min())
            for k in own:
                scale = copies.scales[k] * (1 + 0.004 * self.random.rand())
                at = copies.positions[k] + self.random.uniform(-1, 1, 3) * self.thickness / 100
                yield body.transform(np.column_stack([copies.rotations[k] * scale, at]))

    def _organ(self, mesh: Mesh, thickness: float) -> Any:
        vertices = mesh.vertices.astype(np.float64)
        stalk = np.array([[0.0, 0, 0], vertices[np.argmin(norm(vertices))]])
        parts = [self.hull(stalk, np.full(2, thickness / 2))]
        body = None if mesh.sheet.any() else _closed(vertices, mesh.faces)
        if body is None or np.ptp(mesh.bounds, axis=0).min() < thickness:
            parts += self.slabs(vertices[mesh.faces], thickness)
        if body is not None:
            parts.append(body)
        return Manifold.batch_boolean(parts, OpType.Add)


def _closed(vertices: Floats, faces: Ints) -> Any:
    from manifold3d import Mesh as Surface

    surface = Surface(vertices.astype(np.float32), faces.astype(np.uint32))
    surface.merge()
    try:
        body = Manifold(surface)
    except ManifoldError:  # it has holes, or crosses itself
        return None
    return body if body.volume() > 0 else None


def _union(parts: list[Any]) -> Any:
    """Neighbours in the list are neighbours in space, so they are joined a few at a time."""
    rounds = math.ceil(math.log(max(len(parts), 2), 16))
    for done in range(rounds):
        joined = []
        for some in progress.chunks(f"Fusing, pass {done + 1} of {rounds}", len(parts), 16):
            joined.append(Manifold.batch_boolean(parts[some], OpType.Add))
            joined[-1].num_tri()  # the union is lazy until it is asked about
        parts = joined
    return Manifold.batch_boolean(parts, OpType.Add)


def _as_mesh(body: Any, size: float) -> Mesh:
    """The outer shell alone: closed-in hollows would trap resin."""
    surface = body.simplify(2e-6 * size).to_mesh64()
    faces = np.array(surface.tri_verts, np.int64)
    mesh = plain_mesh(np.array(surface.vert_properties)[:, :3], faces, _PLAIN, sheet=False)
    edges = np.ones(faces.size), (faces.ravel(), np.roll(faces, 1, axis=1).ravel())
    shell = connected_components(coo_array(edges), directed=False)[1][faces[:, 0]]
    volumes = np.bincount(
        shell, dot(mesh.vertices[faces[:, 0]], face_vectors(mesh.vertices, faces))
    )
    mesh = mesh.with_faces(faces[shell == volumes.argmax()])
    # STL has no indices, so corners that fall on one float would be welded into a pinch.
    vertices, random = mesh.vertices, np.random.RandomState(0)
    for _ in range(10):
        _, first = np.unique(np.rint(vertices / (5e-7 * size)), axis=0, return_index=True)
        doubles = np.delete(np.arange(len(vertices)), first)
        if not len(doubles):
            break
        vertices[doubles] += random.uniform(-2e-6, 2e-6, (len(doubles), 3)) * size
    return replace(mesh, vertices=vertices)
