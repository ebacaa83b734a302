"""Places measured counts in a model's distribution, year by year, as Renton et al. 2006 propose."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from lsys.analysis.distribution import quantile_of
from lsys.analysis.statistics import Statistics
from lsys.errors import LsysError
from lsys.fitting.counts import Measurement
from lsys.support import progress


def compare(
    measurements: Sequence[Measurement],
    first_year: int | None,
    statistics_at: Callable[[list[str], int], Statistics],
) -> dict[str, Any]:
    """`first_year` is the year of step 1. Unless it is given, years under 50 are steps."""
    if not measurements:
        raise LsysError("the data hold no count to compare")
    years = sorted({each.year for each in measurements})
    first = first_year if first_year is not None else 1 if years[0] < 50 else years[0]
    if years[0] < first - 1:
        raise LsysError(f"the data have the year {years[0]}, before the first year, {first}")
    rows, exact = [], True
    for done, year in enumerate(years):
        own = [each for each in measurements if each.year == year]
        with progress.step_of("Comparing", done, len(years)):
            statistics = statistics_at([each.count for each in own], year - first + 1)
            rows += [_placed(each, statistics) for each in own]
        exact &= not hasattr(statistics, "runs")
    return {"exact": exact, "first_year": first, "comparisons": rows}


def falls(measurements: Sequence[Measurement]) -> Iterator[tuple[Measurement, Measurement]]:
    """For each plant and count that falls, the first two years between which it does."""
    series = defaultdict(list)
    for each in sorted(measurements, key=lambda each: each.year):
        series[each.plant, each.count].append(each)
    for own in series.values():
        # Several rows in a year are several plants, which cannot be followed.
        if len({each.year for each in own}) == len(own):
            yield from [(a, b) for a, b in pairwise(own) if b.value < a.value][:1]


def _placed(measurement: Measurement, statistics: Statistics) -> dict[str, Any]:
    pmf, value, count = statistics.pmf(measurement.count), measurement.value, measurement.count
    below, same, above = (
        float(pmf[:value].sum()),
        float(pmf[value : value + 1].sum()),
        float(pmf[value + 1 :].sum()),
    )
    return {
        "plant": measurement.plant,
        "year": measurement.year,
        "step": statistics.steps,
        "count": count,
        "measured": value,
        "mean": statistics.mean(count),
        "sd": statistics.variance(count) ** 0.5,
        "interval": [quantile_of(pmf, 0.025), quantile_of(pmf, 0.975)],
        "percentile": 100 * min(below + same / 2, 1),
        "p_value": min(2 * (min(below, above) + same), 1),
    }
