"""Flares the foot of a trunk, with buttresses where its roots would leave it."""

from __future__ import annotations

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import dot, norm, unit
from lsys.meshing.tubes import Tubes
from lsys.support.arrays import Floats, Ints, unroll

# The heights of its rings, in units of the flare's reach: the trunk's radius, unless it is stubby.
_FINE, _COARSE = (0.25, 0.6, 1.1, 1.8, 2.8, 4.5), (0.9, 3.0)
# At the ground, as shares of the radius: all round, and more at a buttress.
_SWELL, _BUTTRESS = 0.3, 0.42
# Each buttress's bearing in turns, and its strength. They are uneven, as real ones are.
_ROOTS = np.array([[0.0, 1.0], [0.22, 0.7], [0.39, 0.9], [0.62, 1.0], [0.81, 0.6]])
_SIDES_FOR_ROOTS = 16


def _reaches(tubes: Tubes, trunks: Ints) -> Floats:
    starts = tubes.starts[trunks]
    lengths = tubes.distances[starts + tubes.sizes[trunks] - 1]
    return np.asarray(np.minimum(tubes.radii[starts], lengths / 12))


def with_foot_rings(tubes: Tubes, fine: bool) -> Tubes:
    if not len(trunks := np.flatnonzero(tubes.joints.is_trunk)):
        return tubes
    heights = np.outer(reaches := _reaches(tubes, trunks), _FINE if fine else _COARSE)
    after, shares = [], []
    for trunk, reach, wanted in zip(trunks, reaches, heights, strict=True):
        own = tubes.distances[tubes.starts[trunk] :][: tubes.sizes[trunk]]
        below = np.searchsorted(own, wanted) - 1
        is_new = np.minimum(wanted - own[below], own[below + 1] - wanted) > 0.15 * reach
        after.append((tubes.starts[trunk] + below)[is_new])
        shares.append(((wanted - own[below]) / (own[below + 1] - own[below]))[is_new])
    return tubes.with_rings(np.concatenate(after), np.concatenate(shares))


def shape_feet(mesh: Mesh, tubes: Tubes, sides: Ints, firsts: Ints) -> None:
    """Moves the lowest vertices of each trunk outward, by their height and their bearing."""
    if not len(trunks := np.flatnonzero(tubes.joints.is_trunk)):
        return
    which, place = unroll(np.diff(firsts, append=len(mesh.vertices))[trunks])
    at, starts = firsts[trunks][which] + place, tubes.starts[trunks][which]
    _level_the_feet(mesh, tubes, at, starts)
    reach, feet = _reaches(tubes, trunks)[which], tubes.centres[starts]
    heights = (mesh.vertices[at, 1] - feet[:, 1]) / reach
    normals = mesh.normals[at].astype(float)
    # A hub's normal is along the trunk, and a tube that comes down again is far from its foot.
    is_low = (heights < _FINE[-1]) & (abs(normals[:, 1]) < 0.75)
    is_low &= abs(mesh.vertices[at] - feet).max(axis=1) < 8 * tubes.radii[starts]
    at, reach, heights, normals = (
        at[is_low],
        reach[is_low],
        heights[is_low].clip(0),
        normals[is_low],
    )
    outward = unit(normals * [1, 0, 1])
    turns = np.arctan2(outward[:, 2], outward[:, 0]) / (2 * np.pi) + (0.37 * which[is_low])
    has_roots = sides[trunks][which[is_low]] >= _SIDES_FOR_ROOTS

    def swelling(turns: Floats, heights: Floats) -> Floats:
        gaps = (turns[:, np.newaxis] - _ROOTS[:, 0] + 0.5) % 1 - 0.5
        roots = np.where(has_roots, np.exp(-((gaps / 0.06) ** 2)) @ _ROOTS[:, 1], 0.45)
        flare = _SWELL * np.exp(-heights / 1.1) + _BUTTRESS * roots * np.exp(-heights / 0.75)
        return np.asarray(flare * (1 - heights / _FINE[-1]))

    here, step = swelling(turns, heights), 1e-4
    upward = (swelling(turns, heights + step) - here) / step
    round_it = (swelling(turns + step, heights) - here) / (2 * np.pi * step * (1 + here))
    mesh.vertices[at] += outward * (here * reach)[:, np.newaxis]
    sideways = outward[:, ::-1] * [-1, 0, 1]
    mesh.normals[at] = unit(normals - np.outer(upward, [0, 1, 0]) - sideways * round_it[:, None])


def _level_the_feet(mesh: Mesh, tubes: Tubes, at: Ints, starts: Ints) -> None:
    """A leaning trunk is sheared near the ground, so that all of its foot stands on it.

    `at` lists the trunks' vertices, and `starts` the first ring of each one's trunk.
    """
    axes = unit(tubes.centres[starts + 1] - tubes.centres[starts])
    offsets = mesh.vertices[at] - tubes.centres[starts]
    along = dot(offsets, axes)
    tilts = offsets[:, 1] - along * axes[:, 1]
    is_near = norm(offsets) < 4 * tubes.radii[starts]
    fading = np.clip(1 - along / (2.5 * tubes.radii[starts]), 0, 1) * is_near
    mesh.vertices[at, 1] -= tilts * fading
