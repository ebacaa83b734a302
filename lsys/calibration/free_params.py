"""The params that a fit may move, and the coordinates in which it moves them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lsys.errors import LsysError, did_you_mean
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.varied import requirements_on
from lsys.support.arrays import Floats


class FreeParams:
    """A point has a coordinate for each: its logarithm if its range is above 0, and otherwise
    its value over a typical size. A step of 0.01 is thus about a hundredth, whatever the units."""

    def __init__(self, bound_grammar: BoundGrammar, names: Sequence[str]) -> None:
        self.names, self.bound_grammar = list(dict.fromkeys(names)), bound_grammar
        for name in self.names:
            _check_free(name, bound_grammar)
        self.first_values = np.array([float(bound_grammar.constants[name]) for name in self.names])
        ranges = [bound_grammar.ranges.get(name, (-math.inf, math.inf)) for name in self.names]
        self.low, self.high = np.array(ranges).T
        self._is_log = self.low > 0
        sizes = np.maximum(abs(self.first_values), np.nan_to_num(self.widths, posinf=0) / 10)
        self.sizes = np.where(sizes > 0, sizes, 1)
        self.start = self.point(self.first_values)
        self.lowest, self.highest = self.point(self.low), self.point(self.high)
        requirements = requirements_on(bound_grammar, self.names)
        self._grammar = replace(bound_grammar.as_written, requirements=requirements)

    @property
    def widths(self) -> Floats:
        return np.asarray(self.high - self.low)

    def point(self, values: Floats) -> Floats:
        logs = np.log(np.where(self._is_log, values, 1))
        return np.where(self._is_log, logs, values / self.sizes)

    def values(self, points: Floats) -> Floats:
        """To 14 digits, so that a whole number comes back whole from its logarithm."""
        powers = np.exp(np.where(self._is_log, points, 0))
        values = np.where(self._is_log, powers, points * self.sizes)
        rounded = np.reshape([float(f"{value:.14g}") for value in values.ravel()], values.shape)
        return np.asarray(np.clip(rounded, self.low, self.high))

    def slopes(self, point: Floats) -> Floats:
        """Of each value by its coordinate."""
        return np.where(self._is_log, self.values(point), self.sizes)

    def bound(self, point: Floats) -> BoundGrammar:
        """Raises if the grammar refuses these values."""
        given = dict(zip(self.names, self.values(point).tolist(), strict=True))
        params = self.bound_grammar.overrides | given
        return BoundGrammar(self._grammar, params, self.bound_grammar.hooks)

    def described(self, point: Floats) -> str:
        pairs = zip(self.names, self.values(point), strict=True)
        return ", ".join(f"{name} = {value:g}" for name, value in pairs)


def _check_free(name: str, bound_grammar: BoundGrammar) -> None:
    grammar = bound_grammar.as_written
    if name in grammar.params:
        low, high = bound_grammar.ranges.get(name, (0, 1))
        if low == high:
            raise LsysError(f"the range of `{name}` leaves nothing to fit", grammar.params[name].at)
    elif name in grammar.constants:
        hint = f"to fit it, write `param {name} = VALUE in LOW..HIGH` in {grammar.files[0]}"
        raise LsysError(f"`{name}` is a constant, not a param", grammar.constants[name].at, hint)
    else:
        listing = f"its params are {', '.join(grammar.params)}" if grammar.params else None
        hint = did_you_mean(name, grammar.params) or listing or "add one: `param a = 1 in 0..5`"
        raise LsysError(f"{grammar.files[0]}: there is no param `{name}` to fit", hint=hint)
