"""Cuts a mesh down to a box, and closes the cuts."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from lsys.geometry.mesh import VERTEX_COLUMNS, Mesh, face_vectors, joined, plain_mesh
from lsys.geometry.vectors import unit
from lsys.geometry.welding import welded
from lsys.support.arrays import Floats


def cropped(mesh: Mesh, box: Floats) -> Mesh:
    """`box` is (2, 3). A mesh that is open, or inside out, is left open where it is cut."""
    inside = mesh
    for axis in range(3):
        inside = _part_above(inside, inside.vertices[:, axis] - box[0, axis])
        inside = _part_above(inside, box[1, axis] - inside.vertices[:, axis])
    if inside is mesh or not len(inside.faces):
        return inside
    return joined([inside, *_caps(mesh, box)])


def _part_above(mesh: Mesh, heights: Floats) -> Mesh:
    """`heights` has each vertex's over a plane."""
    is_kept = heights[mesh.faces] >= 0
    if is_kept.all():
        return mesh
    kept = is_kept.sum(axis=1)
    is_cut = (kept == 1) | (kept == 2)
    keeps_tip = kept[is_cut] == 1
    # Each cut triangle is turned to begin at its tip: the corner that is alone on its side.
    first = (is_kept[is_cut] == keeps_tip[:, np.newaxis]).argmax(axis=1)
    turns = (first[:, np.newaxis] + np.arange(3)) % 3
    tip, left, right = np.take_along_axis(mesh.faces[is_cut], turns, axis=1).T
    starts, ends = np.tile(tip, 2), np.concatenate([left, right])
    shares = (heights[starts] / (heights[starts] - heights[ends]))[:, np.newaxis]
    columns: dict[str, Any] = {}
    for name in VERTEX_COLUMNS:
        column = getattr(mesh, name)
        added = column[starts]
        if column.ndim == 2:
            added = (added * (1 - shares) + column[ends] * shares).astype(column.dtype)
        columns[name] = np.concatenate([column, added])
    on_left, on_right = len(heights) + np.arange(len(starts)).reshape(2, -1)
    pieces = [
        mesh.faces[kept == 3],
        np.column_stack([tip, on_left, on_right])[keeps_tip],
        np.column_stack([on_left, left, right])[~keeps_tip],
        np.column_stack([on_left, right, on_right])[~keeps_tip],
    ]
    return replace(mesh, **columns).with_faces(np.concatenate(pieces))


def _caps(mesh: Mesh, box: Floats) -> list[Mesh]:
    from manifold3d import Manifold
    from manifold3d import Mesh as Surface

    shell = welded(mesh.vertices, mesh.faces)
    if not shell.is_oriented:
        return []
    body = Manifold(Surface(shell.vertices.astype(np.float32), shell.faces.astype(np.uint32)))
    if body.volume() <= 0:
        return []
    block = Manifold.cube(box[1] - box[0]).translate(box[0]).as_original()
    both = (body ^ block).to_mesh()
    sources = np.repeat(both.run_original_id, np.diff(both.run_index) // 3)
    corners = both.vert_properties[both.tri_verts[sources == block.original_id()].ravel(), :3]
    faces = np.arange(len(corners)).reshape(-1, 3)
    facing = np.abs(unit(face_vectors(corners, faces))).argmax(axis=1).repeat(3)
    uvs = np.take_along_axis(corners, np.array([[2, 1], [0, 2], [0, 1]])[facing], axis=1)
    caps = plain_mesh(corners, faces, mesh.materials[mesh.material[0]], False, uvs)
    return [replace(caps, nodes=np.full_like(caps.nodes, mesh.nodes[0]))]
