"""Statistics by Monte Carlo, for any grammar."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from lsys.analysis.distribution import refuse_if_too_wide
from lsys.analysis.measures import Measure
from lsys.analysis.overflow import overflow_by
from lsys.analysis.statistics import QUANTILES, Statistics, place_of
from lsys.errors import LsysError
from lsys.language.runtime.settings import whole_number
from lsys.simulation.batches import Job, Tally
from lsys.simulation.spread import Spread
from lsys.support import limits, progress
from lsys.support.arrays import Array, Floats

_PILOT_RUNS = 32
# Large enough to make Python's part small, small enough to stay in the processor's cache.
_BATCH_MODULES, _BATCH_RUNS = 1_000_000, 20_000
# A report gives a measure's P(0), P(1), ... only if they end by this value.
_LONGEST_PMF = 10_000


class Simulation(Statistics):
    """What `Model.simulate` gives: estimates from so many `runs`. Run 0 is the seed's own plant."""

    def __init__(self, job: Job, runs: int, scheduler: str | None) -> None:
        self.steps, self.seed, self.runs = (
            job.steps,
            job.seed,
            whole_number("runs", runs, limits.RUNS),
        )
        if not self.runs:
            raise LsysError("`runs` must be at least 1")
        self.counts, self._scheduler = [count.text for count in job.counts], scheduler
        self.reals = [each.text for each in job.reals if not each.is_drawn]
        self._job = job.lean()
        self._tally = self._simulated(self._job)

    def _simulated(self, job: Job) -> Tally:
        """The batches depend on the job alone, so a cluster gives just what one process does."""
        with progress.step_of("Simulating", 0, self.runs):
            self._refuse_endless_work(job)
            total = job.run(0, first := min(self.runs, _PILOT_RUNS))
        size = min(max(_BATCH_MODULES * first // total.modules, 1), _BATCH_RUNS)
        batches = ((k, min(size, self.runs - k)) for k in range(first, self.runs, size))
        for tally in self._tallies(job, batches):
            total += tally
            progress.report("Simulating", total.runs, self.runs)
        return total

    def _refuse_endless_work(self, job: Job) -> None:
        """Judged by one plant, and only where the plants could be large enough to matter."""
        if self._scheduler or self.runs * job.max_modules <= limits.SIMULATED_MODULES:
            return
        if (work := self.runs * job.run(0, 1).modules) > limits.SIMULATED_MODULES:
            raise LsysError(
                f"{self.runs:,} runs would grow about {work:.0e} modules, "
                f"more than the limit of {limits.SIMULATED_MODULES:,} on one machine",
                hint="take fewer runs or steps, or try `lsys analyze`, which grows nothing",
            )

    def _tallies(self, job: Job, batches: Iterator[tuple[int, int]]) -> Iterator[Tally]:
        if self._scheduler:
            from lsys.simulation.cluster import run_on

            yield from run_on(self._scheduler, job, batches)
            return
        for first, runs in batches:
            with progress.step_of("Simulating", first, self.runs):
                tally = job.run(first, runs)
            yield tally

    def title(self) -> str:
        name = self._job.bound_grammar.grammar.files[0]
        return f"{name} at step {self.steps}: estimated from {self.runs:,} runs, seed {self.seed}"

    def _estimates(self, sums: Array) -> Array:
        n, totals = self.runs, sums[..., :1, :]
        scatter = sums[..., 1:, :] * n - totals * totals.swapaxes(-1, -2)
        with self._within_floats():
            both = [totals / n, scatter / (n * max(n - 1, 1))]
            return np.concatenate(both, axis=-2).astype(float)

    @contextmanager
    def _within_floats(self) -> Iterator[None]:
        try:
            yield
        except OverflowError:
            raise overflow_by(self.steps) from None

    def _moments(self) -> Array:
        return self._estimates(self._tally.sums[-1])

    def _moments_by_step(self) -> Array:
        return self._estimates(self._tally_by_step.sums)

    @cached_property
    def _tally_by_step(self) -> Tally:
        if self._job.every_step:
            return self._tally
        return self._simulated(self._job_by_step)

    @cached_property
    def _job_by_step(self) -> Job:
        """Plants are drawn only at the last step, so sizes are left out."""
        measures = [measure for measure in self._job.measures if not measure.is_drawn]
        job = self._job
        return job if job.every_step else replace(job, every_step=True, measures=measures)

    def _measures_by_step(self) -> list[dict[str, Any]]:
        job = self._job_by_step
        places = {each.text: job.reals.index(each) for each in job.measures if not each.is_drawn}
        return [
            {name: self._of_powers(powers[k], errors=False) for name, k in places.items()}
            for powers in (self._tally_by_step.powers if places else ())
        ]

    def _pmf(self, place: int) -> Floats:
        histogram = self._tally.histograms[place]
        refuse_if_too_wide(self.counts[place], max(histogram))
        return np.bincount(list(histogram), list(histogram.values())) / self.runs

    def _spread(self, name: str) -> Spread:
        names = [each.text for each in self._job.asked]
        asked = self._job.asked[place := place_of(name, names)]
        if isinstance(asked, Measure):
            return self._tally.spreads[self._job.reals.index(asked)]
        return Spread.of_counted(self._tally.histograms[self.counts.index(names[place])])

    def _is_real(self, name: str) -> bool:
        asked = self._job.asked
        return isinstance(asked[place_of(name, [each.text for each in asked])], Measure)

    def distribution(self, count: str) -> dict[str, list[float]]:
        """Of a count or a measure: the `chances` of its `values` if they are few, or else of the
        classes between `edges`. A class holds its lower edge, but not its upper one."""
        return self._spread(count).to_dict()

    def pmf(self, count: str) -> Floats:
        """P(0), P(1), and so on; also of a measure that was never anything but 0, 1, 2, ..."""
        if not self._is_real(count):
            return super().pmf(count)
        if not (spread := self._spread(count)).is_like_a_count:
            hint = "`distribution` gives its histogram"
            raise LsysError(
                f"`{count}` has other values than can be listed from 0, 1, 2", hint=hint
            )
        refuse_if_too_wide(count, spread.values[-1])
        return np.bincount(spread.values.astype(int), spread.chances)

    def quantile(self, count: str, share: float) -> float:
        if self._is_real(count):
            return self._spread(count).quantile(share)
        return super().quantile(count, share)

    def _law_of(self, name: str) -> dict[str, Any]:
        if not self._is_real(name):
            return super()._law_of(name)
        spread = self._spread(name)
        law: dict[str, Any] = {"distribution": spread.to_dict()}
        is_listed = "values" in law["distribution"] and spread.values[-1] <= _LONGEST_PMF
        if is_listed and spread.is_like_a_count:
            law["pmf"] = self.pmf(name).tolist()
        return law | {"quantiles": {str(q): spread.quantile(q) for q in QUANTILES}}

    def extinct(self, count: str) -> float:
        place = self._place_of_whole(count, "chance of extinction")
        return self._tally.histograms[place][0] / self.runs

    def extinct_eventually(self, count: str) -> None:
        return None

    def standard_error(self, count: str) -> float:
        """Of the mean."""
        return math.sqrt(self.variance(count) / self.runs)

    def _errors(self, variance: float, fourth_moment: float) -> dict[str, Any]:
        if (n := self.runs) == 1:
            return {"mean_error": None, "variance_error": None}
        spread = (fourth_moment - variance**2 * (n - 3) / (n - 1)) / n
        return {"mean_error": math.sqrt(variance / n), "variance_error": math.sqrt(max(spread, 0))}

    def _of_powers(self, sums: Array, errors: bool = True) -> dict[str, Any]:
        m1, m2, m3, m4 = (Fraction(each, self.runs) for each in sums)
        variance = (m2 - m1**2) * self.runs / max(self.runs - 1, 1)
        with self._within_floats():
            found = {"mean": float(m1), "variance": float(variance)}
        if not errors:
            return found
        # In units of the variance, as a fourth power may be past the largest number.
        fourth = m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4
        shares = self._errors(1.0, float(fourth / variance**2) if variance else 1.0)
        units = {"mean_error": math.sqrt(found["variance"]), "variance_error": found["variance"]}
        return found | {key: share and share * units[key] for key, share in shares.items()}

    def _of_real(self, measure: Measure) -> dict[str, Any]:
        return self._of_powers(self._tally.powers[-1, self._job.reals.index(measure)])

    @property
    def measures(self) -> dict[str, dict[str, float]]:
        """For each measure asked for: its mean and variance, and their standard errors."""
        return {measure.text: self._of_real(measure) for measure in self._job.measures}

    def to_dict(self, pmf: bool = False, extinction: bool = False) -> dict[str, Any]:
        report = super().to_dict(pmf, extinction)
        report.update(runs=self.runs, seed=self.seed)
        for name, entry in report.get("measures", {}).items() if pmf else ():
            entry |= self._law_of(name)
        for count, histogram in zip(self._job.counts, self._tally.histograms, strict=True):
            entry = report["counts"][count.text]
            if isinstance(count, Measure):
                entry |= self._of_real(count)
                continue
            fourth = math.fsum(n * (k - entry["mean"]) ** 4 for k, n in histogram.items())
            entry |= self._errors(entry["variance"], fourth / self.runs)
            if extinction:
                entry["extinct_error"] = math.sqrt(
                    entry["extinct"] * (1 - entry["extinct"]) / self.runs
                )
        return report
