"""Read a table as spreadsheets save it: a row for each case, with keys as headers.

Every sheet, row and column is either used or listed in the table's `omitted`.
"""

import csv
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from finjoint.case.tables.columns import MOST_COLUMNS, Column, Wanted, header_faults
from finjoint.case.tables.header import find_header
from finjoint.case.tables.inspection import (
    inspection_faults,
    looks_like_an_inspection,
)
from finjoint.case.tables.mapping import ColumnMap
from finjoint.case.tables.sheet import ANOTHER_HEADER, MOST_ROWS, Aside, Row, Sheet, surveyed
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
_MOST_ROWS_OF_A_COVER = 200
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
        """Refuse the user's options, for a command that was given no table to read."""
        given = {"An encoding": self.encoding, "A column": self.columns, "A sheet": self.sheets}
        for name, value in given.items():
            if value:
                raise CaseError(f"{name} was given, but no table to read with it.")

    def is_wanted(self, column: Column) -> bool:
        return self.is_measured is not None and self.is_measured(column)


@dataclass(frozen=True)
class Table:
    """The sheets that were read.

    `omitted` lists sheets and rows, but no columns: only the caller knows which of those it uses.
    """

    sheets: tuple[Sheet, ...]
    omitted: tuple[Omission, ...]
    warnings: tuple[str, ...]
    asides: tuple[Aside, ...] = ()  # of an inspection
    unread_sheets: tuple[str, ...] = ()  # the names of those that have cells, and are no notes
    sha256: str = ""  # of its file

    @property
    def size(self) -> int:
        return sum(sheet.size for sheet in self.sheets)

    @property
    def keys(self) -> list[str]:
        return list(dict.fromkeys(key for sheet in self.sheets for key in sheet.keys))

    @property
    def carried(self) -> list[str]:
        return list(
            dict.fromkeys(column.header for sheet in self.sheets for column in sheet.carried)
        )

    def rows(self) -> Iterator[Row]:
        return (row for sheet in self.sheets for row in sheet.rows())


def unused_column(sheet: Sheet, column: Column, why: str) -> Omission:
    return Omission(sheet.place_of(f'the column "{column.header}"'), why)


def read_table(path: Path, options: TableOptions | None = None) -> Table:
    """Read a CSV file or an .xlsx workbook. Raises CaseError."""
    options = options or TableOptions()
    require_type("encoding", options.encoding, str | None, "text")
    data = read_bytes(path, _MOST_BYTES)
    return replace(_table_in(path, data, options), sha256=hashlib.sha256(data).hexdigest())


def _table_in(path: Path, data: bytes, options: TableOptions) -> Table:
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


def sheets_in(path: Path) -> list[tuple[Sheet, bool]]:
    """Return each sheet of an inspection as it is found, unchecked, and whether it is hidden."""
    options = TableOptions(is_inspection=True)
    names = ColumnMap(None, options.is_wanted)
    data = read_bytes(path, _MOST_BYTES)
    if not data.startswith(ZIP_MARK):
        return [
            (
                _sheet(str(path), None, decoded(path, data, None)[0], names, options, path.parent),
                False,
            )
        ]
    from finjoint.case.tables.workbook import worksheets_of

    return [
        (_sheet(str(path), each.name, each.text, names, options, path.parent), each.is_hidden)
        for each in worksheets_of(path, data)
    ]


def parse_table(source: str, text: str, options: TableOptions, folder: Path = Path()) -> Table:
    """Read a table from the text of a CSV file. Messages call it `source`."""
    if options.sheets:
        raise CaseError(f"{source}: is not a workbook, so it has no sheets to choose from")
    names = ColumnMap(options.columns, options.is_wanted)
    return _table_of(source, [_sheet(source, None, text, names, options, folder)], names, options)


def _read_workbook(path: Path, data: bytes, options: TableOptions) -> Table:
    from finjoint.case.tables.workbook import worksheets_of

    names = ColumnMap(options.columns, options.is_wanted)
    worksheets = worksheets_of(path, data)
    sheets = {
        worksheet.name: _sheet(
            str(path), worksheet.name, worksheet.text, names, options, path.parent
        )
        for worksheet in worksheets
    }
    listed = ", ".join(f'"{name}"' for name in sheets)
    visible = [sheets[worksheet.name] for worksheet in worksheets if not worksheet.is_hidden]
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
        _unread_sheet(sheets[worksheet.name], worksheet.is_hidden, specimens)
        for worksheet in worksheets
        if worksheet.name not in read
    ]
    used = [worksheet for worksheet in worksheets if worksheet.name in read]
    comments = [comment for worksheet in used for comment in worksheet.comments]
    warnings = [warning for worksheet in used for warning in worksheet.warnings]
    margins = [margin for worksheet in used for margin in worksheet.margins]
    omitted = (
        *unread,
        *table.omitted,
        *map(_unread_comment, comments),
        *(Omission(margin.place, "only cells are read") for margin in margins),
    )
    asides = [*table.asides, *comments, *margins]
    others = {
        name: records
        for name, sheet in sheets.items()
        if options.is_inspection and name not in read and not is_note(name)
        if (records := sheet.all_records())
    }
    for name, records in others.items():
        asides += sheets[name].asides(records[:_MOST_ROWS_OF_A_COVER])
    return Table(table.sheets, omitted, (*warnings, *table.warnings), tuple(asides), tuple(others))


