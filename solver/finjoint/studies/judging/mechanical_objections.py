"""Reasons not to accept a stress or a grip whose figures pass, and warnings on their limits."""

import math
from collections.abc import Iterator
from dataclasses import replace

from finjoint.case.case import Case, contents_of
from finjoint.case.contents import Contents
from finjoint.case.geometry import FEET
from finjoint.case.keys import table_of
from finjoint.case.mechanics import NotchedWall
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.results.quantities import GRIP_QUANTITIES, OUTCOMES, STRESS_QUANTITIES
from finjoint.simulation.mechanics import FacesOverlap, has_second_state
from finjoint.simulation.result import grip_details_of, solved_of
from finjoint.simulation.solve import solve_for
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import thermal_limits
from finjoint.studies.judging.mechanical_inputs import (
    objections_about_inputs,
    objections_to_an_unplaced_weld,
)
from finjoint.studies.judging.other_states import objections_from_other_states
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.judging.sampling import REJECT, Sampled
from finjoint.studies.judging.specimens import Specimen
from finjoint_mesh.geometry.throat_cuts import other_sections

_TOTAL, _DIRECT, _BENDING = "weld_total_stress_MPa", "weld_stress_MPa", "weld_bending_stress_MPa"
_FROM_HEAT, _DEFLECTION = "weld_total_stress_from_heat_MPa", "tip_deflection_mm"
_WITH_BENDING = (_TOTAL, _BENDING, _FROM_HEAT)


def objections_about_mechanics(
    specimen: Specimen, assessment: Assessment, sampled: Sampled, bounds: list[Case]
) -> Iterator[str]:
    """`bounds` are the worst and the best weld of a tracing, if the case has one."""
    contents = contents_of(assessment.at_middle_of_ranges)
    if contents.grip_key:
        yield from _second_state(assessment)
    if contents.grip_key or not STRESS_QUANTITIES.keys().isdisjoint(assessment.limits):
        yield from objections_about_inputs(assessment)
    if STRESS_QUANTITIES.keys().isdisjoint(assessment.limits):
        return
    yield from _limits_on_one_direction(assessment, sampled)
    yield from (warning for warning in contents.warnings if isinstance(warning, NotchedWall))
    yield from objections_from_other_states(assessment)
    if not {"joint.penetration", "joint.fillet"}.isdisjoint(specimen.measured):
        yield from objections_to_an_unplaced_weld(assessment)
    yield from _overlapping_faces(assessment)
    yield from _weld_that_may_be_off_centre(assessment, sampled)
    yield from _fin_that_may_lean_the_other_way(assessment, sampled)
    yield from _section_beside_the_throat(assessment, sampled, bounds)


def objections_to_rejecting_a_stress(assessment: Assessment, sampled: Sampled) -> Iterator[str]:
    """A tracing's best weld is its widest, but the real one may be nearer the centre instead."""
    shift = _bending_from_an_offset(assessment)
    statistics = sampled.statistics
    failed = [
        check.name in _WITH_BENDING and low - shift <= check.most
        for check, low, chance in zip(
            assessment.checks, statistics.low, statistics.pass_probability, strict=True
        )
        if chance <= REJECT
    ]
    if shift and failed and all(failed):
        yield "If the weld lies nearer the centre by joint.trace_accuracy, its stress may pass."


def _limits_on_one_direction(assessment: Assessment, sampled: Sampled) -> Iterator[str]:
    """A limit such as "<= 150 MPa" may be meant for the size, yet any compression meets it."""
    for check, low, high in zip(
        assessment.checks, sampled.statistics.low, sampled.statistics.high, strict=True
    ):
        quantity, (least, most) = OUTCOMES[check.name], assessment.limits[check.name]
        if not quantity.is_signed:
            continue
        if (least == -math.inf and low < -most < 0) or (most == math.inf and high > -least > 0):
            size = min(abs(least), abs(most))
            yield message(
                "{name} reaches {figure}, which meets its limit only by its sign. Give both ends, "
                'as in [">= -{size}", "<= {size}"].',
                name=check.name,
                figure=quantity.amount(max(low, high, key=abs), ".3g"),
                size=quantity.amount(size),
            )


