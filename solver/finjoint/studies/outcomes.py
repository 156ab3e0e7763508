"""Named figures of a case, whether they are its tube's or its bank's."""

from collections.abc import Collection

from finjoint.answer.quantities import BANK_QUANTITIES
from finjoint.case.case import Case, model_of
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for


def outcomes_of(case: Case, names: Collection[str]) -> tuple[dict[str, float | None], Result]:
    """The figures, and the solve of the case as it is written."""
    result = solve_for(case, names)
    known = vars(result) | {"weld_coverage": model_of(case).shape.weld.coverage}
    if needs_a_bank(names):
        from finjoint.studies.bank.rating import rate_for

        known |= vars(rate_for(case, names, result))
    return {name: known[name] for name in names}, result


def needs_a_bank(names: Collection[str]) -> bool:
    return not BANK_QUANTITIES.keys().isdisjoint(names)
