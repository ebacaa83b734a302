"""A fit of rhythmic axes, as tables and as laws for axes.lsys."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lsys.errors import plural
from lsys.fitting.estimation.intervals import Estimate
from lsys.fitting.estimation.rhythm import RhythmFit, chance_of_a_worse_fit
from lsys.fitting.reports import blocks
from lsys.support.arrays import Floats
from lsys.support.tables import aligned

_SHARES = ("preformation p", "neoformation share", "neoformation c", "activity")
# What axes.lsys has where a law is not given.
_DEFAULTS = {"preformation": "1", "neoformation": "0", "rest": "0"}


def rhythm_report(fits: Sequence[RhythmFit], year: int | None, path: str) -> blocks.Report:
    height = sum(fit.log_likelihood for fit in fits)
    ages = [_numbers(fit, year) for fit in fits]
    sample = _sample(fits)
    text = [f"Rhythmic axes, from {sample}; log-likelihood {height:.3f}"]
    for age, (fit, own) in enumerate(zip(fits, ages, strict=True), 1):
        rows = [[name, _shown(each)] for name, each in fit.estimates.items()]
        text += [
            aligned([[f"age {age}", "estimate (95% interval)"], *rows]),
            "\n".join(own["notes"]),
        ]
    block = blocks.provenance("Laws for axes.lsys", path, sample) + _block(fits, year)
    numbers = {"log_likelihood": height, "year": year, "ages": ages}
    return blocks.Report(numbers, "\n\n".join(filter(None, text)), block)


def laws_to_plot(fits: Sequence[RhythmFit], year: int | None) -> dict[str, tuple[Floats, Floats]]:
    return {
        f"{_title(name, fit, year)}, age {age}": (sample.chances, sample.seen / sample.seen.sum())
        for age, fit in enumerate(fits, 1)
        for name, sample in fit.samples.items()
    }


def _title(sample: str, fit: RhythmFit, year: int | None) -> str:
    if sample == "extension":
        return "steps of extension" if fit.data.timed else "phytomers in a growth unit"
    return (
        "steps of rest" if sample == "rest" else f"{sample} {'in a year' if year else 'on an axis'}"
    )


def _sample(fits: Sequence[RhythmFit]) -> str:
    units = sum(fit.data.extensions.total() for fit in fits)
    rests = sum(fit.data.rests.total() for fit in fits)
    axes = sum(fit.data.axes.total() for fit in fits)
    counts = {"growth unit": units, "rest": rests, "whole shoot": axes}
    return " and ".join(plural(count, noun) for noun, count in counts.items() if count)


def _numbers(fit: RhythmFit, year: int | None) -> dict[str, Any]:
    return {
        "log_likelihood": fit.log_likelihood,
        "estimates": {name.replace(" ", "_"): each for name, each in fit.estimates.items()},
        "laws": {name: _law(fit, name) for name in fit.laws},
        "bic": {f"with{'' if has else 'out'}_neoformation": bic for has, bic in fit.bics.items()},
        "undetermined": [name.replace(" ", "_") for name in _undetermined(fit)],
        "notes": list(_notes(fit, year)),
    }


def _shown(entry: Estimate) -> str:
    value, low, high = (
        None if x is None else f"{round(x, 6):.4g}" for x in (entry["value"], *entry["interval"])
    )
    return f"{value} ({low} to {high})" if high else f"{value} ({low} or more)"


def _undetermined(fit: RhythmFit) -> list[str]:
    """A share that may lie in over half its range, or a size that may vary tenfold."""

    def is_loose(name: str, low: float, high: float | None) -> bool:
        if high is None:
            return True
        return high - low > 0.5 if name in _SHARES else high > 10 * max(low, 0.1)

    return [name for name, each in fit.estimates.items() if is_loose(name, *each["interval"])]


def _notes(fit: RhythmFit, year: int | None) -> Iterator[str]:
    data = fit.data
    if len(fit.bics) == 2:
        verdict = "is needed" if "neoformation" in fit.laws else "is not needed, and is left out"
        bics = f"{fit.bics[True]:.1f} with it, {fit.bics[False]:.1f} without"
        yield f"Neoformation {verdict}: BIC is {bics}."
    elif list(fit.bics) == [False]:
        yield "Neoformation was not tried; --neoformation fits it."
    if loose := _undetermined(fit):
        yield f"The data do not determine: {', '.join(loose)}."
    if "preformation" not in fit.laws:
        yield "Extension is unknown. It needs a column `phytomers` or `duration`."
    elif "activity" not in fit.estimates:
        yield "The activity is taken as 1. To fit it, give each unit's `duration` and `phytomers`."
    if data.axes and not (data.extensions or data.rests or any(a.phytomers for a in data.axes)):
        yield "Counts of growth units alone tell the cycle, but hardly its two parts."
    if "rest" not in fit.laws and year:
        yield "The rest is unknown, so there is one growth unit a year."
    elif "rest" not in fit.laws:
        yield "The rest is unknown. It needs `rest` or `growth units`, or for annual shoots --year."
    if data.rests and year:
        yield "A long rest is cut short by the year's end, so measured rests understate the law."
    if fit.empty > 0.02:
        yield f"{fit.empty:.0%} of the fitted growth units are empty, which lengthens the rests."
    for name, sample in fit.samples.items():
        if (chance := chance_of_a_worse_fit(sample)) < 0.01:
            yield f"The {_title(name, fit, year)} do not follow the fitted law (p = {chance:.1g})."


def _law(fit: RhythmFit, name: str) -> str:
    if name not in fit.laws:
        return _DEFAULTS[name]
    law = fit.laws[name]
    size, dispersion = float(law.size[0]), float(law.dispersion[0])
    if dispersion < 1:
        return f"binomial({round(size)}, {blocks.number(1 - dispersion)})"
    text = f"negative_binomial({blocks.number(size)}, {blocks.number(1 / dispersion)})"
    if name == "neoformation":
        return f"bernoulli({blocks.number(fit.estimates['neoformation share']['value'])}) * {text}"
    return text


def _block(fits: Sequence[RhythmFit], year: int | None) -> str:
    watched = [axis.steps for fit in fits for axis in fit.data.axes]
    block = f'include "axes.lsys"\nsteps: {year or max(watched, default=100)}\nconst rhythmic = 1\n'
    if year:
        block += f"const year = {year}\n"
        block += f"const polycyclic = {_table([float('rest' in fit.laws) for fit in fits])}\n"
    if any("activity" in fit.estimates for fit in fits):
        activities = [fit.estimates.get("activity", {"value": 1})["value"] for fit in fits]
        block += f"const activity = {_table(activities)}\n"
    for name in _DEFAULTS:
        if any(name in fit.laws for fit in fits):
            *first, last = (_law(fit, name) for fit in fits)
            cases = "".join(f"{law} if pa == {age} else " for age, law in enumerate(first, 1))
            block += f"func {name}(pa) = {cases}{last}\n"
    return block


def _table(values: Sequence[float]) -> str:
    listed = ", ".join(map(blocks.number, values))
    return listed if len(values) == 1 else f"[{listed}]"
