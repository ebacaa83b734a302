"""Packs the pictures of cards into one texture, and gives the cards their meshes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsys.geometry.materials import WHITE, Material, Texture
from lsys.geometry.mesh import Mesh
from lsys.meshing.cards.canvas import painted_flat
from lsys.support import progress
from lsys.support.arrays import Array, Floats, Ints

# Empty texels round each picture, so that an engine's filtering does not mix two of them.
_BORDER = 1
# Samples along each side of a texel.
_SAMPLES = 2
CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
QUAD = np.array([[0, 1, 2], [0, 2, 3]])


@dataclass(frozen=True)
class Cards:
    """Rectangles, with what is to be painted on them.

    `corners` and `normals` (k, 4, 3) go anticlockwise, and `sizes` (k, 2) are the rectangles' own.
    Each vertex of `picture` is on its `card`, at its x and y from the first corner.
    """

    corners: Floats
    normals: Floats
    sizes: Floats
    nodes: Ints
    picture: Mesh
    card: Ints


def with_atlas(sets: Sequence[Cards], shares: Sequence[float], side: int) -> list[Mesh]:
    """Each set gets a band of the texture, as tall as its share."""
    edges = np.rint(np.cumsum([0, *shares]) / sum(shares) * side).astype(int).tolist()
    bands, places = [], []
    for cards, bottom, top in zip(sets, edges, edges[1:], strict=False):
        progress.heartbeat()
        origins, scales = _packed(cards.sizes, side, top - bottom)
        bands.append(_band(cards, origins, scales, side, top - bottom))
        texels = origins[:, np.newaxis] + CORNERS * (cards.sizes * scales)[:, np.newaxis]
        places.append((texels + np.array([0, bottom])) / side)
    texture = Texture(np.ascontiguousarray(np.concatenate(bands)[::-1]))
    material = Material("foliage_cards", WHITE, texture, roughness=0.75)
    pairs = zip(sets, places, strict=True)
    return [quads(cards.corners, cards.normals, cards.nodes, material, uvs) for cards, uvs in pairs]


def quads(corners: Floats, normals: Floats, nodes: Ints, material: Material, uvs: Floats) -> Mesh:
    count = 4 * len(corners)
    return Mesh(
        corners.reshape(-1, 3).astype(np.float32),
        normals.reshape(-1, 3).astype(np.float32),
        uvs.reshape(-1, 2).astype(np.float32),
        (np.arange(0, count, 4)[:, None, None] + QUAD).reshape(-1, 3).astype(np.int32),
        np.full((count, 3), material.colour, np.uint8),
        np.zeros(count, np.int16),
        np.ones(count, bool),
        np.repeat(nodes, 4).astype(np.int32),
        (material,),
    )


def _packed(sizes: Floats, width: int, height: int) -> tuple[Floats, Floats]:
    """Each picture's first corner and its texels to a unit of length, as many as will fit."""
    order = np.argsort(-sizes[:, 1], kind="stable")
    room = np.array([width, height]) - 2 * _BORDER
    scale = min(
        np.sqrt(width * height / sizes.prod(axis=1).sum()), (room / sizes).min(axis=1).max()
    )
    while True:
        # One that is too long for the texture is squeezed, so that it does not shrink the rest.
        spans = np.minimum(np.ceil(sizes * scale), room)
        origins = _on_shelves(spans[order].astype(np.int64) + 2 * _BORDER, width, height)
        if origins is not None:
            return origins[np.argsort(order)] + float(_BORDER), spans / sizes
        assert spans.max() > 1, "the number of cards is limited to what the texture can hold"
        scale *= 0.96


def _on_shelves(spans: Ints, width: int, height: int) -> Ints | None:
    """Rows of pictures, the tallest first. None if they overflow."""
    ends, origins, first, level = np.cumsum(spans[:, 0]), np.empty_like(spans), 0, 0
    while first < len(spans) and level <= height:
        start = ends[first] - spans[first, 0]
        shelf = slice(first, int(np.searchsorted(ends, start + width, "right")))
        origins[shelf, 0], origins[shelf, 1] = ends[shelf] - spans[shelf, 0] - start, level
        first, level = shelf.stop, level + spans[shelf, 1].max()
    return origins if level <= height else None


def _band(cards: Cards, origins: Floats, scales: Floats, width: int, height: int) -> Array:
    points = cards.picture.vertices.copy()
    points[:, :2] = (points[:, :2] * scales[cards.card] + origins[cards.card]) * _SAMPLES
    samples = painted_flat(cards.picture, points, width * _SAMPLES, height * _SAMPLES)
    sums = np.zeros((height, width, 4), np.uint16)
    for row, column in np.ndindex(_SAMPLES, _SAMPLES):
        sums += samples[row::_SAMPLES, column::_SAMPLES]
    hits = (sums[..., 3] // 255).astype(np.uint8)
    colours = (sums[..., :3] // np.maximum(hits, 1)[..., np.newaxis]).astype(np.uint8)
    return np.dstack([_bled(colours, hits > 0), _alpha(hits)])


def _alpha(hits: Array) -> Array:
    """Cut at a half, it covers as much as the samples did. A plain mean would lose needles."""
    rows, columns = np.arange(len(hits))[:, np.newaxis], np.arange(hits.shape[1])
    dither = (rows % 4 * 5 + columns % 4 * 11) % 16  # so that a cut can take a part of equal texels
    ranks = np.where(hits, 16 * hits + dither.astype(np.uint8), 0)
    covered = np.cumsum(np.bincount(ranks.ravel(), minlength=256)[::-1])[::-1]
    wanted = int(hits.sum(dtype=np.int64)) / _SAMPLES**2
    cut = max(int(np.abs(covered - wanted).argmin()), 16)
    levels = np.arange(256)
    table = np.where(levels >= cut, 170 + 30 * (levels // 16), 30 * (levels // 16))
    return np.asarray(np.minimum(table, 255).astype(np.uint8)[ranks])


def _bled(colours: Array, is_painted: Array) -> Array:
    """Empty texels take a neighbour's colour, or else the mean, so edges get no dark fringe."""
    mean = colours[is_painted].mean(axis=0) if is_painted.any() else 0
    for axis, shift in ((0, 1), (0, -1), (1, 1), (1, -1)):
        takes = np.roll(is_painted, shift, axis) & ~is_painted
        colours[takes] = np.roll(colours, shift, axis)[takes]
        is_painted = is_painted | takes
    colours[~is_painted] = mean
    return colours
