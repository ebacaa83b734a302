"""Finishes tubes where they meet the ground and one another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import norm, unit
from lsys.meshing.collars import shape_collars, with_collar_rings
from lsys.meshing.trunk_feet import shape_feet, with_foot_rings
from lsys.meshing.tube_surface import count_triangles, first_vertices, tube_mesh
from lsys.meshing.tubes import Tubes
from lsys.support.arrays import Floats, Ints
from lsys.turtle.skeleton import Skeleton

# How far a tube's flat sides may lie inside its circle, as a part of the plant's size.
_ROUNDNESS = 2e-4
_FEWEST_SIDES, _MOST_SIDES = 5, 24
# A trunk this thick, as a part of the plant's size, has sides enough for its buttresses.
_STOUT, _SIDES_OF_A_TRUNK = 0.003, 30
# A rounded end: how far it stands out and how wide it is there, in radii; and where it shows.
_DOME_HEIGHT, _DOME_TOP, _DOME_SHOWS = 0.55, 0.5, 2e-3


@dataclass(frozen=True)
class Fineness:
    """For a plant of this `size`. With no `sides`, each tube's follow its radius."""

    size: float
    sides: int | None

    def sides_for(self, radii: Floats) -> Ints:
        if self.sides is not None:
            return np.full(len(radii), self.sides, np.int64)
        needed = np.pi * np.sqrt(radii / (2 * _ROUNDNESS * self.size))
        return np.asarray(np.ceil(needed).clip(_FEWEST_SIDES, _MOST_SIDES), np.int64)


class Joinery:
    """Tubes with the rings that their joints need. With no `fineness`, only the cheap ones."""

    def __init__(self, tubes: Tubes, sides: Ints, paints: Ints, fineness: Fineness | None) -> None:
        self._collared = np.empty(0, np.int64)
        if fineness and len(sides):
            tubes, self._collared = with_collar_rings(tubes, fineness.size)
            is_stout = tubes.joints.is_trunk & (tubes.radii[tubes.starts] > _STOUT * fineness.size)
            sides = np.where(is_stout, fineness.sides or _SIDES_OF_A_TRUNK, sides)
        tubes = with_foot_rings(tubes, fine=fineness is not None)
        self._tubes = _with_overhangs(tubes, _DOME_SHOWS * fineness.size if fineness else np.inf)
        self._sides, self._paints, self._fineness = sides, paints, fineness
        self.triangles = count_triangles(self._tubes, sides, paints)

    def mesh(self, skeleton: Skeleton) -> Mesh:
        tubes, sides = self._tubes, self._sides
        mesh = tube_mesh(tubes, sides, skeleton, self._paints)
        firsts = first_vertices(tubes, sides, self._paints)
        if self._fineness and len(self._collared):
            bearers = tubes.joints.sockets[self._collared]
            sags = bearers * (1.02 - np.cos(np.pi / self._fineness.sides_for(bearers)))
            shape_collars(mesh, tubes, self._collared, sides, firsts, sags)
        shape_feet(mesh, tubes, sides, firsts)
        return mesh


def _with_overhangs(tubes: Tubes, rounded_from: float) -> Tubes:
    """A tube that ends in a fork reaches a little past it. A thick one is also rounded off."""
    own = np.flatnonzero(tubes.joints.overhangs)
    if not len(own):
        return tubes
    ends = tubes.starts[own] + tubes.sizes[own] - 1
    centres, radii, chords = (
        tubes.centres.copy(),
        tubes.radii.copy(),
        tubes.centres[ends] - tubes.centres[ends - 1],
    )
    domes = np.where(radii[ends] > rounded_from, _DOME_HEIGHT * radii[ends], 0)
    shoulders = tubes.joints.overhangs[own] * np.where(domes, 0.6, 1)
    centres[ends] += unit(chords) * (shoulders + domes)[:, np.newaxis]
    shares, is_round = 1 - domes / (norm(chords) + shoulders + domes), domes > 0
    radii[ends[is_round]] *= _DOME_TOP
    longer = replace(tubes, centres=centres, radii=radii)
    return longer.with_rings(ends[is_round] - 1, shares[is_round], tubes.radii[ends[is_round]])
