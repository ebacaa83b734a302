"""The segments that sweep an open section, as parts. They count as leaves, as polygons do."""

from __future__ import annotations

import numpy as np

from lsys.geometry.materials import Material
from lsys.geometry.vectors import norm
from lsys.meshing.sweeps import bare_sweeps
from lsys.senses.light import parts as p
from lsys.senses.light.holes import solid_shares
from lsys.senses.light.parts import Parts
from lsys.support.arrays import Ints
from lsys.turtle.skeleton import Skeleton

_HOLE_SAMPLES = 144


def sheet_parts(skeleton: Skeleton, numbers: Ints, materials: tuple[Material, ...]) -> Parts:
    """`numbers` has the place of each segment's material in `materials`."""
    spans = skeleton.spans[skeleton.spans.is_open]
    mesh = bare_sweeps(skeleton, spans, np.ones(len(skeleton), bool), coarseness=1)
    faces = mesh.faces[np.argsort(mesh.nodes[mesh.faces[:, 0]], kind="stable")]
    segments, firsts, owners = np.unique(mesh.nodes[faces[:, 0]], True, True)
    centres = (skeleton.start[segments] + skeleton.end[segments]) / 2
    corners = mesh.vertices[faces] - centres[owners, np.newaxis]
    uvs, areas = mesh.uvs[faces].reshape(-1, 6), p.triangle_areas(corners)
    for number, material in enumerate(materials):
        own = numbers[segments[owners]] == number
        areas[own] *= solid_shares(uvs[own], material, _HOLE_SAMPLES)
    rows = p.rows_of(p.FLAT, skeleton.nodes[segments], numbers[segments])
    rows[:, p.FIRST_FACE], rows[:, p.END_FACE] = firsts, np.append(firsts[1:], len(faces))
    balls = np.column_stack([centres, np.maximum.reduceat(norm(corners).max(1), firsts)])
    leafy, names = np.ones(len(segments), bool), ("sheet",) * len(materials)
    areas = np.bincount(owners, areas).astype(float)
    return Parts(balls, rows, areas, leafy, materials, names, p.as_faces(corners), uvs)
