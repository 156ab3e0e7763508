"""Rows under a table's data that are not data: averages, totals and signatures.

There are two rules, because the two mistakes cost differently. A sweep's rows are told by their
labels, since a case that is left out is only listed as omitted. A specimen that is left out escapes
its verdict, so an inspection's row must prove by its arithmetic that it is a summary.
"""

import math
import re
import statistics
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal

from finjoint.case.tables.header import Record
from finjoint.case.tables.vocabulary import is_harmless_footer, is_reading, tells_of_trouble
from finjoint.parsing.numerals import split_number, starts_with_number

# These statistics lie within the range of the rows above, which tells them from a case so named.
_CENTRAL_OR_EXTREME = re.compile(
    r"(?i)\b(average|avg|mean|median|min|minimum|max|maximum|mittelwert|moyenne)\b"
)
_TOTAL_OR_SPREAD = re.compile(
    r"(?i)((sub|grand )?total|sum|count|range|st(an)?d(ard)?\.? ?dev\w*|sd)[.:]?"
)
# By the pattern of a row's label, the functions that may have given its numbers.
_STATISTICS: dict[str, tuple[Callable[[list[float]], float], ...]] = {
    r"(?i)(average|avg|mean|mittelwert|moyenne)": (statistics.fmean,),
    r"(?i)median": (statistics.median,),
    r"(?i)min(imum)?": (min,),
    r"(?i)max(imum)?": (max,),
    r"(?i)((sub|grand )?total|sum|summe|count|n|anzahl)": (sum, len),
    r"(?i)range": (lambda values: max(values) - min(values),),
    r"(?i)((std?|standard)\.? ?dev\w*(\.[sp])?|s\.?d|sigma|σ|standardabweichung)": (
        statistics.stdev,
        statistics.pstdev,
    ),
    r"(?i)co?v": (lambda values: 100 * statistics.stdev(values) / (statistics.fmean(values) or 1),),
}
_REQUIREMENT = re.compile(
    r"(?i)(m(in|ax)\S* )?(required|requirement|spec(ified|ification)?\.?( limit)?|allowed)[.:]?"
)
_TRAILING = r"[.:]?( \D*)?"
SUMMARY = "it sums up the rows above it"


def rows_that_are_not_cases(records: Iterable[Record], numeric: Sequence[int]) -> dict[int, str]:
    """Return why each row of a sweep is left out, by its number. `numeric` indexes columns."""
    left_out: dict[int, str] = {}
    remarks: dict[int, str] = {}
    cases = 0
    spans = dict.fromkeys(numeric, (math.inf, -math.inf))
    for record in records:
        label, numbers = record.label, _numbers(record.cells, numeric)
        is_within = all(spans[i][0] <= number <= spans[i][1] for i, number in numbers.items())
        is_summary = _TOTAL_OR_SPREAD.fullmatch(label) or (
            _CENTRAL_OR_EXTREME.match(label) and is_within
        )
        if cases > 1 and is_summary:
            left_out[record.number] = SUMMARY
        elif cases and not numbers and _is_remark(record.cells, numeric):
            remarks[record.number] = "it stands under the data, and has no number"
        else:
            remarks.clear()  # Between cases, a row without numbers is a case that failed.
            cases += 1
            spans |= {i: (min(spans[i][0], x), max(spans[i][1], x)) for i, x in numbers.items()}
    return left_out | remarks


def rows_that_are_not_specimens(records: Iterable[Record], keyed: Sequence[int]) -> dict[int, str]:
    """Return why each row of an inspection is left out, by its number. `keyed` indexes columns.

    A summary is known by its arithmetic, and a signature or a footnote by its first word.
    """
    left_out: dict[int, str] = {}
    above: dict[int, list[float]] = {index: [] for index in keyed}
    for record in records:
        label, cells = record.label, record.cells
        readings = {i: cells[i] for i in keyed if i < len(cells) and is_reading(cells[i])}
        others = " ".join(cell for index, cell in enumerate(cells) if index not in readings)
        if _sums_up(label, readings, above) and not tells_of_trouble(others):
            left_out[record.number] = SUMMARY
        elif _REQUIREMENT.fullmatch(label) and not tells_of_trouble(others):
            left_out[record.number] = "it is a requirement; only the case's [limits] count"
        elif is_harmless_footer(" ".join(cells).strip()) and not readings:
            left_out[record.number] = "it is a signature or a footnote"
        else:
            for index, number in _numbers(cells, keyed).items():
                if not math.isnan(number):
                    above[index].append(number)
    return left_out


def _sums_up(label: str, readings: dict[int, str], above: dict[int, list[float]]) -> bool:
    """Whether each reading is the statistic that the label names, to the digits that it shows."""
    pattern = next((words for words in _STATISTICS if re.fullmatch(words + _TRAILING, label)), None)
    if pattern is None or not any(above.values()) or (len(label) < 3 and not readings):
        return False
    for index, cell in readings.items():
        plain = re.fullmatch(r"(\d*[.,]?\d+(?:[eE][+-]?\d\d?)?) ?[^\d-]*", cell)
        if plain is None:
            return False  # A range or a bound is a measurement.
        values = above[index]
        shown = Decimal(plain[1].replace(",", "."))
        number = float(shown)
        rounding = 0.51 * 10.0 ** int(shown.as_tuple().exponent)
        if number == 0 and len(label) < 3:
            return False  # "SD, 0" could as well be a specimen without a weld.
        if len(values) < 2 or not any(
            math.isclose(number, statistic(values), rel_tol=1e-9, abs_tol=rounding)
            for statistic in _STATISTICS[pattern]
        ):
            return False
    return True


def _is_remark(cells: list[str], numeric: Sequence[int]) -> bool:
    """Whether a row without numbers is a sentence, and not a case with words in their place."""
    in_the_way = [cell for index, cell in enumerate(cells) if cell and index in numeric]
    return bool(numeric) and (not in_the_way or " " in cells[0] or cells[0].endswith(":"))


def _numbers(cells: list[str], numeric: Sequence[int]) -> dict[int, float]:
    """Return a row's numbers by column, with NaN for a value that is not one plain number."""
    numbers = {}
    for index in numeric:
        cell = cells[index] if index < len(cells) else ""
        if starts_with_number(cell) or cell.lower() in ("none", "air") or cell[:1] == "[":
            numbers[index] = math.nan
            with suppress(ValueError):
                numbers[index] = split_number(cell.replace(",", "."))[0]
    return numbers
