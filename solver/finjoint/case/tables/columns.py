"""What the header of a table says about each column."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from finjoint.case.keys import KEYS, TABLES, measure_of, normal_key, unknown_key
from finjoint.case.tables.vocabulary import is_unit, unit_in
from finjoint.parsing.fluids import FluidName
from finjoint.parsing.kinds import SHARE, Choice, Flag, MetalName, Text, Whole
from finjoint.parsing.numerals import starts_with_number
from finjoint.parsing.spelling import is_spelling_of, words

MOST_COLUMNS = 1000
# These kinds of value are words, and not numbers.
WORDS = Choice | MetalName | FluidName | Flag | Text
_HEADER = re.compile(r"([^\[(]*)(?:[\[(](.*)[\])])?\s*", re.DOTALL)
# On an inspection sheet these words mean a key wherever they stand in a header.
_TELLING_WORDS = ("penetration", "gap", "coverage", "skips", "fillet")


class Column(NamedTuple):
    """One column of a table, with the unit that its header or a row of units gives."""

    header: str
    key: str | None  # the key of the case file that it sets, if any
    unit: str
    read_as: str = ""  # the name that `--column` gives it
    group: str = ""  # the heading above its own, in a header of two rows
    lower: str = ""  # its own heading, where `header` has the group's before it

    @property
    def name(self) -> str:
        """The name that `--column` gives it, or else its header without the unit."""
        return self.read_as or re.split(r"[\[(]", self.header[:100])[0].strip()

    @property
    def full_header(self) -> str:
        return f"{self.group} {self.header}".strip()


# A test for the columns that a caller uses besides those of keys, such as a fit's measurements.
type Wanted = Callable[[Column], bool]


def column_headed(header: str) -> Column:
    """Return the column that a header such as "joint.gap [mm]" describes."""
    match = _HEADER.fullmatch(header.strip()[:300])
    key = normal_key(match[1]) if match else ""
    unit = (match[2] or "").strip() if match else ""
    return Column(
        header.strip(), key if key in KEYS and key != "title" else None, "" if unit == "-" else unit
    )


def resembles_key(column: Column) -> bool:
    """Whether a header that is no key looks like a misspelt one."""
    name = normal_key(column.name)
    if name.endswith("_si") or name == "title" or column.read_as:
        return False  # a column of a sweep's own output, a label, or one that the user has named
    is_dotted = "." in name.rstrip(".") and name.partition(".")[0] in TABLES
    return is_dotted or bool(get_close_matches(name, KEYS, n=1, cutoff=0.88))


def keys_meant_by(column: Column) -> list[str]:
    """The keys for which this header would be a short or everyday name."""
    header_words = words(column.name)
    if header_words[:1] == ["note"] or header_words[-1:] == ["si"]:
        return []
    if "filler" in header_words:  # It is one letter from a fillet.
        return ["joint.weld_material"]
    meant = []
    for key in KEYS:
        table, _, name = key.rpartition(".")
        spellings = (name, key, f"{table.partition('.')[0]} {name}")
        has_word = name in _TELLING_WORDS and any(
            is_spelling_of(word, name) for word in header_words
        )
        if has_word or any(is_spelling_of(column.name, spelling) for spelling in spellings):
            meant.append(key)
    return meant


def header_faults(columns: Sequence[Column], first_cells: Sequence[str]) -> dict[str, str]:
    """Return the faults by header. `first_cells` tell a column of quantities from one of labels."""
    faults = {}
    used = {column.key for column in columns}
    for column, cell in zip(columns, first_cells, strict=True):
        if column.key:
            if column.unit and isinstance(KEYS[column.key], WORDS):
                faults[column.header] = f"{column.header}: {column.key} takes no unit"
        elif resembles_key(column):
            fault = unknown_key(normal_key(column.name))
            faults[column.header] = f'the column "{column.header}": {fault}'
        else:
            meant = [key for key in keys_meant_by(column) if _could_hold(key, cell)]
            if meant and used.isdisjoint(meant):
                faults[column.header] = would_be_unused(column, meant)
    for name, count in Counter(column.key or column.header for column in columns).items():
        if name and count > 1:
            faults[name] = f"{name}: heads more than one column"
            if any(column.read_as for column in columns if column.key == name):
                faults[name] += (
                    ". Give each reading a row of its own, or add a column with the worst of them. "
                    'If one only repeats the other, give it --column "HEADER=note"'
                )
    return faults


def would_be_unused(column: Column, keys: Sequence[str]) -> str:
    """The fault of a column that looks like an input, with the options that would mend it."""
    header = " ".join(column.header.split())
    key = keys[0] if keys else "KEY"
    measure = measure_of(key)
    if not unit_in(column.full_header) and (not keys or (measure and measure.unit)):
        key += " UNIT"
    meaning = f"If it is {' or '.join(keys)}" if keys else "If it is a key of the case file"
    if "joint.penetration" in keys and re.search(r"(?i)depth|into", header):
        meaning += ", which is a width across the fin and not a depth into the tube"
    return (
        f'the column "{header}" would be copied but not used. {meaning}, give --column '
        f'"{header}={key}". If it is only a note, give --column "{header}=note"'
    )


def _could_hold(key: str, cell: str) -> bool:
    kind = KEYS[key]
    if isinstance(kind, Text):
        return False
    if not isinstance(kind, WORDS):
        is_numeric = measure_of(key) is not None or isinstance(kind, Whole)
        return is_numeric and starts_with_number(cell)
    try:
        (kind.known if isinstance(kind, FluidName) else kind).read(cell)
    except ValueError:
        return False
    return True


def with_units(columns: Sequence[Column], cells: Sequence[str]) -> tuple[Column, ...] | None:
    """The columns with the units in these cells, if the cells are a row of units."""
    units = [_bare_unit(cell) for cell in cells] + [""] * len(columns)
    pairs = list(zip(columns, units, strict=False))
    key_units = [(column.key, unit) for column, unit in pairs if column.key and unit]
    if not all(_is_unit_of(key, unit) for key, unit in key_units):
        return None
    # A lone "C" in the first column is a specimen's name, and not a unit.
    all_units = [unit for _, unit in pairs if unit]
    if not key_units and (units[0] or not all_units or not all(map(is_unit, all_units))):
        return None
    if any(column.unit and unit not in ("", column.unit) for column, unit in pairs):
        return None
    return tuple(
        _with_unit(column, unit) if unit and not column.unit else column for column, unit in pairs
    )


def _bare_unit(cell: str) -> str:
    """Return a unit without its brackets. A dash stands for no unit."""
    unit = cell.strip("[]") if cell.startswith("[") else cell
    if re.fullmatch(r"\([^()]*\)", unit):
        unit = unit[1:-1]
    return "" if unit == "-" else unit


def _with_unit(column: Column, unit: str) -> Column:
    header = column.header if column.key else f"{column.header} [{unit}]"
    return column._replace(header=header, unit=unit)


def _is_unit_of(key: str, unit: str) -> bool:
    measure = SHARE if unit == "%" else measure_of(key)
    if measure is None or (starts_with_number(unit) and not unit.startswith("1/")):
        return False
    try:
        measure.to_si(1.0, unit)
    except ValueError:
        return False
    return True
