"""Reports, as `Statistics.to_dict` gives them, laid out for the terminal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from lsys.analysis.statistics import entries_of, summary_rows
from lsys.support.tables import aligned, shown

Report = dict[str, Any]
_PMF_ROWS, _BAR = 30, 36
_LARGEST_COVARIANCE = 8


def as_text(title: str, report: Report) -> str:
    counts = report["counts"]
    blocks = [f"{title}\n{aligned(summary_rows(report))}"]
    varying = [k for k, entry in enumerate(counts.values()) if entry["variance"]]
    if 2 <= len(varying) <= _LARGEST_COVARIANCE:
        names = [list(counts)[k] for k in varying]
        rows = ([shown(report["covariance"][a][b]) for b in varying] for a in varying)
        body = [[name, *row] for name, row in zip(names, rows, strict=True)]
        blocks.append(aligned([["covariance", *names], *body]))
    for name, entry in entries_of(report).items():
        if "distribution" in entry:
            blocks.append(_distribution(name, entry["distribution"]))
        elif "pmf" in entry:
            blocks.append(_histogram(name, entry["pmf"]))
    if "by_step" in report:
        blocks.append(
            series("step", [each["steps"] for each in report["by_step"]], report["by_step"])
        )
    return "\n\n".join(blocks)


def series(label: str, values: Sequence[float], reports: Sequence[Report]) -> str:
    """A row for each report: a step, or a value of a param."""
    rows: list[dict[str, Any]] = []
    for value, report in zip(values, reports, strict=True):
        rows.append({label: value})
        for name, entry in entries_of(report).items():
            rows[-1] |= {name + " ": entry["mean"], f"sd {name}": math.sqrt(entry["variance"])}
            for key in ("extinct", "extinct_eventually"):
                if entry.get(key) is not None:
                    rows[-1][f"{key.removeprefix('extinct_')} {name}"] = entry[key]
    columns = list(dict.fromkeys(column for row in rows for column in row))
    heading = ["sd" if c.startswith("sd ") else c.strip() for c in columns]
    return aligned([heading, *([shown(row.get(c)) for c in columns] for row in rows)])


def _histogram(name: str, pmf: list[float]) -> str:
    """A distribution as bars of text. A wide one is put in classes, and its far ends pooled."""
    likely = [k for k, chance in enumerate(pmf) if chance > 2e-4 * max(pmf)]
    width = math.ceil((likely[-1] - likely[0] + 1) / _PMF_ROWS)
    starts = [*range(likely[0], likely[-1] + 1, width)]
    starts[0] = next(k for k, chance in enumerate(pmf) if chance)
    classes = [
        (a, b - 1, math.fsum(pmf[a:b]))
        for a, b in zip(starts, [*starts[1:], len(pmf)], strict=True)
    ]
    labels = [f"{a}" if a == b else f"{a}..{b}" for a, b, _ in classes]
    return _bars(name, labels, [chance for _, _, chance in classes])


def _distribution(name: str, distribution: dict[str, list[float]]) -> str:
    if "values" in distribution:
        labels = list(map(shown, distribution["values"]))
    else:
        labels = [f"{a:.14g} to under {b:.14g}" for a, b in pairwise(distribution["edges"])]
    return _bars(name, labels, distribution["chances"])


def _bars(name: str, labels: list[str], chances: list[float]) -> str:
    rows = [[label, f"{chance:.8f}"] for label, chance in zip(labels, chances, strict=True)]
    lines = aligned([[name, "chance"], *rows]).split("\n")
    bars = ["", *("#" * round(_BAR * chance / max(chances)) for chance in chances)]
    return "\n".join(f"{line}  {bar}".rstrip() for line, bar in zip(lines, bars, strict=True))
