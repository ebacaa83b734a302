"""Estimates the preformation, neoformation and rest of rhythmic axes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from lsys.fitting.counts import Rhythm
from lsys.fitting.estimation.intervals import Estimate, bic, estimate, proportion
from lsys.fitting.estimation.regions import Region, climbed, widened
from lsys.fitting.estimation.rhythm_laws import MOST_TRIALS, CountLaws
from lsys.fitting.estimation.rhythm_model import RhythmModel, Sample
from lsys.support.arrays import Floats

# The least that is expected in a class of the test of fit.
_CLASS_SIZE = 5


@dataclass(frozen=True)
class RhythmFit:
    """Of one physiological age. The upper end of an interval is None where the data set none.

    `laws` has one candidate each. `bics` is by whether there is neoformation, for those tried.
    `empty` is the chance that a growth unit makes nothing.
    """

    data: Rhythm
    log_likelihood: float
    estimates: dict[str, Estimate]
    laws: dict[str, CountLaws]
    bics: dict[bool, float]
    samples: dict[str, Sample]
    empty: float


def fit_rhythm(data: Rhythm, year: int | None, neoforms: bool | None) -> RhythmFit:
    """Unless `neoforms` says, BIC chooses whether there is neoformation."""
    # Only whole axes tie the rest to the extension. Apart, each has fewer parameters.
    parts = [data] if data.axes else [replace(data, rests=Rhythm().rests), Rhythm(rests=data.rests)]
    fit = RhythmFit(data, 0, {}, {}, {}, {}, 0)
    for part in parts:
        if size := (part.extensions + part.rests).total() + part.axes.total():
            tried = _climbed_models(part, year, neoforms)
            bics = {m.neoforms: bic(region.height, len(m.ranges), size) for m, region in tried}
            fit = _with(fit, *min(tried, key=lambda pair: bics[pair[0].neoforms]))
            fit = replace(fit, bics=bics) if part.extensions or part.axes else fit
    return _with_activity(fit)


def _climbed_models(
    data: Rhythm, year: int | None, neoforms: bool | None
) -> list[tuple[RhythmModel, Region]]:
    extends = bool(data.extensions or data.axes)
    first = RhythmModel(data, year, extends and bool(neoforms))
    region = climbed(first.log_likelihood, len(first.ranges), _effort(first))
    if neoforms is not None or not extends:
        return [(first, region)]
    # On whole axes the larger search is slow, so it is made only where the first law fits poorly.
    if data.axes and min(map(chance_of_a_worse_fit, first.marginals(region.peak).values())) > 0.1:
        return [(first, region)]
    second = RhythmModel(data, year, True)
    return [
        (first, region),
        (second, climbed(second.log_likelihood, len(second.ranges), _effort(second))),
    ]


def _effort(model: RhythmModel) -> int:
    """With neoformation each N has a peak of its own. Whole axes are too slow to search twice."""
    return 2 if model.neoforms and not model.data.axes else 1


def _with(fit: RhythmFit, model: RhythmModel, region: Region) -> RhythmFit:
    def on_even_scales(points: Floats) -> Floats:
        return np.asarray(np.log(np.stack(list(model.quantities(points).values()), axis=1) + 0.1))

    region = widened(region, model.log_likelihood, on_even_scales, _effort(model))
    peak, best = region.peak[np.newaxis], region.heights.argmax()
    limits = {name: high for name, (low, high) in model.ranges.items() if low}
    limits |= {"preformation N": MOST_TRIALS}
    estimates = {}
    for name, values in model.quantities(region.points).items():
        values = np.maximum(np.rint(values), 1) if name == "preformation N" else values
        estimates[name] = estimate(values[best], values.min(), values.max())
        if values.max() > 0.98 * limits.get(name, np.inf):
            estimates[name]["interval"][1] = None
    if any(own["interval"][1] is None for name, own in estimates.items() if name.endswith("mean")):
        estimates.get("cycle mean", {"interval": [0, 0]})["interval"][1] = None
    return replace(
        fit,
        log_likelihood=fit.log_likelihood + region.height,
        estimates=fit.estimates | estimates,
        laws=fit.laws | model.laws(peak),
        samples=fit.samples | model.marginals(region.peak),
        empty=float(model.extension(peak)[0, 0]) if "preformation N" in estimates else fit.empty,
    )


def _with_activity(fit: RhythmFit) -> RhythmFit:
    """Given its duration, the phytomers of a unit are binomial whatever the other laws are."""
    from scipy import stats

    if not (steps := sum(duration * times for (duration, _), times in fit.data.timed.items())):
        return fit
    durations, phytomers = np.array(list(fit.data.timed)).T
    times = np.array(list(fit.data.timed.values()), float)
    activity = proportion(times @ phytomers, steps)
    height = float(times @ stats.binom.logpmf(phytomers, durations, activity["value"]))
    estimates = fit.estimates | {"activity": activity}
    return replace(fit, log_likelihood=fit.log_likelihood + height, estimates=estimates)


def chance_of_a_worse_fit(sample: Sample) -> float:
    """Pearson's test, on classes of neighbouring values. It allows for no fitted parameter, so it
    errs on the side of the law."""
    total = sample.seen.sum()
    classes = [np.zeros(2)]
    for pair in np.stack([sample.seen, total * sample.chances], axis=1):
        if classes[-1][1] >= _CLASS_SIZE:
            classes.append(np.zeros(2))
        classes[-1] += pair
    classes[-1][1] += max(total * (1 - sample.chances.sum()), 0)
    if len(classes) > 1 and classes[-1][1] < _CLASS_SIZE:
        last = classes.pop()
        classes[-1] += last
    if len(classes) < 2:
        return 1.0
    seen, expected = np.array(classes).T
    return float(special.chdtrc(len(classes) - 1, ((seen - expected) ** 2 / expected).sum()))
