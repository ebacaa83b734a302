"""A few colours that stand for many, for files in which each colour costs a material."""

from __future__ import annotations

import numpy as np

from lsys.support.arrays import Array, Floats, Ints

# So few colours were each chosen by someone, and are kept however alike they are.
_ALWAYS_KEPT = 4
# Colours this near, as a distance in sRGB bytes, are shades of one.
_SHADES_APART = 28


def palette(tints: Array, most: int) -> tuple[Array, Ints]:
    """At most `most` colours for `tints` (n, 3), and the number of the one that each takes.

    The next colour is always the one farthest from those so far, so that one red petal among a
    thousand green leaves stays red.
    """
    codes = tints.astype(np.int32) @ np.array([1 << 16, 1 << 8, 1], np.int32)
    _, firsts, which, counts = np.unique(codes, True, True, True)
    if len(firsts) <= min(most, _ALWAYS_KEPT):
        return tints[firsts], which
    colours = tints[firsts].astype(float)
    groups = np.zeros(len(colours), np.int64)
    gaps = np.linalg.norm(colours - np.average(colours, 0, counts), axis=1)
    for group in range(1, most):
        if gaps.max() <= _SHADES_APART:
            break
        to_farthest = np.linalg.norm(colours - colours[gaps.argmax()], axis=1)
        groups[to_farthest < gaps] = group
        gaps = np.minimum(gaps, to_farthest)
    groups = np.unique(groups, return_inverse=True)[1]
    return np.rint(_means(colours, counts, groups)).astype(np.uint8), groups[which]


def _means(colours: Floats, counts: Ints, groups: Ints) -> Floats:
    sums = [np.bincount(groups, channel * counts) for channel in colours.T]
    return np.column_stack(sums) / np.bincount(groups, counts)[:, np.newaxis]
