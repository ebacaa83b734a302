"""The distribution of a real number over many plants, kept in bounded memory."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from lsys.analysis.distribution import quantile_of
from lsys.support.arrays import Array, Floats, Ints
from lsys.support.tables import shown

_MOST_CLASSES = 2**14
_MOST_LISTED, _MOST_BARS = 60, 30


@dataclass(frozen=True)
class Spread:
    """Values that differ only in their last `dropped` binary digits are pooled in a class.

    As few digits are dropped as leave at most _MOST_CLASSES classes. That number depends only on
    the set of all values, so the order and the sizes of the batches cannot matter.
    """

    # The least value of each class, in rising order, and how many plants are in the class.
    values: Floats
    times: Ints
    dropped: int
    is_whole: bool

    @staticmethod
    def of(column: Array) -> Spread:
        values = np.asarray(column, float) + 0.0
        return _pooled(values, np.ones(len(values), np.int64), 0, not (values % 1).any())

    @staticmethod
    def of_counted(times: Mapping[int, int]) -> Spread:
        return _pooled(np.array(list(times), float), np.array(list(times.values())), 0, True)

    def __add__(self, other: Spread) -> Spread:
        return _pooled(
            np.concatenate([self.values, other.values]),
            np.concatenate([self.times, other.times]),
            max(self.dropped, other.dropped),
            self.is_whole and other.is_whole,
        )

    @property
    def chances(self) -> Floats:
        return np.asarray(self.times / self.times.sum())

    @property
    def is_like_a_count(self) -> bool:
        """Whether every value is kept, and is a whole number from 0 up."""
        return self.is_whole and not self.dropped and self.values[0] >= 0

    def quantile(self, share: float) -> float:
        value = float(self.values[quantile_of(self.chances, share)])
        return int(value) if self.is_whole and abs(value) < 2**53 else value

    def to_dict(self) -> dict[str, Any]:
        """The `chances` of a few `values`, or else of the classes between `edges`."""
        they_recur = len(self.values) == 1 or self.times.mean() >= 2
        if len(self.values) <= _MOST_LISTED and (self.is_whole or they_recur):
            values = [int(x) if self.is_whole else x for x in self.values.tolist()]
            # 0.3 and 0.1 + 0.2 are not listed, as they would look like one value twice over.
            if len(set(map(shown, values))) == len(values):
                return {"values": values, "chances": self.chances.tolist()}
        edges = self._edges()
        times = np.bincount(np.searchsorted(edges, self.values, "right") - 1, self.times)
        chances = times / self.times.sum()
        return {"edges": edges[: len(times) + 1].tolist(), "chances": chances.tolist()}

    def _edges(self) -> Floats:
        """Round numbers that reach past the values. Powers of two cut no pooled class in two."""
        low, high = self.values[[0, -1]].tolist()
        bars = min(_MOST_BARS, 2 * math.sqrt(self.times.sum()))
        # A spread that is mere rounding is not cut into bars.
        least = max(high / bars - low / bars, 1e-12 * max(-low, high), 1e-300, self.is_whole)
        if self.dropped:
            digit, power = 2.0 ** math.ceil(math.log2(least)), 0
        else:
            power = math.floor(math.log10(least))
            digit = next(each for each in (1, 2, 5, 10) if each * 10.0**power >= least)
        first, last = (math.floor(x / (digit * 10.0**power)) for x in (low, high))
        multiples = (k * digit for k in range(first - 1, last + 3))
        edges = np.array([float(f"{each}e{power}") if power else each for each in multiples], float)
        return edges[np.searchsorted(edges, low, "right") - 1 :]


def _pooled(values: Floats, times: Ints, dropped: int, is_whole: bool) -> Spread:
    order = np.argsort(values, kind="stable")
    values, times = values[order], times[order]
    # Whole numbers in the order of the values, whose last bits are the values' last digits.
    keys = np.abs(values).view(np.int64) * np.where(values < 0, -1, 1)
    while np.count_nonzero(is_new := np.diff(keys >> dropped) != 0) >= _MOST_CLASSES:
        dropped += 1
    starts = np.flatnonzero(np.append(True, is_new))
    return Spread(values[starts], np.add.reduceat(times, starts), dropped, is_whole)
