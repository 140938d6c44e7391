"""The options, exit statuses and last steps that the commands share."""

import json
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from ...models.errors import InputError

if TYPE_CHECKING:
    from rich.console import Console

    from ..result import Result

R = TypeVar("R", bound="Result")

BAD_INPUT = 2
NO_FEASIBLE_DESIGN = 3
RESULTS = Path("results")

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="The study file, or its folder.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Folder for the result files. Default: results/COMMAND."),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Override a key of the study. Repeatable."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]


def console(*, stderr: bool = False) -> "Console":
    """A console that prints users' text as typed."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


@contextmanager
def plain_errors() -> Iterator[None]:
    """Turn bad input into one message and exit status 2."""
    try:
        yield
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        raise typer.Exit(BAD_INPUT) from None


def finish(result: R, out: Path | None, as_json: bool, show: Callable[[R, "Console"], None]) -> None:
    """Write the result's files, then print it."""
    result = replace(result, command=shlex.join(["headpond", *sys.argv[1:]]))
    for warning in result.warnings:
        typer.echo(f"Warning: {warning}", err=True)
    if as_json:
        typer.echo(json.dumps(result.to_dict(), allow_nan=False))
    else:
        show(result, console())
