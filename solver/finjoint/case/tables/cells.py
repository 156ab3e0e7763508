"""Turn one cell of a table into a value as the case file would write it."""

import re
from pathlib import Path

from finjoint.case.keys import KEYS, measure_of
from finjoint.case.reading import means_absent
from finjoint.case.tables.columns import WORDS, Column
from finjoint.parsing.numerals import split_number, starts_with_number, tidy
from finjoint.parsing.shapes import FileName
from finjoint.parsing.sizes import Size

_BOUND = re.compile(r"(<=?|≤|>=?|≥) ?(.+)")
# The dash of an exponent, as in 1e-5, or of a fraction, as in 1-1/2, does not make a range.
_RANGE = re.compile(
    r"(?i)([.,]?\d.*?)(?: ?(?:\bto\b|\.\.\.?|~) ?|(?<!\de) ?- ?(?!\d+/\d))([.,]?\d.*)"
)


def value_of(column: Column, cell: str, mark: str | None, folder: Path) -> str:
    """Return a cell's value with its column's unit. Raises ValueError.

    `mark` is the table's decimal mark, and a file's name is found from `folder`.
    """
    if not cell:
        raise ValueError('is empty; give a value, or "none" to leave the key out')
    cell = cell.removeprefix("'")  # A spreadsheet marks text with this apostrophe.
    kind = KEYS[str(column.key)]
    if isinstance(kind, FileName) and not means_absent(cell):
        return str(folder / cell)
    is_word = isinstance(kind, WORDS) or cell.lower() == "air"
    if isinstance(kind, Size) and not starts_with_number(cell):
        is_word = True  # such as NPS 2, or Ø51 mm
    if is_word or means_absent(cell) or cell.startswith(("[", "{")):
        return cell
    number, unit = split_number(cell, mark)
    unit = unit or column.unit
    measure = measure_of(str(column.key))
    as_typed = f"{re.split(r'[^\d.]', cell)[0]} {unit}"
    if mark is None and measure and measure.could_be_thousands(as_typed):
        return as_typed  # The case's own checks then warn of a value such as 10.000.
    return f"{number:.15g} {unit}".strip()


def range_of(column: Column, cell: str, mark: str | None) -> tuple[str, str] | None:
    """Return the ends of a cell such as <0.02 or 40-50, or else None. Raises ValueError."""
    if isinstance(KEYS[str(column.key)], WORDS | FileName) or cell.startswith(("[", "{")):
        return None
    text = tidy(cell.removeprefix("'"))
    if fraction := re.fullmatch(r"(\d+)/(\d+) ?(\D*)", text):
        first, second, unit = fraction.groups()
        if (unit or column.unit) == "%" or int(first) >= int(second):
            raise ValueError("may be two readings; write one, or a range such as 40-50")
    if bound := _BOUND.fullmatch(text):
        number, unit = split_number(bound[2], mark)
        unit = unit or column.unit
        if bound[1][0] in "<≤":
            low, high = 0.0, number
        elif unit == "%":
            low, high = number, 100.0
        else:
            raise ValueError("has no upper end; write a range such as 0.1-0.3")
    elif ends := _RANGE.fullmatch(text):
        (low, first_unit), (high, unit) = (split_number(end, mark) for end in ends.groups())
        if first_unit not in ("", unit) or unit.startswith("-"):
            return None  # such as a date, or a unit with a negative power
        unit = unit or column.unit
    else:
        return None
    if low > high:
        raise ValueError("is a range whose first end is above its second")
    return f"{low:.15g} {unit}".strip(), f"{high:.15g} {unit}".strip()
