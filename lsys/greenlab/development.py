"""Metamers under branching and differentiation (Loi and Cournède 2008, section 4.3)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import expm

from lsys.errors import LsysError
from lsys.greenlab.checks import chances, moments
from lsys.support.arrays import Floats


def metamer_moments(
    cycles: int,
    survival: ArrayLike,
    activity: ArrayLike,
    buds: Sequence[Sequence[int | Sequence[float]]],
    occupation: ArrayLike = 0.0,
    transition: ArrayLike = 0.0,
) -> tuple[Floats, Floats]:
    """The means (theorem 4.5) and covariances of the metamers of each physiological age.

    The tables are those of greenlab.lsys, with one metamer in a growth unit.
    """
    units = np.broadcast_to(np.eye(len(buds)), (cycles, len(buds), len(buds)))
    return _moments(units, survival, activity, buds, occupation, transition)


def cohort_moments(
    cycles: int,
    survival: ArrayLike,
    activity: ArrayLike,
    buds: Sequence[Sequence[int | Sequence[float]]],
    occupation: ArrayLike = 0.0,
    transition: ArrayLike = 0.0,
) -> tuple[Floats, Floats]:
    """The same for the metamers of each cycle and age, which are numbered cycle by cycle."""
    units = np.eye(cycles * len(buds)).reshape(cycles, len(buds), cycles * len(buds))
    return _moments(units, survival, activity, buds, occupation, transition)


def _moments(
    units: Floats,
    survival: ArrayLike,
    activity: ArrayLike,
    buds: Sequence[Sequence[int | Sequence[float]]],
    occupation: ArrayLike,
    transition: ArrayLike,
) -> tuple[Floats, Floats]:
    """`units[cycle, age]` is what one such metamer adds to each of the counts."""
    _, ages, size = units.shape
    alive = np.broadcast_to(chances("survival", survival), ages)
    grows = alive * chances("activity", activity)
    change = _differentiation(ages, occupation, transition)
    counts = np.array(
        [[_bud_moments(entry, i, j) for j, entry in enumerate(row)] for i, row in enumerate(buds)]
    )
    # Of what a bud of each age goes on to build: means, and expected products.
    mean, second = np.zeros((ages, size)), np.zeros((ages, size, size))
    for metamer in units[::-1]:
        outer = np.einsum("ja,jb->jab", mean, mean)
        top_mean, top_second = change @ mean, np.einsum("ij,jab->iab", change, second)
        unit = metamer + counts[..., 0] @ mean
        spread = np.einsum("ij,jab->iab", counts[..., 0], second - outer)
        spread += np.einsum("ij,jab->iab", counts[..., 1], outer)
        cross = np.einsum("ia,ib->iab", unit, top_mean)
        added = spread + np.einsum("ia,ib->iab", unit, unit) + cross + cross.swapaxes(1, 2)
        mean = alive[:, None] * top_mean + grows[:, None] * unit
        second = alive[:, None, None] * top_second + grows[:, None, None] * added
    return mean[0], second[0] - np.outer(mean[0], mean[0])


def _bud_moments(entry: int | Sequence[float], i: int, j: int) -> tuple[float, float]:
    if np.ndim(entry) == 0:
        return float(np.asarray(entry)), 0.0
    return moments(f"buds[{i}][{j}]", entry)


def _differentiation(ages: int, occupation: ArrayLike, transition: ArrayLike) -> Floats:
    """The chance of each age a cycle later: theorem 4.2's entries are those of exp(A)."""
    onward = np.broadcast_to(chances("transition", transition), (ages, ages))
    for i, j in np.argwhere(np.tril(onward)):
        raise LsysError(
            f"transition[{i}][{j}] is {onward[i, j]:g}, but a meristem can only get older"
        )
    for i in np.flatnonzero(onward.sum(axis=1) > 1 + 1e-9):
        raise LsysError(f"transition[{i}] sums to {onward[i].sum():g}, which is past 1")
    stay = np.broadcast_to(np.asarray(occupation, float), ages)
    rates = np.divide(1, stay, out=np.zeros(ages), where=stay > 0)
    return np.asarray(expm(rates[:, np.newaxis] * (onward - np.eye(ages))))
