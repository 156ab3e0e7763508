"""The inputs that best explain a table of measurements, by weighted least squares."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, least_squares

from finjoint.case.case import Case, contents_of, is_bank, require_case
from finjoint.case.keys import GRIP_KEYS
from finjoint.case.tables.table import TableOptions
from finjoint.errors import CaseError, SolveError
from finjoint.messages import join, message
from finjoint.parsing.omissions import as_dicts
from finjoint.results.quantities import PARTS_OF_TOTAL_STRESS
from finjoint.results.reportable import Reportable, figures_of
from finjoint.simulation.result import Result, solved_of
from finjoint.simulation.solve import solve, solve_for
from finjoint.studies.fitting.measurements import (
    Probe,
    Reading,
    Test,
    Tests,
    accuracies_of,
    read_tests,
)
from finjoint.studies.fitting.sensitivity import Sensitivity
from finjoint.studies.fitting.unknowns import Unknown, unknowns_of
from finjoint.studies.outcomes import error_bound
from finjoint_mesh.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_EVALUATIONS = 60
# The Jacobian's differences change an input by 1 %, which stands well clear of the solver's error.
_STEP = 0.01
_MOST_ROW_WARNINGS = 10
_OTHER_SIGN = (
    "A measured heat rate has the other sign than the model's, so this fit means nothing. Heat "
    "that the tube gives off, as a cooler does, is negative."
)
# A size falls and then rises as its signed figure passes through 0, so two inputs can give it.
_SIZES = ("weld_bending_stress_MPa", "weld_total_stress_MPa", *PARTS_OF_TOTAL_STRESS)
# Other answers are looked for at these steps from the first, which reach a factor of 64 each way.
_SCAN = np.arange(-12, 13) * math.log(2) / 2
# These multiply the first start of a grip, which is half of what the hottest test needs.
_GRIP_FACTORS = (0.05, 0.2, 0.5, 1.6)


@dataclass(frozen=True)
class Fit(Reportable):
    """`fitted` maps each key to its `value` and `standard_error`, in the SI `unit`.

    `residuals` has a row for each measurement, and `result` is the case with the fitted values.
    """

    fitted: Mapping[str, Mapping[str, Any]]
    residuals: Sequence[Mapping[str, Any]]
    warnings: tuple[str, ...]
    result: Result
    omitted: Sequence[Mapping[str, str]] = ()

    def _figures(self) -> dict[str, Any]:
        """The result's keys, with `fitted`, `residuals`, and the fit's warnings first."""
        return figures_of(self.result) | {
            "fitted": {key: dict(estimate) for key, estimate in self.fitted.items()},
            "residuals": [dict(row) for row in self.residuals],
            "omitted": [dict(omission) for omission in self.omitted],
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
    `progress` is called with the number of solves so far. `columns` maps the table's own headers
    to keys, and `sheets` names those of a workbook.
    """
    require_case(case)
    tests, omitted, warnings = read_tests(table, TableOptions(encoding, columns, sheets))
    if is_bank(case):
        warnings.append(
            "A fit is of one tube, and does not rate the bank. Each test's two temperatures must "
            "be those beside the measured tube, and not the bank's inlets. To match a figure of "
            "the whole bank, or of its hottest place, use find."
        )
    unknowns = unknowns_of(case, tests, vary)
    readings = [reading for test in tests for reading in test.readings]
    if len(readings) < len(unknowns):
        raise CaseError(f"{len(unknowns)} inputs need as many measurements, not {len(readings)}.")
    measured = np.array([reading.value for reading in readings])
    weights = 1 / accuracies_of(readings, {} if accuracy is None else accuracy)
    predictor = _Predictor(case, tests, unknowns, progress)
    # The search's variables are logarithmic, and are 1 at the case's own values: see `Unknown`.
    start = np.ones(len(unknowns))
    predictor.predict(tuple(start))  # A fault at the start is in the input, and so is raised.

    def residuals_at(x: Floats) -> Floats:
        try:
            return np.asarray(weights * (predictor.predict(tuple(x)).values - measured))
        except CaseError:  # The search steps back from an invalid case.
            return np.full(len(measured), math.inf)

    bounds = np.array([unknown.x_bounds for unknown in unknowns]).T
    searches = [_search_from(x, residuals_at, bounds) for x in (start, *_other_grips(unknowns))]
    if any(reading.probe.key in _SIZES for reading in readings):
        searches += _other_local_minima(searches[0].x, residuals_at, bounds)
    search, *others = sorted(searches, key=lambda each: each.cost)
    warnings += _about_other_answers(search, others, unknowns)
    if search.status == 0:
        warnings.append("The search did not settle; the values are the best that it reached.")
    predicted = predictor.predict(tuple(search.x))
    keys = [unknown.key for unknown in unknowns]
    jacobian_noise = weights * predicted.errors / _STEP
    sensitivity = Sensitivity(keys, search.jac, search.fun, jacobian_noise)

    fitted = {}
    for unknown, x, x_error in zip(unknowns, search.x, sensitivity.standard_errors(), strict=True):
        standard_error = None if x_error is None else x_error * unknown.slope_at(x)
        if unknown.key in GRIP_KEYS and not predicted.has_a_gap:
            standard_error = None
            warnings.append(
                f"The fin grips in every test, so they show only that {unknown.key} is enough for "
                "that. Any greater value fits as well; add a hotter test."
            )
        fitted[unknown.key] = {
            "value": unknown.value_at(x),
            "unit": unknown.measure.si_unit or "1",
            "standard_error": standard_error,
        }
        warnings += unknown.warnings_at(x, standard_error)
    warnings += _about_an_abrupt_change(unknowns, search, sensitivity, residuals_at)
    warnings += sensitivity.warnings()
    pairs = zip(readings, predicted.values, strict=True)
    if any(
        "heat_rate" in reading.probe.key and reading.value * value < 0 for reading, value in pairs
    ):
        warnings.insert(0, _OTHER_SIGN)
    if accuracy:
        warnings += _about_biases(sensitivity, readings, unknowns, search.x)
    warnings += predicted.warnings
    residuals = [
        {
            "row": reading.row,
            "quantity": reading.probe.label,
            "measured": reading.value,
            "predicted": value,
            "residual": value - reading.value,
        }
        for reading, value in zip(readings, predicted.values.tolist(), strict=True)
    ]
    result = solve(case.replace(predictor.changes_at(search.x)))
    omitted += predictor.omitted
    return Fit(fitted, residuals, tuple(warnings), result, as_dicts(dict.fromkeys(omitted)))


