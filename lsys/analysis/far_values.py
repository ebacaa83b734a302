"""What an expression comes to once a counter is far enough out, worked out on bounds alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from lsys.errors import LsysError
from lsys.language import expressions as e
from lsys.language.columns import Column
from lsys.language.runtime.functions import operation
from lsys.language.runtime.lists import Value

# A symbol, and the position of one of its parameters.
Slot = tuple[int, int]
_COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!="})
_MOST_CASES = 200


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


class FarValues:
    """Evaluates expressions. The results hold when the counter is `distance` or more from 0."""

    def __init__(self, constants: Mapping[str, Value]) -> None:
        self.distance = 0.0
        self._constants = constants
        self._known: dict[tuple[e.Expression, tuple[Cases, ...]], tuple[Cases, float]] = {}

    def reach(self, drift: Drift, value: float) -> None:
        """Goes far enough out for the drift to be strictly past the value."""
        needed = drift.distance_to(drift.sign * value)
        if not needed < 2**52:
            raise ToldApart
        self.distance = max(self.distance, math.floor(max(needed, -1) + 1e-6) + 1)

    def steady(self, node: e.Expression, names: Mapping[str, Cases]) -> Cases:
        """A value that must not depend on the counter."""
        if drifts(cases := self.value(node, names)):
            raise ToldApart
        return cases

    def truths(self, node: e.Expression, names: Mapping[str, Cases]) -> set[bool]:
        cases = self._operation("truth", [self.value(node, names)])
        spans = [case for case in cases if isinstance(case, Span)]
        return {span.high != 0 for span in spans} | {span.low > 0 for span in spans}

    def value(self, node: e.Expression, names: Mapping[str, Cases]) -> Cases:
        if isinstance(node, e.Variable):
            return names[node.name]
        key = node, tuple(names[name] for name in node.variables)
        if key not in self._known:
            before, self.distance = self.distance, 0.0
            self._known[key] = self._value(node, names), self.distance
            self.distance = before
        cases, distance = self._known[key]
        self.distance = max(self.distance, distance)
        return cases

    def _value(self, node: e.Expression, names: Mapping[str, Cases]) -> Cases:
        if isinstance(node, e.Number | e.Constant):
            known = node.value if isinstance(node, e.Number) else self._constants[node.name]
            return frozenset({exactly(known)})
        if isinstance(node, e.Conditional):
            test, then, otherwise = node.operands
            sides = [then if truth else otherwise for truth in self.truths(test, names)]
            return joined(case for side in sides for case in self.value(side, names))
        operands = [self.value(operand, names) for operand in node.operands]
        if isinstance(node, e.Application):
            return self.value(node.body, dict(zip(node.formals, operands, strict=True)))
        if isinstance(node, e.Operation):
            return self._operation(node.name, operands)
        if any(map(drifts, operands)):
            raise ToldApart
        if isinstance(node, e.Index):
            return self._operation("entry", operands)
        if isinstance(node, e.ListOf) and all(len(each) == 1 for each in operands):
            items = _known_values([next(iter(each)) for each in operands])
            return UNKNOWN if items is None else frozenset({items})
        return _drawn(node.law, operands) if isinstance(node, e.Draw) else UNKNOWN

    def _operation(self, name: str, operands: Sequence[Cases]) -> Cases:
        if math.prod(map(len, operands)) > _MOST_CASES:
            if any(map(drifts, operands)):
                raise ToldApart
            return UNKNOWN
        combinations = itertools.product(*operands)
        return joined(case for each in combinations for case in self._results(name, each))

    def _results(self, name: str, cases: Sequence[Case]) -> list[Case]:
        if (values := _known_values(cases)) is not None:
            try:
                with np.errstate(all="raise", under="ignore"):
                    if operation(name).takes_lists or not any(isinstance(v, tuple) for v in values):
                        return [exactly(operation(name).compute(*values))]
            except (LsysError, FloatingPointError):
                return [Span()]
        if name == "entry":
            return self._entries(cases[0], cases[1:])
        if name == "curve" and isinstance(cases[0], Drift) and not drifts(cases[1:]):
            xs = cases[1]
            if not (isinstance(xs, tuple) and xs and all(isinstance(x, float) for x in xs)):
                raise ToldApart
            self.reach(cases[0], xs[-1] if cases[0].sign > 0 else xs[0])
            return [Span()]
        numbers = [case for case in cases if not isinstance(case, tuple)]
        result = self._on_numbers(name, numbers) if len(numbers) == len(cases) else None
        if result is None and drifts(cases):
            raise ToldApart
        return [result or Span()]

    def _entries(self, table: Case, positions: Sequence[Case]) -> list[Case]:
        if not isinstance(table, tuple) or not positions:
            if isinstance(table, Span) and table.is_unknown and drifts(positions):
                raise ToldApart
            return [Span()] if isinstance(table, Span) and table.is_unknown else [table]
        position, items = positions[0], table
        if isinstance(position, Drift):
            if position.sign < 0:
                raise ToldApart
            self.reach(position, len(table) - 1)
            items = table[-1:]
        return [case for item in items for case in self._entries(exactly(item), positions[1:])]

    def _on_numbers(self, name: str, numbers: Sequence[Number]) -> Number | None:
        """None if nothing is known of the result."""
        first, last = numbers[0], numbers[-1]
        match name:
            case "+":
                return _plus(first, last)
            case "-":
                return _plus(first, _negative(last))
            case "negative":
                return _negative(first)
            case "*":
                return self._times(first, last)
            case "/" if isinstance(last, Span) and (last.low > 0 or last.high < 0):
                return self._times(first, Span(1 / last.high, 1 / last.low))
            case "min" if len(numbers) > 1:
                least = self._least(numbers[0], numbers[1])
                return self._on_numbers(name, [least, *numbers[2:]]) if numbers[2:] else least
            case "max" if len(numbers) > 1:
                opposite = self._on_numbers("min", [_negative(each) for each in numbers])
                return opposite and _negative(opposite)
            case "clamp":
                return self._least(_negative(self._least(*map(_negative, numbers[:2]))), last)
            case "abs" if isinstance(first, Drift):
                return Drift(1, first.slope, first.offset)
            case "floor" | "ceil" | "round":
                return _plus(first, Span(-1, 1))
            case "truth" | "not":
                return self._comparison("!=" if name == "truth" else "==", first, Span(0, 0))
            case _ if name.split()[0] in _COMPARISONS:
                links = zip(name.split(), itertools.pairwise(numbers), strict=True)
                results = [self._comparison(sign, *pair) for sign, pair in links]
                return Span(min(each.low for each in results), min(each.high for each in results))
        return None

    def _comparison(self, name: str, a: Number, b: Number) -> Span:
        difference = _plus(a, _negative(b))
        if isinstance(difference, Drift):
            self.reach(difference, 0)
            sign = difference.sign
        elif difference.low > 0 or difference.high < 0:
            sign = 1 if difference.low > 0 else -1
        else:
            return Span(0, 1)
        result = float(operation(name).compute(np.float64(sign), np.float64(0)))
        return Span(result, result)

    def _least(self, a: Number, b: Number) -> Number:
        if isinstance(a, Span) and isinstance(b, Span):
            return Span(min(a.low, b.low), min(a.high, b.high))
        if isinstance(a, Span):
            a, b = b, a
        if not (isinstance(a, Drift) and isinstance(b, Span)):
            raise ToldApart
        if a.sign < 0:
            return a
        self.reach(a, b.high)
        return Span(b.low, b.high)

    def _times(self, a: Number, b: Number) -> Number:
        if isinstance(a, Span) and isinstance(b, Span):
            ends = [x * y if x and y else 0.0 for x in (a.low, a.high) for y in (b.low, b.high)]
            return Span(min(ends), max(ends))
        if isinstance(a, Span):
            a, b = b, a
        if isinstance(b, Span) and b.low == b.high == 0:
            return Span(0, 0)
        if not (isinstance(a, Drift) and isinstance(b, Span)) or b.low <= 0 <= b.high:
            raise ToldApart
        self.reach(a, 0)
        sign, least = (a.sign, b.low) if b.low > 0 else (-a.sign, -b.high)
        if not 0 < a.slope * least < math.inf:
            raise ToldApart
        return Drift(sign, a.slope * least, a.offset * least)


def _known_values(cases: Sequence[Case]) -> tuple[Value, ...] | None:
    values: list[Value] = []
    for case in cases:
        if isinstance(case, Drift) or (isinstance(case, Span) and case.low != case.high):
            return None
        values.append(case if isinstance(case, tuple) else np.float64(case.low))
    return tuple(values)


def _negative(a: Number) -> Number:
    return Span(-a.high, -a.low) if isinstance(a, Span) else Drift(-a.sign, a.slope, a.offset)


def _plus(a: Number, b: Number) -> Number:
    if isinstance(a, Span):
        return Span(a.low + b.low, a.high + b.high) if isinstance(b, Span) else _plus(b, a)
    if isinstance(b, Span):
        return Drift(a.sign, a.slope, a.offset + (b.low if a.sign > 0 else -b.high))
    if a.sign != b.sign:
        raise ToldApart
    return Drift(a.sign, a.slope + b.slope, a.offset + b.offset)


def _drawn(law: str, operands: Sequence[Cases]) -> Cases:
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
