"""The formula of a `for` loop. No sequence is ever listed: a 40-node shoot has 5 ** 40 of them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable
from typing import Protocol

import numpy as np

from lsys.analysis.formulas import ONE, Formula, Shoot, mixture, product, repeat
from lsys.analysis.slicing import free_variables
from lsys.language.expressions import ListOf
from lsys.language.rules import For, Successor
from lsys.language.runtime.continuous import Varying, discrete
from lsys.language.runtime.continuous_operations import operated
from lsys.language.runtime.evaluation import Scope, only_numbers
from lsys.language.runtime.lists import Value
from lsys.language.runtime.outcomes import closed_form, jointly, pieces
from lsys.language.runtime.ranges import list_length, range_of, whole_turns
from lsys.laws.counts import Listed
from lsys.laws.markov import History, MarkovChain
from lsys.laws.semi_markov import SemiMarkovChain

Body = Callable[..., Formula]
Cases = list[tuple[tuple[Value, ...], float]]


class Words(Protocol):
    def word(self, successor: Successor, scope: Scope) -> Formula: ...

    def spend(self, terms: float = 1) -> None: ...


def loop_formula(loop: For, scope: Scope, words: Words) -> Formula:
    used = free_variables(loop.body)
    reads = [name in used for name in loop.names] + [False] * 3

    def body(*values: float) -> Formula:
        named = zip(loop.names, map(_as_value, values), strict=False)
        return words.word(loop.body, scope.inner(values=dict(named)))

    counts_only = loop.over == "range" and not reads[0]
    if counts_only and len(loop.arguments) == 1 and (law := closed_form(loop.arguments[0], scope)):
        return repeat(body(), law) if law.mean else ONE
    cases, tail = _cases(loop, scope)
    if counts_only:
        return _counted(cases, tail, body)
    if loop.over == "range":
        options = _ranges(cases, body, words)
    elif loop.over == "list":
        options = [(p, _each(items, body)) for (items,), p in cases]
    elif loop.over == "walk":
        markov = scope.bound_grammar.markov(loop.chain, scope.step)
        options = [(p, _walk(markov, values, body, words)) for values, p in cases]
    else:
        chain = scope.bound_grammar.semi_markov(loop.chain, scope.step)
        options = [(p, _shoot(chain, values, body, reads[2])) for values, p in cases]
    return mixture(options, tail)


def _cases(loop: For, scope: Scope) -> tuple[Cases, float]:
    """The loop's arguments with their chances, and the chance of those that were cut off."""
    arguments = [pieces(node, scope) for node in loop.arguments]
    cases, tail = [], sum(argument.tail for argument in arguments)
    for values, chance in jointly(arguments):
        if loop.over != "list":
            only_numbers(ListOf(loop.at, loop.arguments), values)
        rounded, cut = _with_whole_turns(loop, values, scope.bound_grammar.tail)
        cases += [(each, chance * p) for each, p in rounded]
        tail += chance * cut
    for values, _ in cases:
        discrete(values)
    return cases, tail


def _with_whole_turns(loop: For, values: tuple[Value, ...], tail: float) -> tuple[Cases, float]:
    """A loop rounds its length up, so a continuous length comes to a discrete one."""
    end = 1 if loop.over == "range" and len(values) > 1 else 0
    if loop.over not in ("range", "walk") or not isinstance(length := values[end], Varying):
        return [(values, 1.0)], 0.0
    before, after = values[:end], values[end + 1 :]
    discrete(before + after)
    first, stride, _ = range_of((*before, 0.0, *after) if end else (0.0,))
    turns = Varying(length.base, length.slope / stride, (length.offset - first) / stride)
    counts, cut = operated("ceil", [turns], tail)
    return [((*before, first + stride * max(n, 0), *after), p) for p, n in counts], cut


def _as_value(value: Value) -> Value:
    return value if isinstance(value, tuple) else np.float64(value)


def _counted(cases: Cases, tail: float, body: Body) -> Formula:
    chances: dict[int, float] = defaultdict(float)
    for values, chance in cases:
        chances[int(range_of(values)[2])] += chance
    if len(chances) == 1:
        (count,) = chances
        return mixture([(1.0, product([(body(), count)]) if count else ONE)], tail)
    return repeat(body(), Listed(chances, tail))


def _each(items: Value, body: Body) -> Formula:
    list_length(items)
    return product((body(item), 1) for item in items)


def _ranges(cases: Cases, body: Body, words: Words) -> list[tuple[float, Formula]]:
    """A longer range is a shorter one times its further turns."""
    options = []
    latest: dict[tuple[float, float], tuple[int, Formula]] = {}
    for (first, stride, count), chance in sorted((range_of(values), p) for values, p in cases):
        done, formula = latest.get((first, stride), (0, ONE))
        words.spend(count - done)
        turns = [(body(first + stride * turn), 1) for turn in range(done, int(count))]
        latest[first, stride] = int(count), product([(formula, 1), *turns])
        options.append((chance, latest[first, stride][1]))
    return options


def _walk(chain: MarkovChain, arguments: tuple[Value, ...], body: Body, words: Words) -> Formula:
    length, start = whole_turns(arguments[0]), tuple(map(float, arguments[1:]))
    words.spend(length)

    def moves(history: History) -> list[tuple[float, float, History]]:
        pairs = zip(chain.row(history).tolist(), chain.states.tolist(), strict=True)
        return [(p, state, chain.following(history, state)) for p, state in pairs if p > 0]

    levels = [{start}]
    for _ in range(int(length)):
        levels.append({after for history in levels[-1] for _, _, after in moves(history)})
        words.spend(len(levels[-1]))
    rests: dict[History, Formula] = dict.fromkeys(levels.pop(), ONE)
    for rank in range(int(length), 0, -1):
        rests = {
            history: mixture(
                (p, product([(body(state, rank), 1), (rests[after], 1)]))
                for p, state, after in moves(history)
            )
            for history in levels[rank - 1]
        }
    return rests[start]


def _shoot(chain: SemiMarkovChain, bounds: tuple[Value, ...], body: Body, ranked: bool) -> Formula:
    reach = chain.reachable()[:, :-1]
    entered = (chain.start > 0) | reach[chain.start > 0].any(axis=0)

    def node(zone: int, rank: int) -> Formula:
        fates = zip(chain.emit[zone].tolist(), chain.fates, strict=True)
        options = [(p, body(f, chain.zones[zone], rank)) for p, f in fates if p and entered[zone]]
        return mixture(options) if options else ONE

    zones = range(len(chain.zones))
    if bounds or ranked or reach.diagonal().any():
        law = chain.conditioned(*map(float, bounds or (1, math.inf)))
        ranks = range(1, law.last_rank + 1 if ranked else 2)
        nodes = [node(zone, rank) for rank in ranks for zone in zones]
        cut = max([node.tail for node in nodes] + [length.tail for length in chain.lengths])
        return Shoot(tuple(nodes), law.tail + law.horizon * cut, law)
    # Zones that never come back compose in closed form, those nearest the tip first.
    rests: dict[int, Formula] = {len(zones): ONE}
    for zone in sorted(zones, key=lambda zone: reach[zone].sum()):
        onward = mixture((p, rests[k]) for k, p in enumerate(chain.onward[zone].tolist()) if p)
        rests[zone] = product([(repeat(node(zone, 1), chain.lengths[zone]), 1), (onward, 1)])
    return mixture((p, rests[zone]) for zone, p in enumerate(chain.start.tolist()))
