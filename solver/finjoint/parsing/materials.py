"""Materials, and how a metal is found in metals.toml from its name in a specification.

A name such as "SA-213 TP304 stainless" is split into *words*, which limit the metal's family, and
its *grade*, which is whatever text is left. All of them must fit one metal.
"""

import math
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint.elasticity.material import Curve
from finjoint.parsing.numerals import tidy
from finjoint.parsing.spelling import suggestion, whole_word


@dataclass(frozen=True)
class Material:
    conductivity: Conductivity
    valid: tuple[float, float] = (0.0, math.inf)  # the kelvins that the source covers
    source: str = ""
    name: str = ""
    # This is set if other metals go by the name that was given.
    is_assumed: bool = field(default=False, compare=False)

    @classmethod
    def tabulated(cls, rows: dict[float, float], source: str = "", name: str = "") -> "Material":
        table = Conductivity(tuple(rows), tuple(rows.values()))
        return cls(table, (min(rows), max(rows)), source, name)


def _air() -> dict[float, float]:
    """Return k in W/(m·K) from 150 to 2000 K, by a fit of ln k to ln(T / 500 K).

    The fit spares a plain case from loading a property library.
    """
    kelvin = np.arange(150.0, 2001.0, 2.0)
    fit = [-3.220262, 0.783396, -0.046818, 0.018748, 0.002432, -0.000392]
    values = np.exp(np.polynomial.polynomial.polyval(np.log(kelvin / 500), fit))
    return dict(zip(kelvin.tolist(), values.tolist(), strict=True))


AIR = Material.tabulated(_air(), "Lemmon and Jacobsen 2004, at one atmosphere", "air")

# Every metal here changes little between its table's first row and a cold day.
COLD_DAY = 233.15
_STAINLESS = "austenitic ferritic iron-nickel"
_STEELS = f"carbon low-alloy {_STAINLESS}"
_COPPERS = "copper cupronickel brass aluminium-brass"
_ALLOYS = f"low-alloy {_STAINLESS} nickel aluminium titanium {_COPPERS}"
_ANY = f"carbon {_ALLOYS}"


class _Word(NamedTuple):
    """Something in a name that is not its grade, but limits what the grade can be."""

    meaning: str  # what `shared` in metals.toml calls it
    pattern: str
    families: str
    alone: str = ""  # the metal that it names when no grade is given


def _astm(letter: str, numbers: str) -> str:
    return rf"\bs?{letter}[ -]?({numbers})m?(?!\d)"


