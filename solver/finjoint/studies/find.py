"""The value of one input that gives a target result."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy.optimize import brentq

from finjoint.case.case import Case, is_bank, require_case
from finjoint.case.keys import KEYS, known_key
from finjoint.errors import CaseError
from finjoint.messages import message
from finjoint.parsing.kinds import Measure, Whole, number_and_unit
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.results.reportable import Reportable, figures_of
from finjoint.simulation.result import Result
from finjoint.studies.local_conditions import difference_in
from finjoint.studies.outcomes import (
    GAP,
    GRIP,
    QUALITY,
    differs_along_a_bank,
    means_a_magnitude,
    needs_a_bank,
    solve_with_warnings,
)
from finjoint.studies.response import ROUND_OFF, Response
from finjoint.studies.scan import (
    brackets_of,
    narrower_bracket,
    nearest_the_middle,
    scan_counts,
    scan_values,
)
from finjoint.studies.varied_input import continuous_key, last_valid, search_range

if TYPE_CHECKING:
    from finjoint.studies.bank.rating import Rating

# A search goes round at most this many values at which a bank cannot be rated.
_MOST_DETOURS = 6
_WIDEST_BRACKET = 8  # as the ratio of its ends


@dataclass(frozen=True)
class Found(Reportable):
    """`value` of `key`, in the SI `unit`, gives `result`.

    `sensitivity` is the change in the value per unit change in the target, and `uncertainty`
    is how far the solver's own error could move the value. If the target is a figure of the whole
    bank, `rating` is that bank's.
    """

    key: str
    value: float
    unit: str
    sensitivity: float
    uncertainty: float
    result: Result
    rating: "Rating | None" = None

    def _figures(self) -> dict[str, Any]:
        """The keys of the rating or else of the result, and `found`."""
        found = {
            name: value for name, value in vars(self).items() if name not in ("result", "rating")
        }
        return figures_of(self.rating or self.result) | {"found": found}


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
    temperature in a bank is taken where `rate` takes it. A positive target for a heat that is
    negative means its size. Raises CaseError, with the reachable range, if there is no answer.
    """
    require_case(case)
    key = known_key(vary)
    name = result_key(target, OUTCOMES)
    try:
        goal = OUTCOMES[name].read(*number_and_unit(value))
    except ValueError as error:
        raise CaseError(f'{name} = "{value}": {error}') from None
    if name == QUALITY and not 0 <= goal <= 1:
        raise CaseError(f'{name} = "{value}": must be from 0 to 100 %')
    if name in (GAP, GRIP) and goal <= 0:
        if goal < 0:
            raise CaseError(f'{name} = "{value}": must be 0 or more')
        name = GRIP  # Both are 0 only where the fin lets go, and only the grip passes through 0.
    if isinstance(kind := KEYS[key], Whole):
        response, search = Response(case, key, Measure("", "", kind.limits), name), _find_count
    else:
        response, search = Response(case, *continuous_key(key), name), _find_value
    warnings = []
    if _is_a_magnitude(response, goal, between):
        goal = -goal
        warnings.append(
            f"The tubes give off heat, so {name} is negative: the target is for its size."
        )
    return search(response, goal, between, warnings)


def _is_a_magnitude(response: Response, goal: float, between: object) -> bool:
    """Whether a positive goal is for a heat that is negative.

    A given range of temperatures decides, if the heat flows the same way at both of its ends.
    """
    case, name = response.case, response.name
    if between is not None and response.measure.si_unit == "K":
        span = search_range(case, response.key, response.measure, between)
        ends = filter(response.is_valid, span)
        answers = [means_a_magnitude(response.case_at(end), name, goal) for end in ends]
        if len(answers) == 2 and answers[0] == answers[1]:
            return answers[0]
    return means_a_magnitude(case, name, goal)


def _find_value(response: Response, goal: float, between: object, warnings: list[str]) -> Found:
    """Scan a continuous input's range for crossings of the goal, and refine the first."""
    key, name, measure = response.key, response.name, response.measure
    values = scan_values(response, *search_range(response.case, key, measure, between))
    figures = [response(value) for value in values]
    if np.ptp(figures) <= max(map(response.error_at, values)):
        raise _stays_level(response, values[0], values[-1])

    def is_crossed(low: float, high: float) -> bool:
        return (response(low) - goal) * (response(high) - goal) <= 0

    brackets = brackets_of(response, goal, values, is_crossed, float)
    root = _root(response, goal, *brackets[0])
    root = _start_of_plateau(response, goal, brackets[0][0], root)
    sensitivity = _sensitivity(response, root, *brackets[0])
    uncertainty = abs(sensitivity) * (response.error_at(root) + abs(response(root) - goal))

    if later_brackets := [(low, high) for low, high in brackets if low > root]:
        low, high = map(measure.show, later_brackets[0])
        another = (
            "Another {key}, between {low} and {high}, also gives this {name}, or jumps past it."
        )
        warnings.append(message(another, key=key, low=low, high=high, name=name))
    if uncertainty > 0.1 * abs(root) > 0:
        warnings.append(f"{name} hardly depends on {key} here, so it determines it poorly.")
    answers = _answers(response.case_at(root), name, warnings)
    return Found(key, root, measure.si_unit or "1", sensitivity, uncertainty, *answers)


