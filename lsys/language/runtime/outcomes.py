"""The exact distribution of an expression with finitely many likely values, for one module."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from lsys.errors import LsysError
from lsys.language import expressions as e
from lsys.language.effects import SELF_CONTAINED, Effect
from lsys.language.runtime import lists
from lsys.language.runtime.continuous import NotDiscrete, Varying, case_by_case, discrete, too_many
from lsys.language.runtime.continuous_operations import drawn, operated
from lsys.language.runtime.evaluation import Scope, apply, evaluate, located, only_numbers
from lsys.language.runtime.functions import CURVE_HEIGHT
from lsys.language.runtime.lists import Value
from lsys.laws.counts import COUNT_LAWS, Count, Shifted
from lsys.laws.sampling import CONTINUOUS, checked_weight, total_weight
from lsys.support import limits


@dataclass(frozen=True)
class Outcomes:
    """Each value's chance. `tail` is the mass cut from unbounded laws to list them."""

    chances: dict[Value, float]
    tail: float = 0.0

    def numbers(self, expression: e.Expression) -> dict[Value, float]:
        if any(map(lists.is_list, self.chances)):
            raise LsysError("expected a number, not a list", expression.at)
        return self.chances


def outcomes(node: e.Expression, scope: Scope) -> Outcomes:
    found = pieces(node, scope)
    discrete(found.chances)
    return found


def pieces(node: e.Expression, scope: Scope) -> Outcomes:
    """As `outcomes`, but a value may be a `Varying`: a continuous draw not yet made discrete."""
    if unknown := node.effects.beyond(SELF_CONTAINED):
        raise NotDiscrete(f"it {unknown.description}, which is unknown beforehand", node.at)
    if isinstance(node, e.Variable) or not (node.random or _varies(node, scope)):
        return Outcomes({evaluate(node, scope): 1.0})
    with located(node.at):
        if isinstance(node, e.Conditional):
            condition, then, otherwise = node.operands
            test = outcomes(condition, scope)
            sides = zip(truth(test, condition), (then, otherwise), strict=True)
            return _mixed(((p, pieces(side, scope)) for p, side in sides if p > 0), test.tail)
        operands = [pieces(operand, scope) for operand in node.operands]
        parts = ((p, _given(node, values, scope)) for values, p in jointly(operands))
        return _mixed(parts, sum(operand.tail for operand in operands))


def truth(test: Outcomes, condition: e.Expression) -> tuple[float, float]:
    """The chances that it holds and that it does not; each is exactly 0 if it cannot happen."""
    chances = test.numbers(condition)
    return sum(p for value, p in chances.items() if value != 0), chances.get(0.0, 0.0)


def jointly(independent: Sequence[Outcomes]) -> Iterator[tuple[tuple[Value, ...], float]]:
    if math.prod(len(part.chances) for part in independent) > limits.OUTCOMES:
        raise too_many()
    for combination in itertools.product(*(part.chances.items() for part in independent)):
        yield tuple(value for value, _ in combination), math.prod(p for _, p in combination)


def closed_form(node: e.Expression, scope: Scope) -> Count | None:
    """The law of `whole number + named law`, which needs no listing. None for any other form."""
    if isinstance(node, e.Draw) and node.law in COUNT_LAWS and _fixed(node.operands, scope):
        with located(node.at):
            values = [evaluate(operand, scope) for operand in node.operands]
            return COUNT_LAWS[node.law](*only_numbers(node, values))
    if isinstance(node, e.Operation) and node.name == "+":
        for fixed, other in (node.operands, node.operands[::-1]):
            if _fixed([fixed], scope) and (law := closed_form(other, scope)):
                shift = evaluate(fixed, scope)
                if not lists.is_list(shift) and 0 <= shift == int(shift) <= limits.DRAW_MEAN:
                    return Shifted(law, int(shift))
    return None


def _fixed(nodes: Iterable[e.Expression], scope: Scope) -> bool:
    return not any(node.effects.beyond(Effect.STEP) or _varies(node, scope) for node in nodes)


def _varies(node: e.Expression, scope: Scope) -> bool:
    return any(isinstance(scope[name], Varying) for name in node.variables)


def _called(call: e.Application, values: Sequence[Value], scope: Scope) -> Outcomes:
    def body(given: Sequence[Value]) -> Outcomes:
        return pieces(call.body, scope.inner(values=dict(zip(call.formals, given, strict=True))))

    return _mixed(*case_by_case(values, body))


def _given(node: e.Expression, values: tuple[Value, ...], scope: Scope) -> Outcomes:
    if isinstance(node, e.Application):
        return _called(node, values, scope)
    if isinstance(node, e.Draw) and node.law in CONTINUOUS:
        return Outcomes({drawn(node, *only_numbers(node, values)): 1.0})
    if isinstance(node, e.Operation) and any(isinstance(value, Varying) for value in values):
        operands = values if node.name in ("curve", CURVE_HEIGHT) else only_numbers(node, values)
        results, tail = operated(node.name, operands, scope.bound_grammar.tail)
        return _mixed(((p, Outcomes({value: 1.0})) for p, value in results), tail)
    discrete(values)
    if isinstance(node, e.NextState):
        chain = scope.bound_grammar.markov(node.chain, scope.step)
        return _listed(chain.states, chain.row(tuple(only_numbers(node, values))))
    if not isinstance(node, e.Draw):
        return Outcomes({apply(node, values, scope): 1.0})
    if node.law == "choice":
        whole_list = len(values) == 1 and lists.is_list(values[0])
        given = lists.numbers(values[0] if whole_list else values, "`choice`")
        weights = list(map(checked_weight, given))
        return _listed(range(len(weights)), np.array(weights) / total_weight(weights))
    law = COUNT_LAWS[node.law](*only_numbers(node, values))
    try:
        pmf, tail = law.listing(scope.bound_grammar.tail)
    except LsysError:
        raise too_many() from None
    return _listed(range(len(pmf)), pmf / pmf.sum(), tail)


def _listed(values: Iterable[Value], chances: Iterable[Value], tail: float = 0.0) -> Outcomes:
    pairs = zip(values, chances, strict=True)
    return Outcomes({np.float64(value): float(p) for value, p in pairs if p > 0}, tail)


def _mixed(parts: Iterable[tuple[float, Outcomes]], tail: float) -> Outcomes:
    chances: dict[Value, float] = defaultdict(float)
    work = 0
    for weight, part in parts:
        tail += weight * part.tail
        work += len(part.chances)
        if work > 10 * limits.OUTCOMES:
            raise too_many()
        for value, chance in part.chances.items():
            chances[value] += weight * chance
    return Outcomes(dict(chances), tail)
