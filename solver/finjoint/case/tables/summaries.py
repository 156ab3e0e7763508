"""Rows under a table's data that are not specimens: averages, totals and signatures."""

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from finjoint.case.values.numerals import split_number, starts_with_number

# These lie within the range of the rows that they sum up, which tells them from a case so named.
_WITHIN = re.compile(
    r"(?i)\b(average|avg|mean|median|min|minimum|max|maximum|mittelwert|moyenne)\b"
)
_OTHER = re.compile(r"(?i)((sub|grand )?total|sum|count|range|st(an)?d(ard)?\.? ?dev\w*|sd)[.:]?")


def rows_to_leave_out(records: Iterable[list[str]], numeric: Sequence[int]) -> dict[int, str]:
    """The label of each such row, by its place. `numeric` lists the columns that hold numbers."""
    left_out, remarks, specimens = dict[int, str](), dict[int, str](), 0
    spans = dict.fromkeys(numeric, (math.inf, -math.inf))
    for place, cells in enumerate(records):
        label = next(cell for cell in cells if cell)[:70]
        numbers = _numbers(cells, numeric)
        is_within = all(spans[i][0] <= number <= spans[i][1] for i, number in numbers.items())
        if specimens > 1 and (_OTHER.fullmatch(label) or (_WITHIN.match(label) and is_within)):
            left_out[place] = label
        elif specimens and not numbers and _is_remark(cells, numeric):
            remarks[place] = label
        else:
            remarks.clear()  # between specimens, a row without numbers is a specimen that failed
            specimens += 1
            spans |= {i: (min(spans[i][0], x), max(spans[i][1], x)) for i, x in numbers.items()}
    return left_out | remarks


def _is_remark(cells: list[str], numeric: Sequence[int]) -> bool:
    """Words in place of a number are a fault, unless they are a sentence across the table."""
    in_the_way = [cell for index, cell in enumerate(cells) if cell and index in numeric]
    return bool(numeric) and (not in_the_way or " " in cells[0] or cells[0].endswith(":"))


def _numbers(cells: list[str], numeric: Sequence[int]) -> dict[int, float]:
    numbers = {}
    for index in numeric:
        cell = cells[index] if index < len(cells) else ""
        if starts_with_number(cell) or cell.lower() in ("none", "air") or cell[:1] == "[":
            numbers[index] = math.nan
            with suppress(ValueError):
                numbers[index] = split_number(cell.replace(",", "."))[0]
    return numbers
