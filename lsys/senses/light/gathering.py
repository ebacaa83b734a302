"""From a skeleton to its parts."""

from __future__ import annotations

import numpy as np

from lsys.geometry.materials import Material
from lsys.geometry.vectors import LARGEST_COORDINATE
from lsys.meshing.assembling import check_finite
from lsys.senses.light import parts as p
from lsys.senses.light.organ_parts import organ_parts
from lsys.senses.light.parts import Parts
from lsys.senses.light.polygon_parts import polygon_parts
from lsys.senses.light.sheet_parts import sheet_parts
from lsys.support.arrays import Ints
from lsys.turtle.skeleton import Skeleton
from lsys.turtle.walk_kernel import FLAGS, MATERIAL_SHIFT


def plant_parts(skeleton: Skeleton, detail: float = 1.0) -> Parts:
    """Their areas do not depend on `detail`."""
    with np.errstate(all="ignore"):
        groups = [_segments(skeleton), _spheres(skeleton)]
        groups.append(organ_parts(skeleton.organs, skeleton.catalogue, detail))
        if len(polygons := skeleton.polygons):
            groups.append(polygon_parts(polygons, *_materials(skeleton, polygons.tags, "green")))
        if len(skeleton.sections) and skeleton.spans.is_open.any():
            groups[0].areas[skeleton.spans.segments[skeleton.spans.is_open]] = 0
            groups.append(sheet_parts(skeleton, *_materials(skeleton, skeleton.links, "plain")))
        parts = p.joined(groups)
        if not np.abs(parts.box).max() < LARGEST_COORDINATE / 4:
            check_finite(skeleton)
    return parts if parts.areas.all() else parts[np.flatnonzero(parts.areas)]


def _materials(skeleton: Skeleton, tags: Ints, default: str) -> tuple[Ints, tuple[Material, ...]]:
    named, catalogue = tags[:, FLAGS] >> MATERIAL_SHIFT, skeleton.catalogue
    return catalogue.used(np.where(named > 0, named - 1, catalogue.number_of(default)))


def _segments(skeleton: Skeleton) -> Parts:
    count, radii, half_lengths = len(skeleton), skeleton.width / 2, skeleton.length / 2
    numbers, materials = _materials(skeleton, skeleton.links, "plain")
    frames, half_axes = np.zeros((count, 9)), (skeleton.end - skeleton.start) / 2
    frames[:, :3], frames[:, p.THICKNESS], frames[:, p.NUMBER] = half_axes, radii, np.arange(count)
    # This is room for the quad that stands for it, which reaches past the rims.
    balls = np.column_stack([skeleton.start + half_axes, half_lengths + 1.3 * radii])
    rows, areas = p.rows_of(p.SEGMENT, skeleton.nodes, numbers), 4 * np.pi * radii * half_lengths
    names = ("segment",) * len(materials)
    return Parts(balls, rows, areas, np.zeros(count, bool), materials, names, frames=frames)


def _spheres(skeleton: Skeleton) -> Parts:
    spheres = skeleton.spheres
    numbers, materials = _materials(skeleton, spheres.tags, "plain")
    radii = np.maximum(spheres.amounts, 0) / 2
    balls, areas = np.column_stack([spheres.positions, radii]), 4 * np.pi * radii * radii
    rows = p.rows_of(p.SPHERE, spheres.nodes, numbers)
    return Parts(
        balls, rows, areas, np.zeros(len(spheres), bool), materials, ("sphere",) * len(materials)
    )
