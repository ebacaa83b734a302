"""The long run of the whole plant and of its counts, each as far as it can be worked out."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from lsys.analysis.counters import caps_for
from lsys.analysis.long_run import LongRun
from lsys.analysis.projection import Projection
from lsys.analysis.selectors import Selector, grown_symbols
from lsys.analysis.slicing import NotExact, sliced
from lsys.analysis.totals import Total
from lsys.errors import LsysError
from lsys.language.alphabet import BRACKETS, TURNS
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.support import limits

# Modules that were not asked about get only this much work, so that they cannot slow an analysis.
_TERMS_FOR_THE_UNCOUNTED = 20_000


def criticality_of(rate: float | None) -> str | None:
    if rate is None:
        return None
    return "critical" if rate == 1 else "subcritical" if rate < 1 else "supercritical"


class LongRuns:
    """`plant` and `own` are each a process in the long run, or the reason that there is none."""

    def __init__(self, bound_grammar: BoundGrammar, counts: Sequence[Selector | Total]) -> None:
        self._bound_grammar = bound_grammar
        # What a total weighs has no part in the long run, but the modules that it sums have.
        self._selectors = selectors = [
            c if isinstance(c, Selector) else Selector(c.text, c.symbols)
            for c in counts
            if c.symbols
        ]
        grammar = bound_grammar.grammar
        self._organs = frozenset(
            symbol
            for symbol in grown_symbols(grammar)
            if grammar.alphabet[symbol].name not in BRACKETS | TURNS
        )
        counted = {symbol for selector in selectors for symbol in selector.symbols}
        self._counts_need_all = self._organs <= grammar.ancestors(counted, grammar.growth_rules)

    @cached_property
    def own(self) -> LongRun | str:
        """Of the modules that can lead to a counted one."""
        if not self._selectors:
            return "no module is counted"
        return self._long_run(self._selectors, limits.ANALYSIS_TERMS)

    @cached_property
    def plant(self) -> LongRun | str:
        """Of every module. Its types tell apart all that the counts do, so it serves them too."""
        if self._counts_need_all or not self._selectors:
            return self.own
        everything = [Selector("", self._organs), *self._selectors]
        return self._long_run(everything, _TERMS_FOR_THE_UNCOUNTED)

    def rate_of(self, selector: Selector) -> float | None:
        process = self.own if isinstance(self.plant, str) else self.plant
        return None if isinstance(process, str) else process.growth_rate_of(selector)

    def _long_run(self, selectors: Sequence[Selector], most_terms: int) -> LongRun | str:
        try:
            part = self._bound_grammar.with_rules_of(sliced(self._bound_grammar.grammar, selectors))
            return LongRun(Projection(part, most_terms, caps_for(part, selectors)))
        except NotExact as error:
            return error.message.removeprefix("no exact analysis: ")
        except LsysError as error:
            return f"a later step would fail: {error.message}"
