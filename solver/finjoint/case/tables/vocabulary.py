"""What the words on an inspection sheet suggest.

These patterns raise a doubt or propose a `--column`. None of them chooses a column's key: the user
does. The lists are not complete, so a word that they lack raises no doubt.
"""

import re
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial

from finjoint.parsing.numerals import starts_with_number
from finjoint.parsing.units import angle_in, size_in, temperature_scale

_OF_THE_JOINT = (
    r"(un)?fus\w*|pen|penet\w*|lo[fp]|lack|throat|legs?|fillets?|gaps?|openings?|cover\w*|skip\w*"
    r"|interrupt\w*|unweld\w*|(un|dis)bond\w*|undercuts?|voids?|pores?|poros\w*|cracks?|contact"
    r"|g ?[ps]|einbrand\w*|spalt\w*|wtopieni\w*|przetop\w*|szczelin\w*"
)
# These name a size only if the heading is not that of an identifier, as "Weld no." is.
OF_A_WELD = r"weld|welded|welds|bond|bonded|bead|root|joint"
_MISSING = (
    r"lack|lo[fp]|miss(ing|ed)|incomplete|insufficient|loss|lost|defect\w*"
    r"|(un|dis|de|(no|not|non|without) ?)(fus|weld|bond|penet)\w*"
)
_OF_A_SIZE = r"width|wide|depth|thk|thick\w*|height|size|length|pitch|wall|dia|diam\w*|tilt|lean"
_OF_A_SERVICE = r"temp(erature)?s?|press(ure)?s?|grip|tension|angle|od|flow|velocity"
_IDENTIFIER = (
    r"no|nr|num|number|id|serial|s ?n|ref|name|code|heat|cast|lot|batch|coil|job|order|item"
    r"|date|time"
    r"|row|bay|pass|position|pos|specimen|sample|tube|section|test|shift|welder|operator|machine"
    r"|line|year|rev|page|photo|image|report|drawing|part|piece|pipe|mill|furnace|station|stamp|tag"
    r"|inspector|bundle|module|panel|charge|probe|rohr|próbka|rura|lp"
)
_NO_WELD = re.compile(
    r"(?i)\b(no|not|without|missing|zero|never)[ -](weld|fus|bond|penetrat|attach)\w*"
    r"(?! (defect|flaw|fault|crack|imperfection|spatter|skip|interrupt))\b"
    r"|\bun-?(welded|fused|bonded)\b|\b(welds?|fins?) (is |was |are )?(missing|absent|loose|off)\b"
    r"|\b(fell|came|broke) off\b|\bdetached\b"
)
_CONDEMNED = re.compile(
    r"(?i)\b(crack\w*|rej(ect\w*)?|fail\w*|broke\w*|nok|n\.?g|scrap\w*|out of (spec|tol)\w*"
    r"|cold weld|peeled off|re-?weld\w*|rework\w*|do not use"
    r"|(not |un|non[- ]?)(ok|accept|satisf|conform|compl[iy]|pass)\w*)\b"
)
_PASSED = re.compile(
    r"(?i)(ok(ay)?|y(es)?|p|pass\w*|acc(ept\w*)?|a|good|sat(isf\w*)?|conform\w*|compl[iy]\w*"
    r"|sound|i\.? ?o|[✓✔-]|n/a)\.?"
)
_TROUBLE = re.compile(
    r"(?i)\b(lack|lo[fp]|lost|missing|defect\w*|loose|skip\w*|except|poor|bad|re-?test\w*"
    r"|incomplete|intermittent|undercut\w*|poros\w*"
    r"|not (be )?(measured|tested|cut|sectioned))\b"
)
_DENIED = re.compile(
    r"(?i)\b(no|without|free (of|from)) (\w+ )?(crack|defect|skip|fail|lack|lof|undercut|poros)"
)
_DATE = r"\d{1,4}([-./])\d{1,2}\1\d{1,4}|\d\d?:\d\d"
_A_LENGTH = r'(?i)\d ?("|([cmuµμ]?m|in|inch(es)?|mils?|ft|turns?|wraps?)\b)'
_STANDARD = r"\b(ISO|EN|ASME|ASTM|AWS|API|DIN|JB/T|WPS|[Rr]ev\.?|[Pp]age)[ A-Z-]*[\d.:-]+"
_A_SPECIMEN = re.compile(r"(?i)\b(specimen|sample|tube|section|fin)s? ?(no\.? ?|#)?\w{0,2}-?\d")
_FOOTNOTE = re.compile(r"(?i)(notes?|remarks?|comments?|legend|conclusions?)\b( ?\d[:.)])?")
_SIGNATURE = re.compile(
    r"(?i)(date|page|end of|sign(ed|ature)|inspector|witness(ed)?|checked|inspected|approved"
    r"|reviewed|prepared|(test|examin|measur|issu|verifi)ed by"
    r"|q[ac] ?(manager|engineer|inspector))\b"
)
_METHOD = re.compile(r"(?i)(etch(ant|ing)|magnification|equipment|method|procedure|standard) ?[:,]")
_SHORT_UNIT = re.compile(
    r"(?i)(?:^|[ _,/])(mm|[uµμ]m|microns?|cm|m|in|inch(?:es)?|mils?|thou|deg|°[cf]?|deg ?[cf]|pct"
    r"|percent|/m|(?:k?w|m2|m²|btu)\S*/\S+|mpa|kpa|barg?|psig?|ksi|kn)\.?$"
)
_DIMENSIONS = ("m", "/m", "m/m", "W", "W/m", "W/(m*K)", "W/(m^2*K)", "m^2*K/W", "Pa", "kg/s", "m/s")
# The first pattern that fits counts. No key holds what is *not* fused, so none is offered.
_LIKELY_KEYS = {
    rf"{_MISSING}|depth|throat|thinning|weld height|undercut\w*|por\w*|crack\w*|void\w*": None,
    r"skips .*turn": "joint.skips",
    r"(skip|interrupt)\w* .*\b(per|density)": "joint.skip_density",
    r"skips": None,
    r"(skip|interrupt)\w*": "joint.skip_length",
    r"cover\w*|continu\w*": "joint.coverage",
    r"(weld|fus|bond)\w* (length|circumference)|(length|turn) \w+ed": "joint.coverage",
    r"gaps?|openings?|g ?s|spalt\w*|szczelin\w*": "joint.gap",
    r"fillets?|legs?": "joint.fillet",
    r"filler|consumable": "joint.weld_material",
    r"grip|(contact|bond) pressure": "joint.contact_pressure",
    r"conductance": "joint.contact_conductance",
    r"contact": "joint.contact_resistance",
    r"wall|tube th\w*": "tube.wall",
    r"fus\w*|pen|penet\w*|weld\w*|bond\w*|g ?p|einbrand\w*|wtopieni\w*": "joint.penetration",
    r"deposit\w*|soot|scale|foul\w*|ash": "fouling.thickness",
    r"(^|fin |strip )(thk|thick\w*)": "fin.thickness",
    r"height": "fin.height",
    r"pitch": "fin.pitch",
    r"tilt|lean": "fin.tilt",
}


