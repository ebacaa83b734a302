"""The part of `lsys fit markov` that follows growth units along axes."""

from __future__ import annotations

from lsys.errors import LsysError, Source
from lsys.fitting.estimation.terminal_fates import fit_terminal_fates
from lsys.fitting.reading.sequence_files import Reading
from lsys.fitting.reading.succession import succession_in
from lsys.fitting.reports.blocks import Report, with_selection
from lsys.fitting.reports.terminal_fates import terminal_report


def terminal_fates(
    source: Source,
    reading: Reading,
    classes: str | None,
    floral: str | None,
    orders: range,
    name: str,
    plot: str | None,
) -> Report:
    """Also draws the plot."""
    if reading.reverse or reading.padding or reading.rows or (classes and reading.names):
        flags = "--reverse, --padding and --rows do not go with --units, nor --names with --classes"
        raise LsysError(flags)
    data = succession_in(source, reading, classes, floral)
    fit = fit_terminal_fates(data, orders)
    report = terminal_report(fit, data, name)
    if plot:
        from lsys.render.fit_plots import plot_fates

        rows = {f"after {history}": row for history, row in report.numbers["rows"].items()}
        plot_fates(plot, ({"death": fit.deaths} if fit.deaths else {}) | rows)
    kept = sum(unit.is_chosen for unit in data.units)
    return with_selection(report, reading.conditions, kept, len(data.units), "growth unit")
