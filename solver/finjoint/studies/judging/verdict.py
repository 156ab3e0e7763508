"""How the verdict on one tube is reached.

1. The case gives limits (`limits.py`) and uncertain inputs (`inputs.py`).
2. The tube is solved at many draws of those inputs (`assessment.py`). That gives the chance that
   every limit holds (the probability of conformance), and that chance's error (`sampling.py`). A
   traced weld is sampled at its worst and its best too, which widens the error (`tracings.py`).
3. The tube is accepted if the chance less its error is 95 % or more, and rejected if the chance
   plus its error is 5 % or less. That error includes what the solver's own error could change. A
   draw without an answer counts against both verdicts (`Sampled.verdict`).
4. An objection then turns either verdict into "undecided" (`objections.py`, and the other modules
   whose names end so). Nothing ever turns a verdict into "accept".
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from finjoint.case.case import Case, contents_of, is_bank
from finjoint.errors import CaseError, SolveError
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for, warnings_about_ligaments
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.bending_objections import objections_to_rejecting_a_stress
from finjoint.studies.judging.figures import figures_behind
from finjoint.studies.judging.inputs import UncertainInput, uncertain_inputs
from finjoint.studies.judging.limits import (
    FIN_TEMPERATURE_LIMIT,
    SOME_WELD,
    THROAT,
    Limit,
    combined,
    limits_of,
)
from finjoint.studies.judging.mechanical_objections import objections_about_mechanics
from finjoint.studies.judging.objections import objections_to_accepting
from finjoint.studies.judging.sampling import Sampled
from finjoint.studies.judging.skip_objections import objections_to_rejecting
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.judging.tracings import (
    bracketed,
    bracketing_cases,
    fail_in_opposite_ways,
    why_not_bracketed,
)
from finjoint.studies.outcomes import MARGIN, differs_along_a_bank, needs_a_bank
from finjoint_mesh.geometry.throat import weld_throat


def verdict_on(
    specimen: Specimen, seed: int, objections: Sequence[str] = (), result: Result | None = None
) -> dict[str, Any]:
    """Return the keys of a judgement. Any of the `objections` stops it from being "accept".

    Pass the `result` of `solve` on the specimen's case, if that is already known.
    """
    case = specimen.case
    inputs = uncertain_inputs(case, specimen.measured, specimen.ranges)
    result = result or _solve_for_the_limits(case)
    # A tracing's worst and best weld may be impossible to draw or to solve. The tube is then
    # assessed as it was traced, for the figures alone, and is undecided.
    bracketing_faults = []
    try:
        bounds = bracketing_cases(case)
        limits = _all_limits(specimen, bounds, result)
    except (CaseError, SolveError) as error:
        bounds, limits = [], _all_limits(specimen, [], result)
        bracketing_faults.append(why_not_bracketed(error))
    assessment, bank_objections = _assess(case, limits, inputs, result)
    as_traced = assessment.sample(seed)
    try:
        at_bounds = [replace(assessment, case=bound).sample(seed) for bound in bounds]
    except (CaseError, SolveError) as error:
        at_bounds = []
        bracketing_faults.append(why_not_bracketed(error))
    sampled = bracketed(as_traced, *at_bounds) if at_bounds else as_traced

    # Any reason that is found here leaves the verdict undecided.
    if bracketing_faults:
        reasons = bracketing_faults
    elif sampled.verdict == "accept":
        reasons = [*objections, *bank_objections]
        reasons += objections_to_accepting(specimen, assessment, bounds, seed)
        reasons += objections_about_mechanics(specimen, assessment, sampled, bounds, seed)
    elif sampled.verdict == "reject":
        reasons = list(objections_to_rejecting(assessment, sampled, seed))
        reasons += objections_to_rejecting_a_stress(assessment, sampled)
        if at_bounds and fail_in_opposite_ways(assessment.checks, *at_bounds):
            reasons.append("The tracing's worst and best weld fail in different ways.")
    else:
        reasons = list(_why_undecided(as_traced, at_bounds))
    verdict = "undecided" if reasons else sampled.verdict
    # This reason explains why the figures fail, and changes no verdict.
    if (
        sampled.verdict == "reject"
        and _has_no_weld(case)
        and _lacks_a_weld_in_the_draws(assessment, as_traced)
    ):
        reasons.append("No weld holds the fin.")
    figures = figures_behind(specimen, assessment, sampled, is_bracketed=bool(at_bounds))
    return {"verdict": verdict, "reasons": list(dict.fromkeys(reasons)), **figures}


def _solve_for_the_limits(case: Case) -> Result:
    """Solve the tube alone, without the comparisons that no limit or warning needs."""
    names = list(limits_of(case))
    if contents_of(case).shape.tracings:
        names.append("weld_loss")
    result = solve_for(case, names)
    return replace(result, warnings=(*result.warnings, *warnings_about_ligaments(result)))


def _all_limits(specimen: Specimen, bounds: list[Case], result: Result) -> dict[str, Limit]:
    """Return the case's [limits], with up to two more that need not be stated.

    A weld must exist, and the fin must be under fin.temperature_limit. Each rule is tried on the
    tube as written, and on its tracing's worst and best weld (`bounds`). A rule joins the limits
    only if one of those tubes breaks it. A specimen that was measured as a range has no one value
    to try, and always gets the fin's limit. So does a fin with a grip, since its temperature may
    jump in a draw where it lets go.

    A stated least for temperature_margin_K takes the place of the fin's limit, even if it is
    negative. A margin of "<= 50" always becomes one from 0 to 50.
    """
    case = specimen.case
    limits = limits_of(case)
    if any(map(_has_no_weld, [case, *bounds])):
        limits = combined(SOME_WELD, limits)
    if contents_of(case).temperature_limit is None:
        return limits
    if margin := limits.get(MARGIN):
        return limits if math.isfinite(margin.least) else combined(limits, FIN_TEMPERATURE_LIMIT)
    nominal = (_assess(each, FIN_TEMPERATURE_LIMIT, [], result)[0] for each in [case, *bounds])
    is_always_limited = specimen.ranges or contents_of(case).judged_grip_key
    if is_always_limited or not all(assessment.passes for assessment in nominal):
        return combined(limits, FIN_TEMPERATURE_LIMIT)
    return limits


def _has_no_weld(case: Case) -> bool:
    """Whether a joint that should be welded is not. A fin that is only pressed on needs no weld."""
    contents = contents_of(case)
    is_traced_weld = bool(contents.shape.tracings) and not contents.contact_resistance
    should_be_welded = contents.has("joint.penetration") or is_traced_weld
    return should_be_welded and weld_throat(contents.shape) == 0


def _lacks_a_weld_in_the_draws(assessment: Assessment, sampled: Sampled) -> bool:
    """Whether the draws lack a weld too. A range in [uncertainty] may have given them one."""
    index = [check.name for check in assessment.checks].index(THROAT)
    return bool(sampled.statistics.high[index] < SOME_WELD[THROAT].least)


def _assess(
    case: Case, limits: dict[str, Limit], inputs: list[UncertainInput], result: Result
) -> tuple[Assessment, list[str]]:
    """Return the assessment, and an objection if a bank's hottest place cannot be found.

    The metal is then assessed at the two inlet temperatures, which can still reject the tube.
    """
    assessment = Assessment(case, limits, inputs, result=result)
    if is_bank(case) and any(map(differs_along_a_bank, limits)) and not needs_a_bank(limits):
        try:
            _ = assessment.as_written  # This rates the bank, and keeps the rating.
        except (CaseError, SolveError) as error:
            objection = (
                "The metal's temperatures are those at the two inlets, because the bank could not "
                "be rated to find its extremes: " + str(error)
            )
            return replace(assessment, at_inlets=True), [objection]
    return assessment, []


def _why_undecided(as_traced: Sampled, at_bounds: list[Sampled]) -> Iterator[str]:
    """Say so if a verdict is open because of an error of ours, and not by the tube's scatter."""
    welds = [as_traced, *at_bounds]
    if len({weld.verdict for weld in welds}) > 1:
        yield "The verdict differs between the welds that joint.trace_accuracy allows."
    elif any(weld.chance.straddles_a_threshold for weld in welds):
        yield "The chance is within its sampling error of another verdict."
    elif replace(as_traced, unanswered_share=0.0).verdict == "reject":
        yield "The tube would be rejected, but too many draws gave no answer; narrow [uncertainty]."
    elif replace(as_traced, solver_loss=0.0, solver_gain=0.0).verdict != "undecided":
        yield "A result is within the solver's error of its limit; lower solver.tolerance."
