"""Groups a crown's pieces so that each group lies near one plane.

It is k-means, in which a piece's distance to a group is mostly that of its surface to the group's
plane. A card keeps every piece's place within its plane, so only depth is lost.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from lsys.geometry.vectors import sum_rows
from lsys.meshing.cards.pieces import Pieces
from lsys.support import progress
from lsys.support.arrays import Floats, Ints

_ROUNDS = 2
# A piece chooses among its nearest groups: many if those are few pieces each, as a good fit is then
# to be had, and fewer in a large crown, to save time.
_FEWEST_CANDIDATES, _MOST_CANDIDATES, _COMPARISONS = 10, 40, 500_000
# The planes are fitted to a sample of the pieces: this many, or so many for each plane.
_SAMPLE, _SAMPLE_EACH = 30_000, 6
_AT_ONCE = 20_000


@dataclass(frozen=True)
class Planes:
    """`axes` (k, 3, 3) has rows for the length, the breadth and the normal of each group, and
    `variances` (k, 3) its spread along them. `group` has an entry for each piece."""

    centres: Floats
    axes: Floats
    variances: Floats
    group: Ints

    def __len__(self) -> int:
        return len(self.centres)

    def nodes(self, pieces: Pieces) -> Ints:
        return pieces.nodes[self.middlemost(pieces)]

    def middlemost(self, pieces: Pieces) -> Ints:
        """For each group, the piece that is nearest to its centre."""
        distances = ((pieces.centres - self.centres[self.group]) ** 2).sum(axis=1)
        order = np.lexsort((distances, self.group))
        return order[np.searchsorted(self.group[order], np.arange(len(self)))]


def planes_through(pieces: Pieces, most: int, compactness: float) -> Planes:
    """`compactness` is what a distance within a plane counts for, beside one across it."""
    if len(pieces) <= most:
        return _fitted(pieces, np.arange(len(pieces)))
    order = KDTree(pieces.centres).indices  # neighbours in space are near in this order
    stride = max(len(pieces) // max(_SAMPLE, _SAMPLE_EACH * most), 1)
    sample = pieces[order[::stride]]
    planes = _fitted(sample[seeds := _seeds(sample, most)], np.arange(len(seeds)))
    for _ in range(_ROUNDS):
        planes = _fitted(sample, _nearest(sample, planes, compactness))
    return _fitted(pieces, _nearest(pieces, planes, compactness))


def _seeds(pieces: Pieces, count: int) -> Ints:
    """More where the crown is sparse, since there each piece shows against the sky."""
    room = KDTree(pieces.centres).query(pieces.centres, [min(12, len(pieces))])[0][:, 0]
    weights = np.sqrt(pieces.areas) * room + 1e-300
    for _ in range(4):  # a piece can be a seed only once
        weights = np.minimum(weights, weights.sum() / count)
    marks = (np.arange(count) + 0.5) / count * weights.sum()
    return np.unique(np.searchsorted(np.cumsum(weights), marks))


def _nearest(pieces: Pieces, planes: Planes, compactness: float) -> Ints:
    tree, found = KDTree(planes.centres), []
    wanted = min(max(_COMPARISONS // len(pieces), _FEWEST_CANDIDATES), _MOST_CANDIDATES)
    normals = planes.axes[:, 2].astype(np.float32)
    for part in progress.chunks("", len(pieces), _AT_ONCE):
        centres = pieces.centres[part]
        distances, near = tree.query(centres, range(1, min(wanted, len(planes)) + 1), eps=0.3)
        across = normals[near]
        depths = np.einsum("nci,nci->nc", centres[:, np.newaxis] - planes.centres[near], across)
        tilts = np.einsum("nci,nci->nc", across @ pieces.spreads[part].astype(np.float32), across)
        costs = depths**2 + tilts + compactness * distances**2
        found.append(near[np.arange(len(near)), costs.argmin(axis=1)])
    return np.concatenate(found)


def _fitted(pieces: Pieces, group: Ints) -> Planes:
    """Groups that are left empty are dropped."""
    used, group = np.unique(group, return_inverse=True)
    weights = pieces.areas + 1e-300
    shares = (weights / np.bincount(group, weights)[group])[:, np.newaxis]
    centres = sum_rows(pieces.centres * shares, group, len(used))
    offsets = pieces.centres - centres[group]
    moments = pieces.spreads + np.einsum("ni,nj->nij", offsets, offsets)
    spreads = sum_rows(moments.reshape(-1, 9) * shares, group, len(used)).reshape(-1, 3, 3)
    variances, vectors = np.linalg.eigh(spreads)
    length, normal = vectors[:, :, 2], vectors[:, :, 0]
    axes = np.stack([length, np.cross(normal, length), normal], axis=1)
    return Planes(centres, axes, np.maximum(variances[:, ::-1], 0), group)
