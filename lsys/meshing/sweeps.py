"""Meshes the segments that sweep a cross-section: capped if it is closed, and else as a sheet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lsys.geometry.mesh import Mesh, joined
from lsys.meshing.profiles import profiles_of
from lsys.meshing.sweep_surface import sweep_surface
from lsys.support.arrays import Mask
from lsys.turtle.skeleton import Skeleton
from lsys.turtle.spans import CIRCLE, Spans
from lsys.turtle.walk_kernel import CONTINUES, FLAGS

# How far the surface may stray at a coarseness of 0: as a part of a section's own half-width, or of
# the plant's size if that allows more. Each step of coarseness doubles it.
_OF_THE_SECTION, _OF_THE_PLANT = 0.006, 1e-4


def without_sweeps(skeleton: Skeleton) -> Skeleton:
    """What is left to be drawn as round tubes."""
    if not len(swept := skeleton.sections.bearers):
        return skeleton
    width, links = skeleton.width.copy(), skeleton.links.copy()
    width[swept] = 0
    # Where even these are given a least width, no tube may taper to it or from it.
    links[swept, FLAGS] &= ~CONTINUES
    links[np.isin(skeleton.parent, swept), FLAGS] &= ~CONTINUES
    return replace(skeleton, width=width, links=links)


def with_sweeps(polygons: Mesh, skeleton: Skeleton, coarseness: int = 0) -> Mesh:
    """The mesh of a skeleton's polygons, and after them its sweeps."""
    if not len(skeleton.sections) or not len(skeleton.spans):
        return polygons
    return joined([polygons, sweep_mesh(skeleton, coarseness)])


def sweep_mesh(skeleton: Skeleton, coarseness: int = 0) -> Mesh:
    """The skeleton must have `spans`. The vertices of one sweep are consecutive."""
    colours, numbers = skeleton.paint(skeleton.links, "plain")
    paints = np.column_stack([colours, numbers])[skeleton.spans.segments]
    is_repainted = np.zeros(len(skeleton), bool)
    is_repainted[skeleton.spans.segments[1:][(paints[1:] != paints[:-1]).any(1)]] = True
    mesh = bare_sweeps(skeleton, skeleton.spans, is_repainted, coarseness, skeleton.size)
    segments = mesh.nodes
    material, materials = skeleton.catalogue.used(numbers[segments])
    by_segment = {"tints": colours[segments], "nodes": skeleton.nodes[segments]}
    return replace(mesh, material=material, materials=materials, **by_segment)


def bare_sweeps(
    skeleton: Skeleton, spans: Spans, is_break: Mask, coarseness: int, size: float = 0.0
) -> Mesh:
    """Unpainted, and with segments for `nodes`. No vertex is shared with a segment that `is_break`
    and the one before it."""
    meshes = []
    for own in _by_sections(spans):
        numbers = np.unique(own.sections)
        splines = tuple(None if k == CIRCLE else skeleton.catalogue.curves[k] for k in numbers)
        extent = min(float(np.ptp(each.points(64), axis=0).max()) / 2 for each in splines if each)
        of_the_plant = min(_OF_THE_PLANT * size / own.radii.max(), 0.05 * extent)
        tolerance = max(_OF_THE_SECTION * extent, of_the_plant) * 2.0**coarseness
        profiles = profiles_of(splines, tolerance, 4)
        own = replace(own, sections=np.searchsorted(numbers, own.sections))
        meshes.append(sweep_surface(own, profiles, is_break, tolerance if coarseness else 0.0))
    return joined(meshes)


def _by_sections(spans: Spans) -> Iterator[Spans]:
    """Whole sweeps, in groups that pass through the same sections."""
    sweep = np.cumsum(spans.is_last) - spans.is_last
    numbers, columns = np.unique(spans.sections, return_inverse=True)
    uses = np.zeros((sweep[-1] + 1, len(numbers)), bool)
    uses[sweep[:, np.newaxis], columns.reshape(-1, 2)] = True
    group = np.unique(uses, axis=0, return_inverse=True)[1].ravel()[sweep]
    return (spans[group == number] for number in range(group.max() + 1))
