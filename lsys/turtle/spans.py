"""The segments that sweep a cross-section, with the width and the section at each end."""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from lsys.geometry.vectors import dot, norm, perpendicular, unit
from lsys.support.arrays import Array, Floats, Ints, Mask
from lsys.support.tree_sums import nearest

# The section of a round segment. The others are places in the catalogue's `curves`.
CIRCLE = -1
# A sweep does not go round a sharper corner than this; its mitre would be a spike.
_SHARPEST = -0.5
# And likewise where it meets the square end of a round tube.
_SHARPEST_AT_A_TUBE = 0.6


@dataclass(frozen=True)
class Segments:
    """All those of a skeleton. `lefts` is the turtle's, where there is a section."""

    points: Floats
    widths: Floats
    parents: Ints
    continues: Mask
    sections: Ints
    is_open: Mask
    lefts: Floats


@dataclass(frozen=True)
class Spans:
    """Sweep after sweep, each from its foot to its tip. Second axes are of a span's two ends."""

    segments: Ints
    sweeps: Ints
    is_open: Mask
    ends: Floats
    radii: Floats
    sections: Ints
    lefts: Floats
    # The normals of the planes in which it meets its neighbours.
    mitres: Floats

    def __len__(self) -> int:
        return len(self.segments)

    def __getitem__(self, rows: Array) -> Spans:
        return Spans(*(getattr(self, column.name)[rows] for column in fields(self)))

    @cached_property
    def lengths(self) -> Floats:
        return norm(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def directions(self) -> Floats:
        return unit(self.ends[:, 1] - self.ends[:, 0])

    @cached_property
    def is_last(self) -> Mask:
        return np.asarray(np.diff(self.sweeps, append=-1) != 0)


def spans_of(all_segments: Segments, resolution: float) -> Spans:
    """As a tube does, each tapers to the segment that continues it, and it takes on its section."""
    ends, sections = all_segments.points.reshape(-1, 2, 3), all_segments.sections
    lengths, directions = norm(ends[:, 1] - ends[:, 0]), unit(ends[:, 1] - ends[:, 0])
    radii, own = np.maximum(all_segments.widths / 2, 4 * resolution), np.arange(len(sections))
    previous = _continued(all_segments, lengths > resolution, directions, resolution)
    following = own.copy()
    following[previous[previous >= 0]] = own[previous >= 0]
    previous = np.where(previous >= 0, previous, own)
    starts_a_sweep = (previous == own) | (sections[previous] == CIRCLE)
    sweeps = nearest(np.where(starts_a_sweep, -1, previous), starts_a_sweep)
    rows = np.flatnonzero((sections != CIRCLE) & (lengths > resolution) & (all_segments.widths > 0))
    rows = rows[np.argsort(sweeps[rows], kind="stable")]
    neighbours, both_ends = (np.stack([a, following], 1)[rows] for a in (previous, own))
    # A round tube ends square, so the sweep meets it in that plane.
    is_swept = (sections[neighbours] != CIRCLE)[..., np.newaxis]
    mitres = unit(directions[neighbours] + is_swept * directions[rows, np.newaxis])
    lefts = _squared(all_segments.lefts[rows], directions[rows])
    shape = ends[rows], radii[both_ends], sections[both_ends], lefts, mitres
    spans = Spans(rows, sweeps[rows], all_segments.is_open[rows], *shape)
    return _led_in(spans, sections[previous[rows]] == CIRCLE, radii[previous[rows]])


def _continued(segments: Segments, is_long: Mask, directions: Floats, resolution: float) -> Ints:
    """The segment that each is joined to, past any of no length; -1 for none."""
    unbroken = np.where(segments.continues, segments.parents, -1).astype(np.int64)
    previous = np.append(nearest(unbroken, is_long), -1)[unbroken]
    is_drawn = is_long & (segments.widths > 0)
    joins = is_drawn & (previous >= 0) & is_drawn[previous]
    joins &= segments.is_open == segments.is_open[previous]
    at_a_tube = (segments.sections == CIRCLE) | (segments.sections[previous] == CIRCLE)
    sharpest = np.where(at_a_tube, _SHARPEST_AT_A_TUBE, _SHARPEST)
    joins &= dot(directions, directions[previous]) > sharpest
    gaps = norm(segments.points[:, :3] - segments.points[previous, 3:])
    return np.where(joins & (gaps <= 4 * resolution), previous, -1)


def _squared(lefts: Floats, directions: Floats) -> Floats:
    """In a growth film, a segment may not quite lie along the turtle's heading."""
    lefts = lefts - directions * dot(lefts, directions)[:, np.newaxis]
    return np.where(norm(lefts)[:, np.newaxis] > 1e-6, unit(lefts), perpendicular(directions))


def _led_in(spans: Spans, is_after_a_tube: Mask, tube_radii: Floats) -> Spans:
    """A sweep that continues a round tube starts with a short span, from the one to the other."""
    result = spans[np.repeat(np.arange(len(spans)), 1 + is_after_a_tube)]
    old = np.flatnonzero(is_after_a_tube)
    short = old + np.arange(len(old))
    reach = np.minimum(2 * spans.radii[old, 0], spans.lengths[old] / 3)
    joint = spans.ends[old, 0] + spans.directions[old] * reach[:, np.newaxis]
    result.ends[short, 1] = result.ends[short + 1, 0] = joint
    result.mitres[short, 1] = result.mitres[short + 1, 0] = spans.directions[old]
    result.radii[short] = np.column_stack([tube_radii[old], spans.radii[old, 0]])
    result.sections[short] = np.column_stack([np.full(len(old), CIRCLE), spans.sections[old, 0]])
    return result
