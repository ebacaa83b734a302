"""Finishes tubes where they meet the ground and one another."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import dot, norm, unit
from lsys.meshing.collars import shape_collars, with_collar_rings
from lsys.meshing.trunk_feet import shape_feet, with_foot_rings
from lsys.meshing.tube_surface import count_triangles, first_vertices, tube_mesh
from lsys.meshing.tubes import Joints, Tubes
from lsys.support.arrays import Floats, Ints
from lsys.turtle.skeleton import Skeleton

# How far a tube's flat sides may lie inside its circle, as a part of the plant's size.
_ROUNDNESS = 2e-4
_FEWEST_SIDES, _MOST_SIDES = 5, 24
# A trunk this thick, as a part of the plant's size, has sides enough for its buttresses.
_STOUT, _SIDES_OF_A_TRUNK = 0.003, 30
# A rounded end: how far it stands out and how wide it is there, in radii; and where it shows.
_DOME_HEIGHT, _DOME_TOP, _DOME_SHOWS = 0.55, 0.5, 2e-3
# Thick wood that turns by more than this is bent round, on an arc of so many times its radius.
_LEAST_ELBOW, _ELBOW = np.cos(np.radians(18)), 1.3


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
            tubes = _with_round_elbows(tubes, _STOUT * fineness.size)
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
            sags += bearers * _ELBOW * (1 / _half_cosines(tubes.joints[self._collared]) - 1)
            shape_collars(mesh, tubes, self._collared, sides, firsts, sags)
        shape_feet(mesh, tubes, sides, firsts)
        return mesh


def _half_cosines(joints: Joints) -> Floats:
    """Of half the turn that each bearer makes at its fork."""
    cosines = np.where(norm(joints.onward) > 0, dot(joints.inward, unit(joints.onward)), 1)
    return np.asarray(np.sqrt((1 + cosines.clip(0)) / 2))


def _with_round_elbows(tubes: Tubes, least_radius: float) -> Tubes:
    """Only in tubes that taper: a figure of one width keeps its corners."""
    tapers = tubes.radii[tubes.last] < 0.8 * tubes.radii[tubes.starts]
    at = np.flatnonzero((tubes.radii > least_radius) & tapers[tubes.owner] & ~tubes.last)
    at = np.setdiff1d(at, tubes.starts, assume_unique=True)
    before, after = (tubes.centres[at + k] - tubes.centres[at + k - 1] for k in (0, 1))
    is_elbow = dot(unit(before), unit(after)) < _LEAST_ELBOW
    at, before, after = at[is_elbow], before[is_elbow], after[is_elbow]
    if not len(at):
        return tubes
    halves = np.arccos(dot(unit(before), unit(after)).clip(-1, 1)) / 2
    room = 0.45 * np.minimum(norm(before), norm(after))
    cuts = np.minimum(_ELBOW * tubes.radii[at] * np.tan(halves), room)
    shares = np.column_stack([1 - cuts / norm(before), cuts / norm(after)])
    bent = tubes.with_rings(np.column_stack([at - 1, at]).ravel(), shares.ravel())
    inward = unit(unit(after) - unit(before)) * (cuts * np.tan(halves / 2))[:, np.newaxis]
    bent.centres[at + 2 * np.arange(len(at)) + 1] += inward
    return bent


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
