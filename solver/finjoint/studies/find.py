"""The value of one input that gives a target result."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.optimize import brentq

from finjoint.case.case import Case, model_of, require_case
from finjoint.case.keys import KEYS, SKIP_KEYS, known_key
from finjoint.errors import CaseError
from finjoint.parsing.kinds import Whole, number_and_unit
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.simulation.result import Result
from finjoint.studies.edges import last_valid
from finjoint.studies.outcomes import means_its_size, needs_a_bank, solve_with_notes
from finjoint.studies.response import Response
from finjoint.studies.varied_input import continuous_key, search_range
from finjoint.studies.whole_numbers import nearest_whole


@dataclass(frozen=True)
class Found:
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

    def to_dict(self) -> dict[str, Any]:
        """The result's keys, and `found`."""
        found = {name: value for name, value in vars(self).items() if name != "result"}
        return self.result.to_dict() | {"found": found}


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
    tells of the rest. A whole number is the last that still meets the target. The target may be a
    result of the whole bank, such as `duty_W`, and a metal temperature in a bank is that of its
    hottest place. A positive target for a heat that is negative means its size. Raises CaseError,
    with the reachable range, if there is no answer.
    """
    require_case(case)
    key, (name, goal) = known_key(vary), _read_target(target, value)
    notes = []
    if means_its_size(case, name, goal):
        goal = -goal
        notes.append(f"The tubes give off heat, so {name} is negative: the target is for its size.")
    if isinstance(KEYS[key], Whole):
        count, sensitivity, note = nearest_whole(case, key, name, goal, between)
        result = solve_with_notes(case.replace({key: count}), name, [*notes, note])
        return Found(key, count, "1", sensitivity, 0.0, result)
    measure = continuous_key(key)[1]
    response = Response(case, key, measure, name)
    is_slow = key in SKIP_KEYS or needs_a_bank([name]) or model_of(case).is_solid
    samples = _samples(response, search_range(case, key, measure, between), 4 if is_slow else 14)
    misses = [response(x) - goal for x in samples]
    reach = f"from {measure.show(samples[0])} to {measure.show(samples[-1])}"
    if np.ptp(misses) <= max(map(response.error_at, samples)):
        raise CaseError(
            f"{name} stays at {misses[0] + goal:.6g} for {key} {reach}, so it cannot fix it."
        )
    brackets = [
        (a, b)
        for (a, low), (b, high) in pairwise(zip(samples, misses, strict=True))
        if low * high <= 0
    ]
    if not brackets:
        raise CaseError(
            f"{name} = {goal:g} is out of reach: with {key} {reach}, the reachable range is "
            f"{min(misses) + goal:.6g} to {max(misses) + goal:.6g}."
        )
    root = _root(response, goal, *brackets[0])
    sensitivity = _sensitivity(response, root, brackets[0])
    uncertainty = abs(sensitivity) * (response.error_at(root) + abs(response(root) - goal))

    if others := [pair for pair in brackets[1:] if pair[0] > root]:
        low, high = map(measure.show, others[0])
        notes.append(f"Another {key}, between {low} and {high}, also gives this {name}.")
    if uncertainty > 0.1 * abs(root) > 0:
        notes.append(f"{name} hardly depends on {key} here, so it fixes it poorly.")
    result = solve_with_notes(response.case_at(root), name, notes)
    return Found(key, root, measure.si_unit or "1", sensitivity, uncertainty, result)


def _read_target(target: str, value: float | str) -> tuple[str, float]:
    name = result_key(target, OUTCOMES)
    try:
        return name, OUTCOMES[name].read(*number_and_unit(value))
    except ValueError as error:
        raise CaseError(f'{name} = "{value}": {error}') from None


def _samples(response: Response, bracket: tuple[float, float], count: int) -> list[float]:
    """Valid values across the bracket, out to the edges of what can exist."""
    (low, high), measure = bracket, response.measure
    if measure.si_unit in ("", "K", "rad"):
        tried = np.linspace(low, high, count).tolist()
    else:
        least = max(low, measure.limits[0]) or 1e-7 * high
        tried = [low, *np.geomspace(least, high, count).tolist()]
    with suppress(CaseError):
        tried.append(min(max(response.case.value(response.key), low), high))
    tried = sorted(set(tried))
    valid = [x for x in tried if response.is_valid(x)]
    for a, b in pairwise(tried):
        if (a in valid) != (b in valid) and a > 0:
            good, bad = (a, b) if a in valid else (b, a)
            # Stop a little short: at the very edge a passage is too thin to be of interest.
            valid.append(last_valid(response.is_valid, good, bad, steps=10))
    defined = [x for x in sorted(set(valid)) if response.is_defined(x)]
    if len(defined) < 2:
        raise response.refusal or CaseError(f"{response.name}: is undefined for this case")
    return defined


def _root(response: Response, goal: float, low: float, high: float) -> float:
    def miss(x: float) -> float:
        """Zero, which ends the search, once it is far inside the solver's own error."""
        return 0.0 if abs(response(x) - goal) < 0.05 * response.error_at(x) else response(x) - goal

    try:
        root = float(brentq(miss, low, high, xtol=1e-9 * high, rtol=1e-7))
        rise = abs(response(high) - response(low))
        if abs(response(root) - goal) <= 2 * response.error_at(root) + 1e-5 * rise:
            return root
    except ValueError:  # a CaseError too: the bracket spans values that cannot exist
        pass
    show = response.measure.show
    raise CaseError(
        f"{response.name} = {goal:g} is out of reach: it jumps from {response(low):.6g} to "
        f"{response(high):.6g} as {response.key} goes from {show(low)} to {show(high)}."
    )


def _sensitivity(response: Response, root: float, bracket: tuple[float, float]) -> float:
    """A difference over a step wide enough to stand clear of the solver's error."""
    for share in (0.02, 0.2, math.inf):
        step = share * (root or bracket[1])
        low, high = max(root - step, bracket[0]), min(root + step, bracket[1])
        if response.is_valid(low) and response.is_valid(high):
            rise = response(high) - response(low)
            if abs(rise) > 4 * response.error_at(root):
                break
    return (high - low) / (rise or response.error_at(root))
