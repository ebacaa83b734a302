"""What `lsys fit params` prints and writes."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from lsys.calibration.estimates import Estimate, correlations_of, estimates_of
from lsys.calibration.search import Calibration
from lsys.errors import plural
from lsys.fitting.reports.blocks import Report, comment, provenance
from lsys.support.arrays import Floats
from lsys.support.tables import aligned

# Past this many params, only the strong correlations are printed.
_LARGEST_TABLE, _STRONG = 6, 0.8
_NOT_EXACT = "no exact analysis: "


def calibration_report(fit: Calibration, included: str) -> Report:
    """`included` is the name by which the written grammar finds the model."""
    estimates, correlations = estimates_of(fit), correlations_of(fit)
    misses, notes = _misses(fit), list(_notes(fit, estimates))
    numbers = {
        "method": fit.method.name,
        "estimates": {
            each.name: {
                "value": each.value,
                "standard_error": each.standard_error,
                "interval": each.interval,
            }
            for each in estimates
        },
        "log_likelihood": fit.conclusion.log_likelihood,
        "correlations": [
            [None if np.isnan(r) else r for r in row] for row in correlations.tolist()
        ],
        "undetermined": [each.name for each in estimates if each.doubt],
        "series": misses,
        "converged": fit.has_settled,
        "notes": notes,
    }
    name, data = fit.free.bound_grammar.grammar.files[0], fit.data
    sample = plural(len(data), "value")
    sample += f" of {plural(data.plants, 'plant')}" if data.knows_plants else ""
    parts = [
        f"{name} fitted to {sample}; log-likelihood {fit.conclusion.log_likelihood:.3f}\n"
        f"By {fit.method.description}",
        aligned([["param", "estimate", "± s.e.", "95% interval"], *map(_row, estimates)]),
        _correlations(fit.free.names, correlations),
        aligned(
            [
                ["series", "values", "RMSE"],
                *([name, str(of["values"]), f"{of['rmse']:.3g}"] for name, of in misses.items()),
            ]
        ),
        "\n".join(notes),
    ]
    block = provenance(name, data.file, sample) + _grammar(fit, estimates, included)
    return Report(numbers, "\n\n".join(filter(None, parts)), block)


def _row(estimate: Estimate) -> list[str]:
    error = "" if estimate.standard_error is None else f"{estimate.standard_error:.2g}"
    interval = "{:.4g} to {:.4g}".format(*estimate.interval) if estimate.interval else ""
    return [estimate.name, f"{estimate.value:.5g}", error, interval]


def _misses(fit: Calibration) -> dict[str, dict[str, Any]]:
    data = fit.data
    squares = (fit.conclusion.means[data.which] - data.value) ** 2
    sizes, sums = np.bincount(data.series_of), np.bincount(data.series_of, squares)
    return {
        name: {"values": int(size), "rmse": float(np.sqrt(total / size))}
        for name, size, total in zip(data.series, sizes, sums, strict=True)
    }


def _correlations(names: list[str], table: Floats) -> str:
    known = np.flatnonzero(~np.isnan(np.diag(table)))
    if len(known) < 2:
        return ""
    if len(known) <= _LARGEST_TABLE:
        rows = [[names[i], *(f"{table[i, j]:.2f}" for j in known)] for i in known]
        return aligned([["correlation", *(names[k] for k in known)], *rows])
    pairs = [(i, j) for i in known for j in known if i < j and abs(table[i, j]) >= _STRONG]
    rows = [[f"{names[i]}, {names[j]}", f"{table[i, j]:.2f}"] for i, j in pairs]
    if not rows:
        return f"No two estimates have a correlation as strong as {_STRONG}."
    return aligned([[f"correlations of {_STRONG} or more", ""], *rows])


def _notes(fit: Calibration, estimates: list[Estimate]) -> Iterator[str]:
    if fit.why_simulated:
        yield f"Plants were simulated, since {fit.why_simulated.removeprefix(_NOT_EXACT)}."
    if not fit.has_settled:
        yield "The search had not settled. Go on from these values, or free fewer params."
    yield from fit.conclusion.notes
    for each in estimates:
        if each.doubt:
            yield f"The data do not determine `{each.name}`: {each.doubt}."
        if each.remark:
            yield f"`{each.name}` {each.remark}."


def _grammar(fit: Calibration, estimates: list[Estimate], included: str) -> str:
    bound_grammar = fit.free.bound(fit.point)
    found = {each.name: each for each in estimates}
    lines = [f'include "{included}"\n']
    for name, value in bound_grammar.overrides.items():
        if name not in bound_grammar.grammar.params:
            lines.append(f"{name}: {value!r}\n")
            continue
        bounds = bound_grammar.ranges.get(name)
        shown = value
        if bounds is None or bounds[0] <= float(f"{value:.8g}") <= bounds[1]:
            shown = float(f"{value:.8g}") if name in found else value
        line = f"param {name} = {_number(shown)}"
        line += " in {}..{}".format(*map(_number, bounds)) if bounds else ""
        lines.append(f"{line}  {comment(_remark(found.get(name)))}")
    return "".join(lines)


def _remark(estimate: Estimate | None) -> str:
    if estimate is None:
        return "set, not fitted"
    if estimate.doubt:
        return "not determined by the data"
    return "fitted" if estimate.standard_error is None else f"± {estimate.standard_error:.2g}"


def _number(value: float) -> str:
    return repr(value).removesuffix(".0")
