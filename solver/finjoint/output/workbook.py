"""Rows of results as an .xlsx workbook, in which numbers are numbers and text stays text."""

import io
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from finjoint.system.files import spare_unless_marked, write_together

# A spreadsheet drops the archive's comment when it saves, so an edited workbook loses the mark.
_MARK = b"written by finjoint"
# No leading zeros and not too many digits, or a specimen's name would change.
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?(e[+-]\d+)?")


def as_workbook(columns: Sequence[str], rows: Iterable[Mapping[str, object]]) -> bytes:
    book = Workbook(write_only=True)
    sheet = book.create_sheet("Results")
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
        return cell

    for number, name in enumerate(columns, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = min(max(len(name) + 3, 12), 45)
    sheet.append([cell_of(name, is_heading=True) for name in columns])
    for row in rows:
        sheet.append([cell_of(row.get(name)) for name in columns])
    content = io.BytesIO()
    book.save(content)
    with zipfile.ZipFile(content, "a") as archive:
        archive.comment = _MARK
    return content.getvalue()


def write_workbook(
    path: Path, columns: Sequence[str], rows: Iterable[Mapping[str, object]]
) -> None:
    content = as_workbook(columns, rows)
    spare_unless_marked(path, _MARK, "{stem}.bak{number}.xlsx")
    write_together({path: content})
