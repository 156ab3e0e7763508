"""The value of one input that gives a target result."""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from finjoint.case.case import Case, is_bank, is_slow, require_case
from finjoint.case.keys import KEYS, known_key
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.parsing.kinds import Measure, Whole, number_and_unit
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.results.reportable import Reportable, figures_of
from finjoint.simulation.result import Result
from finjoint.simulation.solve import prepare
from finjoint.studies.outcomes import (
    MARGIN,
    means_a_magnitude,
    needs_a_bank,
    outcomes_of,
    solve_with_warnings,
)
from finjoint.studies.varied_input import continuous_key, last_valid, search_range

_ROUND_OFF = 1e-7
# A case may have more of these, but solving it would take too long for a search.
_GREATEST_COUNT = {"joint.skips": 100, "outside.flow.rows": 100}


@dataclass(frozen=True)
class Found(Reportable):
    """`value` of `key`, in the SI `unit`, gives `result`.

    `sensitivity` is the change in the value per unit change in the target, and `uncertainty`
    is how far the solver's own error could move the value.
    """

    key: str
    value: float
    unit: str
    sensitivity: float
    uncertainty: float
    result: Result

    def _figures(self) -> dict[str, Any]:
        """The result's keys, and `found`."""
        found = {name: value for name, value in vars(self).items() if name != "result"}
        return figures_of(self.result) | {"found": found}


def find(
    case: Case,
    vary: str,
    target: str,
    value: float | str,
    between: Sequence[str | float] | None = None,
) -> Found:
    """The value of the key `vary` at which the result `target` equals `value`.

    `value` is in the target's own unit unless it names another. The search covers the physical
    range, or that `between` two values. Of several answers, the least is returned and a warning
    tells of the rest. Of the two whole numbers either side of the target, the one that meets it is
    returned. The target may be a result of the whole bank, such as `duty_W`, and a metal
    temperature in a bank is that of its hottest place. A positive target for a heat that is
    negative means its size. Raises CaseError, with the reachable range, if there is no answer.
    """
    require_case(case)
    key = known_key(vary)
    name = result_key(target, OUTCOMES)
    try:
        goal = OUTCOMES[name].read(*number_and_unit(value))
    except ValueError as error:
        raise CaseError(f'{name} = "{value}": {error}') from None
    warnings = []
    if means_a_magnitude(case, name, goal):
        goal = -goal
        warnings.append(
            f"The tubes give off heat, so {name} is negative: the target is for its size."
        )
    if isinstance(kind := KEYS[key], Whole):
        response = _Response(case, key, Measure("", "", kind.limits), name)
        return _find_count(response, goal, between, warnings)
    response = _Response(case, *continuous_key(key), name)
    return _find_value(response, goal, between, warnings)


