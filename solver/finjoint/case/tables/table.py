"""Read a table as spreadsheets save it: a row for each case, with keys as headers.

Every sheet, row and column is either used or listed in the table's `omitted`.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from finjoint.case.tables.columns import MOST_COLUMNS, Column, Wanted, column_headed, header_faults
from finjoint.case.tables.header import find_header
from finjoint.case.tables.inspection import (
    ANOTHER_HEADER,
    inspection_faults,
    looks_like_an_inspection,
)
from finjoint.case.tables.mapping import ColumnMap
from finjoint.case.tables.sheet import MOST_ROWS, Row, Sheet, surveyed
from finjoint.case.tables.vocabulary import (
    is_about_the_method,
    is_note,
    mentions_a_specimen,
    overrules_the_figures,
    tells_of_trouble,
)
from finjoint.errors import CaseError
from finjoint.parsing.arguments import require_type
from finjoint.parsing.omissions import Omission
from finjoint.parsing.text import FALLBACK_ENCODING, ZIP_MARK, decoded, read_bytes

_MOST_BYTES = 20_000_000
ONLY_COPIED = "it is not a key, so it is only copied to the output"


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. The first three are the user's, and the rest the caller's."""

    encoding: str | None = None
    columns: Mapping[str, str] | None = None
    sheets: Iterable[str] | str | None = None
    is_measured: Wanted | None = None  # with this, no key need head a column
    is_inspection: bool = False
    decimal_mark: str | None = None

    def require_none(self) -> None:
        """For a command that was given no file to read."""
        given = {"An encoding": self.encoding, "A column": self.columns, "A sheet": self.sheets}
        for name, value in given.items():
            if value:
                raise CaseError(f"{name} was given, but no table to read with it.")

    def is_wanted(self, column: Column) -> bool:
        return self.is_measured is not None and self.is_measured(column)


@dataclass(frozen=True)
class Table:
    """`omitted` has the sheets and rows. Only the caller knows which `carried` columns it uses."""

    sheets: tuple[Sheet, ...]
    omitted: tuple[Omission, ...]
    warnings: tuple[str, ...]

    @property
    def size(self) -> int:
        return sum(sheet.size for sheet in self.sheets)

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for sheet in self.sheets for key in sheet.keys))

    @property
    def carried(self) -> list[str]:
        return list(dict.fromkeys(own.header for sheet in self.sheets for own in sheet.carried))

    def rows(self) -> Iterator[Row]:
        return (row for sheet in self.sheets for row in sheet.rows())


def unused_column(sheet: Sheet, column: Column, why: str) -> Omission:
    return Omission(sheet.place_of(f'the column "{column.header}"'), why)


def read_table(path: Path, options: TableOptions | None = None) -> Table:
    options = options or TableOptions()
    require_type("encoding", options.encoding, str | None, "text")
    data = read_bytes(path, _MOST_BYTES)
    if not data.startswith(ZIP_MARK):
        text, encoding = decoded(path, data, options.encoding)
        table = parse_table(str(path), text, options, path.parent)
        if encoding != FALLBACK_ENCODING or options.encoding:
            return table
        guess = (
            "The table is not UTF-8 and was read as Windows-1252. If names look wrong, give its "
            "encoding."
        )
        return replace(table, warnings=(guess, *table.warnings))
    if options.encoding:
        raise CaseError(f"{path}: is a workbook, which needs no encoding")
    return _read_workbook(path, data, options)


def parse_table(source: str, text: str, options: TableOptions, folder: Path = Path()) -> Table:
    """From the text of a CSV file. Messages call it `source`."""
    if options.sheets:
        raise CaseError(f"{source}: is not a workbook, so it has no sheets to choose from")
    names = ColumnMap(options.columns, options.is_wanted)
    return _table_of(source, [_sheet(source, None, text, names, options, folder)], names, options)


def _read_workbook(path: Path, data: bytes, options: TableOptions) -> Table:
    from finjoint.case.tables.workbook import worksheets_of

    names, worksheets = ColumnMap(options.columns, options.is_wanted), worksheets_of(path, data)
    sheets = {
        own.name: _sheet(str(path), own.name, own.text, names, options, path.parent)
        for own in worksheets
    }
    listed = ", ".join(f'"{name}"' for name in sheets)
    visible = [sheets[own.name] for own in worksheets if not own.is_hidden]
    chosen = [sheets[name] for name in _chosen(path, options.sheets, list(sheets))]
    try:
        table = _table_of(str(path), chosen or _likeliest(visible, options), names, options)
    except CaseError as error:
        if len(sheets) < 2 or chosen:
            raise
        raise CaseError(f"{error}\n{path}: has the sheets {listed}; choose with --sheet") from None
    read = {sheet.name for sheet in table.sheets}
    specimens = [record.label for sheet in table.sheets for record in sheet.records()]
    unread = [
        _unread_sheet(sheets[own.name], own.is_hidden, specimens)
        for own in worksheets
        if own.name not in read
    ]
    parts = [omission for own in worksheets if own.name in read for omission in own.omitted]
    warnings = [warning for own in worksheets if own.name in read for warning in own.warnings]
    return Table(table.sheets, (*unread, *table.omitted, *parts), (*warnings, *table.warnings))


def _chosen(path: Path, given: Iterable[str] | str | None, names: list[str]) -> list[str]:
    wanted = [given] if isinstance(given, str) else given or []
    require_type("sheets", wanted, Iterable, "a list of names")
    known = {name.strip().casefold(): name for name in names}
    chosen = []
    for name in wanted:
        require_type("a sheet's name", name, str)
        if name.strip().casefold() not in known:
            listed = ", ".join(f'"{own}"' for own in names)
            raise CaseError(f'{path}: has no sheet "{name}". Its sheets are {listed}')
        chosen.append(name if name in names else known[name.strip().casefold()])
    return list(dict.fromkeys(chosen))


