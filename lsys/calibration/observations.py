"""Measurements, each tied to the quantity of the model that it is a measurement of."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lsys.analysis.measures import Measure
from lsys.analysis.selectors import Selector
from lsys.support.arrays import Floats, Ints


@dataclass(frozen=True)
class OrganSize:
    """A number that each of the `organs` has: a field, or else the parameter at that position."""

    text: str
    organs: Selector
    size: str | int


@dataclass(frozen=True)
class Quantity:
    """A number that a grown plant gives. For organs, it is the mean over those of that rank."""

    series: Selector | Measure | OrganSize
    step: int
    rank: int | None = None
    # The value of the organs' parameter `pa`, where the sheet tells physiological ages apart.
    age: int | None = None

    def __str__(self) -> str:
        rank = "" if self.rank is None else f" of rank {self.rank}"
        return f"`{self.series.text}`{rank} at step {self.step}"


@dataclass(frozen=True)
class Observations:
    """For each measurement: which of the `quantities` it is, its plant, and its value."""

    file: str
    quantities: list[Quantity]
    which: Ints
    plant: Ints
    value: Floats
    # False if the rows of organs name no plants, which are then guessed from their order.
    knows_plants: bool = True

    def __len__(self) -> int:
        return len(self.value)

    @cached_property
    def series(self) -> list[str]:
        return list(dict.fromkeys(quantity.series.text for quantity in self.quantities))

    @cached_property
    def series_of(self) -> Ints:
        """For each measurement, its place in `series`."""
        places = [self.series.index(quantity.series.text) for quantity in self.quantities]
        return np.array(places)[self.which]

    @cached_property
    def first_copies(self) -> Ints:
        """For each measurement, the first that it repeats: itself, unless an organ's weight was
        carried forward from an earlier step, as is often done once it is mature."""
        firsts: dict[object, int] = {}
        copies = np.arange(len(self))
        for k, (which, value) in enumerate(zip(self.which, self.value, strict=True)):
            own = self.quantities[which]
            first = firsts.setdefault((own.series, own.rank, own.age, value), k)
            if own.rank is not None and self.which[first] != which:
                copies[k] = first
        return copies

    @property
    def plants(self) -> int:
        return int(self.plant.max()) + 1

    @cached_property
    def by_plant(self) -> Floats:
        """(plants, quantities): NaN where none was measured, and the mean where several were."""
        sums, counts = np.zeros((2, self.plants, len(self.quantities)))
        np.add.at(sums, (self.plant, self.which), self.value)
        np.add.at(counts, (self.plant, self.which), 1)
        return np.divide(sums, counts, out=np.full_like(sums, np.nan), where=counts > 0)
