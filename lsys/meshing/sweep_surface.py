"""Skins sweeps that share their profiles: a grid of rings along them and columns across."""

from __future__ import annotations

from dataclasses import dataclass

import mapbox_earcut
import numpy as np

from lsys.errors import LsysError
from lsys.geometry.materials import WHITE, Material
from lsys.geometry.mesh import Mesh, face_vectors
from lsys.geometry.vectors import dot, norm, unit
from lsys.meshing.profiles import Profiles
from lsys.support import elementary, limits
from lsys.support.arrays import Array, Floats, Ints, Mask, unroll
from lsys.turtle.spans import Spans

# A span is cut up to twist by no more radians than this at a time, or to blend in so many steps.
_TWIST, _BLENDING_STEPS = 0.14, 6
_UNPAINTED = Material("unpainted", WHITE)


@dataclass(frozen=True)
class _Rings:
    """`points` and `across`, the tangents of the section, are (rings, columns, 3)."""

    spans: Ints
    is_last: Mask
    centres: Floats
    points: Floats
    across: Floats

    def __getitem__(self, rows: Array) -> _Rings:
        columns = self.spans, self.is_last, self.centres, self.points, self.across
        return _Rings(*(column[rows] for column in columns))

    @property
    def is_first(self) -> Mask:
        return np.roll(self.is_last, 1)


def sweep_surface(
    spans: Spans, profiles: Profiles, is_break: Mask, slack: tuple[float, float] | None
) -> Mesh:
    """The spans' `sections` are places in the profiles, and the mesh's `nodes` are segments.

    Rings are left out where that moves the surface by less than either `slack`: the first is a
    share of the sweep's radius, and the second a length.
    """
    rings = _rings(spans, profiles)
    segments = spans.segments[rings.spans]
    breaks = is_break[segments] & (segments != np.roll(segments, 1)) & ~rings.is_first
    if slack:
        kept = _needed(rings, breaks, np.maximum(slack[0] * _widest(spans, rings), slack[1]))
        rings, segments, breaks = rings[kept], segments[kept], breaks[kept]
    # At a break, a ring comes twice: to end one piece, and to start the next.
    rows = np.repeat(np.arange(len(breaks)), 1 + breaks)
    ends_a_piece = np.append(rows[1:] == rows[:-1], False)
    columns, is_open = len(profiles.shares), bool(spans.is_open[0])
    strips = np.flatnonzero(~(rings.is_last[rows] | ends_a_piece))
    a = (strips[:, np.newaxis] * columns + np.flatnonzero(profiles.has_width)).ravel()
    faces = np.stack([a, a + 1, a + columns + 1, a, a + columns + 1, a + columns], 1).reshape(-1, 3)
    by_ring = rings.points, _normals(rings), _uvs(rings, spans, profiles)
    vertices, normals, uvs = (each[rows].reshape(-1, each.shape[2]) for each in by_ring)
    ring_of = np.repeat(rows - ends_a_piece, columns)
    parts: list[tuple[Array, ...]] = [(vertices, normals, uvs, ring_of, faces)]
    if not is_open:
        parts += _caps(rings, spans, profiles, len(vertices))
    vertices, normals, uvs, ring_of, faces = map(np.concatenate, zip(*parts, strict=True))
    order, count = np.argsort(ring_of, kind="stable"), len(vertices)
    return Mesh(
        vertices[order].astype(np.float32),
        normals[order].astype(np.float32),
        uvs[order].astype(np.float32),
        np.argsort(order).astype(np.int32)[faces],
        np.full((count, 3), WHITE, np.uint8),
        np.zeros(count, np.int16),
        np.full(count, is_open),
        segments[ring_of[order]],
        (_UNPAINTED,),
    )


def _rings(spans: Spans, profiles: Profiles) -> _Rings:
    twists, blends = _twists(spans), spans.sections[:, 0] != spans.sections[:, 1]
    steps = np.maximum(np.ceil(np.abs(twists) / _TWIST), np.where(blends, _BLENDING_STEPS, 1))
    if 2 * steps.sum() * len(profiles.shares) > limits.SWEPT_TRIANGLES:
        message = f"the sections would sweep more than {limits.SWEPT_TRIANGLES:,} triangles"
        raise LsysError(message, hint="give a section only to the branches that show it")
    span, k = unroll(steps.astype(np.int64) + spans.is_last)
    t, headings = k / steps[span], spans.directions[span]

    def between(ends: Floats, share: Floats = t) -> Floats:
        share = share.reshape(-1, *[1] * (ends.ndim - 2))
        return np.asarray(ends[:, 0] * (1 - share) + ends[:, 1] * share)

    angles, lefts = t * twists[span], spans.lefts[span]
    cosines, sines = (f(angles)[:, np.newaxis] for f in (elementary.cos, elementary.sin))
    lefts = lefts * cosines + np.cross(headings, lefts) * sines
    # The section is slid along the heading, until at each end it lies in the mitre.
    leans = spans.mitres / dot(spans.mitres, spans.directions[:, np.newaxis])[..., np.newaxis]
    right, up = (
        (axis - headings * dot(axis, between(leans[span]))[:, np.newaxis])[:, np.newaxis]
        for axis in (-lefts, np.cross(headings, lefts))
    )
    eased, sections = t * t * (3 - 2 * t), spans.sections[span]
    offsets, across = (
        flat[..., :1] * right + flat[..., 1:] * up
        for flat in (
            between(each[sections], eased) for each in (profiles.points, profiles.tangents)
        )
    )
    centres, radii = between(spans.ends[span]), between(spans.radii[span])
    points = centres[:, np.newaxis] + offsets * radii[:, np.newaxis, np.newaxis]
    return _Rings(span, k == steps[span], centres, points, across)


