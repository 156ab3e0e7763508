"""What the page can ask for. Each task runs in a worker, and answers with plain data."""

import base64
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import finjoint
from finjoint.case.case import model_of
from finjoint.case.reading import parse_toml
from finjoint.case.tables.mapping import columns_from_text
from finjoint.case.tables.table import TableOptions, read_table
from finjoint.errors import CaseError
from finjoint.output import summary
from finjoint.output.extras import Extras
from finjoint.results.quantities import QUANTITIES, require_units
from finjoint.web import form
from finjoint.web.lanes import Reply

type Request = dict[str, Any]

TEMPLATES = {
    path.stem: path
    for path in sorted(Path(finjoint.__file__).with_name("templates").glob("*.toml"))
}
_LOSSES = ("weld_loss", "bond_loss", "fouling_loss")
# The last case's result serves its pictures too.
_solved = lru_cache(maxsize=1)(finjoint.solve)


def warm_up() -> None:
    """Load the libraries while the user is still reading the page."""
    finjoint.solve(finjoint.load_case(TEMPLATES["economiser"]))


def _encoded(content: bytes) -> str:
    return base64.b64encode(content).decode()


def _read(request: Request) -> tuple[finjoint.Case, str]:
    return form.case_from(request["values"]), require_units(request["units"])


@contextmanager
def _uploaded(request: Request) -> Iterator[Path]:
    """The upload under a name of our own. Messages call it by the user's."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        path.write_bytes(base64.b64decode(request["file"]))
        try:
            yield path
        except CaseError as error:
            raise CaseError(str(error).replace(str(path), str(request["name"])[:100])) from None


def open_case(request: Request) -> Reply:
    if "template" in request:
        return {"values": form.values_from(parse_toml(TEMPLATES[request["template"]]))}
    with _uploaded(request) as path:
        return {"values": form.values_from(parse_toml(path))}


def case_file(request: Request) -> Reply:
    return {"files": {"case.toml": _encoded(form.case_file(request["values"]).encode())}}


def solve(request: Request) -> Reply:
    from finjoint.output.report import tube_answer

    case, units = _read(request)
    result = _solved(case).to_dict()
    return {
        "answer": tube_answer(result, units),
        "lines": summary.lines(result, units),
        "losses": [(QUANTITIES[key].label, result[key]) for key in _LOSSES if result[key]],
        "notes": [
            f"Analytical model: {result['analytic']['model']}.",
            *summary.materials(result, units),
        ],
        "warnings": summary.warnings(result, units),
    }


def sketch(request: Request) -> Reply:
    from finjoint.output.sketch import plot_sketch
    from finjoint.output.style import as_png

    case, units = _read(request)
    return {"picture": _encoded(as_png(plot_sketch(model_of(case).faulty_turn, units)))}


def pictures(request: Request) -> Reply:
    from finjoint.output.style import as_png

    case, units = _read(request)
    figures = {
        "field": _solved(case).plot_field(units),
        "profile": _solved(case).plot_profile(units),
    }
    return {name: _encoded(as_png(figure)) for name, figure in figures.items()}


def overlays(request: Request) -> Reply:
    from finjoint.output.overlay import overlays_of
    from finjoint.simulation.result import solved_of

    case, units = _read(request)
    left, right, bottom, top = map(float, request["window"])
    drawn = overlays_of(solved_of(_solved(case)), (left, right, bottom, top), units)
    return {name: [_encoded(png) for png in pair] for name, pair in drawn.items()}


def _saved(
    outcome: finjoint.Result | finjoint.Rating | finjoint.Judgement,
    units: str,
    names: Sequence[str],
) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        outcome.save(folder, units)
        return {name: _encoded(Path(folder, name).read_bytes()) for name in names}


def report(request: Request) -> Reply:
    case, units = _read(request)
    return {"files": _saved(_solved(case), units, ["report.html"])}


def _study(extras: Extras, data: dict[str, Any], units: str, files: dict[str, str]) -> Reply:
    return {
        "question": extras.question,
        "answer": extras.answer,
        "listings": extras.listings,
        "notes": extras.notes,
        "pictures": {caption: _encoded(png) for caption, png in extras.pictures.items()},
        "warnings": summary.warnings(data, units),
        "omitted": summary.omissions(data),
        "files": files,
    }


def rate(request: Request) -> Reply:
    from finjoint.output.bank import bank_extras

    case, units = _read(request)
    rating = finjoint.rate(case)
    files = _saved(rating, units, ["report.html", "rows.csv"])
    return _study(bank_extras(rating.to_dict(), case, units), rating.to_dict(), units, files)


def _lines(request: Request, name: str) -> list[str]:
    """A box on the page has a line for each use of an option, which may be pasted whole."""
    lines = (line.strip() for line in str(request.get(name) or "").splitlines())
    return [re.sub(r'^(?:--\w+ +)?"(.*)"$|^--\w+ +(.*)', r"\1\2", line) for line in lines if line]


def judge(request: Request) -> Reply:
    from finjoint.output.verdicts import verdict_extras

    case, units = _read(request)
    if request.get("file"):
        with _uploaded(request) as path:
            columns, sheets = (
                columns_from_text(_lines(request, "columns")),
                _lines(request, "sheets"),
            )
            options = TableOptions(None, columns, sheets, is_inspection=True)
            form.refuse_files(read_table(path, options).keys)
            judgement = finjoint.judge(case, path, columns=columns, sheets=sheets)
    else:
        judgement = finjoint.judge(case)
    files = _saved(judgement, units, ["report.html", "verdicts.xlsx"])
    return _study(verdict_extras(judgement.to_dict(), units), judgement.to_dict(), units, files)
