"""Named materials: conductivity, its source, and the temperatures that the source covers."""

import math
import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from finjoint.case.values.numerals import tidy
from finjoint.case.values.spelling import suggestion
from finjoint.conduction.conductivity import Conductivity


@dataclass(frozen=True)
class Material:
    conductivity: Conductivity
    valid: tuple[float, float] = (0.0, math.inf)
    source: str = ""
    name: str = ""

    @classmethod
    def tabulated(cls, rows: dict[float, float], source: str = "", name: str = "") -> "Material":
        table = Conductivity(tuple(rows), tuple(rows.values()))
        return cls(table, (min(rows), max(rows)), source, name)


def _air() -> dict[float, float]:
    """A fit of ln k to ln(T / 500 K), so that a plain case need not load a property library."""
    kelvin = np.arange(150.0, 2001.0, 2.0)
    fit = [-3.220262, 0.783396, -0.046818, 0.018748, 0.002432, -0.000392]
    values = np.exp(np.polynomial.polynomial.polyval(np.log(kelvin / 500), fit))
    return dict(zip(kelvin.tolist(), values.tolist(), strict=True))


AIR = Material.tabulated(_air(), "Lemmon and Jacobsen 2004, at one atmosphere", "air")

# Every metal here changes little between its table's first row and a cold day.
_COLD_DAY = 233.15
_STAINLESS = ("304", "316", "310", "409", "410")
_FILLER = re.compile(
    r"\b(astm|asme|aisi|sae|uns|en|din|jis|gb/t|gb|bs|type|grade|gr|class|alloy|steel|tube|tubing|pipe|strip"
    r"|seamless|smls|welded|erw|annealed|cold drawn|w\.? ?nr|to|per)(?![a-z])\.?"
)
# Specifications that cover many grades, so that only the grade after them tells.
_SPECIFICATION = re.compile(
    r"\b(s?a[ -]?(199|209|213|240|249|250|268|269|312|335)m?"
    r"|s?b[ -]?(75|111|163|167|209|221|234|359|395|407|444)m?"
    r"|10(216|217|028|130|025|088)(-\d)?|17175|17177|3087|5310|8163|9948|13296)(?!\d)"
)


class Metal(NamedTuple):
    material: Material
    names: str  # examples, for people
    pattern: str
    density: float


@cache
def metals() -> dict[str, Metal]:
    table = tomllib.loads(Path(__file__).with_name("metals.toml").read_text(encoding="utf-8"))
    found = {}
    for name, entry in table.items():
        rows = {round(celsius + 273.15, 6): float(value) for celsius, value in entry["rows"]}
        material = replace(
            Material.tabulated(rows, entry["source"], name), valid=(_COLD_DAY, max(rows))
        )
        found[name] = Metal(material, entry["names"], entry["pattern"], entry["density"])
    return found


def metal_named(text: str) -> Material:
    """Raises ValueError. A name with a grade in brackets, or two names, must agree with itself."""
    text = tidy(text).lower()
    whole = _matches(text)
    parts = [_matches(part) for part in re.split(r"[(),;]| / | or ", text) if _essence(part)]
    # "Stainless steel (304)" is the grade, which says more than its family.
    grades = [
        found for found in parts if found not in (["stainless-steel"], ["aluminium"])
    ] or parts
    names = whole or (
        grades[0] if parts and all(parts) and grades.count(grades[0]) == len(grades) else []
    )
    is_ungraded = bool(re.fullmatch(r"(copper|cu|alumini?um|al|titanium|ti)[ -]?alloy", text))
    if is_ungraded or not names:
        hint = "" if is_ungraded else suggestion(text, metals())
        raise ValueError(
            f"is not a material that is known{hint}"
            if hint
            else "is not a material that is known. Give its conductivity instead, as in "
            'conductivity = "45 W/mK"; `finjoint materials` lists the names'
        )
    return metals()[names[0]].material


def _essence(text: str) -> str:
    text = _FILLER.sub(" ", _SPECIFICATION.sub(" ", text))
    return re.sub(r"[\W_]", "", re.sub(r"\btp(?=[ -]?\d)", "", text))


def _matches(text: str) -> list[str]:
    # A family's name may stand before or after its grade, as in "SA-179 carbon steel".
    essence = _essence(text) or (
        "carbon" if "steel" in text and not re.search(r"\d|alloy", text) else ""
    )
    for family, members in (
        ("carbon|cs", ("carbon-steel",)),
        ("stainless|ss", _STAINLESS),
        ("", tuple(metals())),
    ):
        grade = re.sub(f"^({family})|({family})$", "", essence) if family else essence
        if found := [name for name in members if re.fullmatch(metals()[name].pattern, grade)]:
            return found
    return [name for name in metals() if essence == _essence(name)]