def _overlapping_faces(assessment: Assessment) -> Iterator[str]:
    warnings = [*assessment.as_written.result.warnings]
    if assessment.inputs:
        warnings += solve_for(assessment.at_middle_of_ranges, [_TOTAL]).warnings
    yield from [warning for warning in warnings if isinstance(warning, FacesOverlap)][:1]


def _bending_from_an_offset(assessment: Assessment) -> float:
    """Return how far the bending may change if a traced weld lies to one side by its accuracy.

    A pull that passes a throat t at a distance e from its middle bends it by 6 e / t times the
    direct stress.
    """
    case, result = assessment.case, assessment.as_written.result
    if not contents_of(case).shape.tracings:
        return 0.0
    offset = 1e3 * case.value("joint.trace_accuracy") / (result.weld_throat_mm or math.inf)
    return 6 * offset * abs(result.weld_stress_MPa or 0.0)


def _weld_that_may_be_off_centre(assessment: Assessment, sampled: Sampled) -> Iterator[str]:
    """A tracing's worst weld is its narrowest, but the real one may lie to one side instead."""
    added = _bending_from_an_offset(assessment)
    for check, high in zip(assessment.checks, sampled.statistics.high, strict=True):
        if added and check.name in _WITH_BENDING and high + added > check.most:
            yield message(
                "If the weld lies to one side by joint.trace_accuracy, its bending may rise by "
                "{added}, and {name} may miss its limit.",
                added=OUTCOMES[check.name].amount(added, ".2g"),
                name=check.name,
            )


def _fin_that_may_lean_the_other_way(assessment: Assessment, sampled: Sampled) -> Iterator[str]:
    """A measured lean has no sign, and its bending may cancel that of a lopsided joint."""
    contents = contents_of(assessment.case)
    may_lean = contents.values["fin.tilt"] > 0 or "fin.tilt" in assessment.uncertain_keys
    # The weld's position settles the lean's direction, unless something else is lopsided too.
    position = "" if _is_lopsided_by_its_shape(contents) else contents.shape.weld.position
    if not may_lean or position == "other-side":
        return
    advice = ' Judge joint.position = "other-side" too.' if position == "side" else ""
    statistics = sampled.statistics
    for check, low, high in zip(assessment.checks, statistics.low, statistics.high, strict=True):
        try:
            least, most = _with_the_opposite_lean(assessment, check.name, low, high)
        except (CaseError, SolveError):  # A tracing of a leaning fin may not fit an upright one.
            least, most = -math.inf, math.inf
        if least < min(low, check.least) or most > max(high, check.most):
            yield (
                f"fin.tilt has no sign, and if the fin leans the other way {check.name} may miss "
                f"its limit.{advice}"
            )


def _is_lopsided_by_its_shape(contents: Contents) -> bool:
    return bool(contents.shape.tracings) or contents.joint_kind in FEET


def _with_the_opposite_lean(
    assessment: Assessment, name: str, low: float, high: float
) -> tuple[float, float]:
    """Bound a figure that now runs from `low` to `high`.

    With b from the joint and l from the lean, b - l is 2 b - (b + l). A size has lost its sign, so
    all that is known of it is that |b - l| is at most |b + l| + 2 |b|.
    """

    def highest_if_upright(sign: int) -> float:
        def figure(case: Case) -> float:
            key = _DEFLECTION if name == _DEFLECTION else _BENDING
            return sign * float(getattr(solve_for(case.replace({"fin.tilt": "0 deg"}), [key]), key))

        return highest_likely(assessment.case, assessment.inputs, figure)

    contents = contents_of(assessment.case)
    is_lopsided = contents.shape.weld.position == "side" or _is_lopsided_by_its_shape(contents)
    if name == _DEFLECTION:
        return -2 * highest_if_upright(-1) - high, 2 * highest_if_upright(1) - low
    if name in _WITH_BENDING and is_lopsided:
        return low, high + 2 * highest_if_upright(1)
    return low, high