def _twists(spans: Spans) -> Floats:
    """About each span, from its own left to that of the next, in radians and the shorter way."""
    mitres, onward = spans.mitres[:, 1], np.roll(spans.lefts, -1, 0)
    carried_back = onward - 2 * mitres * dot(onward, mitres)[:, np.newaxis]
    ups = np.cross(spans.directions, spans.lefts)
    angles = elementary.atan2(dot(carried_back, ups), dot(carried_back, spans.lefts))
    return np.where(spans.is_last, 0.0, angles)


def _widest(spans: Spans, rings: _Rings) -> Floats:
    """For each ring, the greatest radius of its sweep."""
    firsts = np.flatnonzero(np.roll(spans.is_last, 1))
    return np.asarray(np.maximum.reduceat(spans.radii[:, 0], firsts)[np.cumsum(rings.is_first) - 1])


def _needed(rings: _Rings, breaks: Mask, tolerances: Floats) -> Mask:
    """Drops every other ring that it can, again and again, and adds up the errors."""
    rows, is_fixed = np.arange(len(breaks)), breaks | rings.is_first | rings.is_last
    errors = np.zeros(len(rows))  # of the strip after each ring
    for turn in range(2 * len(rows).bit_length()):
        places = np.arange(1 + turn % 2, len(rows) - 1, 2)
        places = places[~is_fixed[rows[places]]]
        before, own, after = (rows[places + step] for step in (-1, 0, 1))
        behind, ahead = (norm(rings.centres[own] - rings.centres[k]) for k in (before, after))
        share = (behind / (behind + ahead))[:, np.newaxis, np.newaxis]
        straight = rings.points[before] * (1 - share) + rings.points[after] * share
        total = norm(rings.points[own] - straight).max(1) + np.maximum(errors[before], errors[own])
        goes = total < tolerances[own]
        errors[before[goes]] = total[goes]
        rows = np.delete(rows, places[goes])
    return np.isin(np.arange(len(breaks)), rows)


def _normals(rings: _Rings) -> Floats:
    onward = unit(np.roll(rings.points, -1, 0) - rings.points)
    onward[rings.is_last] = 0
    normals = unit(np.cross(rings.across, onward + np.roll(onward, 1, 0)))
    return np.where(norm(normals)[..., np.newaxis] > 0.5, normals, [0.0, 1.0, 0.0])


def _uvs(rings: _Rings, spans: Spans, profiles: Profiles) -> Floats:
    """A texture covers a sheet once. Round a closed sweep it goes twice, and repeats along it."""
    travelled = np.cumsum(norm(rings.centres - np.roll(rings.centres, 1, 0)) * ~rings.is_first)
    sweep = np.cumsum(rings.is_first) - 1
    along = travelled - travelled[rings.is_first][sweep]
    if spans.is_open[0]:
        u, v = profiles.shares, along / along[rings.is_last][sweep]
    else:
        u, v = 2 * profiles.shares, along / (np.pi * _widest(spans, rings))
    return np.stack(np.broadcast_arrays(u, v[:, np.newaxis]), 2)


def _caps(rings: _Rings, spans: Spans, profiles: Profiles, first: int) -> list[tuple[Array, ...]]:
    """The vertices, normals, uvs, rings and faces of each kind. Vertices count on from `first`."""
    caps: list[tuple[Array, ...]] = []
    columns = np.flatnonzero(profiles.has_width)
    for end, is_there in enumerate((rings.is_first, rings.is_last)):
        sections = spans.sections[rings.spans, end]
        for section in np.unique(sections[is_there]).tolist():
            own, outline = (
                np.flatnonzero(is_there & (sections == section)),
                profiles.points[section],
            )
            faces = _triangles(outline[columns])[:, :: 1 - 2 * end]
            faces = faces + (first + np.arange(len(own)) * len(columns))[:, np.newaxis, np.newaxis]
            normals = spans.mitres[rings.spans[own], end].repeat(len(columns), 0) * (2 * end - 1)
            vertices = rings.points[own][:, columns].reshape(-1, 3)
            uvs = np.tile(outline[columns] / np.pi + 0.5, (len(own), 1))
            caps.append((vertices, normals, uvs, own.repeat(len(columns)), faces.reshape(-1, 3)))
            first += len(vertices)
    return caps


def _triangles(outline: Floats) -> Ints:
    """Anticlockwise, which faces back along the heading."""
    # Clipping passes over points in a straight row, which would leave cracks, so rows are dented.
    spokes = outline - outline.mean(0)
    dented = spokes * (1 + 1e-6 * dot(spokes, spokes) / dot(spokes, spokes).max())[:, np.newaxis]
    sizes = np.array([len(outline)], np.uint32)
    faces = mapbox_earcut.triangulate_float64(dented, sizes).reshape(-1, 3).astype(np.int64)
    is_clockwise = face_vectors(np.pad(dented, ((0, 0), (0, 1))), faces)[:, 2] < 0
    return np.asarray(np.where(is_clockwise[:, np.newaxis], faces[:, ::-1], faces))
