"""One leaf for each group of leaves, and one strip for each of twigs: for want of textures."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.geometry.materials import WHITE, Material
from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import bounds, norm, unit
from lsys.meshing.cards.atlas import CORNERS, quads
from lsys.meshing.cards.pieces import Foliage, Twigs
from lsys.meshing.cards.planes import planes_through

_COMPACTNESS = 0.6
# Along its length and its breadth: the base, one edge, the tip and the other edge. Its area is 1.
_KITE = np.array([[-0.9, 0], [-0.15, -0.5], [1.1, 0], [-0.15, 0.5]])
# A strip that made up in full for being flat would look too wide from the front.
_BROADSIDE = 1.25
_LEAF = Material("foliage", WHITE, roughness=0.6)


def larger_leaves(foliage: Foliage, most: int) -> Mesh:
    pieces = foliage.pieces
    planes = planes_through(pieces, most, _COMPACTNESS)
    deviations = np.sqrt(planes.variances) + 1e-6 * np.abs(pieces.centres).max() + 1e-30
    # Leaves that are scattered through a room hide one another as Beer's law says.
    room = 4 * np.pi * (deviations * np.roll(deviations, 1, axis=1)).sum(axis=1)
    summed = np.bincount(planes.group, pieces.areas)
    areas = np.where(np.bincount(planes.group) > 1, -room * np.expm1(-summed / room), summed)
    stretch = np.sqrt(np.clip(deviations[:, 0] / deviations[:, 1] / 2, 0.6, 4))
    sizes = np.sqrt(areas)[:, np.newaxis] * np.column_stack([stretch, 1 / stretch])
    corners = planes.centres[:, np.newaxis] + (_KITE * sizes[:, np.newaxis]) @ planes.axes[:, :2]
    # One that would stick out of the plant is moved back in.
    low, high = bounds(foliage.mesh.vertices)
    shift = np.maximum(low - corners.min(axis=1), 0) - np.maximum(corners.max(axis=1) - high, 0)
    corners += shift[:, np.newaxis]
    normals = np.repeat(planes.axes[:, 2], 4, axis=0)
    mesh = quads(corners, normals, planes.nodes(pieces), _LEAF, np.zeros((len(normals), 2)))
    firsts = np.searchsorted(foliage.piece, planes.middlemost(pieces))
    mesh = replace(mesh, tints=np.repeat(foliage.mesh.colors[firsts], 4, axis=0))
    return mesh.without_slivers(1e-6 * float(norm(high - low)))


def twig_strips(twigs: Twigs, most: int) -> Mesh:
    """Each is as long as its group, and as wide as it must be to cover as much."""
    planes = planes_through(twigs.pieces, most, _COMPACTNESS)
    lengths = np.sqrt(12 * planes.variances[:, 0])
    widths = np.bincount(planes.group, twigs.pieces.areas) / lengths
    sizes = np.column_stack([lengths, np.minimum(widths / _BROADSIDE, lengths)])
    # A flat plant is seen face on, so a strip with no plane of its own takes that of the plant.
    facing = np.linalg.eigh(np.cov(twigs.starts.T, ddof=0))[1][:, 0] + [1e-3, 2e-3, 0]
    along = planes.axes[:, 0]
    across = unit(np.cross(facing, along))
    flat = (CORNERS - 0.5) * sizes[:, np.newaxis]
    corners = planes.centres[:, np.newaxis] + flat @ np.stack([along, across], axis=1)
    normals = np.repeat(np.cross(along, across), 4, axis=0)
    mesh = quads(corners, normals, planes.nodes(twigs.pieces), _LEAF, np.zeros((len(normals), 2)))
    colours = twigs.colours[planes.middlemost(twigs.pieces)].astype(np.uint8)
    mesh = replace(mesh, tints=np.repeat(colours, 4, axis=0))
    return mesh.without_slivers(1e-6 * float(np.abs(corners).max()))