class _Response:
    """The figure `name` as a function of the input `key`, in SI. It is NaN where undefined."""

    def __init__(self, case: Case, key: str, measure: Measure, name: str) -> None:
        self.case = case
        self.key = key
        self.measure = measure
        self.name = name
        self.first_refusal: CaseError | None = None
        self._outcomes_at = cache(lambda value: outcomes_of(self.case_at(value), [name]))

    def __call__(self, value: float) -> float:
        figure = self._outcomes_at(value).values[self.name]
        if figure is None and self.name == MARGIN:
            raise CaseError(f"{MARGIN}: needs fin.temperature_limit in the case")
        return math.nan if figure is None else float(figure)

    def case_at(self, value: float) -> Case:
        return self.case.replace({self.key: self.measure.write(float(value))})

    def error_at(self, value: float) -> float:
        """Return a bound on the solver's error in the figure, which allows for round-off."""
        return max(self._outcomes_at(value).error_of(self.name), _ROUND_OFF * abs(self(value)))

    def is_valid(self, value: float) -> bool:
        """Whether the tube can exist, which is known without solving it."""
        try:
            prepare(self.case_at(value))
        except CaseError as error:
            self.first_refusal = self.first_refusal or error
            return False
        return True

    def is_defined(self, value: float) -> bool:
        """Whether a valid tube has this figure. It may belong to a bank that cannot be rated."""
        try:
            self._outcomes_at(value)
        except (CaseError, SolveError) as error:
            if not is_bank(self.case):
                raise
            self.first_refusal = self.first_refusal or CaseError(str(error))
            return False
        return not math.isnan(self(value))

    def exists_at(self, value: float) -> bool:
        return self.is_valid(value) and self.is_defined(value)

    def from_to(self, low: float, high: float) -> str:
        return "from " + self.measure.show(low) + " to " + self.measure.show(high)

    def shown(self, figure: float) -> str:
        return OUTCOMES[self.name].amount(figure, ".6g")

    def out_of_reach(self, goal: float, values: Sequence[float]) -> CaseError:
        figures = [self(value) for value in values]
        fault = message(
            "{name} = {goal} is out of reach: with {key} {span}, the reachable range is {least} "
            "to {most}.",
            name=self.name,
            goal=self.shown(goal),
            key=self.key,
            span=self.from_to(values[0], values[-1]),
            least=self.shown(min(figures)),
            most=self.shown(max(figures)),
        )
        return CaseError(fault)


def _find_value(response: _Response, goal: float, between: object, warnings: list[str]) -> Found:
    """Scan a continuous input's range for crossings of the goal, and refine the first."""
    key, name, measure = response.key, response.name, response.measure
    values = _scan(response, *search_range(response.case, key, measure, between))
    figures = [response(value) for value in values]
    if np.ptp(figures) <= max(map(response.error_at, values)):
        fault = f"{name} stays at " + response.shown(figures[0]) + f" for {key} "
        fault += response.from_to(values[0], values[-1])
        raise CaseError(fault + f", so it cannot determine {key}.")

    def is_crossed(low: float, high: float) -> bool:
        return (response(low) - goal) * (response(high) - goal) <= 0

    brackets = _brackets(response, goal, values, is_crossed, float)
    root = _root(response, goal, *brackets[0])
    root = _start_of_plateau(response, goal, brackets[0][0], root)
    sensitivity = _sensitivity(response, root, *brackets[0])
    uncertainty = abs(sensitivity) * (response.error_at(root) + abs(response(root) - goal))

    if later_brackets := [(low, high) for low, high in brackets if low > root]:
        low, high = map(measure.show, later_brackets[0])
        another = "Another {key}, between {low} and {high}, also gives this {name}."
        warnings.append(message(another, key=key, low=low, high=high, name=name))
    if uncertainty > 0.1 * abs(root) > 0:
        warnings.append(f"{name} hardly depends on {key} here, so it determines it poorly.")
    result = solve_with_warnings(response.case_at(root), name, warnings)
    return Found(key, root, measure.si_unit or "1", sensitivity, uncertainty, result)


def _scan(response: _Response, low: float, high: float) -> list[float]:
    """Return rising values at which the figure is defined, out to the edges of what can exist."""
    case, measure = response.case, response.measure
    count = 4 if is_slow(case, [response.key], rates_a_bank=needs_a_bank([response.name])) else 14
    if measure.si_unit in ("", "K", "rad"):
        tried = np.linspace(low, high, count).tolist()
    else:
        least_positive = max(low, measure.limits[0]) or 1e-7 * high
        tried = [low, *np.geomspace(least_positive, high, count).tolist()]
    with suppress(CaseError):  # The case need not have a value of its own.
        tried.append(min(max(case.value(response.key), low), high))
    tried = sorted(set(tried))
    valid = {value for value in tried if response.is_valid(value)}
    edges = set()
    for lower, upper in pairwise(tried):
        # No edge is sought next to zero, where tubes are extreme and slow to solve. A refusal
        # states the span that was searched.
        if (lower in valid) != (upper in valid) and lower > 0:
            inside, outside = (lower, upper) if lower in valid else (upper, lower)
            # Ten steps stop short of the very edge, where a passage is too thin to be of interest.
            edges.add(last_valid(response.is_valid, inside, outside, steps=10))
    defined = [value for value in sorted(valid | edges) if response.is_defined(value)]
    if len(defined) < 2:
        raise response.first_refusal or CaseError(f"{response.name}: is undefined for this case")
    return defined


