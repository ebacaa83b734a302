"""Meshes for what is not wood: polygons, spheres and organs."""

from __future__ import annotations

import numpy as np

from lsys.appearance import organs
from lsys.appearance.catalogue import UNSET
from lsys.geometry.mesh import Assembly, Copies, Mesh
from lsys.geometry.vectors import RESOLUTION
from lsys.support.arrays import Array, run_starts
from lsys.turtle.skeleton import Records, Skeleton
from lsys.turtle.walk_kernel import COLOUR, NODE

# Below this part of the plant's distance from the origin, an organ's triangles would collapse.
_SMALLEST_ORGAN = 50 * RESOLUTION


def polygon_mesh(skeleton: Skeleton) -> Mesh:
    polygons = skeleton.polygons
    owner, flat = polygons.owner, polygons.flattened
    colours, numbers = skeleton.paint(polygons.tags, "green")
    material, materials = skeleton.catalogue.used(numbers)
    if len(polygons):  # a texture covers each polygon once
        starts = run_starts(polygons.sizes)
        flat = flat - np.minimum.reduceat(flat, starts)[owner]
        flat /= np.maximum(np.maximum.reduceat(flat, starts), 1e-300)[owner]
    mesh = Mesh(
        polygons.points.astype(np.float32),
        polygons.normals[owner].astype(np.float32),
        flat.astype(np.float32),
        polygons.triangles().astype(np.int32),
        colours[owner],
        material[owner],
        np.ones(len(owner), bool),
        polygons.tags[owner, NODE],
        materials,
    )
    return mesh.without_slivers(RESOLUTION * float(np.abs(skeleton.extent).max()) / 4)


def copies_of(skeleton: Skeleton, coarseness: int = 0) -> list[Copies]:
    smallest = _SMALLEST_ORGAN * np.abs(skeleton.extent).max()
    catalogue, found = skeleton.catalogue, []
    placed = skeleton.organs[skeleton.organs.amounts > smallest]
    for kind in np.unique(placed.details).tolist():
        records, name = placed[placed.details == kind], catalogue.organ_names[kind]
        organ, unset = catalogue.organ(kind, coarseness), records.tags[:, COLOUR] == UNSET
        tinted = records[~unset]
        found.append(_copies(name, organ.body, records[unset]))
        found.append(_copies(name, organ.body, tinted, skeleton.tint(tinted.tags, np.zeros(3))))
        if organ.trim:
            found.append(_copies(name, organ.trim, records))
    spheres = skeleton.spheres[skeleton.spheres.amounts > smallest]
    colours, numbers = skeleton.paint(spheres.tags, "plain")
    for number in np.unique(numbers).tolist():
        own, material = numbers == number, catalogue.material(catalogue.material_names[number])
        large = spheres.amounts[own].max() > skeleton.size / 12
        ball = organs.sphere(material, ((16 if large else 6), 4, 2)[coarseness])
        found.append(_copies("sphere", ball, spheres[own], colours[own]))
    return [copies for copies in found if len(copies)]


def _copies(name: str, mesh: Mesh, at: Records, tints: Array | None = None) -> Copies:
    placing = at.frames, at.amounts, at.positions
    return Copies(name, Assembly(mesh), *placing, at.nodes, tints, at.stretches)
