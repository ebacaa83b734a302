"""What the turtle leaves behind: segments, and the places of everything else that it draws."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from lsys.appearance.catalogue import Catalogue
from lsys.geometry.mesh import face_vectors
from lsys.geometry.polygons import Polygons
from lsys.geometry.stretching import area_ratios
from lsys.geometry.vectors import RESOLUTION, bounds, norm
from lsys.support.arrays import Array, Floats, Ints, Mask
from lsys.turtle import walk_kernel as turtle
from lsys.turtle.outlines import polygons_from
from lsys.turtle.spans import CIRCLE, Segments, Spans, spans_of


@dataclass(frozen=True)
class Records:
    """The turtle's state wherever it met an organ, a sphere, a load, a vertex or a mark."""

    states: Floats
    tags: Ints

    def __len__(self) -> int:
        return len(self.states)

    def __getitem__(self, rows: Array | slice) -> Records:
        if isinstance(rows, slice):
            return Records(self.states[rows], self.tags[rows])
        # `take` copies whole rows, several times as fast as indexing does.
        chosen = np.flatnonzero(rows) if rows.dtype == bool else rows
        return Records(self.states.take(chosen, axis=0), self.tags.take(chosen, axis=0))

    def of(self, *actions: int) -> Records:
        is_wanted = np.zeros(turtle.MARK + 1, bool)
        is_wanted[list(actions)] = True
        return self[is_wanted[self.tags[:, turtle.ACTION]]]

    @property
    def positions(self) -> Floats:
        return self.states[:, turtle.POSITION]

    @property
    def headings(self) -> Floats:
        return self.states[:, turtle.HEADING]

    @property
    def ups(self) -> Floats:
        return np.cross(self.headings, self.states[:, turtle.LEFT])

    @property
    def frames(self) -> Floats:
        """(n, 3, 3): rotations that take the turtle's first frame to its frame here."""
        return np.stack([-self.states[:, turtle.LEFT], self.headings, self.ups], axis=2)

    @property
    def amounts(self) -> Floats:
        return self.states[:, turtle.AMOUNT]

    @property
    def stretches(self) -> Floats | None:
        """(n, 3): the sizes of organs along x, y and z, over `amounts`. None if all are 1."""
        stretches = self.states[:, turtle.STRETCH]
        return stretches if (stretches != 1).any() else None

    @property
    def bearers(self) -> Ints:
        """The segment that carries each; -1 for the ground."""
        return self.tags[:, turtle.PARENT]

    @property
    def details(self) -> Ints:
        return self.tags[:, turtle.DETAIL]

    @property
    def nodes(self) -> Ints:
        return self.tags[:, turtle.NODE]


