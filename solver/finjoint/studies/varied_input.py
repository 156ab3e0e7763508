"""One input of a case as a number that a search may move."""

from contextlib import suppress

from finjoint.case.case import Case
from finjoint.case.geometry import seat_length
from finjoint.case.keys import known_key, measure_of
from finjoint.errors import CaseError
from finjoint.parsing.arguments import plain, require_type
from finjoint.parsing.kinds import Measure


def continuous_key(text: str) -> tuple[str, Measure]:
    key = known_key(text)
    measure = measure_of(key)
    if measure is None or key == "solver.tolerance":
        raise CaseError(f"{key}: is not a continuous physical quantity; use a sweep to vary it")
    return key, measure


def search_range(case: Case, key: str, measure: Measure, between: object) -> tuple[float, float]:
    """In SI: `between` two values, or else the key's physical range."""
    if between is not None:
        given = plain(between)
        require_type("between", given, list, f"two values of {key}")
        ends = sorted({case.replace({key: end}).value(key) for end in given})
        if len(given) != 2 or len(ends) != 2:
            raise CaseError(f"between: must be two different values of {key}")
        return ends[0], ends[1]
    if key == "joint.penetration":
        return 0.0, seat_length(case._values)
    # Somewhat beyond what is usual, and always as far as the case's own value.
    low, high = (
        measure.usual if measure.si_unit == "K" else (measure.usual[0] / 3, measure.usual[1] * 5)
    )
    with suppress(CaseError):
        low, high = min(low, case.value(key)), max(high, case.value(key))
    return 0.0 if measure.may_be_zero else max(low, measure.limits[0]), min(high, measure.limits[1])
