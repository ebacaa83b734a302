"""Operators and built-in functions, over numbers or whole columns of them.

The machine prepares its instructions by running these on its registers, which stand in for numbers.
So they use only NumPy's functions, and never branch on a value except to raise an error.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from itertools import pairwise

import numpy as np

from lsys.errors import LsysError
from lsys.language.runtime.lists import Value, item, numbers, on_plain_lists
from lsys.language.runtime.splines import graph_from, height
from lsys.support import elementary


@dataclass(frozen=True)
class Function:
    compute: Callable[..., Value]
    fewest: int
    most: int | None
    takes_lists: bool = False


def _sin(degrees: Value) -> Value:
    """Folded into a quarter turn, so that sin(180) is exactly 0."""
    folded = 90 - np.abs(180 - np.mod(degrees + 90, 360))
    return elementary.sin(np.radians(np.where(np.abs(degrees) <= 90, degrees, folded)))


def _cos(degrees: Value) -> Value:
    return _sin(90 - np.abs(degrees))


def _least(a: Value, b: Value) -> Value:
    """Adding 0 drops the sign of a zero, which NumPy leaves to the processor."""
    return np.minimum(a, b) + 0.0


def _greatest(a: Value, b: Value) -> Value:
    return np.maximum(a, b) + 0.0


def _over_items(name: str, combine: Callable[[Value, Value], Value]) -> Function:
    def compute(*values: Value) -> Value:
        items = values[0] if len(values) == 1 and isinstance(values[0], tuple) else values
        if not items and name != "sum":
            raise LsysError(f"`{name}` needs at least one number")
        return reduce(combine, numbers(items, f"`{name}`") or (np.float64(0),))

    return Function(compute, 1, None, takes_lists=True)


def _length(items: Value) -> Value:
    if not isinstance(items, tuple):
        raise LsysError("`len` needs a list")
    return np.float64(len(items))


def _entry(table: Value, *positions: Value) -> Value:
    """Indexes as deep as there are lists, and past a list's end takes its last item."""
    if not positions or not isinstance(table, tuple):
        return table
    (position,) = numbers(positions[:1], "`entry`")
    found = item(table, np.minimum(position, max(len(table) - 1, 0)))
    return on_plain_lists(_entry, found, *positions[1:])


def _curve(x: Value, xs: Value, ys: Value) -> Value:
    """The monotone cubic of Fritsch and Butland: it never overshoots, and is flat past the ends."""
    (x,), xs, ys = (numbers(items, "`curve`") for items in ((x,), xs, ys))
    if len(xs) != len(ys) or len(xs) < 2:
        raise LsysError("`curve` needs two lists of the same length, 2 or more")
    widths = [b - a for a, b in pairwise(xs)]
    if any(np.any(width <= 0) for width in widths):
        raise LsysError("the x values of `curve` must increase")
    chords = [(b - a) / width for (a, b), width in zip(pairwise(ys), widths, strict=True)]
    slopes = [chords[0]]
    for (h0, h1), (d0, d1) in zip(pairwise(widths), pairwise(chords), strict=True):
        monotone = d0 * d1 > 0
        divisor = np.where(monotone, (2 * h1 + h0) * d1 + (h1 + 2 * h0) * d0, 1.0)
        slopes.append(np.where(monotone, 3 * (h0 + h1) * d0 * d1 / divisor, 0.0))
    slopes.append(chords[-1])
    y = ys[0]
    for k, width in enumerate(widths):
        t = _least(np.maximum((x - xs[k]) / width, 0), 1)
        bow = (
            width
            * t
            * (1 - t)
            * ((1 - t) * (slopes[k] - chords[k]) - t * (slopes[k + 1] - chords[k]))
        )
        y = np.where(x > xs[k], ys[k] * (1 - t) + ys[k + 1] * t + bow, y)
    return y[()]


FUNCTIONS = {
    "sin": Function(_sin, 1, 1),
    "cos": Function(_cos, 1, 1),
    "tan": Function(lambda x: _sin(x) / _cos(x), 1, 1),
    "asin": Function(lambda x: np.degrees(elementary.asin(x)), 1, 1),
    "acos": Function(lambda x: np.degrees(elementary.acos(x)), 1, 1),
    "atan": Function(lambda x: np.degrees(elementary.atan(x)), 1, 1),
    "atan2": Function(lambda y, x: np.degrees(elementary.atan2(y, x)), 2, 2),
    "sqrt": Function(np.sqrt, 1, 1),
    "exp": Function(elementary.exp, 1, 1),
    "log": Function(elementary.log, 1, 1),
    "abs": Function(np.abs, 1, 1),
    "sign": Function(np.sign, 1, 1),
    "floor": Function(np.floor, 1, 1),
    "ceil": Function(np.ceil, 1, 1),
    "round": Function(lambda x: np.copysign(np.floor(np.abs(x) + 0.5), x), 1, 1),
    "clamp": Function(lambda x, low, high: _least(np.maximum(x, low), high), 3, 3),
    "lerp": Function(lambda a, b, t: a + (b - a) * t, 3, 3),
    "min": _over_items("min", _least),
    "max": _over_items("max", _greatest),
    "sum": _over_items("sum", np.add),
    "len": Function(_length, 1, 1, takes_lists=True),
    "is_list": Function(lambda x: np.float64(isinstance(x, tuple)), 1, 1, takes_lists=True),
    "entry": Function(_entry, 2, None, takes_lists=True),
    "curve": Function(_curve, 3, 3, takes_lists=True),
}

_COMPARISONS: dict[str, Callable[[Value, Value], Value]] = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "==": np.equal,
    "!=": np.not_equal,
}

# A call of a named curve is its height at x, on a graph that is worked out beforehand.
CURVE_GRAPH, CURVE_HEIGHT = "graph of a curve", "a curve"

_OPERATORS = {
    CURVE_GRAPH: Function(graph_from, 3, 3, takes_lists=True),
    CURVE_HEIGHT: Function(height, 2, 2, takes_lists=True),
    "+": Function(np.add, 2, 2),
    "-": Function(np.subtract, 2, 2),
    "*": Function(np.multiply, 2, 2),
    "/": Function(np.divide, 2, 2),
    "%": Function(np.mod, 2, 2),
    "^": Function(elementary.power, 2, 2),
    "negative": Function(np.negative, 1, 1),
    "not": Function(lambda x: np.equal(x, 0).astype(np.float64), 1, 1),
    "truth": Function(lambda x: np.not_equal(x, 0).astype(np.float64), 1, 1),
}


def operation(name: str) -> Function:
    """A function, an operator, or a chain of comparisons such as `< <=`."""
    if known := _OPERATORS.get(name) or FUNCTIONS.get(name):
        return known

    def compare(*values: Value) -> Value:
        pairs = zip(name.split(), pairwise(values), strict=True)
        results = (_COMPARISONS[sign](*pair) for sign, pair in pairs)
        return reduce(np.logical_and, results).astype(np.float64)

    return Function(compare, 2, None)
