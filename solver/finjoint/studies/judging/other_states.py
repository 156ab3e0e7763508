"""Reasons not to accept a weld that passes as it runs, but would fail in another likely state.

Two loads may cancel in the state that the case describes, and not when one of them is gone. Each
state is tried with each place where the weld may lie, and with every doubt about its bending.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from finjoint.case.case import Case, contents_of
from finjoint.case.judging import LIMITS, UNCERTAINTY
from finjoint.case.mechanics import CentredByDefault, FreeWhenHot
from finjoint.case.model import CELSIUS_ZERO
from finjoint.elasticity.material import ROOM_TEMPERATURE
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.results.quantities import STRESS_QUANTITIES
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.bending_objections import (
    Span,
    objections_about_bending,
)
from finjoint.studies.judging.limits import Limit
from finjoint.studies.judging.mechanical_inputs import PRESSURE
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.outcomes import outcomes_of

_OUTLET = "inside_outlet_C"
_POSITION = "joint.position"
# A tube whose pressure is not given is tried with one that puts this many pascals round its wall.
# That is our own estimate of the most that a design allows.
_MOST_HOOP_STRESS = 150e6
# This many of the drawn cases may fail. A weld that failed 5 % of the time would give about three.
_MOST_FAILURES = 1


class _State(NamedTuple):
    words: str  # These follow "misses its limit".
    assessment: Assessment


def objections_from_other_states(
    specimen: Specimen, assessment: Assessment, bounds: Sequence[Case]
) -> Iterator[str]:
    """Yield the first objection that is found, since one is enough and each takes many solves."""
    states = [_State("", assessment), *_other_states(assessment)]
    trials = list(product(["", *_other_positions(specimen, assessment)], states))
    # The first trial is the tube as it runs, which has been sampled already.
    for position, state in trials[1:]:
        try:
            objection = next(_objections_in(state, position, bounds), None)
        except (CaseError, SolveError) as error:
            objection = f"The weld could not be solved {state.words or 'there'}: " + str(error)
        if objection and position:
            objection = message(
                "Nothing says where its weld lies, and one at the side may fail. {objection} Give "
                "joint.position, in the case or as a column.",
                objection=objection,
            )
        if objection:
            yield objection
            return


def _objections_in(state: _State, position: str, bounds: Sequence[Case]) -> Iterator[str]:
    assessment = state.assessment
    if position:
        placed, *bounds = (
            case.replace({_POSITION: position}) for case in [assessment.case, *bounds]
        )
        assessment = replace(assessment, case=placed)
    spans = likely_spans(assessment, bounds)
    for name in limits_missed(assessment, spans):
        yield f"{name} misses its limit {state.words or 'there'}."
    # Both sides are tried for a weld whose place is unknown, and that covers both ways to lean.
    for objection in objections_about_bending(assessment, spans, bounds, bool(position)):
        yield objection + (f" That is {state.words}." if state.words else "")


def limits_missed(assessment: Assessment, spans: Sequence[Span]) -> list[str]:
    """Return the figures that fail too often, given their `likely_spans`.

    Those spans move one input at a time, and are too narrow where two multiply, as a weld's force
    and its throat do. So a figure that comes within its own span of a limit is tried in draws.
    """
    if missed := [span.check.name for span in spans if span.misses]:
        return missed
    near = [
        check.name
        for check, low, high in spans
        if Span(check, 2 * low - high, 2 * high - low).misses
    ]
    if not near or len(assessment.inputs) < 2:
        return []
    failures = sum(not replace(assessment, case=case).passes for case in assessment.drawn_cases())
    return near if failures > _MOST_FAILURES else []


def likely_spans(assessment: Assessment, bounds: Sequence[Case]) -> list[Span]:
    """Estimate the spans without sampling, over the tube and its tracing's `bounds`."""

    # Most uncertain inputs do not touch a tube at rest, so many draws give the same case.
    @cache
    def figures_in(case: Case) -> list[float]:
        return assessment.figures_in(replace(assessment, case=case, alter=None).as_written)

    def highest(index: int, sign: int) -> float:
        def figure(case: Case) -> float:
            return sign * figures_in(assessment.altered(case))[index]

        welds = [assessment.case, *bounds]
        return max(highest_likely(weld, assessment.inputs, figure) for weld in welds)

    return [
        Span(check, -highest(index, -1), highest(index, 1))
        for index, check in enumerate(assessment.checks)
    ]


