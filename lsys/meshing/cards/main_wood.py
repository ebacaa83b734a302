"""Chooses the wood that stays as tubes: the thickest, and that which bears the most."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from lsys.meshing.budget import MeshPlan, reach_of, with_stems_fitted
from lsys.meshing.tubes import simplified
from lsys.support.arrays import Floats, Ints, Mask
from lsys.support.tree_sums import subtree_maxima
from lsys.turtle.skeleton import Skeleton

# How far a tube's surface may move, as a share of the plant's size, times the root of the budget.
_ERROR = 0.16
_HALVINGS = 9


def main_wood(
    full: MeshPlan, skeleton: Skeleton, budget: int, share: float
) -> tuple[MeshPlan, Mask]:
    """A plan with wood alone, in that share of the budget; and the segments that it leaves out.

    Swept stems are paid for first.
    """
    worth = subtree_maxima(skeleton.parent, skeleton.width) * np.sqrt(reach_of(skeleton))
    ranks = np.empty(len(skeleton), np.int64)
    ranks[np.argsort(-worth.astype(np.float32), kind="stable")] = np.arange(len(skeleton))
    error = _ERROR * skeleton.size / np.sqrt(budget)
    full = with_stems_fitted(full, skeleton, budget)
    share += (1 - share) * full.stem_triangles / budget
    bare = replace(full, polygons=full.polygons.with_faces(full.polygons.faces[:0]), copies=[])

    def with_first(count: int) -> MeshPlan:
        return _coarse(_only(bare, ranks < count), error)

    low, high = 0, len(skeleton)
    while (trial := 8 * max(low, budget // 8, 1)) < high and with_first(
        trial
    ).triangles <= share * budget:
        low = trial
    high = min(high, trial) + 1
    for _ in range(_HALVINGS + max(high // 10_000, 1).bit_length()):
        middle = (low + high) // 2
        low, high = (
            (middle, high) if with_first(middle).triangles <= share * budget else (low, middle)
        )
    if high > len(skeleton) and with_first(high).triangles <= share * budget:
        low = high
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
