"""Fields of numbers over a picture, from which the textures are made. The top row is first."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lsys.support.arrays import Floats, Ints

Rgb = tuple[float, float, float]


@dataclass(frozen=True)
class Surface:
    """All from 0 to 1, but `height`, which is in pixels. `colour` may have alpha."""

    colour: Floats
    height: Floats | None = None
    roughness: Floats | None = None


@dataclass(frozen=True)
class Cells:
    """For each pixel: its cell, how far it is from the cell's edge, and how far above its seed."""

    number: Ints
    depth: Floats
    rise: Floats

    def random(self, seed: int) -> Floats:
        """A number from -1 to 1 for each cell."""
        numbers = np.random.RandomState(seed).uniform(-1, 1, self.number.max() + 1)
        return np.asarray(numbers[self.number])


class Tile:
    """A square that repeats without a seam. `u` runs to the right and `v` upward, from 0 to 1."""

    def __init__(self, size: int) -> None:
        self.size = size
        steps = (np.arange(size) + 0.5) / size
        self.u, self.v = np.meshgrid(steps, 1 - steps)

    def noise(self, seed: int, across: float, along: float) -> Floats:
        """With mean 0 and deviation 1, and about so many features each way."""
        waves = np.fft.fftfreq(self.size, 1 / self.size)
        spectrum = np.exp(-((waves / across) ** 2) - (waves[:, np.newaxis] / along) ** 2)
        white = np.random.RandomState(seed).standard_normal((self.size, self.size))
        field = np.fft.ifft2(np.fft.fft2(white) * spectrum).real
        return np.asarray((field - field.mean()) / field.std())

    def rough(self, seed: int, across: float, along: float) -> Floats:
        """Noise with finer and fainter noise upon it."""
        octaves = (self.noise(seed + k, across * 2.3**k, along * 2.3**k) / 2**k for k in range(3))
        return np.asarray(sum(octaves) / 1.15)

    def cells(self, seed: int, across: int, along: int, sway: Floats, lift: Floats) -> Cells:
        """Voronoi cells, so many each way. `sway` and `lift` bend them, in cells' sizes."""
        box = np.array([across, along])
        scatter = np.random.RandomState(seed).uniform(0, 1, (across * along, 2))
        seeds = np.indices((across, along)).reshape(2, -1).T + scatter
        points = np.stack([self.u * across + sway, self.v * along + lift], axis=2) % box
        distances, nearest = KDTree(seeds, boxsize=box).query(points, 3)
        offsets = (points[..., np.newaxis, :] - seeds[nearest] + box / 2) % box - box / 2
        # The edge between two cells lies halfway between their seeds.
        apart = np.linalg.norm(offsets[..., 1:, :] - offsets[..., :1, :], axis=3)
        depths = (distances[..., 1:] ** 2 - distances[..., :1] ** 2) / (2 * apart)
        depth, rise = depths.min(axis=2), offsets[..., 0, 1]
        return Cells(nearest[..., 0], depth, rise)


def line(distance: Floats, width: Floats | float) -> Floats:
    return np.exp(-((distance / width) ** 2))


def ramp(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Rises smoothly from 0 at `low` to 1 at `high`."""
    share = np.clip((values - low) / (high - low), 0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def shaded(values: Floats, colour: Rgb = (1, 1, 1)) -> Floats:
    return np.asarray(values[..., np.newaxis] * np.array(colour))


def blend(under: Floats, over: Floats | Rgb, amount: Floats) -> Floats:
    return np.asarray(under + (np.array(over) - under) * np.clip(amount, 0, 1)[..., np.newaxis])


def normals_of(height: Floats) -> Floats:
    """As colours: red leans toward the right of the picture, and green toward its top."""
    rightward = (np.roll(height, -1, 1) - np.roll(height, 1, 1)) / 2
    upward = (np.roll(height, 1, 0) - np.roll(height, -1, 0)) / 2
    normals = np.stack([-rightward, -upward, np.ones_like(height)], axis=2)
    return np.asarray(0.5 + 0.5 * normals / np.linalg.norm(normals, axis=2, keepdims=True))
