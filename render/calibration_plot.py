"""A plot of measured plants against a fitted model."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from lsys.render.plots import EXACT, SIMULATED, panels, save
from lsys.support.files import PathLike

if TYPE_CHECKING:
    from lsys.calibration.search import Calibration

_MOST_IN_A_LEGEND = 12


def plot_calibration(path: PathLike, fit: Calibration) -> None:
    """A panel for each series, with dots for the data and lines for the model."""
    names = fit.data.series
    columns = min(len(names), 3) if len(names) != 4 else 2
    figure, grid = panels(math.ceil(len(names) / columns), columns, 4.4, 3.3)
    for axes, name in zip(grid.flat, names, strict=False):
        own = [k for k, each in enumerate(fit.data.quantities) if each.series.text == name]
        ranks = {fit.data.quantities[k].rank for k in own}
        (_by_rank if len(ranks) > 1 else _by_step)(axes, fit, own)
        axes.set(ylabel=name)
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    for spare in grid.flat[len(names) :]:
        spare.remove()
    model = fit.free.bound_grammar.grammar.files[0]
    figure.suptitle(f"{model}: measured (dots) and fitted (lines)", fontsize=11)
    save(figure, path)


def _by_step(axes: Any, fit: Calibration, own: list[int]) -> None:
    steps = np.array([quantity.step for quantity in fit.data.quantities])
    _draw(axes, fit, own, steps, EXACT, SIMULATED)
    axes.set(xlabel="step")


def _by_rank(axes: Any, fit: Calibration, own: list[int]) -> None:
    from matplotlib import colormaps

    quantities = fit.data.quantities
    ranks = np.array([quantity.rank for quantity in quantities])
    groups = sorted({(quantity.step, quantity.age or 0) for quantity in quantities})
    for (step, age), shade in zip(groups, np.linspace(0.85, 0, len(groups)), strict=True):
        if drawn := [k for k in own if (quantities[k].step, quantities[k].age or 0) == (step, age)]:
            colour, label = colormaps["viridis"](shade), f"step {step}" + f", pa {age}" * bool(age)
            _draw(axes, fit, drawn, ranks, colour, colour, label)
    axes.set(xlabel="rank")
    if len(groups) <= _MOST_IN_A_LEGEND:
        axes.legend(frameon=False, fontsize=8)


def _draw(
    axes: Any, fit: Calibration, own: list[int], x: Any, line: Any, dots: Any, label: str = ""
) -> None:
    """A random model has a bar of one standard deviation each way."""
    own, data = sorted(own, key=lambda k: x[k]), fit.data
    means, spreads = fit.conclusion.means[own], fit.conclusion.spreads[own]
    measured = np.isin(data.which, own)
    opacity = min(1, max(0.15, 3 / math.sqrt(measured.sum() / len(own))))
    axes.plot(x[data.which[measured]], data.value[measured], "o", color=dots, ms=3.5, alpha=opacity)
    axes.plot(x[own], means, color=line, lw=1.5, label=label, marker="_" * (len(own) == 1), ms=24)
    if spreads.any():
        axes.errorbar(x[own], means, spreads, fmt="none", color=line, capsize=4, zorder=3)
