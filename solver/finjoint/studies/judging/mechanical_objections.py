"""Reasons not to accept a stress or a grip whose figures pass, and warnings on their limits."""

import math
from collections.abc import Iterator
from dataclasses import replace

from finjoint.case.case import Case, contents_of, is_bank
from finjoint.case.mechanics import StressLeftOut
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.results.quantities import OUTCOMES, QUANTITIES, STRESS_QUANTITIES
from finjoint.simulation.mechanics import FacesOverlap
from finjoint.simulation.solve import solve_for
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.bending_objections import (
    FROM_HEAT,
    TOTAL,
    WITH_BENDING,
    objections_about_bending,
    spans_in,
)
from finjoint.studies.judging.limits import thermal_limits
from finjoint.studies.judging.mechanical_inputs import (
    doubts_about_inputs,
    objections_about_inputs,
)
from finjoint.studies.judging.other_states import (
    likely_spans,
    limits_missed,
    objections_from_other_states,
)
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.judging.sampling import Sampled
from finjoint.studies.judging.second_state import objections_about_a_second_state
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.outcomes import GRIP, differs_along_a_bank, outcomes_of


def objections_about_mechanics(
    specimen: Specimen, assessment: Assessment, sampled: Sampled, bounds: list[Case], seed: int
) -> Iterator[str]:
    """`bounds` are the worst and the best weld of a tracing, if the case has one."""
    contents = contents_of(assessment.at_middle_of_ranges)
    if not (contents.grip_key or _limits_a_stress(assessment)):
        return
    yield from objections_about_inputs(assessment)
    if _limits_a_stress(assessment):
        yield from _limits_on_one_direction(assessment, sampled)
        yield from (warning for warning in contents.warnings if isinstance(warning, StressLeftOut))
        yield from _overlapping_faces(assessment)
    if contents.grip_key:
        yield from _grip_lost_beyond_the_inlets(assessment)
    if objections := list(_unseen_failures(specimen, assessment, bounds, sampled)):
        yield from objections
        return
    for changes, objection in doubts_about_inputs(assessment):
        try:
            other = assessment.with_changes(changes)
            welds = [bound.replace(changes) for bound in bounds]
            fails = not other.passes or any(_unseen_failures(specimen, other, welds))
            # Most figures are level until a fin lets go, so only draws show how often it does.
            if contents.grip_key and not fails:
                fails = other.sample(seed).verdict != "accept"
        except (CaseError, SolveError):
            fails = True
        if fails:
            yield objection
            return


def _limits_a_stress(assessment: Assessment) -> bool:
    return not STRESS_QUANTITIES.keys().isdisjoint(assessment.limits)


def _unseen_failures(
    specimen: Specimen, assessment: Assessment, bounds: list[Case], sampled: Sampled | None = None
) -> Iterator[str]:
    """Yield the ways in which the joint may fail though the figures that were `sampled` pass."""
    if contents_of(assessment.at_middle_of_ranges).grip_key:
        yield from objections_about_a_second_state(assessment)
    if _limits_a_stress(assessment):
        spans = spans_in(assessment, sampled) if sampled else likely_spans(assessment, bounds)
        if not sampled:
            yield from (f"{name} misses its limit." for name in limits_missed(assessment, spans))
        yield from objections_about_bending(assessment, spans, bounds, is_lean_known=False)
        yield from objections_from_other_states(specimen, assessment, bounds)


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


def _grip_lost_beyond_the_inlets(assessment: Assessment) -> Iterator[str]:
    """A bank's tube has most of its figures at the inlets, where a cooler's fins are tightest."""
    at_inlets = [
        name
        for name in thermal_limits(assessment.limits)
        if name in QUANTITIES and not differs_along_a_bank(name)
    ]
    if not (at_inlets and is_bank(assessment.case)):
        return

    def shortfall_of_grip(case: Case) -> float:
        return -outcomes_of(case, [GRIP]).unclipped.get(GRIP, 0.0)

    try:
        may_let_go = (
            highest_likely(assessment.at_middle_of_ranges, assessment.inputs, shortfall_of_grip) > 0
        )
    except (CaseError, SolveError):  # A bank that cannot be rated may let go anywhere.
        may_let_go = True
    if may_let_go:
        yield (
            f"{at_inlets[0]} is that of one tube at the inlets, and the fins may let go elsewhere "
            "in the bank. Limit bank_efficiency or the duty instead."
        )


def _overlapping_faces(assessment: Assessment) -> Iterator[str]:
    warnings = [*assessment.as_written.result.warnings]
    if assessment.inputs:
        warnings += solve_for(assessment.at_middle_of_ranges, [TOTAL]).warnings
    yield from [warning for warning in warnings if isinstance(warning, FacesOverlap)][:1]


def warnings_about_stress_limits(assessment: Assessment) -> Iterator[str]:
    contents, limits = contents_of(assessment.case), assessment.limits
    if not contents.has_stress:
        return
    if STRESS_QUANTITIES.keys().isdisjoint(limits):
        yield f"The stress has no part in this verdict. To judge it, add {TOTAL} to [limits]."
        return
    result = assessment.as_written.result
    is_bent = (result.weld_bending_stress_MPa or 0.0) > 0.1 * abs(result.weld_stress_MPa or 0.0)
    if is_bent and limits.keys().isdisjoint(WITH_BENDING):
        yield f"The weld is bent, and no limit covers that. {TOTAL} is the figure to limit."
    for name in WITH_BENDING:
        if name in limits and limits[name].most == math.inf:
            yield f"{name} has a least but no most, so a higher stress passes. Check its sign."
    if TOTAL in limits and contents.loads.pressure_difference:
        yield from _relief_by_pressure(assessment)


def _relief_by_pressure(assessment: Assessment) -> Iterator[str]:
    limit = assessment.limits[TOTAL]
    # In a bank, this finds the place where the heat alone is worst.
    of_the_heat = replace(assessment, limits={FROM_HEAT: limit})
    total, from_heat = (
        each.as_written.values[name] or 0.0
        for each, name in ((assessment, TOTAL), (of_the_heat, FROM_HEAT))
    )
    if total <= limit.most < from_heat:
        yield message(
            "The weld passes only because the pressure relieves it: the heat alone gives {stress}. "
            "Give the least pressure at which the tube runs hot, and not its design pressure.",
            stress=OUTCOMES[TOTAL].amount(from_heat, ".4g"),
        )
