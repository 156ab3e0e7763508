"""Look for measurements that an inspection would leave unread, so that none goes unnoticed."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from finjoint.case.tables.columns import Column, column_headed, keys_meant_by, would_be_unused
from finjoint.case.tables.header import Record
from finjoint.case.tables.sheet import ANOTHER_HEADER, Sheet
from finjoint.case.tables.vocabulary import (
    is_negative,
    is_note,
    is_reading,
    is_unit,
    likely_key,
    names_a_defect_or_size,
    names_a_flaw,
    names_a_measurement,
    names_a_requirement,
    names_an_identifier,
    names_the_joint,
    names_what_is_missing,
    names_what_no_key_holds,
    says_no_weld,
    unit_in,
)

_MOST_ROWS_SEARCHED = 2000
_WELDED_SHARES = ("joint.penetration", "joint.coverage")


def inspection_faults(sheet: Sheet) -> Iterator[tuple[str, str]]:
    """Yield each header or row that would make the verdicts miss a measurement, with its fault."""
    for column in sheet.columns:
        if column.key in _WELDED_SHARES and column.read_as and names_what_is_missing(column.header):
            yield (
                column.header,
                f'the column "{column.header}" seems to hold what is not welded, but {column.key} '
                "is the welded part. Add a column with that, or else change this heading",
            )
        elif column.header and not column.key and _looks_measured(sheet, column):
            key = likely_key(column.header)
            keys = [key] if key else keys_meant_by(column)
            if names_what_no_key_holds(column.header) or not set(keys).isdisjoint(sheet.keys):
                keys = []
            fault = would_be_unused(column, keys)
            if names_what_is_missing(column.header):
                fault += ". The keys hold what is welded, so add a column with that"
            yield column.header, fault
        elif column.header and not column.key and _has_other_units(sheet, column):
            fault = "holds units, which are not read from there; write each one beside its number"
            yield column.header, f'the column "{column.header}" {fault}'
    for record in sheet.records():
        row = f"row {record.number}"
        if sheet.is_another_header(record):
            yield row, f"{row} {ANOTHER_HEADER}"
        elif sheet.name is None and _has_swallowed_rows(record, sheet.header.delimiter):
            yield row, f"{row} has a quotation mark that takes the next rows into a cell; remove it"


def _looks_measured(sheet: Sheet, column: Column) -> bool:
    """Whether a column's heading, or the units in its cells, mark it as a measurement."""
    if column.read_as or is_note(column.header):
        return False
    cells = sheet.cells_under(column)
    readings = [cell for cell in cells if is_reading(cell)]
    if readings and names_a_measurement(column.full_header):
        return True
    if cells and names_the_joint(column.header) and unit_in(column.header):
        return True
    units = (re.sub(r"^[\W\d]*\d ?", "", cell) for cell in readings[:50])
    is_every_cell_a_reading = len(readings) == len(cells)
    return is_every_cell_a_reading and any(
        unit == "%" or (len(unit) > 1 and unit.islower() and is_unit(unit)) for unit in units
    )


def _has_other_units(sheet: Sheet, column: Column) -> bool:
    """Whether a column holds units, and not just the one that a key's header gives too."""
    cells = set(sheet.cells_under(column))
    is_headed_so = re.fullmatch(r"(?i)(\w+ )?(units?|uom|einheit)", column.header)
    are_units = cells <= {"mm", "in", "inch", "um", "µm", "μm", "mil", "mils", "thou", "%"}
    is_agreed = len(cells) == 1 and cells <= {other.unit for other in sheet.columns if other.key}
    return bool(cells and (is_headed_so or are_units) and not is_agreed and not column.read_as)


def _has_swallowed_rows(record: Record, delimiter: str) -> bool:
    """Whether a stray quotation mark has taken lines that look like rows into one cell."""
    row_like = re.compile(rf"\n[^\n]*{re.escape(delimiter)}\s*[<>]?[.,]?\d|\n[^\n]*\S,\S")
    return any(row_like.search(cell) for cell in record.cells)


def may_hold_a_measurement(sheet: Sheet, column: Column, is_weld_read: bool) -> bool:
    """Whether a column that is only copied might change a verdict, in whatever language."""
    cells = sheet.cells_under(column)
    if column.read_as or is_note(column.header) or not cells:
        return False
    if names_a_flaw(column.header) and all(map(is_negative, cells)):
        return False
    if (names_a_defect_or_size if is_weld_read else names_the_joint)(column.header):
        return True
    has_decimals = any(re.fullmatch(r"\d+[.,]\d+", cell) for cell in cells)
    if names_an_identifier(column.header) and (column == sheet.columns[0] or not has_decimals):
        return False
    # Serial numbers count the rows, or are too large to be a share or a size in millimetres.
    numbers = [cell for cell in cells if is_reading(cell) and not re.search(r"\d[A-Za-z]$", cell)]
    is_counting = cells == [str(number) for number in range(1, len(cells) + 1)]
    is_serial = all(re.fullmatch(r"0\d+|[1-9]\d{3,}[\d/-]*", cell) for cell in numbers)
    return 2 * len(numbers) >= len(cells) and not (is_counting or is_serial)


def looks_like_an_inspection(records: Sequence[Record], names: Sequence[str]) -> bool:
    """Whether rows that were not read may hold specimens, like those that have these `names`."""
    rows = [cells for _, cells in islice(records, _MOST_ROWS_SEARCHED) if not is_note(cells[0])]
    patterns = set(map(pattern_of, names))
    for number, cells in enumerate(rows):
        filled = [cell for cell in cells if cell]
        if says_no_weld(" ".join(filled)) and not names_a_requirement(filled[0]):
            return True
        if len(filled) > 1 and pattern_of(filled[0]) in patterns:
            return True
        for index, cell in enumerate(cells):
            if cell and not is_reading(cell) and _heads_readings(rows, number, index):
                return True
    return False


def _heads_readings(rows: Sequence[list[str]], number: int, index: int) -> bool:
    """Whether a cell is the heading of measurements that stand under it or beside it."""
    heading = rows[number][index]
    neighbours = [cell for cell in rows[number] if cell]
    next_rows = rows[number + 1 : number + 6]
    under = [cells[index] for cells in next_rows if index < len(cells)]
    beside = [cell for cell in rows[number][index + 1 :] if cell]
    if column_headed(heading).key or (names_the_joint(heading) and len(heading) < 40):
        is_beside = bool(beside) and is_reading(beside[0]) and not names_a_requirement(heading)
        is_named_file = any(cell.lower().endswith((".svg", ".dxf", ".csv")) for cell in under)
        return is_beside or is_named_file or any(map(is_reading, under))
    # A table in any language has headings side by side, and names with numbers under them.
    if index == 0 or len(neighbours) < 2 or any(map(is_reading, neighbours)):
        return False
    return any(
        re.search(r"\d|^\w$", cells[0]) and index < len(cells) and is_reading(cells[index])
        for cells in next_rows
    ) and not names_an_identifier(heading)


def pattern_of(name: str) -> str:
    """Return a specimen's name without its number, so that S-01 matches S-12, and A matches B."""
    return "A" if len(name) == 1 and name.isalpha() else re.sub(r"\d+", "0", name.casefold())
