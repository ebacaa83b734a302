"""Brings a mesh under a number of triangles: first by coarser shapes, then by fewer parts."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsys.errors import LsysError
from lsys.geometry.mesh import Copies, Mesh
from lsys.meshing.joinery import Fineness, Joinery
from lsys.meshing.organs_and_polygons import copies_of, polygon_mesh
from lsys.meshing.sweeps import stem_mesh, stems_within, with_sheets
from lsys.meshing.tubes import Tubes, simplified
from lsys.support import progress
from lsys.support.arrays import Array, Floats, Ints, Mask
from lsys.support.tree_sums import path_sums, subtree_maxima
from lsys.turtle.skeleton import Skeleton


class _Detail(NamedTuple):
    """`sides` is the share of a tube's sides that is kept, `error` how far its surface may move as
    a share of the plant's size, and `coarseness` that of the organs."""

    sides: float
    error: float
    coarseness: int


# Tried in turn until the mesh fits.
_DETAILS = (
    _Detail(sides=1.0, error=1e-5, coarseness=0),
    _Detail(sides=0.8, error=2e-4, coarseness=0),
    _Detail(sides=0.65, error=4e-4, coarseness=0),
    _Detail(sides=0.65, error=6e-4, coarseness=1),
    _Detail(sides=0.5, error=1e-3, coarseness=1),
    _Detail(sides=0.5, error=2e-3, coarseness=2),
    _Detail(sides=0.35, error=4e-3, coarseness=2),
)
# The coarseness at which swept stems still show their ribs, and their share of a budget.
_RIBBED, _FOR_STEMS = 3, 0.7
_OUTWARD = np.array([d for d in itertools.product((-1.0, 0, 1), repeat=3) if any(d)])
# Organs that remain grow to cover for those that go, but by no more than this.
_MOST_GROWTH = 1.6


@dataclass(frozen=True)
class MeshPlan:
    """A mesh whose size is known but whose tubes and copies are still to be made."""

    tubes: Tubes
    sides: Ints
    paints: Ints
    # With the sheets that open sections sweep. Closed sections sweep the `stems`.
    polygons: Mesh
    copies: list[Copies]
    stems: Mesh | None = None
    # None leaves out collars and buttresses.
    fineness: Fineness | None = None

    @property
    def stem_triangles(self) -> int:
        return len(self.stems.faces) if self.stems else 0

    @cached_property
    def joinery(self) -> Joinery:
        return Joinery(self.tubes, self.sides, self.paints, self.fineness)

    @property
    def tube_triangles(self) -> Ints:
        return self.joinery.triangles

    @cached_property
    def triangles(self) -> int:
        copied = sum(len(copies) * copies.part.triangles for copies in self.copies)
        return (
            int(self.tube_triangles.sum()) + self.stem_triangles + len(self.polygons.faces) + copied
        )


def within_budget(plan: MeshPlan, skeleton: Skeleton, budget: int) -> MeshPlan:
    plan = coarsened(plan, skeleton, budget)
    if plan.triangles > budget:
        plan = with_stems_fitted(plan, skeleton, budget)
    return plan if plan.triangles <= budget else _thinned(plan, skeleton, budget)


def with_stems_fitted(plan: MeshPlan, skeleton: Skeleton, budget: int) -> MeshPlan:
    """Swept stems have the first claim on a budget, but leave some for all else."""
    if not plan.stems:
        return plan
    room = max(int(_FOR_STEMS * budget), budget - (plan.triangles - plan.stem_triangles))
    if not (stems := stems_within(skeleton, room) or stems_within(skeleton, budget)):
        raise LsysError(f"a budget of {budget:,} triangles is too small for any of this plant")
    return replace(plan, stems=stems)


def coarsened(plan: MeshPlan, skeleton: Skeleton, budget: int) -> MeshPlan:
    """With every part still there, so it may be over the budget."""
    full_sides = plan.sides
    for level, detail in enumerate(_DETAILS):
        if plan.triangles <= budget:
            break
        progress.heartbeat()
        tubes = simplified(plan.tubes, detail.error * skeleton.size, plan.paints)
        sides = np.maximum(np.rint(full_sides * detail.sides), 3).astype(np.int64)
        plan = replace(
            plan, tubes=tubes, sides=sides, copies=copies_of(skeleton, detail.coarseness)
        )
        plan = replace(plan, fineness=None) if detail.coarseness else plan
        if len(skeleton.sections):
            sheets = with_sheets(polygon_mesh(skeleton), skeleton, level)
            plan = replace(plan, polygons=sheets, stems=stem_mesh(skeleton, min(level, _RIBBED)))
    return plan


