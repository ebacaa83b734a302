"""Triangle meshes, and assemblies in which one mesh stands in many places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lsys.geometry.materials import Colour, Material
from lsys.geometry.vectors import bounds, norm, sum_rows, unit
from lsys.support.arrays import Array, Floats, Ints


@dataclass(frozen=True, eq=False, repr=False)
class Mesh:
    """Triangles `faces` (f, 3), anticlockwise from outside, over n vertices.

    Each vertex has a place in `vertices` (n, 3), `normals` (n, 3), `uvs` (n, 2) and `colors`
    (n, 3) as sRGB bytes.
    """

    vertices: Floats
    normals: Floats
    uvs: Floats
    faces: Ints
    # For each vertex: the colour before any texture, its material's place in `materials`, whether
    # it is on an open sheet (a leaf, not a tube), and its node in the plant's tree.
    tints: Array
    material: Ints
    sheet: Array
    nodes: Ints
    materials: tuple[Material, ...]

    def __repr__(self) -> str:
        return f"<Mesh of {len(self.vertices):,} vertices and {len(self.faces):,} triangles>"

    @cached_property
    def bounds(self) -> Floats:
        return bounds(self.vertices)

    @cached_property
    def colors(self) -> Array:
        """A texture counts with its average colour."""
        if not any(material.texture for material in self.materials):
            return self.tints
        means = [m.texture.mean if m.texture else np.ones(3) for m in self.materials]
        return np.asarray(self.tints * np.array(means, np.float32)[self.material] + 0.5, np.uint8)

    @property
    def area(self) -> float:
        return float(norm(face_vectors(self.vertices, self.faces)).sum() / 2)

    def by_paint(self) -> list[tuple[Material, Colour, Ints]]:
        """The faces of each material and colour. A face takes those of its first vertex."""
        paints = self.material.astype(np.int64) << 24
        for k in range(3):
            paints |= self.tints[:, k].astype(np.int32) << 8 * k
        if paints.min() == paints.max():
            groups = [self.faces]
        else:
            own = paints[self.faces[:, 0]]
            order = np.argsort(own, kind="stable")
            groups = np.split(self.faces[order], np.flatnonzero(np.diff(own[order])) + 1)
        firsts = [faces[0, 0] for faces in groups]
        return [
            (self.materials[self.material[v]], tuple(self.tints[v].tolist()), faces)
            for v, faces in zip(firsts, groups, strict=True)
        ]

    def with_faces(self, chosen: Ints) -> Mesh:
        """Those triangles, and just the vertices that they use."""
        used = np.zeros(len(self.vertices), bool)
        used[chosen] = True
        numbers = np.cumsum(used, dtype=np.int32) - 1
        columns = {name: getattr(self, name)[used] for name in VERTEX_COLUMNS}
        return replace(self, faces=numbers[chosen], **columns)

    def without_slivers(self, shortest: float) -> Mesh:
        """Without the triangles that are thinner than `shortest`."""
        corners = self.vertices[self.faces]
        longest = norm(corners - np.roll(corners, 1, axis=1)).max(axis=1, initial=0)
        sound = norm(face_vectors(self.vertices, self.faces)) > shortest * longest
        return self.with_faces(self.faces[sound])

    def transformed(self, rotation: Floats, scale: float) -> Mesh:
        turn = rotation.T.astype(np.float32)
        return replace(self, vertices=self.vertices @ (turn * scale), normals=self.normals @ turn)


VERTEX_COLUMNS = ("vertices", "normals", "uvs", "tints", "material", "sheet", "nodes")


def face_vectors(vertices: Floats, faces: Ints) -> Floats:
    """Along each face's normal, and twice as long as its area."""
    a, b, c = (vertices[faces[:, k]] for k in range(3))
    return np.cross(b - a, c - a)


def smooth_normals(vertices: Floats, faces: Ints) -> Floats:
    vectors = np.repeat(face_vectors(vertices, faces), 3, axis=0)
    normals = unit(sum_rows(vectors, faces.ravel(), len(vertices)))
    return np.where(norm(normals)[:, np.newaxis] > 0.5, normals, [0.0, 1.0, 0.0])


def plain_mesh(
    vertices: Floats, faces: Ints, material: Material, sheet: bool, uvs: Floats | None = None
) -> Mesh:
    """A mesh of one material, with smooth normals."""
    count = len(vertices)
    return Mesh(
        vertices.astype(np.float32),
        smooth_normals(vertices, faces).astype(np.float32),
        np.zeros((count, 2), np.float32) if uvs is None else uvs.astype(np.float32),
        faces.astype(np.int32),
        np.tile(np.array(material.colour, np.uint8), (count, 1)),
        np.zeros(count, np.int16),
        np.full(count, sheet),
        np.zeros(count, np.int32),
        (material,),
    )


