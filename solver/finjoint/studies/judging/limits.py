"""What a case's [limits] ask of its results."""

import math
from typing import NamedTuple

from finjoint.answer.quantities import OUTCOMES, result_key
from finjoint.case.case import Case
from finjoint.case.judging import LIMITS, WELD_STANDARD, Bound
from finjoint.errors import CaseError

# The international standard of 1990 for high-frequency resistance-welded fins, quoted second-hand.
_STANDARD = {"fused_share": 0.9, "weld_coverage": 0.975}
_ROUND_OFF = 1e-9


class Limit(NamedTuple):
    """In the unit of its result's key."""

    least: float = -math.inf
    most: float = math.inf

    def widened(self) -> "Limit":
        """So that a weld of just 90 % meets 90 %."""
        return Limit(
            self.least - _ROUND_OFF * abs(self.least), self.most + _ROUND_OFF * abs(self.most)
        )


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
        elif table == LIMITS:
            name = result_key(text, OUTCOMES)
            for bound in given:
                add(name, bound.is_least, _value(name, bound))
    if not limits and "fin.temperature_limit" in case._values:
        add("temperature_margin_K", True, 0.0)
    if not limits:
        raise CaseError(
            "limits: there is nothing to judge by. Add a table [limits], with lines such as "
            'joint_efficiency = ">= 95 %"'
        )
    return limits


def _value(name: str, bound: Bound) -> float:
    quantity = OUTCOMES[name]
    if quantity.is_share and not bound.unit and bound.number > 2:
        raise CaseError(f'{LIMITS}.{name}: is a share; did you mean "{bound.number:g} %"?')
    try:
        return quantity.read(bound.number, bound.unit)
    except ValueError as error:
        raise CaseError(f"{LIMITS}.{name}: {error}") from None
