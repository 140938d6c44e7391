"""`headpond run`."""

import typer

from .common import NO_FEASIBLE_DESIGN, AsJson, Out, Settings, StudyFile, Verbose, finish, plain_errors


def command(
    study: StudyFile,
    out: Out = None,
    settings: Settings = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
) -> None:
    """Find the best dam height and operating rule, and say whether the dam is worth building."""
    with plain_errors():
        from ..forks import on_all_cores
        from ..study.load import load_study

        loaded = load_study(study, settings)

        from ..jobs.run import NoFeasibleDesign, run

        try:
            with on_all_cores():
                finish(run(loaded, progress=True), out, as_json, verbose)
        except NoFeasibleDesign as failure:
            finish(failure.result, out, as_json)
            typer.echo(f"Error: {failure if as_json else failure.result.findings[0]}", err=True)
            raise typer.Exit(NO_FEASIBLE_DESIGN) from None