# Words are taken out of a name in this order, so a phrase stands before the words in it.
_WORDS = (
    # Each of these specifications covers many grades, so only the grade after it tells.
    _Word("astm", _astm("a", "199|209|250|335"), "low-alloy"),
    _Word("astm", _astm("a", "213"), f"low-alloy {_STAINLESS}"),
    _Word("stainless", _astm("a", "240"), _STAINLESS),
    _Word("stainless", _astm("a", "249|269|312"), "austenitic iron-nickel"),
    _Word("stainless", _astm("a", "268"), "ferritic"),
    _Word("copper", _astm("b", "75|111|359|395"), _COPPERS),
    _Word("nickel", _astm("b", "163|167|407|444"), "nickel iron-nickel"),
    _Word("aluminium", _astm("b", "209|221|234"), "aluminium"),
    _Word("titanium", _astm("b", "338"), "titanium"),
    _Word("stainless", r"\b(10088(-\d)?|13296)(?!\d)", _STAINLESS),
    _Word("steel", r"\b(10(216|217|028|130|025)(-\d)?|1717[57])(?!\d)", _STEELS),
    _Word("steel", r"\b(3087|5310|8163|9948)(?!\d)", _STEELS),
    _Word("astm", whole_word("astm|asme"), _ANY),
    _Word("gb", whole_word("gb/t|gb") + "|#(?=[12]0)|(?<=0) ?#", _ANY),
    _Word("jis", whole_word("jis"), _ANY),
    _Word("sae", whole_word("sae|aisi"), f"carbon {_STAINLESS}"),
    _Word("steel", r"low[ -]?alloy", "low-alloy", "low-alloy-steel"),
    _Word("steel", r"alloy[ -]?steel", f"low-alloy {_STAINLESS}"),
    _Word("copper", r"copper[ -]?alloy", _COPPERS),
    _Word("alloy", "alloy", _ALLOYS),
    _Word("carbon", "(low[ -]?)?carbon|mild", "carbon", "carbon-steel"),
    _Word("carbon", whole_word("l?c[./]?s|m[./]?s"), "carbon", "carbon-steel"),
    _Word("stainless", "austenitic", "austenitic iron-nickel", "stainless-steel"),
    _Word("stainless", "stainless|inox|" + whole_word("s[./]?s"), _STAINLESS, "stainless-steel"),
    _Word("stainless", whole_word("tp") + r"(?=[ -]?\d{3})", _STAINLESS),
    _Word("steel", "steel", _STEELS, "carbon-steel"),
    _Word("cupronickel", r"(cupro|copper)[ -]*nickel", "cupronickel"),
    _Word("nickel", "nickel", "nickel iron-nickel"),
    _Word("brass", r"\b(al|alumini?um)[ .-]*brass", "aluminium-brass", "aluminium-brass"),
    _Word("brass", "brass", "brass aluminium-brass", "brass"),
    _Word("copper", "copper", "copper", "copper"),
    _Word("aluminium", "(pure[ -]?)?alumini?um", "aluminium", "aluminium"),
    _Word("aluminium", whole_word("aa|aw"), "aluminium"),
    _Word("titanium", "titanium", "titanium", "titanium"),
)
_FILLER = re.compile(
    whole_word(
        r"uns|en|din|bs|type|grade|gr|class|tube|tubing|pipe|strip|seamless|smls|welded|erw"
        r"|annealed|cold drawn|w\.? ?nr|to|per"
    )
)
# A name is parted at the first of these that it has, so that "90/10 CuNi (C70600)" keeps its ratio.
_SEPARATORS = (" / ", r"[();]|,(?!\d)", "[/,]")
# A slash between digits may be a ratio or a fraction, and any other may part two metals.
_ALTERNATIVE = re.compile(r"(?<!\d)(?<!\d )/|/(?! ?\d)")
# A token is a run of letters and digits that is no part of a date, and has no unit after it.
_TOKEN = re.compile(r"(?<![\w.#/-])\w+(?:[.-]\w+)*(?!\w| ?(?:mm|°|%|deg|bar|[km]pa|psi|hv)\b)")
_LIKE_A_GRADE = r"[34]\d\d|1\.4\d{3}|al|cu|ti|[a-z]+\d\w.*|\d.*[a-z].*|[a-z]{3}.*"
# In a sentence these are respelt, so that each is one token or one of the words above.
_IN_A_SENTENCE = {
    r"\b(ss|tp|sus|aisi)(\d{3})|(\d{3}[lh]?)ss\b": r" stainless \2\3 ",
    r"\b(18[/-]8|1\.4\d{3}|v[24]a|s3\d{4})\b": r" stainless \1 ",
    r"\b(incoloy|alloy) ?(8\d\d|20\b)": r"incoloy\2",
    r"\b(inconel|alloy) ?(6\d\d)": r"inconel\2",
    r"\bcu[ /-]?ni\b": "cupronickel",
}
_UNKNOWN = "is not a material that is known"
_INSTEAD = (
    '. Give its conductivity instead, as in conductivity = "45 W/mK"; '
    "`finjoint materials` lists the names"
)
_TWO_METALS = f"{_UNKNOWN}: its parts name different metals{_INSTEAD}"

_ELASTIC_FIELDS = ("youngs_modulus", "expansion", "poisson_ratio", "elastic_source")


