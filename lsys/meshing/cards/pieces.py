"""The small things in a crown, each with its size, its place and how it spreads in space."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from lsys.geometry.mesh import VERTEX_COLUMNS, Mesh, face_vectors, joined
from lsys.geometry.vectors import norm, sum_rows
from lsys.meshing.budget import MeshPlan, polygon_numbers
from lsys.support.arrays import Floats, Ints, Mask, unroll
from lsys.turtle.skeleton import Skeleton

# No piece is much longer than this share of the plant's size. A longer one is cut up.
_LONGEST = 1 / 30


@dataclass(frozen=True)
class Pieces:
    """`spreads` (n, 3, 3) are the covariances of their surfaces about their `centres`.

    `areas` are twice what each covers, on average over all directions: one side of a flat leaf.
    """

    areas: Floats
    centres: Floats
    spreads: Floats
    nodes: Ints

    def __len__(self) -> int:
        return len(self.areas)

    def __add__(self, other: Pieces) -> Pieces:
        names = [field.name for field in fields(self)]
        return Pieces(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in names))

    def __getitem__(self, rows: Ints) -> Pieces:
        return Pieces(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Foliage:
    """All that is not wood, as one mesh. `piece` says which of the `pieces` each vertex is of."""

    mesh: Mesh
    piece: Ints
    pieces: Pieces
    # False for a piece that is one triangle of something larger.
    is_whole: Mask


@dataclass(frozen=True)
class Twigs:
    starts: Floats
    ends: Floats
    widths: Floats
    colours: Floats
    pieces: Pieces


def foliage_of(plan: MeshPlan, size: float) -> Foliage:
    mesh = joined([plan.polygons, *(copies.flattened() for copies in plan.copies)])
    polygon = polygon_numbers(plan.polygons)
    corners = [np.bincount(polygon)]
    corners += [np.full(len(own), len(own.part.flattened.vertices)) for own in plan.copies]
    piece, _ = unroll(np.concatenate(corners))
    pieces = _pieces_of(mesh, piece)
    is_long = np.trace(pieces.spreads, axis1=1, axis2=2) > (_LONGEST * size) ** 2 / 4
    if not is_long.any():
        return Foliage(mesh, piece, pieces, np.ones(len(pieces), bool))
    is_cut = is_long[piece[mesh.faces[:, 0]]]
    kept = np.unique(piece[np.unique(mesh.faces[~is_cut])], return_inverse=True)[1]
    whole = kept.max(initial=-1) + 1
    piece = np.concatenate([kept, whole + np.arange(3 * is_cut.sum()) // 3])
    mesh = joined([mesh.with_faces(mesh.faces[~is_cut]), _loose(mesh, mesh.faces[is_cut])])
    pieces = _pieces_of(mesh, piece)
    return Foliage(mesh, piece, pieces, np.arange(len(pieces)) < whole)


def _loose(mesh: Mesh, faces: Ints) -> Mesh:
    """Those triangles, with no vertex shared."""
    columns = {name: getattr(mesh, name)[faces.ravel()] for name in VERTEX_COLUMNS}
    return replace(mesh, faces=np.arange(faces.size, dtype=np.int32).reshape(-1, 3), **columns)


def _pieces_of(mesh: Mesh, piece: Ints) -> Pieces:
    """Each vertex stands for a third of the triangles round it."""
    count, points = int(piece.max(initial=-1)) + 1, mesh.vertices.astype(float)
    of_faces = norm(face_vectors(points, mesh.faces)) / 2
    weights = np.bincount(mesh.faces.ravel(), np.repeat(of_faces, 3) / 3, len(points)) + 1e-300
    totals = np.bincount(piece, weights, count)
    shares = (weights / totals[piece])[:, np.newaxis]
    centres = sum_rows(points * shares, piece, count)
    offsets = points - centres[piece]
    # Corners lie farther out than the surface between them: for a square, by a factor of √3.
    rows = [sum_rows(offsets * offsets[:, [k]] * shares, piece, count) / 2 for k in range(3)]
    firsts = np.searchsorted(piece, np.arange(count))
    areas = totals * np.where(mesh.sheet[firsts], 1, 0.5)
    return Pieces(areas, centres, np.stack(rows, axis=1), mesh.nodes[firsts])


def twigs_of(skeleton: Skeleton, chosen: Mask, thinnest: float) -> Twigs:
    segments = np.flatnonzero(chosen & (skeleton.length > 0))
    cuts = np.ceil(skeleton.length[segments] / (_LONGEST * skeleton.size)).astype(np.int64)
    which, turn = unroll(cuts)
    segments = segments[which]
    spans = (skeleton.end - skeleton.start)[segments] / cuts[which, np.newaxis]
    starts = skeleton.start[segments] + spans * turn[:, np.newaxis]
    widths = np.maximum(skeleton.width[segments], thinnest)
    spreads = np.einsum("ni,nj->nij", spans, spans) / 12
    areas = norm(spans) * widths * np.pi / 2
    pieces = Pieces(areas, starts + spans / 2, spreads, skeleton.nodes[segments])
    colours, numbers = skeleton.paint(skeleton.links[segments], "plain")
    places, materials = skeleton.catalogue.used(numbers)
    means = np.reshape([m.texture.mean if m.texture else np.ones(3) for m in materials], (-1, 3))
    return Twigs(starts, starts + spans, widths, colours * means[places], pieces)