def _section_beside_the_throat(
    assessment: Assessment, sampled: Sampled, bounds: list[Case]
) -> Iterator[str]:
    """The figures are the throat's, so an undercut that takes it over can hide a bent root."""

    def excess_in(case: Case) -> float:
        if not other_sections(contents_of(case).shape):
            return 0.0
        result = solve_for(case, [_TOTAL])
        stress = solved_of(result).stress
        other = stress.other_section if stress else None
        return other.total_stress / 1e6 - (result.weld_total_stress_MPa or 0.0) if other else 0.0

    excess = max(
        highest_likely(case, assessment.inputs, excess_in) for case in [assessment.case, *bounds]
    )
    if excess <= 0:
        return
    excess += _bending_from_an_offset(assessment)
    for check, high in zip(assessment.checks, sampled.statistics.high, strict=True):
        if check.name in _WITH_BENDING and high + excess > check.most:
            yield message(
                "{name} is that of the throat. Another section of the joint is bent more, and may "
                "have up to {stress}, which misses the limit.",
                name=check.name,
                stress=OUTCOMES[check.name].amount(high + excess, ".3g"),
            )


def _second_state(assessment: Assessment) -> Iterator[str]:
    """Object if the fin could stay open once it had let go, and would then miss a limit."""
    if not thermal_limits(assessment.limits):
        return

    def fails_when_open(case: Case) -> float:
        outcomes = replace(assessment, case=case, result=None).as_written
        details = grip_details_of(outcomes.result)
        if not (details and has_second_state([*outcomes.result.warnings, *outcomes.bank_warnings])):
            return 0.0
        # The open state of a whole bank is not solved.
        if outcomes.is_rated or not details.open_resistance:
            return 1.0
        if not GRIP_QUANTITIES.keys().isdisjoint(assessment.limits):
            return 1.0
        opened = _with_fixed_contact(case, details.open_resistance)
        return float(not replace(assessment, case=opened, result=None).passes)

    if highest_likely(assessment.case, assessment.inputs, fails_when_open) > 0:
        yield (
            "The grip may have a second stable state, which is open and misses a limit. The fin "
            "would stay in it if it let go once, as in a sudden rise of the gas's temperature."
        )


def _with_fixed_contact(case: Case, resistance: float) -> Case:
    key = contents_of(case).grip_key or ""
    in_place = "sleeve.bond_resistance" if table_of(key) == "sleeve" else "joint.contact_resistance"
    return case.replace(
        {key: None, "sleeve.gap_conductivity": None, in_place: f"{resistance} m2K/W"}
    )


def warnings_about_stress_limits(assessment: Assessment) -> Iterator[str]:
    contents, limits = contents_of(assessment.case), assessment.limits
    if not contents.has_stress:
        return
    if STRESS_QUANTITIES.keys().isdisjoint(limits):
        yield f"The stress has no part in this verdict. To judge it, add {_TOTAL} to [limits]."
        return
    result = assessment.as_written.result
    is_bent = (result.weld_bending_stress_MPa or 0.0) > 0.1 * abs(result.weld_stress_MPa or 0.0)
    if is_bent and limits.keys().isdisjoint(_WITH_BENDING):
        yield f"The weld is bent, and no limit covers that. {_TOTAL} is the figure to limit."
    for name in _WITH_BENDING:
        if name in limits and limits[name].most == math.inf:
            yield f"{name} has a least but no most, so a higher stress passes. Check its sign."
    if _TOTAL in limits and contents.loads.pressure_difference:
        yield from _relief_by_pressure(assessment)


def _relief_by_pressure(assessment: Assessment) -> Iterator[str]:
    limit = assessment.limits[_TOTAL]
    # In a bank, this finds the place where the heat alone is worst.
    of_the_heat = replace(assessment, limits={_FROM_HEAT: limit})
    total, from_heat = (
        each.as_written.values[name] or 0.0
        for each, name in ((assessment, _TOTAL), (of_the_heat, _FROM_HEAT))
    )
    if total <= limit.most < from_heat:
        yield message(
            "The weld passes only because the pressure relieves it: the heat alone gives {stress}. "
            "Give the least pressure at which the tube runs hot, and not its design pressure.",
            stress=OUTCOMES[_TOTAL].amount(from_heat, ".4g"),
        )
