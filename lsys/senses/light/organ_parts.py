"""Organs as parts. Those of one kind share their faces, which are fewer where organs are many."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from lsys.appearance.catalogue import Catalogue
from lsys.appearance.organs import COARSEST, Organ
from lsys.geometry.materials import Material
from lsys.geometry.mesh import Mesh
from lsys.geometry.stretching import area_ratios
from lsys.geometry.vectors import bounds, norm, sum_rows
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.senses.light import parts as p
from lsys.senses.light.holes import has_holes, solid_shares
from lsys.senses.light.parts import Parts
from lsys.support.arrays import Floats
from lsys.turtle.skeleton import Records
from lsys.turtle.walk_kernel import LEFT

# Organs are coarsened until they have no more triangles than this in all, at a `detail` of 1.
_TRIANGLES = 50_000
_HOLE_SAMPLES = 400_000


@dataclass(frozen=True, eq=False)
class Triangles:
    """Those of one material in a mesh: `corners` (n, 3, 3) and `uvs` (n, 6)."""

    corners: Floats
    uvs: Floats
    material: Material
    leafy: bool = False

    @cached_property
    def _solid_shares(self) -> Floats:
        return solid_shares(self.uvs, self.material, _HOLE_SAMPLES // max(len(self.uvs), 1) + 16)

    @cached_property
    def area(self) -> float:
        return math.fsum(p.triangle_areas(self.corners) * self._solid_shares)

    def stretched_areas(self, stretches: Floats) -> Floats:
        first, second, third = self.corners.transpose(1, 0, 2)
        faces = np.cross(second - first, third - first) * self._solid_shares[:, np.newaxis]
        return self.area * area_ratios(faces, stretches)

    @cached_property
    def ball(self) -> tuple[Floats, float]:
        points = self.corners.reshape(-1, 3)
        centre = bounds(points).mean(axis=0)
        return centre, float(norm(points - centre).max())


# For each kind of organ, and each material in it, the triangles at each coarseness.
_known: WeakKeyDictionary[BoundGrammar, dict[int, list[list[Triangles]]]] = WeakKeyDictionary()


def organ_parts(organs: Records, catalogue: Catalogue, detail: float) -> Parts:
    organs, known = organs[organs.amounts > 0], _known.setdefault(catalogue.bound_grammar, {})
    counts = np.bincount(organs.details)
    kinds = np.flatnonzero(counts).tolist()
    for kind in kinds:
        if kind not in known:
            known[kind] = _levels(catalogue, kind)
    for coarseness in range(COARSEST + 1):
        sizes = (counts[k] * len(each[coarseness].corners) for k in kinds for each in known[k])
        if sum(sizes) <= _TRIANGLES * detail:
            break
    groups = []
    for kind in kinds:
        placed = organs[organs.details == kind] if len(kinds) > 1 else organs
        name = catalogue.organ_names[kind]
        groups += [_copies(name, each[coarseness], each[0], placed) for each in known[kind]]
    return p.joined(groups)


def by_material(mesh: Mesh, leafy: bool = False) -> Iterator[Triangles]:
    numbers = mesh.material[mesh.faces[:, 0]]
    for number in np.unique(numbers).tolist():
        faces = mesh.faces[numbers == number]
        corners, uvs = mesh.vertices[faces].astype(float), mesh.uvs[faces].reshape(-1, 6)
        yield Triangles(corners, uvs.astype(np.float32), mesh.materials[number], leafy)


def _copies(name: str, triangles: Triangles, full: Triangles, placed: Records) -> Parts:
    """Their areas are those of the `full` triangles."""
    (centre, radius), scales = triangles.ball, placed.amounts
    axes = -placed.states[:, LEFT], placed.headings, placed.ups
    frames = np.concatenate(axes, axis=1) * scales[:, np.newaxis]
    areas, radii = full.area * scales * scales, radius * scales
    if (stretches := placed.stretches) is not None:
        frames *= np.repeat(stretches, 3, axis=1)
        areas, radii = full.stretched_areas(stretches) * scales * scales, radii * stretches.max(1)
    centres = placed.positions + sum(frames[:, 3 * k : 3 * k + 3] * centre[k] for k in range(3))
    rows = p.rows_of(p.ORGAN, placed.nodes)
    rows[:, p.END_FACE] = len(triangles.corners)
    return Parts(
        balls=np.column_stack([centres, radii]),
        rows=rows,
        areas=areas,
        leafy=np.full(len(placed), triangles.leafy),
        materials=(triangles.material,),
        names=(name,),
        faces=p.as_faces(triangles.corners - centre),
        uvs=triangles.uvs if has_holes(triangles.material) else triangles.uvs[:0],
        frames=frames,
    )


def _levels(catalogue: Catalogue, kind: int) -> list[list[Triangles]]:
    full = catalogue.organ(kind)
    levels = [[triangles] for triangles in _triangles_of(full)]
    for coarseness, cells in ((1, 12), (2, 3)):
        organ = catalogue.organ(kind, coarseness)
        # An organ from a file has no coarser mesh of its own.
        coarser = {} if organ is full else {each.material: each for each in _triangles_of(organ)}
        for own in levels:
            simpler = coarser.get(own[0].material) or _clustered(own[0], cells)
            if simpler and coarseness == COARSEST:
                simpler = _without_slivers(simpler)
            own.append(_with_area(simpler, own[0].area) if simpler and simpler.area else own[-1])
    return levels


def _triangles_of(organ: Organ) -> list[Triangles]:
    return [*by_material(organ.body, organ.leafy), *(by_material(organ.trim) if organ.trim else ())]


def _clustered(triangles: Triangles, cells: int) -> Triangles | None:
    """With the corners in each cell of a grid merged: the coarsest grid that keeps the area."""
    points, (centre, radius) = triangles.corners.reshape(-1, 3), triangles.ball
    for across in (cells, 2 * cells, 4 * cells) if radius else ():
        x, y, z = (((points - centre) / radius + 1) * (across / 2)).astype(np.int64).T
        _, clusters = np.unique((x * 256 + y) * 256 + z, return_inverse=True)
        sizes, faces = np.bincount(clusters)[:, np.newaxis], clusters.reshape(-1, 3)
        faces = np.unique(faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)], axis=0)
        corners, uvs = (
            (sum_rows(values, clusters, len(sizes)) / sizes)[faces]
            for values in (points, triangles.uvs.reshape(-1, 2))
        )
        merged = replace(triangles, corners=corners, uvs=uvs.reshape(-1, 6).astype(np.float32))
        if 0.7 * triangles.area < merged.area < 1.2 * triangles.area:
            return merged
    return None


def _without_slivers(triangles: Triangles) -> Triangles:
    areas = p.triangle_areas(triangles.corners)
    if len(areas) > 8:  # among many, the small ones may be most of the organ
        return triangles
    kept = areas >= 0.08 * areas.max()
    return replace(triangles, corners=triangles.corners[kept], uvs=triangles.uvs[kept])


def _with_area(triangles: Triangles, area: float) -> Triangles:
    centre, scale = triangles.ball[0], math.sqrt(area / triangles.area)
    return replace(triangles, corners=centre + (triangles.corners - centre) * scale)
