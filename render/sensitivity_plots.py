"""Bars for how much each param matters, in a panel for each count."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from lsys.render.plots import EXACT, SIMULATED, panels, save
from lsys.support.files import PathLike

if TYPE_CHECKING:
    from lsys.analysis.sensitivity import Sensitivity
    from lsys.simulation.sobol import SobolIndices

_CHANCE = "#999999"


def _bar_panels(counts: Sequence[str], labels: Sequence[str], title: str) -> tuple[Any, Any]:
    figure, grid = panels(len(counts), 1, width=7, height=1.1 + 0.34 * len(labels))
    for (axes,) in grid:
        axes.set_yticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.4, -0.6)
        axes.axvline(0, color="black", lw=0.8)
    figure.suptitle(title, fontsize=11)
    return figure, grid[:, 0]


def plot_elasticities(path: PathLike, sensitivity: Sensitivity) -> None:
    labels = [f"{name} = {value:g}" for name, value in sensitivity.params.items()]
    figure, column = _bar_panels(sensitivity.counts, labels, sensitivity.analysis.title())
    for count, axes in zip(sensitivity.counts, column, strict=True):
        values = [sensitivity.elasticity(count, name) for name in sensitivity.params]
        bars = axes.barh(range(len(values)), [x or 0 for x in values], 0.6, color=EXACT)
        axes.bar_label(bars, ["none" if x is None else f"{x:.3g}" for x in values], padding=3)
        axes.use_sticky_edges = False
        axes.margins(x=0.15)
        axes.set_xlabel(f"elasticity of {count}: % change in its mean for 1% more of the param")
    save(figure, path)


def plot_indices(path: PathLike, indices: SobolIndices) -> None:
    """Whiskers are the confidence intervals."""
    figure, column = _bar_panels(indices.counts, [*indices.params, "(chance)"], indices.title())
    for (count, entry), axes in zip(indices.to_dict()["sobol"].items(), column, strict=True):
        if entry["chance"] is None:
            axes.set(xlim=(0, 1), xlabel=f"{count} does not vary")
            continue
        rows = list(entry["params"].values())
        _draw_shares(axes, rows, "first", -0.18, color=SIMULATED, label="first-order")
        _draw_shares(axes, rows, "total", 0.18, color=EXACT, label="total")
        _draw_shares(axes, [entry], "chance", len(rows), color=_CHANCE)
        axes.set_xlim(right=max(1, axes.get_xlim()[1]))
        axes.set_xlabel(f"share of the variance of {count}")
        axes.legend(frameon=False)
    save(figure, path)


def _draw_shares(axes: Any, rows: Sequence[Any], key: str, top: float, **style: str) -> None:
    shares = [row[key] for row in rows]
    reaches = [row[f"{key}_interval"][1] - row[key] for row in rows]
    levels = [top + k for k in range(len(rows))]
    axes.barh(levels, shares, 0.34, xerr=reaches, error_kw={"lw": 0.8}, **style)