def _other_positions(specimen: Specimen, assessment: Assessment) -> list[str]:
    """A measured penetration does not say where the weld lies, and one at the side is bent."""
    is_measured = not {"joint.penetration", "joint.fillet"}.isdisjoint(specimen.measured)
    warnings = contents_of(assessment.at_middle_of_ranges).warnings
    is_unplaced = any(isinstance(warning, CentredByDefault) for warning in warnings)
    return ["side", "other-side"] if is_measured and is_unplaced else []


def _other_states(assessment: Assessment) -> Iterator[_State]:
    limits = _limits_at_rest(assessment)
    if not limits:
        return

    def at_rest(words: str, change: Callable[[Case], Case]) -> _State:
        return _State(words, replace(assessment, limits=limits, alter=change, at_inlets=True))

    standbys: list[tuple[str, Callable[[Case], Case]]] = [
        ("on hot standby, when no heat flows through it", _on_standby)
    ]
    if assessment.as_written.is_rated:
        celsius = highest_likely(assessment.case, assessment.inputs, _outlet_of)
        at_outlet = partial(_on_standby, kelvin=celsius + CELSIUS_ZERO)
        standbys.append(("on hot standby at the temperature of the tubes' outlet", at_outlet))
    yield from (at_rest(words, change) for words, change in standbys)
    contents = contents_of(assessment.at_middle_of_ranges)
    if any(isinstance(warning, FreeWhenHot) for warning in contents.warnings):
        cold = partial(_at_rest, kelvin=ROOM_TEMPERATURE, pascals=0.0)
        yield at_rest("when the tube is cold, being free of stress when hot", cold)
    if contents.loads.pressure_difference:
        cold = partial(_on_standby, kelvin=ROOM_TEMPERATURE)
        yield at_rest("when the tube is cold and under its pressure", cold)
    if contents.given.keys().isdisjoint([PRESSURE, "inside.flow.pressure"]):
        pressed = f"at a pressure that its wall could bear, so give the pressure as {PRESSURE}"
        yield _State(pressed, replace(assessment, limits=limits, alter=_at_the_most_pressure))
        for _, change in standbys:
            yield at_rest(f"on hot standby {pressed}", partial(_at_the_most_pressure, then=change))


def _limits_at_rest(assessment: Assessment) -> dict[str, Limit]:
    """A tube at rest may have no stress, so an end of a limit that 0 would fail is dropped."""
    limits = {
        name: Limit(least if least < 0 else -math.inf, most if most >= 0 else math.inf)
        for name, (least, most) in assessment.limits.items()
        if name in STRESS_QUANTITIES
    }
    return {name: limit for name, limit in limits.items() if limit != Limit()}


def _outlet_of(case: Case) -> float:
    return outcomes_of(case, [_OUTLET]).values[_OUTLET] or 0.0


def _on_standby(case: Case, kelvin: float | None = None) -> Case:
    pascals = contents_of(case).loads.pressure_difference
    return _at_rest(case, kelvin or case.value("inside.temperature"), pascals)


def _at_the_most_pressure(case: Case, then: Callable[[Case], Case] | None = None) -> Case:
    shape = contents_of(case).shape
    pressed = case.replace({PRESSURE: f"{_MOST_HOOP_STRESS * shape.wall / shape.radius} Pa"})
    return then(pressed) if then else pressed


def _at_rest(case: Case, kelvin: float, pascals: float) -> Case:
    changes: dict[str, object] = dict.fromkeys(["inside", "outside", "bank", UNCERTAINTY, LIMITS])
    for side in "inside", "outside":
        # No heat flows between two fluids at one temperature, so any coefficient serves.
        changes |= {f"{side}.temperature": f"{kelvin} K", f"{side}.film_coefficient": "50 W/m2K"}
    return case.replace(changes | {PRESSURE: f"{pascals} Pa"})
