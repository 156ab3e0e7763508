"""The list of commands."""

from typing import Annotated

import typer

from finjoint._version import __version__
from finjoint.cli import design, examples, single, sweeping

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"finjoint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Heat conduction through the joint between a fin and its tube.

    Start with: finjoint init, then finjoint run case.toml
    """


for command in (
    examples.init,
    single.run,
    sweeping.sweep,
    design.find,
    design.optimise,
    single.mesh,
    examples.reproduce,
):
    app.command()(command)
app.command("optimize", hidden=True)(design.optimise)
