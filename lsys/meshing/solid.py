"""One watertight body for printing: the union of a capsule for each segment and of every organ."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from manifold3d import Manifold, ManifoldError, OpType
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from lsys.appearance.organs import sphere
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
_PLAIN = Material("plain", BUILT_IN["plain"][0])


def solid_of(skeleton: Skeleton, options: MeshOptions, thickness: float | None) -> Mesh:
    check_finite(skeleton)
    thickness = max(thickness or _THICKNESS * skeleton.size, 1e-4 * skeleton.size)
    ends = np.concatenate([_wood(skeleton, options, thickness), _struts(skeleton, thickness)])
    copies, sheets = copies_of(skeleton, 1), with_sheets(polygon_mesh(skeleton), skeleton, 1)
    count = len(ends) + sum(map(len, copies)) + len(sheets.faces)
    if count > MOST_PARTS:
        message = f"a solid of {count:,} parts is over the limit of {MOST_PARTS:,}"
        raise LsysError(message, hint="take fewer steps")
    shaper = _Shaper(max((options.sides or 8) // 2, 3), thickness)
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
    return _as_mesh(_union(parts), skeleton.size)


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


class _Shaper:
    """Every ball is turned and sized a little differently, as coincident faces make slivers."""

    def __init__(self, rings: int, thickness: float) -> None:
        self.thickness = thickness
        self.random = np.random.RandomState(0)
        # Enlarged so that the flat faces, not the corners, are at the radius.
        self.ball = sphere(_PLAIN, rings).vertices * 2 / math.cos(math.pi / (2 * rings)) ** 2

    def _turned(self, points: Floats) -> Floats:
        rotation, _ = np.linalg.qr(self.random.standard_normal((3, 3)))
        return np.asarray(points @ rotation * (1 + 0.01 * self.random.rand()))

    def hull(self, centres: Floats, radii: Floats) -> Any:
        balls = centres[:, np.newaxis] + self._turned(self.ball) * radii[:, None, None]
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
