"""Markov chains of any order, by counting."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lsys.errors import LsysError
from lsys.fitting.estimation import intervals
from lsys.fitting.sequences import Sequences
from lsys.support.arrays import Floats, Ints

LONGEST_MEMORY = 8
History = tuple[int, ...]


@dataclass(frozen=True)
class MarkovFit:
    """The counts after each history.

    Histories shorter than the order are those of a shoot's base.
    """

    order: int
    counts: dict[History, Ints]

    @property
    def log_likelihood(self) -> float:
        return sum(
            float(row[row > 0] @ np.log(row[row > 0] / row.sum())) for row in self.counts.values()
        )

    @property
    def parameters(self) -> int:
        return sum(len(row) - 1 for row in self.counts.values())

    @property
    def bic(self) -> float:
        nodes = sum(int(row.sum()) for row in self.counts.values())
        return intervals.bic(self.log_likelihood, self.parameters, nodes)

    @property
    def overall(self) -> Ints:
        """How often each state comes, whatever the history."""
        return np.asarray(np.sum(list(self.counts.values()), axis=0))

    def rows(self) -> dict[History, Floats]:
        """The chance of each state after each history.

        A history that was never seen falls back on the row of its last state. Where the data give
        no such row, it is pooled from all the transitions out of that state.
        """
        overall = self.overall
        pooled: dict[History, Ints] = defaultdict(lambda: np.zeros_like(overall))
        for history, row in self.counts.items():
            pooled[history[-1:]] += row
        shortest: list[History] = [(), *((state,) for state in range(len(overall)))]
        fallback = {history: pooled.get(history, overall) for history in shortest}
        rows = sorted((fallback | self.counts).items(), key=lambda row: (len(row[0]), row[0]))
        return {history: row / row.sum() for history, row in rows}

    def by_rank(self, ranks: int) -> Floats:
        """(ranks, states): the chance of each state at each rank."""
        rows, found = self.rows(), np.zeros((ranks, len(self.overall)))
        histories: dict[History, float] = {(): 1.0}
        for rank in range(ranks):
            following: dict[History, float] = defaultdict(float)
            for history, chance in histories.items():
                odds = chance * rows.get(history, rows[history[-1:]])
                found[rank] += odds
                for state in np.flatnonzero(odds).tolist():
                    longer = (*history, state)[-self.order :]
                    following[longer if longer in rows else longer[-1:]] += odds[state]
            histories = following
        return found


def check_order(order: int) -> None:
    if not 1 <= order <= LONGEST_MEMORY:
        raise LsysError(f"--order is from 1 to {LONGEST_MEMORY}, not {order}")


def count_transitions(data: Sequences, order: int) -> MarkovFit:
    check_order(order)
    seen = Counter(
        (tuple(shoot[max(t - order, 0) : t]), shoot[t])
        for shoot in (shoot.tolist() for shoot in data.shoots)
        for t in range(len(shoot))
    )
    return tabulated(seen, order, len(data.labels))


def tabulated(seen: Counter[tuple[History, int]], order: int, states: int) -> MarkovFit:
    counts: dict[History, Ints] = defaultdict(lambda: np.zeros(states, np.int64))
    for (history, state), count in sorted(seen.items()):
        counts[history][state] = count
    return MarkovFit(order, dict(counts))


def fit_markov(data: Sequences, orders: Sequence[int]) -> tuple[MarkovFit, list[MarkovFit]]:
    """The chain with the lowest BIC, and the chains of all the orders."""
    fits = [count_transitions(data, order) for order in orders]
    return min(fits, key=lambda fit: fit.bic), fits