class _Prediction(NamedTuple):
    values: Floats  # one for each reading
    errors: Floats  # the solver's, in each value
    warnings: list[str]
    has_a_gap: bool  # whether a grip has let go in any test


class _Predictor:
    """What the instruments would read, as a function of the unknowns' search variables `x`."""

    def __init__(
        self,
        case: Case,
        tests: list[Test],
        unknowns: list[Unknown],
        progress: Callable[[int], None] | None,
    ) -> None:
        self.case = case
        self.tests = tests
        self.unknowns = unknowns
        self.progress = progress
        self.predict = lru_cache(maxsize=64)(self._predict)
        self.solves = 0
        # A test may name a drawing of its own, whose omissions are added to the case's.
        self.omitted = dict.fromkeys(contents_of(case).omitted)

    def changes_at(self, xs: Iterable[float]) -> dict[str, object]:
        pairs = zip(self.unknowns, xs, strict=True)
        return {unknown.key: unknown.measure.write(unknown.value_at(x)) for unknown, x in pairs}

    def _predict(self, xs: tuple[float, ...]) -> _Prediction:
        values_and_errors = []
        has_a_gap = False
        first_row_with: dict[str, int] = {}  # by warning
        for test in self.tests:
            probes = [reading.probe for reading in test.readings]
            try:
                case = self.case.replace(test.conditions | self.changes_at(xs))
                result = solve_for(case, [probe.key for probe in probes])
                values_and_errors += [_value_and_error(result, probe) for probe in probes]
            except (CaseError, SolveError) as error:
                raise type(error)(f"row {test.row}: " + str(error)) from None
            self.omitted |= dict.fromkeys(contents_of(case).omitted)
            has_a_gap |= bool(result.contact_gap_um)
            for warning in result.warnings:
                first_row_with.setdefault(warning, test.row)
            self.solves += 1
            if self.progress:
                self.progress(self.solves)
        warnings = [f"Row {row}: " + warning for warning, row in first_row_with.items()]
        values, errors = np.array(values_and_errors).T
        return _Prediction(values, errors, warnings[:_MOST_ROW_WARNINGS], has_a_gap)


def _value_and_error(result: Result, probe: Probe) -> tuple[float, float]:
    if probe.distance is not None:
        value = solved_of(result).fin_temperature_at(probe.distance)
    elif (value := getattr(result, probe.key)) is None:
        raise CaseError(f"{probe.key}: is undefined for this case")
    return value, error_bound(
        "tip_temperature_C" if probe.distance is not None else probe.key, value, result
    )


def _search_from(
    start: Floats, residuals_at: Callable[[Floats], Floats], bounds: Floats
) -> OptimizeResult:
    return least_squares(
        residuals_at, start, lambda x: _jacobian(residuals_at, x, bounds), bounds,
        method="dogbox", xtol=1e-5, ftol=1e-7, max_nfev=_MOST_EVALUATIONS,
    )  # fmt: skip


