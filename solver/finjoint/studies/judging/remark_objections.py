"""Objections from an inspection's words about a joint's metals, its stress or its grip.

A lean, a weld at one side or another metal can multiply a stress, and no list has every word for
them. So where a stress or a grip counts, a remark stops an accept unless it is known to be
harmless. Titles and labels are always there, and are only searched for the usual words.
"""

from collections.abc import Collection, Iterator

from finjoint.case.case import Case, contents_of
from finjoint.case.tables.mechanical_vocabulary import (
    is_a_label,
    is_harmless,
    names_a_person,
    says_it_is_slack,
    says_it_leans,
    says_off_centre,
)
from finjoint.case.tables.sheet import Row, Sheet
from finjoint.case.tables.table import Table
from finjoint.case.tables.vocabulary import is_about_the_method, is_note, is_signature
from finjoint.messages import capitalised
from finjoint.results.quantities import STRESS_QUANTITIES
from finjoint.studies.judging.limits import limits_of, thermal_limits
from finjoint.studies.judging.named_metals import is_own_metal, names_another_metal

_UNREAD = "may bear on the stress or the grip"


def objections_to_cells(case: Case, sheet: Sheet, row: Row) -> Iterator[str]:
    """Yield the objections from those of a row's cells that are only copied."""
    for number, column in enumerate(sheet.carried):
        heading, cell = column.full_header, " ".join(row.carried[column.header].split())
        if column.read_as or not cell:
            continue
        is_name = number == 0 and column == sheet.columns[0]
        remark = f'Under "{column.header}" it says "{cell[:100]}", which'
        remedy = f'give --column "{column.header}=note".'
        if fault := _fault_told(case, heading, cell, row.filled, is_name):
            what, key = fault
            yield f"{remark} tells of {what}. Add a column for {key}, or else {remedy}"
        elif _counts_mechanics(case) and not (is_name or _is_understood(case, heading, cell)):
            yield f"{remark} {_UNREAD}. If it does not, {remedy}"


def objections_to_asides(case: Case, table: Table) -> Iterator[str]:
    """Yield the objections from titles, footnotes and comments, which apply to every specimen."""
    for aside in table.asides:
        if is_about_the_method(aside.text) or is_signature(aside.text):
            continue
        place = capitalised(aside.place)
        if fault := _fault_told(case, "", aside.text, table.keys):
            what, key = fault
            yield f"{place} tells of {what}. Give {key}, or delete the words if they do not apply."
        elif aside.is_remark and _counts_mechanics(case) and not _is_harmless_remark(aside.text):
            yield f'{place} {_UNREAD}. If it does not, start it with the word "note".'


def _is_harmless_remark(text: str) -> bool:
    label, _, remark = text.partition(":")
    return is_note(text) or is_harmless("remark", remark.strip() or label)


def _limits_a_stress(case: Case) -> bool:
    return not STRESS_QUANTITIES.keys().isdisjoint(limits_of(case))


def _counts_mechanics(case: Case) -> bool:
    return _limits_a_stress(case) or bool(contents_of(case).grip_key)


def _is_understood(case: Case, heading: str, cell: str) -> bool:
    if is_note(heading) or is_a_label(heading, cell) or is_harmless(heading, cell):
        return True
    return is_own_metal(case, heading, cell)


def _fault_told(
    case: Case, heading: str, text: str, measured: Collection[str], is_name: bool = False
) -> tuple[str, str] | None:
    """Return what the text tells of that the figures leave out, and the key that would hold it."""
    contents = contents_of(case)
    if names_a_person(heading):
        return None
    if _limits_a_stress(case):
        is_placed = "joint.position" in measured or "side" in contents.shape.weld.position.split(
            "-"
        )
        if not is_placed and says_off_centre(heading, text):
            return "a weld on one side", "joint.position"
        if "fin.tilt" not in measured and says_it_leans(heading, text):
            return "a leaning fin", "fin.tilt"
    is_contact_measured = not {"joint.contact_resistance", contents.grip_key}.isdisjoint(measured)
    if contents.grip_key and not is_contact_measured and says_it_is_slack(heading, text):
        return "a loose fin", "joint.contact_resistance"
    # A label such as "Heat no. 304" has a grade's number by chance.
    is_a_code = (is_name or is_a_label(heading, text)) and " " not in text
    if is_a_code or not thermal_limits(limits_of(case)):
        return None
    if names_another_metal(case, heading, text, measured, is_strict=_counts_mechanics(case)):
        return "a metal that the case does not name", "fin.material or tube.material"
    return None
