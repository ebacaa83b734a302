from __future__ import annotations

import os
import re
import warnings
from typing import TYPE_CHECKING, Annotated

import typer

from lsys.cli import options as o
from lsys.cli.console import say
from lsys.cli.fit_axis import axis
from lsys.cli.fit_params import params
from lsys.cli.fitted import Encoding, Output, check_outputs, deliver
from lsys.errors import LsysError, LsysWarning
from lsys.support.files import check_destination

if TYPE_CHECKING:
    from lsys.fitting.reading.sequence_files import Reading
    from lsys.fitting.reports.blocks import Report
    from lsys.fitting.sequences import Sequences

app = typer.Typer(no_args_is_help=True, help="Fit a model to measurements, and write it as .lsys.")
app.command()(params)

Data = Annotated[str, typer.Argument(metavar="DATA", help="A sheet, a .seq file or an MTG.")]
Column = Annotated[
    str | None, typer.Option(metavar="NAME|N", help="The column or feature to read.")
]
Names = Annotated[
    str | None, typer.Option(metavar="A,B,...", help="Name the codes from 0, or as 0=A,4=B.")
]
Reverse = Annotated[bool, typer.Option("--reverse", help="The data run from tip to base.")]
Padding = Annotated[str | None, typer.Option(metavar="CODE", help="Drop it from the ends.")]
Rows = Annotated[
    str | None,
    typer.Option(metavar="shoots|nodes|ranks", help="What a row is, if it cannot be told."),
]
Scale = Annotated[int | None, typer.Option(metavar="N", help="The scale of an MTG's shoots.")]
Where = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE|LO..HI", help="Fit only such shoots, as in year=96."),
]
Length = Annotated[
    str | None, typer.Option(metavar="LO..HI", help="Fit only shoots of so many nodes.")
]
Variables = Annotated[
    str | None, typer.Option(metavar="A,B,...", help="Name the variables of a .seq file.")
]
Name = Annotated[str, typer.Option(metavar="WORD", help="The block's name.")]


@app.command()
def markov(
    data: Data,
    output: Output = None,
    order: Annotated[str, typer.Option(metavar="K|1..3", help="From a range, BIC chooses.")] = "1",
    units: Annotated[
        bool, typer.Option("--units", help="Of growth units along axes, and not of nodes.")
    ] = False,
    classes: Annotated[
        str | None,
        typer.Option(metavar="NAME=LO..HI,...", help="The units' classes, by length or letter."),
    ] = None,
    floral: Annotated[
        str | None, typer.Option(metavar="CLASS", help="Units that go on in a bourse shoot.")
    ] = None,
    name: Name = "chain",
    column: Column = None,
    names: Names = None,
    reverse: Reverse = False,
    padding: Padding = None,
    rows: Rows = None,
    scale: Scale = None,
    where: Where = None,
    length: Length = None,
    variables: Variables = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    as_json: o.Json = False,
) -> None:
    """A Markov chain of successive fates."""
    from lsys.fitting.estimation.markov import fit_markov
    from lsys.fitting.reading.data_files import read_data
    from lsys.fitting.reading.sequence_files import Reading, read_sequences
    from lsys.fitting.reports.markov import markov_report

    check_outputs(output, plot)
    reading = Reading(column, names, reverse, padding, rows, scale, where or (), length, variables)
    if units or classes is not None or floral is not None:
        from lsys.cli.fit_units import terminal_fates

        source, orders = read_data(data, encoding), _range("--order", order)
        report = terminal_fates(source, reading, classes, floral, orders, name, plot)
        deliver(report, output, plot, as_json)
        return
    sequences = read_sequences(data, reading, encoding)
    chain, tried = fit_markov(sequences, _range("--order", order))
    report = _selected(markov_report(chain, tried, sequences, name), reading, sequences)
    if plot:
        from lsys.render.fit_plots import plot_shoots

        plot_shoots(plot, sequences, chain.by_rank, None)
    deliver(report, output, plot, as_json)


