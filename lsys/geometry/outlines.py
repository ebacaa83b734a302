"""Flat outlines: thinning their points, and filling them with rows of triangles that can bend."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from lsys.geometry.vectors import dot, norm
from lsys.support.arrays import Floats, Ints

# Coordinates are rounded to this many places, so that a corner found twice is one vertex.
_PLACES = 9


def thinned(points: Floats, tolerance: float, fewest: int, most: int) -> Floats:
    """Keeps the ends of a line (n, 2), and adds its farthest point until all are near enough."""
    kept, places = np.array([0, len(points) - 1]), np.arange(len(points) - 1)
    while len(kept) < most:
        span = np.searchsorted(kept, places, "right")
        start = points[kept[span - 1]]
        chord, offset = points[kept[span]] - start, points[:-1] - start
        share = np.clip(dot(offset, chord) / np.maximum(dot(chord, chord), 1e-300), 0, 1)
        distances = norm(offset - share[:, np.newaxis] * chord).round(_PLACES)
        if distances.max() <= (tolerance if len(kept) >= fewest else 0):
            break
        kept = np.union1d(kept, distances.argmax())
    return np.asarray(points[kept])


def filled(outline: Floats, tallest: float, columns: int) -> tuple[Floats, Ints]:
    """The vertices (n, 2) and anticlockwise triangles that cover a closed outline exactly.

    Vertices stand in level rows, at most `tallest` apart. With `columns`, a row also has a vertex
    at x = 0, and is cut into that many parts on each side of it.
    """
    outline = outline.round(_PLACES)
    levels = _levels(np.unique(outline[:, 1]), tallest)
    bands = [_crossings(outline, low, high) for low, high in pairwise(levels)]
    crossed: list[list[float]] = [[] for _ in levels]
    for row, band in enumerate(bands):
        crossed[row] += band[:, 0].tolist()
        crossed[row + 1] += band[:, 1].tolist()
    rows = [_with_columns(np.unique(xs), columns) for xs in crossed]
    starts = np.cumsum([0, *map(len, rows)])
    vertices = np.column_stack([np.concatenate(rows), np.repeat(levels, np.diff(starts))])

    def between(row: int, ends: Floats) -> list[int]:
        first, last = starts[row] + np.searchsorted(rows[row], np.sort(ends))
        return list(range(first, last + 1))

    faces = []
    for row, band in enumerate(bands):
        for sides in band.reshape(-1, 2, 2):  # the inside lies between each pair of crossings
            faces += _strip(between(row, sides[:, 0]), between(row + 1, sides[:, 1]))
    return vertices, np.array(faces, np.int64).reshape(-1, 3)


def _levels(corners: Floats, tallest: float) -> Floats:
    parts = [
        np.linspace(low, high, max(int(np.ceil((high - low) / tallest - 1e-6)), 1), endpoint=False)
        for low, high in pairwise(corners)
    ]
    return np.concatenate([*parts, corners[-1:]])


def _crossings(outline: Floats, low: float, high: float) -> Floats:
    """(k, 2): from left to right, the x at which each side enters and leaves a band."""
    start, end = outline, np.roll(outline, -1, axis=0)
    crosses = (start[:, 1] <= low) != (end[:, 1] <= low)
    (x0, y0), (x1, y1) = start[crosses].T[..., np.newaxis], end[crosses].T[..., np.newaxis]
    xs = (x0 + (x1 - x0) * (np.array([low, high]) - y0) / (y1 - y0)).round(_PLACES + 2)
    return np.asarray(xs[np.argsort(xs.sum(axis=1))])


def _with_columns(xs: Floats, columns: int) -> Floats:
    if not (columns and len(xs)):
        return xs
    shares = np.arange(columns) / columns
    inner = np.concatenate([shares * min(xs[0], 0), shares * max(xs[-1], 0)])
    is_clear = np.abs(inner[:, np.newaxis] - xs).min(axis=1) > 1e-3 * np.abs(xs).max()
    return np.union1d(xs, inner[is_clear])


def _strip(lower: list[int], upper: list[int]) -> list[tuple[int, int, int]]:
    """Joins two rows of vertices, moving along whichever has got less far."""
    faces, i, j = [], 0, 0
    below, above = len(lower) - 1, len(upper) - 1
    while i < below or j < above:
        lead = (2 * i + 1) * above - (2 * j + 1) * below
        # A tie is broken the other way past the middle, so that the two halves mirror each other.
        if j == above or (i < below and (lead < 0 or (lead == 0 and 2 * i < below))):
            faces.append((lower[i], lower[i + 1], upper[j]))
            i += 1
        else:
            faces.append((lower[i], upper[j + 1], upper[j]))
            j += 1
    return faces
