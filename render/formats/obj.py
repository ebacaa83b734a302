"""Wavefront OBJ, with its MTL and textures beside it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from lsys.geometry.mesh import Assembly, Mesh
from lsys.render.formats.mtl import Library, plain_name
from lsys.render.formats.numerals import decimals_for, write_rows
from lsys.render.formats.palettes import palette
from lsys.support.arrays import Floats, Ints
from lsys.support.files import replacing

# Each colour of a material is a material in the file. This many still show a ramp of colours.
_MOST_TINTS = 12
_NORMAL_GRID = 1024


def write(path: Path, objects: Mapping[str, Assembly | Mesh]) -> None:
    """The objects share one frame, and their materials."""
    meshes = [each if isinstance(each, Mesh) else each.flattened for each in objects.values()]
    library = Library(path)
    groups = [
        [(library.name_of(material, tint), faces) for material, tint, faces in mesh.by_paint()]
        for mesh in _with_few_tints(meshes)
    ]
    textured = any(material.has_maps for mesh in meshes for material in mesh.materials)
    with ExitStack() as files:  # no file takes its place until all are written
        for name, content in library.files.items():
            companion = files.enter_context(replacing(path.with_name(name)))
            companion.write(content)
            companion.flush()
        file = files.enter_context(replacing(path))
        file.write(f"mtllib {library.file_name}\n".encode())
        first_vertex = first_normal = 1
        for name, mesh, own_groups in zip(objects, meshes, groups, strict=True):
            file.write(f"o {plain_name(name)}\n".encode())
            normals, normal_count = _write_vertices(file, mesh, textured)
            normals += first_normal
            for paint, faces in own_groups:
                # Some importers make an object of each group, so objects must not share one.
                group = paint if len(objects) == 1 else plain_name(name)
                file.write(f"g {group}\nusemtl {paint}\n".encode())
                _write_faces(file, faces, first_vertex, normals, textured)
            first_vertex += len(mesh.vertices)
            first_normal += normal_count


def _with_few_tints(meshes: list[Mesh]) -> list[Mesh]:
    """Each material gets one palette, for all the meshes."""
    if all((mesh.tints[1:] == mesh.tints[:-1]).all() for mesh in meshes):
        return meshes
    tints = np.concatenate([mesh.tints for mesh in meshes])
    for material in {material for mesh in meshes for material in mesh.materials}:
        is_own = np.concatenate(
            [np.array([own is material for own in m.materials])[m.material] for m in meshes]
        )
        own_tints = tints[is_own]
        if (own_tints[1:] != own_tints[:-1]).any():
            colours, numbers = palette(own_tints, _MOST_TINTS)
            tints[is_own] = colours[numbers]
    parts = np.split(tints, np.cumsum([len(mesh.tints) for mesh in meshes[:-1]], dtype=int))
    return [replace(mesh, tints=part) for mesh, part in zip(meshes, parts, strict=True)]


def _write_vertices(file: BinaryIO, mesh: Mesh, textured: bool) -> tuple[Ints, int]:
    """Returns each vertex's normal's number, from 0, and how many normals there are."""
    count, places = len(mesh.vertices), decimals_for(mesh.bounds, 8)
    write_rows(file, "v {} {} {}\n", [places] * 3, count, lambda part: mesh.vertices[part])
    if textured:
        write_rows(file, "vt {} {}\n", [4, 4], count, lambda part: mesh.uvs[part])
    examples, numbers = _shared(mesh.normals)
    write_rows(file, "vn {} {} {}\n", [5] * 3, len(examples), lambda part: examples[part])
    return numbers, len(examples)


def _shared(normals: Floats) -> tuple[Floats, Ints]:
    """One normal for all that are within a fifth of a degree, which halves the file."""
    x, y, z = normals.T
    scale = (_NORMAL_GRID / 2 - 0.01) / (np.abs(x) + np.abs(y) + np.abs(z))
    cell = (x * scale + _NORMAL_GRID / 2).astype(np.int32) * (2 * _NORMAL_GRID)
    cell += (y * scale + _NORMAL_GRID / 2).astype(np.int32) * 2 + (z < 0)
    example = np.full(2 * _NORMAL_GRID**2, -1, np.int32)
    example[cell] = np.arange(len(cell), dtype=np.int32)
    used = example >= 0
    return normals[example[used]], (np.cumsum(used, dtype=np.int32) - 1)[cell]


def _write_faces(file: BinaryIO, faces: Ints, first: int, normals: Ints, textured: bool) -> None:
    def rows(part: slice) -> Ints:
        corners = faces[part]
        # For each corner: its vertex, the same number for any texture coordinate, and its normal.
        table = np.empty((len(corners), 3, 3 if textured else 2), np.int64)
        table[..., 0] = table[..., -2] = corners + first
        table[..., -1] = normals.take(corners)
        return table.reshape(len(corners), -1)

    template = "f" + (" {}/{}/{}" if textured else " {}//{}") * 3 + "\n"
    write_rows(file, template, [0] * template.count("{}"), len(faces), rows)
