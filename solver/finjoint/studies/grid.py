"""The points of a sweep: every row of a table with every combination of the varied keys."""

import hashlib
import math
import os
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import product

from finjoint.case.keys import known_key
from finjoint.case.tables.ranges import MOST_POINTS, values_for
from finjoint.case.tables.sheet import Row
from finjoint.case.tables.table import ONLY_COPIED, TableOptions, read_table, unused_column
from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_path, require_type
from finjoint.parsing.omissions import Omission
from finjoint.results.quantities import BANK_QUANTITIES, QUANTITIES, require_units, without_unit
from finjoint.simulation.result import SCALAR_KEYS

type Axes = Mapping[str, str | Iterable[object]]

ANALYTIC_KEYS = ("heat_rate_W_per_m", "tip_temperature_C")
_OUTCOMES = (
    *SCALAR_KEYS,
    *(f"analytic_{key}" for key in ANALYTIC_KEYS),
    "warnings",
    "error",
    "row",
)


class Grid:
    def __init__(
        self,
        vary: Axes,
        table: str | os.PathLike[str] | None,
        options: TableOptions,
        units: str = "si",
        bank: bool = False,
    ) -> None:
        self.units = require_units(units)
        require_type("vary", vary, Mapping, "a mapping of keys to their values")
        if table is None:
            options.require_none()
        self.table = None if table is None else read_table(as_path("table", table), options)
        self.axes = {
            known_key(key): values_for(known_key(key), given) for key, given in vary.items()
        }
        self.keys = [*(self.table.keys if self.table else []), *map(known_key, vary)]
        if not self.keys:
            raise CaseError("A sweep needs a key to vary, or a table.")
        if twice := [key for key in self.keys if self.keys.count(key) > 1]:
            raise CaseError(f"{twice[0]}: is varied twice")
        self.size = math.prod(map(len, self.axes.values())) * (self.table.size if self.table else 1)
        if self.size > MOST_POINTS:
            raise CaseError(f"The sweep has {self.size} points; the limit is {MOST_POINTS}.")
        numbers = [f"{key}_SI" for key in self.keys]
        self.bank_columns = list(BANK_QUANTITIES) if bank else []
        self.us_columns = {
            f"{without_unit(key)} [{quantity.us_unit}]": key
            for key, quantity in (QUANTITIES | BANK_QUANTITIES if bank else QUANTITIES).items()
            if quantity.us_unit and units == "us"
        }
        outcomes = [*numbers, *self.us_columns, *self.bank_columns, *_OUTCOMES]
        # A measured heat rate, say, must not be mistaken for the computed one.
        self._names = {
            name: f"table {name}" if name in outcomes else name
            for name in (self.table.carried if self.table else [])
        }
        self.columns = [*self._names.values(), *self.keys, *outcomes]

    def __iter__(self) -> Iterator[Row]:
        for row in self.table.rows() if self.table else [Row({}, {})]:
            carried = {self._names[name]: cell for name, cell in row.carried.items()}
            for values in product(*self.axes.values()):
                yield Row(
                    row.changes | dict(zip(self.axes, values, strict=True)), carried, row.fault
                )

    @property
    def omitted(self) -> list[Omission]:
        if self.table is None:
            return []
        sheets = self.table.sheets
        copied = [
            unused_column(sheet, own, ONLY_COPIED) for sheet in sheets for own in sheet.carried
        ]
        return [*self.table.omitted, *copied]

    def fingerprint(self, saved_columns: Collection[str] = ()) -> str:
        """A sweep that an earlier release began has only its `saved_columns` of the results."""
        digest = hashlib.sha256(repr(list(self.axes.items())).encode())
        for columns in (self.us_columns, self.bank_columns):
            saved = [column for column in columns if column in saved_columns]
            digest.update("".join(saved or columns).encode())
        for row in self.table.rows() if self.table else []:
            digest.update(repr((row.changes, row.carried)).encode())
        return digest.hexdigest()
