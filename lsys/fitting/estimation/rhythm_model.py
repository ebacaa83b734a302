"""The likelihood of rhythmic growth (de Reffye et al. 2012, sections 4.2 and 4.3)."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lsys.fitting.counts import Rhythm
from lsys.fitting.estimation.rhythm_laws import (
    MOST_TRIALS,
    CountLaws,
    axis_laws,
    cut_at,
    not_empty,
    of_the_sum,
)
from lsys.support.arrays import Floats

# So that an impossible measurement costs much, and yet two candidates can still be compared.
_LEAST_CHANCE = 1e-100


class Sample(NamedTuple):
    """How often each value of something was `seen`, and its `chances` under each candidate."""

    seen: Floats
    chances: Floats


@dataclass(frozen=True)
class RhythmModel:
    """Extension is binomial, and in a share of units a negative binomial neoformation follows.

    A law is left out where the data have no bearing on it. Candidates are points of a unit cube.
    """

    data: Rhythm
    year: int | None
    neoforms: bool

    @cached_property
    def longest(self) -> int:
        return max([1, *self.data.extensions, *self.data.rests, *(a.steps for a in self.data.axes)])

    @cached_property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """What each side of the cube stands for. One that does not begin at 0 is logarithmic."""
        ranges: dict[str, tuple[float, float]] = {}
        if self.data.extensions or self.data.axes:
            ranges |= {"preformation mean": (0.2, 1.5 * self.longest), "dispersion": (0, 1)}
        if self.neoforms:
            ranges |= {"neoformation share": (0, 1), "neoformation mean": (0.2, 3 * self.longest)}
            ranges |= {"neoformation k": (0.05, MOST_TRIALS)}
        if self.data.rests or self.data.axes:
            ranges |= {"rest mean": (0.001, 5 * self.longest), "rest dispersion": (0.001, 1000)}
        return ranges

    def _values(self, points: Floats) -> dict[str, Floats]:
        return {
            name: low * (high / low) ** side if low else high * side
            for (name, (low, high)), side in zip(self.ranges.items(), points.T, strict=True)
        }

    def laws(self, points: Floats) -> dict[str, CountLaws]:
        given, laws = self._values(points), {}
        if "dispersion" in given:
            laws["preformation"] = CountLaws.nearest(
                given["preformation mean"], given["dispersion"]
            )
        if self.neoforms:
            mean = given["neoformation mean"]
            laws["neoformation"] = CountLaws(mean, 1 + mean / given["neoformation k"])
        if "rest mean" in given:
            laws["rest"] = CountLaws.nearest(given["rest mean"], given["rest dispersion"])
        return laws

    def quantities(self, points: Floats) -> dict[str, Floats]:
        """Those that are reported. N is not yet rounded, so that a search can push it on."""
        given, laws, found = self._values(points), self.laws(points), {}
        if law := laws.get("preformation"):
            found["preformation N"] = CountLaws(
                given["preformation mean"], given["dispersion"]
            ).size
            found |= {"preformation p": 1 - law.dispersion, "preformation mean": law.mean}
        if law := laws.get("neoformation"):
            found |= {name: given[name] for name in ("neoformation share", "neoformation k")}
            found |= {"neoformation c": 1 - 1 / law.dispersion, "neoformation mean": law.mean}
        if law := laws.get("rest"):
            found |= {"rest mean": law.mean, "rest dispersion": law.dispersion}
        if self.data.axes:
            mean, empty = laws["preformation"].mean, laws["preformation"].chances(1)[:, 0]
            if law := laws.get("neoformation"):
                share = given["neoformation share"]
                mean, empty = (
                    mean + share * law.mean,
                    empty * (1 - share + share * law.chances(1)[:, 0]),
                )
            found["cycle mean"] = mean / (1 - empty) + found["rest mean"]
        return found

    def extension(self, points: Floats) -> Floats:
        laws = self.laws(points)
        preformed = laws["preformation"].chances(self.longest + 1)
        if not self.neoforms:
            return preformed
        share = self._values(points)["neoformation share"][:, np.newaxis]
        both = of_the_sum(preformed, laws["neoformation"].chances(self.longest + 1))
        return np.asarray((1 - share) * preformed + share * both)

    def log_likelihood(self, points: Floats) -> Floats:
        total = np.zeros(len(points))
        for seen, chances in self.samples(points).values():
            total += np.log(np.maximum(chances[:, seen > 0], _LEAST_CHANCE)) @ seen[seen > 0]
        return total

    def samples(self, points: Floats) -> dict[str, Sample]:
        """The independent parts of the data."""
        data, found = self.data, {}
        if data.extensions or data.axes:
            extension = self.extension(points)
        if data.rests or data.axes:
            rest = self.laws(points)["rest"].chances(self.longest + 1)
        if data.extensions:
            # Whoever lists no empty unit could not have seen one.
            chances = extension if 0 in data.extensions else not_empty(extension)
            chances = (
                cut_at(chances, self.year) if self.year and self.year <= self.longest else chances
            )
            found["extension"] = Sample(_listed(data.extensions, chances.shape[1]), chances)
        if data.rests:
            found["rest"] = Sample(_listed(data.rests, rest.shape[1]), rest)
        for steps, seen in self._axes_by_steps.items():
            joint = axis_laws(extension, rest, steps, bool(self.year), len(seen) - 1)
            # An axis has a unit and a phytomer, so the place of 0 is free for unknown counts.
            joint[:, 0], joint[:, :, 0] = joint.sum(axis=1), joint.sum(axis=2)
            found[f"axes of {steps} steps"] = Sample(seen.ravel(), joint.reshape(len(points), -1))
        return found

    @cached_property
    def _axes_by_steps(self) -> dict[int, Floats]:
        """How often each pair of growth units and phytomers was seen; 0 is for unknown."""
        tables = {}
        for steps in sorted({axis.steps for axis in self.data.axes}):
            own = [axis for axis in self.data.axes if axis.steps == steps]
            most = max(axis.growth_units or axis.phytomers or 1 for axis in own)
            tables[steps] = np.zeros((most + 1, steps + 1))
            for axis in own:
                tables[steps][axis.growth_units or 0, axis.phytomers or 0] = self.data.axes[axis]
        return tables

    def marginals(self, point: Floats) -> dict[str, Sample]:
        """For one candidate, the law of each thing that was measured."""
        samples = self.samples(point[np.newaxis])
        found = {
            k: Sample(v.seen, v.chances[0])
            for k, v in samples.items()
            if k in ("extension", "rest")
        }
        if not self.data.axes:
            return found
        size, points = self.longest + 1, point[np.newaxis]
        extension, rest = self.extension(points), self.laws(points)["rest"].chances(size)
        for steps, seen in self._axes_by_steps.items():
            (joint,) = axis_laws(extension, rest, steps, bool(self.year), steps)
            for name, summed in (("growth units", 1), ("phytomers", 0)):
                counts = np.append(0, seen.sum(axis=summed)[1:])
                if counts.any():
                    pair = np.array(
                        [_padded(counts, size), counts.sum() * _padded(joint.sum(summed), size)]
                    )
                    if name in found:
                        pair += [found[name].seen, found[name].seen.sum() * found[name].chances]
                    found[name] = Sample(pair[0], pair[1] / pair[0].sum())
        return found


def _listed(counts: Counter[int], length: int) -> Floats:
    return np.asarray(np.bincount(list(counts), list(counts.values()), length), float)


def _padded(values: Floats, length: int) -> Floats:
    return np.pad(values, (0, length - len(values)))
