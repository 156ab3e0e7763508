"""Options and printing that several commands share."""

import functools
import json
import sys
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from finjoint.errors import CaseError, SolveError
from finjoint.runtime.progress import Listener, listening

if TYPE_CHECKING:
    from finjoint.case.case import Case
    from finjoint.output.extras import Extras
    from finjoint.simulation.result import Result


PATH = click.Path(path_type=Path, readable=False)


def case_options[F: Callable[..., Any]](command: F) -> F:
    """Gives a command `path` and `settings`."""
    change = 'Change a key: --set joint.gap="0.1 mm".'
    command = click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help=change)(
        command
    )
    return click.argument("path", metavar="CASE", type=PATH)(command)


def table_options[F: Callable[..., Any]](command: F) -> F:
    """Gives a command `encoding`, `columns` and `sheets`."""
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
    """Gives a command `units`, and words its errors in them."""

    @functools.wraps(command)
    def in_its_units(**arguments: Any) -> None:
        try:
            command(**arguments)
        except (CaseError, SolveError) as error:
            from finjoint.results.wording import in_units

            raise type(error)(in_units(str(error), arguments["units"])) from error

    systems = click.Choice(["si", "us"], case_sensitive=False)
    purpose = "For tables, pictures and messages."
    return click.option("--units", type=systems, default="si", help=purpose)(in_its_units)


def result_options(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command `as_json`, `out` and `units`, and shows its progress."""
    quiet = command

    @functools.wraps(quiet)
    def with_progress(**arguments: Any) -> None:
        with listening(_reporter()):
            quiet(**arguments)

    command = with_progress
    for option in (
        units_option,
        click.option("--out", type=PATH, metavar="DIR", help="Write a report, data and pictures."),
        click.option("--json", "as_json", is_flag=True, help="Print only JSON, always in SI."),
    ):
        command = option(command)
    return command


def pairs(option: str, texts: Sequence[str]) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals and value):
            raise CaseError(f'{option} "{text}": must be KEY=VALUE, in quotes if it has spaces')
        if key.lower() in map(str.lower, found):
            raise CaseError(f"{option} {key}: is given twice")
        found[key] = value
    return found


def read_case(path: Path, settings: Sequence[str], out: Path | None = None) -> "Case":
    """The case with its settings; then `out` is tried, so that it fails before any solve."""
    from finjoint.case.case import case_from_file
    from finjoint.case.reading import from_text

    changes = {key: from_text(value) for key, value in pairs("--set", settings).items()}
    case = case_from_file(path, changes)
    if out is not None:
        from finjoint.output.ownership import require_room

        require_room(out)
    return case


def note(text: str) -> None:
    print(text, file=sys.stderr)


def show(
    result: "Result",
    data: Mapping[str, Any] | None,
    units: str,
    out: Path | None,
    title: str,
    extras: "Extras | None" = None,
) -> None:
    """Print `data` as JSON, or else the result's table; then write the files."""
    from finjoint.output.summary import as_text

    if data is None:
        print(as_text(result.to_dict(), units), flush=True)
    else:
        print_json(data, units, out)
    if out is not None:
        from finjoint.output.folder import save_result
        from finjoint.simulation.result import solved_of

        files = save_result(
            result.to_dict(), result.case, solved_of(result), out, units, title, extras
        )
        tell_of_files(files)


def print_json(data: Mapping[str, Any], units: str, out: Path | None) -> None:
    if units == "us" and out is None:
        note("JSON is always in SI units; --units us applies to the table and to --out.")
    print(json.dumps(data, indent=2, allow_nan=False), flush=True)


def tell_of_files(files: Sequence[Path]) -> None:
    note(f"Wrote {', '.join(path.name for path in files)} in {files[0].parent}")


@contextmanager
def progress_of(total: int, done: int = 0) -> Iterator[Callable[[], None]]:
    """A function to call after each row: a bar on a terminal, a line now and then in a log."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True)) as bar:
            task = bar.add_task("Solving", total=total, completed=done)
            yield lambda: bar.advance(task)
        return
    last = -1e9

    def advance() -> None:
        nonlocal done, last
        done += 1
        if done == total or time.monotonic() - last > 5:
            note(f"{done}/{total} rows")
            last = time.monotonic()

    yield advance


def _reporter() -> Listener:
    """For work of unknown length: a line every few seconds, and one before each long solve."""
    start, last = time.monotonic(), None

    def tell(step: str, is_slow: bool) -> None:
        nonlocal last
        now = time.monotonic()
        last = last or now  # loading the libraries is no reason to speak
        if is_slow or now - last > 3:
            note(f"{now - start:.0f} s: {step}")
            last = now

    return tell
