"""The sheets of an .xlsx workbook as the text of a table, with each cell as it is shown."""

import csv
import datetime
import io
import re
import zipfile
from pathlib import Path
from typing import Any, NamedTuple
from warnings import catch_warnings

import openpyxl

from finjoint.case.tables.sheet import Aside
from finjoint.case.tables.vocabulary import is_reading
from finjoint.errors import CaseError
from finjoint.parsing.numerals import is_ambiguous

_MOST_UNPACKED_BYTES = 100_000_000
_MOST_CELLS = 5_000_000
# In a number format, this matches quoted text, an escaped character, padding or a colour.
_IN_FORMAT = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^]]*]')


class Worksheet(NamedTuple):
    name: str
    text: str
    is_hidden: bool
    comments: tuple[Aside, ...] = ()
    warnings: tuple[str, ...] = ()
    margins: tuple[Aside, ...] = ()  # what is printed at the head and the foot of each page


def worksheets_of(path: Path, data: bytes) -> list[Worksheet]:
    """All the sheets, beginning with the one that was open when the workbook was saved."""
    values = _opened(path, data, data_only=True)
    formulas = _opened(path, data, data_only=False)
    sheets = sorted(values.worksheets, key=lambda sheet: sheet is not values.active)
    return [
        *(_worksheet(path, sheet, formulas[sheet.title]) for sheet in sheets),
        *(Worksheet(chart.title, "", False) for chart in values.chartsheets),
    ]


def _worksheet(path: Path, sheet: Any, formulas: Any) -> Worksheet:
    name = sheet.title
    text = _as_text(f'{path}, sheet "{name}"', sheet, formulas)
    comments = tuple(
        Aside(
            f'the comment on cell {cell.coordinate} of the sheet "{name}"',
            " ".join(cell.comment.text.split()),
            is_remark=True,
        )
        for row in sheet.iter_rows()
        for cell in row
        if cell.comment
    )
    warnings: tuple[str, ...] = ()
    if any(row.hidden for row in sheet.row_dimensions.values()):
        warnings = (f'The hidden rows of the sheet "{name}" were read too.',)
    return Worksheet(
        name, text, sheet.sheet_state != "visible", comments, warnings, _margins(sheet)
    )


def _margins(sheet: Any) -> tuple[Aside, ...]:
    lines = {"header": sheet.oddHeader, "footer": sheet.oddFooter}
    return tuple(
        Aside(f'the printed {name} "{part.text[:100]}" of the sheet "{sheet.title}"', part.text)
        for name, line in lines.items()
        for part in (line.left, line.center, line.right)
        if part.text
    )


def _opened(path: Path, data: bytes, data_only: bool) -> Any:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, catch_warnings(action="ignore"):
            if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise ValueError(f"it unpacks to over {_MOST_UNPACKED_BYTES / 1e6:g} MB")
            return openpyxl.load_workbook(io.BytesIO(data), data_only=data_only)
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise CaseError(
            f"{path}: cannot be read as a workbook ({error}); save it as .xlsx or as CSV"
        ) from None


def _as_text(place: str, sheet: Any, formulas: Any) -> str:
    if sheet.max_row * sheet.max_column > _MOST_CELLS:
        raise CaseError(f"{place}: spans too many cells; delete its empty rows and columns")
    rows = [
        [_shown(cell, formulas.cell(cell.row, cell.column).value) for cell in row]
        for row in sheet.iter_rows()
    ]
    # A cell that is merged downwards speaks for each of its rows, unless it is a tall heading.
    for merged in sheet.merged_cells.ranges:
        column = merged.min_col - 1
        value = rows[merged.min_row - 1][column]
        for row in rows[merged.min_row : merged.max_row]:
            is_data = any(map(is_reading, row)) or (any(row) and is_reading(value))
            row[column] = value if is_data or re.search(r"\d", row[0]) else ""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _shown(cell: Any, formula: object) -> str:
    """Return a cell's text, with any unit or bound that its number format shows."""
    value = cell.value
    if value is None:
        is_pending = formula is not None and cell.data_type == "n"
        return "formula not yet calculated: open the workbook and save it" if is_pending else ""
    if isinstance(value, datetime.datetime | datetime.time | datetime.timedelta):
        return str(value).removesuffix(" 00:00:00")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    # The cell's format may hold its unit, as in 0.00 "mm", or turn a fraction into per cent.
    pattern = cell.number_format.partition(";")[0]
    bound = "".join(re.findall(r'^["\\]?([<>≤≥])', pattern))
    if "%" in _IN_FORMAT.sub("", pattern):
        return f"{bound}{_digits(100 * value)} %"
    ending = re.search(r'(?:"[^"]*"|\\.|[_*].| )*$', pattern)
    unit = "".join(map("".join, _IN_FORMAT.findall(ending[0] if ending else "")))
    return f"{bound}{_digits(value)} {unit.strip()}".strip()


def _digits(number: float) -> str:
    """Write a number. A fourth decimal shows that its point does not separate thousands."""
    text = f"{number:.15g}"
    return text + "0" if is_ambiguous(text) else text
