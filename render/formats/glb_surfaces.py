"""The arrays of a glTF primitive: places, normals, texture coordinates, tangents and colours."""

from __future__ import annotations

import numpy as np

from lsys.geometry.materials import Colour, Material, to_bytes, to_linear, to_srgb
from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import norm, sum_rows, unit
from lsys.render.formats.glb_document import (
    FLOAT,
    INDICES,
    UBYTE,
    UINT,
    USHORT,
    VERTICES,
    Document,
    Entry,
)
from lsys.support.arrays import Array, Floats

_LINEAR = to_linear(np.arange(256) / 255)


def by_material(mesh: Mesh) -> dict[Material, Mesh]:
    own = mesh.material[mesh.faces[:, 0]]
    used = np.flatnonzero(np.bincount(own))
    if len(used) == 1 and (mesh.material == used[0]).all():
        return {mesh.materials[used[0]]: mesh}
    return {mesh.materials[k]: mesh.with_faces(mesh.faces[own == k]) for k in used}


def geometry(document: Document, mesh: Mesh, material: Material) -> Entry:
    """A primitive that has no material or colours yet."""
    low, high = mesh.bounds.tolist()
    attributes = {
        "POSITION": document.accessor(mesh.vertices, FLOAT, VERTICES, min=low, max=high),
        "NORMAL": document.accessor(mesh.normals, FLOAT, VERTICES),
    }
    if material.has_maps:
        attributes["TEXCOORD_0"] = coordinates(document, mesh.uvs)
    if material.normal_map:
        attributes["TANGENT"] = document.accessor(_tangents(mesh), FLOAT, VERTICES)
    width = USHORT if len(mesh.vertices) < 2**16 - 1 else UINT
    indices = document.accessor(mesh.faces.ravel(), width, INDICES)
    return {"attributes": attributes, "indices": indices}


def coordinates(document: Document, uvs: Floats) -> int:
    """glTF counts v from the top."""
    return document.accessor(np.column_stack([uvs[:, 0], 1 - uvs[:, 1]]), FLOAT, VERTICES)


def brightest(tints: Array) -> Colour:
    """The material's colour, which vertex colours can only darken.

    It is not simply white, so that a leaf is still green in a program that ignores those.
    """
    red, green, blue = (int(channel.max()) for channel in tints.T)
    return red, green, blue


def shades(document: Document, tints: Array, base: Colour) -> int:
    """Vertex colours that turn `base` into `tints`: bytes if those are exact enough, or shorts."""
    linear_base = _LINEAR[list(base)]
    table = shares(np.arange(256)[:, np.newaxis].repeat(3, axis=1), base)
    from_bytes = to_bytes(to_srgb(np.rint(table * 255) / 255 * linear_base))
    is_off = np.abs(from_bytes - np.arange(256)[:, np.newaxis]) > 1
    needs_shorts = any(is_off[tints[:, k], k].any() for k in range(3))
    kind, one = (USHORT, 65535) if needs_shorts else (UBYTE, 255)
    colours = np.full((len(tints), 4), one, kind)
    for k in range(3):
        colours[:, k] = np.rint(table[:, k] * one).astype(kind)[tints[:, k]]
    return document.accessor(colours, kind, VERTICES, normalized=True)


def shares(tints: Array, base: Colour) -> Floats:
    """The part of `base` that each tint is, in linear light."""
    return np.minimum((_LINEAR[tints] + 1e-12) / (_LINEAR[list(base)] + 1e-12), 1)


def _tangents(mesh: Mesh) -> Floats:
    """(n, 4): the direction of growing u, and -1 where the texture is mirrored or else 1."""
    first, second = (
        mesh.vertices[mesh.faces[:, k]] - mesh.vertices[mesh.faces[:, 0]] for k in (1, 2)
    )
    (u1, v1), (u2, v2) = (
        (mesh.uvs[mesh.faces[:, k]] - mesh.uvs[mesh.faces[:, 0]]).T[..., np.newaxis] for k in (1, 2)
    )
    side = np.sign(u1 * v2 - u2 * v1).astype(float)

    def at_vertices(by_face: Floats) -> Floats:
        corners = np.repeat(unit(by_face * side), 3, axis=0)
        return sum_rows(corners, mesh.faces.ravel(), len(mesh.vertices))

    along_u, along_v = at_vertices(first * v2 - second * v1), at_vertices(second * u1 - first * u2)
    normals = mesh.normals
    along_u -= normals * (along_u * normals).sum(axis=1, keepdims=True)
    # Where the texture is squeezed to a point, as at a tube's end, any direction will do.
    lost = norm(along_u) < 1e-4
    along_u[lost] = np.cross(normals[lost], np.eye(3)[np.abs(normals[lost]).argmin(axis=1)])
    is_mirrored = (np.cross(normals, along_u) * along_v).sum(axis=1) < 0
    return np.column_stack([unit(along_u), np.where(is_mirrored, -1, 1)])
