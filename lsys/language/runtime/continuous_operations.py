"""The language's operators and functions, where an operand varies with a continuous draw."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from lsys.language.expressions import Draw
from lsys.language.runtime.continuous import Curve, Interval, Varying, case_by_case, too_many
from lsys.language.runtime.functions import operation
from lsys.language.runtime.lists import Value
from lsys.laws.continuous import ContinuousLaw, StandardNormal, UniformSum
from lsys.laws.counts import require
from lsys.support import limits

_COMPARISONS = frozenset({"<", "<=", ">", ">=", "==", "!="})
# The law of a sum has a term for each subset of its uniform draws.
_MOST_UNIFORMS = 6
_ZERO, _ONE = np.float64(0), np.float64(1)


def drawn(draw: Draw, first: Value, second: Value) -> Value:
    """The value of `uniform` or `normal` with these arguments."""
    law: ContinuousLaw
    if draw.law == "normal" and not isinstance(second, Varying):
        require(second >= 0, second, "the standard deviation of `normal` must be 0 or more")
        law, scale = StandardNormal(), second
    elif varying := [each for each in (first, second) if isinstance(each, Varying)]:
        raise varying[0].refusal(f"that sets the spread of `{draw.law}`")
    else:
        law, scale = UniformSum(), second - first
    own = _scaled(Varying(Interval(draw, law, law.low, law.high)), scale)
    return _independent_sum(first, own) or _plus(first, own)


def operated(
    name: str, values: Sequence[Value], tail: float
) -> tuple[list[tuple[float, Value]], float]:
    """The results with their chances, and the chance of those that were cut off."""
    if len(values) == 2 and (name in ("+", "-") or name in _COMPARISONS):
        second = values[1] if name == "+" else _scaled(values[1], -_ONE)
        if total := _independent_sum(values[0], second):
            values = total, _ZERO
    return case_by_case(values, lambda given: _result(name, given, tail))


def _independent_sum(a: Value, b: Value) -> Varying | None:
    """Two draws that nothing else reads become one, if the law of their sum is known."""
    if not (isinstance(a, Varying) and isinstance(b, Varying)):
        return None
    x, y = a.base, b.base
    if not (isinstance(x, Interval) and isinstance(y, Interval)) or x.held or y.held:
        return None
    if all(math.isinf(end) for end in (x.low, x.high, y.low, y.high)):
        both = Interval(x.draw, x.law, x.low, x.high)
        return Varying(both, math.hypot(a.slope, b.slope), a.offset + b.offset)
    first, second = _widths(a), _widths(b)
    if not (first and second) or len(first + second) > _MOST_UNIFORMS:
        return None
    law = UniformSum(first + second)
    return Varying(Interval(x.draw, law, law.low, law.high), 1.0, a.bounds[0] + b.bounds[0])


def _widths(value: Varying) -> tuple[float, ...]:
    """Of the uniform numbers that it is the sum of; empty if it is no such sum."""
    interval, law = value.interval, value.interval.law
    if not isinstance(law, UniformSum):
        return ()
    if len(law.widths) == 1:
        return (abs(value.slope) * (interval.high - interval.low),)
    is_whole = (interval.low, interval.high) == (law.low, law.high)
    return tuple(abs(value.slope) * width for width in law.widths) if is_whole else ()


def _result(name: str, values: Sequence[Value], tail: float) -> Value:
    """Raises `Split` unless one number, or one `Varying`, is the result all through."""
    varying = next((value for value in values if isinstance(value, Varying)), None)
    if varying is None:
        return operation(name).compute(*values)
    first, last = values[0], values[-1]
    match name:
        case "+" | "sum":
            return reduce(_plus, values)
        case "-":
            return _minus(first, last)
        case "negative":
            return _scaled(first, -_ONE)
        case "*":
            is_square = isinstance(first, Varying) and first == last
            return _power(first, 2.0, tail) if is_square else _times(first, last)
        case "/":
            return _times(first, _result("^", (last, -_ONE), tail))
        case "%" if first is varying and not isinstance(last, Varying):
            return _minus(first, last * _result("floor", [_scaled(first, 1 / last)], tail))
        case "lerp":
            return _plus(first, _times(_minus(values[1], first), last))
        case "^" if not isinstance(last, Varying):
            return _power(first, float(last), tail)
        case "^" if not isinstance(first, Varying) and first > 0:
            return _result("exp", [_scaled(last, np.log(first))], tail)
        case "sqrt":
            return _power(first, 0.5, tail)
        case "exp":
            return Varying(Curve(first, name))
        case "log":
            _check_domain(name, first, (), tail)
            return Varying(Curve(first, name))
        case "abs":
            return _scaled(first, _sign(first))
        case "min" | "max":
            wanted = -1 if name == "min" else 1
            return reduce(lambda a, b: a if _sign(_minus(a, b)) == wanted else b, values)
        case "clamp":
            return _result("min", (_result("max", values[:2], tail), last), tail)
        case "floor" | "ceil" | "round":
            _split_at_whole_numbers(first, 0.5 if name == "round" else 0.0, tail)
            return operation(name).compute(_typical(first))
        case "sign" | "not" | "truth":
            return operation(name).compute(_sign(first))
        case _ if name.split()[0] in _COMPARISONS:
            links = zip(name.split(), pairwise(values), strict=True)
            holds = (operation(sign).compute(_sign(_minus(*pair)), _ZERO) for sign, pair in links)
            return np.float64(all(holds))
    raise varying.refusal(f"that passes through `{name}`")


def _typical(value: Value) -> Value:
    return np.float64(value.at(value.interval.middle)) if isinstance(value, Varying) else value


def _sign(value: Value) -> Value:
    if isinstance(value, Varying):
        value.split_at([0.0])
    return np.sign(_typical(value))


def _scaled(value: Value, factor: Value) -> Value:
    if not isinstance(value, Varying):
        return value * factor
    slope, offset = np.float64(factor) * value.slope, np.float64(factor) * value.offset
    return Varying(value.base, float(slope), float(offset)) if slope else offset


def _plus(a: Value, b: Value) -> Value:
    if not isinstance(a, Varying):
        return _plus(b, a) if isinstance(b, Varying) else a + b
    if not isinstance(b, Varying):
        return Varying(a.base, a.slope, float(a.offset + b))
    if a.base != b.base:
        raise _combined(a, b)
    slope, offset = a.slope + b.slope, a.offset + b.offset
    return Varying(a.base, slope, offset) if slope else np.float64(offset)


def _minus(a: Value, b: Value) -> Value:
    return _plus(a, _scaled(b, -_ONE))


def _times(a: Value, b: Value) -> Value:
    if isinstance(a, Varying) and isinstance(b, Varying):
        raise _combined(a, b)
    return _scaled(b, a) if isinstance(b, Varying) else _scaled(a, b)


def _combined(a: Varying, b: Varying) -> Exception:
    other = "a function of itself" if a.interval is b.interval else "another continuous draw"
    return b.refusal(f"that is combined with {other}")


def _power(value: Varying, exponent: float, tail: float) -> Value:
    if exponent == 0:
        return _ONE
    if not exponent.is_integer():
        _check_domain("^", value, (np.float64(exponent),), tail)
    sign = _sign(value)
    return _scaled(Varying(Curve(_scaled(value, sign), "^", exponent)), sign**exponent)


def _check_domain(name: str, value: Varying, others: Sequence[Value], tail: float) -> None:
    """Fails as growth would, if the value can be negative other than far out in its tail."""
    if value.bounds[0] == -math.inf:
        value.trim(tail)
    value.split_at([0.0])
    operation(name).compute(_typical(value), *others)


def _split_at_whole_numbers(value: Varying, shift: float, tail: float) -> None:
    value.trim(tail)
    low, high = value.bounds
    if high - low > limits.OUTCOMES:
        raise too_many()
    value.split_at(k + shift for k in range(math.floor(low) - 1, math.ceil(high) + 1))
