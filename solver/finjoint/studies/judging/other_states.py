"""Reasons not to accept a weld that passes as it runs, but would fail in another likely state.

Two loads may cancel in the state that the case describes, and not when one of them is gone.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

from finjoint.case.case import Case, contents_of
from finjoint.case.judging import LIMITS, UNCERTAINTY
from finjoint.case.mechanics import FreeWhenHot
from finjoint.case.model import CELSIUS_ZERO
from finjoint.elasticity.material import ROOM_TEMPERATURE
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import Limit
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.outcomes import outcomes_of

_OF_THE_WELD = ("weld_total_stress_MPa", "weld_stress_MPa", "weld_bending_stress_MPa")
_OUTLET = "inside_outlet_C"
_PRESSURE = "stress.pressure_difference"
# A tube whose pressure is not given is tried with one that puts this many pascals round its wall.
# That is our own estimate of the most that a design allows.
_MOST_HOOP_STRESS = 150e6


def objections_from_other_states(assessment: Assessment) -> Iterator[str]:
    limits = _limits_at_rest(assessment)
    if not limits:
        return

    # Most uncertain inputs do not touch a tube at rest, so many draws give the same case.
    @cache
    def excess_in(case: Case) -> float:
        return _excess(Assessment(case, limits, [], assessment.at_inlets))

    def excess_after(change: Callable[[Case], Case], case: Case) -> float:
        return excess_in(change(case))

    for state, change in _other_states(assessment):
        if highest_likely(assessment.case, assessment.inputs, partial(excess_after, change)) > 0:
            yield f"The weld misses its limit {state}."


def _limits_at_rest(assessment: Assessment) -> dict[str, Limit]:
    """A least of 0 or more is no bound on a stress's size, and a tube at rest need not reach it."""
    limits = {
        name: limit if limit.least < 0 else Limit(most=limit.most)
        for name, limit in assessment.limits.items()
        if name in _OF_THE_WELD
    }
    return {name: limit for name, limit in limits.items() if limit != Limit()}


def _excess(assessment: Assessment) -> float:
    """Return how many MPa the worst figure is beyond its limit. It is negative if all pass."""
    figures = assessment.figures_in(assessment.as_written)
    return max(
        max(figure - check.most, check.least - figure)
        for check, figure in zip(assessment.checks, figures, strict=True)
    )


def _other_states(assessment: Assessment) -> Iterator[tuple[str, Callable[[Case], Case]]]:
    """Yield each state's words, and the change that puts a case in it."""
    contents = contents_of(assessment.at_middle_of_ranges)
    yield "on hot standby, when no heat flows through it", _on_standby
    if assessment.as_written.is_rated:
        yield "on hot standby at the temperature of the tubes' outlet", _on_standby_at_the_outlet
    if any(isinstance(warning, FreeWhenHot) for warning in contents.warnings):
        cold = partial(_at_rest, kelvin=ROOM_TEMPERATURE, pascals=0.0)
        yield "when the tube is cold, being free of stress when hot", cold
    if contents.given.keys().isdisjoint([_PRESSURE, "inside.flow.pressure"]):
        state = f"at a pressure that its wall could bear, so give the pressure as {_PRESSURE}"
        yield state, _at_the_most_pressure


def _on_standby(case: Case) -> Case:
    pascals = contents_of(case).loads.pressure_difference
    return _at_rest(case, case.value("inside.temperature"), pascals)


def _on_standby_at_the_outlet(case: Case) -> Case:
    outlet = outcomes_of(case, [_OUTLET]).values[_OUTLET] or 0.0
    return _at_rest(case, outlet + CELSIUS_ZERO, contents_of(case).loads.pressure_difference)


def _at_the_most_pressure(case: Case) -> Case:
    shape = contents_of(case).shape
    return case.replace({_PRESSURE: f"{_MOST_HOOP_STRESS * shape.wall / shape.radius} Pa"})


def _at_rest(case: Case, kelvin: float, pascals: float) -> Case:
    changes: dict[str, object] = dict.fromkeys(["inside", "outside", "bank", UNCERTAINTY, LIMITS])
    for side in "inside", "outside":
        # No heat flows between two fluids at one temperature, so any coefficient serves.
        changes |= {f"{side}.temperature": f"{kelvin} K", f"{side}.film_coefficient": "50 W/m2K"}
    return case.replace(changes | {_PRESSURE: f"{pascals} Pa"})
