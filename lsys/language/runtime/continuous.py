"""Continuous draws as values that the exact analysis can carry through an expression.

A draw is known only to lie in an interval. An operation whose result would differ within that
interval, such as `u < 0.3`, raises `Split`. `case_by_case` then does the work again for each part.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from lsys.errors import LsysError
from lsys.language.expressions import Draw
from lsys.language.runtime.lists import Value
from lsys.laws.continuous import ContinuousLaw
from lsys.support import limits, progress

Result = TypeVar("Result")
# Numbers that are this near, for their size, differ only by rounding.
_ROUNDING = 1e-14


class NotDiscrete(LsysError):
    """The outcomes of an expression cannot be listed."""


def too_many() -> NotDiscrete:
    return NotDiscrete(f"this has more than {limits.OUTCOMES:,} outcomes to list")


@dataclass(eq=False)
class Interval:
    """One draw from `law`, given that it lies between `low` and `high`.

    It is `held` while a name stands for it, so that it may be read more than once.
    """

    draw: Draw
    law: ContinuousLaw
    low: float
    high: float
    held: bool = False

    @property
    def middle(self) -> float:
        if math.isinf(self.low):
            return min(self.high - 1, 0.0)
        return max(self.low + 1, 0.0) if math.isinf(self.high) else (self.low + self.high) / 2


class Split(Exception):
    """Asks for an interval to be cut at `edges`. What lies outside them goes to the tail."""

    def __init__(self, interval: Interval, edges: Sequence[float]) -> None:
        self.interval, self.edges = interval, edges


@dataclass(frozen=True)
class Curve:
    """`exp`, `log` or a power of a value that is not negative."""

    inner: Varying
    name: str
    exponent: float = 1.0

    def of(self, x: float) -> float:
        with np.errstate(all="ignore"):
            if self.name == "exp":
                return float(np.exp(x))
            x = max(x, 0.0) + 0.0
            return float(np.log(x) if self.name == "log" else np.power(x, self.exponent))

    def inverse(self, y: float) -> float:
        opposite = {"exp": "log", "log": "exp"}.get(self.name, self.name)
        return Curve(self.inner, opposite, 1 / self.exponent).of(y)


@dataclass(frozen=True)
class Varying:
    """`offset + slope * base`: a value that only rises, or only falls, with one draw."""

    base: Interval | Curve
    slope: float = 1.0
    offset: float = 0.0

    @property
    def interval(self) -> Interval:
        return self.base if isinstance(self.base, Interval) else self.base.inner.interval

    def at(self, drawn: float) -> float:
        base = self.base
        inner = drawn if isinstance(base, Interval) else base.of(base.inner.at(drawn))
        return self.offset + self.slope * inner

    def drawn_for(self, value: float) -> float:
        base, inner = self.base, (value - self.offset) / self.slope
        return inner if isinstance(base, Interval) else base.inner.drawn_for(base.inverse(inner))

    @property
    def bounds(self) -> tuple[float, float]:
        ends = self.at(self.interval.low), self.at(self.interval.high)
        return min(ends), max(ends)

    def within(self, part: Interval) -> Varying:
        if isinstance(self.base, Interval):
            return replace(self, base=part)
        return replace(self, base=replace(self.base, inner=self.base.inner.within(part)))

    def split_at(self, values: Iterable[float]) -> None:
        """Returns only if this never passes any of the values."""
        interval, bounds = self.interval, self.bounds
        passed = (self.drawn_for(value) for value in values if _inside(value, *bounds))
        if cuts := sorted({x for x in passed if _inside(x, interval.low, interval.high)}):
            raise Split(interval, [interval.low, *cuts, interval.high])

    def trim(self, tail: float) -> None:
        """Returns only if this is bounded."""
        if all(map(math.isfinite, self.bounds)):
            return
        interval = self.interval
        edges = interval.law.trimmed(interval.low, interval.high, tail)
        if not all(math.isfinite(self.at(edge)) for edge in edges):
            raise too_many()
        raise Split(interval, edges)

    def refusal(self, reason: str) -> NotDiscrete:
        draw = self.interval.draw
        return NotDiscrete(f"`{draw.law}` is a continuous draw {reason}", draw.at)


def _inside(x: float, low: float, high: float) -> bool:
    return low < x < high and not any(math.isclose(x, y, rel_tol=_ROUNDING) for y in (low, high))


def discrete(values: Iterable[Value]) -> None:
    """Refuses any that still varies."""
    for value in values:
        if isinstance(value, Varying):
            raise value.refusal("whose value is used without being compared or rounded")


def case_by_case(
    values: Sequence[Value], work: Callable[[Sequence[Value]], Result]
) -> tuple[list[tuple[float, Result]], float]:
    """The results of `work` with their chances, and the chance of the cases that were cut off.

    It splits the draws in `values` that nothing else holds; the others are split by their holder.
    """
    results, tail = [], 0.0
    pending = [(1.0, values)]
    while pending:
        chance, values = pending.pop()
        own = [v.interval for v in values if isinstance(v, Varying) and not v.interval.held]
        try:
            for interval in own:
                interval.held = True
            results.append((chance, work(values)))
        except Split as split:
            if split.interval not in own:
                raise
            progress.heartbeat()
            parts, lost = _parts(split.interval, split.edges)
            tail += chance * lost
            pending += [(chance * p, _narrowed(values, split.interval, part)) for p, part in parts]
            if len(pending) + len(results) > limits.OUTCOMES:
                raise too_many() from None
        finally:
            for interval in own:
                interval.held = False
    return results, tail


def _parts(whole: Interval, edges: Sequence[float]) -> tuple[list[tuple[float, Interval]], float]:
    """Each part with its share of the whole, from the last to the first; and the share left out."""
    law = whole.law
    total = law.chance(whole.low, whole.high)
    parts = [
        (share, Interval(whole.draw, law, low, high))
        for low, high in pairwise(edges)
        if (share := law.chance(low, high) / total) > 0
    ]
    lost = law.chance(whole.low, edges[0]) + law.chance(edges[-1], whole.high)
    return parts[::-1], lost / total


def _narrowed(values: Sequence[Value], whole: Interval, part: Interval) -> list[Value]:
    return [v.within(part) if isinstance(v, Varying) and v.interval is whole else v for v in values]
