"""Paints a mesh flat, in its own colours and with no light."""

from __future__ import annotations

import math

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.support.arrays import Array, Floats
from lsys.support.jit import kernel

_WHITE = np.full((1, 1, 4), 255, np.uint8)


def painted_flat(
    mesh: Mesh, points: Floats, width: int, height: int, textured: bool = True
) -> Array:
    """RGBA bytes, bottom row first. `points` has each vertex's column, row and nearness."""
    pictures = [m.texture.pixels if m.texture and textured else _WHITE for m in mesh.materials]
    shapes = np.array([picture.shape[:2] for picture in pictures], np.int64)
    sizes = shapes.prod(axis=1)
    textures = np.column_stack([np.cumsum(sizes) - sizes, shapes])
    texels = np.concatenate([picture.reshape(-1, 4) for picture in pictures])
    depth = np.full((height, width), -np.inf, np.float32)
    pixels = np.zeros((height, width, 4), np.uint8)
    _paint(
        np.array(mesh.faces, np.int32, order="C"),
        np.array(points, np.float32, order="C"),
        np.array(mesh.uvs, np.float32, order="C"),
        np.array(mesh.tints, np.uint8, order="C"),
        np.array(mesh.material, np.int16),
        textures,
        texels,
        depth,
        pixels,
    )
    return pixels


@kernel()
def _paint(
    faces: Array,
    points: Array,
    uvs: Array,
    tints: Array,
    materials: Array,
    textures: Array,
    texels: Array,
    depth: Array,
    pixels: Array,
) -> None:
    """`textures` has, for each material, its first texel, its height and its width."""
    for face in range(len(faces)):
        a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
        xa, ya = float(points[a, 0]), float(points[a, 1])
        xb, yb, xc, yc = points[b, 0] - xa, points[b, 1] - ya, points[c, 0] - xa, points[c, 1] - ya
        area = xb * yc - xc * yb
        if area == 0:
            continue
        first, rows, columns = textures[materials[a]]
        left = max(math.ceil(xa + min(0.0, xb, xc) - 0.5), 0)
        right = min(math.floor(xa + max(0.0, xb, xc) + 0.5), depth.shape[1])
        bottom = max(math.ceil(ya + min(0.0, yb, yc) - 0.5), 0)
        for row in range(bottom, min(math.floor(ya + max(0.0, yb, yc) + 0.5), depth.shape[0])):
            for column in range(left, right):
                x, y = column + 0.5 - xa, row + 0.5 - ya
                wb, wc = (x * yc - xc * y) / area, (xb * y - x * yb) / area
                wa = 1 - wb - wc
                nearness = wa * points[a, 2] + wb * points[b, 2] + wc * points[c, 2]
                if min(wa, wb, wc) < 0 or nearness <= depth[row, column]:
                    continue
                u = wa * uvs[a, 0] + wb * uvs[b, 0] + wc * uvs[c, 0]
                v = wa * uvs[a, 1] + wb * uvs[b, 1] + wc * uvs[c, 1]
                down = min(int((math.ceil(v) - v) * rows), rows - 1)
                texel = (
                    first + down * columns + min(int((u - math.floor(u)) * columns), columns - 1)
                )
                if texels[texel, 3] >= 128:
                    depth[row, column], pixels[row, column, 3] = nearness, 255
                    for k in range(3):
                        tint = wa * tints[a, k] + wb * tints[b, k] + wc * tints[c, k]
                        pixels[row, column, k] = tint * texels[texel, k] / 255 + 0.49
