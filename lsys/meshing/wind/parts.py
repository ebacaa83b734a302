"""A plant as one tree of sticks: its segments, and then the organs and polygons that they bear."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsys.geometry.vectors import dot, norm, unit
from lsys.support.arrays import Array, Floats, Ints, Mask
from lsys.support.tree_sums import nearest, path_sums, subtree_maxima, subtree_sums
from lsys.turtle import walk_kernel as turtle
from lsys.turtle.skeleton import Records, Skeleton

# A branch must be this many times thicker than the axis beyond it to be taken for that axis.
_TAKES_OVER = 1.2


@dataclass(frozen=True, eq=False)
class Parts:
    """Each part grows from the end of its parent, which comes before it. The ground is -1."""

    starts: Floats
    ends: Floats
    widths: Floats
    parents: Ints
    # Whether it may have a joint of its own.
    is_free: Mask
    # A blade spreads out from its start, and a stem runs along its line.
    is_blade: Mask
    # Whether the turtle drew it straight after its parent, with no bracket between.
    continues: Mask
    # The part of each segment, and then of each record.
    of_node: Ints

    def __len__(self) -> int:
        return len(self.parents)

    @cached_property
    def lengths(self) -> Floats:
        return norm(self.ends - self.starts)

    @cached_property
    def distances(self) -> Floats:
        """From the foot to each part's start, along the plant."""
        return path_sums(self.parents, self.lengths) - self.lengths

    @cached_property
    def reaches(self) -> Floats:
        """The longest way from each part's start to a tip."""
        return subtree_maxima(self.parents, self.distances + self.lengths) - self.distances

    @cached_property
    def starts_axis(self) -> Mask:
        """An axis goes on into its thickest branch, or of equals the one that reaches farthest."""
        merit = self.widths * np.where(self.continues, _TAKES_OVER, 1)
        rivals = np.flatnonzero((self.parents >= 0) & ~self.is_blade)
        rivals = rivals[np.lexsort((-self.reaches[rivals], -merit[rivals]))]
        starts = np.ones(len(self), bool)
        starts[rivals[np.unique(self.parents[rivals], return_index=True)[1]]] = False
        return starts

    @cached_property
    def axes(self) -> Ints:
        """The first part of each one's axis."""
        return nearest(self.parents, self.starts_axis)

    @cached_property
    def feet(self) -> Ints:
        """The part by which each one stands on the ground."""
        return nearest(self.parents, self.parents < 0)

    @cached_property
    def levels(self) -> Ints:
        """0 for a trunk, 1 for its limbs, and so on. A leaf is one more than its twig."""
        return path_sums(self.parents, self.starts_axis).astype(np.int64) - 1

    def along(self, numbers: Ints, points: Floats) -> Floats:
        """How far each point is from the start of its part, and at most that part's length."""
        offsets = points - self.starts[numbers]
        on_line = dot(offsets, unit(self.ends - self.starts)[numbers])
        along = np.where(self.is_blade[numbers], norm(offsets), on_line)
        return np.asarray(along.clip(0, self.lengths[numbers]))


class _Sticks(NamedTuple):
    """The first columns of `Parts`, for what is not a segment."""

    starts: Floats
    ends: Floats
    parents: Ints
    is_blade: Mask


def numbered(skeleton: Skeleton) -> Skeleton:
    """With a node for each segment and then each record, so that its mesh tells what is what."""
    links, tags = skeleton.links.copy(), skeleton.records.tags.copy()
    links[:, turtle.NODE] = np.arange(len(links))
    tags[:, turtle.NODE] = len(links) + np.arange(len(tags))
    return replace(skeleton, links=links, records=Records(skeleton.records.states, tags))


def parts_of(skeleton: Skeleton) -> Parts:
    actions, count = skeleton.records.tags[:, turtle.ACTION], len(skeleton)
    is_organ = (actions == turtle.ORGAN) | (actions == turtle.SPHERE)
    organs, polygons = _organs(skeleton, skeleton.records[is_organ]), _polygons(skeleton)
    # Of the other records, only those that open a polygon are ever the node of a vertex.
    of_record = len(organs.parents) + np.searchsorted(polygons.parents, skeleton.records.bearers)
    of_record[is_organ] = np.arange(len(organs.parents))
    of_node = np.append(np.arange(count), count + of_record)

    segments = _Sticks(skeleton.start, skeleton.end, skeleton.parent, np.zeros(count, bool))
    starts, ends, parents, is_blade = map(
        np.concatenate, zip(segments, organs, polygons, strict=True)
    )

    def padded(by_segment: Array) -> Array:
        return np.pad(by_segment, (0, len(parents) - count))

    is_held = padded(skeleton.flagged(turtle.STAKED))
    # A polygon and its veins stay together by having no joints of their own.
    veins, bearers_of_veined = _veins(skeleton)
    is_held[veins] = True
    is_held[count + len(organs.parents) :] = np.isin(polygons.parents, bearers_of_veined)
    lengths, tiny = norm(ends - starts), 1e-6 * skeleton.size
    # A root may break the surface, but on the whole it is under the ground.
    is_aerial = subtree_sums(parents, lengths * ((starts + ends)[:, 1] / 2 - tiny)) > 0
    if not is_aerial.any():  # then the plant hangs from where it starts
        is_aerial[:] = True
    is_free = ~is_held & is_aerial & (lengths > tiny)
    continues = padded(skeleton.flagged(turtle.CONTINUES))
    widths = padded(skeleton.width)
    return Parts(starts, ends, widths, parents, is_free, is_blade, continues, of_node)


def _organs(skeleton: Skeleton, records: Records) -> _Sticks:
    """A leaf bends. Any other organ is a point, and so keeps its shape, unless it stands alone."""
    bends = records.tags[:, turtle.ACTION] == turtle.ORGAN
    is_leaf = skeleton.catalogue.leaf_areas(records.details[bends]) > 0
    bends[bends] = is_leaf | (records.bearers[bends] < 0)
    ends = records.positions + records.headings * (records.amounts * bends)[:, np.newaxis]
    return _Sticks(records.positions, ends, records.bearers, np.ones(len(records), bool))


def _polygons(skeleton: Skeleton) -> _Sticks:
    """All those of one bearer are one part, since they may be the facets of one leaf."""
    polygons = skeleton.polygons
    bearers, group = np.unique(polygons.tags[:, turtle.PARENT], return_inverse=True)
    group = group[polygons.owner]
    starts = np.zeros((len(bearers), 3))
    starts[bearers >= 0] = skeleton.end[bearers[bearers >= 0]]
    farthest_first = np.argsort(-norm(polygons.points - starts[group]))
    ends = polygons.points[farthest_first[np.unique(group[farthest_first], return_index=True)[1]]]
    if len(bearers) and bearers[0] < 0:  # those with no bearer bend as one upright stem
        points = polygons.points[group == 0]
        starts[0] = ends[0] = points.mean(axis=0)
        starts[0, 1], ends[0, 1] = points[:, 1].min(), points[:, 1].max()
    return _Sticks(starts, ends, bearers, bearers >= 0)


def _veins(skeleton: Skeleton) -> tuple[Ints, Ints]:
    """The segments that are drawn inside a polygon, and the bearers of those polygons."""
    corners = skeleton.records.of(turtle.PATH)
    opened_on = skeleton.records.of(turtle.POLYGON_START).bearers[corners.details]
    is_vein = corners.bearers != opened_on
    return corners.bearers[is_vein], opened_on[is_vein]
