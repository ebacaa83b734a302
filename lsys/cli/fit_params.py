from __future__ import annotations

import os
from typing import Annotated

import typer

from lsys import grammars
from lsys.cli import options as o
from lsys.cli.fitted import Encoding, Output, check_outputs, deliver
from lsys.errors import LsysError


def params(
    data: Annotated[
        str, typer.Argument(metavar="DATA", help="A sheet with a row for each plant or organ.")
    ],
    model: Annotated[str, typer.Option(metavar="FILE", help="A .lsys file, or a gallery name.")],
    free: Annotated[list[str], typer.Option(metavar="NAME ...", help="The params to fit.")],
    more_free: o.MoreCounts = None,
    output: Output = None,
    sets: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Fix a param, or start a free one here."),
    ] = None,
    maps: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="OLD=NEW", help="Rename a column or an organ of the data."),
    ] = None,
    runs: Annotated[
        int,
        typer.Option(metavar="R", min=20, max=10**6, help="Plants in each trial, if simulated."),
    ] = 1000,
    seed: o.Seed = None,
    hooks: o.Hooks = None,
    tables: Annotated[
        list[str] | None,
        typer.Option("--data", metavar="NAME=FILE", help="Read a table of the model from here."),
    ] = None,
    encoding: Encoding = None,
    plot: o.Plot = None,
    as_json: o.Json = False,
) -> None:
    """The params of any grammar, from measured plants."""
    from lsys.calibration.free_params import FreeParams
    from lsys.calibration.report import calibration_report
    from lsys.calibration.search import calibrate
    from lsys.calibration.sheet import read_observations
    from lsys.fitting.reading.data_files import Kind, kind_of, read_data

    loaded, source = o.open_model(model, hooks, tables), read_data(data, encoding)
    kind_of(source, (Kind.SHEET,))  # refuses any other
    check_outputs(output, plot)
    included = _name_to_include(model, output)
    bound_grammar, _, seed = loaded.bind(None, seed, o.params_from(sets))
    names = [
        name for text in (*free, *(more_free or ())) for name in text.replace(",", " ").split()
    ]
    if not names:
        raise LsysError("--free names no param", hint="such as --free resistance projection")
    observations = read_observations(source, bound_grammar, _renamings(maps))
    fit = calibrate(observations, FreeParams(bound_grammar, names), runs, seed)
    report = calibration_report(fit, included)
    if tables:
        report = report.with_comment(f"The fit was made with --data {' --data '.join(tables)}.")
    if plot:
        from lsys.render.calibration_plot import plot_calibration

        plot_calibration(plot, fit)
    deliver(report, output, plot, as_json)


def _renamings(texts: list[str] | None) -> dict[str, str]:
    pairs = [text.partition("=") for text in texts or ()]
    for text, (old, _, new) in zip(texts or (), pairs, strict=True):
        if not (old.strip() and new.strip()):
            raise LsysError(f"--map takes OLD=NEW, not `{text}`", hint="such as --map leaves=Leaf")
    return {old.strip(): new.strip() for old, _, new in pairs}


def _name_to_include(model: str, output: str | None) -> str:
    """As seen from the written file."""
    folder = os.path.dirname(os.path.abspath(output or "out"))
    if o.is_example(model):
        name = grammars.path_of(model).name
        if os.path.exists(os.path.join(folder, name)) or os.path.basename(output or "") == name:
            message = f"a file called {name} beside the output would hide the example"
            raise LsysError(message, hint="write to another name or folder, or fit that file")
        return name
    try:
        return os.path.relpath(model, folder).replace(os.sep, "/")
    except ValueError:  # on another drive of Windows
        return os.path.abspath(model).replace(os.sep, "/")
