"""A table of tests: the conditions of each, and what was measured in it."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from finjoint.case.reading import from_text
from finjoint.case.tables.columns import Column
from finjoint.case.tables.sheet import Row
from finjoint.case.tables.table import Table, TableOptions, parse_table, read_table, unused_column
from finjoint.case.tables.vocabulary import unit_in
from finjoint.errors import CaseError
from finjoint.parsing.arguments import plain, require_type
from finjoint.parsing.kinds import length, number_and_unit
from finjoint.parsing.numerals import split_number
from finjoint.parsing.omissions import Omission
from finjoint.parsing.spelling import is_spelling_of
from finjoint.results.quantities import CELSIUS, QUANTITIES, Quantity, result_key, without_unit
from finjoint.runtime.files import csv_text
from finjoint_mesh.arrays import Floats

type Tests = str | os.PathLike[str] | Iterable[Mapping[str, Any]]

MOST_TESTS = 500
FIN_TEMPERATURE = "fin_temperature_C"
_ON_THE_FIN = re.compile(r"(?i)fin[ _]temperature(?:[ _]c)?[ _]*(?:at|@)[ _]*(.+)")
_DISTANCE = length(0, 1e5, (0, 1e5))
# These describe the solve, and no instrument reads them.
_NOT_MEASURABLE = ("heat_rate_error", "tip_temperature_error_K", "energy_imbalance")


class Probe(NamedTuple):
    """A result's key, or the fin's temperature at a `distance` in metres from the root surface."""

    key: str
    distance: float | None = None

    @property
    def quantity(self) -> Quantity:
        return QUANTITIES[self.key] if self.distance is None else CELSIUS

    def __str__(self) -> str:
        return (
            self.key if self.distance is None else f"{self.key} at {_DISTANCE.show(self.distance)}"
        )


@dataclass(frozen=True)
class Test:
    number: int
    conditions: dict[str, object]
    measured: list[tuple[Probe, float]]


class Measurements(NamedTuple):
    tests: list[Test]
    omitted: list[Omission]
    warnings: list[str]


def read_tests(source: Tests, options: TableOptions) -> Measurements:
    table = _table(source, replace(options, is_measured=_is_measured))
    if table.size > MOST_TESTS:
        raise CaseError(f"The table has {table.size} tests; the limit is {MOST_TESTS}.")
    tests, faults, omitted, number = [], [], list(table.omitted), 0
    warnings = list(table.warnings)
    for sheet in table.sheets:
        probes = {column: probe for column in sheet.columns if (probe := _probe(column))}
        if not probes:
            raise CaseError(
                f"{sheet.place_of('No column')} holds a measurement. Head one with a key of the "
                f'result, such as heat_rate_W_per_m, or with "{FIN_TEMPERATURE} at 5 mm"; or name '
                'one with --column "HEADER=KEY UNIT".'
            )
        why = "it is neither an input nor a result"
        omitted += [unused_column(sheet, own, why) for own in sheet.carried if own not in probes]
        warnings += [
            f'The column "{own.header}" looks like a condition or a measurement, but was not used. '
            f'To use it, give --column "{own.header}=KEY".'
            for own in sheet.carried
            if own not in probes and not own.read_as and unit_in(own.header)
        ]
        mark = sheet.decimal_mark(lambda column: bool(column.key or _probe(column)))
        if mark is None and sheet.header.delimiter == ";" and len(sheet.columns) > 1:
            # Semicolons go with decimal commas, so a number such as 11.150 is ambiguous.
            mark = ","
        for row in sheet.rows():
            number += 1
            measured, own_faults = _measured_in(row, probes, mark)
            faults += [f"row {number}: {fault}" for fault in row.fault.splitlines() + own_faults]
            conditions = {key: from_text(raw) for key, raw in row.changes.items()}
            if measured:
                tests.append(Test(number, conditions, measured))
            else:
                omitted.append(Omission(row.place, "nothing was measured in it"))
    if faults:
        raise CaseError("\n".join(faults[:50]))
    return Measurements(tests, omitted, warnings)


def _measured_in(
    row: Row, probes: Mapping[Column, Probe], mark: str | None
) -> tuple[list[tuple[Probe, float]], list[str]]:
    """The row's measurements, and the faults of those that cannot be read."""
    measured, faults = [], []
    for column, probe in probes.items():
        cell = row.carried[column.header].removeprefix("'")
        try:
            if cell not in ("", "-"):
                value, unit = split_number(cell, mark)
                measured.append((probe, probe.quantity.read(value, unit or column.unit)))
        except ValueError as error:
            faults.append(f'{column.header} = "{cell[:70]}": {error}')
    return measured, faults


