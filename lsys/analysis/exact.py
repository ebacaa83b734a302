"""Exact statistics of counts. Each is worked out when it is first asked for."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from lsys.analysis import notation
from lsys.analysis.cohorts import Cohorts, cohorts_of
from lsys.analysis.counters import Caps, caps_for
from lsys.analysis.distribution import pmf_from, refuse_if_too_wide
from lsys.analysis.formulas import Numbers, Type
from lsys.analysis.growth_rates import LongRuns, criticality_of
from lsys.analysis.long_run import LongRun
from lsys.analysis.measures import Measure
from lsys.analysis.numbers import Certain, Extremes, Moments, Points
from lsys.analysis.overflow import Overflow, foreseen_overflow, overflow_by
from lsys.analysis.process import Process
from lsys.analysis.projection import Projection
from lsys.analysis.selectors import Selector
from lsys.analysis.slicing import NotExact, sliced
from lsys.analysis.statistics import Statistics
from lsys.analysis.totals import Total
from lsys.errors import LsysError
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.support import limits
from lsys.support.arrays import Array, Floats

# A type's value at a step.
OfType = Callable[[Type, int], Array]


def refuse_stand(bound_grammar: BoundGrammar) -> None:
    grammar = bound_grammar.grammar
    lines = [each.options for each in grammar.placements]
    if lines := [grammar.stand] if grammar.stand and bound_grammar.plants > 1 else lines:
        hint = "simulate the stand, or analyze one plant without this line"
        raise NotExact("exact statistics are for one plant, not for a stand", lines[0].at, hint)


class Analysis(Statistics):
    """What `Model.analyze` gives. A count that chance has no part in is a Python integer."""

    def __init__(
        self,
        bound_grammar: BoundGrammar,
        counts: Sequence[Selector | Measure],
        steps: int,
        measures: Sequence[Measure] = (),
    ) -> None:
        refuse_stand(bound_grammar)
        self.steps, self.counts = steps, [count.text for count in counts]
        self.reals = [each.text for each in (*counts, *measures) if isinstance(each, Measure)]
        # Apart, as the types that measures tell apart would only slow the counts' distributions.
        self._measured = Analysis(bound_grammar, measures, steps) if measures else None
        self._counted = [Total(c, bound_grammar) if isinstance(c, Measure) else c for c in counts]
        self._own = bound_grammar.with_rules_of(sliced(bound_grammar.grammar, self._counted))
        self._long_runs = LongRuns(bound_grammar, self._counted)
        self._whole_grammar = bound_grammar.grammar
        self._pmfs: dict[int, Floats] = {}
        self._overflow = foreseen_overflow(
            steps,
            lambda step: np.diagonal(Analysis(bound_grammar, counts, step).covariance) * 1.0,
            self._is_steady,
        )
        if not self._overflow:
            _ = self._process  # a grammar that has no exact analysis is refused here

    def _is_steady(self) -> bool:
        """Whether the rules are the same at every step, over finitely many types."""
        try:
            LongRun(Projection(self._own, caps=self._caps))
        except LsysError:
            return False
        return any(each.symbols for each in self._counted)

    @cached_property
    def _caps(self) -> Caps:
        return caps_for(self._own, self._counted)

    @cached_property
    def _process(self) -> Process:
        return Process(Projection(self._own, caps=self._caps), self.steps)

    @property
    def tail(self) -> float:
        """A bound on the chance of all the outcomes that were cut from unbounded laws."""
        own = min(float(self._process.stepper.tail), 1.0)
        return max(own, self._measured.tail) if self._measured else own

    def title(self) -> str:
        cut = f", but for a tail of chance under {self.tail:.1g}" if self.tail else ""
        return f"{self._own.grammar.files[0]} at step {self.steps}: exact{cut}"

    @property
    def measures(self) -> dict[str, dict[str, float]]:
        return self._measured.to_dict()["counts"] if self._measured else {}

    def _measures_by_step(self) -> list[dict[str, Any]]:
        return [each["counts"] for each in self._measured.by_step()] if self._measured else []

    def _membership(self, type: Type) -> list[int]:
        """A total is no count of modules, so no type is a member of it."""
        return [
            int(isinstance(each, Selector) and each.takes(type.symbol, type.values))
            for each in self._counted
        ]

    def _selectors(self, wanted: str) -> list[Selector]:
        for count in self.counts:
            self._place_of_whole(count, wanted)
        return [each for each in self._counted if isinstance(each, Selector)]

    def _moments(self) -> Array:
        return self._last

    def _moments_by_step(self) -> Array:
        return self._all

    @cached_property
    def _last(self) -> Array:
        if self._overflow:
            raise self._overflow
        return self._worked_out((), partial(self._at_last_step, self._process))

    @cached_property
    def _all(self) -> Array:
        if self._overflow:
            raise self._overflow
        if self.steps**2 * len(self.counts) ** 2 > 20 * limits.COHORT_CELLS:
            raise LsysError(f"{self.steps:,} steps are too many to give each one's moments")
        return self._worked_out((self.steps + 1,), self._process.values_by_step)

    def _at_last_step(self, process: Process, numbers: Numbers, last: OfType) -> Array:
        return process.value(numbers, lambda type: last(type, self.steps))

    def _worked_out(
        self, shape: tuple[int, ...], value: Callable[[Numbers, OfType], Array]
    ) -> Array:
        size = len(self.counts)
        moments = np.zeros((*shape, 1 + size, size))
        is_real = np.array([isinstance(each, Total) for each in self._counted])
        if is_real.any() or not self._process.stepper.certain:
            moments = value(Moments(moments), self._own_moments)
            self._refuse_heavy_tail(moments[-1] if shape else moments)
        self._add_constants(moments[:, 0] if shape else moments[:1])
        moments[..., 1:, :] = moments[..., 1:, :] / 2 + moments[..., 1:, :].swapaxes(-1, -2) / 2
        means, variances = moments[..., 0, :], moments[..., 1:, :].diagonal(0, -2, -1)
        result, steady = moments.astype(object), np.zeros(means.shape, bool)
        with np.errstate(all="ignore"):
            suspects = ~(np.sqrt(variances) > 1e-9 * means) | np.isinf(variances)
        if len(which := np.flatnonzero(suspects.reshape(-1, size).any(axis=0) & ~is_real)):
            numbers = Certain(np.zeros((*shape, len(which)), object))
            whole = value(numbers, lambda t, _: np.array(self._membership(t), object)[which])
            steady[..., which] = whole >= 0
            result[..., 0, which] = np.where(whole >= 0, whole, result[..., 0, which])
        fixed = steady[..., np.newaxis] | steady[..., np.newaxis, :]
        result[..., 1:, :][fixed] = 0
        if not np.isfinite(moments[..., 1:, :][~fixed]).all():
            raise overflow_by(self.steps)
        return result

    def _add_constants(self, means: Array) -> None:
        """`means` has a row for each of the last steps."""
        for k, each in enumerate(self._counted):
            if isinstance(each, Total):
                steps = range(self.steps + 1 - len(means), self.steps + 1)
                means[:, k] += [each.constant(step) for step in steps]
                if not np.isfinite(means[:, k]).all():
                    message = f"by step {self.steps:,} `{each.text}` is past 1e308"
                    raise Overflow(f"{message}, the largest number", hint="take fewer steps")

    def _own_moments(self, type: Type, step: int) -> Array:
        moments = np.zeros((1 + len(self.counts), len(self.counts)))
        moments[0] = [
            each.weight(type, step) if isinstance(each, Total) else is_member
            for each, is_member in zip(self._counted, self._membership(type), strict=True)
        ]
        return moments

    @cached_property
    def _moments_cut_sooner(self) -> Array:
        sooner = self._own.with_rules_of(self._own.grammar)
        sooner.tail *= 1e3
        numbers = Moments(np.zeros((1 + len(self.counts), len(self.counts))))
        return self._at_last_step(
            Process(Projection(sooner, caps=self._caps), self.steps), numbers, self._own_moments
        )

    def _refuse_heavy_tail(self, moments: Array) -> None:
        """Outcomes too rare to be listed may still be large enough to change a mean.

        That shows as a different mean when the laws are cut off sooner.
        """
        if not self.tail:
            return
        if not np.allclose(self._moments_cut_sooner, moments, rtol=1e-6, atol=1e-9, equal_nan=True):
            raise NotExact(
                f"{self._own.grammar.files[0]}: no exact analysis: the moments hang on outcomes "
                "too rare to list, and may be infinite",
                hint="bound the unbounded draw, as in `min(poisson(1), 10)`",
            )

    def generating_function(self, *point: Any) -> Any:
        """E[s1 ** count1 * s2 ** count2 ...]. Each s is a real or complex number, or an array."""
        if len(point) != len(self._selectors("generating function")):
            raise LsysError(f"give a value for each of the counts {', '.join(self.counts)}")
        return self._value_at(*point)

    def _value_at(self, *point: Any) -> Any:
        columns = np.broadcast_arrays(*(np.asarray(s) * 1.0 for s in point))
        table = np.array([column.ravel() for column in columns])

        def last(type: Type) -> Array:
            return np.asarray(table[np.array(self._membership(type), bool)].prod(axis=0))

        return self._process.value(Points(table[0]), last).reshape(columns[0].shape)[()]

    def formula(self) -> str:
        """The generating function in writing; refused unless the system is small."""
        selectors = self._selectors("generating function")
        # Without caps, so that each type is written with the values that its modules really have.
        process = Process(Projection(self._own), self.steps) if self._caps else self._process
        return notation.written(process, selectors, self._own.grammar.alphabet)

    def _marginal(self, place: int, points: Array) -> Array:
        others = [1.0] * len(self.counts)
        return np.asarray(self._value_at(*others[:place], points, *others[place + 1 :]))

    def _pmf(self, place: int) -> Floats:
        if place not in self._pmfs:
            name, mean = self.counts[place], self.mean(self.counts[place])
            refuse_if_too_wide(name, min(mean, 1e301))
            if isinstance(mean, int):
                self._pmfs[place] = np.append(np.zeros(mean), 1.0)
            else:
                least, most = self._process.value(
                    Extremes(), lambda type: np.full(2, float(self._membership(type)[place]))
                )
                self._pmfs[place] = pmf_from(name, partial(self._marginal, place), least, most)
        return self._pmfs[place]

    def extinct(self, count: str) -> float:
        place = self._place_of_whole(count, "chance of extinction")
        return min(float(self._marginal(place, np.zeros(1))[0]), 1.0)

    @property
    def why_no_long_run(self) -> str | None:
        """Why the counts have no long run or, if they have, why the whole plant has none."""
        if not isinstance(plant := self._long_runs.plant, str):
            return None
        return own if isinstance(own := self._long_runs.own, str) else plant

    def extinct_eventually(self, count: str) -> float | None:
        selector = self._counted[self._place_of_whole(count, "chance of extinction")]
        assert isinstance(selector, Selector)
        own = self._long_runs.own
        return None if isinstance(own, str) else own.extinction(selector)

    @property
    def growth_rate(self) -> float | None:
        """The plant's; or the greatest of the counts' own, if only they can be analysed."""
        rate = self.plant_growth_rate
        return max(self.own_growth_rates.values(), default=None) if rate is None else rate

    @property
    def plant_growth_rate(self) -> float | None:
        """The factor by which the plant's reproducing modules multiply at each step in the long
        run, whatever is counted."""
        plant = self._long_runs.plant
        return None if isinstance(plant, str) else plant.growth_rate

    @property
    def criticality(self) -> str | None:
        """`subcritical`, `critical` or `supercritical`, as the growth rate is to 1."""
        return criticality_of(self.growth_rate)

    @property
    def own_growth_rates(self) -> dict[str, float]:
        """For each count whose rate is not the plant's, that of the modules that lead to it."""
        plant, runs = self.plant_growth_rate, self._long_runs
        rates = {c.text: runs.rate_of(c) for c in self._counted if isinstance(c, Selector)}
        return {
            count: rate
            for count, rate in rates.items()
            if rate is not None and (plant is None or not math.isclose(rate, plant))
        }

    def cohorts(self) -> Cohorts:
        return cohorts_of(self._process, self._selectors("cohorts"), self._whole_grammar)

    def to_dict(self, pmf: bool = False, extinction: bool = False) -> dict[str, Any]:
        report = super().to_dict(pmf, extinction)
        if self.tail:
            report["tail"] = self.tail
        if extinction:
            report |= {"growth_rate": self.growth_rate, "criticality": self.criticality}
            for count, rate in self.own_growth_rates.items():
                own = {"growth_rate": rate, "criticality": criticality_of(rate)}
                report["counts"][count] |= own
        return report
