"""What the words on an inspection sheet suggest about a joint's stress or its grip.

Most functions take a column's heading and one of its cells. A title has no heading.
"""

import re

from finjoint.case.tables.vocabulary import (
    OF_A_WELD,
    has_word,
    is_a_pass,
    is_negative,
    names_a_flaw,
    names_a_result,
    names_a_serial_number,
    names_an_identifier,
)

_OFF_CENTRE = (
    r"^side$|(one|single|other) ?(side\w*|edge|face)|off ?(cent\w+|set)|not cent\w+"
    r"|eccentric|lopsided|[au]n?symmetric\w*|(face|side|edge) only|(weld side|side weld)\w*"
    r"|einseitig\w*"
)
_A_SIDE = "(?<!both )(?<!each )side|left|right|[lr]hs?|top|bottom|edge|(up|down)stream"
_CENTRED = r"cent(red|ered|ral)|symmetric\w*"
_UPRIGHT = "square|upright|perpendicular|vertical|plumb|straight"
_LEANING = (
    r"lean\w*|tilt\w*|inclin\w*|slant\w*|bent|skew\w*|crooked|canted|dished|laid over"
    rf"|deg(rees?)? off|(out of|off|not) ({_UPRIGHT})"
)
_SLACK = (
    r"loose\w*|slack|spin\w*|rattl\w*|slip\w*|unw[io]u?nd\w*|tension lost|rotat\w*"
    r"|lift\w*|not tight|d(e|is)bond\w*"
    r"|(turn|move)(s|d|ed)? (by hand|freely)|(no|lost|poor|low|weak) (\w+ )?(grip|tension)"
)
_REMARKS = (
    r"remarks?|comments?|notes?|obs|observ\w*|findings?|descr\w*|condition|appearance|visual"
    r"|details?|info\w*"
)
_A_PERSON = re.compile(
    r"(?i)(q[ac] )?(inspector|welder|operator|initials|sign(ed|ature)?|supplier|vendor|maker"
    r"|manufacturer|customer|client|lab(oratory)?|\w+ by)('?s)?( (name|id|no))?\W*"
)
_A_METAL = r"grade|materials?|mat( ?l)?|mtl|metal|alloy|steel|werkstoff|uns|aisi|astm|sae"
# A remark that is made of these phrases alone tells of nothing wrong.
_HARMLESS = (
    r"ok(ay)?|good|fine|sound|clean|pass(ed)?|accept(ed|able)?|satisfactory|none|nil|n a"
    rf"|(fins? )?({_UPRIGHT}|tight)|(welds? )?({_CENTRED}|cent(re|er))"
    r"|all|and|looks|visual(ly)?|weld|fins?"
    rf"|(no|not) (visible )?({_LEANING}|{_SLACK}|(defect|crack|flaw|remark|comment|indication)s?)"
    r"( found| seen)?"
)


def says_off_centre(heading: str, cell: str) -> bool:
    is_of_the_weld = has_word(rf"{OF_A_WELD}|fus\w*|pos(ition)?|location", f"{heading} {cell}")
    has_a_side = is_of_the_weld and has_word(_A_SIDE, cell)
    is_denied = has_word(_CENTRED, heading) and is_negative(cell)
    is_a_place = has_word(OF_A_WELD, heading) and has_word("location|position|place", heading)
    is_elsewhere = is_a_place and bool(cell) and not has_word(r"cent\w+|mid\w*|both", cell)
    return has_a_side or is_denied or is_elsewhere or _is_affirmed(_OFF_CENTRE, heading, cell)


def says_it_leans(heading: str, cell: str) -> bool:
    is_denied = has_word(_UPRIGHT, heading) and is_negative(cell)
    return is_denied or _is_affirmed(_LEANING, heading, cell)


def says_it_is_slack(heading: str, cell: str) -> bool:
    is_denied = has_word("tight", heading) and is_negative(cell)
    return is_denied or _is_affirmed(_SLACK, heading, cell)


def _is_affirmed(words: str, heading: str, cell: str) -> bool:
    """Whether a cell has one of the words, or stands under one and does not deny it."""
    is_under_it = bool(cell) and has_word(words, heading) and not is_negative(cell)
    return is_under_it or has_word(f"(?<!no )(?<!not )({words})", cell)


def names_a_metal(heading: str) -> bool:
    return has_word(_A_METAL, heading)


def may_head_names(heading: str) -> bool:
    return not has_word(f"{_REMARKS}|{_A_METAL}|type|spec", heading)


def names_a_person(heading: str) -> bool:
    """A firm counts as a person."""
    return bool(_A_PERSON.fullmatch(heading))


def may_name_a_metal(heading: str, cell: str, is_name: bool) -> bool:
    """A person's initials, or a serial number such as 304 or T22-1, may be a metal's by chance."""
    if names_a_metal(heading):
        return True
    is_a_code = re.fullmatch(r"[A-Za-z]?[\d./-]+[A-Za-z]?|[A-Za-z]{1,2}(-\d+)?", cell)
    is_a_serial_number = is_a_code and (is_name or names_a_serial_number(heading))
    return not (is_a_serial_number or names_a_person(heading))


def is_a_label(heading: str, cell: str) -> bool:
    """Whether a cell only identifies something, as a serial number, a date or a person does."""
    if names_a_person(heading):
        return len(cell.split()) <= 3
    if not (names_an_identifier(heading) and may_head_names(heading)):
        return False
    # "Tube" and "Bundle no." head labels, but "Pull-off test" heads a measurement.
    if not (names_a_serial_number(heading) or all(map(names_an_identifier, heading.split()))):
        return False
    # A label may have codes, and words such as "Row" or "Heat", but no other word.
    words = re.findall(r"\b[^\W\d]{4,}\b", cell)
    is_coded = len(cell) == 1 or bool(re.search(r"\d", cell))
    return is_coded and all(map(names_an_identifier, words))


def is_harmless(heading: str, cell: str) -> bool:
    """Whether a cell is known to tell of nothing wrong. A yes or a no depends on its heading."""
    if cell in ("-", "–", "—"):
        return True
    if is_negative(cell):
        faults = f"{_OFF_CENTRE}|{_LEANING}|{_SLACK}|gaps?|rej\\w*|fail\\w*"
        is_no_remark = cell.lower() in ("none", "nil") and has_word(_REMARKS, heading)
        return is_no_remark or names_a_flaw(heading) or has_word(faults, heading)
    if re.fullmatch(r"(?i)y(es)?|x|[✓✔]", cell):
        return names_a_result(heading) or has_word(f"{_UPRIGHT}|{_CENTRED}|tight", heading)
    if names_a_result(heading) and is_a_pass(cell):
        return True
    words = " ".join(re.findall(r"\w+", cell.lower()))
    return bool(words) and not re.sub(rf"\b({_HARMLESS})\b", "", words).strip()
