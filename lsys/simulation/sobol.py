"""Sobol indices: how much of each count's variance comes from each param, over their ranges."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np

from lsys.analysis.measures import counts_from
from lsys.analysis.overflow import overflow_by
from lsys.analysis.param_uses import constants_named_in, params_behind
from lsys.analysis.statistics import place_of
from lsys.errors import LsysError, plural
from lsys.language.runtime.settings import whole_number
from lsys.simulation.batches import Job
from lsys.simulation.design import Vary, factors_from, rebound, sample_pairs
from lsys.simulation.variance_shares import CONFIDENCE, shares_of_variance
from lsys.support import limits, progress
from lsys.support.arrays import Floats
from lsys.support.tables import aligned, shown

_FEWEST_SAMPLES, _MOST_BATCHES, _MOST_VALUES = 16, 1024, 50_000_000
_WORTH_SAYING_SECONDS, _HOPELESS_SECONDS = 60, 2 * 24 * 3600
_FEWER = "take fewer runs or steps, or vary fewer params"


@dataclass(frozen=True)
class _Experiment:
    """Grows `plants` plants at each point. Without `steps`, a param may set their number."""

    job: Job
    names: list[str]
    plants: int
    steps: int | None

    def run(self, first: int, pairs: Floats) -> Floats:
        """(samples, points, plants, counts), for these samples, which are numbered from `first`."""
        return np.array([self._sample(k, a, b) for k, (a, b) in enumerate(pairs, first)])

    def _sample(self, sample: int, a: Floats, b: Floats) -> list[Floats]:
        mixed = np.where(np.eye(len(a), dtype=bool), b, a)
        run = 2 * self.plants * sample
        at_b = self.at(b, run + self.plants)
        return [self.at(a, run), at_b, *(self.at(point, run) for point in mixed)]

    def at(self, point: Floats, run: int) -> Floats:
        values = dict(zip(self.names, point.tolist(), strict=True))
        try:
            bound_grammar = rebound(self.job.bound_grammar, values)
            steps = bound_grammar.settings.steps if self.steps is None else self.steps
            job = replace(self.job, bound_grammar=bound_grammar, steps=steps)
            return _with_patterns_read_again(job).values(run, self.plants)
        except LsysError as error:
            sample = ", ".join(f"{name}={value!r}" for name, value in values.items())
            hint = "narrow the ranges, or list the values of a param that takes only some"
            message = f"{error.message}, for the sample {sample}"
            raise LsysError(
                message, error.place, "; ".join(filter(None, [hint, error.hint]))
            ) from None


class SobolIndices:
    """What `Model.sobol` gives. Each index is a share of a count's whole variance."""

    def __init__(
        self, job: Job, steps: int | None, runs: int, vary: Vary, scheduler: str | None
    ) -> None:
        """`steps` is None if the job's come from the file."""
        if not (runs := whole_number("runs", runs, limits.RUNS)):
            raise LsysError("`runs` must be at least 1")
        self._job, self._scheduler = job, scheduler
        self._factors, self._left_out = factors_from(job.bound_grammar, vary)
        self.params = [factor.name for factor in self._factors]
        self.counts = [each.text for each in job.asked]
        self.samples = max(1 << (runs - 1).bit_length(), _FEWEST_SAMPLES)
        behind = set().union(*(params_behind(each, job.bound_grammar) for each in job.asked))
        unread = set(job.bound_grammar.grammar.params) - behind
        varied = [name for name in self.params if name not in unread]
        experiment = _Experiment(job.lean(), varied, 2 if _is_random(job) else 1, steps)
        self._shape = self.samples, 2 + len(varied), experiment.plants
        self.plants = math.prod(self._shape)
        grown = self._grown(experiment)
        idle = [name for name in self.params if name in unread]
        self._shares = {
            count: shares_of_variance(grown[..., k], varied, idle)
            for k, count in enumerate(self.counts)
        }
        for entry in self._shares.values():
            entry["params"] = {name: entry["params"][name] for name in self.params}
            if not math.isfinite(entry["variance"]):
                raise overflow_by(job.steps)

    def _grown(self, experiment: _Experiment) -> Floats:
        if self.plants * max(len(self.counts), len(self.params)) > _MOST_VALUES:
            message = f"the design has {self.plants:,} plants, too many to keep their counts"
            raise LsysError(message, hint=_FEWER)
        pairs = sample_pairs(self._factors, self.samples, self._job.seed)
        pairs = pairs[..., [self.params.index(name) for name in experiment.names]]
        if not self._scheduler:
            with progress.step_of("Simulating", 0, self.samples):
                self._refuse_endless_work(experiment, pairs[0])
        grown, done = np.empty((*self._shape, len(self.counts))), 0
        for batch in self._batches(experiment, pairs):
            grown[done : done + len(batch)] = batch
            progress.report("Simulating", done := done + len(batch), self.samples)
        return grown

    def _refuse_endless_work(self, experiment: _Experiment, pair: Floats) -> None:
        """Judged by the quicker of two points, since the first may have to wait for compiling."""
        quickest = math.inf
        for run, point in enumerate(pair):
            started = perf_counter()
            experiment.at(point, run * experiment.plants)
            quickest = min(quickest, perf_counter() - started)
        seconds = quickest * self.plants / experiment.plants
        span = f"{seconds / 3600:,.0f} hours" if seconds > 7200 else f"{seconds / 60:.0f} min"
        forecast = f"growing {self.plants:,} plants is likely to take {span} or more"
        if seconds > _HOPELESS_SECONDS:
            raise LsysError(forecast, hint=f"{_FEWER}, or use a cluster")
        if seconds > _WORTH_SAYING_SECONDS:
            logging.getLogger("lsys").info("%s.", forecast.capitalize())

    def _batches(self, experiment: _Experiment, pairs: Floats) -> Iterator[Floats]:
        size = math.ceil(self.samples / _MOST_BATCHES)
        batches = ((k, pairs[k : k + size]) for k in range(0, self.samples, size))
        if self._scheduler:
            from lsys.simulation.cluster import run_on

            yield from run_on(self._scheduler, experiment, batches)
            return
        for first, part in batches:
            with progress.step_of("Simulating", first, self.samples):
                batch = experiment.run(first, part)
            yield batch

    def _of(self, count: str) -> dict[str, Any]:
        return self._shares[self.counts[place_of(count, self.counts)]]

    def _index(self, kind: str, count: str, param: str) -> float | None:
        if param not in self.params:
            hint = f"those varied are {', '.join(self.params)}"
            raise LsysError(f"`{param}` was not varied", hint=hint)
        index: float | None = self._of(count)["params"][param][kind]
        return index

    def first(self, count: str, param: str) -> float | None:
        """The share that the param explains by itself. None if the count never varies."""
        return self._index("first", count, param)

    def total(self, count: str, param: str) -> float | None:
        """The share in which it has any part, alone or with other params."""
        return self._index("total", count, param)

    def chance(self, count: str) -> float | None:
        """The share that would be left if every param were known."""
        share: float | None = self._of(count)["chance"]
        return share

    def to_dict(self) -> dict[str, Any]:
        """The report that `--json` prints."""
        return {
            "steps": self._job.steps,
            "seed": self._job.seed,
            "samples": self.samples,
            "plants": self.plants,
            "varied": {factor.name: factor.to_dict() for factor in self._factors},
            "left_out": self._left_out,
            "sobol": self._shares,
        }

    def title(self) -> str:
        name, seed = self._job.bound_grammar.grammar.files[0], self._job.seed
        return f"{name} at step {self._job.steps}: Sobol indices, seed {seed}"

    def __repr__(self) -> str:
        samples, points, plants = self._shape
        design = f"{samples:,} samples x {points} points x {plural(plants, 'plant')}"
        heading = [self.title(), f"Grew {self.plants:,} plants: {design}."]
        heading.append(f"Varied {'; '.join(map(str, self._factors))}.")
        heading += [f"Left out {name}, which {why}." for name, why in self._left_out.items()]
        tables = [_table(count, entry) for count, entry in self._shares.items()]
        return "\n\n".join(["\n".join(heading), *tables])


