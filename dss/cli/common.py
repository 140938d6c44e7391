"""The options, exit statuses and last steps that the commands share."""

import errno
import json
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ...models.errors import InputError
from ..paths import in_home
from ..present.shell import command_line

if TYPE_CHECKING:
    from rich.console import Console

    from ..results.result import Result

BAD_INPUT = 2
NO_FEASIBLE_DESIGN = 3
INTERRUPTED = 130
RESULTS = Path("results")
SAVED_ON_REQUEST = ("flows", "repeat")
"""Commands that save only when they are given --out."""


def checked_out(context: typer.Context, out: Path | None) -> Path | None:
    """Refuse a folder or a store that cannot take the command's result, before the work that makes it."""
    out = out and in_home(out)
    command = str(context.info_name)
    if out or command not in SAVED_ON_REQUEST:
        from ..jobs.saving import check_can_save

        with plain_errors():
            check_can_save(out or RESULTS / command, store_for(out))
    return out


StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file, or its folder.")]
Out = Annotated[
    Path | None,
    typer.Option(
        "--out",
        metavar="DIR",
        callback=checked_out,
        help="Folder for the result files. Default: results/COMMAND.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Override a key of the study. Repeatable."),
]
StorePath = Annotated[Path, typer.Option("--store", metavar="PATH", help="The run store, or its folder.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Print every table, finding and warning of a run.")]


def console(*, stderr: bool = False) -> "Console":
    """A console that prints users' text as typed."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn bad input, or a full disk, into one message and exit status 2."""
    try:
        yield
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(BAD_INPUT) from None
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        typer.echo(
            f"Error: there is no room for {error.filename or 'the output'}. Free some disk space.", err=True
        )
        raise typer.Exit(BAD_INPUT) from None


def this_command() -> str:
    return command_line(["headpond", *sys.argv[1:]])


def store_for(out: Path | None) -> Path:
    return (out or RESULTS) / "runs.sqlite"


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        text = f"Warning: {warning}"
        if sys.stderr.isatty():
            text = textwrap.fill(text, shutil.get_terminal_size().columns, subsequent_indent="  ")
        typer.echo(text, err=True)


def present(result: "Result", as_json: bool, verbose: bool = False) -> None:
    """Print a result, and its warnings on standard error. Nothing comes before a verdict."""
    from ..figures import plural
    from ..present.account.kinds import account_of
    from ..present.terminal import show, show_summary

    if as_json:
        _warn(result.warnings)
        typer.echo(json.dumps(result.to_dict(), allow_nan=False))
        return
    account = account_of(result.to_dict())
    if account.summary and not verbose:
        show_summary(account, account.summary, console())
        typer.echo(err=True)
        _warn(account.summary.warnings)
        left_out = account.summary.warnings_left_out
        rest = f", with {plural(left_out, 'more warning')}" if left_out else ""
        typer.echo(f"--verbose and the report give the rest{rest}.", err=True)
    elif account.opens_with_verdict:
        show(account, console())
        _warn(result.warnings)
    else:
        _warn(result.warnings)
        show(account, console())


def finish(result: "Result", out: Path | None, as_json: bool, verbose: bool = False) -> None:
    """Save the result, then print it. It is printed even if the saving fails or is stopped."""
    result = replace(result, command=result.command or this_command())
    if out is None and result.kind in SAVED_ON_REQUEST:
        present(result, as_json)
        return
    folder = out or RESULTS / result.kind
    try:
        run_id = result.save(folder, store_for(out))
    except BaseException:
        # In full, since there is no report to give the rest.
        present(result, as_json, verbose=True)
        raise
    present(result, as_json, verbose)
    typer.echo(f"\nThe files are in {folder}. This is run {run_id} in {store_for(out)}.", err=True)
