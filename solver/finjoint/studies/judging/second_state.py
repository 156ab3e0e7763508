"""The objection to a grip that holds when it is warmed from cold, but could also stay open."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from finjoint.case.case import Case, contents_of, model_of
from finjoint.case.keys import RESISTANCE_UNDER_GRIP
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import GRIP_QUANTITIES
from finjoint.simulation.mechanics import has_second_state
from finjoint.simulation.result import grip_details_of
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import thermal_limits


def objections_about_a_second_state(assessment: Assessment) -> Iterator[str]:
    """Object if the fin could stay open once it had let go, and would then miss a limit."""
    if not thermal_limits(assessment.limits):
        return
    # A second state either exists or does not, so moving one input at a time would miss it where
    # several bring it about together.
    cases = chain([assessment.case], assessment.drawn_cases())
    try:
        may_fail = any(_fails_when_open(assessment, case) for case in cases)
    except (CaseError, SolveError) as error:
        yield "The grip could not be checked for a second state: " + str(error)
        return
    if may_fail:
        yield (
            "The grip may have a second stable state, which is open and misses a limit. The fin "
            "would stay in it if it let go once, as in a sudden rise of the gas's temperature."
        )


def _fails_when_open(assessment: Assessment, case: Case) -> bool:
    if model_of(case).is_only_cooled:
        return False
    outcomes = replace(assessment, case=case, result=None).as_written
    details = grip_details_of(outcomes.result)
    if not (details and has_second_state([*outcomes.result.warnings, *outcomes.bank_warnings])):
        return False
    # The open state of a whole bank is not solved.
    if outcomes.is_rated or not details.open_resistance:
        return True
    if not GRIP_QUANTITIES.keys().isdisjoint(assessment.limits):
        return True
    opened = _with_fixed_contact(case, details.open_resistance)
    return not replace(assessment, case=opened, result=None).passes


def _with_fixed_contact(case: Case, resistance: float) -> Case:
    grip = contents_of(case).grip_key or ""
    return case.replace(
        {
            grip: None,
            "sleeve.gap_conductivity": None,
            RESISTANCE_UNDER_GRIP[grip]: f"{resistance} m2K/W",
        }
    )
