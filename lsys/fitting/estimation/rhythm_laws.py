"""The laws of what is measured on rhythmic axes, as axes.lsys grows them, for many candidates.

Each array of chances has a row for each candidate, and in it P(0), P(1), and so on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import fft

from lsys.support.arrays import Array, Floats

# Past this N or k, a binomial or a negative binomial is as good as a Poisson law.
MOST_TRIALS = 1000
# A chance under this is the rounding error of a transform.
_NOISE = 1e-15


class CountLaws(NamedTuple):
    """Binomial laws where `dispersion`, variance over mean, is under 1, and else negative ones."""

    mean: Floats
    dispersion: Floats

    @classmethod
    def nearest(cls, mean: Floats, dispersion: Floats) -> CountLaws:
        """A binomial's N must be whole."""
        trials = np.maximum(np.rint(cls(mean, dispersion).size), 1)
        chance = np.minimum(mean / trials, 1 - 1e-9)
        is_binomial = dispersion <= 1
        return cls(
            np.where(is_binomial, trials * chance, mean),
            np.where(is_binomial, 1 - chance, np.maximum(dispersion, 1 + mean / MOST_TRIALS)),
        )

    @property
    def size(self) -> Floats:
        """N, or k."""
        return np.asarray(self.mean / np.maximum(abs(self.dispersion - 1), self.mean / MOST_TRIALS))

    def chances(self, length: int) -> Floats:
        """Both families have P(j + 1) / P(j) = (mean + j (d - 1)) / (d (j + 1))."""
        mean, d, j = self.mean[:, np.newaxis], self.dispersion[:, np.newaxis], np.arange(length - 1)
        rise = mean + j * (d - 1)
        log_ratios = np.log(np.where(rise > 1e-10, rise, 1e-300) / (d * (j + 1)))
        logs = np.cumsum(np.hstack([-mean * np.log(d) / (d - 1), log_ratios]), axis=1)
        return np.where(logs > -600, np.exp(np.maximum(logs, -600)), 0)


def of_the_sum(a: Floats, b: Floats) -> Floats:
    return _plus(a, _transform(b))


def _transform(chances: Floats) -> Array:
    return np.asarray(fft.rfft(chances, 2 * fft.next_fast_len(chances.shape[1], real=True)))


def _plus(chances: Floats, transformed: Array) -> Floats:
    total = fft.irfft(_transform(chances) * transformed)[:, : chances.shape[1]]
    return np.where(total > _NOISE, total, 0)


def not_empty(extension: Floats) -> Floats:
    """A growth unit that makes nothing is not seen."""
    seen = extension / np.maximum(1 - extension[:, :1], 1e-12)
    seen[:, 0] = 0
    return np.asarray(seen)


def cut_at(chances: Floats, most: int) -> Floats:
    beyond = np.maximum(1 - chances[:, :most].sum(axis=1, keepdims=True), 0)
    return np.hstack([chances[:, :most], beyond])


def axis_laws(extension: Floats, rest: Floats, steps: int, is_year: bool, most: int) -> Floats:
    """(candidates, g, x): the chance of g growth units, up to `most`, with x phytomers in all.

    With no seasons the last unit may still be growing. In a year, a unit after the first is not
    begun unless it fits.
    """
    extension, rest = not_empty(extension[:, : steps + 1]), rest[:, : steps + 1]
    # The steps spent in extension, and at rest, before the unit that is being counted.
    extended = rested = np.eye(1, steps + 1).repeat(len(rest), axis=0)
    joint = np.zeros((len(rest), most + 1, steps + 1))
    going, one_unit, one_rest = np.arange(len(rest)), _transform(extension), _transform(rest)
    for units in range(1, most + 1):
        extended_after, rested_after = _plus(extended, one_unit), _plus(rested, one_rest)
        # Reversed, a law of the steps at rest is indexed by the x steps that they leave.
        fits = rested.cumsum(axis=1)[:, ::-1]
        if is_year:
            another = _plus(rested_after, one_unit).cumsum(axis=1)[:, ::-1]
            joint[going, units] = extended_after * (fits - another)
        else:
            another = _below(rested_after)[:, ::-1]
            growing = rested[:, ::-1] * (_below(extended) - extended_after.cumsum(axis=1))
            joint[going, units] = extended_after * (fits - another) + growing
        if not (goes_on := (extended_after * another).sum(axis=1) > 1e-12).any():
            break
        going, extended, rested, one_unit, one_rest = (
            each[goes_on] for each in (going, extended_after, rested_after, one_unit, one_rest)
        )
    if is_year:
        joint[:, 1, steps] += 1 - extension.sum(axis=1)
    return np.where(joint > _NOISE, joint, 0)


def _below(chances: Floats) -> Floats:
    return np.asarray(chances.cumsum(axis=1) - chances)
