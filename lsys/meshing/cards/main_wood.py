"""Chooses the wood that stays as tubes: the thickest, and that which bears the most."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace

import numpy as np

from lsys.meshing.budget import MeshPlan, reach_of
from lsys.meshing.tubes import simplified
from lsys.support.arrays import Floats, Ints, Mask
from lsys.support.tree_sums import subtree_maxima
from lsys.turtle.skeleton import Skeleton

# How far a tube's surface may move, as a share of the plant's size, times the root of the budget.
_ERROR = 0.16
# Wood of this diameter, in such errors, is plainly better as a tube than on a card.
_THICK = 1.0


def main_wood(
    full: MeshPlan, skeleton: Skeleton, budget: int, least: float, most: float
) -> tuple[MeshPlan, Mask]:
    """A plan of wood alone, and the segments that are left out of it.

    It takes the `least` triangles of the budget, and up to the `most` for wood that is thick.
    """
    worth = subtree_maxima(skeleton.parent, skeleton.width) * np.sqrt(reach_of(skeleton))
    ranks = np.empty(len(skeleton), np.int64)
    ranks[np.argsort(-worth.astype(np.float32), kind="stable")] = np.arange(len(skeleton))
    error = _ERROR * skeleton.size / np.sqrt(budget)
    thick = ranks[skeleton.width > _THICK * error].max(initial=0)
    bare = replace(full, polygons=full.polygons.with_faces(full.polygons.faces[:0]), copies=[])
    bare = replace(bare, fineness=None)

    def with_first(count: int) -> MeshPlan:
        return _coarse(_only(bare, ranks < count), error)

    def is_too_many(count: int) -> bool:
        return with_first(count).triangles > (most if count <= thick else least)

    # A large plant is never tried whole: the search first finds a bound that is near the answer.
    bound = budget
    while bound < len(skeleton) and not is_too_many(bound):
        bound *= 8
    low = max(bisect_left(range(min(bound, len(skeleton)) + 1), True, key=is_too_many) - 1, 0)
    left_out = np.zeros(len(skeleton), bool)
    left_out[full.tubes.segments] = True
    return with_first(low), left_out & (ranks >= low)


def _only(plan: MeshPlan, segments: Mask) -> MeshPlan:
    """No segment is chosen without its bearer, so each tube keeps a part from its base."""
    tubes = plan.tubes
    own = segments[tubes.segments]
    closes = np.roll(own & ~tubes.last, 1) & ~own
    ring_segments: Ints = np.where(closes, np.roll(tubes.segments, 1), tubes.segments)
    rings = own | closes
    counts = np.bincount(tubes.owner[rings], minlength=len(tubes.sizes))
    shorter = replace(tubes, segments=ring_segments).keeping(rings & (counts > 1)[tubes.owner])
    return replace(plan, tubes=shorter, sides=plan.sides[counts > 1])


def _coarse(plan: MeshPlan, error: float) -> MeshPlan:
    if not len(plan.sides):
        return plan
    radii: Floats = np.maximum.reduceat(plan.tubes.radii, plan.tubes.starts)
    sides = np.clip(np.rint(np.pi * np.sqrt(radii / error)), 3, plan.sides).astype(np.int64)
    tubes = simplified(plan.tubes, error, plan.paints)
    # Seen from the side, a polygon is narrower than its circle: a triangle by a sixth.
    radii = tubes.radii / np.sinc(1 / sides)[tubes.owner]
    return replace(plan, tubes=replace(tubes, radii=radii), sides=sides)
