"""The inputs that a fit varies: where each starts, and how far it may go."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import GRIP_KEYS, is_within
from finjoint.case.replacing import displaced_by
from finjoint.errors import CaseError
from finjoint.messages import message
from finjoint.parsing.arguments import require_type
from finjoint.parsing.kinds import Measure
from finjoint.simulation.result import grip_details_of
from finjoint.simulation.solve import prepare, solve_for
from finjoint.studies.fitting.measurements import Test
from finjoint.studies.varied_input import (
    continuous_key,
    curve_behind,
    last_valid,
    material_behind,
    search_range,
)

_MOST_INPUTS = 8


@dataclass(frozen=True)
class Unknown:
    """An input in SI, which is searched as x = 1 + ln((value + offset) / (start + offset)).

    The offset lets the value reach 0. The 1 gives the search a first step of a sensible size.
    """

    key: str
    measure: Measure
    start: float
    low: float
    high: float

    @property
    def _offset(self) -> float:
        return 0.0 if self.low > 0 else self.start / 3

    @property
    def x_bounds(self) -> list[float]:
        return [self.x_at(self.low), self.x_at(self.high)]

    def x_at(self, value: float) -> float:
        return 1 + math.log((value + self._offset) / (self.start + self._offset))

    def value_at(self, x: float) -> float:
        value = (self.start + self._offset) * math.exp(x - 1) - self._offset
        if value < 1e-6 * self._offset or value < self.measure.limits[0]:
            return self.low  # Some sizes must be either 0 or above a least one.
        return min(max(value, self.low), self.high)

    def slope_at(self, x: float) -> float:
        """Return d(value)/dx."""
        return self.value_at(x) + self._offset

    def warnings_at(self, x: float, standard_error: float | None) -> Iterator[str]:
        value = self.value_at(x)
        if min(abs(x - bound) for bound in self.x_bounds) < 1e-3:
            yield message(
                "{key} ended on a bound of its range, {value}. The data ask for a value beyond "
                "it, so its standard error says little.",
                key=self.key,
                value=self.measure.show(value, 4),
            )
        elif standard_error is not None and standard_error > value / 2:
            yield f"The data fix {self.key} poorly: its standard error is over half its value."


def unknowns_of(case: Case, tests: list[Test], vary: Iterable[Any]) -> list[Unknown]:
    """`vary` is one key, several, or a mapping of each key to the two values that bound it."""
    names = [vary] if isinstance(vary, str) else vary
    require_type("vary", names, Iterable, "a list of keys")
    bounds = names.items() if isinstance(names, Mapping) else [(name, None) for name in names]
    unknowns = [_unknown(case, tests, name, between) for name, between in bounds]
    keys = [unknown.key for unknown in unknowns]
    if not 1 <= len(keys) <= _MOST_INPUTS or len(set(keys)) < len(keys):
        raise CaseError(f"vary: must name from 1 to {_MOST_INPUTS} keys, each once")
    return unknowns


def _unknown(case: Case, tests: list[Test], name: str, between: object) -> Unknown:
    key, measure = continuous_key(name)
    equivalents = {key, *displaced_by(key, contents_of(case).given)}
    for column in (column for test in tests for column in test.conditions):
        if any(is_within(column, equivalent) for equivalent in equivalents):
            raise CaseError(f"{key}: cannot be fitted, because the table's column {column} sets it")
    low, high = search_range(case, key, measure, between)
    if low < 0:
        raise CaseError(f"{key}: only a value above 0 can be fitted; use find")
    start = _grip_that_lets_go(case, tests, key) / 2 if key in GRIP_KEYS else _value_in(case, key)
    start = min(max(start or _default_start(key, low, high), low), high)

    def exists(value: float) -> bool:
        try:
            for test in tests:
                case.replace(test.conditions | {key: measure.write(value)})
        except CaseError:
            return False
        return True

    if exists(start):
        low = low if exists(low) else last_valid(exists, start, low, steps=16)
        high = high if exists(high) else last_valid(exists, start, high, steps=16)
    if low >= high:
        raise CaseError(f"{key}: has no room to vary in this case")
    return Unknown(key, measure, start, low, high)


def _grip_that_lets_go(case: Case, tests: list[Test], key: str) -> float:
    """Return the greatest grip that opens in some test. No tighter one changes what is measured."""
    shortfalls = []
    for test in tests:
        details = grip_details_of(solve_for(case.replace(test.conditions | {key: 0})))
        assert details is not None
        shortfalls.append(-1e6 * details.pressure_if_shut_MPa)
    if max(shortfalls) <= 0:
        raise CaseError(f"{key}: cannot be fitted, because no test is hot enough to open a gap")
    return max(shortfalls)


def _default_start(key: str, low: float, high: float) -> float:
    """Return a start for an input that the case lacks, or has at 0."""
    if low > 0:
        return math.sqrt(low * high)
    is_share = high == 1 or key == "joint.penetration"
    return high / 10 if is_share else high / 1000


def _value_in(case: Case, key: str) -> float | None:
    """Return the case's value for a key, or else the value that its flow or material gives."""
    with suppress(CaseError):
        return case.value(key)
    if key == "inside.film_coefficient":
        return prepare(case).model.inside.film_coefficient
    if key == "outside.film_coefficient":
        return prepare(case).model.outside.film_coefficient
    if material := material_behind(case, key):
        return material.conductivity.at(case.value("inside.temperature"))
    if curve := curve_behind(case, key):
        return float(curve.at(case.value("inside.temperature")))
    return None
