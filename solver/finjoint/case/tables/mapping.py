"""What the user says that each column is, with `--column "HEADER=KEY [UNIT]"`."""

from collections.abc import Iterable, Mapping

from finjoint.case.keys import normal_key, unknown_key
from finjoint.case.tables.columns import Column, Wanted, column_headed
from finjoint.case.tables.vocabulary import unit_in
from finjoint.errors import CaseError
from finjoint.parsing.arguments import require_type
from finjoint.parsing.numerals import tidy
from finjoint.parsing.units import size_in

_NOTE = "note"


class ColumnMap:
    """The columns that the user has named, found by their headers in any letter case."""

    def __init__(self, given: Mapping[str, str] | None, is_measured: Wanted) -> None:
        given = {} if given is None else given
        require_type("columns", given, Mapping, "a mapping of headers to keys")
        self._targets: dict[str, Column] = {}
        self._typed: dict[str, str] = {}
        for header, text in given.items():
            require_type("columns", header, str, "a mapping of headers to keys")
            require_type(f'columns["{header}"]', text, str)
            if _normalised(header) in self._targets:
                raise CaseError(f'--column "{header}": is given twice')
            self._typed[_normalised(header)] = header
            self._targets[_normalised(header)] = _target(header, text, is_measured)

    def _spelling_of(self, column: Column) -> str | None:
        """Return the header as the user named it, which may leave out its group or its unit."""
        without_unit = column_headed(column.header).name
        spellings = column.full_header, column.header, without_unit, column.lower
        return next((text for text in map(_normalised, spellings) if text in self._targets), None)

    def applied_to(self, column: Column) -> Column:
        spelling = self._spelling_of(column)
        if spelling is None:
            return column
        target = self._targets[spelling]
        unit = target.unit or unit_in(column.header) or unit_in(column.group)
        if not target.key:
            unit = unit or column.unit
        return column._replace(key=target.key, unit=unit, read_as=target.name)

    def faults(self, columns: Iterable[Column]) -> list[str]:
        """Return each clash of units, and each header that no column has in any sheet read."""
        columns = [column for column in columns if column.header]
        faults = [
            f'the column "{column.header}" is in {unit}, but --column gives {column.unit}'
            for column in columns
            if column.key and column.read_as and (unit := unit_in(column.header))
            if not _is_same_unit(unit, column.unit)
        ]
        spellings = set(map(self._spelling_of, columns))
        headers = ", ".join(dict.fromkeys(f'"{column.header}"' for column in columns[:40]))
        return faults + [
            f'--column "{typed}": no column has this header. There are {headers}'
            for spelling, typed in self._typed.items()
            if spelling not in spellings
        ]


def columns_from_text(texts: Iterable[str]) -> dict[str, str]:
    """Read options such as "Fusion %=joint.penetration". A header may hold an equals sign."""
    columns: dict[str, str] = {}
    for text in texts:
        header, _, target = (part.strip() for part in text.rpartition("="))
        if not (header and target):
            raise CaseError(f'--column "{text}": must be "HEADER=KEY", in quotes')
        if header in columns:
            raise CaseError(f'--column "{header}": is given twice')
        columns[header] = target
    return columns


def _normalised(header: str) -> str:
    return tidy(header[:200]).casefold()


def _target(header: str, text: str, is_measured: Wanted) -> Column:
    """The column as it would be if `text` were its header."""
    first_word, _, rest = text.strip().partition(" ")
    target = column_headed(text)
    # The unit may also stand without brackets.
    if rest and not (target.key or is_measured(target)):
        target = column_headed(f"{first_word} [{rest}]")
    if not (target.key or target.name.lower() == _NOTE or is_measured(target)):
        name = normal_key(column_headed(first_word).name)
        raise CaseError(f'--column "{header}={text}": {unknown_key(name)}')
    return target


def _is_same_unit(first: str, second: str) -> bool:
    try:
        return first == second or abs(size_in(first, second) - 1) < 1e-9
    except (ValueError, KeyError):
        return False
