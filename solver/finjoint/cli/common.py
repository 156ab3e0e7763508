"""Options and printing that several commands share."""

import json
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from finjoint.errors import CaseError

if TYPE_CHECKING:
    from finjoint.case import Case
    from finjoint.result import Result


class Units(StrEnum):
    SI = "si"
    US = "us"


CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help='Change a key: --set joint.gap="0.1 mm".'),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON, always in SI, and nothing else.")]
UnitSystem = Annotated[
    Units, typer.Option("--units", case_sensitive=False, help="Units of tables and pictures.")
]
OutFolder = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Write the report, data and pictures here."),
]


def pairs(option: str, texts: list[str] | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts or []:
        key, equals, value = (part.strip() for part in text.partition("="))
        if not (key and equals and value):
            raise CaseError(f'{option} "{text}": must be KEY=VALUE, in quotes if it has spaces')
        if key.lower() in map(str.lower, found):
            raise CaseError(f"{option} {key}: is given twice")
        found[key] = value
    return found


def read_case(path: Path, settings: list[str] | None, out: Path | None = None) -> "Case":
    """The case with its settings; then `out` is tried, so that it fails before any solve."""
    from finjoint.case import Case, changed
    from finjoint.files import require_folder
    from finjoint.inputs.reading import from_text, read_toml

    tables = read_toml(path)
    changes = {key: from_text(value) for key, value in pairs("--set", settings).items()}
    case = Case.from_dict(changed(tables, changes) if changes else tables)
    if out is not None:
        require_folder(out)
    return case


def note(text: str) -> None:
    print(text, file=sys.stderr)


def show(
    result: "Result", data: Mapping[str, Any] | None, units: Units, out: Path | None, title: str
) -> None:
    """Print `data` as JSON, or else the result's table; then write the files."""
    from finjoint.output.summary import as_text

    if data is not None and units is Units.US and out is None:
        note("JSON is always in SI units; --units us applies to the table and to --out.")
    print(
        as_text(result, units) if data is None else json.dumps(data, indent=2, allow_nan=False),
        flush=True,
    )
    if out is not None:
        from finjoint.output.folder import save_result

        names = ", ".join(path.name for path in save_result(result, out, units, title))
        note(f"Wrote {names} in {out}")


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
