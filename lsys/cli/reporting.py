"""What `analyze` and `simulate` share: sweeping a param, printing and plotting."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lsys.cli import options as o
from lsys.cli.console import say
from lsys.errors import LsysError
from lsys.support import progress

if TYPE_CHECKING:
    from lsys.analysis.statistics import Statistics
    from lsys.language.runtime.bound_grammar import Params

Counts = Annotated[
    list[str] | None,
    typer.Option(
        "--count", metavar="SEL", help="What to count: A, Unit(floral), Bud(*, 1), total(area)."
    ),
]


def varied_from(texts: list[str] | None) -> dict[str, tuple[float, float] | set[float] | None]:
    """Each param that `--vary` names, with its range or its values if they are given."""
    varied: dict[str, tuple[float, float] | set[float] | None] = {}
    for text in texts or ():
        names, equals, values = text.partition("=")
        given: tuple[float, float] | set[float] | None = None
        try:
            if ".." in values:
                low, high = values.split("..")
                given = float(low), float(high)
            elif equals:
                given = set(map(float, values.split(",")))
        except ValueError:
            hint = "such as --vary p, --vary p=0.2..0.6 or --vary n=1,2,4"
            message = f"--vary takes a name, with a range or values if you wish, not `{text}`"
            raise LsysError(message, hint=hint) from None
        varied |= {name.strip(): given for name in names.split(",")}
    return varied


@dataclass(frozen=True)
class Wanted:
    pmf: bool
    extinction: bool
    by_step: bool
    plot: str | None
    as_json: bool

    def __post_init__(self) -> None:
        if self.plot:
            from lsys.render.plots import check_output

            check_output(self.plot)

    def report(self, statistics: Statistics) -> dict[str, Any]:
        report = statistics.to_dict(self.pmf, self.extinction)
        return report | ({"by_step": statistics.by_step()} if self.by_step else {})

    def show(
        self,
        statistics: Statistics,
        more: dict[str, Any],
        notes: list[str],
        dots: Statistics | None,
    ) -> None:
        """`more` goes into the JSON, and `notes` under the tables."""
        from lsys.analysis.reports import as_text

        report = self.report(statistics) | more
        if self.plot:
            from lsys.render.plots import plot_statistics

            plot_statistics(self.plot, statistics, dots)
            say(f"Wrote {self.plot}")
        print(
            json.dumps(report)
            if self.as_json
            else "\n\n".join([as_text(statistics.title(), report), *notes])
        )

    def sweep(self, text: str, params: Params, work: Callable[[Params], Statistics]) -> None:
        from lsys.analysis.reports import series

        name, values = o.sweep_from(text)
        reports = []
        for done, value in enumerate(values):
            with progress.step_of("Sweeping", done, len(values)):
                reports.append(self.report(statistics := work({**params, name: value})))
        if self.plot:
            from lsys.render.plots import plot_sweep

            plot_sweep(self.plot, name, values, reports, statistics.reals)
            say(f"Wrote {self.plot}")
        if self.as_json:
            print(json.dumps({"sweep": name, "values": values, "results": reports}))
        else:
            print(f"{statistics.title()}\n{series(name, values, reports)}")
