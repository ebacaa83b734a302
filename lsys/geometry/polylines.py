"""Thins out the points of a line that has many."""

from __future__ import annotations

import numpy as np

from lsys.geometry.vectors import dot, norm
from lsys.support.arrays import Floats, Mask


def kept_points(points: Floats, tolerance: float, required: Mask | None = None) -> Mask:
    """Douglas and Peucker's choice, in any number of dimensions. The two ends are always kept."""
    kept = np.zeros(len(points), bool) if required is None else required.copy()
    kept[[0, -1]] = True
    while True:
        corners = np.flatnonzero(kept)
        span = np.minimum(np.cumsum(kept) - 1, len(corners) - 2)
        offsets, chords = points - points[corners[span]], np.diff(points[corners], axis=0)[span]
        along = (dot(offsets, chords) / np.maximum(dot(chords, chords), 1e-300)).clip(0, 1)
        # Rounded, so that the processor does not choose between two points of a symmetric curve.
        errors = np.round(norm(offsets - chords * along[:, np.newaxis]) / tolerance, 6)
        is_worst = errors == np.maximum.reduceat(errors, corners[:-1])[span]
        found = np.flatnonzero(is_worst & (errors > 1))
        if not len(found):
            return kept
        kept[found[np.unique(span[found], return_index=True)[1]]] = True