def _likeliest(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    """The first with a key. Failing that, the one whose faults will tell the user most."""
    with_keys = [own for own in sheets if own.keys or any(map(options.is_wanted, own.columns))]
    with_readings = [own for own in sheets if looks_like_an_inspection(own.all_records(), [])]
    return (with_keys or with_readings or sheets)[:1]


def _unread_sheet(sheet: Sheet, is_hidden: bool, specimens: list[str]) -> Omission:
    what, records = f'the {"hidden " if is_hidden else ""}sheet "{sheet.name}"', sheet.all_records()
    if not records:
        return Omission(what, "it has no cells")
    if is_note(str(sheet.name)):
        return Omission(what, "its name marks it as a note")
    if not ((sheet.keys and sheet.size) or looks_like_an_inspection(records, specimens)):
        return Omission(what, "it does not look like a table of measurements")
    why = (
        "it looks like a table of measurements too. To read it, name every such sheet with "
        f'--sheet, as in --sheet "{sheet.name}". If it is none, rename it "note {sheet.name}"'
    )
    return Omission(what, why, may_hide_a_defect=True)


def _sheet(
    source: str, name: str | None, text: str, names: ColumnMap, options: TableOptions, folder: Path
) -> Sheet:
    try:
        header = find_header(text, names, options.is_wanted)
        first_number = header.records[-1].number + 1 if header.records else 1
        sheet = Sheet(name, text, header, header.columns, first_number, options.is_inspection)
        sheet = surveyed(sheet, names, options.is_wanted)
    except csv.Error as error:
        raise CaseError(f"{source}: cannot be read as a table: {error}") from None
    return replace(sheet, known_mark=options.decimal_mark, folder=folder)


def _table_of(source: str, sheets: list[Sheet], names: ColumnMap, options: TableOptions) -> Table:
    faults = [
        f"{source}: {fault}" if sheet.name is None else f'{source}, sheet "{sheet.name}": {fault}'
        for sheet in sheets
        for fault in _faults(sheet, options)
    ]
    faults += [f"{source}: {fault}" for fault in names.faults(c for s in sheets for c in s.columns)]
    if faults or not sheets:
        raise CaseError("\n".join(faults[:50]) or f"{source}: has no visible sheet")
    if sum(sheet.size for sheet in sheets) > MOST_ROWS:
        raise CaseError(f"{source}: must have from 1 to {MOST_ROWS} rows in all")
    omitted = [own for sheet in sheets for own in (*_titles(sheet), *sheet.omitted_rows())]
    warnings = dict.fromkeys(doubt for sheet in sheets for doubt in _doubts(sheet))
    return Table(tuple(sheets), tuple(omitted), tuple(warnings))


def _faults(sheet: Sheet, options: TableOptions) -> list[str]:
    if len(sheet.columns) > MOST_COLUMNS:
        return [f"has more than {MOST_COLUMNS} columns"]
    faults = header_faults(sheet.columns, sheet.first_cells)
    if sheet.is_inspection and sheet.size <= MOST_ROWS:
        faults |= dict(inspection_faults(sheet))
    elif sheet.size <= MOST_ROWS and (number := _second_header(sheet)):
        faults["row"] = f"row {number} {ANOTHER_HEADER}"
    if faults:
        return list(faults.values())
    if not (options.is_measured or sheet.keys):
        return [
            'no column is headed by a key of the case file, such as "joint.gap [mm]". Name one '
            'with --column "HEADER=KEY UNIT"'
        ]
    if not 0 < sheet.size <= MOST_ROWS:
        return [f"must have from 1 to {MOST_ROWS} rows under its header"]
    return []


def _second_header(sheet: Sheet) -> int | None:
    """The rows under one would be read under the first header's keys."""
    for number, cells in sheet.records():
        for column, cell in zip(sheet.columns, cells, strict=False):
            if column.key and cell[:1].isalpha() and column_headed(cell).key:
                return number
    return None


def _titles(sheet: Sheet) -> Iterator[Omission]:
    records, why = sheet.above_header(), "it stands above the header"
    specimens = [record.label for record in sheet.records()] if sheet.is_inspection else []
    is_doubtful = sheet.is_inspection and looks_like_an_inspection(records, specimens)
    for record in records:
        is_like_data = is_doubtful and sum(map(bool, record.cells)) > 1
        is_telling = sheet.is_inspection and _tells_of_a_specimen(record.text)
        if (is_like_data or is_telling) and not is_note(record.label):
            advice = (
                ", but it may hold a measurement. Move that into the table; if it is none, delete "
                'it, or start the row with the word "note"'
            )
            yield Omission(sheet.describe(record), why + advice, may_hide_a_defect=True)
        else:
            yield Omission(sheet.describe(record), why)


def _tells_of_a_specimen(text: str) -> bool:
    if is_about_the_method(text):
        return False
    return overrules_the_figures(text) or (tells_of_trouble(text) and mentions_a_specimen(text))


def _doubts(sheet: Sheet) -> Iterator[str]:
    for column in sheet.columns:
        if column.key and column.unit == "%":
            cells = sheet.cells_under(column)
            fractions = [cell for cell in cells if re.fullmatch(r"0?[.,]\d*[1-9]\d*", cell)]
            wholes = [cell for cell in cells if re.fullmatch(r"[01]([.,]0*)?", cell)]
            if fractions and len(fractions) + len(wholes) == len(cells):
                yield (
                    f"{column.key} is headed %, but its values look like fractions: "
                    f"{fractions[0]} was read as that many per cent."
                )
