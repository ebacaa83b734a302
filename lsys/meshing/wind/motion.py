"""The wind on each joint through one loop. Every wave fits the loop a whole number of times."""

from __future__ import annotations

import numpy as np

from lsys.meshing.wind.joints import Joints
from lsys.meshing.wind.parts import Parts
from lsys.support.arrays import Floats, Ints

# Swings in a loop: of a trunk, of the slowest limb, and of the quickest twig.
_TRUNK_SWINGS, _LIMB_SWINGS, _MOST_SWINGS = 2, 3, 9
# A gust crosses this many times the plant's height in a loop.
_GUST_SPEED = 9
# The tip of an axis lags behind its base by this share of a swing.
_WHIP = 0.15


def scattered(numbers: Ints, salt: int = 0) -> Floats:
    """A fixed number from 0 to 1 for each, with no pattern among neighbours."""
    mixed = (numbers.astype(np.uint64) * np.uint64(8) + np.uint64(salt + 1)) * np.uint64(
        0x9E3779B97F4A7C15
    )
    mixed = (mixed ^ mixed >> np.uint64(31)) * np.uint64(0xD6E8FEB86659FD93)
    return np.asarray((mixed >> np.uint64(40)) / 2**24)


def pushes(parts: Parts, joints: Joints, moments: Floats) -> Floats:
    """(moments, joints, 3): the wind that each joint yields to, at shares of the loop.

    It blows along x, and is about 1 in a gust.
    """
    axes, time = parts.axes[joints.parts], moments[:, np.newaxis]
    reach = np.maximum(parts.reaches[axes], 1e-300)
    is_trunk = parts.levels[axes] == 0
    # A shorter beam swings faster. Limbs of one length differ a little, and so drift apart.
    shortness = np.minimum(parts.reaches[parts.feet[axes]] / reach, 1e3)
    swings = np.rint(_TRUNK_SWINGS * shortness**0.7 * (0.9 + 0.6 * scattered(axes, 1)))
    swings = np.where(is_trunk, _TRUNK_SWINGS, swings.clip(_LIMB_SWINGS, _MOST_SWINGS))
    lag = _WHIP * (parts.distances[joints.parts] - parts.distances[axes]) / reach

    def swing(extra: int, salt: int) -> Floats:
        return _wave((swings + extra) * time + scattered(axes, salt) - lag)

    arrival = time - joints.pivots[:, 0] / (_GUST_SPEED * parts.reaches.max())
    gust = 0.6 + 0.3 * _wave(arrival - 0.2) + 0.1 * _wave(2 * arrival + 0.3)
    # A trunk leans and nods. A limb is tossed about, up and down as well.
    lean, toss = np.where(is_trunk, 0.65, 0.4), np.where(is_trunk, 0.4, 0.7)
    downwind = lean + toss * (0.75 * swing(0, 0) + 0.35 * swing(1, 2))
    upward, across = toss * 0.8 * swing(0, 3), toss * 0.5 * swing(1, 4)
    return np.asarray(np.stack([downwind, upward, across], axis=2) * gust[..., np.newaxis])


def _wave(turns: Floats) -> Floats:
    return np.asarray(np.sin(2 * np.pi * turns))
