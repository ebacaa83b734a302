"""Puts shapes in batches, which are drawn in turn. A batch is segments or fills, of one pen."""

from __future__ import annotations

from bisect import bisect_left

import numpy as np

from lsys.render.formats.svg_shapes import Shapes
from lsys.support import progress
from lsys.support.arrays import Floats, Ints

# Shapes count as overlapping if their boxes share a cell of a grid with so many cells a side.
_CELLS = 800


def in_batches(shapes: Shapes, pens: Ints, dot: float, keep_cover: bool) -> list[Ints]:
    """With `keep_cover`, a pen has as many batches as it takes to leave near parts in front.

    Without it, each pen draws all its shapes at once, and the pen of the farthest goes first.
    """
    # Segments are batched apart from filled shapes, since chaining changes their order.
    styles = 2 * pens + (shapes.sizes != 2)
    nearness = ((shapes.nearness - shapes.nearness.min()) / dot).round(1)
    order = np.lexsort((styles, nearness))
    if keep_cover:
        low, high = shapes.boxes
        numbers = _batch_numbers(styles[order], low[order] - dot / 4, high[order] + dot / 4)
        order, numbers = order[np.argsort(numbers, kind="stable")], np.sort(numbers)
    else:
        of_pen = np.bincount(pens, nearness) / np.bincount(pens).clip(1)
        order = np.lexsort((nearness, styles, of_pen.round(1)[pens]))
        numbers = styles[order]
    return np.split(order, np.flatnonzero(np.diff(numbers)) + 1)


def _batch_numbers(styles: Ints, low: Floats, high: Floats) -> Ints:
    """The number of each shape's batch.

    The shapes come from far to near, with their boxes from `low` to `high`. Each joins the first
    batch of its style that is not drawn before anything beneath the shape.
    """
    changes = np.cumsum(np.diff(styles, prepend=styles[:1]) != 0)
    if changes[-1] + 1 == len(np.unique(styles)):
        return np.asarray(changes)
    origin = low.min(axis=0)
    cell = (high - origin).max() / _CELLS or 1.0
    rows = np.column_stack([styles, (low - origin) // cell, (high - origin) // cell + 1])
    topmost = np.zeros((_CELLS + 1, _CELLS + 1), np.int32)
    batches_of: dict[int, list[int]] = {}
    found, count = [], 0
    for part in progress.chunks("Layering", len(rows), 50_000):
        for style, left, top, right, bottom in rows[part].astype(int).tolist():
            beneath, own = topmost[top:bottom, left:right], batches_of.setdefault(style, [])
            place = bisect_left(own, int(beneath.max()))
            if place == len(own):
                own.append(count)
                count += 1
            beneath.fill(own[place])
            found.append(own[place])
    return np.array(found)