def _thinned(plan: MeshPlan, skeleton: Skeleton, budget: int) -> MeshPlan:
    """Every part gets a rank from 0 to 1, and parts are kept in that order while they fit.

    Tubes rank by how far the plant reaches beyond them, so none is kept without its bearer. Other
    parts rank evenly through the crown. Those that mark the outline come before all of them.
    """
    polygon, faces = polygon_numbers(plan.polygons), plan.polygons.faces
    polygon_costs = np.bincount(polygon[faces[:, 0]])
    corners = plan.polygons.vertices[np.unique(polygon, return_index=True)[1]]
    ranks = [_tube_ranks(plan.tubes, skeleton), _scattered_ranks(corners)]
    ranks += [_scattered_ranks(copies.positions) for copies in plan.copies]
    costs = [plan.tube_triangles, polygon_costs]
    costs += [np.full(len(copies), copies.part.triangles) for copies in plan.copies]
    order = np.argsort(np.concatenate(ranks), kind="stable")
    spent = plan.stem_triangles + np.cumsum(np.concatenate(costs)[order])
    if spent[0] > budget and not plan.stems:
        message = f"a budget of {budget:,} triangles is too small for any of this plant"
        raise LsysError(message, hint=f"its first part alone takes {spent[0]:,}")
    kept = np.zeros(len(order), bool)
    kept[order[spent <= budget]] = True
    tubes, polygons, *others = np.split(kept, np.cumsum([len(rank) for rank in ranks])[:-1])
    pairs = zip(plan.copies, others, ranks[2:], strict=True)
    return MeshPlan(
        plan.tubes.keeping(tubes[plan.tubes.owner]),
        plan.sides[tubes],
        plan.paints,
        plan.polygons.with_faces(faces[polygons[polygon[faces[:, 0]]]]),
        [_fewer(copies, own, rank < 0) for copies, own, rank in pairs if own.any()],
        plan.stems,
    )


def polygon_numbers(polygons: Mesh) -> Ints:
    """Numbers each vertex by its polygon, whose vertices are consecutive."""
    spanned = np.zeros(len(polygons.vertices) + 1, np.int64)
    np.add.at(spanned, polygons.faces.min(axis=1) + 1, 1)
    np.add.at(spanned, polygons.faces.max(axis=1) + 1, -1)
    return np.asarray(np.cumsum(np.cumsum(spanned[:-1]) == 0) - 1)


def _outermost(points: Floats) -> Ints:
    return np.array([np.argmax(points @ d) for d in _OUTWARD] if len(points) else [], np.int64)


def _scattered_ranks(points: Floats) -> Floats:
    ranks = np.arange(len(points)) * (np.sqrt(5) - 1) / 2 % 1
    ranks[_outermost(points)] = -0.5
    return np.asarray(ranks)


def reach_of(skeleton: Skeleton) -> Floats:
    """For each segment, the longest way along the wood from its start to a tip."""
    distance = path_sums(skeleton.parent, skeleton.length)
    return np.asarray(subtree_maxima(skeleton.parent, distance) - distance + skeleton.length)


def _tube_ranks(tubes: Tubes, skeleton: Skeleton) -> Floats:
    parents, first, reach = skeleton.parent, tubes.segments[tubes.starts], reach_of(skeleton)
    outer = np.zeros(len(skeleton))
    outer[_outermost(skeleton.end)] = 1
    order = np.argsort(-reach[first], kind="stable")
    ranks: Array = np.empty(len(first))
    ranks[order] = np.arange(len(first)) / max(len(first), 1)
    return np.asarray(ranks - 2 * subtree_maxima(parents, outer)[first])


def _fewer(copies: Copies, kept: Mask, on_outline: Mask) -> Copies:
    growth = min(float(np.sqrt(len(kept) / kept.sum())), _MOST_GROWTH)
    leafy = bool(copies.part.mesh.sheet.all())
    return replace(
        copies,
        rotations=copies.rotations[kept],
        scales=(copies.scales * np.where(on_outline | (not leafy), 1, growth))[kept],
        positions=copies.positions[kept],
        nodes=copies.nodes[kept],
        tints=None if copies.tints is None else copies.tints[kept],
        stretches=None if copies.stretches is None else copies.stretches[kept],
    )