def _brackets[T: float](
    response: _Response,
    goal: float,
    scanned: list[T],
    is_crossed: Callable[[T, T], bool],
    as_input: Callable[[float], T],
) -> list[tuple[T, T]]:
    """Return the pairs of neighbouring values between which the goal is crossed. Raise if none."""
    values = _with_turning_points(response, scanned, as_input)
    if not any(is_crossed(*pair) for pair in pairwise(values)):
        # A peak shows only at a value that has two neighbours, so one near an end can hide.
        near_ends = _just_inside_the_ends(response, scanned, as_input)
        values = _with_turning_points(response, sorted({*scanned, *near_ends}), as_input)
    if brackets := [pair for pair in pairwise(values) if is_crossed(*pair)]:
        return brackets
    raise response.out_of_reach(goal, values)


def _just_inside_the_ends[T: float](
    response: _Response, values: list[T], as_input: Callable[[float], T]
) -> list[T]:
    """Return a value a little way into a scan's first interval, and one into its last."""
    if len(values) < 2:
        return []
    inside = []
    for end, neighbour in (values[0], values[1]), (values[-1], values[-2]):
        step = 0.02 * (neighbour - end)
        if isinstance(end, int):
            step = math.copysign(max(abs(step), 1), step)
        inside.append(as_input(end + step))
    return [value for value in inside if response.exists_at(value)]


def _with_turning_points[T: float](
    response: _Response, values: list[T], as_input: Callable[[float], T]
) -> list[T]:
    """Add to a scan its peaks and troughs, where the figure may pass a goal between two values."""

    def signed_figure(value: float, sign: float) -> float:
        tried = as_input(value)
        if response.exists_at(tried):
            return sign * response(tried)
        return max(sign * response(scanned) for scanned in values)  # This repels the search.

    turning_points: list[T] = []
    for before, value, after in zip(values, values[1:], values[2:], strict=False):
        rises = response(before) - response(value), response(after) - response(value)
        if rises[0] * rises[1] > 0 and max(map(abs, rises)) > response.error_at(value):
            sign = math.copysign(1, rises[0])
            options = {"xatol": 0.01 * (value - before)}
            best = minimize_scalar(
                signed_figure, bounds=(before, after), args=(sign,), options=options
            )
            if best.fun < sign * response(value):
                turning_points.append(as_input(best.x))
    return sorted({*values, *turning_points})


def _root(response: _Response, goal: float, low: float, high: float) -> float:
    def residual(value: float) -> float:
        # A residual of 0 ends the search once the goal is met far inside the solver's own error.
        miss = response(value) - goal
        return 0.0 if abs(miss) < 0.05 * response.error_at(value) else miss

    # A CaseError is a ValueError too, and arises if the bracket spans tubes that cannot exist.
    with suppress(ValueError):
        root = float(brentq(residual, low, high, xtol=1e-9 * high, rtol=1e-7))
        rise = abs(response(high) - response(low))
        if abs(response(root) - goal) <= 2 * response.error_at(root) + 1e-5 * rise:
            return root
    fault = message(
        "{name} = {goal} is out of reach: it jumps from {before} to {after} as {key} goes {span}.",
        name=response.name,
        goal=response.shown(goal),
        before=response.shown(response(low)),
        after=response.shown(response(high)),
        key=response.key,
        span=response.from_to(low, high),
    )
    raise CaseError(fault)


