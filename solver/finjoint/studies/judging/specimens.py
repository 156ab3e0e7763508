"""One row of an inspection as a tube to judge, with the values that were used for it."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from finjoint.case.case import Case
from finjoint.case.idle_keys import CLOSED_GAP
from finjoint.case.judging import Between, Scatter
from finjoint.case.keys import KEYS, SKIP_DENSITY
from finjoint.case.reading import from_text, means_absent
from finjoint.case.tables.sheet import Row
from finjoint.errors import CaseError
from finjoint.parsing.kinds import Whole, number_and_unit
from finjoint.results.quantities import OUTCOMES
from finjoint.studies.judging.inputs import is_set_by, spreads_of
from finjoint.studies.judging.limits import limits_of

# Each of these says how well the fin is joined. A case without any of them has a sound joint.
JOINING_KEYS = (
    "joint.penetration",
    "joint.trace",
    "joint.shapes",
    "joint.contact_resistance",
    "joint.contact_conductance",
)
# These are always shown beside a verdict, so that it is plain when they are only the case's.
_DEFECT_KEYS = (
    *JOINING_KEYS,
    "joint.gap",
    "joint.fillet",
    "joint.coverage",
    "joint.skip_length",
    "joint.skip_density",
)


@dataclass(frozen=True)
class Specimen:
    """A tube to judge. Its case has the middle of each of the measured `ranges`."""

    case: Case
    measured: Collection[str] = ()
    ranges: Mapping[str, Between] = field(default_factory=dict)


def specimen_of(case: Case, row: Row) -> Specimen:
    """Raises CaseError if the row leaves anything to be guessed."""
    if row.fault:
        raise CaseError(row.fault)
    changes = {key: from_text(raw) for key, raw in row.changes.items() if key not in row.blanks}
    ranges = {key: _checked(key, ends) for key, ends in row.ranges.items()}
    changes |= {key: _middle(key, ends) for key, ends in row.ranges.items()}
    measured = [key for key, raw in changes.items() if not means_absent(raw)]
    if faults := [*_blanks(case, row, measured), *_nones(changes.keys() - measured, measured)]:
        raise CaseError("\n".join(faults))
    specimen = Specimen(case.replace(changes), list(changes), ranges)
    if faults := list(_without_effect(specimen.case, measured)):
        raise CaseError("\n".join(faults))
    return specimen


def _checked(key: str, ends: tuple[str, str]) -> Between:
    try:
        return Between(*(KEYS[key].write(KEYS[key].read(end)) for end in ends))
    except ValueError as error:
        raise CaseError(f'{key} = "{ends[0]} to {ends[1]}": each end {error}') from None


def _middle(key: str, ends: tuple[str, str]) -> str:
    (low, unit), (high, _) = map(number_and_unit, ends)
    middle = (low + high) / 2
    return f"{round(middle) if isinstance(KEYS[key], Whole) else middle:.12g} {unit}".strip()


def _range_for(case: Case, key: str) -> tuple[str, Between] | None:
    """The case's range for a key or for an alternative to it, with the key that it is under."""
    spreads = spreads_of(case).items()
    found = ((own, s) for own, s in spreads if isinstance(s, Between) and is_set_by(own, key))
    return next(found, None)


def _blanks(case: Case, row: Row, measured: Collection[str]) -> Iterator[str]:
    for key in row.blanks:
        if any(is_set_by(key, own) for own in measured) or _range_for(case, key):
            continue
        if not measured:
            yield "Its cells are blank, so nothing was measured. If it is no specimen, delete it."
            return
        yield f"{key}: is blank, and [uncertainty] has no range to take in its place"


def _nones(removed: Collection[str], measured: Collection[str]) -> Iterator[str]:
    """In a case file "none" leaves a key out, but on an inspection it may mean no weld at all."""
    is_joined_otherwise = any(key in measured for key in JOINING_KEYS)
    for key in sorted(removed):
        if key == "joint.coverage" or (key in JOINING_KEYS and not is_joined_otherwise):
            yield f'{key} = "none": could mean no weld or no defect; give its value'


def _without_effect(case: Case, measured: Collection[str]) -> Iterator[str]:
    # The gap matters neither to a limit on the weld's size alone, nor where there is no weld.
    is_thermal = not all(OUTCOMES[name].is_exact for name in limits_of(case))
    needs_a_gap = is_thermal and case._shape.weld.share > 0
    for key in measured:
        why = case._idle.get(key)
        if key == "joint.skips" and "joint.coverage" not in measured and not why:
            why = None if "joint.coverage" in case._given else "Give joint.coverage with it."
        if why and (needs_a_gap or why != CLOSED_GAP):
            yield f"{key}: the measurement would have no effect. {why}"
            return


def values_used(case: Case, row: Row, keys: Collection[str]) -> dict[str, dict[str, Any]]:
    """For the table's `keys`, and the case's own defects and ranges: the value, and its source."""
    measured = row.filled
    spreads = spreads_of(case)
    of_the_case = [key for key in _DEFECT_KEYS if key in case._given]
    of_the_case += [key for key, spread in spreads.items() if not isinstance(spread, Scatter)]
    used: dict[str, dict[str, Any]] = {}
    for key in dict.fromkeys([*keys, *of_the_case]):
        if key in measured:
            value = list(row.ranges[key]) if key in row.ranges else row.changes[key]
            used[key] = {"value": value, "source": "table"}
        elif any(is_set_by(key, own) for own in measured):
            continue
        elif ranged := _range_for(case, key):
            used[ranged[0]] = {"value": list(ranged[1]), "source": "case"}
        elif key in row.blanks:
            used[key] = {"value": None, "source": "table"}
        else:
            used[key] = {"value": _in_the_case(case, key), "source": "case"}
    if "joint.skip_length" in used and "joint.skip_density" not in used:
        used["joint.skip_density"] = {
            "value": f"{SKIP_DENSITY:g} /m",
            "source": "case",
            "is_default": True,
        }
    return used


def _in_the_case(case: Case, key: str) -> object:
    if key == "joint.shapes" and key in case._values:
        return f"{len(case._values[key])} traced"
    if key in case._values:
        return KEYS[key].write(case._values[key])
    return case._given.get(key)