class Metal(NamedTuple):
    """An entry of metals.toml, whose heading explains the fields."""

    material: Material
    names: str  # examples, for people
    density: float
    family: str
    pattern: str = ""
    shared: Mapping[str, list[str]] = {}
    assumed: str = ""
    youngs_modulus: Curve | None = None
    expansion: Curve | None = None
    poisson_ratio: float | None = None
    elastic_source: str = ""

    def is_confirmed(self, grade: str, words: list[_Word]) -> bool:
        """Whether the words make a grade this metal, if other metals go by that grade too."""
        return all(
            any(word.meaning in meanings for word in words)
            for pattern, meanings in self.shared.items()
            if re.fullmatch(pattern, grade)
        )


@cache
def metals() -> dict[str, Metal]:
    table = tomllib.loads(Path(__file__).with_name("metals.toml").read_text(encoding="utf-8"))
    by_name: dict[str, Metal] = {}
    for name, entry in table.items():
        rows = _by_kelvin(entry.pop("rows"))
        material = Material.tabulated(rows, entry.pop("source"), name)
        for key, unit in ("youngs_modulus", 1e9), ("expansion", 1e-6):
            if key in entry:
                in_si = _by_kelvin(entry[key], unit)
                entry[key] = Curve(tuple(in_si), tuple(in_si.values()))
        if like := entry.pop("elastic_like", None):
            entry |= {key: getattr(by_name[like], key) for key in _ELASTIC_FIELDS}
        by_name[name] = Metal(replace(material, valid=(COLD_DAY, max(rows))), **entry)
    return by_name


def _by_kelvin(rows: list[list[float]], unit: float = 1.0) -> dict[float, float]:
    return {round(celsius + 273.15, 6): float(f"{unit * value:.12g}") for celsius, value in rows}


def metal_named(text: str) -> Material:
    """Return the metal that a name stands for. Raises ValueError if there is not exactly one."""
    text = tidy(text).lower().replace("_", " ")
    if text in metals():
        return metals()[text].material
    text = re.sub(r" (or|and) ", " / ", re.sub("[+&]", "/", text))
    text = re.sub(r"(copper|cu) ?/ ?(?=ni)", r"\1-", text)
    if assumed := _assumed(text):
        return replace(assumed, is_assumed=True)
    name = _key_of(text)
    # In "steel / 304" the first side is a metal of its own, not a remark on the second.
    sides = _ALTERNATIVE.split(text)
    if len(sides) > 1 and any(_is_other_metal(side, name) for side in sides):
        raise ValueError(_TWO_METALS)
    return metals()[name].material


def metals_mentioned(text: str) -> list[set[str]]:
    """Return, for each word or grade of a metal in a sentence, the metals that it could mean.

    A bare number is seldom a grade, so it counts only if it is a stainless steel's, and no size.
    """
    text = " ".join(tidy(word[:50]) for word in text.split())
    for pattern, spelling in _IN_A_SENTENCE.items():
        text = re.sub(pattern, spelling, text, flags=re.IGNORECASE)
    words, rest = _words(text.lower().replace("_", " "))
    mentions = [metals_of_families(word.families) for word in words if word.families != _ANY]
    grades = [token for token in _TOKEN.findall(rest) if re.fullmatch(_LIKE_A_GRADE, token)]
    mentions += [set(_metals_of(_grade(grade))) for grade in grades]
    return [names for names in mentions if names]


def metals_of_families(families: str) -> set[str]:
    return {name for name, metal in metals().items() if metal.family in families.split()}


def _assumed(text: str) -> Material | None:
    """Return the usual meaning of a grade that several metals go by, if no word says which."""
    words, rest = _words(text)
    if any(word.meaning != "astm" or word.families != _ANY for word in words):
        return None
    for metal in metals().values():
        if metal.assumed and re.fullmatch(metal.assumed, _grade(rest)):
            return metal.material
    return None


