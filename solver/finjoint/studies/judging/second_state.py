"""The objection to a grip that holds when it is warmed from cold, but could also stay open."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from finjoint.case.case import Case, contents_of, model_of
from finjoint.case.keys import RESISTANCE_UNDER_GRIP
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import GRIP_QUANTITIES
from finjoint.simulation.mechanics import has_second_state
from finjoint.simulation.result import grip_details_of
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.inputs import changes_for
from finjoint.studies.judging.limits import thermal_limits
from finjoint.studies.judging.sampling import sobol_draws

# If none of this many draws fails, the chance of failing is under 5 %, with a confidence of 96 %.
_DRAWS = 64


def objections_about_a_second_state(assessment: Assessment) -> Iterator[str]:
    """Object if the fin could stay open once it had let go, and would then miss a limit."""
    if not thermal_limits(assessment.limits):
        return
    try:
        may_fail = any(_fails_when_open(assessment, case) for case in _cases_to_try(assessment))
    except (CaseError, SolveError) as error:
        yield "The grip could not be checked for a second state: " + str(error)
        return
    if may_fail:
        yield (
            "The grip may have a second stable state, which is open and misses a limit. The fin "
            "would stay in it if it let go once, as in a sudden rise of the gas's temperature."
        )


def _cases_to_try(assessment: Assessment) -> Iterator[Case]:
    """Yield the case as it is written, and then draws of all its uncertain inputs together.

    A second state either exists or does not, so moving one input at a time says nothing of where
    several of them would bring it about together.
    """
    yield assessment.case
    if not assessment.inputs:
        return
    quantiles = [uncertain.quantile for uncertain in assessment.inputs]
    for draw in sobol_draws(quantiles, _DRAWS, np.random.default_rng(0)).tolist():
        with suppress(CaseError):  # Draws that cannot exist are already counted as not passing.
            yield assessment.case.replace(changes_for(assessment.inputs, draw))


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
