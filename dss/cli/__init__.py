"""The `headpond` command. Each command's module imports the heavy libraries only when it runs."""

import _thread
import atexit
import gc
import io
import os
import sys
import threading
from typing import Annotated

import typer

from . import appraise, cascade, compare, example, flows, report, run, runs, sites, survey, sweep, web

app = typer.Typer(
    help="Where should a dam stand, how high, how should it run, and is it worth building?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"headpond {version('headpond')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit."),
    ] = False,
) -> None:
    pass


app.command("app")(web.command)
for _module in (example, run, cascade, sites, survey, flows, compare, appraise, sweep, report):
    app.command(_module.__name__.rpartition(".")[2])(_module.command)
app.add_typer(runs.command, name="runs")


def _pass_on_ctrl_c(unraisable: "sys.UnraisableHookArgs") -> None:
    """Python drops an exception in a callback from C, and Numba makes many as it compiles."""
    if not issubclass(unraisable.exc_type, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)
        return
    # Raised at once, it would be dropped again.
    again = threading.Timer(0.05, _thread.interrupt_main)
    again.daemon = True
    again.start()


def main() -> None:
    # The matrices are small, so idle BLAS threads would only spin on the cores that the work is shared among.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.unraisablehook = _pass_on_ctrl_c
    # Importing the libraries makes a million objects and no garbage, so collect seldom, and not at exit.
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)
    # A name in a script that the terminal cannot show must not cost the user a finished result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    app()
