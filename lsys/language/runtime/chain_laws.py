"""Evaluates the numbers of a bud-fate block, and checks that they make a law."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from lsys.errors import LsysError
from lsys.language.chain_blocks import END, MarkovBlock, Odds, SemiMarkovBlock, Zone
from lsys.language.runtime.continuous import NotDiscrete
from lsys.language.runtime.evaluation import Scope, number
from lsys.language.runtime.outcomes import closed_form, outcomes
from lsys.laws.counts import Count, Listed
from lsys.laws.markov import ContinuousChain, MarkovChain
from lsys.laws.semi_markov import SemiMarkovChain
from lsys.support import limits
from lsys.support.arrays import Floats

# Published tables are rounded, so their rows miss 1 by a little.
_ROW_TOLERANCE = 0.02 + 1e-12


def markov_law(name: str, block: MarkovBlock, scope: Scope) -> MarkovChain:
    states = block.states
    if not block.continuous:
        rows = {history: _probabilities(row, states, scope) for history, row in block.rows.items()}
        return MarkovChain(name, states, rows)
    rates = np.zeros((len(states), len(states)))
    for index, state in enumerate(states):
        if row := block.rows.get((state,)):
            rates[index] = _numbers(row, states, scope, "rate")
    start = _probabilities(block.rows[()], states, scope) if () in block.rows else None
    return ContinuousChain(name, states, rates, start)


def semi_markov_law(name: str, block: SemiMarkovBlock, scope: Scope) -> SemiMarkovChain:
    zones = list(block.zones.values())
    fates = sorted(block.fates)
    chain = SemiMarkovChain(
        name,
        np.array(list(block.zones)),
        np.array(fates),
        _probabilities(block.start, block.zones, scope),
        [_length(zone, scope) for zone in zones],
        np.array([_probabilities(zone.emit, fates, scope) for zone in zones]),
        np.array([_probabilities(zone.onward, [*block.zones, END], scope) for zone in zones]),
    )
    reach = chain.reachable()
    if endless := [index for index in range(len(zones)) if not reach[index, -1]]:
        zone = next(zones[index] for index in endless if reach[index, index])
        hint = "give it, or a zone after it, a chance of `end` under `next:`"
        raise LsysError(f"a sequence in the zone `{zone.name}` can never end", zone.at, hint)
    return chain


def _numbers(row: Odds, order: Iterable[float], scope: Scope, kind: str) -> Floats:
    values = {outcome: number(chance, scope) for outcome, chance in row.chances.items()}
    for outcome, value in values.items():
        if value < -1e-12:
            message = f"a {kind} cannot be negative, but this is {value:g}"
            raise LsysError(message, row.chances[outcome].at)
    return np.array([max(values.get(outcome, 0.0), 0.0) for outcome in order])


def _probabilities(row: Odds, order: Iterable[float], scope: Scope) -> Floats:
    chances = _numbers(row, order, scope, "probability")
    total = float(chances.sum())
    if abs(total - 1) > _ROW_TOLERANCE:
        hint = "probabilities in a row must sum to 1, give or take 0.02"
        raise LsysError(f"the row `{row.label}` sums to {total:.6g}, not 1", row.at, hint)
    return chances / total


def _length(zone: Zone, scope: Scope) -> Count:
    what, at = f"the length of the zone `{zone.name}`", zone.length.at
    law = closed_form(zone.length, scope)
    if law is None:
        try:
            listed = outcomes(zone.length, scope)
        except NotDiscrete as error:
            hint = "use a discrete draw, such as `1 + poisson(3)`"
            raise LsysError(f"{what} must be discrete: {error.message}", at, hint) from None
        chances = listed.numbers(zone.length)
        if fractions := [value for value in chances if value != int(value)]:
            raise LsysError(f"{what} must be a whole number, but can be {fractions[0]:g}", at)
        if max(chances) > limits.DRAW_MEAN:
            raise LsysError(f"{what} is over the limit of {limits.DRAW_MEAN:g}", at)
        law = Listed({int(value): chance for value, chance in chances.items()}, listed.tail)
    if law.least < 1:
        hint = "shift it, as in `1 + poisson(3)`"
        raise LsysError(f"{what} must be at least 1, but can be {law.least}", at, hint)
    return law
