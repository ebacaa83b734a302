"""From a skeleton to an assembly of tubes, polygons, spheres and organs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lsys.appearance.shapes import NO_NODE, visible_shapes
from lsys.errors import LsysError
from lsys.geometry.mesh import Assembly, Copies, joined
from lsys.geometry.vectors import LARGEST_COORDINATE
from lsys.language.runtime.settings import whole_number
from lsys.meshing.budget import MeshPlan, within_budget
from lsys.meshing.joinery import Fineness
from lsys.meshing.organs_and_polygons import copies_of, polygon_mesh
from lsys.meshing.sweeps import stem_mesh, with_sheets, without_sweeps
from lsys.meshing.tube_surface import paints_of
from lsys.meshing.tubes import smoothed, tubes_of
from lsys.support import limits, progress
from lsys.turtle.skeleton import Skeleton


@dataclass(frozen=True)
class MeshOptions:
    """With no `sides`, each tube's follow its radius. No tube is thinner than `thinnest`."""

    sides: int | None = None
    smooth: bool = False
    max_triangles: int | None = None
    thinnest: float = 0.0
    # A budget is met quickly, by dropping parts, unless the plant's outline is to be kept. That
    # is done with cards if the mesh can have textures, and otherwise with larger leaves.
    keeps_outline: bool = False
    has_textures: bool = False

    def __post_init__(self) -> None:
        if self.sides is not None and whole_number("sides", self.sides, 256) < 3:
            raise LsysError(f"a tube has at least 3 sides, not {self.sides}")
        if self.max_triangles is not None:
            whole_number("max_triangles", self.max_triangles, limits.TRIANGLES)

    def keeping_outline(self, has_textures: bool) -> MeshOptions:
        return replace(self, keeps_outline=bool(self.max_triangles), has_textures=has_textures)

    def at_most(self, triangles: int) -> MeshOptions:
        return replace(self, max_triangles=min(self.max_triangles or triangles, triangles))


def check_finite(skeleton: Skeleton) -> None:
    name = skeleton.catalogue.grammar.files[0]
    with np.errstate(all="ignore"):
        if not (np.abs(skeleton.extent).max() < LARGEST_COORDINATE > skeleton.size):
            hint = "look for a length or a width that grows at every step"
            raise LsysError(f"{name}: the plant is over {LARGEST_COORDINATE:g} across", hint=hint)


def refuse_too_many(triangles: int, about: str = "") -> None:
    if triangles > limits.TRIANGLES:
        raise LsysError(
            f"the mesh would have {about}{triangles:,} triangles, "
            f"more than the limit of {limits.TRIANGLES:,}",
            hint="set a budget with --max-triangles, or take fewer --sides or fewer steps",
        )


def assemble(skeleton: Skeleton, options: MeshOptions, size: float | None = None) -> Assembly:
    """`size` is that of the whole plant, where the skeleton is only a part of it."""
    plan = full = plan_of(skeleton, options, size)
    if options.max_triangles is not None:
        plan = within_budget(full, skeleton, options.max_triangles)
    return built(plan, skeleton, reduced=plan is not full)


def plan_of(skeleton: Skeleton, options: MeshOptions, size: float | None = None) -> MeshPlan:
    """In full, whatever the budget."""
    check_finite(skeleton)
    tubes, paints = tubes_of(without_sweeps(skeleton), options.thinnest), paints_of(skeleton)
    progress.heartbeat()
    if options.smooth:
        tubes = smoothed(tubes)
    fineness = Fineness(size or skeleton.size, options.sides)
    sides = fineness.sides_for(np.maximum.reduceat(tubes.radii, tubes.starts))
    sheets = with_sheets(polygon_mesh(skeleton), skeleton)
    copies, stems = copies_of(skeleton), stem_mesh(skeleton)
    return MeshPlan(tubes, sides, paints, sheets, copies, stems, fineness)


def built(plan: MeshPlan, skeleton: Skeleton, reduced: bool = False) -> Assembly:
    refuse_too_many(plan.triangles)
    wood = plan.joinery.mesh(skeleton)
    stems = [plan.stems] if plan.stems else []
    return Assembly(joined([wood, *stems, plan.polygons]), plan.copies, reduced)


def with_shapes(assembly: Assembly, skeleton: Skeleton) -> Assembly:
    """And each visible shape of the skeleton's grammar, as a part under its own name."""
    in_place = np.eye(3)[np.newaxis], np.ones(1), np.zeros((1, 3)), np.array([NO_NODE])
    shapes = visible_shapes(skeleton.catalogue)
    parts = [Copies(name, Assembly(mesh), *in_place) for name, mesh in shapes.items()]
    return replace(assembly, copies=assembly.copies + parts) if parts else assembly
