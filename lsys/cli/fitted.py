"""What every kind of `lsys fit` does with its result."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Annotated

import typer

from lsys.cli.console import say
from lsys.errors import LsysError
from lsys.support.files import check_destination, replacing

if TYPE_CHECKING:
    from lsys.fitting.reports.blocks import Report

Output = Annotated[
    str | None, typer.Option("-o", "--output", metavar="OUT.lsys", help="Write it, to include.")
]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The data's code page, such as cp1250.")
]


def check_outputs(output: str | None, plot: str | None) -> None:
    if output and check_destination(output).suffix.lower() != ".lsys":
        raise LsysError(f"cannot write {output}: a fitted model is a .lsys file")
    if plot:
        from lsys.render.plots import check_output

        check_output(plot)


def deliver(
    report: Report, output: str | None, plot: str | None, as_json: bool, is_edit: bool = False
) -> None:
    if output:
        with replacing(output, is_edit) as file:
            file.write(report.block.encode())
    for path in filter(None, (plot, output)):
        say(f"Wrote {path}")
    if as_json:
        print(json.dumps(report.numbers | {"block": report.block}))
    elif text := "\n\n".join(filter(None, (report.text, "" if output else report.block.rstrip()))):
        print(text)
