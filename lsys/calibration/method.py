"""What every way of fitting does, and what it gives."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from lsys.support.arrays import Floats, Mask


@dataclass(frozen=True)
class Conclusion:
    """What a method finds at the best point. Matrices are over the moving coordinates."""

    log_likelihood: float
    covariance: Floats
    # Those that can change, alone or together, with no change in the fit.
    is_loose: Mask
    # For each quantity, the model's mean, and its standard deviation between plants.
    means: Floats
    spreads: Floats
    # The half-width of a 95% interval, in standard errors.
    reach: Floats | float = 1.959964
    notes: list[str] = field(default_factory=list)


class Method(Protocol):
    name: str

    @property
    def description(self) -> str: ...

    def cost(self, point: Floats) -> float:
        """Less is better. Raises LsysError where the model fails."""

    def responds(self, point: Floats, coordinate: int) -> bool:
        """Whether the fit changes smoothly with it there."""

    def improved(self, point: Floats, moving: Mask) -> tuple[Floats, bool]:
        """The best point from this one, and whether the search settled."""

    def conclusion(self, point: Floats, moving: Mask) -> Conclusion: ...


def inverse_information(
    slopes: Floats, tolerance: float, noise: Floats | None = None
) -> tuple[Floats, Mask]:
    """The inverse of `slopes.T @ slopes`, and the coordinates that have a part in its null space.

    A direction is null if its slope is under `tolerance` of the steepest, or lost in the `noise`.
    """
    size = slopes.shape[1]
    lengths = np.linalg.norm(slopes, axis=0)
    lengths = np.where(lengths > 1e-9 * lengths.max(initial=0), lengths, np.inf)
    padded = np.vstack([slopes / lengths, np.zeros((size, size))])
    _, strengths, directions = np.linalg.svd(padded, full_matrices=False)
    is_null = strengths <= tolerance * strengths.max(initial=0)
    least_part = 100 * tolerance
    if noise is not None:
        is_null |= strengths < 3 * np.linalg.norm(noise / lengths @ directions.T, axis=0)
        least_part = 0.15
    firm = directions[~is_null] / strengths[~is_null, np.newaxis] / lengths
    return firm.T @ firm, np.linalg.norm(directions[is_null], axis=0) > least_part
