"""What an exact analysis and a simulation both answer, and how they show it."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from html import escape
from typing import Any

from lsys.analysis.distribution import quantile_of
from lsys.errors import LsysError
from lsys.support.arrays import Array, Floats
from lsys.support.tables import aligned, shown

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)


def place_of(count: str, counts: list[str]) -> int:
    tight = ["".join(text.split()) for text in counts]
    if (wanted := "".join(count.split())) not in tight:
        raise LsysError(f"`{count}` was not counted", hint=f"the counts are {', '.join(counts)}")
    return tight.index(wanted)


class Statistics(ABC):
    """Statistics of the `counts` after `steps` steps. Methods take a count by its selector."""

    steps: int
    counts: list[str]
    # The counts and measures that are variables or totals, and so may be any real number.
    reals: list[str]

    @property
    @abstractmethod
    def measures(self) -> dict[str, dict[str, float]]:
        """The mean and the variance of each measure asked for."""

    @abstractmethod
    def _measures_by_step(self) -> list[dict[str, Any]]:
        """For each step, those that are known at every step. Empty if none is."""

    @abstractmethod
    def _moments(self) -> Array:
        """(1 + k, k): a row of means, and then the rows of the covariance matrix."""

    @abstractmethod
    def _moments_by_step(self) -> Array: ...

    @abstractmethod
    def _pmf(self, place: int) -> Floats: ...

    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def extinct(self, count: str) -> float:
        """The chance that the count is 0 at the last step."""

    @abstractmethod
    def extinct_eventually(self, count: str) -> float | None:
        """The chance that it is 0 from some step on; None where that cannot be known."""

    def mean(self, count: str) -> float:
        return self._moments()[0].tolist()[place_of(count, self.counts)]  # type: ignore[no-any-return]

    def variance(self, count: str) -> float:
        place = place_of(count, self.counts)
        return self.covariance[place][place]

    @property
    def covariance(self) -> list[list[float]]:
        """In the order of `counts`."""
        return self._moments()[1:].tolist()  # type: ignore[no-any-return]

    def by_step(self) -> list[dict[str, Any]]:
        """For each step from 0, what `to_dict` gives at the last."""
        reports = [self._summary(*each) for each in enumerate(self._moments_by_step())]
        for report, measures in zip(reports, self._measures_by_step(), strict=False):
            report["measures"] = measures
        return reports

    def pmf(self, count: str) -> Floats:
        """P(0), P(1), and so on."""
        return self._pmf(self._place_of_whole(count, "distribution"))

    def _place_of_whole(self, count: str, wanted: str) -> int:
        place = place_of(count, self.counts)
        if self.counts[place] in self.reals:
            raise LsysError(
                f"`{count}` need not be a whole number, so it has moments but no {wanted}",
                hint="ask for it with --measure; `lsys simulate --pmf` estimates its distribution",
            )
        return place

    def quantile(self, count: str, share: float) -> float:
        """The least k with P(count <= k) >= share."""
        return quantile_of(self.pmf(count), share)

    def _law_of(self, name: str) -> dict[str, Any]:
        law = self.pmf(name)
        return {"pmf": law.tolist(), "quantiles": {str(q): quantile_of(law, q) for q in QUANTILES}}

    def _summary(self, step: int, moments: Array) -> dict[str, Any]:
        means, *covariance = moments.tolist()
        counts = {
            name: {"mean": means[k], "variance": covariance[k][k]}
            for k, name in enumerate(self.counts)
        }
        return {"steps": step, "counts": counts, "covariance": covariance}

    def to_dict(self, pmf: bool = False, extinction: bool = False) -> dict[str, Any]:
        """The report that `--json` prints."""
        report = self._summary(self.steps, self._moments())
        for name, entry in report["counts"].items():
            if pmf:
                entry |= self._law_of(name)
            if extinction:
                entry["extinct"] = self.extinct(name)
                entry["extinct_eventually"] = self.extinct_eventually(name)
        return report | ({"measures": measures} if (measures := self.measures) else {})

    def __repr__(self) -> str:
        return f"{self.title()}\n{aligned(summary_rows(self.to_dict()))}"

    def _repr_html_(self) -> str:
        heading, *rows = summary_rows(self.to_dict())
        lines = [("th", heading), *(("td", row) for row in rows)]
        cells = ("".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) for tag, row in lines)
        body = "".join(f"<tr>{row}</tr>" for row in cells)
        return f"<table><caption>{escape(self.title())}</caption>{body}</table>"


def entries_of(report: dict[str, Any]) -> dict[str, Any]:
    """Its counts, then its measures."""
    return {**report["counts"], **report.get("measures", {})}


def summary_rows(report: dict[str, Any]) -> list[list[str]]:
    """A heading, then a row for each count and measure, with the columns that the report has."""
    rows = {}
    for name, entry in entries_of(report).items():
        row = {"mean": entry["mean"]}
        if "mean_error" in entry:
            row["± s.e."] = _rounded(entry["mean_error"])
        row |= {"sd": math.sqrt(entry["variance"] or 0), "variance": entry["variance"]}
        if "variance_error" in entry:
            row["± s.e. "] = _rounded(entry["variance_error"])
        row |= {f"{float(q):.0%}": k for q, k in entry.get("quantiles", {}).items()}
        if "extinct" in entry:
            row |= {"extinct": entry["extinct"], "eventually": entry["extinct_eventually"]}
        rows[name] = row
    columns = list(dict.fromkeys(column for row in rows.values() for column in row))
    body = [[name, *(shown(row.get(c, "")) for c in columns)] for name, row in rows.items()]
    return [["count", *map(str.strip, columns)], *body]


def _rounded(error: float | None) -> float | None:
    return error and float(f"{error:.2g}")
