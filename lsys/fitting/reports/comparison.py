"""A comparison of measured counts with a model, as a table."""

from __future__ import annotations

from typing import Any

from lsys.support.tables import aligned, shown

_HEADING = ["count", "plant", "year", "measured", "mean", "sd", "95% of plants", "percentile", ""]
_MEANINGS = {
    "new": "those that are new in each year",
    "total": "totals: all that are there in each year",
}


def comparison_text(report: dict[str, Any]) -> str:
    rows = report["comparisons"]
    kind = "exact" if report["exact"] else "simulated"
    text = (
        f"{aligned([_HEADING, *map(_cells, rows)])}\n\n"
        f"{sum(map(_is_outside, rows))} of {len(rows)} lie outside "
        f"the middle 95% of the model's {kind} distribution.\n"
        f"The counts are taken as {_MEANINGS[report['counts']]}; --counts changes that."
    )
    if report["first_year"] != 1:
        text += f"\nStep 1 is taken as {report['first_year']}; --first-year changes that."
    return text


def _is_outside(row: dict[str, Any]) -> bool:
    return bool(row["p_value"] < 0.05)


def _cells(row: dict[str, Any]) -> list[str]:
    return [
        row["count"],
        row["plant"],
        str(row["year"]),
        *(shown(row[key]) for key in ("measured", "mean", "sd")),
        "{} to {}".format(*row["interval"]),
        f"{row['percentile']:.1f}",
        "outside" if _is_outside(row) else "",
    ]
