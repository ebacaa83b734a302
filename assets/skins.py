"""Plain textures with no relief or outline, which suit an organ of any shape."""

from __future__ import annotations

import numpy as np

from lsys.assets.fields import Surface, Tile, blend, line, shaded

_TILE = Tile(256)
U, V, noise = _TILE.u, _TILE.v, _TILE.noise


def stem() -> Surface:
    return Surface(shaded(0.9 + 0.04 * noise(9, 18, 1) + 0.02 * noise(10, 4, 3)))


def leaf() -> Surface:
    side = np.abs(U - 0.5)
    ribs = (V - 0.62 * side - 0.5 * side**2 + 0.035 * (U > 0.5)) * 8 % 1 - 0.5
    veins = np.maximum(line(side, 0.017 - 0.011 * V), 0.7 * line(ribs, 0.05) * (1 - side))
    blade = 0.8 + 0.05 * np.cos(2 * np.pi * (ribs + 0.5)) + 0.02 * noise(11, 30, 30)
    return Surface(blend(shaded(blade, (0.92, 1, 0.9)), (1, 1, 0.95), veins))


def blade() -> Surface:
    stripes = 0.83 + 0.04 * np.cos(2 * np.pi * 9 * U) + 0.025 * noise(12, 20, 2)
    return Surface(blend(shaded(stripes), (1, 1, 0.95), line(U - 0.5, 0.04)))


def petal() -> Surface:
    rays = 0.97 + 0.025 * np.cos(26 * np.arctan2(U - 0.5, V + 0.15))
    return Surface(blend(shaded(rays), (0.92, 0.82, 0.6), 0.8 * line(V, 0.25)))


def fruit() -> Surface:
    streaks = 0.88 + 0.06 * noise(13, 16, 1.5) + 0.04 * noise(14, 2, 2)
    return Surface(blend(shaded(streaks), (0.6, 0.75, 0.5), line(V, 0.1) + line(1 - V, 0.06)))


SKINS = (stem, leaf, blade, petal, fruit)