def _table(source: Tests, options: TableOptions) -> Table:
    if isinstance(source, str | os.PathLike):
        return read_table(Path(source), options)
    require_type("table", source, Iterable, "a path, or rows that map headers to values")
    if options.encoding:
        raise CaseError("An encoding was given, but no file to read with it.")
    rows = list(source)
    for row in rows:
        require_type("a row of the table", row, Mapping, "a mapping of headers to values")
    headers = list(dict.fromkeys(header for row in rows for header in row))
    lines = [headers, *([plain(row.get(header)) for header in headers] for row in rows)]
    return parse_table("table", csv_text(lines), replace(options, decimal_mark="."))


def _is_measured(column: Column) -> bool:
    return bool(_ON_THE_FIN.fullmatch(column.name) or _result_spelt_by(column))


def _result_spelt_by(column: Column) -> str | None:
    exact = [key for key in QUANTITIES if is_spelling_of(column.name, key)]
    unitless = [key for key in QUANTITIES if is_spelling_of(column.name, without_unit(key))]
    # Watts and watts per metre share a name, and only the unit tells them apart.
    unitless.sort(
        key=lambda key: (
            ("/" in column.unit.replace("/h", "") or "ft" in column.unit or not column.unit)
            != ("_per_" in key)
        )
    )
    return next(iter(exact + unitless), None)


def _probe(column: Column) -> Probe | None:
    if column.key:
        return None
    if match := _ON_THE_FIN.fullmatch(column.name):
        try:
            return Probe(FIN_TEMPERATURE, _DISTANCE.read(match[1]))
        except ValueError as error:
            raise CaseError(f'the column "{column.header}": its distance {error}') from None
    if column.name.lower().startswith("fin_temperature"):
        raise CaseError(
            f'the column "{column.header}": say where, as in "{FIN_TEMPERATURE} at 5 mm"'
        )
    key = _result_spelt_by(column)
    if key in _NOT_MEASURABLE:
        return None
    if key and column.name.lower() != key.lower() and not column.unit:
        raise CaseError(
            f'the column "{column.header}": head it {key}, or give its unit in brackets'
        )
    return Probe(key) if key else None


def accuracies_of(probes: list[Probe], measured: Floats, given: Mapping[str, Any]) -> Floats:
    """1 K for a temperature and 1 % of its column's size for all else, unless others are given."""
    require_type("accuracy", given, Mapping, "a mapping of results to their accuracies")
    keys = np.array([probe.key for probe in probes])
    accuracies = np.ones(len(probes))
    for probe in {probe for probe in probes if not probe.quantity.is_temperature}:
        size = math.sqrt(np.mean(measured[keys == probe.key] ** 2))
        accuracies[keys == probe.key] = 0.01 * (size or 1.0)
    for name, raw in given.items():
        key = FIN_TEMPERATURE if str(name).lower() == FIN_TEMPERATURE.lower() else result_key(name)
        if key not in keys:
            raise CaseError(f"accuracy of {key}: the table does not measure it")
        chosen, quantity = keys == key, probes[list(keys).index(key)].quantity
        try:
            number, unit = number_and_unit(raw)
            if unit == "%" and not (quantity.is_temperature or quantity.is_share):
                accuracies[chosen] = number / 100 * np.abs(measured[chosen])
            else:
                accuracies[chosen] = quantity.read(number, unit) - quantity.read(0.0, unit)
            if not accuracies.min() > 0:
                raise ValueError("must come to more than 0")
        except ValueError as error:
            raise CaseError(f'accuracy of {key} = "{raw}": {error}') from None
    return accuracies
