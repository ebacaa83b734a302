"""The values of the params at which plants are grown, for Sobol indices."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

import numpy as np

from lsys.analysis.param_uses import chosen_params, whole_params
from lsys.errors import LsysError
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.settings import ADJUSTABLE
from lsys.support.arrays import Floats

# A param's range as (low, high), a set of its values, or None for its range in the file.
Span = Sequence[float] | Set[float] | None
Vary = str | Sequence[str] | Mapping[str, Span]


@dataclass(frozen=True)
class Factor:
    """A param that is varied: evenly over its range, its whole numbers, or its `values`."""

    name: str
    low: float
    high: float
    whole: bool = False
    values: tuple[float, ...] = ()

    def at(self, shares: Floats) -> Floats:
        """Its quantiles, for shares from 0 up to but not including 1."""
        if self.values:
            return np.asarray(np.take(self.values, (shares * len(self.values)).astype(int)))
        if self.whole:
            return self.low + np.floor(shares * (self.high - self.low + 1))
        return self.low + shares * (self.high - self.low)

    def to_dict(self) -> dict[str, object]:
        if self.values:
            return {"values": list(self.values)}
        return {"low": self.low, "high": self.high, "whole": self.whole}

    def __str__(self) -> str:
        if self.values:
            return f"{self.name} among {', '.join(f'{value:g}' for value in self.values)}"
        return f"{self.name} in {self.low:g}..{self.high:g}" + (" (whole)" if self.whole else "")


def rebound(base: BoundGrammar, changed: Mapping[str, float]) -> BoundGrammar:
    return BoundGrammar(base.grammar, {**base.overrides, **changed}, base.hooks)


def factors_from(base: BoundGrammar, vary: Vary) -> tuple[list[Factor], dict[str, str]]:
    """The params to vary; and the reason for each one that is left out."""
    asked = [vary] if isinstance(vary, str) else vary
    spans = dict(asked) if isinstance(asked, Mapping) else dict.fromkeys(asked)
    counted = whole_params(base.grammar)
    factors, left_out = [], {}
    for name in chosen_params(base.grammar, spans, ADJUSTABLE):
        span = spans.get(name)
        if spans and name in base.overrides:
            raise LsysError(f"`{name}` is both set and varied", hint="do one or the other")
        if name in base.overrides:
            left_out[name] = "is set"
        elif span is None and len(set(base.ranges.get(name, ()))) < 2:
            left_out[name] = "has no range"
        else:
            factors.append(_factor(name, span, base, name in counted))
    rangeless = [name for name in left_out if name not in base.overrides]
    if not factors or (spans and rangeless):
        name = (rangeless or [*left_out])[0]
        raise LsysError(
            f"`{name}` {left_out[name]}, so it cannot be varied",
            hint=f"give a range, as in `param {name} = 2 in 1..3`, or vary it as `{name}=1..3`",
        )
    return factors, left_out


def _factor(name: str, span: Span, base: BoundGrammar, counted: bool) -> Factor:
    try:
        numbers = [float(each) for each in (base.ranges[name] if span is None else span)]
    except (TypeError, ValueError):
        numbers = []
    if isinstance(span, Set):
        numbers.sort()
    elif len(numbers) != 2:
        hint = "such as (0.2, 0.6) or {1, 2, 4}"
        raise LsysError(f"`{name}` takes a pair for its range, or a set of values", hint=hint)
    if len(numbers) < 2 or not (math.isfinite(np.ptp(numbers)) and numbers[0] < numbers[-1]):
        raise LsysError(f"`{name}` must be varied from a lower number to a higher one")
    low, high = numbers[0], numbers[-1]
    least, most = base.ranges.get(name, (low, high))
    if low < least or high > most:
        raise LsysError(
            f"`{name}` cannot be varied over {low:g}..{high:g}: its range is {least:g}..{most:g}",
            base.grammar.params[name].at,
            "choose values in the range, or widen it",
        )
    if isinstance(span, Set):
        return Factor(name, low, high, values=tuple(numbers))
    all_whole = all(float(x).is_integer() for x in (low, high, base.constants.get(name, 0.5)))
    return Factor(name, low, high, all_whole and (counted or _takes_no_half(name, low, high, base)))


def _takes_no_half(name: str, low: float, high: float, base: BoundGrammar) -> bool:
    """As with a number of steps or of rows, or where a `require` asks for a whole number."""

    def is_allowed(value: float) -> bool:
        try:
            rebound(base, {name: value})
        except LsysError:
            return False
        return True

    halves = (low + 0.5, high - 0.5)
    return not any(map(is_allowed, halves)) and is_allowed(low) and is_allowed(high)


def sample_pairs(factors: Sequence[Factor], samples: int, seed: int) -> Floats:
    """(samples, 2, factors): for each sample, two independent values of every factor."""
    from scipy.stats import qmc

    shares = qmc.Sobol(2 * len(factors), seed=seed).random(samples).reshape(samples, 2, -1)
    return np.stack([factor.at(shares[..., k]) for k, factor in enumerate(factors)], axis=-1)
