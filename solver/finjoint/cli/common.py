"""Options and printing that several commands share."""

import functools
import json
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from finjoint.cli.progress import StepPrinter
from finjoint.errors import CaseError, SolveError
from finjoint.results.reportable import figures_of
from finjoint.runtime.progress import listening

if TYPE_CHECKING:
    from finjoint.case.case import Case
    from finjoint.output.study_report import StudyReport
    from finjoint.simulation.result import Result


PATH = click.Path(path_type=Path, readable=False)


def case_options[F: Callable[..., Any]](command: F) -> F:
    """Give a command the arguments `path` and `settings`."""
    purpose = 'Change a key: --set joint.gap="0.1 mm".'
    settings = click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help=purpose)
    return click.argument("path", metavar="CASE", type=PATH)(settings(command))


def table_options[F: Callable[..., Any]](command: F) -> F:
    """Give a command the arguments `encoding`, `columns` and `sheets`."""
    for option in (
        click.option("--encoding", metavar="NAME", help="The table's code page, such as cp1250."),
        click.option(
            "--sheet", "sheets", multiple=True, metavar="NAME", help="A sheet to read; repeat it."
        ),
        click.option(
            "--column",
            "columns",
            multiple=True,
            metavar='"HEADER=KEY [UNIT]"',
            help="Read a column as a key; HEADER=note only copies it.",
        ),
    ):
        command = option(command)
    return command


def units_option(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the argument `units`, and show its errors in those units."""

    @functools.wraps(command)
    def with_units(**arguments: Any) -> None:
        try:
            command(**arguments)
        except (CaseError, SolveError) as error:
            from finjoint.results.units import in_units

            raise type(error)(in_units(str(error), arguments["units"])) from error

    systems = click.Choice(["si", "us"], case_sensitive=False)
    purpose = "For tables, pictures and messages."
    return click.option("--units", type=systems, default="si", help=purpose)(with_units)


def result_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the arguments `as_json`, `out` and `units`, and show its progress."""

    @functools.wraps(command)
    def with_progress(**arguments: Any) -> None:
        with listening(StepPrinter()):
            command(**arguments)

    out = click.option("--out", type=PATH, metavar="DIR", help="Write a report, data and pictures.")
    as_json = click.option("--json", "as_json", is_flag=True, help="Print only JSON, always in SI.")
    return as_json(out(units_option(with_progress)))


def pairs(option: str, texts: Sequence[str]) -> dict[str, str]:
    """The keys and values of an option that is repeated, each time with KEY=VALUE."""
    values: dict[str, str] = {}
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals and value):
            raise CaseError(f'{option} "{text}": must be KEY=VALUE, in quotes if it has spaces')
        if key.lower() in map(str.lower, values):
            raise CaseError(f"{option} {key}: is given twice")
        values[key] = value
    return values


def read_case(path: Path, settings: Sequence[str], out: Path | None = None) -> "Case":
    """The case with its settings. The folder `out` is checked too, before any time is spent."""
    from finjoint.case.case import case_from_file
    from finjoint.case.reading import from_text

    changes = {key: from_text(value) for key, value in pairs("--set", settings).items()}
    case = case_from_file(path, changes)
    if out is not None:
        from finjoint.runtime.ownership import require_own_folder

        require_own_folder(out)
    return case


def note(text: str) -> None:
    """Print to standard error, which keeps standard output for the answer."""
    print(text, file=sys.stderr)


def warn_of_varied_settings(settings: Sequence[str], varied: Collection[str]) -> None:
    from finjoint.case.keys import normal_key

    for key in map(normal_key, pairs("--set", settings)):
        if key in varied:
            note(f"Warning: --set {key} has no effect on the values tried, which --vary chooses.")


def show_result(
    result: "Result",
    data: Mapping[str, Any] | None,
    units: str,
    out: Path | None,
    title: str,
    study: "StudyReport | None" = None,
) -> None:
    """Print `data` as JSON, or else the result's table; then write the files."""
    from finjoint.output.summary import as_text

    if data is None:
        print(as_text(figures_of(result), units), flush=True)
    else:
        print_json(data, units, out)
    if out is not None:
        from finjoint.output.folder import save_result
        from finjoint.simulation.result import solved_of

        files = save_result(
            figures_of(result), result.case, solved_of(result), out, units, title, study
        )
        note_files(files)


def print_json(data: Mapping[str, Any], units: str, out: Path | None) -> None:
    if units == "us" and out is None:
        note("JSON is always in SI units; --units us applies to the table and to --out.")
    print(json.dumps(data, indent=2, allow_nan=False), flush=True)


def note_files(files: Sequence[Path]) -> None:
    note(f"Wrote {', '.join(path.name for path in files)} in {files[0].parent}")
