"""The whole number, such as a count of fins or of skips, at which a result crosses a target."""

from itertools import pairwise

import numpy as np

from finjoint.case.case import Case
from finjoint.case.keys import KEYS
from finjoint.errors import CaseError
from finjoint.parsing.kinds import Measure, Whole
from finjoint.results.quantities import OUTCOMES
from finjoint.studies.response import Response
from finjoint.studies.varied_input import search_range

# For these a target is a most; for all other results it is a least.
_LESS_IS_BETTER = ("_C", "_loss", "lost_W", "_Pa", "resistance_m2K_per_W")
_MOST_TRIED = {"joint.skips": 100, "outside.flow.rows": 100}


def nearest_whole(
    case: Case, key: str, name: str, goal: float, between: object
) -> tuple[int, float, str]:
    """The number on the good side of the crossing, its change per unit of result, and a note."""
    kind = KEYS[key]
    assert isinstance(kind, Whole)
    measure = Measure("", "", kind.limits)
    response = Response(case, key, measure, name)
    ends = kind.limits[0], _MOST_TRIED.get(key, kind.limits[1])
    low, high = ends if between is None else search_range(case, key, measure, between)
    valid = _valid_counts(response, int(low), int(high))

    def misses(count: int) -> bool:
        if name.endswith(_LESS_IS_BETTER):
            return response(count) > goal
        return (
            abs(response(count)) < abs(goal)
            if response(count) * goal > 0 and "_W" in name
            else response(count) < goal
        )

    crossing = next(((a, b) for a, b in pairwise(valid) if misses(a) != misses(b)), None)
    if crossing is None:
        values = [response(count) for count in valid]
        raise CaseError(
            f"{name} = {goal:g} is out of reach: with {key} from {valid[0]} to {valid[-1]}, the "
            f"reachable range is {min(values):.6g} to {max(values):.6g}."
        )
    first, last = crossing
    while last - first > 1:
        middle = (first + last) // 2
        first, last = (middle, last) if misses(middle) == misses(first) else (first, middle)
    good, bad = (last, first) if misses(first) else (first, last)
    unit = OUTCOMES[name].unit
    note = (
        f"{key} is a whole number: {good} gives {name} = {response(good):.5g} {unit}".strip()
        + f", and {bad} gives {response(bad):.5g} {unit}".rstrip()
    )
    return good, (last - first) / (response(last) - response(first)), note + "."


def _valid_counts(response: Response, low: int, high: int) -> list[int]:
    """A few that can exist, up to the greatest that can."""
    tried = sorted(
        set(np.geomspace(low, high, 2 + int(np.log2(high / low))).round().astype(int).tolist())
    )
    valid = [count for count in tried if response.is_valid(count) and response.is_defined(count)]
    if not valid:
        raise response.refusal or CaseError(f"{response.key}: no value can exist")
    good, bad = valid[-1], next((count for count in tried if count > valid[-1]), valid[-1])
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (middle, bad) if response.is_valid(middle) else (good, middle)
    return sorted({*valid, good} if response.is_defined(good) else valid)
