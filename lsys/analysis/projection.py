"""The commutative projection: from the rules for a type to the formula of its offspring."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numpy as np

from lsys.analysis import repeats
from lsys.analysis.counters import Caps
from lsys.analysis.formulas import Child, Formula, Type, mixture, product
from lsys.analysis.slicing import SIMULATE, NotExact, free_variables
from lsys.language.expressions import Expression
from lsys.language.measured import ROW, alike_rows
from lsys.language.rules import For, If, Item, Let, Rule, Section, Successor
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.continuous import NotDiscrete, case_by_case
from lsys.language.runtime.evaluation import Scope, blaming, located, strict_arithmetic
from lsys.language.runtime.outcomes import Outcomes, jointly, outcomes, pieces, truth
from lsys.laws.sampling import checked_weight, total_weight
from lsys.support import limits, progress

_DEEPEST = 80
Result = TypeVar("Result")


class Projection:
    """The formula of what each type of a sliced grammar becomes, made when first asked for."""

    def __init__(
        self,
        bound_grammar: BoundGrammar,
        most_terms: int = limits.ANALYSIS_TERMS,
        caps: Caps | None = None,
    ) -> None:
        self.bound_grammar, self.grammar = bound_grammar, bound_grammar.grammar
        self._caps = caps or {}
        self.types: dict[Type, None] = {}
        self._terms_left, self._depth = most_terms, 0
        # The chance of the outcomes left out of the current type's conditions and weights.
        self._cut = 0.0
        self._children: dict[tuple[Type, bool], Child] = {}
        self._known: dict[Any, Any] = {}
        self._shapes: dict[Successor, tuple[list[str], list[Successor]]] = {}

    def child(self, type: Type, heir: bool) -> Child:
        if (type, heir) not in self._children:
            self.types[type] = None
            if len(self.types) > limits.ANALYSIS_TYPES:
                name = self.grammar.alphabet[type.symbol].name
                raise NotDiscrete(
                    f"`{name}` takes too many values: over "
                    f"{limits.ANALYSIS_TYPES:,} types of module"
                )
            self._children[type, heir] = Child((), 0.0, type, heir)
        return self._children[type, heir]

    def spend(self, terms: float = 1) -> None:
        self._terms_left -= int(min(terms, 2**62))
        progress.heartbeat()
        if self._terms_left < 0:
            raise NotDiscrete("there are too many types of module, or cases, to work out")

    def axiom(self) -> Formula:
        axiom, scope = self.grammar.axiom, Scope(self.bound_grammar, 0)
        loop = next(iter(axiom.successor), None)
        if not (isinstance(loop, For) and loop.names == (ROW,)):
            return self._of_rule(axiom, scope)
        # A measured tree has many nodes but few types, and each is worked out once.
        with _explaining(axiom, scope):
            return product(
                (self.word(loop.body, scope.binding(ROW, np.float64(row))), size)
                for row, size in alike_rows(loop, self.grammar.columns)
            )

    def offspring(self, section: Section, step: int, type: Type) -> Formula | None:
        """None if the type is sure to be kept."""
        if type.settled or type.symbol not in section.by_symbol:
            return None
        return self._once((section, type), step, lambda: self._offspring(section, step, type))

    def _once(self, key: Any, step: int, work: Callable[[], Result]) -> Result:
        """A result serves every step, unless working it out read `step`."""
        known, bound_grammar = self._known, self.bound_grammar
        if key not in known and (key, step) not in known:
            reads, result = bound_grammar.step_reads, work()
            known[key if bound_grammar.step_reads == reads else (key, step)] = result
        if key not in known:  # A caller's result depends on `step` too, even if this one was known.
            bound_grammar.step_reads += 1
        return cast(Result, known[key if key in known else (key, step)])

    def _offspring(self, section: Section, step: int, type: Type) -> Formula | None:
        self._cut = 0.0
        uses, kept = self._applied(section.by_symbol[type.symbol], step, type)
        options = [(chance, self._of_rule(rule, scope)) for chance, rule, scope in uses]
        if kept and (options or self._cut):
            settled = section is self.grammar.decomposition
            options.append((kept, self.child(type._replace(settled=settled), True)))
        return mixture(options, self._cut) if options else None

    def _applied(
        self, rules: list[Rule], step: int, type: Type
    ) -> tuple[list[tuple[float, Rule, Scope]], float]:
        """The chance of each rule's being applied, and that of none."""
        fitting = [
            (rule, self._scope(rule, step, type))
            for rule in rules
            if all(type.values[k] == value for k, value in rule.predecessor.required.items())
        ]
        uses, unmatched = [], 1.0
        for position, (rule, scope) in enumerate(fitting):
            holds, fails = self._truth(rule, scope)
            if holds and rule.weight is None:
                uses.append((unmatched * holds, rule, scope))
            elif holds:
                rivals = [use for use in fitting[position:] if use[0].weight]
                shares = zip(self._shares(rivals), rivals, strict=True)
                uses += [(unmatched * holds * share, *use) for share, use in shares if share]
            if not (unmatched := unmatched * fails):
                break
        return uses, unmatched

    def _scope(self, rule: Rule, step: int, type: Type) -> Scope:
        bound = {name: type.values[k] for name, k in rule.predecessor.bound.items()}
        return Scope(self.bound_grammar, step, values=bound)

    def _truth(self, rule: Rule, scope: Scope) -> tuple[float, float]:
        with _explaining(rule, scope):
            self.spend()
            if rule.condition is None:
                return 1, 0
            self._cut += (test := outcomes(rule.condition, scope)).tail
            return truth(test, rule.condition)

    def _shares(self, rivals: list[tuple[Rule, Scope]]) -> list[float]:
        """The chance that each weighted rule is chosen, given that the first one matches."""
        weights: list[Outcomes] = []
        for rule, scope in rivals:
            holds, fails = self._truth(rule, scope) if weights else (1.0, 0.0)
            chances = {0.0: fails} if fails else {}
            assert rule.weight is not None
            with _explaining(rule, scope), located(rule.weight.at):
                possible = self.listed(rule.weight, scope) if holds else Outcomes({})
                self._cut += possible.tail
                for value, p in possible.chances.items():
                    weight = checked_weight(value)
                    chances[weight] = chances.get(weight, 0.0) + holds * p
            weights.append(Outcomes(chances))
        shares = [0.0] * len(rivals)
        with _explaining(*rivals[0]):
            for together, chance in jointly(weights):
                total = total_weight(together)
                shares = [
                    share + chance * w / total for share, w in zip(shares, together, strict=True)
                ]
        return shares

    def _of_rule(self, rule: Rule, scope: Scope) -> Formula:
        with _explaining(rule, scope):
            return self.word(rule.successor, scope)

    def listed(self, node: Expression, scope: Scope) -> Outcomes:
        """The outcomes of an expression that has to be a number."""
        found = outcomes(node, scope)
        found.numbers(node)
        return found

    def word(self, successor: Successor, scope: Scope) -> Formula:
        if successor not in self._shapes:
            self._shapes[successor] = sorted(free_variables(successor)), _independent(successor)
        names, parts = self._shapes[successor]
        key = successor, tuple(scope[name] for name in names)
        return self._once(key, scope.step, lambda: self._product(parts, scope))

    def _product(self, parts: list[Successor], scope: Scope) -> Formula:
        self.spend()
        self._depth += 1
        if self._depth > _DEEPEST:
            raise NotDiscrete(f"its `let`s and blocks are nested more than {_DEEPEST} deep")
        try:
            if len(parts) != 1:
                return product([(self.word(part, scope), 1) for part in parts])
            with located(parts[0][0].at):
                return self._first(parts[0][0], parts[0][1:], scope)
        finally:  # Work is begun again when a continuous draw has to be split.
            self._depth -= 1

    def _let(self, let: Let, rest: Successor, scope: Scope) -> Formula:
        possible = pieces(let.value, scope)
        options, tail = [], possible.tail
        for value, chance in possible.chances.items():
            cases, cut = case_by_case(
                [value], lambda given: self.word(rest, scope.binding(let.name, given[0]))
            )
            options += [(chance * p, formula) for p, formula in cases]
            tail += chance * cut
        return mixture(options, tail)

    def _first(self, item: Item, rest: Successor, scope: Scope) -> Formula:
        """Only a `let` has a `rest`: the items that depend on it."""
        if isinstance(item, Let):
            return self._let(item, rest, scope)
        if isinstance(item, If):
            test = outcomes(item.condition, scope)
            sides = zip(truth(test, item.condition), (item.then, item.otherwise), strict=True)
            return mixture([(p, self.word(side, scope)) for p, side in sides if p], test.tail)
        if isinstance(item, For):
            return repeats.loop_formula(item, scope, self)
        arguments = [self.listed(node, scope) for node in item.arguments]
        types = ((p, self._type(item.symbol, values)) for values, p in jointly(arguments))
        options = [(p, self.child(type, item.heir)) for p, type in types]
        self.spend(len(options) - 1)
        return mixture(options, sum(argument.tail for argument in arguments))

    def _type(self, symbol: int, values: tuple[float, ...]) -> Type:
        """A counter that is past its cap is held there."""
        if not self._caps:
            return Type(symbol, values)
        held = list(values)
        for k, value in enumerate(values):
            if (cap := self._caps.get((symbol, k))) and not cap[0] <= value <= cap[1]:
                held[k] = np.float64(min(max(value, cap[0]), cap[1]))
        return Type(symbol, tuple(held))


def _independent(successor: Successor) -> list[Successor]:
    """Groups the items that share a `let`. Order does not count, so the groups just multiply."""
    groups: dict[int, list[int]] = {}
    group_of: dict[str, int] = {}
    for position, item in enumerate(successor):
        joined = {group_of[name] for name in free_variables((item,)) if name in group_of}
        groups[position] = sorted([position, *(k for old in joined for k in groups.pop(old))])
        group_of = {name: position if old in joined else old for name, old in group_of.items()}
        if isinstance(item, Let):
            group_of[item.name] = position
    return [tuple(successor[k] for k in group) for group in groups.values()]


@contextmanager
def _explaining(rule: Rule, scope: Scope) -> Iterator[None]:
    try:
        with strict_arithmetic(), blaming(rule, scope.step):
            yield
    except NotDiscrete as error:
        raise NotExact(f"no exact analysis: {error.message}", error.place, SIMULATE) from None
