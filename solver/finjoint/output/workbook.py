"""Rows of results as an .xlsx workbook, in which numbers are numbers and text stays text."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from finjoint.errors import CaseError
from finjoint.runtime.files import require_distinct, require_file
from finjoint.runtime.ownership import WORKBOOK, write_marked

# Text becomes a number only if it would still read the same. A specimen's name such as 007 or 1.10
# would not, nor would one with more digits than a spreadsheet keeps.
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]\d+)?")
_TRAILING_ZERO = re.compile(r"\.\d+0$")


def require_workbook(path: Path, table: Path | None, csv: Path | None = None) -> None:
    """Check a workbook's name before any long work. The study reads `table`, and writes `csv`."""
    if path.suffix.lower() != ".xlsx" or (csv and csv.resolve() == path.resolve()):
        raise CaseError(f"{path}: a workbook needs a name of its own that ends in .xlsx")
    require_distinct(path, table)
    require_file(path)


def write_workbook(path: Path, content: bytes) -> None:
    """Write what `as_workbook` made, moving aside any file of that name that is not ours."""
    write_marked({path: content}, WORKBOOK)


def as_workbook(
    columns: Sequence[str],
    rows: Iterable[Mapping[str, object]],
    omitted: Sequence[Mapping[str, str]] = (),
    statements: Sequence[str] = (),
) -> bytes:
    """The rows, then a sheet of `statements` about them all, and one of what was `omitted`."""
    book = Workbook(write_only=True)
    _add_sheet(book, "Results", columns, rows)
    if statements:
        _add_sheet(book, "Notes", ["note"], ({"note": text} for text in statements), width=120)
    if omitted:
        _add_sheet(book, "Omitted", ["what", "why"], omitted, width=80)
    content = io.BytesIO()
    book.save(content)
    # A spreadsheet drops the archive's comment when it saves, so an edited workbook loses the mark.
    with zipfile.ZipFile(content, "a") as archive:
        archive.comment = WORKBOOK.text
    return content.getvalue()


def _add_sheet(
    book: Workbook,
    name: str,
    columns: Sequence[str],
    rows: Iterable[Mapping[str, object]],
    width: int | None = None,
) -> None:
    """Add a sheet of rows. One with a `width` holds sentences, wrapped in columns that wide."""
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", text))
        cell.data_type = "s"  # openpyxl would take text that starts with "=" for a formula.
        if width:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    def cell_of(value: object) -> object:
        if not isinstance(value, str):
            return value
        if _NUMBER.fullmatch(value) and not _TRAILING_ZERO.search(value):
            return float(value)
        return text_cell(value) if value else None

    headings = []
    for number, column in enumerate(columns, start=1):
        width_of_heading = min(max(len(column) + 3, 12), 45)
        sheet.column_dimensions[get_column_letter(number)].width = width or width_of_heading
        heading = text_cell(column)
        heading.font = Font(bold=True)
        headings.append(heading)
    sheet.append(headings)
    for row in rows:
        sheet.append([cell_of(row.get(column)) for column in columns])
