"""The inputs that best explain a table of measurements, by least squares."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import least_squares

from finjoint.case.case import Case, require_case
from finjoint.case.tables.table import TableOptions
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.omissions import Omission, as_dicts
from finjoint.simulation.result import Result, solved_of
from finjoint.simulation.solve import solve, solve_for
from finjoint.studies.fitting.measurements import (
    Probe,
    Test,
    Tests,
    accuracies_of,
    read_tests,
)
from finjoint.studies.fitting.sensitivity import Sensitivity
from finjoint.studies.fitting.unknowns import Unknown, doubts_about, unknowns_of
from finjoint_mesh.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_STEPS = 60
# A change of 1 % stands well clear of the solver's error.
_STEP = 0.01


@dataclass(frozen=True)
class Fit:
    """`fitted` maps each key to its `value` and `standard_error`, in the SI `unit`.

    `residuals` has a row for each measurement, and `result` is the case with the fitted values.
    """

    fitted: Mapping[str, Mapping[str, Any]]
    residuals: Sequence[Mapping[str, Any]]
    warnings: tuple[str, ...]
    result: Result
    omitted: Sequence[Mapping[str, str]] = ()

    def to_dict(self) -> dict[str, Any]:
        """The result's keys, with `fitted`, `residuals`, and the fit's warnings first."""
        return self.result.to_dict() | {
            "fitted": {key: dict(found) for key, found in self.fitted.items()},
            "residuals": [dict(row) for row in self.residuals],
            "omitted": [dict(own) for own in self.omitted],
            "warnings": list(dict.fromkeys([*self.warnings, *self.result.warnings])),
        }

    def plot_residuals(self, units: str = "si") -> "Figure":
        """The model less the measurement, for each kind of measurement."""
        from finjoint.output.residuals import plot_residuals

        return plot_residuals(self.residuals, units)


def fit(
    case: Case,
    table: Tests,
    vary: str | Iterable[str] | Mapping[str, Any],
    *,
    accuracy: Mapping[str, Any] | None = None,
    encoding: str | None = None,
    progress: Callable[[int], None] | None = None,
    columns: Mapping[str, str] | None = None,
    sheets: Iterable[str] | None = None,
) -> Fit:
    """Fit the keys in `vary` to a `table` of tests: a file, or rows that map headers to values.

    `vary` may map each key to the two values that bound it. `accuracy` is how well each kind of
    measurement is known, as in {"heat_rate_W_per_m": "3 %", "fin_temperature_C": "2 K"}.
    `progress` is told the number of solves so far. `columns` maps the table's own headers to keys,
    and `sheets` names those of a workbook.
    """
    require_case(case)
    tests, omitted, warnings = read_tests(table, TableOptions(encoding, columns, sheets))
    unknowns = unknowns_of(case, tests, vary)
    measured = np.array([value for test in tests for _, value in test.measured])
    probes = [probe for test in tests for probe, _ in test.measured]
    if len(measured) < len(unknowns):
        raise CaseError(f"{len(unknowns)} inputs need as many measurements, not {len(measured)}.")
    weights = 1 / accuracies_of(probes, measured, {} if accuracy is None else accuracy)
    model = _Model(case, tests, unknowns, progress)
    start = np.ones(len(unknowns))
    model.predictions(tuple(start))  # a fault here is the user's, and is reported

    def misfit(searched: Floats) -> Floats:
        try:
            return np.asarray(weights * (model.predictions(tuple(searched)).values - measured))
        except CaseError:  # the search steps back from a tube that cannot exist
            return np.full(len(measured), math.inf)

    bounds = np.array([[u.searched(u.low), u.searched(u.high)] for u in unknowns]).T
    found = least_squares(
        misfit, start, lambda x: _slopes(misfit, x, bounds), bounds,
        method="dogbox", xtol=1e-5, ftol=1e-7, max_nfev=_MOST_STEPS,
    )  # fmt: skip
    if found.status == 0:
        warnings.append("The search did not settle; the values are the best that it reached.")
    best = model.predictions(tuple(found.x))
    sensitivity = Sensitivity(
        [u.key for u in unknowns], found.jac, found.fun, weights * best.errors / _STEP
    )
    fitted = {}
    for unknown, searched, error in zip(
        unknowns, found.x, sensitivity.standard_errors(), strict=True
    ):
        value = unknown.value(searched)
        standard_error = None if error is None else error * (value + unknown.offset)
        fitted[unknown.key] = {
            "value": value,
            "unit": unknown.measure.si_unit or "1",
            "standard_error": standard_error,
        }
        warnings += doubts_about(unknown, searched, standard_error)
    residuals = [
        {
            "row": number,
            "quantity": str(probe),
            "measured": own,
            "predicted": ours,
            "residual": ours - own,
        }
        for (number, probe), own, ours in zip(
            ((test.number, probe) for test in tests for probe, _ in test.measured),
            measured.tolist(),
            best.values.tolist(),
            strict=True,
        )
    ]
    warnings += sensitivity.warnings()
    if accuracy:
        warnings += _common_errors(sensitivity, probes, unknowns, found.x)
    result = solve(case.replace(model.changes(found.x)))
    omitted += [*case._omitted, *model.omitted]
    return Fit(
        fitted, residuals, (*warnings, *best.warnings), result, as_dicts(dict.fromkeys(omitted))
    )


def _common_errors(
    sensitivity: Sensitivity, probes: list[Probe], unknowns: list[Unknown], searched: Floats
) -> Iterator[str]:
    """What one instrument would do to the answer, if it were out by its accuracy in every test."""
    for key in dict.fromkeys(probe.key for probe in probes):
        steps = sensitivity.shift_from(np.array([probe.key == key for probe in probes], float))
        moves = (
            f"{own.key} by about {own.measure.show_change(step * (own.value(x) + own.offset))}"
            for own, x, step in zip(unknowns, searched, np.abs(steps), strict=True)
        )
        yield (
            f"An error common to all the tests, such as a meter's bias, is not in the standard "
            f"errors. One in {key} as large as its accuracy would move {' and '.join(moves)}."
        )


@dataclass(frozen=True)
class _Predictions:
    values: Floats
    errors: Floats  # the solver's own
    warnings: list[str]


class _Model:
    """What the instruments would read, for given values of the unknowns."""

    def __init__(
        self,
        case: Case,
        tests: list[Test],
        unknowns: list[Unknown],
        progress: Callable[[int], None] | None,
    ) -> None:
        self.case, self.tests, self.unknowns, self.progress = case, tests, unknowns, progress
        self.predictions = lru_cache(maxsize=64)(self._predict)
        self.solves = 0
        self.omitted: dict[Omission, None] = {}  # from the drawings that the tests name

    def changes(self, searched: Iterable[float]) -> dict[str, object]:
        pairs = zip(self.unknowns, searched, strict=True)
        return {unknown.key: unknown.measure.write(unknown.value(x)) for unknown, x in pairs}

    def _predict(self, searched: tuple[float, ...]) -> _Predictions:
        readings, warnings = [], dict[str, int]()
        for test in self.tests:
            try:
                case = self.case.replace(test.conditions | self.changes(searched))
                self.omitted |= dict.fromkeys(case._omitted)
                result = solve_for(case, [probe.key for probe, _ in test.measured])
                readings += [_reading(result, probe) for probe, _ in test.measured]
            except (CaseError, SolveError) as error:
                raise type(error)(f"row {test.number}: {error}") from None
            warnings = dict.fromkeys(result.warnings, test.number) | warnings
            self.solves += 1
            if self.progress:
                self.progress(self.solves)
        first_few = sorted(warnings.items(), key=lambda pair: pair[1])[:10]
        values, errors = np.array(readings).T
        return _Predictions(values, errors, [f"Row {number}: {text}" for text, number in first_few])


def _reading(result: Result, probe: Probe) -> tuple[float, float]:
    """A value, and the solver's error in it."""
    if probe.distance is not None:
        return solved_of(result).fin_temperature_at(probe.distance), result.tip_temperature_error_K
    value = getattr(result, probe.key)
    if value is None:
        raise CaseError(f"{probe.key}: is undefined for this case")
    if probe.quantity.is_temperature:
        return value, result.tip_temperature_error_K
    return value, abs(value) * result.heat_rate_error


def _slopes(misfit: Callable[[Floats], Floats], searched: Floats, bounds: Floats) -> Floats:
    """Central differences, or one-sided at a bound or where the tube stops existing."""
    columns = []
    for index, step in enumerate(_STEP * np.eye(len(searched))):
        ends = [np.clip(searched + sign * step, *bounds) for sign in (-1, 1)]
        low, high = (end if np.isfinite(misfit(end)).all() else searched for end in ends)
        columns.append((misfit(high) - misfit(low)) / ((high - low)[index] or 1.0))
    return np.column_stack(columns)