def _start_of_plateau(response: _Response, goal: float, low: float, root: float) -> float:
    """Return the least value that gives the goal, if the figure is flat there; otherwise `root`.

    A weld's throat, for one, stops growing with the fillet once it equals the fin's thickness.
    """

    def gives_goal(value: float) -> bool:
        return response.exists_at(value) and math.isclose(response(value), goal, rel_tol=_ROUND_OFF)

    if root > low and gives_goal(root) and gives_goal(root - 1e-3 * (root - low)):
        return last_valid(gives_goal, root, low, steps=24)
    return root


def _sensitivity(response: _Response, root: float, low: float, high: float) -> float:
    """Return d(input)/d(figure), from a step that is wide enough to exceed the solver's error."""
    # The last step spans the whole bracket, whose ends are valid, so `rise` is always set.
    for share in (0.02, 0.2, math.inf):
        step = share * (root or high)
        before, after = max(root - step, low), min(root + step, high)
        if response.is_valid(before) and response.is_valid(after):
            rise = response(after) - response(before)
            if abs(rise) > 4 * response.error_at(root):
                break
    return (after - before) / (rise or response.error_at(root))


def _find_count(response: _Response, goal: float, between: object, warnings: list[str]) -> Found:
    """Find the two neighbouring whole numbers around the goal, and take the one that meets it."""
    key, name, quantity = response.key, response.name, OUTCOMES[response.name]

    def meets_goal(count: int) -> bool:
        figure = response(count)
        if quantity.less_is_better:
            return figure <= goal
        if quantity.is_heat and figure * goal > 0:
            return abs(figure) >= abs(goal)
        return figure >= goal

    def is_crossed(low: int, high: int) -> bool:
        return meets_goal(low) != meets_goal(high)

    brackets = _brackets(response, goal, _scan_counts(response, between), is_crossed, round)
    low, high = brackets[0]
    upper = _first_count(lambda count: meets_goal(count) != meets_goal(low), low, high)
    lower = upper - 1
    good, bad = (lower, upper) if meets_goal(lower) else (upper, lower)
    at_good, at_bad = (quantity.amount(response(count), ".5g") for count in (good, bad))
    warning = f"{key} is a whole number: {good} gives {name} = " + at_good
    warnings.append(warning + f", and {bad} gives " + at_bad + ".")
    if len(brackets) > 1:
        low, high = brackets[1]
        warnings.append(f"Another {key}, between {low} and {high}, also gives this {name}.")
    result = solve_with_warnings(response.case_at(good), name, warnings)
    return Found(key, good, "1", 1 / (response(upper) - response(lower)), 0.0, result)


def _scan_counts(response: _Response, between: object) -> list[int]:
    """Return rising counts at which the figure is defined, out to the edges of what can exist."""
    if between is None:
        low, high = response.measure.limits
        high = _GREATEST_COUNT.get(response.key, high)
    else:
        low, high = search_range(response.case, response.key, response.measure, between)
    doublings = np.geomspace(low, high, 2 + int(np.log2(high / low)))
    tried = sorted({round(count) for count in doublings})
    counts = [count for count in tried if response.exists_at(count)]
    if not counts:
        raise response.first_refusal or CaseError(f"{response.key}: no value can exist")
    if under := [count for count in tried if count < counts[0]]:
        counts = sorted({_first_count(response.exists_at, under[-1], counts[0]), *counts})
    if beyond := [count for count in tried if count > counts[-1]]:
        greatest = _first_count(lambda n: not response.is_valid(n), counts[-1], beyond[0]) - 1
        if greatest not in counts and response.is_defined(greatest):
            counts.append(greatest)
    return counts


def _first_count(holds: Callable[[int], bool], after: int, at_most: int) -> int:
    """Bisect for the first count above `after` at which a condition `holds`."""
    return bisect_left(range(at_most), True, lo=after + 1, key=holds)
