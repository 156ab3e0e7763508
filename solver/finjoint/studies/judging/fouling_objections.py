"""A reason not to accept temperatures, a stress or a grip that pass only once the tube has fouled.

A fouling resistance or a deposit describes the end of a run. A clean tube has hotter fins
in hot gas, and a colder cold end, and every tube starts clean. The two sides' fouling may move a
figure in opposite ways, and they are cleaned at different times, so each is taken away alone too.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import FOULING_RESISTANCES, table_of
from finjoint.errors import CaseError, SolveError
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.outcomes import differs_along_a_bank
from finjoint_mesh.geometry.dimensions import Deposit

_DEPOSIT = "fouling"


def ways_to_clean(assessment: Assessment) -> list[dict[str, object]]:
    """Return the changes that clean the whole tube, and those that clean just one of its sides."""
    whole = _changes_that_clean(assessment)
    inside = {key: value for key, value in whole.items() if table_of(key) == "inside"}
    outside = {key: value for key, value in whole.items() if key not in inside}
    if inside and outside:
        return [whole, outside, inside]
    return [whole] if whole else []


def _changes_that_clean(assessment: Assessment) -> dict[str, object]:
    case = assessment.case
    # A range says how clean the tube can be, and the chance already covers it.
    ranges = [uncertain.key for uncertain in assessment.inputs if uncertain.is_range]
    keys = [
        key
        for key in FOULING_RESISTANCES
        if contents_of(case).has(key) and case.value(key) and key not in ranges
    ]
    clean: dict[str, object] = dict.fromkeys(keys, 0)
    if contents_of(case).shape.deposit != Deposit() and _DEPOSIT not in map(table_of, ranges):
        clean[_DEPOSIT] = None
    return clean


def fails_when_clean(clean: Iterable[str]) -> str:
    """Return the objection, for the keys that were taken out."""
    return (
        f"Without {' and '.join(clean)}, as when it starts up clean or is washed, the tube may "
        "miss a limit. Judge that state too."
    )


def objections_about_a_clean_start(assessment: Assessment) -> Iterator[str]:
    limits = {
        name: limit for name, limit in assessment.limits.items() if differs_along_a_bank(name)
    }
    if not limits:
        return

    def past_a_limit(case: Case) -> float:
        other = replace(assessment, case=case, limits=limits, result=None)
        figures = zip(other.checks, other.figures_in(other.as_written), strict=True)
        return max(max(check.least - figure, figure - check.most) for check, figure in figures)

    for clean in ways_to_clean(assessment):
        try:
            cleaned = assessment.with_changes(clean)
            excess = highest_likely(cleaned.case, cleaned.inputs, past_a_limit)
        except (CaseError, SolveError):
            excess = math.inf
        if excess > 0:
            yield fails_when_clean(clean)
            return
