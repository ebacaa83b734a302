"""Plots of statistics. Exact values are lines, and simulated ones dots."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lsys.analysis.statistics import Statistics, entries_of
from lsys.errors import LsysError
from lsys.render.file_types import format_of
from lsys.support.files import PathLike, replacing

if TYPE_CHECKING:
    from lsys.support.arrays import Floats

EXACT, SIMULATED = "#2b6a4d", "#d9772b"
_MOST_PANELS, _MOST_DOTS = 16, 120


def check_output(path: PathLike) -> str:
    return format_of(path, (".png", ".svg", ".pdf"))


def panels(rows: int, columns: int, width: float = 5.2, height: float = 3.1) -> tuple[Any, Any]:
    """A figure and its axes. Not through pyplot, which would want a display."""
    from matplotlib.figure import Figure

    if rows > _MOST_PANELS:
        raise LsysError(f"{rows} counts are too many for one plot", hint="choose some with --count")
    figure = Figure(figsize=(width * columns, height * rows), layout="constrained")
    grid = figure.subplots(rows, columns, squeeze=False)
    for axes in grid.flat:
        axes.spines[["top", "right"]].set_visible(False)
    return figure, grid


def save(figure: Any, path: PathLike, dpi: int = 130) -> None:
    from matplotlib.text import Text

    for text in figure.findobj(Text):  # a `$` in a module's name is no mathematics
        text.set_parse_math(False)
    with replacing(path) as file:
        figure.savefig(file, format=check_output(path)[1:], dpi=dpi)


def draw_distribution(
    axes: Any,
    exact: Floats | None,
    simulated: Floats | None,
    labels: Sequence[str] = ("exact", "simulated"),
) -> None:
    """Wide distributions are averaged over classes, so that the dots show more than noise."""
    shown = [pmf for pmf in (exact, simulated) if pmf is not None]
    spans = [np.searchsorted(np.cumsum(pmf), [1e-4, 1 - 5e-4]) for pmf in shown]
    low, high = int(np.min(spans)), int(np.max(spans)) + 1
    low, high = max(low - 1, 0), high + 1
    stride = int(np.gcd.reduce(np.diff(np.flatnonzero(shown[0])))) or 1
    width = stride * math.ceil((high - low) / stride / _MOST_DOTS)
    edges = np.arange(low, high + width, width)
    centres = edges[:-1] + (width - 1) / 2
    for pmf, style in (
        (exact, {"color": EXACT, "label": labels[0], "lw": 1.6}),
        (simulated, {"color": SIMULATED, "label": labels[1], "ls": "", "marker": "o", "ms": 3}),
    ):
        if pmf is not None:
            axes.plot(
                centres, np.histogram(np.arange(len(pmf)), edges - 0.5, weights=pmf)[0], **style
            )
    axes.set_ylim(bottom=0)
    axes.set_ylabel("probability" if width == 1 else f"probability in a class of {width}")
    axes.xaxis.get_major_locator().set_params(integer=True)
    if len(shown) == 2:
        axes.legend(frameon=False)


def _draw_measure(axes: Any, name: str, simulation: Any) -> None:
    found = simulation.distribution(name)
    if "edges" in found:
        axes.stairs(found["chances"], found["edges"], fill=True, color=SIMULATED)
        axes.set_ylabel(f"probability in a class of {found['edges'][1] - found['edges'][0]:.3g}")
    else:
        values = np.array(found["values"], float)
        axes.vlines(values, 0, found["chances"], color=SIMULATED, lw=0.7)
        axes.plot(values, found["chances"], color=SIMULATED, ls="", marker="o", ms=3)
        axes.xaxis.get_major_locator().set_params(integer=not (values % 1).any())
        axes.set_ylabel("probability")
    axes.set_ylim(bottom=0)
    axes.set_xlabel(f"{name} at step {simulation.steps}")


def _draw_band(
    axes: Any, x: Sequence[float], entries: Sequence[Any], exact: bool, signed: bool
) -> None:
    """Unless the number is `signed`, the band stops at 0."""
    mean = np.array([float(min(entry["mean"], 1e300)) for entry in entries])
    sd = np.sqrt([float(entry["variance"]) for entry in entries])
    below = sd if signed else np.minimum(sd, mean)
    if exact:
        axes.fill_between(x, mean - below, mean + sd, color=EXACT, alpha=0.16, lw=0)
        axes.plot(x, mean, color=EXACT, lw=1.6)
    else:
        axes.errorbar(
            x, mean, [below, sd], color=SIMULATED, ls="", marker="o", ms=3, elinewidth=0.7
        )


def plot_statistics(path: PathLike, statistics: Statistics, dots: Statistics | None) -> None:
    """For each count, its distribution at the last step, and its mean and deviation at each.

    A measure has no exact distribution, and a size is known only at the last step. The one panel
    that is left then takes the whole row.
    """
    exact, simulated = (None, statistics) if hasattr(statistics, "runs") else (statistics, dots)
    names = list(dict.fromkeys([*statistics.counts, *statistics.reals]))
    sizes = [name for name in statistics.measures if name not in names]
    sizes = sizes[: max(_MOST_PANELS - len(names), 0)]
    figure, grid = panels(len(names) + len(sizes), 2)
    for row, (name, (left, right)) in enumerate(zip(sizes, grid[len(names) :], strict=True)):
        right.remove()
        left.set_subplotspec(left.get_gridspec()[len(names) + row, :])
        _draw_measure(left, name, statistics)
    grid = grid[: len(names)]
    for row, (name, (left, right)) in enumerate(zip(names, grid, strict=True)):
        if name not in statistics.reals:
            line, seen = (each.pmf(name) if each else None for each in (exact, simulated))
            draw_distribution(left, line, seen)
            left.set_xlabel(f"{name} at step {statistics.steps}")
        elif not exact:
            _draw_measure(left, name, statistics)
        else:
            left.remove()
            right.set_subplotspec(right.get_gridspec()[row, :])
    for each in filter(None, (exact, simulated)):
        tables = list(map(entries_of, each.by_step()))
        for name, (_, right) in zip(names, grid, strict=True):
            entries = [table[name] for table in tables]
            _draw_band(right, range(len(tables)), entries, each is exact, name in statistics.reals)
            right.set(xlabel="step", ylabel=f"{name}: mean ± sd")
            right.xaxis.get_major_locator().set_params(integer=True)
    figure.suptitle(statistics.title(), fontsize=11)
    save(figure, path)


def plot_sweep(
    path: PathLike,
    name: str,
    values: Sequence[float],
    reports: Sequence[Any],
    signed: Collection[str] = (),
) -> None:
    tables = list(map(entries_of, reports))
    figure, grid = panels(len(tables[0]), 1, width=6.5)
    for count, (axes,) in zip(tables[0], grid, strict=True):
        entries = [table[count] for table in tables]
        _draw_band(axes, values, entries, "runs" not in reports[0], count in signed)
        axes.set(xlabel=name, ylabel=f"{count}: mean ± sd")
    save(figure, path)
