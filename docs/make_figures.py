"""Plots figures 1 to 4 and 7 of de Reffye et al. 2012 again: `python docs/make_figures.py`."""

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


def main():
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
    main()
