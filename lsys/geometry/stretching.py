"""How the area of a surface changes when it is stretched unevenly."""

from __future__ import annotations

import numpy as np

from lsys.geometry.vectors import norm
from lsys.support.arrays import Floats

_FACES_AT_ONCE = 500_000


def area_ratios(faces: Floats, stretches: Floats) -> Floats:
    """The new area over the old, for each row of factors along x, y and z in `stretches`.

    `faces` (f, 3) has a vector for each face, along its normal and as long as its area.
    """
    distinct, which = np.unique(np.vstack([np.ones(3), stretches]), axis=0, return_inverse=True)
    factors = distinct[:, [1, 2, 0]] * distinct[:, [2, 0, 1]]
    batches = np.array_split(factors, 1 + len(factors) * len(faces) // _FACES_AT_ONCE)
    # `cumsum` adds in order, which is the same on every processor.
    sums = [np.cumsum(norm(each[:, np.newaxis] * faces), 1)[:, -1].copy() for each in batches]
    areas = np.concatenate(sums)[which.ravel()]
    return np.asarray(areas[1:] / max(areas[0], 1e-300))
