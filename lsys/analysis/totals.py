"""A measure as a weighted count: the form in which a branching process gives its moments."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from lsys.analysis.causes import described, source_of
from lsys.analysis.formulas import Type
from lsys.analysis.measures import Measure
from lsys.analysis.slicing import SIMULATE, NotExact
from lsys.errors import LsysError, Place
from lsys.language import expressions as e
from lsys.language.checks.unmatchable import made_from
from lsys.language.effects import Effect
from lsys.language.rules import Match
from lsys.language.runtime.blocks import Timetable, run_block
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.evaluation import Scope, number, strict_arithmetic
from lsys.language.runtime.lists import Value
from lsys.language.whole_plant import Field, FieldLine


class Total:
    """At each step it is `constant`, plus the `weight` of every module.

    `symbols` are those that may weigh anything, and `parameters` the (symbol, position) that
    weights depend on. `lines` has, for each symbol, the lines of the fields that its weight reads.
    """

    def __init__(self, measure: Measure, bound_grammar: BoundGrammar) -> None:
        self.text, self._variable = measure.text, measure.variable
        self._bound_grammar, self._grammar = bound_grammar, bound_grammar.grammar
        self._timetable = Timetable(self._grammar)
        self._timed_values: dict[int, dict[str, Value]] = {}
        # The timed part of the `after:` blocks that have run when the field is read.
        self._earlier = self._grammar.with_timed_variables_only().after
        self._field = self._summed(measure)
        self.parameters: set[tuple[int, int]] = set()
        self.symbols: frozenset[int] = frozenset()
        self.lines: dict[int, list[tuple[FieldLine, Match]]] = {}
        if field := self._field:
            grown = made_from(list(self._grammar.axiom.emits), self._grammar.growth_rules)
            nodes = (symbol for symbol in self._grammar.alphabet.nodes() if symbol in grown)
            self.symbols = frozenset(symbol for symbol in nodes if any(_lines(field, symbol)))
            for symbol in sorted(self.symbols):
                self._note_parameters(field, symbol)

    def constant(self, step: int) -> float:
        if not self._variable or (self._field and step):
            return 0.0
        if not self._field:
            return float(self._timed(step)[self._variable])
        scope = Scope(self._bound_grammar, 0)
        with strict_arithmetic():
            return float(number(self._first_value(self._variable), scope))

    def weight(self, type: Type, step: int) -> float:
        if not self._field or type.symbol not in self.symbols or (self._variable and not step):
            return 0.0
        module = _Module(self._bound_grammar, step, self._timed(step), type)
        try:
            with strict_arithmetic():
                return float(module.value_of(self._field))
        except LsysError as error:
            name = self._grammar.alphabet[type.symbol].name
            message = f"{error.message}, in `{self.text}` at a `{name}`, at step {step}"
            raise LsysError(message, error.place or self._field.at, error.hint) from None

    def _timed(self, step: int) -> dict[str, Value]:
        if step not in self._timed_values:
            values = dict(self._timetable.seen_by_rules(step, self._bound_grammar))
            plants = _Module(self._bound_grammar, step, values, None)
            for block in self._earlier if step else ():
                scope = Scope(self._bound_grammar, step, plants=plants)
                run_block(block, scope, values.__setitem__)
            self._timed_values[step] = values
        return self._timed_values[step]

    def _summed(self, measure: Measure) -> Field | None:
        """The field that is added up. A timed variable has none."""
        if measure.variable:
            timed = measure.variable in self._grammar.timed_variables
            return None if timed else self._last_set_to(measure.variable)
        if not measure.reading:
            raise self._refusal("it is measured on the drawn plant", None)
        if measure.reading.how != "total":
            raise self._refusal("it is not a sum over the modules", None)
        return self._grammar.fields[measure.reading.field]

    def _last_set_to(self, variable: str) -> Field:
        grammar, first = self._grammar, self._first_value(variable)
        blocks = enumerate(grammar.after)
        own = [(k, a.value) for k, b in blocks for a in b.assignments if a.variable == variable]
        block, value = own[-1] if own else (0, first)
        if not (isinstance(value, e.PlantReading) and value.how == "total"):
            source = source_of(variable, grammar)
            cause = f"it depends on {source}, and is not simply set to a total in `after:`"
            raise self._refusal(cause, value.at)
        if first.effects.beyond(Effect.STEP):
            raise self._refusal("its first value differs between plants", first.at)
        self._earlier = self._earlier[:block]
        return grammar.fields[value.field]

    def _first_value(self, variable: str) -> e.Expression:
        return self._grammar.first_values.assignments[self._grammar.variables[variable]].value

    def _note_parameters(self, summed: Field, symbol: int) -> None:
        """Follows the fields that are read at the module itself, and refuses any other reading."""
        fields = [summed]
        for field in fields:
            for line, match in _lines(field, symbol):
                self.lines.setdefault(symbol, []).append((line, match))
                roots = [root for root in (line.condition, line.value) if root]
                used = (k for n, k in match.bound.items() if any(n in r.variables for r in roots))
                self.parameters.update((symbol, k) for k in (*match.required, *used))
                for node in (node for root in roots for node in e.walk(root)):
                    if (other := self._own_field(node, field)) and other not in fields:
                        fields.append(other)

    def _own_field(self, node: e.Expression, reader: Field) -> Field | None:
        if not node.own_effect.beyond(Effect.STEP):
            return None
        if isinstance(node, e.NodeReading) and node.how == "here":
            field = self._grammar.fields[node.field]
            if field.declared:
                return field
        subject = f"the field `{reader.name}`" if reader.declared else "it"
        raise self._refusal(f"{subject} reads {described(node, self._grammar)}", node.at)

    def _refusal(self, cause: str, at: Place | None) -> NotExact:
        return NotExact(f"no exact analysis of `{self.text}`: {cause}", at, SIMULATE)


def _lines(field: Field, symbol: int) -> Iterator[tuple[FieldLine, Match]]:
    """Those that may serve such a module."""
    for line in field.lines:
        if match := line.pattern_for(symbol):
            yield line, match
            if line.condition is None and not match.required:
                return


class _Module:
    """What expressions read at a module of one type: timed variables, and its own fields."""

    def __init__(
        self, bound_grammar: BoundGrammar, step: int, timed: dict[str, Value], type: Type | None
    ) -> None:
        self._bound_grammar, self._step, self._timed, self._type = bound_grammar, step, timed, type
        self._known: dict[str, Value] = {}

    def read(self, node: e.Expression, scope: Scope) -> Value:
        if isinstance(node, e.TimedVariable):
            return self._timed[node.name]
        assert isinstance(node, e.NodeReading)
        if node.field not in self._known:
            self._known[node.field] = self.value_of(self._bound_grammar.grammar.fields[node.field])
        return self._known[node.field]

    def value_of(self, field: Field) -> Value:
        assert self._type is not None
        symbol, values, _ = self._type
        for line, match in _lines(field, symbol):
            if all(values[k] == value for k, value in match.required.items()):
                names = {name: values[k] for name, k in match.bound.items()}
                scope = Scope(self._bound_grammar, self._step, values=names, plants=self)
                if line.condition is None or number(line.condition, scope):
                    return number(line.value, scope)
        return np.float64(0)