def has_word(pattern: str, text: str) -> bool:
    """Whether a whole word fits `pattern`. Digits, underscores and capitals also part words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W\d_]+", " ", text[:300]).lower()
    return bool(re.search(rf"\b({pattern})\b", spaced))


def without_references(text: str) -> str:
    """Remove dates and the numbers of standards, which are not measurements."""
    return re.sub(_STANDARD, "", re.sub(_DATE, "", text))


def is_note(name: str) -> bool:
    """Whether the user has marked a column, a row or a sheet as not being data."""
    return bool(re.match(r"(?i)\W*note(?![a-z])", name))


def names_the_joint(heading: str) -> bool:
    is_identifier = has_word("no|nr|number|id|serial|ref|date|procedure|spec", heading)
    return has_word(_OF_THE_JOINT, heading) or (
        has_word(OF_A_WELD, heading) and not (is_identifier or "#" in heading)
    )


def names_a_defect_or_size(heading: str) -> bool:
    """Like `names_the_joint`, but not true of a heading such as "Weld process"."""
    return has_word(_OF_THE_JOINT, heading)


def names_a_measurement(heading: str) -> bool:
    """Whether a heading has a unit, a per cent sign or a word for a size."""
    return names_the_joint(heading) or has_word(_OF_A_SIZE, heading) or bool(unit_in(heading))


def names_an_identifier(heading: str) -> bool:
    """True of "Sample no.", but not of "Sample 2", which is the second of several readings."""
    is_one_of_several = re.search(r"(\d|[ #][A-H])\W*$|(?i:second|third|2nd|3rd|other)", heading)
    is_measured = has_word(_OF_A_SERVICE, heading) and not names_a_serial_number(heading)
    is_identifier = has_word(_IDENTIFIER, heading) or "#" in heading
    return is_identifier and not (is_one_of_several or is_measured)


def names_a_serial_number(heading: str) -> bool:
    return has_word("no|nr|num|number|id|serial|s ?n|ref|date|time", heading) or "#" in heading


def is_a_bad_result(heading: str, cell: str, column: Collection[str]) -> bool:
    """Whether a cell says that its specimen failed a test. `column` has all such cells."""
    if cell in ("X", "x") and re.fullmatch(r"(?i)(acc(ept(ed)?)?|pass(ed)?|ok)\.?", heading):
        return False  # a tick in the column of passes
    if cell in ("✗", "✘", "×") or (cell in ("F", "R") and any(map(is_a_pass, column))):
        return True
    if names_a_result(heading):
        return not is_a_pass(cell) and (cell == "0" or not is_reading(cell))
    return has_word(r"rej(ect\w*)?|fail\w*|nok", heading) and not is_negative(cell)


def is_a_pass(cell: str) -> bool:
    return bool(_PASSED.fullmatch(cell))


def names_a_result(heading: str) -> bool:
    words = r"result|verdict|status|disposition|acc(ept\w*)?|pass(ed)?|ok|conform\w*"
    return has_word(words, heading)


def is_negative(cell: str) -> bool:
    return cell.lower() in ("no", "n", "none", "nil", "-", "0")


def names_a_flaw(heading: str) -> bool:
    """Whether "none" is good news under a heading, as it is under "Cracks" but not "Fusion"."""
    return has_word(rf"{_MISSING}|crack\w*|por\w*|undercut\w*|void\w*|skips?", heading)


def is_about_the_method(text: str) -> bool:
    return bool(_METHOD.match(text)) and not condemns(text)


def names_a_requirement(label: str) -> bool:
    return has_word(r"requir\w*|nominal|specifi\w*|accept\w*|allow\w*|limit|criteri\w*", label)


def names_a_depth(heading: str) -> bool:
    """Welders mean by penetration a depth into the tube, and finjoint a width across the root."""
    return has_word("depth|deep|into", heading)


def names_what_is_missing(heading: str) -> bool:
    return has_word(_MISSING, heading)


def says_no_weld(text: str) -> bool:
    return bool(_NO_WELD.search(text))


def condemns(text: str) -> bool:
    return says_no_weld(text) or bool(_CONDEMNED.search(_DENIED.sub("", text)))


def overrules_the_figures(text: str) -> bool:
    """Whether a remark condemns its specimen, or quotes a measurement of the weld."""
    figures = without_references(text)
    is_quoted = re.search(rf"(?i)\d ?%|\b({_OF_THE_JOINT})\b\D{{0,10}}\d", figures) or (
        has_word(_OF_THE_JOINT, text) and re.search(_A_LENGTH, figures)
    )
    return condemns(text) or bool(is_quoted and not names_a_requirement(text))


def tells_of_trouble(text: str) -> bool:
    """Whether a remark speaks of a defect, or of a specimen that was not measured."""
    return overrules_the_figures(text) or bool(_TROUBLE.search(_DENIED.sub("", text)))


def mentions_a_specimen(text: str) -> bool:
    return bool(_A_SPECIMEN.search(text))


def is_harmless_footer(text: str) -> bool:
    """Whether a row is a signature, or a footnote with no number but a date or a standard's."""
    if is_about_the_method(text):
        return True
    if tells_of_trouble(text) or mentions_a_specimen(text):
        return False
    if footnote := _FOOTNOTE.match(text):
        return not re.search(r"\d", without_references(text[footnote.end() :]))
    return is_signature(text)


