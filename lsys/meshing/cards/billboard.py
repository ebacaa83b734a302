"""A whole plant as two crossed pictures, for the farthest level of detail."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.geometry.mesh import Mesh, joined
from lsys.geometry.vectors import bounds
from lsys.meshing.cards.atlas import CORNERS, Cards
from lsys.meshing.cards.crown import Crown
from lsys.support.arrays import Floats

# For each picture, its right, its up and the way to the viewer.
_VIEWS = np.array([np.eye(3), [[0, 0, -1], [0, 1, 0], [1, 0, 0]]], float)
# A flat picture casts no shade on itself, so some is painted in: from the deepest to the top.
_DEEPEST, _BRIGHTEST = 0.58, 0.98


def billboard_of(plant: Mesh, foot: Floats, crown: Crown) -> Cards:
    """The pictures cross above the foot, so that their two trunks stand in one place."""
    shade = _DEEPEST + (_BRIGHTEST - _DEEPEST) * crown.daylight(plant.vertices)
    outward = crown.normals(plant.vertices)
    pictures, corners, sizes = [], [], []
    for axes in _VIEWS:
        points = (plant.vertices - foot) @ axes.T
        low, high = bounds(points) * [1, 1, 0]
        sizes.append(np.maximum(high - low, 1e-3 * (high - low).max())[:2])
        corners.append(foot + (low[:2] + CORNERS * sizes[-1]) @ axes[:2])
        # Foliage is brighter where it faces the sky, and on the near side of the crown.
        lighting = 0.62 + 0.42 * abs(plant.normals[:, 1]) + 0.3 * (outward @ axes[2])
        light = np.where(plant.sheet, shade * lighting, 0.3 + 0.6 * shade)
        tints = np.minimum(plant.tints * light[:, np.newaxis], 255).astype(np.uint8)
        pictures.append(replace(plant, vertices=(points - low).astype(np.float32), tints=tints))
    # With normals that point up, both pictures are lit alike from any side.
    normals = np.broadcast_to([0.0, 1.0, 0.0], (2, 4, 3))
    card, nodes = np.repeat([0, 1], len(plant.vertices)), np.full(2, plant.nodes[0])
    return Cards(np.array(corners), normals, np.array(sizes), nodes, joined(pictures), card)
