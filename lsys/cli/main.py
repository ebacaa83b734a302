"""The commands, and the one place where failures become messages and exit codes."""

from __future__ import annotations

import os
import signal
import sys
from typing import Annotated, NoReturn

import typer

import lsys
from lsys.cli import (
    analyze,
    check,
    compare,
    derive,
    examples,
    export,
    fit,
    new,
    render,
    simulate,
    view,
)
from lsys.cli.console import reporting
from lsys.errors import LsysError

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (
    examples.examples,
    new.new,
    check.check,
    derive.derive,
    view.view,
    render.render,
    export.export,
    analyze.analyze,
    simulate.simulate,
    compare.compare,
):
    app.command()(command)
app.add_typer(fit.app, name="fit")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lsys {lsys.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Grow plants from L-system grammars. A gallery name works wherever FILE does."""


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.set_int_max_str_digits(0)  # exact counts can be that long
    # Like Ctrl-C, so that a half-written file is removed.
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    try:
        try:
            with reporting():
                app(arguments, prog_name="lsys")
        finally:
            signal.signal(signal.SIGTERM, previous)
            sys.stdout.flush()
    except LsysError as error:
        _fail(str(error) if error.place else f"lsys: {error}")
    except MemoryError:
        _fail("lsys: out of memory\nhint: take fewer steps, or set a lower --max-modules")
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python retries at exit
        if isinstance(error, BrokenPipeError):
            sys.exit(141)
        _fail(f"lsys: {error.filename or 'cannot write the output'}: {error.strerror or error}")


def _fail(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(1)