@app.command()
def hsmc(
    data: Annotated[
        str, typer.Argument(metavar="DATA", help="Shoots, or a .hsc model to convert.")
    ],
    output: Output = None,
    zones: Annotated[
        str | None, typer.Option(metavar="K|2..6", help="From a range, BIC chooses.")
    ] = None,
    init: Annotated[
        str | None, typer.Option(metavar="MODEL", help="Start from a .hsc or .lsys.")
    ] = None,
    iterations: Annotated[
        int, typer.Option(metavar="N", min=0, help="At most; 0 only scores.")
    ] = 200,
    restarts: Annotated[
        int, typer.Option(metavar="N", min=1, max=1000, help="Random starts.")
    ] = 16,
    seed: Annotated[int, typer.Option(metavar="N", min=0, max=2**63, help="Of those starts.")] = 0,
    censored: Annotated[
        bool, typer.Option("--censored", help="The shoots were still growing.")
    ] = False,
    bootstrap: Annotated[
        int | None, typer.Option(metavar="N", min=10, help="Refits, for intervals.")
    ] = None,
    segments: Annotated[
        str | None, typer.Option(metavar="OUT.csv", help="Write each node's zone.")
    ] = None,
    name: Name = "shoot",
    column: Column = None,
    names: Names = None,
    reverse: Reverse = False,
    padding: Padding = None,
    rows: Rows = None,
    scale: Scale = None,
    where: Where = None,
    length: Length = None,
    variables: Variables = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    as_json: o.Json = False,
) -> None:
    """The branching zones of shoots: a hidden semi-Markov chain."""
    from lsys.fitting.estimation.hsmc import Search, fit_hsmc
    from lsys.fitting.reading.coding import parse_names
    from lsys.fitting.reading.data_files import SHOOTS, Kind, kind_of, read_data
    from lsys.fitting.reading.hsc import parse_hsc
    from lsys.fitting.reading.sequence_files import Reading, sequences_in
    from lsys.fitting.reading.starts import read_start
    from lsys.fitting.reports.blocks import Report
    from lsys.fitting.reports.hsmc import converted, hsmc_report, write_segments

    check_outputs(output, plot)
    source = read_data(data, encoding)
    if kind_of(source, (*SHOOTS, Kind.HSC)) is Kind.HSC:
        if zones or init or bootstrap or segments or plot or where or length:
            message = f"{data} is a model, not shoots: it is converted, and nothing is fitted"
            hint = "to fit it, give `lsys fit hsmc DATA --init MODEL`"
            warnings.warn(LsysWarning(message, hint=hint), stacklevel=1)
        given = parse_names(names) if names else None
        block = converted(parse_hsc(source), os.path.basename(data), given, name)
        deliver(Report({}, "", block), output, None, as_json)
        return
    if (zones is None) == (init is None):
        raise LsysError("give either --zones or --init", hint="such as --zones 4, or --zones 2..6")
    start = read_start(init) if init else None
    names = names or (start.names if start else None)
    reading = Reading(column, names, reverse, padding, rows, scale, where or (), length, variables)
    sequences = sequences_in(source, reading)
    # Going on with a fit, from its own file and into it, is an edit of that file.
    goes_on = bool(init and output and os.path.exists(output) and os.path.samefile(init, output))
    for path in filter(None, (None if goes_on else output, segments)):
        check_destination(path)  # again, now that the inputs are known, before the long search
    search = Search(
        _range("--zones", zones or "1"), iterations, restarts, seed, censored, bootstrap or 0
    )
    fit = fit_hsmc(sequences, start.model if start else None, search)
    report = _selected(hsmc_report(fit, name), reading, sequences)
    if plot:
        from lsys.render.fit_plots import plot_shoots

        plot_shoots(plot, fit.data, fit.ending.model.by_rank, fit.paths)
    if segments:
        write_segments(fit, segments)
        say(f"Wrote {segments}")
    deliver(report, output, plot, as_json, goes_on)


app.command()(axis)


@app.command()
def branching(
    data: Data,
    output: Output = None,
    whorl: Annotated[int, typer.Option(metavar="K", min=1, max=100, help="Buds on a node.")] = 1,
    growing: Annotated[bool, typer.Option("--growing", help="Young buds may yet wake.")] = False,
    column: Column = None,
    names: Names = None,
    reverse: Reverse = False,
    padding: Padding = None,
    rows: Rows = None,
    scale: Scale = None,
    where: Where = None,
    length: Length = None,
    variables: Variables = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    as_json: o.Json = False,
) -> None:
    """Intensity, delays and coupling. A code is 0 for no branch, else 1 plus the delay."""
    from lsys.fitting.estimation.branching import fit_branching
    from lsys.fitting.reading.sequence_files import Reading, read_sequences
    from lsys.fitting.reports.branching import branching_report

    check_outputs(output, plot)
    reading = Reading(column, names, reverse, padding, rows, scale, where or (), length, variables)
    sequences = read_sequences(data, reading, encoding)
    fit = fit_branching(sequences, whorl, growing)
    report = _selected(branching_report(fit, sequences), reading, sequences)
    if plot:
        from lsys.render.fit_plots import plot_branching

        plot_branching(plot, sequences, fit)
    deliver(report, output, plot, as_json)


def _selected(report: Report, reading: Reading, data: Sequences) -> Report:
    from lsys.fitting.reports.blocks import with_selection

    kept = len(data.shoots)
    return with_selection(report, reading.conditions, kept, kept + data.left_out, "shoot")


def _range(flag: str, text: str) -> range:
    ends = re.fullmatch(r"\s*([0-9]{1,3})(?:\s*(?:\.\.|[-:])\s*([0-9]{1,3}))?\s*", text)
    if not ends or int(ends[2] or ends[1]) < int(ends[1]):
        raise LsysError(
            f"{flag} takes a number or a range, not `{text}`", hint="such as 3, or 1..4"
        )
    return range(int(ends[1]), int(ends[2] or ends[1]) + 1)
