"""Blends a limb into its bearer: three rings of the limb's tube are spread over the bearer."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import dot, norm, unit
from lsys.meshing.tubes import Joints, Tubes
from lsys.support.arrays import Floats, Ints, unroll

# A collar is made where the bearer's radius and the limb's are these shares of the plant's size.
_LEAST_BEARER, _LEAST_LIMB = 8e-4, 2e-4
_MOST_COLLARS = 3_000
# For each ring, from the bearer outward: how far it spreads from the limb and how far it stands
# off the bearer, in widths of the collar. They lie on a quarter of a circle.
_SPREADS, _LIFTS = (1.0, 0.3, 0.0), (0.0, 0.3, 1.0)
_HALVINGS = 10


def _widths(limbs: Floats, bearers: Floats) -> Floats:
    return np.asarray(np.minimum(0.9 * limbs, 0.45 * bearers))


def with_collar_rings(tubes: Tubes, size: float) -> tuple[Tubes, Ints]:
    """And the tubes that have them. Such a tube runs straight until it is clear of its bearer."""
    joints, limbs = tubes.joints, tubes.radii[tubes.starts]
    bearers = np.nan_to_num(joints.sockets, posinf=0)
    # Where all three have one width the figure is a diagram, and should stay one.
    differs = (limbs < 0.99 * bearers) | (joints.onward_radii < 0.99 * bearers)
    shows = (bearers > _LEAST_BEARER * size) & (limbs > _LEAST_LIMB * size)
    chosen = np.flatnonzero(differs & shows & (limbs <= bearers))
    chosen = np.sort(chosen[np.argsort(-(limbs * bearers)[chosen], kind="stable")[:_MOST_COLLARS]])
    if not len(chosen):
        return tubes, chosen
    starts = tubes.starts[chosen]
    cosines = abs(
        dot(unit(tubes.centres[starts + 1] - tubes.centres[starts]), joints.inward[chosen])
    )
    widths = _widths(limbs, bearers)[chosen]
    sines = np.sqrt(np.maximum(1 - cosines**2, 0.2))
    clear = np.zeros(len(limbs))
    clear[chosen] = (bearers[chosen] + (limbs[chosen] + widths) * cosines / 2) / sines + widths
    is_buried = norm(tubes.centres - tubes.centres[tubes.starts][tubes.owner]) < clear[tubes.owner]
    # A limb that ends there, or comes back, gets none.
    reaches = np.add.reduceat(is_buried, tubes.starts, dtype=np.int64)
    leaves_once = (
        np.add.reduceat(
            is_buried != np.roll(is_buried, -1) * ~tubes.last, tubes.starts, dtype=np.int64
        )
        == 1
    )
    has_collar = (clear > 0) & (reaches < tubes.sizes) & leaves_once
    is_buried &= has_collar[tubes.owner]
    is_buried[tubes.starts] = False
    tubes, chosen = tubes.keeping(~is_buried), np.flatnonzero(has_collar)
    shares = np.tile([0.25, 0.5, 0.75], len(chosen))
    return tubes.with_rings(np.repeat(tubes.starts[chosen], 3), shares), chosen


def shape_collars(
    mesh: Mesh, tubes: Tubes, chosen: Ints, sides: Ints, firsts: Ints, sags: Floats
) -> None:
    """Moves those rings' vertices. `sags` is how far each bearer's flat sides lie within it."""
    which, spoke = unroll(sides[chosen])
    own, count, rings = chosen[which], sides[chosen][which], tubes.starts[chosen][which]
    node, chord = tubes.centres[rings], tubes.centres[rings + 4] - tubes.centres[rings]
    length, axis = norm(chord), unit(chord)
    bearer = _Bearer(tubes.joints[own], sags[which])
    vertices = firsts[own] + count + 1 + spoke
    spokes = unit(mesh.vertices[vertices] - tubes.centres[rings + 1])
    limb, at_end = tubes.radii[rings], tubes.radii[rings + 4]
    width, previous = _widths(limb, bearer.joints.sockets), np.zeros(len(own))
    # A limb nearly as thick as its bearer has no room to spread at its sides.
    sideways = abs(dot(spokes, unit(np.cross(axis, bearer.joints.inward))))
    room = 0.94 * bearer.radius / np.maximum(sideways, 0.7)
    for k, (spread, lift) in enumerate(zip(_SPREADS, _LIFTS, strict=True)):
        radius = np.minimum(limb + spread * width, room + lift * (limb - room).clip(0))
        offsets = spokes * radius[:, np.newaxis]
        along = bearer.exit(offsets, axis, length, lift * width)
        along = np.clip(along, previous + 0.01 * limb, length * (0.7 + 0.1 * k))
        if lift:  # the limb narrows toward its next ring
            offsets += spokes * ((at_end - limb) * lift * along / length)[:, np.newaxis]
        places = offsets + axis * along[:, np.newaxis]
        blend = (0.0, 0.5, 0.93)[k]
        normals = unit(blend * spokes + (1 - blend) * bearer.normals(places) + 1e-3 * axis)
        at = vertices + k * count
        mesh.vertices[at], mesh.normals[at] = node + places, normals
        mesh.uvs[at, 1] = (along - spread * width) * 2 / (np.pi * (limb + at_end))
        previous = along


class _Bearer:
    """About each fork: a cylinder that leads into it, and a cone that leads on."""

    def __init__(self, joints: Joints, sags: Floats) -> None:
        self.radius = joints.sockets - sags
        self.joints = replace(
            joints, onward_radii=joints.onward_radii * self.radius / joints.sockets
        )

    def _nearest(self, points: Floats) -> tuple[Floats, Floats]:
        """The way out from the axis to each point, and the point's height above the surface."""
        joints = self.joints
        below = points - joints.inward * np.minimum(dot(points, joints.inward), 0)[:, np.newaxis]
        shares = np.maximum(dot(points, joints.onward), 0) / (
            dot(joints.onward, joints.onward) + 1e-300
        )
        above = points - joints.onward * shares[:, np.newaxis]
        radii = self.radius + (joints.onward_radii - self.radius) * np.minimum(shares, 1)
        heights = norm(below) - self.radius, norm(above) - radii
        return np.where((heights[0] < heights[1])[:, np.newaxis], below, above), np.minimum(
            *heights
        )

    def normals(self, points: Floats) -> Floats:
        return unit(self._nearest(points)[0])

    def exit(self, starts: Floats, axis: Floats, length: Floats, height: Floats) -> Floats:
        """How far along the axis a line from each start comes to that height, at most `length`."""
        low, span = np.zeros(len(length)), length
        for _ in range(_HALVINGS):
            span = span / 2
            is_inside = self._nearest(starts + axis * (low + span)[:, np.newaxis])[1] < height
            low = low + span * is_inside
        return low
