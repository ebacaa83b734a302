"""Finds the value past which nothing tells a counter's values apart, such as a bud's age.

All such values are then one type, so the types stay few however many steps are taken. A counter is
followed, up and down in turn, through the rules that read it. Far enough out, every condition,
weight and loop must cease to depend on it, and a parameter that it sets must itself be far enough
out. Where that cannot be shown, no values are merged.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence

from lsys.analysis.bounds import UNKNOWN, Cases, Drift, Slot, Span, ToldApart, joined
from lsys.analysis.far_values import FarValues
from lsys.analysis.selectors import Selector
from lsys.analysis.totals import Total
from lsys.language.rules import Emit, If, Let, Match, Rule, Successor
from lsys.language.runtime.bound_grammar import BoundGrammar

# For each symbol and position, the lowest and the highest value that its types need to have.
Caps = dict[Slot, tuple[float, float]]
# A parameter, and the way that it goes: 1 for up, and -1 for down.
Counter = tuple[Slot, int]


def caps_for(bound_grammar: BoundGrammar, counted: Sequence[Selector | Total]) -> Caps:
    """`bound_grammar` has been sliced for what is `counted`."""
    reader = _Reader(bound_grammar, counted)
    endless = [
        (slot, way)
        for slot, span in reader.spans.items()
        for way, end in ((1, span.high), (-1, span.low))
        if math.isinf(end)
    ]
    distances = _distances(endless, reader)
    far = {counter: distances[counter] for counter in endless if distances[counter] < math.inf}
    return {slot: (-far.get((slot, -1), math.inf), far.get((slot, 1), math.inf)) for slot, _ in far}


def _distances(counters: list[Counter], reader: _Reader) -> dict[Counter, float]:
    """How far out each must be, for its own rules and for the counters that it sets."""
    distances: dict[Counter, float] = {}
    flows: list[tuple[Counter, Counter, Drift]] = []
    pending = list(counters)
    while pending:
        if (counter := pending.pop()) not in distances:
            distances[counter], passed_on = reader.follow(counter)
            flows += [(counter, (slot, drift.sign), drift) for slot, drift in passed_on]
            pending += [(slot, drift.sign) for slot, drift in passed_on]
    # A counter that can come back, as in `A(n) -> A(n - 1)` from above, is never far enough out.
    patience = len(distances) + 50
    while True:
        before = dict(distances)
        for source, target, drift in flows:
            if (needed := drift.distance_to(distances[target])) > distances[source]:
                is_hopeless = patience < 0 or needed > 2**52
                distances[source] = math.inf if is_hopeless else math.ceil(needed)
        if distances == before:
            return distances
        patience -= 1


class _Reader:
    def __init__(self, bound_grammar: BoundGrammar, counted: Sequence[Selector | Total]) -> None:
        self._grammar, self._counted = bound_grammar.grammar, counted
        self._values = FarValues(bound_grammar.constants)
        self.spans = self._spans()

    def _spans(self) -> dict[Slot, Span]:
        """Bounds on each parameter, from all that is ever put in it."""
        given: dict[Slot, set[Span]] = {}
        for rule in self._grammar.growth_rules:
            own = rule.predecessor
            names: dict[str, Cases] = {
                name: frozenset({Span(copy_of=(own.symbol, k))}) for name, k in own.bound.items()
            }
            for slot, cases in self._arguments(rule.successor, names):
                given.setdefault(slot, set()).update(c for c in cases if isinstance(c, Span))
        spans = {}
        for slot in given:
            sources = [slot]
            for source in sources:
                copied = {span.copy_of for span in given.get(source, ()) if span.copy_of}
                sources += copied.difference(sources)
            fresh = [span for each in sources for span in given.get(each, ()) if not span.copy_of]
            spans[slot] = next((c for c in joined(fresh) if isinstance(c, Span)), Span())
        return spans

    def follow(self, counter: Counter) -> tuple[float, list[tuple[Slot, Drift]]]:
        """The distance that its own module needs, and the parameters that go out with it."""
        (symbol, position), way = counter
        span, values = self.spans.get((symbol, position), Span()), self._values
        # A cap lies within the parameter's bounds, as those of other counters rest on them.
        values.distance = math.ceil(max(span.low if way > 0 else -span.high, 0))
        passed_on: list[tuple[Slot, Drift]] = []
        try:
            self._follow_counts(counter)
            for section in (*self._grammar.phases, self._grammar.decomposition):
                for rule in section.by_symbol.get(symbol, ()):
                    for slot, cases in self._made_by(rule, counter):
                        passed_on += [(slot, case) for case in cases if isinstance(case, Drift)]
        except ToldApart:
            return math.inf, []
        return values.distance, passed_on

    def _follow_counts(self, counter: Counter) -> None:
        (symbol, position), way = counter
        for each in self._counted:
            if isinstance(each, Total):
                for line, match in each.lines.get(symbol, ()):
                    names = self._names(match, counter)
                    if names is not None and (
                        not line.condition or True in self._values.truths(line.condition, names)
                    ):
                        self._values.steady(line.value, names)
            elif symbol in each.symbols and position in (required := dict(each.required)):
                self._values.reach(Drift(way), required[position])

    def _names(self, pattern: Match, counter: Counter) -> dict[str, Cases] | None:
        """None if the pattern does not match once the counter is far out."""
        (symbol, position), way = counter
        if position in pattern.required:
            self._values.reach(Drift(way), pattern.required[position])
            return None
        return {
            name: frozenset({Drift(way) if k == position else self.spans.get((symbol, k), Span())})
            for name, k in pattern.bound.items()
        }

    def _made_by(self, rule: Rule, counter: Counter) -> Iterator[tuple[Slot, Cases]]:
        names = self._names(rule.predecessor, counter)
        if names is not None and (
            not rule.condition or True in self._values.truths(rule.condition, names)
        ):
            if rule.weight:
                self._values.steady(rule.weight, names)
            yield from self._arguments(rule.successor, names)

    def _arguments(
        self, successor: Successor, names: Mapping[str, Cases]
    ) -> Iterator[tuple[Slot, Cases]]:
        """What each parameter of each module that may be made is given."""
        values = self._values
        for item in successor:
            if isinstance(item, Emit):
                for k, node in enumerate(item.arguments):
                    yield (item.symbol, k), values.value(node, names)
            elif isinstance(item, Let):
                names = {**names, item.name: values.value(item.value, names)}
            elif isinstance(item, If):
                for truth in values.truths(item.condition, names):
                    yield from self._arguments(item.then if truth else item.otherwise, names)
            else:
                for node in item.arguments:
                    values.steady(node, names)
                yield from self._arguments(
                    item.body, {**names, **dict.fromkeys(item.names, UNKNOWN)}
                )
