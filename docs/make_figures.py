"""Plots figures 1 to 4 and 7 of de Reffye et al. 2012 again, and the error of the approximate
moments of biomass: `python docs/make_figures.py`."""

from pathlib import Path

import numpy as np

import lsys
from lsys import greenlab
from lsys.render.plots import draw_distribution, panels, save

RUNS, MAIN_AXIS = 5000, "Phytomer(1)"
REST = greenlab.negative_binomial_law(1, 0.9)
# The example, its steps and params, and the paper's approximation if it has one.
AXES = {
    "Figure 1: bamboo": ("bamboo", 40, {"culms": 1}, None),
    "Figure 2: hevea": ("hevea", 100, {}, greenlab.rhythmic_approximation(100, 10, 0.8, REST)),
    "Figure 3: walnut": ("walnut", 50, {}, greenlab.rhythmic_approximation(50, 10, 0.8, REST)),
    "Figure 4: Japanese elm": ("elm", 100, {}, None),
}
WAITS = {
    "Figure 7: binomial waits": ("binomial(9, 2 / 3)", greenlab.binomial_law(9, 2 / 3)),
    "Figure 7: geometric waits": ("5 + geometric(0.5)", greenlab.negative_binomial_law(1, 0.5, 5)),
}
RENEWALS = """
axiom: W({wait})
W(left) -> W(left - 1)
decomposition:
  W(0) -> E W({wait})
"""
SHRUB = """
include "greenlab-biomass.lsys"
const ages = 2, survival = {}, activity = {}, buds = [[0, 2], [0, 0]]
const blade_sink = [1, 0.5], blade_time = 3, internode_sink = [2, 0.2], leaf_work = 4
"""


def draw(axes, title, label, exact, simulated, approximation):
    draw_distribution(axes, exact, simulated)
    if approximation is not None:
        limits, gap = axes.get_xlim(), greenlab.distance(exact, approximation)
        style = {
            "color": "#777",
            "ls": "--",
            "lw": 1,
            "label": f"renewal theory, distance {gap:.2f}",
        }
        axes.plot(np.arange(len(approximation)), approximation, **style)
        axes.set_xlim(limits)
    axes.set(title=title, xlabel=label, ylim=(0, 1.45 * axes.get_ylim()[1]))
    axes.legend(frameon=False, fontsize=8, loc="upper left")


def biomass():
    figure, grid = panels(1, 2, 4.6)
    plant = greenlab.SourceSink(
        blade=greenlab.Sink([1, 0.5], time=3), others=[greenlab.Sink([2, 0.2])], leaf_work=4
    )
    cases = [(1, 1, 0.8), (0.8, 1, 0.8), (0.8, 0.98, 0.8)]
    for colour, (activity, survival, branches) in zip(["C0", "C1", "C2"], cases, strict=True):
        tables = [survival, 0.95], [activity, branches]
        moments = plant.approximate_moments(20, *tables, [[0, 2], [0, 0]])
        model = lsys.parse(SHRUB.format(*tables))
        found = model.simulate("biomass", 4 * RUNS, 20, by_step=True).by_step()
        means, variances = np.transpose([[*at["counts"]["biomass"].values()] for at in found])[:2]
        pairs = (moments.biomass_mean, means), np.sqrt([moments.biomass_variance, variances])
        label = f"trunk: activity {activity}, survival {survival}"
        for axes, (approximate, simulated) in zip(grid.flat, pairs, strict=True):
            axes.plot(approximate, color=colour, label=label)
            axes.plot(simulated, "o", color=colour, ms=3)
            print(f"{label}: off by {approximate[-1] / simulated[-1] - 1:+.1%} at cycle 20")
    for axes, name in zip(grid.flat, ("mean", "standard deviation"), strict=True):
        axes.set(xlabel="cycle", ylabel=f"biomass: {name}", xticks=range(0, 21, 5))
    grid[0, 0].legend(frameon=False, fontsize=8)
    save(figure, Path(__file__).parent / "images" / "biomass-moments.png", dpi=110)


def axes_of_development():
    figure, grid = panels(3, 2)
    cells = iter(grid.flat)
    for title, (name, steps, params, approximation) in AXES.items():
        model = lsys.example(name)
        exact = model.analyze(MAIN_AXIS, steps, params).pmf(MAIN_AXIS)
        simulated = model.simulate(MAIN_AXIS, RUNS, steps, params=params).pmf(MAIN_AXIS)
        draw(next(cells), title, f"phytomers after {steps} units", exact, simulated, approximation)
    for title, (wait, law) in WAITS.items():
        simulated = lsys.parse(RENEWALS.format(wait=wait)).simulate("E", RUNS, 100).pmf("E")
        exact, renewal = greenlab.counting_law(law, 100), greenlab.Renewal.of(law, 100)
        title += f" (b = {renewal.b:.2f}, N = {renewal.N:.0f})"
        draw(next(cells), title, "events in 100 units", exact, simulated, renewal.pmf)
    save(figure, Path(__file__).parent / "images" / "axes.png", dpi=100)


if __name__ == "__main__":
    axes_of_development()
    biomass()
