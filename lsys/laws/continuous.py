"""The laws of `normal` and `uniform`, and of their sums, as the exact analysis needs them."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from statistics import NormalDist


@dataclass(frozen=True)
class StandardNormal:
    low = -math.inf
    high = math.inf

    def chance(self, low: float, high: float) -> float:
        """Worked out in the nearer tail, where small chances keep their digits."""
        if low + high < 0:
            low, high = -high, -low
        return (math.erfc(low / math.sqrt(2)) - math.erfc(high / math.sqrt(2))) / 2

    def trimmed(self, low: float, high: float, share: float) -> tuple[float, float]:
        """The interval without the farthest `share` of its chance, where it has no end."""
        far = -NormalDist().inv_cdf(max(share * self.chance(low, high) / 2, 1e-320))
        return (-far if low == self.low else low), (far if high == self.high else high)


@dataclass(frozen=True)
class UniformSum:
    """The sum of independent uniform numbers, each between 0 and one of the `widths`."""

    widths: tuple[float, ...] = (1.0,)
    low = 0.0

    @property
    def high(self) -> float:
        return math.fsum(self.widths)

    def chance(self, low: float, high: float) -> float:
        if len(self.widths) == 1:
            return (high - low) / self.widths[0]
        return float(self._below(high) - self._below(low))

    def _below(self, x: float) -> Fraction:
        """By inclusion and exclusion over a box's corners; in fractions, as the terms cancel."""
        widths, n = [Fraction(width) for width in self.widths], len(self.widths)
        total = Fraction(0)
        for size in range(n + 1):
            for corner in itertools.combinations(widths, size):
                total += (-1) ** size * max(Fraction(x) - sum(corner), Fraction(0)) ** n
        return total / (math.factorial(n) * math.prod(widths))

    def trimmed(self, low: float, high: float, share: float) -> tuple[float, float]:
        """The interval without its ends, where a function such as `log` may be infinite."""
        sliver = (high - low) * share / 2
        return (
            max(low + sliver, math.nextafter(low, high)),
            min(high - sliver, math.nextafter(high, low)),
        )


ContinuousLaw = StandardNormal | UniformSum
