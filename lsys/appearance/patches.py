"""Organs made of Bézier patches.

A patch is a net (rows, columns, 3) of control points. Its rows run from base to tip, and each row
from left to right as seen from the upper face.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lsys.geometry.materials import Material
from lsys.geometry.mesh import Mesh, joined, plain_mesh
from lsys.geometry.vectors import RESOLUTION, norm, unit
from lsys.support.arrays import Floats, Ints

# At a `detail` of 1, how far a triangle may stray from the surface, as a part of the organ's size.
_STRAY = 0.004
_MOST_STEPS = 64


def patch_mesh(nets: Sequence[Floats], material: Material, detail: float, coarseness: int) -> Mesh:
    """Coarser meshes are enlarged about the origin until they have the full one's area."""
    size = float(np.ptp(np.concatenate([net.reshape(-1, 3) for net in nets]), axis=0).max()) or 1.0
    needed = np.max([_steps(net, _STRAY * size) for net in nets], axis=0) * detail
    if len(nets) > 1:  # a row of one may meet a column of another, and the seam must not open
        needed[:] = needed.max()
    steps = np.ceil(needed).clip(1, _MOST_STEPS).astype(int)

    def meshed(steps: Ints) -> Mesh:
        whole = joined([_mesh(net, steps[0], steps[1], material) for net in nets])
        return whole.without_slivers(RESOLUTION * size)

    full = meshed(steps)
    if not coarseness:
        return full
    # The fewest steps that still hold most of the surface: a tube would flatten with two.
    first = -(-steps // 2) if coarseness == 1 else np.minimum(steps, [2, 1 + (len(nets) > 1)])
    for more in range(_MOST_STEPS):
        coarse = meshed(np.minimum(first + more, steps))
        if coarse.area > 0.5 * full.area:
            return replace(coarse, vertices=coarse.vertices * math.sqrt(full.area / coarse.area))
    return full


def _steps(net: Floats, stray: float) -> tuple[float, float]:
    """Along and across. A chord strays by an eighth of the second derivative times its step²."""
    rows, columns = net.shape[0] - 1, net.shape[1] - 1
    along = rows * (rows - 1) * norm(np.diff(net, 2, axis=0)).mean(axis=0).max() if rows > 1 else 0
    across = 0.0
    if columns > 1:
        across = columns * (columns - 1) * norm(np.diff(net, 2, axis=1)).mean(axis=1).max()
    warp = rows * columns * norm(np.diff(np.diff(net, axis=0), axis=1)).mean()
    return math.sqrt((along + warp) / (8 * stray)), math.sqrt((across + warp) / (8 * stray))


def _mesh(net: Floats, rows: int, columns: int, material: Material) -> Mesh:
    v, u = np.linspace(0, 1, rows + 1), np.linspace(0, 1, columns + 1)
    # Where an edge shrinks to a point there is no normal, so normals are taken from just inside.
    inside = v.clip(1e-6, 1 - 1e-6), u.clip(1e-6, 1 - 1e-6)
    across, along = (_surface(np.diff(net, axis=axis), *inside) for axis in (1, 0))
    normals = unit(np.cross(unit(across), unit(along)))
    number = np.arange(len(v) * len(u)).reshape(len(v), len(u))
    a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
    faces = np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3)
    uvs = np.stack(np.meshgrid(u, v), axis=2).reshape(-1, 2)
    mesh = plain_mesh(_surface(net, v, u), faces, material, True, uvs)
    is_defined = norm(normals)[:, np.newaxis] > 0.5
    return replace(mesh, normals=np.where(is_defined, normals, mesh.normals).astype(np.float32))


def _surface(net: Floats, v: Floats, u: Floats) -> Floats:
    """(len(v) * len(u), 3): the patch's points, row by row."""
    weights = _bernstein(net.shape[0] - 1, v), _bernstein(net.shape[1] - 1, u)
    return np.asarray(np.einsum("vi,uj,ijk->vuk", *weights, net).reshape(-1, 3))


def _bernstein(degree: int, t: Floats) -> Floats:
    terms = [math.comb(degree, k) * t**k * (1 - t) ** (degree - k) for k in range(degree + 1)]
    return np.stack(terms, axis=1)
