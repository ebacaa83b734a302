"""How well a lighter mesh keeps a plant's outline."""

from __future__ import annotations

import numpy as np

from lsys.geometry.mesh import Mesh
from lsys.geometry.vectors import bounds
from lsys.meshing.cards.canvas import painted_flat
from lsys.support.arrays import Floats

_PIXELS, _SAMPLES = 96, 4
_AZIMUTHS = np.radians([10, 70, 130])


class Outline:
    """The share of each pixel that the full plant covers, from three sides."""

    def __init__(self, full: Mesh, textured: bool) -> None:
        low, high = bounds(full.vertices)
        self._centre, self._textured = (low + high) / 2, textured
        span = max(high[1] - low[1], (high - low)[0], (high - low)[2]) * 1.1
        self._scale = _PIXELS * _SAMPLES / span
        self._full = self._coverage(full)

    def overlap(self, mesh: Mesh) -> float:
        """Intersection over union."""
        own = self._coverage(mesh)
        return float(np.minimum(own, self._full).sum() / (np.maximum(own, self._full).sum() or 1))

    def _coverage(self, mesh: Mesh) -> Floats:
        side, found = _PIXELS * _SAMPLES, []
        for cosine, sine in zip(np.cos(_AZIMUTHS), np.sin(_AZIMUTHS), strict=True):
            axes = np.array([[cosine, 0, -sine], [0, 1, 0], [sine, 0, cosine]])
            points = (mesh.vertices - self._centre) @ axes.T * self._scale + side / 2
            alpha = painted_flat(mesh, points, side, side, self._textured)[..., 3]
            found.append(alpha.reshape(_PIXELS, _SAMPLES, _PIXELS, _SAMPLES).mean(axis=(1, 3)))
        return np.array(found)
