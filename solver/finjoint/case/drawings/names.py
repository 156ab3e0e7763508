"""What the name of a shape, a group or a layer says that a shape is."""

import re
from typing import Literal, NamedTuple

FILLS = ("weld", "gap", "gas")

_PORE = r"(?:micro)?pores?|porosity|(?:blow|worm|pin) ?holes?"
_GAP = re.compile(
    rf"\b(?:{_PORE}|gaps?|(?:micro)?cracks?|voids?|cavity|cavities|unfused|lof"
    r"|(?:lack of|incomplete|no) (?:root |sidewall |side wall )?(?:fusion|penetration))\b"
)
_GAS = re.compile(r"\b(?:gas|under ?cuts?|underfill)\b")
_WELD = re.compile(r"\bwelds?\b")
# These words deny what a name says, as in "no weld" and "crack free".
_DENIAL = re.compile(r"\b(?:no|not|non|without|free|missing|absent|lacks?|un ?welded)\b")
# These flaws are not weld metal, yet their names do not say which fill they have.
_FLAW = re.compile(
    r"\b(?:(?:defect|flaw|fault|hole|inclusion|oxide|imperfection|tear|skip|crater)s?"
    r"|slag|spatter|notch|air|porous|cracked|incomplete|discontinuity|lap)\b"
)
_PREPOSITION = re.compile(r"\b(?:in|inside|of|at|by|near|under|below|beside|between|through)\b")
# These words only tell one bead from the next, or are what a drawing program calls a new object.
_PLAIN = re.compile(
    r"\b(?:left|right|upper|lower|top|bottom|front|back|first|second|side|copy|of"
    r"|beads?|fillets?|pass|run|metal|outline|path|rect|rectangle|circle|ellipse|oval|polygon"
    r"|polyline|line|curve|shape|vector|use|g|group|layer|block|svg|xmlid)\b"
)
_PLACE = re.compile(r"\b(?:root|toe|cent(?:re|er)(?:line)?)\b")


class Role(NamedTuple):
    """What a shape is for, and the name that says so.

    An "unclear" name could mean two fills. An "unknown" one has no meaning that is known, and
    overrides the fill of a layer or a group.
    """

    word: Literal["", "weld", "gap", "gas", "note", "scale", "axis", "unclear", "unknown"] = ""
    name: str = ""


def is_plain(name: str) -> bool:
    """Whether a name such as "path12" or "left bead" says nothing against its layer's."""
    return "?" not in name and not _PLAIN.sub("", _words(name)).strip()


def says_only_weld(name: str) -> bool:
    return bool(_WELD.search(_words(name))) and is_plain(_WELD.sub("", _words(name)))


def role_named(name: str) -> Role:
    """The role that a name gives by itself, which is the empty one if it gives none."""
    words = _words(name)
    if words.startswith("note"):
        return Role("note", name)
    gap, gas, weld = (pattern.search(words) for pattern in (_GAP, _GAS, _WELD))
    if gap and re.search(rf"\bgas (?:{_PORE})\b", words):
        # A gas pore is closed, whereas the fill "gas" is open to the flow.
        words = re.sub(r"\bgas ", "", words)
        gap, gas = _GAP.search(words), _GAS.search(words)
    rest = _WELD.sub("", _GAS.sub("", _GAP.sub("", words)))
    if (gap and gas) or "unwelded" in words or ((gap or gas or weld) and _DENIAL.search(rest)):
        return Role("unclear", name)
    if void := gap or gas:
        if weld and not _is_a_flaw_of_the_weld(words, void):
            return Role("unclear", name)
        return Role("gap" if gap else "gas", name)
    if weld and _FLAW.search(rest):
        return Role("unclear", name)
    if weld and (weld.start() == 0 or is_plain(_PLACE.sub("", rest))):
        return Role("weld", name)
    return Role()


def role_within(outer: Role, name: str) -> Role:
    """The role of something with this name, in a layer or a group that has the `outer` role."""
    named = role_named(name)
    if outer.word == "note":
        # An arrow called "pore" is a note there, and only the very name of a fill says otherwise.
        return named if _words(name).partition(" ")[0] in FILLS else outer
    if named.word:
        return named
    if outer.word == "weld" and not is_plain(name):
        return Role("unknown", name)
    return outer


def _is_a_flaw_of_the_weld(words: str, void: re.Match[str]) -> bool:
    """True of "weld root crack" and "pore in weld", but not of "weld over gap" or "gas weld"."""
    before, after = words[: void.start()], words[void.end() :]
    if _WELD.search(after):
        return bool(_PREPOSITION.search(after))
    return is_plain(_PLACE.sub("", _WELD.sub("", f"{before} {after}")))


def _words(name: str) -> str:
    """The words of a name such as "Weld_2", "RootGap" or "weld no. 3", without its numbers."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name[:200]).lower()
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"\bno\W*\d", " ", spaced)))