@dataclass(frozen=True, repr=False)
class Skeleton:
    """The drawn segments, in word order.

    For n segments: `start` and `end` (n, 3), `width` and `length` (n), `color` (n, 3) as sRGB
    bytes, and `parent` (n), the segment that each one grows from, or -1.
    """

    points: Floats
    width: Floats
    links: Ints
    records: Records
    catalogue: Catalogue
    # The word's values, where colours given by `@Color` are to be found.
    values: Floats = field(repr=False)
    # In a stand, the plant that each segment is of.
    plants: Ints | None = field(default=None, kw_only=True)

    def __len__(self) -> int:
        return len(self.points)

    def __repr__(self) -> str:
        return f"<Skeleton of {len(self):,} segments>"

    @property
    def is_empty(self) -> bool:
        return not (len(self) or len(self.organs) or len(self.spheres) or len(self.polygons))

    @property
    def start(self) -> Floats:
        return self.points[:, :3]

    @property
    def end(self) -> Floats:
        return self.points[:, 3:]

    @cached_property
    def length(self) -> Floats:
        return norm(self.end - self.start)

    @property
    def parent(self) -> Ints:
        return self.links[:, turtle.PARENT]

    @property
    def nodes(self) -> Ints:
        return self.links[:, turtle.NODE]

    @cached_property
    def color(self) -> Array:
        return self.paint(self.links, "plain")[0]

    @cached_property
    def bounds(self) -> Floats:
        """(2, 3): the box around the segments' ends."""
        return bounds(self.points.reshape(-1, 3))

    def flagged(self, flag: int) -> Mask:
        return np.asarray(self.links[:, turtle.FLAGS] & flag != 0)

    def paint(self, tags: Ints, default: str) -> tuple[Array, Ints]:
        """The colours and materials of segments or records."""
        named = tags[:, turtle.FLAGS] >> turtle.MATERIAL_SHIFT
        materials = np.where(named > 0, named - 1, self.catalogue.number_of(default))
        return self.tint(tags, self.catalogue.colours_of(materials)), materials

    def tint(self, tags: Ints, unset: Array) -> Array:
        return self.catalogue.tint(tags[:, turtle.COLOUR], self.values, unset)

    @cached_property
    def organs(self) -> Records:
        return self.records.of(turtle.ORGAN)

    @cached_property
    def spheres(self) -> Records:
        return self.records.of(turtle.SPHERE)

    @cached_property
    def marks(self) -> Records:
        return self.records.of(turtle.MARK)

    @cached_property
    def sections(self) -> Records:
        """For each segment that sweeps a cross-section, which is its bearer."""
        return self.records.of(turtle.SECTION)

    @cached_property
    def spans(self) -> Spans:
        """The swept segments that have a length and a width."""
        count, records = len(self) if len(self.sections) else 0, self.sections
        sections, lefts = np.full(count, CIRCLE), np.zeros((count, 3))
        sections[records.bearers] = records.details
        lefts[records.bearers] = records.states[:, turtle.LEFT]
        is_open = np.array([*(not curve.closed for curve in self.catalogue.curves), False])
        continues = self.links[:count, turtle.FLAGS] & turtle.CONTINUES != 0
        columns = self.points[:count], self.width[:count], self.parent[:count], continues
        resolution = RESOLUTION * float(np.abs(self.bounds).max()) if count else 0.0
        return spans_of(Segments(*columns, sections, is_open[sections], lefts), resolution)

    @cached_property
    def polygons(self) -> Polygons:
        return polygons_from(self.records.positions, self.records.tags)

    @cached_property
    def extent(self) -> Floats:
        """(2, 3): a box around all that is drawn, in which an organ counts as a stick."""
        organs, spheres = self.organs, self.spheres
        tips = organs.positions + organs.headings * organs.amounts[:, np.newaxis]
        radii = spheres.amounts[:, np.newaxis] / 2
        boxes = [self.bounds] if len(self) else []
        others = organs.positions, tips, spheres.positions - radii, spheres.positions + radii
        return bounds(np.concatenate([*boxes, *others, self.polygons.points]))

    @cached_property
    def size(self) -> float:
        return float(max(norm(self.extent[1] - self.extent[0]), self.width.max(initial=0)))

    @cached_property
    def leaves(self) -> tuple[Floats, Floats, Ints]:
        """The area, the centre and the tags of each leaf: a leafy organ, a polygon, or a segment
        that sweeps an open section."""
        organs, polygons = self.organs, self.polygons
        areas = self.catalogue.leaf_areas(organs.details) * organs.amounts**2
        if (stretches := organs.stretches) is not None:
            for kind in np.unique(organs.details[areas > 0]).tolist():
                own, body = organs.details == kind, self.catalogue.organ(kind).body
                areas[own] *= area_ratios(face_vectors(body.vertices, body.faces), stretches[own])
        centres = organs.positions + organs.headings * organs.amounts[:, np.newaxis] / 2
        parts = (areas, polygons.areas), (centres, polygons.centres), (organs.tags, polygons.tags)
        area, centre, tags = map(np.concatenate, parts)
        if not len(self.sections):
            return area, centre, tags
        sheets = self.spans[self.spans.is_open]
        across = np.array([curve.length for curve in self.catalogue.curves])[sheets.sections]
        return (
            np.append(area, (across * sheets.radii).mean(1) * sheets.lengths),
            np.append(centre, sheets.ends.mean(1), 0),
            np.append(
                tags, self.sections.tags[self.sections.bearers.searchsorted(sheets.segments)], 0
            ),
        )