def _unread_comment(comment: Aside) -> Omission:
    why = f'only cells are read. It says "{comment.text[:200]}"'
    return Omission(comment.place, why, may_hide_a_defect=overrules_the_figures(comment.text))


def _chosen(path: Path, given: Iterable[str] | str | None, names: list[str]) -> list[str]:
    """Return the names of the sheets that the user chose, as the workbook spells them."""
    wanted = [given] if isinstance(given, str) else given or []
    require_type("sheets", wanted, Iterable, "a list of names")
    known = {name.strip().casefold(): name for name in names}
    chosen = []
    for name in wanted:
        require_type("a sheet's name", name, str)
        if name.strip().casefold() not in known:
            listed = ", ".join(f'"{sheet}"' for sheet in names)
            raise CaseError(f'{path}: has no sheet "{name}". Its sheets are {listed}')
        chosen.append(name if name in names else known[name.strip().casefold()])
    return list(dict.fromkeys(chosen))


def _likeliest(sheets: list[Sheet], options: TableOptions) -> list[Sheet]:
    """Return the first sheet with a key, or else the one whose faults will tell the user most."""
    with_keys = [
        sheet for sheet in sheets if sheet.keys or any(map(options.is_wanted, sheet.columns))
    ]
    with_readings = [sheet for sheet in sheets if looks_like_an_inspection(sheet.all_records(), [])]
    return (with_keys or with_readings or sheets)[:1]


def _unread_sheet(sheet: Sheet, is_hidden: bool, specimens: list[str]) -> Omission:
    what = f'the {"hidden " if is_hidden else ""}sheet "{sheet.name}"'
    records = sheet.all_records()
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
    columns = [column for sheet in sheets for column in sheet.columns]
    faults += [f"{source}: {fault}" for fault in names.faults(columns)]
    if faults or not sheets:
        raise CaseError("\n".join(faults[:50]) or f"{source}: has no visible sheet")
    if sum(sheet.size for sheet in sheets) > MOST_ROWS:
        raise CaseError(f"{source}: must have from 1 to {MOST_ROWS} rows in all")
    omitted = [row for sheet in sheets for row in (*_titles(sheet), *sheet.omitted_rows())]
    warnings = dict.fromkeys(text for sheet in sheets for text in _fraction_warnings(sheet))
    asides = [aside for sheet in sheets if sheet.is_inspection for aside in _asides_of(sheet)]
    return Table(tuple(sheets), tuple(omitted), tuple(warnings), tuple(asides))


def _asides_of(sheet: Sheet) -> Iterator[Aside]:
    if sheet.name:
        yield Aside(f'the name of the sheet "{sheet.name}"', sheet.name)
    for column in sheet.columns:
        if (column.key and column.read_as) or column == sheet.columns[0]:
            yield Aside(sheet.place_of(f'the heading "{column.header}"'), column.header)
    yield from sheet.asides(sheet.above_header())
    yield from sheet.asides(row for row in sheet.under_header() if row.number in sheet.left_out)


def _faults(sheet: Sheet, options: TableOptions) -> list[str]:
    if len(sheet.columns) > MOST_COLUMNS:
        return [f"has more than {MOST_COLUMNS} columns"]
    faults = header_faults(sheet.columns, sheet.first_cells)
    if sheet.is_inspection and sheet.size <= MOST_ROWS:
        faults |= dict(inspection_faults(sheet))
    elif sheet.size <= MOST_ROWS:
        headers = filter(sheet.is_another_header, sheet.records())
        if header := next(headers, None):
            faults["row"] = f"row {header.number} {ANOTHER_HEADER}"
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


def _titles(sheet: Sheet) -> Iterator[Omission]:
    """Yield an omission for each row above the header."""
    records = sheet.above_header()
    why = "it stands above the header"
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


def _fraction_warnings(sheet: Sheet) -> Iterator[str]:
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
