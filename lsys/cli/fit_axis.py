from __future__ import annotations

from typing import Annotated

import typer

from lsys.cli import options as o
from lsys.cli.fitted import Encoding, Output, check_outputs, deliver


def axis(
    data: Annotated[str, typer.Argument(metavar="DATA", help="A table of phytomers on each axis.")],
    output: Output = None,
    steps: Annotated[
        int | None,
        typer.Option("-n", "--steps", metavar="N", min=1, help="The axes' age, if known."),
    ] = None,
    rhythmic: Annotated[
        bool, typer.Option("--rhythmic", help="Fit the extension and the rest of growth units.")
    ] = False,
    year: Annotated[
        int | None, typer.Option(metavar="N", min=1, max=500, help="Steps in a year, with seasons.")
    ] = None,
    neoformation: Annotated[
        bool | None, typer.Option(help="Whether units neoform. By default, BIC chooses.")
    ] = None,
    column: Annotated[
        str | None, typer.Option(metavar="NAME|N", help="The column of phytomers.")
    ] = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    as_json: o.Json = False,
) -> None:
    """The activity b, the survival c and the rhythm ratio of axes, or their extension and rest."""
    from lsys.fitting.estimation.axis import fit_axis, laws_of
    from lsys.fitting.reading.axis_counts import read_axes
    from lsys.fitting.reading.data_files import Kind, kind_of, read_data
    from lsys.fitting.reports.axis import axis_report

    check_outputs(output, plot)
    source = read_data(data, encoding)
    kind_of(source, (Kind.SHEET,))  # refuses any other
    if rhythmic or year or neoformation is not None:
        from lsys.fitting.estimation.rhythm import fit_rhythm
        from lsys.fitting.reading.rhythm_counts import read_rhythms
        from lsys.fitting.reports.rhythm import laws_to_plot, rhythm_report

        ages = read_rhythms(source, column, steps, year).values()
        fits = [fit_rhythm(own, year, neoformation) for own in ages]
        report, laws = rhythm_report(fits, year, data), laws_to_plot(fits, year)
    else:
        axes = read_axes(source, column, steps)
        fit = fit_axis(axes)
        report, laws = axis_report(fit, data), laws_of(axes, fit) if plot else {}
    if plot:
        from lsys.render.fit_plots import plot_laws

        plot_laws(plot, laws)
    deliver(report, output, plot, as_json)
