"""Bounds on a value, and on how it moves as a counter goes far out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from lsys.language.columns import Column
from lsys.language.runtime.lists import Value

# A symbol, and the position of one of its parameters.
Slot = tuple[int, int]


@dataclass(frozen=True)
class Span:
    """A value that does not depend on the counter. Without any bound it may even be a list.

    `copy_of` is the parameter that it is an unchanged copy of.
    """

    low: float = -math.inf
    high: float = math.inf
    copy_of: Slot | None = None

    @property
    def is_unknown(self) -> bool:
        return self.low == -math.inf and self.high == math.inf


@dataclass(frozen=True)
class Drift:
    """A value that goes without end towards `sign` times infinity, as the counter goes out.

    When the counter is at a distance d from 0, `sign * value` is at least `slope * d + offset`.
    """

    sign: int
    slope: float = 1.0
    offset: float = 0.0

    def distance_to(self, size: float) -> float:
        return (size - self.offset) / self.slope


Number = Span | Drift
# A tuple is a list of the language, known exactly.
Case = Number | tuple[Value, ...]
# All that a value may be. Which of them it is does not depend on the counter.
Cases = frozenset[Case]
UNKNOWN: Cases = frozenset({Span()})


class ToldApart(Exception):
    """Values of the counter may differ in their effects, however far out they are."""


def exactly(value: Value) -> Case:
    if isinstance(value, Column):
        return Span()
    return value if isinstance(value, tuple) else Span(float(value), float(value))


def joined(cases: Iterable[Case]) -> Cases:
    """The same cases, with all the plain spans made into one."""
    cases = set(cases)
    if spans := {case for case in cases if isinstance(case, Span) and not case.copy_of}:
        cases -= spans
        cases.add(Span(min(span.low for span in spans), max(span.high for span in spans)))
    return frozenset(cases)


def drifts(cases: Iterable[Case]) -> bool:
    return any(isinstance(case, Drift) for case in cases)


def known_values(cases: Sequence[Case]) -> tuple[Value, ...] | None:
    values: list[Value] = []
    for case in cases:
        if isinstance(case, Drift) or (isinstance(case, Span) and case.low != case.high):
            return None
        values.append(case if isinstance(case, tuple) else np.float64(case.low))
    return tuple(values)


def negative(a: Number) -> Number:
    return Span(-a.high, -a.low) if isinstance(a, Span) else Drift(-a.sign, a.slope, a.offset)


def plus(a: Number, b: Number) -> Number:
    if isinstance(a, Span):
        return Span(a.low + b.low, a.high + b.high) if isinstance(b, Span) else plus(b, a)
    if isinstance(b, Span):
        return Drift(a.sign, a.slope, a.offset + (b.low if a.sign > 0 else -b.high))
    if a.sign != b.sign:
        raise ToldApart
    return Drift(a.sign, a.slope + b.slope, a.offset + b.offset)


def drawn_bounds(law: str, operands: Sequence[Cases]) -> Cases:
    spans = [case for each in operands for case in each if isinstance(case, Span)]
    low = min((span.low for span in spans), default=-math.inf)
    high = max((span.high for span in spans), default=math.inf)
    lengths = [len(case) for each in operands for case in each if isinstance(case, tuple)]
    may_be_a_list = len(operands) == 1 and any(span.is_unknown for span in spans)
    bounds = {
        "normal": Span(),
        "uniform": Span(low, high),
        "bernoulli": Span(0, 1),
        "binomial": Span(0, max(high, 0)),
        "choice": Span(0, math.inf if may_be_a_list else max([len(operands), *lengths]) - 1),
    }
    return frozenset({bounds.get(law, Span(0, math.inf))})
