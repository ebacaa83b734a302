"""The fate of a growth unit's terminal bud (Renton et al. 2006, table 1).

As in the paper, the chain is among the units that have a successor, and death is counted apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from lsys.errors import LsysError
from lsys.fitting.estimation.intervals import proportion
from lsys.fitting.estimation.markov import History, MarkovFit, check_order, tabulated
from lsys.fitting.units import Succession


@dataclass(frozen=True)
class TerminalFates:
    """`deaths` has the chance for each class where it can be told, with its `count` and `of`."""

    best: MarkovFit
    tried: list[MarkovFit]
    deaths: dict[str, dict[str, Any]]


def fit_terminal_fates(data: Succession, orders: Sequence[int]) -> TerminalFates:
    tried = [tabulated(_transitions(data, order), order, len(data.labels)) for order in orders]
    if not any(tried[0].counts):
        hint = "in an MTG, these may be whole axes: growth units are then of a finer --scale"
        raise LsysError(
            f"{data.file}: none of these growth units is succeeded by another", hint=hint
        )
    told = Counter((unit.state, unit.died) for unit in data.units if unit.is_chosen)
    deaths = {
        label: {"count": told[k, True], "of": known, **proportion(told[k, True], known)}
        for k, label in enumerate(data.labels)
        if (known := told[k, True] + told[k, False])
    }
    return TerminalFates(min(tried, key=lambda fit: fit.bic), tried, deaths)


def _transitions(data: Succession, order: int) -> Counter[tuple[History, int]]:
    """A transition counts if the unit that it leaves was chosen, whatever comes after."""
    check_order(order)
    seen: Counter[tuple[History, int]] = Counter()
    for run in data.runs:
        history: History = ()
        counts = run[0].begins_axis and run[0].is_chosen
        for unit in run:
            if unit.state is None:
                history, counts = (), False
                continue
            if counts:
                seen[history, unit.state] += 1
            history, counts = (*history, unit.state)[-order:], unit.is_chosen
    return seen
