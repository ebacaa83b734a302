"""What an expression comes to once a counter is far enough out, worked out on bounds alone."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lsys.analysis.bounds import (
    UNKNOWN,
    Case,
    Cases,
    Drift,
    Number,
    Span,
    ToldApart,
    drawn_bounds,
    drifts,
    exactly,
    joined,
    known_values,
    negative,
    plus,
)
from lsys.errors import LsysError
from lsys.language import expressions as e
from lsys.language.runtime.functions import CURVE_HEIGHT, operation
from lsys.language.runtime.lists import Value

_COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!="})
_MOST_CASES = 200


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
            items = known_values([next(iter(each)) for each in operands])
            return UNKNOWN if items is None else frozenset({items})
        return drawn_bounds(node.law, operands) if isinstance(node, e.Draw) else UNKNOWN

    def _operation(self, name: str, operands: Sequence[Cases]) -> Cases:
        if math.prod(map(len, operands)) > _MOST_CASES:
            if any(map(drifts, operands)):
                raise ToldApart
            return UNKNOWN
        combinations = itertools.product(*operands)
        return joined(case for each in combinations for case in self._results(name, each))

    def _results(self, name: str, cases: Sequence[Case]) -> list[Case]:
        if (values := known_values(cases)) is not None:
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
        if name == CURVE_HEIGHT and isinstance(cases[0], Drift):
            graph: Any = cases[1]
            self.reach(cases[0], graph[-1 if cases[0].sign > 0 else 0][0])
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
                return plus(first, last)
            case "-":
                return plus(first, negative(last))
            case "negative":
                return negative(first)
            case "*":
                return self._times(first, last)
            case "/" if isinstance(last, Span) and (last.low > 0 or last.high < 0):
                return self._times(first, Span(1 / last.high, 1 / last.low))
            case "min" if len(numbers) > 1:
                least = self._least(numbers[0], numbers[1])
                return self._on_numbers(name, [least, *numbers[2:]]) if numbers[2:] else least
            case "max" if len(numbers) > 1:
                opposite = self._on_numbers("min", [negative(each) for each in numbers])
                return opposite and negative(opposite)
            case "clamp":
                return self._least(negative(self._least(*map(negative, numbers[:2]))), last)
            case "abs" if isinstance(first, Drift):
                return Drift(1, first.slope, first.offset)
            case "floor" | "ceil" | "round":
                return plus(first, Span(-1, 1))
            case "truth" | "not":
                return self._comparison("!=" if name == "truth" else "==", first, Span(0, 0))
            case _ if name.split()[0] in _COMPARISONS:
                links = zip(name.split(), itertools.pairwise(numbers), strict=True)
                results = [self._comparison(sign, *pair) for sign, pair in links]
                return Span(min(each.low for each in results), min(each.high for each in results))
        return None

    def _comparison(self, name: str, a: Number, b: Number) -> Span:
        difference = plus(a, negative(b))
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
