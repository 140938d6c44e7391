"""The `headpond` command. Each command's module imports the heavy libraries only when it runs."""

from importlib import import_module
from importlib.util import find_spec

import typer

app = typer.Typer(
    help="How high should this dam be, how should it run, and is it worth building?",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


@app.callback()
def _options() -> None:
    pass


for _name in ("example", "run", "survey", "flows", "compare", "appraise", "sweep", "runs", "report"):
    if find_spec(f"{__name__}.{_name}"):
        _command = import_module(f"{__name__}.{_name}").command
        if isinstance(_command, typer.Typer):
            app.add_typer(_command, name=_name)
        else:
            app.command(_name)(_command)


def main() -> None:
    app()
