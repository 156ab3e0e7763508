"""One sheet of a workbook, or one CSV file: its columns, its rows, and what it leaves out."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, takewhile
from pathlib import Path
from typing import NamedTuple

from finjoint.case.tables.cells import range_of, value_of
from finjoint.case.tables.columns import Column, Wanted, column_headed, with_units
from finjoint.case.tables.header import Header, Record, records_of
from finjoint.case.tables.mapping import ColumnMap
from finjoint.case.tables.summaries import (
    SUMMARY,
    rows_that_are_not_cases,
    rows_that_are_not_specimens,
)
from finjoint.case.tables.vocabulary import is_footnote, unit_in
from finjoint.parsing.numerals import is_ambiguous, starts_with_number
from finjoint.parsing.omissions import Omission

MOST_ROWS = 100_000
REPEATED_HEADER = "it repeats the header"
ANOTHER_HEADER = "is another header; put each table on a sheet of its own"


class Row(NamedTuple):
    """Values by key, other cells by header, and what is wrong with the row, if anything.

    Only an inspection has `ranges` and `blanks`; in other tables such cells are faults.
    """

    changes: dict[str, object]
    carried: dict[str, str]
    fault: str = ""
    ranges: Mapping[str, tuple[str, str]] = {}
    blanks: tuple[str, ...] = ()
    place: str = ""

    @property
    def filled(self) -> set[str]:
        """The keys whose cells are not blank."""
        return self.changes.keys() - self.blanks


class Aside(NamedTuple):
    """Text that stands outside the rows of data, such as a title or a cell's comment."""

    place: str
    text: str
    is_remark: bool = False  # It is a footnote or a comment, which somebody chose to add.


@dataclass(frozen=True)
class Sheet:
    """A table's text and what is known of it. Rows are parsed on each pass, to save memory."""

    name: str | None  # a CSV file has none
    text: str
    header: Header
    columns: tuple[Column, ...]
    first_number: int  # of the first row under the header and any row of units
    is_inspection: bool
    size: int = 0
    left_out: Mapping[int, str] = field(default_factory=dict)  # the reason, by row number
    first_cells: tuple[str, ...] = ()  # each column's first value
    known_mark: str | None = None  # the decimal mark, if the caller knows it
    folder: Path = Path()  # from which the files that it names are found

    @property
    def keys(self) -> list[str]:
        return [column.key for column in self.columns if column.key]

    @property
    def carried(self) -> list[Column]:
        """The columns that set no key, and are only copied to the output."""
        return [column for column in self.columns if not column.key and column.header]

    def place_of(self, part: str) -> str:
        return part if self.name is None else f'{part} of the sheet "{self.name}"'

    def describe(self, record: Record) -> str:
        text = record.text if len(record.text) <= 160 else record.text[:159] + "…"
        return self.place_of(f'row {record.number} ("{text}")')

    def all_records(self) -> list[Record]:
        return list(records_of(self.text, self.header.delimiter))

    def above_header(self) -> list[Record]:
        first = self.header.records[0].number if self.header.records else 0
        records = records_of(self.text, self.header.delimiter)
        return list(takewhile(lambda record: record.number < first, records))

    def under_header(self) -> Iterator[Record]:
        records = records_of(self.text, self.header.delimiter)
        return (record for record in records if record.number >= self.first_number)

    def records(self) -> Iterator[Record]:
        """The rows of data."""
        return (record for record in self.under_header() if record.number not in self.left_out)

    def cells_under(self, column: Column) -> list[str]:
        """A column's cells in the rows of data, without the empty ones."""
        index = self.columns.index(column)
        return [cells[index] for _, cells in self.records() if cells[index:] and cells[index]]

    def is_another_header(self, record: Record) -> bool:
        """Whether a row starts a second table, whose rows would be read under the wrong keys."""
        cells = zip(self.columns, record.cells, strict=False)
        if not self.is_inspection:
            # A sweep's labels may well name a key, so only the keys' own columns count.
            return any(
                column.key and cell[:1].isalpha() and column_headed(cell).key
                for column, cell in cells
            )
        # A header that is missed could lead to a wrong verdict, so here any sign of one counts.
        headers = {column.header for column in self.columns if column.key}
        return any(
            cell in headers
            or column_headed(cell).key
            or (column.key and unit_in(cell) and not re.search(r"\d", cell))
            for column, cell in cells
        )

    def omitted_rows(self) -> list[Omission]:
        """The rows under the header that are not data."""
        return [
            Omission(self.describe(record), self.left_out[record.number])
            for record in (self.under_header() if self.left_out else ())
            if record.number in self.left_out
        ]

    def asides(self, records: Iterable[Record]) -> Iterator[Aside]:
        for record in records:
            yield Aside(self.describe(record), record.text, is_footnote(record.text))

    def rows(self) -> Iterator[Row]:
        mark = self.decimal_mark(lambda column: column.key is not None)
        return (self._row(record, mark) for record in self.records())

    def decimal_mark(self, counts: Wanted) -> str | None:
        """The mark that the unambiguous numbers use in the columns that count, if they agree."""
        marks = set()
        counted = [counts(column) for column in self.columns]
        for _, cells in self.records():
            for is_counted, cell in zip(counted, cells, strict=False):
                match = re.match(r"[+-]?(\d+([.,])\d+)(?![\d.,])", cell) if is_counted else None
                if match and not is_ambiguous(match[1]):
                    marks.add(match[2])
        return self.known_mark or (marks.pop() if len(marks) == 1 else None)

    def _row(self, record: Record, mark: str | None) -> Row:
        changes: dict[str, object] = {}
        carried, ranges = {}, {}
        blanks, faults = [], []
        if any(record.cells[len(self.columns) :]):
            faults.append("the row has more cells than the header; is a decimal comma unquoted?")
        cells = record.cells + [""] * len(self.columns)
        for column, cell in zip(self.columns, cells, strict=False):
            if not column.key:
                if column.header:
                    carried[column.header] = cell
                continue
            changes[column.key] = cell
            try:
                if self.is_inspection and not cell:
                    blanks.append(column.key)
                elif self.is_inspection and (ends := range_of(column, cell, mark)):
                    ranges[column.key] = ends
                    changes[column.key] = " to ".join(ends)
                else:
                    changes[column.key] = value_of(column, cell, mark, self.folder)
            except ValueError as error:
                faults.append(f'{column.key} = "{cell[:70]}": {error}')
        place = self.place_of(f"row {record.number}")
        return Row(changes, carried, "\n".join(faults), ranges, tuple(blanks), place)


