"""Paints a leaf from its outline and veins. It stands on (0, 0), and its picture is 1 high."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np
from PIL import Image, ImageDraw
from scipy import ndimage

from lsys.assets.fields import Surface, Tile, blend, line, ramp, shaded
from lsys.support.arrays import Floats

HEIGHT = 384
# Shapes are drawn this many times too large, and reduced, to smooth their edges.
_FINE = 3


@dataclass(frozen=True)
class Vein:
    """A path of points (n, 2), which tapers from one width to another."""

    path: Floats
    first_width: float
    last_width: float


class Canvas:
    def __init__(self, width: float) -> None:
        self.columns = round(width * HEIGHT)
        self._image = Image.new("L", (self.columns * _FINE, HEIGHT * _FINE))
        self._pen = ImageDraw.Draw(self._image)

    def fill(self, outline: Floats, value: float = 1) -> None:
        pixels = outline * [HEIGHT, -HEIGHT] + [self.columns / 2, HEIGHT]
        # Round numbers fall on the edges of pixels, where the last bit would decide. Move off them.
        corners = np.floor(pixels * _FINE + 0.0137).astype(int)
        self._pen.polygon(corners.ravel().tolist(), fill=int(255 * value))

    def stroke(self, vein: Vein, value: float = 1) -> None:
        widths = np.linspace(vein.first_width, vein.last_width, len(vein.path))
        aside = rightward(vein.path) * widths[:, np.newaxis] / 2
        self.fill(np.vstack([vein.path + aside, (vein.path - aside)[::-1]]), value)

    @property
    def values(self) -> Floats:
        return np.asarray(np.array(self._image.reduce(_FINE)) / 255)


def rightward(path: Floats) -> Floats:
    """Unit vectors at right angles to the path."""
    x, y = np.gradient(path, axis=0).T
    return np.asarray(np.stack([y, -x], axis=1) / np.hypot(x, y)[:, np.newaxis])


def distances_along(path: Floats) -> Floats:
    return np.cumsum([0, *(np.hypot(*(b - a)) for a, b in pairwise(path))])


def painted_leaf(
    width: float, blades: Sequence[Floats], stalks: Sequence[Vein], veins: Sequence[Vein]
) -> Surface:
    """`stalks` are seen outside the blades too, and `veins` only within them."""
    shape, ribs = Canvas(width), Canvas(width)
    for outline in blades:
        shape.fill(outline)
    for vein in veins:
        ribs.stroke(vein, min(0.4 + 55 * vein.first_width, 0.9))
    for stalk in stalks:
        shape.stroke(stalk)
        ribs.stroke(stalk)
    alpha, ribbed = shape.values, ribs.values
    net, mottle = (field[:, : shape.columns] for field in _tissue())
    from_vein = ndimage.distance_transform_edt(ribbed < 0.15)
    from_edge = ndimage.distance_transform_edt(alpha > 0.5)
    # The blade bulges between its veins, which lie sunk in it.
    bulge = ndimage.gaussian_filter(1 - np.exp(-from_vein / 8), 1)
    tone = 0.86 - 0.06 * bulge + 0.02 * mottle
    colour = blend(shaded(tone, (0.9, 1, 0.86)), (0.95, 0.98, 0.74), 0.25 * net)
    colour = blend(colour, (0.92, 0.92, 0.66), 0.45 * line(from_edge, 2.2))
    colour = blend(colour, (1, 1, 0.86), 1.15 * ribbed)
    height = 3 * bulge + 0.9 * ndimage.gaussian_filter(ribbed, 1) + 0.35 * mottle
    return cut_out(colour, height, alpha)


def cut_out(colour: Floats, height: Floats, alpha: Floats) -> Surface:
    """The colour runs on beyond the outline, so that no filter gives the leaf a fringe."""
    solid = alpha > 0.5
    away, nearest = ndimage.distance_transform_edt(~solid, return_indices=True)
    far = ramp(away, 1, 5)
    colour = blend(colour[tuple(nearest)], colour[solid].mean(axis=0), far)
    height = height + (height[solid].mean() - height) * ramp(away, 2, 12)
    return Surface(np.dstack([colour, alpha]), height)


@cache
def _tissue() -> tuple[Floats, Floats]:
    """The net of the finest veins, and the mottling between them."""
    tile = Tile(HEIGHT)
    areoles = tile.cells(1, 30, 30, 0.15 * tile.noise(2, 20, 20), 0.15 * tile.noise(3, 20, 20))
    return line(areoles.depth, 0.06), tile.noise(4, 6, 6)