def _with_patterns_read_again(job: Job) -> Job:
    """A count such as `Bud(k)` changes with the param k. A mixed stand reads its counts itself."""
    grammar = job.bound_grammar.grammar
    if grammar.placements or not any(constants_named_in(each, grammar) for each in job.counts):
        return job
    return replace(job, counts=counts_from([each.text for each in job.counts], job.bound_grammar))


def _is_random(job: Job) -> bool:
    """Whether two seeds may give different counts."""
    grammar = job.bound_grammar.grammar
    is_scattered = grammar.markers or grammar.stand or grammar.placements
    return bool(grammar.random or is_scattered or not grammar.is_repeatable)


def _table(count: str, entry: dict[str, Any]) -> str:
    def cells(source: dict[str, Any], key: str) -> list[str]:
        low, high = source[f"{key}_interval"]
        return [f"{source[key]:z.3f}", f"{low:z.3f}..{high:z.3f}"]

    if entry["chance"] is None:
        return f"{count} is {shown(entry['mean'])} in every sample."
    interval = f"{CONFIDENCE:.0%} interval"
    rows = [["param", "first", interval, "total", interval]]
    for name, indices in entry["params"].items():
        rows.append([name, *cells(indices, "first"), *cells(indices, "total")])
    if entry["chance"]:
        rows.append(["(chance)", *cells(entry, "chance"), "", ""])
    moments = f"mean {shown(entry['mean'])}, sd {shown(math.sqrt(entry['variance']))}"
    return f"{count}: {moments}\n{aligned(rows)}"
