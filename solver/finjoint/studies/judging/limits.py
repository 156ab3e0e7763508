"""What a case's [limits] ask of its results."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from finjoint.case.case import Case
from finjoint.case.judging import LIMITS, WELD_STANDARD, Bound
from finjoint.errors import CaseError
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.studies.outcomes import has_skip_length, means_its_size

# The international standard of 1990 for high-frequency resistance-welded fins, clause 3.
_STANDARD = {"fused_share": 0.9, "weld_coverage": 0.975}
_MOST_UNWELDED_TURNS = 5
_ROUND_OFF = 1e-9


class Limit(NamedTuple):
    """In the unit of its result's key."""

    least: float = -math.inf
    most: float = math.inf

    def as_dict(self) -> dict[str, float | None]:
        return {
            end: value if math.isfinite(value) else None for end, value in self._asdict().items()
        }


FINS_OWN_LIMIT = {"temperature_margin_K": Limit(least=0.0)}


class Check(NamedTuple):
    """A range that one figure must lie in. Unlike a limit, it has the figure's own sign."""

    name: str
    least: float
    most: float
    is_coldest: bool = False  # it holds at a bank's coldest place


def limits_of(case: Case) -> dict[str, Limit]:
    limits: dict[str, Limit] = {}

    def add(name: str, is_least: bool, value: float) -> None:
        least, most = limits.get(name, Limit())
        limits[name] = (
            Limit(max(least, value), most) if is_least else Limit(least, min(most, value))
        )
        if limits[name].least > limits[name].most:
            raise CaseError(f"{LIMITS}.{name}: its least is above its most, so nothing can pass")

    for key, given in case._values.items():
        table, _, text = key.partition(".")
        if table == LIMITS and text == WELD_STANDARD:
            for name, least in _STANDARD.items() if given else ():
                add(name, True, least)
            if given and has_skip_length(case):
                add("longest_skip_turns", False, _MOST_UNWELDED_TURNS)
        elif table == LIMITS:
            name = result_key(text, OUTCOMES)
            for bound in given:
                add(name, bound.is_least, _value(name, bound))
    if not limits and "fin.temperature_limit" in case._values:
        return dict(FINS_OWN_LIMIT)
    if not limits:
        raise CaseError(
            "limits: there is nothing to judge by. Add a table [limits], with lines such as "
            'joint_efficiency = ">= 95 %"'
        )
    return limits


def is_on_a_size(case: Case, name: str, limit: Limit) -> bool:
    ends = [end for end in limit if math.isfinite(end)]
    return min(ends) >= 0 and means_its_size(case, name, max(ends))


def checks_of(case: Case, limits: Mapping[str, Limit], is_in_a_bank: bool) -> list[Check]:
    checks = []
    for name, limit in limits.items():
        # The ends are widened, so that a weld of just 90 % meets 90 %.
        least = limit.least - _ROUND_OFF * abs(limit.least)
        most = limit.most + _ROUND_OFF * abs(limit.most)
        if is_on_a_size(case, name, limit):
            checks.append(Check(name, -most, -least if math.isfinite(least) else most))
        elif is_in_a_bank and OUTCOMES[name].is_of_metal:
            # The margin to the fin's limit falls as the metal gets hotter.
            is_margin = name == "temperature_margin_K"
            if math.isfinite(most):
                checks.append(Check(name, -math.inf, most, is_coldest=is_margin))
            if math.isfinite(least):
                checks.append(Check(name, least, math.inf, is_coldest=not is_margin))
        else:
            checks.append(Check(name, least, most))
    return checks


def _value(name: str, bound: Bound) -> float:
    quantity = OUTCOMES[name]
    if quantity.is_share and not bound.unit and bound.number > 2:
        raise CaseError(f'{LIMITS}.{name}: is a share; did you mean "{bound.number:g} %"?')
    try:
        return quantity.read(bound.number, bound.unit)
    except ValueError as error:
        raise CaseError(f"{LIMITS}.{name}: {error}") from None