def is_footnote(text: str) -> bool:
    return bool(_FOOTNOTE.match(text))


def is_signature(text: str) -> bool:
    return bool(_SIGNATURE.match(text))


def is_reading(cell: str) -> bool:
    """Whether a cell looks like a measured number, a bound or a range, and not like a date."""
    is_date = re.match(_DATE, cell)
    return starts_with_number(cell.lstrip("<>≤≥=~≈ ")) and not is_date


def likely_key(heading: str) -> str | None:
    return next((key for words, key in _LIKELY_KEYS.items() if has_word(words, heading)), None)


def names_what_no_key_holds(heading: str) -> bool:
    """Whether a heading only looks like a key, as a throat or a tube's count of skips does."""
    return names_what_is_missing(heading) or (
        has_word("throat|skips", heading) and not likely_key(heading)
    )


def unit_in(heading: str) -> str:
    """The unit that a heading gives in brackets, as a per cent sign or as its last word."""
    heading = heading.strip()[:300]
    for brackets in (r"\[([^\[\]]*)]", r"\((.*)\)", r"\(([^()]*)\)"):
        for unit in re.findall(brackets, heading):
            if is_unit(unit.strip()):
                return str(unit.strip())
    if "%" in heading or has_word("per ?cent(age)?", heading):
        return "%"
    if per_length := re.search(r"(?i)(?: per |(?:skips|fins) ?/ ?)(m|ft)$", heading):
        return f"/{per_length[1].lower()}"
    last_word = _SHORT_UNIT.search(heading)
    return last_word[1] if last_word and last_word.start() else ""


def is_unit(text: str) -> bool:
    if not text or len(text) > 40 or (starts_with_number(text) and not text.startswith("1/")):
        return False
    readers: list[Callable[[str], object]] = [temperature_scale, angle_in]
    readers += [partial(size_in, si_unit=si_unit) for si_unit in _DIMENSIONS]
    for read in readers:
        with suppress(ValueError):
            read(text)
            return text.lower() not in ("fin", "fins")
    return False