def _other_grips(unknowns: list[Unknown]) -> Iterator[Floats]:
    """Yield further starts for a grip that is fitted beside other inputs.

    The misfit has a kink wherever one more test lets go, and a search can come to rest on one.
    """
    for index, unknown in enumerate(unknowns):
        if unknown.key in GRIP_KEYS and len(unknowns) > 1:
            for factor in _GRIP_FACTORS:
                start = np.ones(len(unknowns))
                grip = min(max(factor * unknown.start, unknown.low), unknown.high)
                start[index] = unknown.x_at(grip)
                yield start


def _about_an_abrupt_change(
    unknowns: list[Unknown],
    search: OptimizeResult,
    sensitivity: Sensitivity,
    residuals_at: Callable[[Floats], Floats],
) -> Iterator[str]:
    """A standard error comes from slopes, which do not hold past the point where a fin lets go."""
    for index, error in enumerate(sensitivity.standard_errors()):
        unknown = unknowns[index]
        if unknown.key not in GRIP_KEYS or error is None:
            continue
        for step in (-error, error):
            x, (low, high) = search.x.copy(), unknown.x_bounds
            x[index] = min(max(x[index] + step, low), high)
            # The heat follows the grip itself in a nearly straight line, and not its logarithm.
            change = unknown.value_at(x[index]) - unknown.value_at(search.x[index])
            expected = search.jac[:, index] * change / unknown.slope_at(search.x[index])
            missed = np.linalg.norm(residuals_at(x) - search.fun - expected)
            if missed > max(np.linalg.norm(expected), 1.0):
                yield (
                    f"Within one standard error of {unknown.key}, the fin in a test shuts or lets "
                    "go abruptly, so that error is only a rough guide."
                )
                break


def _other_local_minima(
    x: Floats, residuals_at: Callable[[Floats], Floats], bounds: Floats
) -> Iterator[OptimizeResult]:
    """Scan each unknown in turn, and search again from each other local minimum of the misfit."""
    for direction in np.eye(len(x)):
        points = np.unique(np.clip(x + np.outer(_SCAN, direction), *bounds), axis=0)
        misfits = [math.inf, *(np.linalg.norm(residuals_at(point)) for point in points), math.inf]
        for place, point in enumerate(points):
            before, here, after = misfits[place : place + 3]
            if here < min(before, after) and not np.allclose(point, x):
                yield _search_from(point, residuals_at, bounds)


def _about_other_answers(
    best: OptimizeResult, others: list[OptimizeResult], unknowns: list[Unknown]
) -> Iterator[str]:
    named = [best.x]
    for other in others:
        # A cost is half a sum of squares, so this allows twice the best misfit, or one accuracy.
        is_as_good = other.cost <= 4 * best.cost + 0.5
        if is_as_good and all(np.abs(other.x - x).max() > 5 * _STEP for x in named):
            named.append(other.x)
            values = (
                f"{unknown.key} = " + unknown.measure.show(unknown.value_at(x), 3)
                for unknown, x in zip(unknowns, other.x, strict=True)
            )
            yield "The tests are explained about as well by " + join(" and ", values) + "."


def _jacobian(residuals_at: Callable[[Floats], Floats], x: Floats, bounds: Floats) -> Floats:
    """Central differences, or one-sided ones at a bound or beside an invalid case.

    SciPy's own differences respect the bounds, but cannot avoid an invalid case.
    """
    columns = []
    for index, step in enumerate(_STEP * np.eye(len(x))):
        ends = np.clip([x - step, x + step], *bounds)
        low, high = (end if np.isfinite(residuals_at(end)).all() else x for end in ends)
        columns.append((residuals_at(high) - residuals_at(low)) / ((high - low)[index] or 1.0))
    return np.column_stack(columns)


def _about_biases(
    sensitivity: Sensitivity, readings: list[Reading], unknowns: list[Unknown], xs: Floats
) -> Iterator[str]:
    """Say how far each instrument would move the answer, with a bias as large as its accuracy."""
    keys = [reading.probe.key for reading in readings]
    for key in dict.fromkeys(keys):
        shifts = np.abs(sensitivity.shift_from(np.isin(keys, key).astype(float)))
        moves = (
            f"{unknown.key} by about " + unknown.measure.show_change(shift * unknown.slope_at(x))
            for unknown, x, shift in zip(unknowns, xs, shifts, strict=True)
        )
        yield message(
            "An error common to all the tests, such as a meter's bias, is not in the standard "
            "errors. One in {key} as large as its accuracy would move {moves}.",
            key=key,
            moves=join(" and ", moves),
        )