def joined(meshes: Sequence[Mesh]) -> Mesh:
    meshes = [mesh for mesh in meshes if len(mesh.faces)] or meshes[:1]
    if len(meshes) == 1:
        return meshes[0]
    materials = tuple(dict.fromkeys(material for mesh in meshes for material in mesh.materials))
    numbers = {material: number for number, material in enumerate(materials)}
    renumbered = [
        replace(m, material=np.array([numbers[own] for own in m.materials], np.int16)[m.material])
        for m in meshes
    ]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)]).tolist()
    faces = np.concatenate([m.faces + start for m, start in zip(meshes, starts, strict=False)])
    columns = {
        name: np.concatenate([getattr(m, name) for m in renumbered]) for name in VERTEX_COLUMNS
    }
    return Mesh(faces=faces, materials=materials, **columns)


@dataclass(frozen=True, eq=False)
class Copies:
    """A part, turned by `rotations` (k, 3, 3), scaled by `scales` (k) and moved to `positions`.

    `tints` (k, 3), where given, colours each copy. `stretches` (k, 3), where given, are further
    factors above 0 along the part's own x, y and z, which act before it is turned.
    """

    name: str
    part: Assembly
    rotations: Floats
    scales: Floats
    positions: Floats
    nodes: Ints
    tints: Array | None = None
    stretches: Floats | None = None

    def __len__(self) -> int:
        return len(self.scales)

    @property
    def sizes(self) -> Floats:
        """(k, 3): the whole scale along each of the part's own axes."""
        stretches = np.ones(3) if self.stretches is None else self.stretches
        return self.scales[:, np.newaxis] * stretches

    def by_stretch(self) -> Iterator[Copies]:
        """The same copies with no `stretches`, in groups whose part is stretched instead."""
        assert self.stretches is not None
        at_origin = np.eye(3)[np.newaxis], np.ones(1), np.zeros((1, 3)), self.nodes[:1]
        for stretch in np.unique(self.stretches, axis=0):
            own = (self.stretches == stretch).all(axis=1)
            part = Copies(self.name, self.part, *at_origin, stretches=stretch[np.newaxis])
            columns = self.rotations[own], self.scales[own], self.positions[own], self.nodes[own]
            tints = None if self.tints is None else self.tints[own]
            yield Copies(self.name, Assembly(part.flattened()), *columns, tints)

    def flattened(self) -> Mesh:
        mesh, count = self.part.flattened, len(self)
        size = len(mesh.vertices)
        turns = self.rotations.transpose(0, 2, 1).astype(np.float32)
        vertices = mesh.vertices @ (turns * self.sizes.astype(np.float32)[:, :, None])
        if self.stretches is None:
            normals = mesh.normals @ turns
        else:  # a normal leans away from the direction in which its surface is stretched
            normals = unit(mesh.normals @ (turns / self.stretches[:, :, None])).astype(np.float32)
        vertices += self.positions.astype(np.float32)[:, np.newaxis]
        starts = np.arange(count, dtype=np.int32)[:, None, None] * size
        tints = mesh.tints if self.tints is None else self.tints[:, np.newaxis]
        return Mesh(
            vertices.reshape(-1, 3),
            normals.reshape(-1, 3),
            np.tile(mesh.uvs, (count, 1)),
            (mesh.faces + starts).reshape(-1, 3),
            np.broadcast_to(tints, (count, size, 3)).reshape(-1, 3),
            np.tile(mesh.material, count),
            np.tile(mesh.sheet, count),
            np.repeat(self.nodes.astype(np.int32), size),
            mesh.materials,
        )


@dataclass(frozen=True, eq=False)
class Assembly:
    mesh: Mesh
    copies: list[Copies] = field(default_factory=list)
    # Whether detail was given up to meet a budget.
    reduced: bool = False

    @cached_property
    def triangles(self) -> int:
        return len(self.mesh.faces) + sum(len(c) * c.part.triangles for c in self.copies)

    @cached_property
    def flattened(self) -> Mesh:
        return joined([self.mesh, *(copies.flattened() for copies in self.copies)])

    def transformed(self, rotation: Floats, scale: float) -> Assembly:
        if scale == 1 and (rotation == np.eye(3)).all():
            return self
        copies = [
            replace(
                each,
                rotations=rotation @ each.rotations,
                scales=each.scales * scale,
                positions=each.positions @ rotation.T * scale,
            )
            for each in self.copies
        ]
        return Assembly(self.mesh.transformed(rotation, scale), copies)

    def with_flat_parts(self) -> Assembly:
        """Still copies of the same parts, but with no copies within those."""
        copies = [replace(each, part=Assembly(each.part.flattened)) for each in self.copies]
        return Assembly(self.mesh, copies)
