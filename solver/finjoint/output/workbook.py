"""Rows of results as an .xlsx workbook, in which numbers are numbers and text stays text."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from finjoint.runtime.ownership import WORKBOOK, write_marked

# No leading zeros and not too many digits, or a specimen's name would change.
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]\d+)?")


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
    """A sheet with a `width` holds sentences, which wrap in columns that wide."""
    sheet = book.create_sheet(name)
    sheet.freeze_panes = "A2"

    def cell_of(value: object, is_heading: bool = False) -> object:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        if _NUMBER.fullmatch(value) and not re.search(r"\.\d+0$", value) and not is_heading:
            return float(value)
        text = re.sub(r"^'(?=\s*[=+@-])", "", ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # never a formula
        if is_heading:
            cell.font = Font(bold=True)
        if width:
            cell.alignment = Alignment(wrap_text=True, vertical="top")
        return cell

    for number, heading in enumerate(columns, start=1):
        fitting = min(max(len(heading) + 3, 12), 45)
        sheet.column_dimensions[get_column_letter(number)].width = width or fitting
    sheet.append([cell_of(heading, is_heading=True) for heading in columns])
    for row in rows:
        sheet.append([cell_of(row.get(heading)) for heading in columns])


def write_workbook(path: Path, content: bytes) -> None:
    write_marked({path: content}, WORKBOOK)
