"""The points of a sweep, and the columns of its output."""

import hashlib
import math
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from finjoint.case.keys import known_key
from finjoint.case.tables.ranges import MOST_POINTS, values_for
from finjoint.case.tables.sheet import Row
from finjoint.case.tables.table import ONLY_COPIED, TableOptions, read_table, unused_column
from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_path, require_type
from finjoint.parsing.omissions import Omission
from finjoint.results.quantities import BANK_QUANTITIES, QUANTITIES, without_unit
from finjoint.results.units import require_units
from finjoint.simulation.result import SCALAR_KEYS

type Axes = Mapping[str, str | Iterable[object]]

# Each column of the analytical model's figures, with its key in `Result.analytic`.
ANALYTIC_COLUMNS = {
    "analytic_heat_rate_W_per_m": "heat_rate_W_per_m",
    "analytic_tip_temperature_C": "tip_temperature_C",
}
# These must stay last, because `ownership.SWEEP` knows a sweep's file by them.
_LAST_COLUMNS = ("warnings", "error", "row")
_NAME_COLUMNS = ("inside_correlation", "outside_correlation")
_CELLS_THAT_ARE_NOT_NUMBERS = {"": None, "True": True, "False": False}


class Point(NamedTuple):
    """One case of a sweep. A point whose row of the table could not be read has a `fault`."""

    number: int  # its row in the output, counted from 1
    changes: dict[str, object]  # the varied keys, with their values as they were typed
    copied: dict[str, str]  # the table's other cells, by their columns in the output
    fault: str


class Grid:
    """Every row of a table with every combination of the values in `vary`. It iterates as points.

    `keys` are those that either of them varies. `us_columns` maps each column in US units to the
    result key that it converts.
    """

    def __init__(
        self,
        vary: Axes,
        table: str | os.PathLike[str] | None,
        options: TableOptions,
        units: str,
        bank: bool,
    ) -> None:
        self.units = require_units(units)
        require_type("vary", vary, Mapping, "a mapping of keys to their values")
        if table is None:
            options.require_none()
        self.table_path = None if table is None else as_path("table", table)
        self.table = read_table(self.table_path, options) if self.table_path else None
        self.warnings = self.table.warnings if self.table else ()

        self.axes = {
            known_key(key): values_for(known_key(key), given) for key, given in vary.items()
        }
        self.keys = [*(self.table.keys if self.table else []), *map(known_key, vary)]
        if not self.keys:
            raise CaseError("A sweep needs a key to vary, or a table.")
        if repeated := [key for key in self.keys if self.keys.count(key) > 1]:
            raise CaseError(f"{repeated[0]}: is varied twice")
        self.size = math.prod(map(len, self.axes.values())) * (self.table.size if self.table else 1)
        if self.size > MOST_POINTS:
            raise CaseError(f"The sweep has {self.size} points; the limit is {MOST_POINTS}.")

        self.bank_columns = list(BANK_QUANTITIES) if bank else []
        self.us_columns = {
            f"{without_unit(key)} [{quantity.us_unit}]": key
            for key, quantity in (QUANTITIES | BANK_QUANTITIES if bank else QUANTITIES).items()
            if quantity.us_unit and units == "us"
        }
        self._figure_columns = [
            *(f"{key}_SI" for key in self.keys),
            *self.us_columns,
            *self.bank_columns,
            *SCALAR_KEYS,
            *ANALYTIC_COLUMNS,
        ]
        computed = [*self._figure_columns, *_LAST_COLUMNS]
        # A measured heat rate in the table, say, must not be mistaken for the computed one.
        self._copied_columns = {
            header: f"table {header}" if header in computed else header
            for header in (self.table.carried if self.table else [])
        }
        self.columns = [*self._copied_columns.values(), *self.keys, *computed]

    def __iter__(self) -> Iterator[Point]:
        number = 0
        for row in self.table.rows() if self.table else [Row({}, {})]:
            copied = {self._copied_columns[header]: cell for header, cell in row.carried.items()}
            for values in product(*self.axes.values()):
                number += 1
                changes = row.changes | dict(zip(self.axes, values, strict=True))
                yield Point(number, changes, copied, row.fault)

    @property
    def omitted(self) -> list[Omission]:
        """The parts of the table that do not affect any point."""
        if self.table is None:
            return []
        copied = [
            unused_column(sheet, column, ONLY_COPIED)
            for sheet in self.table.sheets
            for column in sheet.carried
        ]
        return [*self.table.omitted, *copied]

    def typed(self, cells: Mapping[str, str]) -> dict[str, Any]:
        """A row that was read back from the CSV, with its figures as numbers again."""
        row: dict[str, Any] = {column: cells.get(column) for column in self.columns} | dict(cells)
        for column in self._figure_columns:
            cell = cells.get(column, "")
            if cell in _CELLS_THAT_ARE_NOT_NUMBERS:
                row[column] = _CELLS_THAT_ARE_NOT_NUMBERS[cell]
            elif column not in _NAME_COLUMNS:
                row[column] = float(cell)
        row["row"] = int(cells["row"])
        return row

    def fingerprint(self, saved_columns: Collection[str] = ()) -> str:
        """A digest of the points and of the optional columns, which tells whether to resume.

        Saved sweeps hold it, so what goes into it must never change. A sweep that an earlier
        release began lacks the results added since, so only its `saved_columns` count.
        """
        digest = hashlib.sha256(repr(list(self.axes.items())).encode())
        for columns in (self.us_columns, self.bank_columns):
            saved = [column for column in columns if column in saved_columns]
            digest.update("".join(saved or columns).encode())
        for row in self.table.rows() if self.table else []:
            digest.update(repr((row.changes, row.carried)).encode())
        return digest.hexdigest()
