"""The list of commands, and `serve`."""

import copy

import click

from finjoint._version import __version__
from finjoint.cli import design, examples, fitting, solving, sweeping, verdicts
from finjoint.errors import SolveError


@click.command()
@click.option("--port", type=click.IntRange(0, 65535), default=8750, metavar="N", help="[8750]")
def serve(port: int) -> None:
    """Open finjoint in the browser, on this computer only."""
    try:
        from finjoint.web.server import run_server
    except ModuleNotFoundError as error:
        raise SolveError(
            f'The page needs {error.name}. Run `make serve`, or in a clone: pip install ".[web]"'
        ) from None
    run_server(port)


@click.group(
    commands=[
        serve,
        examples.init,
        solving.run,
        verdicts.rate,
        verdicts.judge,
        sweeping.sweep,
        design.find,
        design.optimise,
        fitting.fit,
        solving.mesh,
        examples.materials,
        examples.reproduce,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, message="finjoint %(version)s")
def app() -> None:
    """Heat conduction through the joint between a fin and its tube.

    Start with: finjoint serve. Or finjoint init, then finjoint run case.toml
    """


_us_spelling = copy.copy(design.optimise)
_us_spelling.hidden = True
app.add_command(_us_spelling, "optimize")
