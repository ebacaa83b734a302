"""Plots that set a fitted model beside its data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from lsys.render.plots import EXACT, SIMULATED, draw_distribution, panels, save
from lsys.support.files import PathLike

if TYPE_CHECKING:
    from lsys.fitting.estimation.branching import BranchingFit
    from lsys.fitting.sequences import Sequences
    from lsys.support.arrays import Floats, Ints

_MOST_SHOOTS, _MOST_RANKS, _MOST_FATES = 60, 400, 12
_FITTED, _OBSERVED = ("fitted", "observed")


def plot_shoots(
    path: PathLike, data: Sequences, by_rank: Callable[[int], Floats], zones: Sequence[Ints] | None
) -> None:
    """The shoots, by fate and by zone, over the share of each fate at each rank."""
    ranks = min(max(map(len, data.shoots)), _MOST_RANKS)
    shown = np.argsort([-len(shoot) for shoot in data.shoots], kind="stable")
    shown = shown[np.unique(np.linspace(0, len(shown) - 1, _MOST_SHOOTS).round().astype(int))]
    fates = _padded(data.shoots, ranks)
    count = min(len(data.labels), _MOST_FATES)
    figure, grid = panels(1 + math.ceil(count / 2), 2, 5.6, 2.5)
    _draw_shoots(grid[0, 0], fates[shown], data.labels, "Fates", "tab10")
    if zones:
        names = [f"zone{k + 1}" for k in range(int(max(map(max, zones))) + 1)]
        _draw_shoots(grid[0, 1], _padded(zones, ranks)[shown], names, "Likeliest zones", "Set2")
    else:
        grid[0, 1].set_visible(False)
    reaching, fitted, x = (fates >= 0).sum(axis=0), by_rank(ranks), np.arange(1, ranks + 1)
    for k, axes in enumerate(grid[1:].flat):
        axes.set_visible(k < count)
        if k < count:
            axes.plot(x, fitted[:, k], color=EXACT, label=_FITTED)
            sizes = 3 + 15 * reaching / reaching[0]
            axes.scatter(x, (fates == k).sum(axis=0) / reaching, sizes, SIMULATED, label=_OBSERVED)
            axes.set(xlabel="rank", ylabel=f"share of {data.labels[k]}", ylim=(-0.03, 1.03))
    for axes in grid.flat:
        axes.locator_params("x", integer=True)
    grid[1, 0].legend(frameon=False)
    save(figure, path)


def _padded(rows: Sequence[Ints], size: int) -> Ints:
    return np.array(
        [np.pad(row[:size], (0, max(size - len(row), 0)), constant_values=-1) for row in rows]
    )


def _draw_shoots(axes: Any, table: Ints, names: Sequence[str], title: str, palette: str) -> None:
    from matplotlib import colormaps
    from matplotlib.patches import Patch

    colours = colormaps[palette if len(names) <= 8 else "tab20"](np.arange(len(names)) % 20)
    pixels = np.where(table[..., np.newaxis] >= 0, colours[table], 1.0)
    extent = 0.5, table.shape[1] + 0.5, len(table), 0
    axes.imshow(pixels, aspect="auto", interpolation="nearest", extent=extent)
    axes.set(title=title, xlabel="rank", ylabel="shoots", yticks=[])
    patches = [Patch(color=c, label=name) for c, name in zip(colours, names[:12], strict=False)]
    axes.legend(
        handles=patches, frameon=False, fontsize=7, loc="center left", bbox_to_anchor=(1, 0.5)
    )


def plot_laws(path: PathLike, laws: Mapping[str, tuple[Floats, Floats]]) -> None:
    figure, grid = panels(len(laws), 1, 6.5)
    for (label, pair), (axes,) in zip(laws.items(), grid, strict=True):
        draw_distribution(axes, *pair, (_FITTED, _OBSERVED))
        axes.set_xlabel(label)
    save(figure, path)


def plot_branching(path: PathLike, data: Sequences, fit: BranchingFit) -> None:
    """The delays, and the runs of branched nodes, whose lengths are geometric under coupling."""
    codes = [np.array(data.codes)[shoot] for shoot in data.shoots]
    woken = np.bincount(np.concatenate(codes))[1:]
    edges = np.diff(
        np.concatenate([np.pad(axis[:: fit.whorl] > 0, 1) for axis in codes]).astype(int)
    )
    runs = np.bincount(np.flatnonzero(edges < 0) - np.flatnonzero(edges > 0), minlength=2)
    a, r = fit.intensity["value"], fit.coupling["value"]
    goes_on = min(max(a + r * (1 - a), 0), 0.999)
    fitted = np.append(0, (1 - goes_on) * goes_on ** np.arange(len(runs) + 20))
    delays = np.array([entry["value"] for entry in fit.delays])
    laws = {"delay, in cycles": (delays, woken / woken.sum())}
    plot_laws(path, laws | {"branched nodes in a run": (fitted, runs / max(runs.sum(), 1))})


def plot_comparison(path: PathLike, rows: Sequence[dict[str, Any]], only_new: bool) -> None:
    counts = list(dict.fromkeys(row["count"] for row in rows))
    figure, grid = panels(math.ceil(len(counts) / 2), min(len(counts), 2))
    for k, axes in enumerate(grid.flat):
        axes.set_visible(k < len(counts))
        if own := [row for row in rows if k < len(counts) and row["count"] == counts[k]]:
            years = [row["year"] for row in own]
            low, high = zip(*(row["interval"] for row in own), strict=True)
            axes.fill_between(
                years, low, high, color=EXACT, alpha=0.16, lw=0, label="95% of the model"
            )
            axes.plot(years, [row["mean"] for row in own], color=EXACT, label="its mean")
            axes.scatter(years, [row["measured"] for row in own], 16, SIMULATED, label="measured")
            label = f"{counts[k]}, {'new in the year' if only_new else 'in total'}"
            axes.set(xlabel="year", ylabel=label, xticks=sorted(set(years)))
    grid[0, 0].legend(frameon=False)
    save(figure, path)


def plot_fates(path: PathLike, rows: Mapping[str, Mapping[str, Mapping[str, Any]]]) -> None:
    """A panel for each row of estimates, with their 95% intervals."""
    shown = list(rows.items())[:_MOST_FATES]
    figure, grid = panels(math.ceil(len(shown) / 2), 2, 4.6, 2.4)
    for axes in grid.flat[len(shown) :]:
        axes.set_visible(False)
    for (title, row), axes in zip(shown, grid.flat, strict=False):
        axes.bar(list(row), [each["value"] for each in row.values()], color=EXACT, alpha=0.6)
        ends = zip(*(each["interval"] for each in row.values()), strict=True)
        axes.vlines(list(row), *ends, color=SIMULATED)
        axes.set(title=title, ylabel="chance", ylim=(0, 1.03))
    save(figure, path)
