"""`headpond runs`."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from ...models.errors import InputError
from ..present.shell import command_line
from .common import RESULTS, AsJson, Verbose, checked_out, console, finish, plain_errors, present
from .sweep import Jobs, Scheduler

if TYPE_CHECKING:
    from ..jobs.store import Store

MOST_KEYS_NAMED = 5


def _use_store(text: str) -> str:
    store = command_line([text]) if os.path.lexists(text) else "PATH"
    return f"To read the runs in a folder, use --store {store}."


def run_number(text: str) -> int:
    with plain_errors():
        try:
            return int(text)
        except ValueError:
            raise InputError(f"{text} is not a run's number. {_use_store(text)}") from None


class _RunsGroup(TyperGroup):
    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        if args[0] not in self.commands and os.path.lexists(args[0]):
            with plain_errors():
                raise InputError(f"{args[0]} is not a command of `headpond runs`. {_use_store(args[0])}")
        return super().resolve_command(ctx, args)


command = typer.Typer(cls=_RunsGroup, add_completion=False, rich_markup_mode=None)

RunId = Annotated[
    int | None,
    typer.Argument(metavar="[RUN]", parser=run_number, help="The run's number. Default: the latest."),
]
Where = Annotated[
    Path | None,
    typer.Option("--store", metavar="PATH", help="The run store, or its folder. Default: results."),
]


def _store(context: typer.Context, path: Path | None) -> "Store":
    """--store may stand before the subcommand or after it."""
    from ..jobs.store import Store

    return Store(path or context.obj or RESULTS)


def _print_json(document: Any) -> None:
    from ..results.result import plain

    typer.echo(json.dumps(plain(document), allow_nan=False))


@command.callback(invoke_without_command=True)
def _runs(context: typer.Context, store: Where = None, as_json: AsJson = False) -> None:
    """List, show, compare, export and repeat the runs in a store."""
    context.obj = store
    if context.invoked_subcommand is None:
        list_runs(context, store, as_json)
    elif as_json:
        raise typer.BadParameter(f"put it after `{context.invoked_subcommand}`.", param_hint="--json")


@command.command("list")
def list_runs(context: typer.Context, store: Where = None, as_json: AsJson = False) -> None:
    """List the runs. `headpond runs` alone does the same."""
    from .stored_runs import show_list

    with plain_errors():
        opened = _store(context, store)
        runs = opened.runs()
    if as_json:
        _print_json({"runs": runs, "warnings": []})
    else:
        show_list(runs, opened.path, console())


@command.command()
def show(context: typer.Context, run: RunId = None, store: Where = None, as_json: AsJson = False) -> None:
    """Show a run's results, and whether its files have changed since."""
    from .stored_runs import show_run

    with plain_errors():
        stored = _store(context, store).load(run)
    if as_json:
        _print_json(stored.document)
    else:
        show_run(stored, console())


@command.command()
def compare(
    context: typer.Context,
    first: Annotated[int, typer.Argument(parser=run_number, help="A run's number.")],
    second: Annotated[int, typer.Argument(parser=run_number, help="Another.")],
    store: Where = None,
    as_json: AsJson = False,
) -> None:
    """Show what differs between two runs: study, files, versions and results."""
    from .stored_runs import show_differences

    with plain_errors():
        differences = _store(context, store).compare(first, second)
    if as_json:
        _print_json({"differences": differences, "warnings": []})
    else:
        show_differences(differences, first, second, console())


@command.command()
def export(
    context: typer.Context,
    run: RunId = None,
    store: Where = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Folder for the files. Default: results/export."),
    ] = None,
) -> None:
    """Write a run's files again, with its inputs as they were read."""
    with plain_errors():
        for path in _store(context, store).export(out or RESULTS / "export", run):
            typer.echo(path)


@command.command()
def repeat(
    context: typer.Context,
    run: RunId = None,
    store: Where = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", callback=checked_out, help="Save the new result in this folder."),
    ] = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Compute a run again from the inputs in the store, and check that it gives the same figures."""
    from ..store.differences import changed_results

    with plain_errors():
        opened = _store(context, store)
        stored = opened.load(run)
        result = opened.repeat(stored.id, jobs=jobs, scheduler=scheduler, progress=True)
        if out:
            finish(result, out, as_json, verbose)
        else:
            present(result, as_json, verbose)
    changed = [key for key, _, _ in changed_results(stored.document, result.to_dict())]
    verdict = f"Every figure is the same as in run {stored.id}."
    if changed:
        verdict = (
            f"Warning: {len(changed)} figures or tables differ from run {stored.id}, which Headpond "
            f"{stored.versions['headpond']} made. Among them: {', '.join(changed[:MOST_KEYS_NAMED])}."
        )
    typer.echo(f"\n{verdict}", err=True)
