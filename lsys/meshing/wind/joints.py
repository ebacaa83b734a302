"""Chooses where a plant bends, and how each vertex follows those joints."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from lsys.geometry.vectors import sum_rows, unit
from lsys.meshing.wind.parts import Parts
from lsys.support.arrays import Array, Floats, Ints
from lsys.support.tree_sums import nearest, subtree_sums

# With the ground, which is joint 0, so that a byte can number them.
MOST_JOINTS = 256
# Engines blend this many joints at a vertex.
INFLUENCES = 4
# An axis is halved by joints at most this many times. Each halving is worth this share of the
# one before: less than a half, so that a small limb moves before a large one moves better.
_HALVINGS, _WORTH_OF_A_HALVING = 3, 0.4
# A limb is worth more than a side shoot of its length, down to this level.
_WORTH_OF_A_LEVEL, _LAST_LEVEL = 0.55, 3
# No joint is spent on less than this share of the plant.
_LEAST_WORTH = 0.02
# In a gust, wood bends by this many radians over a length that equals its diameter. So thick wood
# is stiff, and all wood is strained alike.
_BEND = 0.004
# Whatever its width, an axis is no more supple than one this many diameters long.
_MOST_SLENDER = 60


@dataclass(frozen=True, eq=False)
class Joints:
    """Joint 0 is the ground, which never moves. A parent comes before its children."""

    parents: Ints
    pivots: Floats
    # The part at whose start each joint is, and each part's nearest joint toward the foot.
    parts: Ints
    of_part: Ints
    # Toward the middle of all that it bears.
    directions: Floats
    # The radians that it turns in a gust.
    bends: Floats
    # It takes hold of the skin gradually, over `ramps`, from `distances` along the plant.
    distances: Floats
    ramps: Floats
    # Whether they move sideways and do not turn, as they must to carry several plants each.
    slide: bool = False

    def __len__(self) -> int:
        return len(self.parents)

    def weights(self, parts: Ints, distances: Floats) -> tuple[Array, Array]:
        """For points so far along the plant: joints (n, 4), and their weights, which sum to 255.

        A joint leaves what it does not yet hold to its parent, and so on. The weights are thus
        the same on both sides of any fork, and the skin cannot tear.
        """
        joints, weights = np.zeros((2, len(parts), INFLUENCES), np.uint8)
        joint, left = self.of_part[parts], np.full(len(parts), 255.0)
        for k in range(INFLUENCES):
            hold = ((distances - self.distances[joint]) / self.ramps[joint]).clip(0, 1)
            if self.slide:  # a stem then curves, and does not merely slant
                hold **= 2
            taken = np.rint(left * np.where((joint == 0) | (k == INFLUENCES - 1), 1, hold))
            joints[:, k], weights[:, k] = joint * (taken > 0), taken
            joint, left = np.maximum(self.parents[joint], 0), left - taken
        return joints, weights


def curvatures(parts: Parts) -> Floats:
    """Of each part in a gust, in radians for each unit of length."""
    thickness = parts.widths + parts.reaches[parts.axes] / _MOST_SLENDER
    return np.divide(_BEND, thickness, out=np.zeros(len(parts)), where=parts.is_free)


def joints_of(parts: Parts) -> Joints:
    stems = np.unique(parts.feet[parts.is_free])
    if len(stems) > MOST_JOINTS // 2:
        return _for_a_field(parts, stems)
    chosen = _most_worth(parts)
    numbers = np.zeros(len(parts) + 1, np.int64)  # the last is for -1, the ground
    numbers[chosen] = 1 + np.arange(len(chosen))
    of_part = numbers[np.append(nearest(parts.parents, numbers[:-1] > 0), -1)]
    parents, of_part = np.append(-1, of_part[parts.parents[chosen]]), of_part[:-1]
    first = np.append(0, chosen)

    # A joint bends for the stretch of its axis up to the next joint.
    lengths = parts.lengths * (parts.axes == parts.axes[first][of_part]) * (of_part > 0)
    bends = np.bincount(of_part, lengths * curvatures(parts), len(first))
    spans = np.bincount(of_part, lengths, len(first))
    spans[0] = 1
    distances = parts.distances[first]
    middles = (parts.starts + parts.ends) / 2 * parts.lengths[:, np.newaxis]
    borne = subtree_sums(parts.parents, np.column_stack([middles, parts.lengths]))[first]
    directions = unit(borne[:, :3] - borne[:, 3:] * parts.starts[first])
    pivots = np.vstack([np.zeros(3), parts.starts[chosen]])
    ramps = _ramps(parents, distances, spans)
    return Joints(parents, pivots, first, of_part, directions, bends, distances, ramps)


def _most_worth(parts: Parts) -> Ints:
    """The starts of the longest axes, then their middles, their quarters and so on, in order."""
    free = np.flatnonzero(parts.is_free)
    free = free[np.argsort(parts.axes[free], kind="stable")]
    axes = parts.axes[free]
    axis_lengths = np.bincount(parts.axes, parts.lengths)[axes]
    places = (parts.distances[free] - parts.distances[axes]) / axis_lengths
    shares = np.zeros(len(free))
    for halving in range(_HALVINGS, 0, -1):
        is_past_a_mark = np.diff(np.floor(places * 2**halving + 1e-6), prepend=0) > 0
        shares[is_past_a_mark] = _WORTH_OF_A_HALVING**halving
    shares[np.diff(axes, prepend=-1) != 0] = 1
    worth = shares * parts.reaches[axes]
    worth[worth < _LEAST_WORTH * parts.reaches[parts.feet[free]]] = 0
    worth *= _WORTH_OF_A_LEVEL ** np.minimum(parts.levels[free], _LAST_LEVEL)
    worth[parts.parents[free] < 0] = np.inf  # the smallest plant of a stand sways too
    best = np.argsort(-worth, kind="stable")[: MOST_JOINTS - 1]
    return np.sort(free[best[worth[best] > 0]])


def _ramps(parents: Ints, distances: Floats, spans: Floats) -> Floats:
    """A joint holds fully before its third generation begins, so that four weights are enough."""
    ancestors = np.arange(len(parents))
    for _ in range(INFLUENCES - 1):
        ancestors = np.maximum(parents[ancestors], 0)
    ramps, is_real = spans.copy(), ancestors > 0
    np.minimum.at(ramps, ancestors[is_real], (distances - distances[ancestors])[is_real])
    return ramps


def _for_a_field(parts: Parts, stems: Ints) -> Joints:
    """With too many plants for joints of their own, those in each patch of ground share one."""
    side = math.isqrt(MOST_JOINTS - 1)
    places = parts.starts[stems][:, [0, 2]]
    cells = ((places - places.min(axis=0)) / (np.ptp(places, axis=0) + 1e-30) * side).astype(int)
    _, firsts, patch, counts = np.unique(cells.clip(0, side - 1) @ [side, 1], True, True, True)
    count, numbers = len(firsts), np.zeros(len(parts), np.int64)
    numbers[stems] = 1 + patch
    of_part = numbers[parts.feet]
    turns = np.bincount(parts.axes, parts.lengths * curvatures(parts), len(parts))[stems]
    heights = np.zeros(count)
    np.maximum.at(heights, patch, parts.reaches[stems])
    return Joints(
        parents=np.append(-1, np.zeros(count, np.int64)),
        pivots=np.vstack(
            [np.zeros(3), sum_rows(parts.starts[stems], patch, count) / counts[:, None]]
        ),
        parts=np.append(0, stems[firsts]),
        of_part=of_part,
        directions=np.tile([0.0, 1, 0], (count + 1, 1)),
        bends=np.append(0, np.bincount(patch, turns) / counts),
        distances=np.zeros(count + 1),
        ramps=np.append(1, heights),
        slide=True,
    )
