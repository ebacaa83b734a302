from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from lsys.cli import options as o
from lsys.cli.console import say
from lsys.cli.reporting import Counts, Wanted, varied_from
from lsys.errors import LsysError
from lsys.support import limits

if TYPE_CHECKING:
    from lsys.analysis.statistics import Statistics
    from lsys.language.runtime.bound_grammar import Params
    from lsys.simulation.sobol import SobolIndices

_RUNS = 1000


def simulate(
    file: o.File,
    more_counts: o.MoreCounts = None,
    runs: Annotated[
        int | None,
        typer.Option(metavar="R", help="The plants (1000), or samples for --sensitivity (256)."),
    ] = None,
    counts: Counts = None,
    measures: Annotated[
        list[str] | None,
        typer.Option(
            "--measure",
            metavar="NAME",
            help="Add a variable, a field's total, height, length, leaf_area, or all.",
        ),
    ] = None,
    steps: o.Steps = None,
    seed: o.Seed = None,
    sets: o.Sets = None,
    pmf: Annotated[
        bool, typer.Option("--pmf", help="Add the distribution of each count and measure.")
    ] = False,
    extinction: o.Extinction = False,
    by_step: o.ByStep = False,
    plot: o.Plot = None,
    sweep: o.Sweep = None,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Give Sobol indices over the params' ranges.")
    ] = False,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="The sensitivity to this: p, p=0.2..0.6 or n=1,2,4."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Grow the plants on a Dask cluster.")
    ] = None,
    max_modules: o.MaxModules = limits.MODULES,
    substructures: o.Substructures = None,
    hooks: o.Hooks = None,
    data: o.Data = None,
    as_json: o.Json = False,
) -> None:
    """Estimate statistics of counts and sizes by growing many plants."""
    model = o.open_model(file, hooks, data)
    wanted = Wanted(pmf, extinction, by_step, plot, as_json)
    selectors = [*(counts or ()), *(more_counts or ())]
    if sensitivity or vary:
        from lsys.plants.loaded import SOBOL_SAMPLES

        if pmf or extinction or by_step or sweep:
            hint = "ask for --pmf, --extinction, --by-step or --sweep in a run of its own"
            raise LsysError("--sensitivity gives Sobol indices, and nothing else", hint=hint)
        indices = model.sobol(
            selectors,
            SOBOL_SAMPLES if runs is None else runs,
            steps,
            seed,
            o.params_from(sets),
            vary=varied_from(vary),
            measures=measures or (),
            scheduler=scheduler,
            max_modules=max_modules,
            substructures=substructures,
        )
        _show_indices(indices, wanted)
        return

    def work(params: Params) -> Statistics:
        return model.simulate(
            selectors,
            _RUNS if runs is None else runs,
            steps,
            seed,
            params,
            measures=measures or (),
            scheduler=scheduler,
            max_modules=max_modules,
            substructures=substructures,
            by_step=by_step or bool(plot and not sweep),
        )

    if sweep:
        wanted.sweep(sweep, o.params_from(sets), work)
    else:
        wanted.show(work(o.params_from(sets)), {}, [], None)


def _show_indices(indices: SobolIndices, wanted: Wanted) -> None:
    """They are printed first, so that a plot that fails does not lose a long run."""
    print(json.dumps(indices.to_dict()) if wanted.as_json else indices)
    if wanted.plot:
        from lsys.render.sensitivity_plots import plot_indices

        plot_indices(wanted.plot, indices)
        say(f"Wrote {wanted.plot}")
