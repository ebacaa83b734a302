"""The crown as a soft body, so that flat cards can be shaded as its surface would be."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from lsys.geometry.vectors import bounds, norm, unit
from lsys.meshing.cards.pieces import Pieces
from lsys.support.arrays import Floats

# Cells along the longest side, and those added all round.
_CELLS, _MARGIN = 20, 4
_UP = np.array([0.0, 1.0, 0.0])


class Crown:
    def __init__(self, pieces: Pieces) -> None:
        low, high = bounds(pieces.centres)
        self._cell = max(float((high - low).max()), np.sqrt(pieces.areas.max()), 1e-30) / _CELLS
        self._corner = low - _MARGIN * self._cell
        cells = np.rint((pieces.centres - self._corner) / self._cell).astype(np.int64)
        areas = np.zeros(cells.max(axis=0) + _MARGIN + 1)
        np.add.at(areas, tuple(cells.T), pieces.areas / self._cell**2)
        self._density = ndimage.gaussian_filter(areas, 1.0, mode="constant")
        # A wide blur gives the whole crown's roundness, and a narrow one that of its boughs.
        blurs = [ndimage.gaussian_filter(areas, width, mode="constant") for width in (1.5, 4.0)]
        self._slopes = np.gradient(sum(np.sqrt(blur / (blur.max() or 1)) for blur in blurs))

    def _at(self, grid: Floats, points: Floats) -> Floats:
        places = ((points - self._corner) / self._cell).T
        return np.asarray(ndimage.map_coordinates(grid, places, order=1, mode="nearest"))

    def normals(self, points: Floats) -> Floats:
        """Outward, and somewhat upward as leaves face. Deep inside they point straight up."""
        outward = -np.column_stack([self._at(slope, points) for slope in self._slopes])
        normals = unit(outward / (norm(outward)[:, np.newaxis] + 0.02) + 0.45 * _UP)
        return np.where(norm(normals)[:, np.newaxis] > 0.5, normals, _UP)

    def daylight(self, points: Floats) -> Floats:
        """Roughly the share of the light from overhead that gets there."""
        overhead = np.cumsum(self._density[:, ::-1], axis=1)[:, ::-1] - self._density / 2
        return self._at(np.exp(-overhead / 2), points)
