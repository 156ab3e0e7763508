"""The list of commands."""

import copy

import click

from finjoint._version import __version__
from finjoint.cli import design, examples, fitting, serving, solving, sweeping, verdicts


@click.group(
    commands=[
        serving.serve,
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
