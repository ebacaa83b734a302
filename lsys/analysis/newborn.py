"""The exact distribution of the modules that are born in the last step.

Two years' totals depend on each other, so their laws do not give that of the difference. The
newborn are instead told from the old within the last step, and counted by themselves.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from lsys.analysis.exact import Analysis
from lsys.analysis.formulas import Child, Formula, Numbers, Type, evaluate
from lsys.analysis.numbers import Moments
from lsys.analysis.process import SEED, Process, Stage, pull_back
from lsys.analysis.projection import Projection
from lsys.analysis.selectors import Selector, selectors_from
from lsys.errors import LsysError
from lsys.growth.layout import Layout
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.support.arrays import Array

Values = dict[Type, Array]


def analyzed_newborn(bound_grammar: BoundGrammar, counts: Sequence[str], step: int) -> Analysis:
    return _NewbornAnalysis(bound_grammar, with_births(counts, bound_grammar), step)


def with_births(counts: Sequence[str], bound_grammar: BoundGrammar) -> list[Selector]:
    """The selectors, or an error if their modules' births cannot be known."""
    if placements := bound_grammar.grammar.placements:
        hint = "compare the plants of each grammar with that grammar"
        raise LsysError(
            "new modules are not counted in a mixed stand", placements[0].options.at, hint
        )
    selectors = selectors_from(counts, bound_grammar)
    has_birth = Layout(bound_grammar.grammar, traced=True).has_origin
    for selector in selectors:
        if not has_birth[list(selector.symbols)].all():
            message = f"cannot count the new `{selector.text}`: brackets and turns have no birth"
            raise LsysError(message, hint="count a module that is made with it")
    return selectors


class _NewbornProcess(Process):
    def value(self, numbers: Numbers, last: Callable[[Type], Array]) -> Array:
        """Through the last step a type has two values: if it is new, and if it was there before."""
        new = {type: last(type) for type in self.census}
        old = dict.fromkeys(self.census, numbers.one)
        with np.errstate(all="ignore"):  # an overflow is looked for in the result
            for stage in reversed(self.stages[-1]):
                old, new = _old_before(stage, numbers, old, new), stage.pull_back(numbers, new)
        return pull_back([stage for own in self.stages[:-1] for stage in own], numbers, old)[SEED]


def _old_before(stage: Stage, numbers: Numbers, old: Values, new: Values) -> Values:
    """Of what an old module becomes, only its heir is old."""
    known: dict[Formula, Array] = {}

    def after(child: Child) -> Array:
        return (old if child.heir else new)[child.type]

    return {
        type: evaluate(formula, numbers, after, known)
        if (formula := stage.formulas.get(type))
        else old[type]
        for type in stage.present
    }


class _NewbornAnalysis(Analysis):
    """Only its moments at the last step and its distributions are those of the newborn."""

    @cached_property
    def _process(self) -> Process:
        return _NewbornProcess(Projection(self._own), self.steps)

    @cached_property
    def _moments_cut_sooner(self) -> Array:
        sooner = self._own.with_rules_of(self._own.grammar)
        sooner.tail *= 1e3
        numbers = Moments(np.zeros((1 + len(self.counts), len(self.counts))))
        process = _NewbornProcess(Projection(sooner), self.steps)
        return self._at_last_step(process, numbers, self._own_moments)