def _is_other_metal(side: str, name: str) -> bool:
    try:
        return metals()[_key_of(side)].family != metals()[name].family
    except ValueError:
        # A side may be a mere specification or suffix, but "alloy steel" is a metal of some kind.
        return "alloy" in side and not _grade(_words(side)[1])


def _key_of(text: str) -> str:
    """Return the heading in metals.toml of the one metal that fits the text."""
    words, rest = _words(text)
    families = _families(words)
    grades = _grades(rest)
    if not all(map(_metals_of, grades)):
        raise ValueError(_UNKNOWN + (suggestion(text, metals()) or _INSTEAD))
    if not families:
        raise ValueError(_TWO_METALS)
    names = {_metal_with(grade, words, families) for grade in grades} or {
        _without_grade(text, words)
    }
    # In "Al (3003-H14)" the grade says more than the symbol of its family.
    if len(names) > 1 and len({metals()[name].family for name in names}) == 1:
        names -= {"aluminium"}
    if len(names) > 1:
        raise ValueError(_TWO_METALS)
    name = names.pop()
    is_pure = name in ("aluminium", "copper", "titanium")
    if not name or (is_pure and "alloy" in text and not re.search(r"\d", rest)):
        raise ValueError(f"{_UNKNOWN} without its grade{_INSTEAD}")
    return name


def _words(text: str) -> tuple[list[_Word], str]:
    """Return the words that say something of the metal, and the text left for its grade."""
    words = []
    for word in _WORDS:
        text, count = re.subn(word.pattern, " ", text)
        if count:
            words.append(word)
    return words, _FILLER.sub(" ", text)


def _families(words: list[_Word]) -> set[str]:
    return set(_ANY.split()).intersection(*(word.families.split() for word in words))


def _without_grade(text: str, words: list[_Word]) -> str:
    """Return the metal that the words name by themselves, or nothing."""
    for word in words:
        # Plain "steel" is carbon steel, but the steel of a specification could be any in it.
        if word.pattern == "steel" and re.search(r"\d", text):
            continue
        if word.alone and metals()[word.alone].family in _families(words):
            return word.alone
    return ""


def _grade(text: str) -> str:
    """Spell a grade as the patterns do. A mark between digits stays, since 1/2Cr is not 12Cr."""
    # The Chinese 12Cr1MoV has 1 % of chromium, but 12Cr-1Mo-V has 12 %.
    text = re.sub(r"(?<!\d)12 ?(% ?cr|cr ?-)(?=.*mo)", "12percentcr", text)
    return "-".join(re.sub(r"[^\w/]|_", "", run) for run in re.split(r"(?<=\d)[\W_]+(?=\d)", text))


def _grades(text: str) -> list[str]:
    """Return the text as one grade if it is one, and otherwise the grades of its parts."""
    grade = _grade(text)
    if not _metals_of(grade):
        for separator in _SEPARATORS:
            if len(parts := re.split(separator, text)) > 1:
                return [grade for part in parts for grade in _grades(part)]
    return [grade] if grade else []


def _metals_of(grade: str) -> list[str]:
    if not grade:
        return []
    return [name for name, metal in metals().items() if re.fullmatch(metal.pattern, grade)]


def _metal_with(grade: str, words: list[_Word], families: set[str]) -> str:
    """Return the one metal that has this grade and fits the words."""
    fitting = [name for name in _metals_of(grade) if metals()[name].family in families]
    if not fitting:
        known = " or ".join(_metals_of(grade))
        raise ValueError(
            f"{_UNKNOWN}: its grade is known as {known}, "
            f"which the rest of the name rules out{_INSTEAD}"
        )
    confirmed = [name for name in fitting if metals()[name].is_confirmed(grade, words)]
    if len(confirmed) != 1:
        options = " or ".join(f'"{name}"' for name in fitting)
        raise ValueError(
            f"is ambiguous, because different metals go by that name: write {options} if that is "
            "meant, or give the conductivity instead"
        )
    return confirmed[0]
