"""What `lsys analyze` says of the long run."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lsys.analysis.exact import Analysis


def long_run_notes(analysis: Analysis, asked: bool) -> list[str]:
    """The plant's rate. A count's own rate is added if it is `asked` for, or is the only one."""
    from lsys.analysis.growth_rates import criticality_of

    rate = analysis.plant_growth_rate
    by_rate: dict[str, list[str]] = {}
    for count, own in analysis.own_growth_rates.items() if asked or rate is None else ():
        verdict = criticality_of(own) if own else "no more are made in the long run"
        by_rate.setdefault(f"{own:.6g} a step: {verdict}", []).append(count)
    lines = [f"Growth rate of {', '.join(names)} alone {said}." for said, names in by_rate.items()]
    if rate is not None:
        whose = " of the whole plant" if lines else ""
        lines.insert(0, f"Growth rate{whose} {rate:.6g} a step: {analysis.criticality}.")
    elif asked:
        lacking = (
            "growth rate of the whole plant" if lines else "long-run growth rate or extinction"
        )
        lines.insert(0, f"No {lacking}: {analysis.why_no_long_run}.")
    return ["\n".join(lines)] if lines else []
