"""The groups of plants in a mixed stand, each with its grammar, its params and its places."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lsys.errors import LsysError
from lsys.language.expressions import Expression
from lsys.language.grammar import PLACING_OPTIONS, Placement
from lsys.language.runtime.bound_grammar import BoundGrammar
from lsys.language.runtime.evaluation import Scope, evaluate, number, strict_arithmetic
from lsys.language.runtime.lists import is_list
from lsys.language.runtime.settings import check_steps
from lsys.language.runtime.stand import stand_from
from lsys.support import limits


@dataclass(frozen=True, eq=False)
class Plot:
    """Its plants are at their axiom at the stand's step `start`."""

    bound_grammar: BoundGrammar
    start: int

    @property
    def plants(self) -> int:
        """A file that only places others has no plant of its own."""
        return self.bound_grammar.plants if self.bound_grammar.grammar.axiom.successor else 0


def plots_of(main: BoundGrammar) -> list[Plot]:
    """The main file's own plants, and then one for each `plant` statement."""
    plots = [Plot(main, 0)]
    for placement in main.grammar.placements:
        with strict_arithmetic():
            plots.append(_plot(placement, main))
        if sum(plot.plants for plot in plots) > limits.STAND_PLANTS:
            message = f"this stand has more than the limit of {limits.STAND_PLANTS:,} plants"
            raise LsysError(message, placement.options.at)
    return plots


def _plot(placement: Placement, main: BoundGrammar) -> Plot:
    scope, given = Scope(main, 0), placement.options.numbers
    params = {n: float(number(v, scope)) for n, v in given.items() if n not in PLACING_OPTIONS}
    if placement.grammar is None:
        params = main.overrides | params
    try:
        bound_grammar = BoundGrammar(placement.grammar or main.as_written, params, main.hooks)
    except LsysError as error:
        raise LsysError(error.message, placement.options.at, error.hint) from None
    centre = _centre(given["at"], scope) if "at" in given else (0.0, 0.0, 0.0)
    bound_grammar.stand = replace(stand_from(placement.options, scope), centre=centre)
    start = given.get("start")
    return Plot(bound_grammar, check_steps(float(number(start, scope)), start.at) if start else 0)


def _centre(node: Expression, scope: Scope) -> tuple[float, float, float]:
    value = evaluate(node, scope)
    is_point = isinstance(value, tuple) and len(value) in (2, 3) and not any(map(is_list, value))
    if not is_point or max(map(abs, value)) > limits.SHAPE_COORDINATE:
        raise LsysError("`at` is [x, z] on the ground, or [x, y, z]", node.at)
    return float(value[0]), float(value[1]) if len(value) == 3 else 0.0, float(value[-1])
