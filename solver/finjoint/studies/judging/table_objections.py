"""Objections from the parts of an inspection that are not read as inputs.

Whatever a table does not give is taken from the case, which usually describes a good tube. So a
title, a column or a remark that may tell of something else stops a specimen from being accepted.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from finjoint.case.case import Case
from finjoint.case.sound import JOINING_KEYS
from finjoint.case.tables.inspection import may_hold_a_measurement, pattern_of
from finjoint.case.tables.sheet import Row, Sheet
from finjoint.case.tables.table import Table
from finjoint.case.tables.vocabulary import (
    condemns,
    is_a_bad_result,
    is_note,
    likely_key,
    names_an_identifier,
    overrules_the_figures,
    tells_of_trouble,
    unit_in,
)
from finjoint.parsing.kinds import ROUNDED, WELD_WIDTH
from finjoint.studies.judging.inputs import is_set_by

_SIZES_OF = {
    "fin": ("fin.height", "fin.thickness", "fin.pitch", "fin.outer_diameter"),
    "tube": ("tube.outer_diameter", "tube.wall"),
}
_NUMBER = r"(\d+(?:[.,/]\d+)?)"
# As in "Fin thickness (mm), 1.2" and "Tube: 51 x 3.6 mm".
_ONE_SIZE = re.compile(rf"([^\d,;]+)[,:= ]+{_NUMBER}(?:[ ,]*(mm|in)\b)?(?![\d.]| ?[x×])")
_DIAMETER = re.compile(r"(?i)\b(fin|tube) (o\.?d|out(er|side) dia\w*)\b")
_TWO_SIZES = re.compile(
    rf"(?i)\b(fin|tube)\D*{_NUMBER} ?(mm|in)?[a-z ]*?[x×] ?{_NUMBER}(?![\d.]) ?(mm|in\b)?"
)


def objections_to_sheet(case: Case, sheet: Sheet, table_keys: list[str]) -> Iterator[str]:
    """Yield the objections that apply to every row of a sheet."""
    is_weld_read = any(key in sheet.keys for key in JOINING_KEYS)
    for key in table_keys:
        if key in JOINING_KEYS and not is_weld_read:
            yield f'The sheet "{sheet.name}" has no column for {key}, though another sheet has.'
    for column in sheet.carried:
        if may_hold_a_measurement(sheet, column, is_weld_read):
            yield (
                f'The column "{column.header}" was not used, but it may hold a measurement. Say '
                f'what it is with --column "{column.header}=KEY UNIT", or else give '
                f'--column "{column.header}=note".'
            )


def objections_to_other_sizes(case: Case, table: Table) -> Iterator[str]:
    """A title or a cover may give the fin's sizes, and then it should describe the case's tube."""
    for aside in table.asides:
        if is_note(aside.text):
            continue
        for keys, text in _sizes_in(aside.text):
            if set(keys).isdisjoint(table.keys) and _matches_none(case, keys, text):
                yield (
                    f"The {text} in {aside.place} is not the case's {keys[0]}. Mend the one that "
                    'is wrong, or start the row with the word "note".'
                )


def _matches_none(case: Case, keys: Sequence[str], size: str) -> bool:
    try:
        return all(abs(WELD_WIDTH.read(size) / case.value(key) - 1) > ROUNDED for key in keys)
    except ValueError:  # The size has no unit, or the case has no value to compare it with.
        return False


def _sizes_in(text: str) -> Iterator[tuple[tuple[str, ...], str]]:
    """Yield each size that a title gives, with the keys that it could be, likeliest first."""
    for part, first, unit, second, last_unit in _TWO_SIZES.findall(text):
        keys = _SIZES_OF[part.lower()]
        # Without a unit, a tube or a fin of 5 or more is in millimetres, and a smaller in inches.
        last_unit = last_unit or unit or ("mm" if re.match(r"[5-9]|\d\d", first) else "in")
        yield keys, f"{first} {unit or last_unit}"
        yield (keys[1], keys[0], *keys[2:]), f"{second} {last_unit}"
    for label, number, unit in _ONE_SIZE.findall(text):
        diameter = _DIAMETER.search(label)
        key = f"{diameter[1].lower()}.outer_diameter" if diameter else likely_key(label)
        if key in _SIZES_OF["fin"] or key in _SIZES_OF["tube"]:
            yield (str(key),), f"{number} {unit_in(label.rstrip(':= ')) or unit}"


def objections_to_split_rows(case: Case, rows: Sequence[Row]) -> list[list[str]]:
    """Return each row's objections to readings of its specimen that are on other rows.

    Readings that pass one at a time may fail together.
    """
    names: list[str] = []
    measured: dict[str, set[str]] = {}
    for number, row in enumerate(rows):
        name = next(iter(row.carried.values()), str(number))
        # A row with a blank name goes on with the specimen above it.
        names.append(name if name or not names else names[-1])
        measured.setdefault(names[-1], set()).update(row.filled)
    return [
        [
            f"Its {key} was taken from the case, but another row of that name has it. Put a "
            "specimen's readings on one row."
            for key in sorted(measured[name] - row.filled)
            if not is_set_by(case, key, row.filled)
        ]
        for name, row in zip(names, rows, strict=True)
    ]


def copied_cells(sheet: Sheet) -> dict[str, set[str]]:
    """Return, by header, what each column that is not a key holds in the measured rows."""
    measured = [row for row in sheet.rows() if row.filled]
    headers = [column.header for column in sheet.carried]
    return {header: {row.carried[header] for row in measured} for header in headers}


def remarks_in(
    sheet: Sheet, row: Row, cells: Mapping[str, Collection[str]]
) -> tuple[list[str], list[str]]:
    """Return the objections and the warnings from a row's name and its remarks.

    `cells` is the sheet's `copied_cells`, whose first column holds the specimens' names.
    """
    objections, warnings = [], []
    name = next(iter(row.carried.values()), "")
    is_blank = not row.filled
    is_unmeasured = is_blank or any(key in JOINING_KEYS for key in row.blanks)
    measured_names = next(iter(cells.values()), [""])
    if is_blank and pattern_of(name) not in map(pattern_of, measured_names):
        objections.append("Nothing was measured in it. If it is no specimen, delete the row.")
    elif condemns(name) or (is_unmeasured and tells_of_trouble(name)):
        objections.append("Its name tells of a defect, which the figures leave out.")
    for number, column in enumerate(sheet.carried):
        cell = " ".join(row.carried[column.header].split())
        if column.read_as or not cell:
            continue
        is_name = number == 0 and (column == sheet.columns[0] or names_an_identifier(column.header))
        # Specimens named A to F look like pass and fail marks, so names are not compared.
        is_failed = is_a_bad_result(column.header, cell, () if is_name else cells[column.header])
        if is_name and not is_failed:
            continue
        remark = f'Under "{column.header}" it says "{cell[:100]}", which the figures leave out.'
        # Beside a blank, any remark may be the reason why nothing was measured.
        is_a_reason = is_unmeasured and not names_an_identifier(column.header)
        if is_a_reason or is_failed or overrules_the_figures(cell):
            objections.append(f'{remark} To pass over it, give --column "{column.header}=note".')
        elif tells_of_trouble(cell):
            warnings.append(remark)
    return objections, warnings
