"""The inputs that a fit moves: where each starts, and how far it may go."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from finjoint.case.case import Case, materials_of
from finjoint.case.keys import ALTERNATIVES, is_within
from finjoint.errors import CaseError
from finjoint.parsing.arguments import require_type
from finjoint.parsing.kinds import Measure
from finjoint.simulation.solve import prepare
from finjoint.studies.edges import last_valid
from finjoint.studies.fitting.measurements import Test
from finjoint.studies.varied_input import continuous_key, search_range

_MOST_INPUTS = 8


@dataclass(frozen=True)
class Unknown:
    """An input, searched in the logarithm of its value plus an offset that lets it reach 0."""

    key: str
    measure: Measure
    start: float
    low: float
    high: float

    @property
    def offset(self) -> float:
        return 0.0 if self.low > 0 else self.start / 3

    def searched(self, value: float) -> float:
        """1 at the start, which gives the search a first step of a sensible size."""
        return 1 + math.log((value + self.offset) / (self.start + self.offset))

    def value(self, searched: float) -> float:
        value = (self.start + self.offset) * math.exp(searched - 1) - self.offset
        if value < 1e-6 * self.offset or value < self.measure.limits[0]:
            return self.low  # some sizes must be 0 or else above a least one
        return min(max(value, self.low), self.high)


def unknowns_of(case: Case, tests: list[Test], vary: object) -> list[Unknown]:
    names = [vary] if isinstance(vary, str) else vary
    require_type("vary", names, Iterable, "a list of keys")
    given = list(names.items()) if isinstance(names, Mapping) else [(name, None) for name in names]  # type: ignore[attr-defined]
    unknowns = [_unknown(case, tests, name, between) for name, between in given]
    keys = [unknown.key for unknown in unknowns]
    if not 1 <= len(keys) <= _MOST_INPUTS or len(set(keys)) < len(keys):
        raise CaseError(f"vary: must name from 1 to {_MOST_INPUTS} keys, each once")
    return unknowns


def _unknown(case: Case, tests: list[Test], name: str, between: object) -> Unknown:
    key, measure = continuous_key(name)
    rivals = {key, *(name for group in ALTERNATIVES if key in group for name in group)}
    for column in (column for test in tests for column in test.conditions):
        if any(is_within(column, rival) for rival in rivals):
            raise CaseError(f"{key}: cannot be fitted, because the table's column {column} sets it")
    low, high = search_range(case, key, measure, between)
    start = min(max(_own_value(case, key) or _middling(key, low, high), low), high)

    def exists(value: float) -> bool:
        try:
            for test in tests:
                case.replace(test.conditions | {key: measure.write(value)})
        except CaseError:
            return False
        return True

    if exists(start):
        low, high = (
            end if exists(end) else last_valid(exists, start, end, 16) for end in (low, high)
        )
    if low >= high:
        raise CaseError(f"{key}: has no room to vary in this case")
    return Unknown(key, measure, start, low, high)


def _middling(key: str, low: float, high: float) -> float:
    """A start for an input that the case lacks, or has at 0."""
    if low > 0:
        return math.sqrt(low * high)
    is_share = high == 1 or key == "joint.penetration"
    return high / 10 if is_share else high / 1000


def _own_value(case: Case, key: str) -> float | None:
    """The case's value, or what its flow or its material comes to."""
    with suppress(CaseError):
        return case.value(key)
    part = key.partition(".")[0]
    if key.endswith("film_coefficient"):
        return float(getattr(prepare(case).model, part).film_coefficient)
    part = {"joint": "weld" if "weld" in key else "gap", "fouling": "deposit"}.get(part, part)
    if key.endswith("conductivity") and part in materials_of(case):
        return materials_of(case)[part][1].conductivity.at(case.value("inside.temperature"))
    return None


def doubts_about(unknown: Unknown, searched: float, standard_error: float | None) -> list[str]:
    value, show = unknown.value(searched), unknown.measure.show
    if min(abs(searched - unknown.searched(end)) for end in (unknown.low, unknown.high)) < 1e-3:
        return [
            f"{unknown.key} ended on a bound of its range, {show(value, 4)}. The data ask for a "
            "value beyond it, so its standard error says little."
        ]
    if standard_error is not None and standard_error > value / 2:
        return [f"The data fix {unknown.key} poorly: its standard error is over half its value."]
    return []
