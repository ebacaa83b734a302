"""Measured counts: of the phytomers on axes, and of the organs of whole plants."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

# The most steps of an axis that are fitted.
MOST_UNITS = 500


class AxisSize(NamedTuple):
    """An axis made `phytomers` in `units` steps (computing units). Unknown `units` are 0."""

    units: int
    phytomers: int


# For each physiological age, how many axes there are of each size.
Axes = dict[int, Counter[AxisSize]]


@dataclass(frozen=True)
class Measurement:
    """In that `year`, the `plant` had `value` organs of the kind that `count` selects."""

    plant: str
    year: int
    count: str
    value: int


@dataclass(frozen=True)
class Rhythm:
    """What was measured on the rhythmic axes of one physiological age, and how often.

    `extensions` are the durations of growth units, or their phytomers if none was timed. `timed`
    pairs a duration with its phytomers. `axes` are whole axes, or annual shoots.
    """

    extensions: Counter[int] = field(default_factory=Counter)
    timed: Counter[tuple[int, int]] = field(default_factory=Counter)
    rests: Counter[int] = field(default_factory=Counter)
    axes: Counter[RhythmicAxis] = field(default_factory=Counter)


class RhythmicAxis(NamedTuple):
    """What an axis made in so many `steps`. One of the two counts may be unknown."""

    steps: int
    growth_units: int | None
    phytomers: int | None