def _stays_level(response: Response, low: float, high: float) -> CaseError:
    fault = message(
        "{name} stays at {figure} for {key} {span}, so it cannot determine {key}.",
        name=response.name,
        figure=response.shown(response(low)),
        key=response.key,
        span=response.from_to(low, high),
    )
    return CaseError(fault)


def _answers(case: Case, name: str, warnings: list[str]) -> tuple[Result, "Rating | None"]:
    """Solve in full the case that was found, and rate its bank if the target is of that."""
    result = solve_with_warnings(case, name, warnings)
    if not (needs_a_bank([name]) or (is_bank(case) and differs_along_a_bank(name))):
        return result, None
    from finjoint.studies.bank.rating import rate

    rating = rate(case)
    return result, replace(rating, warnings=(*rating.warnings, *warnings))


def _root(response: Response, goal: float, low: float, high: float) -> float:
    def residual(value: float) -> float:
        if not response.exists_at(value):
            raise ValueError(value)
        # A residual of 0 ends the search once the goal is met far inside the solver's own error.
        miss = response(value) - goal
        return 0.0 if abs(miss) < 0.05 * response.error_at(value) else miss

    # A bracket that spans decades would take Brent's method many steps.
    while 0 < _WIDEST_BRACKET * low < high and response.exists_at(middle := math.sqrt(low * high)):
        is_in_lower_half = (response(low) - goal) * (response(middle) - goal) <= 0
        low, high = (low, middle) if is_in_lower_half else (middle, high)
    for _ in range(_MOST_DETOURS):
        try:
            root = float(
                brentq(residual, low, high, xtol=1e-9 * max(abs(low), abs(high)), rtol=1e-7)
            )
        except ValueError:
            low, high = narrower_bracket(response, goal, low, high)
            continue
        rise = abs(response(high) - response(low))
        if abs(response(root) - goal) <= 2 * response.error_at(root) + 1e-5 * rise:
            return root
        if all(map(response.exists_at, sides := (root * (1 - 1e-4), root * (1 + 1e-4)))):
            low, high = sides
        break
    fault = message(
        "{name} = {goal} is out of reach: it jumps from {before} to {after} as {key} goes {span}.",
        name=response.name,
        goal=response.shown(goal),
        before=response.shown(response(low)),
        after=response.shown(response(high)),
        key=response.key,
        span=response.from_to(low, high),
    )
    if not response.exists_at((low + high) / 2):
        fault += " Between them: " + str(response.last_refusal)
    raise CaseError(fault)


def _start_of_plateau(response: Response, goal: float, low: float, root: float) -> float:
    """Return the least value that gives the goal, if the figure is flat there; otherwise `root`.

    A weld's throat, for one, stops growing with the fillet once it equals the fin's thickness.
    """

    def gives_goal(value: float) -> bool:
        return response.exists_at(value) and math.isclose(response(value), goal, rel_tol=ROUND_OFF)

    if root > low and gives_goal(root) and gives_goal(root - 1e-3 * (root - low)):
        return last_valid(gives_goal, root, low, steps=24)
    return root


def _sensitivity(response: Response, root: float, low: float, high: float) -> float:
    """Return d(input)/d(figure), from a step that is wide enough to exceed the solver's error."""
    # The last step spans the whole bracket, whose ends are valid, so `rise` is always set.
    for share in (0.02, 0.2, math.inf):
        step = share * (abs(root) or high - low)
        before, after = max(root - step, low), min(root + step, high)
        if response.exists_at(before) and response.exists_at(after):
            rise = response(after) - response(before)
            if abs(rise) > 4 * response.error_at(root):
                break
    if not (rise or response.error_at(root)):
        raise _stays_level(response, low, high)
    return (after - before) / (rise or response.error_at(root))


def _find_count(response: Response, goal: float, between: object, warnings: list[str]) -> Found:
    """Find the two neighbouring whole numbers around the goal, and take the one that meets it."""
    key, name, quantity = response.key, response.name, OUTCOMES[response.name]

    # The outlet of the fluid that is heated must reach its goal, where other temperatures must not.
    is_heated_outlet = name == (
        "inside_outlet_C" if difference_in(response.case) > 0 else "outside_outlet_C"
    )

    def meets_goal(count: int) -> bool:
        figure = response(count)
        if quantity.less_is_better and not is_heated_outlet:
            return figure <= goal
        if quantity.is_heat and figure * goal > 0:
            return abs(figure) >= abs(goal)
        return figure >= goal

    def is_crossed(low: int, high: int) -> bool:
        return meets_goal(low) != meets_goal(high)

    counts = scan_counts(response, between, is_crossed)
    brackets = brackets_of(response, goal, counts, is_crossed, round)
    lower, upper = brackets[0]
    while between_them := nearest_the_middle(response, lower, upper):
        if is_crossed(lower, between_them):
            upper = between_them
        else:
            lower = between_them
    good, bad = (lower, upper) if meets_goal(lower) else (upper, lower)
    at_good, at_bad = (response.shown(response(count), ".5g") for count in (good, bad))
    warning = f"{key} is a whole number: {good} gives {name} = " + at_good
    warnings.append(warning + f", and {bad} gives " + at_bad + ".")
    if len(brackets) > 1:
        low, high = brackets[1]
        warnings.append(f"Another {key}, between {low} and {high}, also gives this {name}.")
    sensitivity = (upper - lower) / (response(upper) - response(lower))
    return Found(
        key, good, "1", sensitivity, 0.0, *_answers(response.case_at(good), name, warnings)
    )
