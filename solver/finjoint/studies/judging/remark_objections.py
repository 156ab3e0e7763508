"""Objections from an inspection's words about a joint's metals, its stress or its grip.

A lean, a weld at one side or another metal can multiply a stress, and no list has every word for
them. So where a stress or a grip counts, a remark stops an accept unless it is known to be
harmless, and so does a sheet that was not read. Titles and labels are always there, and are only
searched for the usual words and values.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import RESISTANCE_UNDER_GRIP
from finjoint.case.tables.mechanical_vocabulary import (
    is_a_label,
    is_harmless,
    may_head_names,
    may_name_a_metal,
    says_it_is_slack,
    says_it_leans,
    says_off_centre,
)
from finjoint.case.tables.quoted_values import Reading, keys_in, values_in
from finjoint.case.tables.sheet import Aside, Row, Sheet
from finjoint.case.tables.table import Table
from finjoint.case.tables.vocabulary import (
    has_word,
    is_about_the_method,
    is_note,
    is_signature,
)
from finjoint.errors import CaseError
from finjoint.messages import capitalised
from finjoint.results.quantities import STRESS_QUANTITIES
from finjoint.studies.judging.limits import limits_of, thermal_limits
from finjoint.studies.judging.named_metals import is_own_metal, names_another_metal

# This is what some words tell of that the figures leave out, and the key that would hold it.
type _Fault = tuple[str, str]

_AT_A_SIDE = ("side", "other-side")
_OF_A_CONTACT = ("joint.contact_resistance", "joint.contact_conductance")
_UNREAD = "may bear on the stress or the grip"


def objections_to_cells(case: Case, sheet: Sheet, row: Row) -> Iterator[str]:
    """Yield the objections from those of a row's cells that are only copied."""
    for column in sheet.carried:
        heading, cell = column.full_header, " ".join(row.carried[column.header].split())
        if column.read_as or not cell:
            continue
        is_name = column == sheet.columns[0] and may_head_names(heading)
        remark = f'Under "{column.header}" it says "{cell[:100]}", which'
        remedy = f'give --column "{column.header}=note".'
        fault = _fault_of_the_joint(case, heading, cell, row.filled)
        if not fault and may_name_a_metal(heading, cell, is_name):
            fault = _another_metal(case, heading, cell, row.filled)
        if fault:
            what, key = fault
            yield f"{remark} tells of {what}. Give that in a column for {key}, and {remedy}"
        elif _counts_mechanics(case) and not _is_understood(case, heading, cell, is_name):
            yield f"{remark} {_UNREAD}. If it does not, {remedy}"


def objections_to_asides(case: Case, table: Table) -> Iterator[str]:
    """Yield the objections from titles, footnotes and comments, which apply to every specimen."""
    if _counts_mechanics(case):
        for name in table.unread_sheets:
            yield (
                f'The sheet "{name}" was not read, and {_UNREAD}. If it does not, rename it '
                f'"note {name}".'
            )
    measured = table.keys
    for aside in table.asides:
        place, text = capitalised(aside.place), aside.text
        # A signature or an etchant may have a metal's name, or its initials, by chance.
        is_of_the_test = is_about_the_method(text) or is_signature(text)
        fault = _fault_of_the_joint(case, "", text, measured)
        if not fault and not (is_of_the_test and not has_word("fins?|tubes?", text)):
            fault = _another_metal(case, "", text, measured)
        remedy = 'start it with the word "note".'
        if fault:
            what, key = fault
            yield f"{place} tells of {what}. Give {key}, or delete the words if they do not apply."
        elif is_note(text):
            continue
        elif quoted := next(_values_that_differ(case, text, measured), None):
            yield f"{place} gives {quoted}, which is not read. Move it to the case, or {remedy}"
        elif _counts_mechanics(case) and _is_not_understood(case, aside):
            yield f"{place} {_UNREAD}. If it does not, {remedy}"


def _values_that_differ(case: Case, text: str, measured: Collection[str]) -> Iterator[str]:
    """Yield each key that the text quotes, and each value that the case does not have."""
    yield from (key for key in keys_in(text) if key not in measured)
    for quoted, readings in values_in(text):
        keys = {key for reading in readings for key in reading.keys}
        # For the heat alone, a title's pressure or temperature is the design's, and no defect.
        is_of_the_contact = keys.isdisjoint(measured) and not keys.isdisjoint(_OF_A_CONTACT)
        is_known = any(_is_in_the_case(case, reading) for reading in readings)
        if (_counts_mechanics(case) or is_of_the_contact) and not is_known:
            yield quoted


def _is_in_the_case(case: Case, reading: Reading) -> bool:
    for key in reading.keys:
        with suppress(CaseError):  # The case does not give this key.
            if abs(case.value(key) - reading.value) <= reading.leeway:
                return True
    return reading.value == 0


def _is_not_understood(case: Case, aside: Aside) -> bool:
    """Whether text is a remark that may tell of harm, bare numbers, or a metal of unknown name."""
    label, *rest = (part.strip(" ,") for part in re.split("[:,]", aside.text, maxsplit=1))
    if aside.is_remark:
        return not is_harmless("remark", rest[0] if rest and rest[0] else label)
    if rest and rest[0] and has_word("grade|materials?|matl", label):
        return not all(is_own_metal(case, label, name) for name in re.split(" / |; ", rest[0]))
    return bool(re.fullmatch(r"[\d.]+(, ?[\d.]+)+", aside.text))


def _limits_a_stress(case: Case) -> bool:
    return not STRESS_QUANTITIES.keys().isdisjoint(limits_of(case))


def _counts_mechanics(case: Case) -> bool:
    return _limits_a_stress(case) or bool(contents_of(case).judged_grip_key)


def _is_understood(case: Case, heading: str, cell: str, is_name: bool) -> bool:
    if is_name:
        return not any(_values_that_differ(case, cell, ()))
    # A laboratory may well head its remarks "Note", so that word alone does not pass over them.
    is_passed_over = is_note(heading) and not re.fullmatch(r"(?i)\W*note\W*", heading)
    if is_passed_over or is_a_label(heading, cell) or is_harmless(heading, cell):
        return True
    return is_own_metal(case, heading, cell)


def _fault_of_the_joint(
    case: Case, heading: str, text: str, measured: Collection[str]
) -> _Fault | None:
    contents = contents_of(case)
    if _limits_a_stress(case):
        is_placed = "joint.position" in measured or contents.shape.weld.position in _AT_A_SIDE
        if not is_placed and says_off_centre(heading, text):
            return "a weld on one side", "joint.position"
        if "fin.tilt" not in measured and says_it_leans(heading, text):
            return "a leaning fin", "fin.tilt"
    if (grip := contents.judged_grip_key) and says_it_is_slack(heading, text):
        return "a loose fin", f"{grip} or {RESISTANCE_UNDER_GRIP[grip]}"
    return None


def _another_metal(case: Case, heading: str, text: str, measured: Collection[str]) -> _Fault | None:
    matters = bool(thermal_limits(limits_of(case)))
    if matters and names_another_metal(case, heading, text, measured, _counts_mechanics(case)):
        return "a metal that the case does not name", "fin.material or tube.material"
    return None
