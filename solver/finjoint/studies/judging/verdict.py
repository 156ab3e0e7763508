"""How the verdict on one tube is reached.

1. The case gives limits (`limits.py`) and uncertain inputs (`inputs.py`).
2. The tube is solved at many draws of those inputs (`assessment.py`). That gives the chance that
   every limit holds, and that chance's error (`sampling.py`). A traced weld is sampled at its worst
   and its best too, which widens the error (`tracings.py`).
3. The tube is accepted if even the least chance is 95 %, and rejected if even the greatest is 5 %.
4. Any objection then turns the verdict into "undecided" (`objections.py`, `skip_objections.py` and,
   for an inspection, `table_objections.py`). Nothing ever turns a verdict into "accept".
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from finjoint.case.case import Case, contents_of, is_bank
from finjoint.errors import CaseError, SolveError
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for, warnings_about_ligaments
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.figures import figures_behind
from finjoint.studies.judging.inputs import UncertainInput, uncertain_inputs
from finjoint.studies.judging.limits import FIN_TEMPERATURE_LIMIT, SOME_WELD, Limit, limits_of
from finjoint.studies.judging.objections import objections_to_accepting
from finjoint.studies.judging.sampling import ACCEPT, REJECT, Sampled
from finjoint.studies.judging.skip_objections import objections_to_rejecting
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.judging.tracings import bracketed, bracketing_cases, why_not_bracketed
from finjoint.studies.outcomes import MARGIN, is_metal_temperature, needs_a_bank
from finjoint_mesh.throat import weld_throat


def verdict_on(
    specimen: Specimen, seed: int, objections: Sequence[str] = (), result: Result | None = None
) -> dict[str, Any]:
    """Return the keys of a judgement. Any of the `objections` stops it from being "accept".

    Pass the `result` of `solve` on the specimen's case, if that is already known.
    """
    case = specimen.case
    inputs = uncertain_inputs(case, specimen.measured, specimen.ranges)
    result = result or _solve_for_the_limits(case)
    tracing_doubts = []
    try:
        bounds = bracketing_cases(case)
    except CaseError as error:
        bounds = []
        tracing_doubts.append(why_not_bracketed(error))
    limits = _all_limits(specimen, bounds, result)
    assessment, bank_objections = _assess(case, limits, inputs, result)

    sampled = assessment.sample(seed)
    if bounds:
        try:
            worst, best = (replace(assessment, case=bound) for bound in bounds)
            sampled = bracketed(sampled, worst.sample(seed), best.sample(seed))
        except (CaseError, SolveError) as error:
            tracing_doubts.append(why_not_bracketed(error))

    if sampled.least_chance < ACCEPT and sampled.most_chance > REJECT:
        verdict = "undecided"
        reasons = [*tracing_doubts, *_errors_that_prevent_a_verdict(sampled)]
    elif tracing_doubts:
        verdict = "undecided"
        reasons = tracing_doubts
    elif sampled.least_chance >= ACCEPT:
        reasons = [*objections, *bank_objections]
        reasons += objections_to_accepting(specimen, assessment, seed)
        verdict = "undecided" if reasons else "accept"
    else:
        reasons = list(objections_to_rejecting(assessment, sampled, seed))
        verdict = "undecided" if reasons else "reject"
        if _has_no_weld(case):
            reasons.append("No weld holds the fin.")
    is_bracketed = bool(bounds) and not tracing_doubts
    figures = figures_behind(specimen, assessment, sampled, is_bracketed)
    return {"verdict": verdict, "reasons": reasons, **figures}


def _solve_for_the_limits(case: Case) -> Result:
    """Solve as `solve` does, but without comparisons that no limit or warning needs."""
    names = list(limits_of(case))
    if contents_of(case).shape.tracings:
        names.append("weld_loss")
    result = solve_for(case, names)
    return replace(result, warnings=(*result.warnings, *warnings_about_ligaments(result)))


def _all_limits(specimen: Specimen, bounds: list[Case], result: Result) -> dict[str, Limit]:
    """Return the case's [limits], with two more that hold whatever those say.

    A weld must exist, and the fin as written must be under fin.temperature_limit. A specimen that
    was measured as a range has no single state as written, so that limit holds for all its draws.
    """
    case = specimen.case
    limits = limits_of(case)
    if any(map(_has_no_weld, [case, *bounds])):
        limits = SOME_WELD | limits
    if contents_of(case).temperature_limit is None or MARGIN in limits:
        return limits
    if specimen.ranges or not _assess(case, FIN_TEMPERATURE_LIMIT, [], result)[0].passes:
        return limits | FIN_TEMPERATURE_LIMIT
    return limits


def _has_no_weld(case: Case) -> bool:
    """Whether a joint that should be welded is not. A fin that is only pressed on needs no weld."""
    contents = contents_of(case)
    is_traced_weld = bool(contents.shape.tracings) and not contents.contact_resistance
    should_be_welded = contents.has("joint.penetration") or is_traced_weld
    return should_be_welded and weld_throat(contents.shape) == 0


def _assess(
    case: Case, limits: dict[str, Limit], inputs: list[UncertainInput], result: Result
) -> tuple[Assessment, list[str]]:
    """Return the assessment, and an objection if a bank's hottest place cannot be found.

    The metal is then assessed at the two inlet temperatures, which can still reject the tube.
    """
    assessment = Assessment(case, limits, inputs, result=result)
    if is_bank(case) and any(map(is_metal_temperature, limits)) and not needs_a_bank(limits):
        try:
            _ = assessment.as_written
        except (CaseError, SolveError) as error:
            objection = (
                "The metal's temperatures are those at the two inlets, because the bank could not "
                "be rated to find its hottest place: " + str(error)
            )
            return replace(assessment, at_inlets=True), [objection]
    return assessment, []


def _errors_that_prevent_a_verdict(sampled: Sampled) -> Iterator[str]:
    """Say so if a verdict is open because of our errors, and not because of the tube's inputs."""
    chance = sampled.chance
    if chance.hangs_on_its_error and chance.error < 0.25:
        yield "The chance is within its sampling error of another verdict."
    elif chance.least >= ACCEPT or (chance.most <= REJECT and not sampled.failures):
        yield "A result is within the solver's error of its limit; lower solver.tolerance."
