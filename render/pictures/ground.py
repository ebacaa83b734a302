"""The soft shade that a plant casts on the ground by hiding the sky, for quick pictures."""

import numpy as np

from lsys.render.pictures import raster
from lsys.support.arrays import Floats

# What hides a light is sorted by its distance, in radii of the ground, and blurred to match.
_DISTANCES = np.array([0.03, 0.1, 0.3, 0.9])
# Each light stands for a patch of the sky with about this radius, in radians.
_PATCH = 0.25


def hidden_sky(lights: Floats, shadows: Floats, centre: Floats, radius: float) -> Floats:
    """The hidden share at each point of a square grid over the ground, by x and then z."""
    steps = np.linspace(-1, 1, raster.GRID_SIDE)
    x, z = np.meshgrid(centre[0] + radius * steps, centre[2] + radius * steps, indexing="ij")
    skies = lights[lights[:, raster.KIND] == raster.OF_SKY]
    weights = skies[:, raster.TO_NEARNESS + 1]
    layers = np.zeros((len(_DISTANCES), *x.shape))
    for light, weight in zip(skies, weights / weights.sum(), strict=True):
        column, row, nearness = (
            a * x + b * centre[1] + c * z + d for a, b, c, d in light[: raster.MAP].reshape(3, 4)
        )
        side = int(light[raster.SIDE])
        # A point beyond the map falls on its margin, which is empty.
        texel = row.clip(0, side - 1).astype(int) * side + column.clip(0, side - 1).astype(int)
        gap = shadows[int(light[raster.MAP]) + texel] - nearness
        layer = np.searchsorted(1.7 * radius * _DISTANCES[:-1], gap)
        for k in range(len(layers)):
            layers[k] += weight * ((layer == k) & (gap > 3 * light[raster.TEXEL]))
    hidden: Floats = np.zeros_like(x)
    for shade, distance in zip(layers, _DISTANCES, strict=True):
        blur = np.exp(-0.5 * ((steps - steps[:, None]) / (_PATCH * distance)) ** 2)
        blur /= blur.sum(axis=1, keepdims=True)
        hidden += np.einsum("ij,kj->ik", np.einsum("ij,jk->ik", blur, shade), blur)
    return hidden
