"""Read a sweep's table as spreadsheets save it: a row for each case, with keys as headers."""

import csv
import io
import logging
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from finjoint.case.keys import KEYS, measure_of
from finjoint.case.reading import means_absent
from finjoint.case.tables.columns import (
    MOST_COLUMNS,
    WORDS,
    Column,
    column_headed,
    header_faults,
    keys_meant_by,
    resembles_key,
    with_units,
)
from finjoint.case.tables.summaries import rows_to_leave_out
from finjoint.case.text import FALLBACK_ENCODING, ZIP_MARK, decoded, read_bytes
from finjoint.case.values.numerals import is_ambiguous, split_number, starts_with_number
from finjoint.case.values.shapes import FileName
from finjoint.case.values.sizes import Size
from finjoint.errors import CaseError

_MOST_BYTES, MOST_ROWS, _MOST_TITLE_ROWS = 20_000_000, 100_000, 50
# With a single column every delimiter fits, and the first leaves decimal commas whole.
_DELIMITERS = ";\t,|"
_log = logging.getLogger("finjoint")

type Wanted = Callable[[Column], bool]


class Row(NamedTuple):
    """Values by key, other cells by header, and what is wrong with the row, if anything."""

    changes: dict[str, object]
    carried: dict[str, str]
    fault: str = ""


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    return (
        cells for cells in ([cell.strip() for cell in record] for record in reader) if any(cells)
    )


@dataclass(frozen=True)
class Table:
    """The rows are parsed anew on each pass, so that a long table takes little memory."""

    text: str
    delimiter: str
    first_row: int
    headers: list[str]
    columns: tuple[Column, ...]
    size: int = 0
    left_out: Mapping[int, str] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    known_mark: str | None = None
    folder: Path = Path()  # from which the files that it names are found

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self.columns if column.key]

    @property
    def carried(self) -> list[str]:
        return [column.header for column in self.columns if not column.key and column.header]

    def records(self) -> Iterator[list[str]]:
        body = islice(_records(self.text, self.delimiter), self.first_row, None)
        data = (cells for cells in body if cells != self.headers)
        return (cells for place, cells in enumerate(data) if place not in self.left_out)

    def rows(self) -> Iterator[Row]:
        mark = self.decimal_mark(lambda column: column.key is not None)
        return (self._row(cells, mark) for cells in self.records())

    def decimal_mark(self, counts: Wanted) -> str | None:
        """The mark that the table's own unambiguous numbers use, if they agree."""
        marks = set()
        for cells in self.records():
            for column, cell in zip(self.columns, cells, strict=False):
                match = re.match(r"[+-]?(\d+([.,])\d+)(?![\d.,])", cell) if counts(column) else None
                if match and not is_ambiguous(match[1]):
                    marks.add(match[2])
        return self.known_mark or (marks.pop() if len(marks) == 1 else None)

    def _row(self, cells: list[str], mark: str | None) -> Row:
        changes: dict[str, object] = {}
        carried, faults = {}, []
        if any(cells[len(self.columns) :]):
            faults.append("the row has more cells than the header; is a decimal comma unquoted?")
        for column, cell in zip(self.columns, cells + [""] * len(self.columns), strict=False):
            if column.key:
                try:
                    changes[column.key] = _value(column, cell, mark, self.folder)
                except ValueError as error:
                    changes[column.key] = cell
                    faults.append(f'{column.key} = "{cell[:70]}": {error}')
            elif column.header:
                carried[column.header] = cell
        return Row(changes, carried, "\n".join(faults))


def _value(column: Column, cell: str, mark: str | None, folder: Path) -> str:
    """A cell as the case file would have it."""
    if not cell:
        raise ValueError('is empty; give a value, or "none" to leave the key out')
    cell = cell.removeprefix("'")
    kind = KEYS[str(column.key)]
    if isinstance(kind, FileName) and not means_absent(cell):
        return str(folder / cell)
    is_word = isinstance(kind, WORDS) or cell.lower() == "air"
    if isinstance(kind, Size) and not starts_with_number(cell):
        is_word = True  # such as NPS 2, or Ø51 mm
    if is_word or means_absent(cell) or cell.startswith(("[", "{")):
        return cell
    number, unit = split_number(cell, mark)
    value = f"{number:.15g} {unit or column.unit}".strip()
    measure, digits = measure_of(str(column.key)), re.split(r"[^\d.]", cell)[0]
    if mark is None and measure and measure.could_be_thousands(f"{digits} {unit or column.unit}"):
        return f"{digits} {unit or column.unit}"  # as typed, so that the case's checks see it
    return value


def read_table(path: Path, encoding: str | None = None, is_measured: Wanted | None = None) -> Table:
    """With `is_measured`, which knows the columns of measurements, no key need head a column."""
    data = read_bytes(path, _MOST_BYTES)
    if data.startswith(ZIP_MARK):
        if encoding:
            raise CaseError(f"{path}: is a workbook, which needs no encoding")
        return replace(_read_workbook(path, data, is_measured), folder=path.parent)
    text, used = decoded(path, data, encoding)
    if used == FALLBACK_ENCODING and not encoding:
        _log.warning(
            "%s is not UTF-8 and was read as Windows-1252. If names look wrong, give its encoding.",
            path,
        )
    return replace(parse_table(str(path), text, is_measured), folder=path.parent)


