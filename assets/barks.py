"""Bark. A tile covers half the girth of a stem, and its hollows are darker and rougher."""

from __future__ import annotations

import numpy as np

from lsys.assets.fields import Surface, Tile, blend, line, ramp, shaded
from lsys.support.arrays import Floats


def bark() -> Surface:
    """Shallow, interlacing ridges, as on an ash or a willow."""
    tile = Tile(384)
    ridges = tile.cells(1, 14, 3, 0.09 * tile.rough(2, 9, 8), 0.1 * tile.rough(5, 14, 5))
    raised = ramp(ridges.depth, -0.03, 0.2)
    fibres, breaks = tile.rough(8, 45, 7), _breaks(tile, 11, 16, 11)
    height = raised * (1 - 0.25 * breaks) + 0.07 * fibres
    tone = 0.53 + 0.36 * height + 0.025 * ridges.random(20) * raised + 0.02 * tile.rough(21, 5, 4)
    colour = blend(shaded(tone, (1, 0.94, 0.88)), shaded(tone, (0.98, 1, 1.03)), raised)
    return Surface(colour, 4.5 * height, 1 - 0.14 * height)


def oak_bark() -> Surface:
    """Deep furrows between long ridges, which cracks break into blocks."""
    tile = Tile(512)
    sway = 0.09 * tile.rough(30, 7, 7) + 0.018 * tile.noise(33, 30, 60)
    ridges = tile.cells(34, 15, 3, sway, 0.09 * tile.rough(35, 16, 4))
    raised = ramp(ridges.depth, -0.03, 0.27 + 0.05 * tile.noise(38, 8, 8))
    splits = tile.cells(39, 34, 5, 2.4 * sway, 0.15 * tile.rough(40, 25, 9))
    breaks = np.maximum(_breaks(tile, 43, 15, 13), 0.7 * line(splits.depth, 0.08))
    grain = tile.rough(52, 42, 16)
    height = raised * (0.92 + 0.09 * splits.random(55) - 0.3 * breaks) + 0.04 * grain
    tone = 0.3 + 0.64 * height + 0.025 * grain + 0.03 * tile.rough(56, 4, 3)
    colour = blend(shaded(tone, (1, 0.86, 0.72)), shaded(tone), ramp(height, 0.25, 0.8))
    algae = ramp(tile.rough(59, 4, 3), 0.2, 1.8) * raised
    colour = blend(colour, shaded(tone, (0.88, 1.03, 0.8)), 0.5 * algae)
    return Surface(colour, 11 * height, 1 - 0.16 * height)


def pine_bark() -> Surface:
    """Broad plates, which peel in thin layers, between dark fissures."""
    tile = Tile(384)
    plates = tile.cells(60, 8, 3, 0.07 * tile.rough(61, 8, 12), 0.06 * tile.rough(64, 14, 7))
    raised = ramp(plates.depth, 0, 0.11)
    flakes = tile.cells(67, 22, 12, 0.22 * tile.rough(68, 16, 14), 0.22 * tile.rough(71, 16, 14))
    layer = flakes.random(74)
    height = raised * (0.85 + 0.1 * layer - 0.1 * line(flakes.depth, 0.05))
    tone = 0.3 + 0.64 * height + 0.04 * plates.random(75) + 0.025 * tile.rough(76, 45, 25)
    weathered = ramp(layer + 0.5 * tile.noise(79, 6, 4), -0.7, 1.1) * raised
    colour = blend(shaded(tone, (1.02, 0.93, 0.86)), shaded(tone, (0.93, 1, 1.08)), weathered)
    return Surface(colour, 8 * height, 1 - 0.22 * height)


def spruce_bark() -> Surface:
    """Small, round scales, whose lower edges stand off."""
    tile = Tile(384)
    scales = tile.cells(80, 17, 13, 0.16 * tile.rough(81, 13, 13), 0.16 * tile.rough(84, 13, 13))
    gaps = line(scales.depth, 0.07) * ramp(tile.noise(87, 14, 14), -1.6, 0.4)
    grain = tile.rough(88, 40, 28)
    height = 0.6 + 0.18 * scales.random(91) - 0.3 * scales.rise - 0.4 * gaps + 0.03 * grain
    tone = 0.58 + 0.36 * height - 0.14 * gaps + 0.02 * grain + 0.035 * tile.rough(92, 7, 2)
    weathered = ramp(height + 0.15 * tile.noise(95, 5, 4), 0.35, 1)
    colour = blend(shaded(tone, (1.02, 0.9, 0.82)), shaded(tone, (0.95, 1, 1.04)), weathered)
    return Surface(colour, 4 * height, 1 - 0.18 * height)


def birch() -> Surface:
    """White paper with level lenticels, torn open in dark, rugged patches."""
    tile = Tile(384)
    lenticels = ramp(tile.noise(100, 7, 70) + 0.25 * tile.noise(101, 3, 6), 1.45, 2.1)
    torn = tile.noise(102, 2.2, 7) + 0.42 * tile.rough(113, 6, 30) + 0.12 * tile.noise(104, 45, 35)
    patches, crags = ramp(torn, 1.15, 1.5), tile.rough(105, 34, 12)
    bands = tile.rough(108, 2, 16)
    peeled = ramp(tile.noise(111, 2, 11) + 0.12 * tile.noise(112, 30, 30), 1.3, 1.4)
    colour = blend(shaded(0.95 + 0.022 * bands), (0.93, 0.84, 0.74), 0.7 * peeled)
    colour = blend(colour, (0.66, 0.66, 0.64), 0.6 * ramp(torn, 0.4, 1.5))
    colour = blend(colour, (0.36, 0.3, 0.27), 0.9 * lenticels)
    colour = blend(colour, shaded(0.26 + 0.06 * crags, (1, 0.95, 0.9)), patches)
    height = 0.25 * bands + 0.9 * lenticels - 0.7 * peeled + patches * (1.3 * crags - 1)
    return Surface(colour, height, 0.68 + 0.32 * np.maximum(patches, lenticels))


def beech_bark() -> Surface:
    """A smooth skin with faint wrinkles, pores and pale lichens."""
    tile = Tile(256)
    wrinkles, pores = tile.rough(120, 4, 26), ramp(tile.noise(123, 42, 75), 1.9, 2.8)
    height = 1.6 * tile.noise(124, 5, 2) + 0.28 * wrinkles + 0.8 * pores
    tone = 0.82 + 0.014 * wrinkles + 0.035 * tile.rough(125, 7, 3) - 0.2 * pores
    lichens = ramp(tile.rough(128, 6, 8), 1, 1.3)
    colour = blend(shaded(tone), (0.96, 0.99, 0.95), 0.55 * lichens)
    colour = blend(colour, shaded(tone, (0.85, 0.95, 0.76)), ramp(tile.rough(131, 5, 1.5), 0, 3))
    return Surface(colour, height + 0.3 * lichens, 0.8 + 0.2 * np.maximum(lichens, pores))


def _breaks(tile: Tile, seed: int, across: int, along: int) -> Floats:
    """Short cracks across the ridges: 1 in a crack. It uses nine seeds."""
    sway, lift = 0.1 * tile.rough(seed + 1, 14, 14), 0.1 * tile.rough(seed + 4, 20, 10)
    blocks = tile.cells(seed, across, along, sway, lift)
    is_level = ramp(np.abs(blocks.rise), 0.15, 0.4)
    is_open = ramp(tile.noise(seed + 7, 14, 14), -0.8, 0.6)
    return np.asarray(line(blocks.depth, 0.055) * is_level * is_open)


BARKS = (bark, birch, oak_bark, pine_bark, spruce_bark, beech_bark)
