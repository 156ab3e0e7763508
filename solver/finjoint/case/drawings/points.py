"""Shapes from a table of points, such as an image program exports."""

from itertools import groupby
from pathlib import Path

from finjoint.case.drawings.curves import Drawing
from finjoint.case.tables.columns import Column
from finjoint.case.tables.sheet import REPEATED_HEADER
from finjoint.case.tables.table import TableOptions, read_table, unused_column
from finjoint.parsing.numerals import split_number, tidy
from finjoint.parsing.units import size_in

_HEADERS = ("shape", "fill", "x", "y")


def _is_point_column(column: Column) -> bool:
    return column.name.lower() in _HEADERS


def read_points(path: Path) -> Drawing:
    table = read_table(path, TableOptions(is_measured=_is_point_column))
    [sheet] = table.sheets
    columns = {column.name.lower(): column for column in sheet.columns if _is_point_column(column)}
    if not {"fill", "x", "y"} <= columns.keys():
        raise ValueError('needs the columns "shape", "fill", "x [mm]" and "y [mm]"')
    mark = sheet.decimal_mark(_is_point_column)
    rows = []
    name = fill = ""
    for number, row in enumerate(table.rows(), start=1):
        cells = {key: row.carried[column.header] for key, column in columns.items()}
        # A shape's name and fill may be written on its first row alone.
        name, fill = cells.get("shape") or name, cells["fill"] or fill
        try:
            if row.fault:
                raise ValueError(row.fault)
            rows.append(
                ((name, fill), [_length(cells[axis], columns[axis], mark) for axis in "xy"])
            )
        except ValueError as error:
            raise ValueError(f"row {number}: {error}") from None
    shapes = [
        (fill, [point for _, point in run])
        for (_, fill), run in groupby(rows, key=lambda row: row[0])
    ]
    why = "it is not one of shape, fill, x and y"
    unused = [
        unused_column(sheet, column, why)
        for column in sheet.columns
        if column.header and not _is_point_column(column)
    ]
    # A row under the header that was left out may be a point whose numbers are mistyped.
    left_out = [omission for omission in sheet.omitted_rows() if omission.why != REPEATED_HEADER]
    omitted = [
        omission._replace(may_hide_a_defect=omission in left_out) for omission in table.omitted
    ]
    return Drawing(shapes, [*omitted, *unused])


def _length(cell: str, column: Column, mark: str | None) -> float:
    try:
        value, unit = split_number(cell, mark)
        if not (unit or column.unit):
            raise ValueError(f'has no unit; head the column "{column.name} [mm]"')
        return value * size_in(tidy(unit or column.unit), "mm")
    except ValueError as error:
        raise ValueError(f'{column.name} = "{cell[:70]}" {error}') from None
