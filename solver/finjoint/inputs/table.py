"""Read a sweep's table as spreadsheets save it: a row for each case, with keys as headers."""

import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from finjoint.errors import CaseError
from finjoint.inputs.keys import KEYS, TABLES, normal_key, unknown_key
from finjoint.inputs.numerals import is_ambiguous, split_number
from finjoint.inputs.reading import means_absent
from finjoint.inputs.text import FALLBACK_ENCODING, read_text
from finjoint.inputs.values import Choice, MetalName

_MOST_BYTES, MOST_ROWS, _MOST_TITLE_ROWS = 20_000_000, 100_000, 50
# With a single column every delimiter fits, and the first leaves decimal commas whole.
_DELIMITERS = ";\t,|"
_HEADER = re.compile(r"([^\[(]*)(?:[\[(](.*)[\])])?\s*", re.DOTALL)


class Row(NamedTuple):
    """Values by key, other cells by header, and what is wrong with the row, if anything."""

    changes: dict[str, object]
    carried: dict[str, str]
    fault: str = ""


class _Column(NamedTuple):
    header: str
    key: str | None
    unit: str


def _column(header: str) -> _Column:
    match = _HEADER.fullmatch(header.strip()[:300])
    key = normal_key(match[1]) if match else ""
    unit = (match[2] or "").strip() if match else ""
    return _Column(header.strip(), key if key in KEYS else None, "" if unit == "-" else unit)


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
    header_row: int
    columns: tuple[_Column, ...]
    size: int = 0

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self.columns if column.key]

    @property
    def carried(self) -> list[str]:
        return [column.header for column in self.columns if not column.key and column.header]

    def records(self) -> Iterator[list[str]]:
        headers = [column.header for column in self.columns]
        body = islice(_records(self.text, self.delimiter), self.header_row + 1, None)
        return (cells for cells in body if cells != headers)

    def rows(self) -> Iterator[Row]:
        mark = self._decimal_mark()
        return (self._row(cells, mark) for cells in self.records())

    def _decimal_mark(self) -> str | None:
        """The mark that the table's own unambiguous numbers use, if they agree."""
        marks = set()
        for cells in self.records():
            for column, cell in zip(self.columns, cells, strict=False):
                match = re.match(r"[+-]?(\d+([.,])\d+)(?![\d.,])", cell) if column.key else None
                if match and not is_ambiguous(match[1]):
                    marks.add(match[2])
        return marks.pop() if len(marks) == 1 else None

    def _row(self, cells: list[str], mark: str | None) -> Row:
        changes: dict[str, object] = {}
        carried, faults = {}, []
        if any(cells[len(self.columns) :]):
            faults.append("the row has more cells than the header; is a decimal comma unquoted?")
        for column, cell in zip(self.columns, cells + [""] * len(self.columns), strict=False):
            if column.key:
                try:
                    changes[column.key] = _value(column, cell, mark)
                except ValueError as error:
                    changes[column.key] = cell
                    faults.append(f'{column.key} = "{cell[:70]}": {error}')
            elif column.header:
                carried[column.header] = cell
        return Row(changes, carried, "\n".join(faults))


def _value(column: _Column, cell: str, mark: str | None) -> str:
    """A cell as the case file would have it."""
    if not cell:
        raise ValueError('is empty; give a value, or "none" to leave the key out')
    cell = cell.removeprefix("'")
    is_word = isinstance(KEYS[str(column.key)], Choice | MetalName) or cell.lower() == "air"
    if is_word or means_absent(cell) or cell.startswith(("[", "{")):
        return cell
    number, unit = split_number(cell, mark)
    return f"{number:.15g} {unit or column.unit}".strip()


def read_table(path: Path, encoding: str | None = None) -> Table:
    text, used = read_text(path, _MOST_BYTES, encoding)
    if used == FALLBACK_ENCODING and not encoding:
        logging.getLogger("finjoint").warning(
            "%s is not UTF-8 and was read as Windows-1252. If names look wrong, give its encoding.",
            path,
        )
    try:
        delimiter, header_row, headers = _find_header(text)
        columns = _checked_columns(path, headers)
        table = Table(text, delimiter, header_row, columns)
        count, filled = 0, set[int]()
        for cells in islice(table.records(), MOST_ROWS + 1):
            count += 1
            filled.update(number for number, cell in enumerate(cells, start=1) if cell)
    except csv.Error as error:
        raise CaseError(f"{path}: cannot be read as a table: {error}") from None
    if not 0 < count <= MOST_ROWS:
        raise CaseError(f"{path}: must have from 1 to {MOST_ROWS} rows under its header")
    # A column with cells but no header still holds somebody's data.
    named = tuple(
        column._replace(header=f"column {number}")
        if number in filled and not column.header
        else column
        for number, column in enumerate(columns, start=1)
    )
    return Table(text, delimiter, header_row, named, count)


def _find_header(text: str) -> tuple[str, int, list[str]]:
    """The delimiter and the row that yield the most keys; a title may stand above it."""
    candidates = [
        (delimiter, number, cells)
        for delimiter in _DELIMITERS
        for number, cells in enumerate(islice(_records(text, delimiter), _MOST_TITLE_ROWS))
    ]

    def score(candidate: tuple[str, int, list[str]]) -> tuple[int, int]:
        cells = candidate[2][:1000]
        keys = sum(_column(cell).key is not None for cell in cells)
        return keys, len(cells) if keys else sum(map(_resembles_key, cells))

    return max(candidates, key=score, default=(",", 0, []))


def _resembles_key(header: str) -> bool:
    name = normal_key(re.split(r"[\[(]", header[:100])[0])
    if name.endswith("_si"):
        return False  # a column of a sweep's own output
    is_dotted = "." in name.rstrip(".") and name.partition(".")[0] in TABLES
    return is_dotted or bool(get_close_matches(name, KEYS, n=1, cutoff=0.88))


def _checked_columns(path: Path, headers: list[str]) -> tuple[_Column, ...]:
    if len(headers) > 1000:
        raise CaseError(f"{path}: has more than 1000 columns")
    columns, faults = tuple(map(_column, headers)), []
    for column in columns:
        if not column.key and _resembles_key(column.header):
            faults.append(unknown_key(normal_key(re.split(r"[\[(]", column.header)[0])))
        elif column.unit and isinstance(KEYS.get(str(column.key)), Choice | MetalName):
            faults.append(f"{column.header}: {column.key} takes no unit")
    names = Counter(column.key or column.header for column in columns)
    faults += [f"{name}: heads more than one column" for name, n in names.items() if name and n > 1]
    if not faults and not any(column.key for column in columns):
        faults.append('no column is headed by a key of the case file, such as "joint.gap [mm]"')
    if faults:
        raise CaseError("\n".join(f"{path}: {fault}" for fault in faults))
    return columns
