from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lsys.cli import options as o
from lsys.cli.console import say
from lsys.cli.long_run import long_run_notes
from lsys.cli.reporting import Counts, Wanted, varied_from
from lsys.errors import LsysError

if TYPE_CHECKING:
    from lsys.analysis.cohorts import Cohorts
    from lsys.analysis.exact import Analysis
    from lsys.language.runtime.bound_grammar import Params


def analyze(
    file: o.File,
    more_counts: o.MoreCounts = None,
    counts: Counts = None,
    measures: Annotated[
        list[str] | None,
        typer.Option("--measure", metavar="NAME", help="Add a field's total, or a variable."),
    ] = None,
    steps: o.Steps = None,
    sets: o.Sets = None,
    pmf: o.Pmf = False,
    extinction: o.Extinction = False,
    by_step: o.ByStep = False,
    gf: Annotated[bool, typer.Option("--gf", help="Print the generating function.")] = False,
    at: Annotated[
        str | None, typer.Option(metavar="S1,S2", help="Evaluate it: a value for each count.")
    ] = None,
    cohorts: Annotated[
        bool, typer.Option("--cohorts", help="Add the expected organs by birth step and step.")
    ] = False,
    lifespans: Annotated[
        list[str] | None,
        typer.Option("--lifespan", metavar="SEL=N", help="Add the organs under N steps old."),
    ] = None,
    sinks: Annotated[
        list[str] | None,
        typer.Option("--sink", metavar="SEL=S0,S1", help="Add demand, from strengths by age."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("-o", "--output", metavar="OUT.csv", help="Write the cohorts.")
    ] = None,
    plot: o.Plot = None,
    runs: Annotated[
        int | None, typer.Option(metavar="R", help="Plot so many simulated plants as dots.")
    ] = None,
    seed: o.Seed = None,
    sweep: o.Sweep = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Add each mean's derivative by each param.")
    ] = False,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="A,B", help="The sensitivity to these params only.")
    ] = None,
    hooks: o.Hooks = None,
    data: o.Data = None,
    as_json: o.Json = False,
) -> None:
    """Give exact statistics of organ counts, without growing a plant."""
    wanted, params = Wanted(pmf, extinction, by_step, plot, as_json), o.params_from(sets)
    lives, strengths = _by_count("--lifespan", lifespans), _by_count("--sink", sinks)
    selectors = [*(counts or ()), *(more_counts or ()), *lives, *strengths]
    varied, sensitivity = varied_from(vary), sensitivity or bool(vary)
    if any(varied.values()):
        hint = "give that value with --set; ranges are for `lsys simulate --sensitivity`"
        raise LsysError("--vary takes only names here: a derivative is at one value", hint=hint)
    if runs is not None and sensitivity:
        raise LsysError("--runs adds no dots to --sensitivity", hint="use `lsys simulate`")
    if runs is not None and (sweep or not plot):
        raise LsysError("--runs adds dots to one --plot", hint="for estimates, use `lsys simulate`")
    if output and not output.lower().endswith(".csv"):
        raise LsysError(f"cannot write {output}: cohorts go to a .csv", hint="pictures take --plot")
    matrix_mode = cohorts or lives or strengths or output
    if sweep and (matrix_mode or gf or at or sensitivity):
        raise LsysError("--sweep gives moments, distributions and extinction, and nothing else")
    model, measured = o.open_model(file, hooks, data), measures or ()

    def work(given: Params) -> Analysis:
        return model.analyze(selectors, steps, given, measures=measured)

    if sweep:
        wanted.sweep(sweep, params, work)
        return
    slopes = None
    if sensitivity:
        slopes = model.sensitivity(selectors, steps, params, vary=list(varied), measures=measured)
    analysis = slopes.analysis if slopes else work(params)
    more: dict[str, Any] = {}
    notes = [] if as_json else long_run_notes(analysis, extinction)
    if gf:
        more["generating_function"] = analysis.formula()
        notes.append(more["generating_function"])
    if at:
        more["value_at"] = float(analysis.generating_function(*_numbers("--at", at)))
        notes.append(f"G({at}) = {more['value_at']:.12g}")
    if matrix_mode:
        table = analysis.cohorts()
        if cohorts:
            more["cohorts"] = dict(zip(table.counts, table.table.tolist(), strict=True))
            notes.append(repr(table))
        notes += _functioning(table, lives, strengths, more)
        if output:
            table.to_csv(output)
            say(f"Wrote {output}")
    if slopes:
        more |= slopes.to_dict()
        notes.append(repr(slopes))
        if plot:
            from lsys.render.sensitivity_plots import plot_elasticities

            plot_elasticities(plot, slopes)
            say(f"Wrote {plot}")
            wanted = replace(wanted, plot=None)
    dots = None
    if runs is not None:
        dots = model.simulate(selectors, runs, steps, seed, params, measures=measured, by_step=True)
    wanted.show(analysis, more, notes, dots)


def _numbers(flag: str, text: str) -> list[float]:
    try:
        numbers = [float(part) for part in text.split(",")]
        if all(abs(number) < 1e300 for number in numbers):
            return numbers
    except ValueError:
        pass
    raise LsysError(f"{flag} takes numbers with commas between them, not `{text}`")


def _by_count(flag: str, texts: list[str] | None) -> dict[str, list[float]]:
    pairs = [text.rpartition("=") for text in texts or ()]
    if not all(name for name, _, _ in pairs):
        raise LsysError(f"{flag} takes a count and a value", hint=f"such as {flag} Leaf=3")
    return {name.strip(): _numbers(flag, value) for name, _, value in pairs}


def _functioning(
    table: Cohorts,
    lives: dict[str, list[float]],
    sinks: dict[str, list[float]],
    report: dict[str, Any],
) -> list[str]:
    from lsys.support.tables import aligned, shown

    columns = {}
    for name, numbers in lives.items():
        if len(numbers) != 1:
            raise LsysError(f"--lifespan takes one number for `{name}`")
        series = table.functioning(name, numbers[0]).tolist()  # type: ignore[arg-type]
        columns[f"functioning {name}"] = report.setdefault("functioning", {})[name] = series
    if sinks:
        columns["demand"] = report["demand"] = table.demand(sinks).tolist()
    rows = [
        [str(step), *map(shown, row)]
        for step, row in enumerate(zip(*columns.values(), strict=True))
    ]
    return [aligned([["step", *columns], *rows])] if columns else []
