"""What `lsys analyze` says of the long run."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lsys.analysis.exact import Analysis


def long_run_notes(analysis: Analysis, asked: bool) -> list[str]:
    if analysis.growth_rate is None:
        return [f"No long-run growth rate or extinction: {analysis.why_no_long_run}."] * asked
    return [f"Growth rate {analysis.growth_rate:.6g} a step: {analysis.criticality}."]
