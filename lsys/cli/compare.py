from __future__ import annotations

import json
import warnings
from typing import TYPE_CHECKING, Annotated

import typer

from lsys.cli import options as o
from lsys.cli.console import say
from lsys.cli.fitted import Encoding
from lsys.errors import LsysError, LsysWarning

if TYPE_CHECKING:
    from lsys.analysis.statistics import Statistics
    from lsys.fitting.counts import Measurement
    from lsys.language.runtime.bound_grammar import BoundGrammar

_FALLBACK_RUNS = 1000


def compare(
    file: Annotated[str, typer.Argument(metavar="MODEL", help="A .lsys file, or a gallery name.")],
    data: Annotated[str, typer.Argument(metavar="DATA", help="Counts by year: a table or an MTG.")],
    counts: o.Counts = None,
    meaning: Annotated[
        str,
        typer.Option(
            "--counts", metavar="total|new", help="All there in a year, or those born in it."
        ),
    ] = "total",
    renames: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="NAME=SEL", help="The count that a column or a class is."),
    ] = None,
    first_year: Annotated[
        int | None, typer.Option(metavar="YEAR", help="The year of step 1.")
    ] = None,
    runs: Annotated[int | None, typer.Option(metavar="R", help="Simulate, even if exact.")] = None,
    seed: o.Seed = None,
    sets: o.Sets = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    hooks: o.Hooks = None,
    tables: Annotated[
        list[str] | None,
        typer.Option("--data", metavar="NAME=FILE", help="Read a data table from this file."),
    ] = None,
    as_json: o.Json = False,
) -> None:
    """Place measured counts in the model's distribution, year by year."""
    from lsys.analysis.newborn import analyzed_newborn
    from lsys.analysis.slicing import NotExact
    from lsys.fitting.estimation import comparison
    from lsys.fitting.reading.data_files import Kind, kind_of, read_data
    from lsys.fitting.reading.measurements import measured_in_mtg, measured_in_table
    from lsys.fitting.reports.comparison import comparison_text
    from lsys.render.plots import check_output
    from lsys.simulation.newborn import simulated_newborn

    if plot:
        check_output(plot)
    if meaning not in ("total", "new"):
        hint = "to choose a module, give --count"
        raise LsysError(f"--counts takes `total` or `new`, not `{meaning}`", hint=hint)
    only_new = meaning == "new"
    if not all("=" in text for text in renames or ()):
        raise LsysError("--map takes NAME=SEL", hint="such as --map U='Unit(long)'")
    loaded = o.open_model(file, hooks, tables)
    params, renamed = o.params_from(sets), o.params_from(renames)
    bound_grammar = loaded.bind(None, None, params)[0]
    source = read_data(data, encoding)
    if kind_of(source, (Kind.SHEET, Kind.MTG)) is Kind.MTG:
        measured = measured_in_mtg(source, renamed, counts or (), bound_grammar, only_new)
    else:
        measured = measured_in_table(source, renamed, counts or ())

    def statistics_at(selectors: list[str], step: int) -> Statistics:
        nonlocal runs
        _, step, own_seed = loaded.bind(step, seed, params)
        try:
            if runs is None and only_new:
                return analyzed_newborn(bound_grammar, selectors, step)
            if runs is None:
                return loaded.analyze(selectors, step, params)
        except NotExact as error:
            say(f"Simulating, as there is {error.message}.")
        runs = _FALLBACK_RUNS if runs is None else runs
        if only_new:
            return simulated_newborn(bound_grammar, selectors, step, runs, own_seed)
        return loaded.simulate(selectors, runs, step, seed, params)

    report = comparison.compare(measured, first_year, statistics_at)
    report["counts"] = meaning
    if not only_new:
        _warn_of_a_fall(measured, bound_grammar)
    if plot:
        from lsys.render.fit_plots import plot_comparison

        plot_comparison(plot, report["comparisons"], only_new)
        say(f"Wrote {plot}")
    print(json.dumps(report) if as_json else comparison_text(report))


def _warn_of_a_fall(measured: list[Measurement], bound_grammar: BoundGrammar) -> None:
    from lsys.analysis.selectors import selectors_from
    from lsys.fitting.estimation.comparison import falls
    from lsys.fitting.vanishing import may_fall

    grammar = bound_grammar.grammar
    for before, after in () if grammar.placements else falls(measured):
        if not may_fall(selectors_from([after.count], bound_grammar)[0], grammar):
            owner = f" of {after.plant}" if after.plant else ""
            message = (
                f"`{after.count}`{owner} falls from {before.value} in {before.year} to "
                f"{after.value} in {after.year}, which the model's total cannot do"
            )
            hint = "if these are the numbers that are new in each year, give --counts new"
            warnings.warn(LsysWarning(message, hint=hint), stacklevel=1)
            return
