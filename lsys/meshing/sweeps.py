"""Meshes the segments that sweep a cross-section: capped if it is closed, and else as a sheet."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lsys.geometry.mesh import Mesh, joined
from lsys.meshing.profiles import profiles_of
from lsys.meshing.sweep_surface import sweep_surface
from lsys.support.arrays import Floats, Ints, Mask
from lsys.turtle.skeleton import Skeleton
from lsys.turtle.spans import CIRCLE, Spans
from lsys.turtle.walk_kernel import CONTINUES, FLAGS

# How far the surface may stray at a coarseness of 0: as a part of a section's own half-width, or of
# the plant's size if that allows more. Each step of coarseness doubles it.
_OF_THE_SECTION, _OF_THE_PLANT = 0.006, 1e-4
_COARSEST = 8


def without_sweeps(skeleton: Skeleton) -> Skeleton:
    """What is left to be drawn as round tubes."""
    if not len(swept := skeleton.sections.bearers):
        return skeleton
    points, width, links = skeleton.points.copy(), skeleton.width.copy(), skeleton.links.copy()
    width[swept] = 0
    # A picture or a solid still gives these a thin core. No tube may narrow to meet it, so the core
    # continues none, and stops short of those that it bears.
    is_round = np.ones(len(skeleton), bool)
    is_round[swept] = False
    links[~is_round & is_round[skeleton.parent], FLAGS] &= ~CONTINUES
    bearers = np.intersect1d(skeleton.parent[is_round], swept)
    points[bearers, 3:] = (skeleton.start[bearers] + 3 * skeleton.end[bearers]) / 4
    return replace(skeleton, points=points, width=width, links=links)


def with_sheets(polygons: Mesh, skeleton: Skeleton, coarseness: int = 0) -> Mesh:
    """The mesh of a skeleton's polygons, and after them its open sweeps."""
    if not len(skeleton.sections) or not (is_open := skeleton.spans.is_open).any():
        return polygons
    return joined([polygons, _painted(skeleton, skeleton.spans[is_open], coarseness)])


def stem_mesh(skeleton: Skeleton, coarseness: int = 0) -> Mesh | None:
    """The closed sweeps, if there are any."""
    if not len(skeleton.sections) or (is_open := skeleton.spans.is_open).all():
        return None
    return _painted(skeleton, skeleton.spans[~is_open], coarseness)


def stems_within(skeleton: Skeleton, triangles: int) -> Mesh | None:
    """The finest that fit. If even the coarsest do not, the smaller are left out."""
    for coarseness in range(_COARSEST + 1):
        mesh = stem_mesh(skeleton, coarseness)
        if mesh is None or len(mesh.faces) <= triangles:
            return mesh
    spans = skeleton.spans[~skeleton.spans.is_open]
    areas = np.bincount(spans.sweeps, spans.lengths * spans.radii[:, 0])
    ranks = np.argsort(np.argsort(-areas, kind="stable"))[spans.sweeps]
    count = int(ranks.max()) + 1
    while mesh and len(mesh.faces) > triangles:
        count = count * triangles // len(mesh.faces)
        mesh = _painted(skeleton, spans[ranks < count], _COARSEST) if count else None
    return mesh


def stem_shells(skeleton: Skeleton) -> Iterator[tuple[Floats, Ints]]:
    """The vertices and faces of each closed sweep, with no seam at its edges or its caps."""
    if not len(skeleton.sections) or not len(spans := skeleton.spans[~skeleton.spans.is_open]):
        return
    mesh = bare_sweeps(skeleton, spans, np.zeros(len(skeleton), bool), 0, skeleton.size)
    sweep_of = np.zeros(len(skeleton), np.int64)
    sweep_of[spans.segments] = spans.sweeps
    sweeps = sweep_of[mesh.nodes[mesh.faces[:, 0]]]
    order = np.argsort(sweeps, kind="stable")
    for faces in np.split(mesh.faces[order], np.flatnonzero(np.diff(sweeps[order])) + 1):
        vertices, corners = np.unique(mesh.vertices[faces.ravel()], axis=0, return_inverse=True)
        welded = corners.reshape(-1, 3)
        yield vertices, welded[(welded != np.roll(welded, 1, 1)).all(1)]


def _painted(skeleton: Skeleton, spans: Spans, coarseness: int) -> Mesh:
    colours, numbers = skeleton.paint(skeleton.links, "plain")
    paints = np.column_stack([colours, numbers])[spans.segments]
    is_repainted = np.zeros(len(skeleton), bool)
    is_repainted[spans.segments[1:][(paints[1:] != paints[:-1]).any(1)]] = True
    mesh = bare_sweeps(skeleton, spans, is_repainted, coarseness, skeleton.size)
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
        slack = (tolerance, _OF_THE_PLANT * size * 2.0**coarseness) if coarseness else None
        meshes.append(sweep_surface(own, profiles, is_break, slack))
    return joined(meshes)


def _by_sections(spans: Spans) -> Iterator[Spans]:
    """Whole sweeps, in groups that pass through the same sections."""
    sweep = np.cumsum(spans.is_last) - spans.is_last
    numbers, columns = np.unique(spans.sections, return_inverse=True)
    uses = np.zeros((sweep[-1] + 1, len(numbers)), bool)
    uses[sweep[:, np.newaxis], columns.reshape(-1, 2)] = True
    group = np.unique(uses, axis=0, return_inverse=True)[1].ravel()[sweep]
    return (spans[group == number] for number in range(group.max() + 1))