def surveyed(sheet: Sheet, names: ColumnMap, is_measured: Wanted) -> Sheet:
    """The sheet with any row of units taken in, and with the rows that are not data marked."""
    headings = [record.cells for record in sheet.header.records]
    first = next(sheet.under_header(), None)
    if first and (columns := with_units(sheet.columns, first.cells)):
        headings.append(first.cells)
        sheet = replace(sheet, first_number=first.number + 1, columns=columns)
    count = 0
    repeated = {}
    first_cells: dict[int, str] = {}
    for number, cells in islice(sheet.under_header(), MOST_ROWS + 1):
        count += 1
        if cells in headings:
            repeated[number] = REPEATED_HEADER
        else:
            first_cells = {index: cell for index, cell in enumerate(cells) if cell} | first_cells
    samples = tuple(first_cells.get(index, "") for index in range(len(sheet.columns)))
    columns = tuple(_named(sheet.columns, samples, names))
    sheet = replace(sheet, columns=columns, first_cells=samples, left_out=repeated, size=count)
    if count > MOST_ROWS:
        return sheet
    wanted = [index for index, column in enumerate(columns) if column.key or is_measured(column)]
    if sheet.is_inspection:
        left_out = repeated | rows_that_are_not_specimens(sheet.records(), wanted)
    else:
        numeric = [index for index in wanted if starts_with_number(samples[index])]
        left_out = repeated | rows_that_are_not_cases(sheet.records(), numeric)
        if any(map(is_measured, columns)):
            # A summary that is solved in a sweep does no harm, but one that is fitted does.
            proven = rows_that_are_not_specimens(sheet.records(), wanted)
            left_out |= {number: why for number, why in proven.items() if why == SUMMARY}
    return replace(sheet, left_out=left_out, size=count - len(left_out))


def _named(columns: Sequence[Column], samples: Sequence[str], names: ColumnMap) -> Iterator[Column]:
    """Yield the columns with the user's names. One with cells but no header is "column N"."""
    for number, (column, sample) in enumerate(zip(columns, samples, strict=True), start=1):
        if sample and not column.header:
            column = column._replace(header=f"column {number}")
        yield column if column.read_as else names.applied_to(column)