def _read_workbook(path: Path, data: bytes, is_measured: Wanted | None) -> Table:
    from finjoint.case.tables.workbook import sheets_as_text

    def is_wanted(column: Column) -> bool:
        return column.key is not None or bool(is_measured and is_measured(column))

    sheets = sheets_as_text(path, data)
    names = [
        name
        for name, text in sheets.items()
        if any(is_wanted(column_headed(cell)) for cell in _find_header(text, is_wanted)[2])
    ]
    if len(names) > 1:
        _log.warning(
            '%s: only the sheet "%s" was read, not %s. To read another, save with it open.',
            *(path, names[0], ", ".join(f'"{name}"' for name in names[1:])),
        )
    name = names[0] if names else next(iter(sheets), "")
    return parse_table(f'{path}, sheet "{name}"', sheets.get(name, ""), is_measured)


def parse_table(
    path: str, text: str, is_measured: Wanted | None, decimal_mark: str | None = None
) -> Table:
    try:
        table = _surveyed(path, text, is_measured or (lambda _: False))
    except csv.Error as error:
        raise CaseError(f"{path}: cannot be read as a table: {error}") from None
    if not (is_measured or table.keys):
        raise CaseError(
            f'{path}: no column is headed by a key of the case file, such as "joint.gap [mm]"'
        )
    if not 0 < table.size <= MOST_ROWS:
        raise CaseError(f"{path}: must have from 1 to {MOST_ROWS} rows under its header")
    if table.left_out:
        labels = ", ".join(f'"{label}"' for label in islice(table.left_out.values(), 10))
        _log.warning("%s: left out these rows, which are not specimens: %s", path, labels)
    for doubt in table.doubts:
        _log.warning("%s: %s", path, doubt)
    return replace(table, known_mark=decimal_mark)


def _surveyed(path: str, text: str, is_wanted: Wanted) -> Table:
    """Find the header, any row of units, and the rows that are not data."""
    delimiter, header_row, headers = _find_header(text, is_wanted)
    if len(headers) > MOST_COLUMNS:
        raise CaseError(f"{path}: has more than {MOST_COLUMNS} columns")
    table = Table(text, delimiter, header_row + 1, headers, tuple(map(column_headed, headers)))
    if columns := with_units(table.columns, next(table.records(), [])):
        table = replace(table, first_row=header_row + 2, columns=columns)
    count, first_cells = 0, dict[int, str]()
    for cells in islice(table.records(), MOST_ROWS + 1):
        count += 1
        first_cells = {index: cell for index, cell in enumerate(cells) if cell} | first_cells
    samples = [first_cells.get(index, "") for index in range(len(headers))]
    if faults := header_faults(table.columns, samples):
        raise CaseError("\n".join(f"{path}: {fault}" for fault in faults))
    if count > MOST_ROWS:
        return replace(table, size=count)
    # A column with cells but no header still holds somebody's data.
    named = tuple(
        column._replace(header=f"column {index + 1}")
        if samples[index] and not column.header
        else column
        for index, column in enumerate(table.columns)
    )
    numeric = [
        index
        for index, column in enumerate(named)
        if (column.key or is_wanted(column)) and starts_with_number(samples[index])
    ]
    left_out = rows_to_leave_out(table.records(), numeric)
    table = replace(table, columns=named, left_out=left_out, size=count - len(left_out))
    return replace(table, doubts=tuple(_fractions_headed_as_percent(table)))


def _fractions_headed_as_percent(table: Table) -> Iterator[str]:
    for index, column in enumerate(table.columns):
        if column.key and column.unit == "%":
            cells = [cells[index] for cells in table.records() if cells[index:] and cells[index]]
            is_fraction = [bool(re.fullmatch(r"0?[.,]\d*[1-9]\d*", cell)) for cell in cells]
            is_whole = [bool(re.fullmatch(r"[01]([.,]0*)?", cell)) for cell in cells]
            if any(is_fraction) and all(map(operator.or_, is_fraction, is_whole)):
                yield (
                    f"{column.key} is headed %, but its values look like fractions: "
                    f"{cells[is_fraction.index(True)]} was read as that many per cent."
                )


def _find_header(text: str, is_wanted: Wanted) -> tuple[str, int, list[str]]:
    """The delimiter and the row that yield the most keys; a title may stand above it."""
    candidates = [
        (delimiter, number, cells)
        for delimiter in _DELIMITERS
        for number, cells in enumerate(islice(_records(text, delimiter), _MOST_TITLE_ROWS))
    ]

    def score(candidate: tuple[str, int, list[str]]) -> tuple[int, int]:
        columns = [column_headed(cell) for cell in candidate[2][:MOST_COLUMNS]]
        keys = sum(column.key is not None or is_wanted(column) for column in columns)
        return keys, len(columns)

    def near_score(candidate: tuple[str, int, list[str]]) -> tuple[int, int]:
        columns = [column_headed(cell) for cell in candidate[2][:MOST_COLUMNS]]
        near = sum(resembles_key(column) or bool(keys_meant_by(column)) for column in columns)
        return near, len(columns)

    best = max(candidates, key=score, default=(",", 0, []))
    return best if score(best)[0] or not candidates else max(candidates, key=near_score)
