"""Units as data sheets write them.

pint cannot do this alone: it reads W/mK as watts per millikelvin and C as coulombs, and it
evaluates its input as an expression. So the text is parsed here, everyday units are looked
up here, and pint is asked, by name only, for any other.
"""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from finjoint.parsing.numerals import tidy

ATMOSPHERE = 101325.0


class AmbiguousUnit(ValueError):
    """Trades read this unit differently. The message says what to write instead."""


@dataclass(frozen=True)
class Unit:
    """A size in SI, and the powers of length, mass, time and temperature."""

    size: float
    powers: tuple[int, ...] = (0, 0, 0, 0)

    def times(self, other: "Unit", power: int = 1) -> "Unit":
        powers = tuple(a + power * b for a, b in zip(self.powers, other.powers, strict=True))
        return Unit(self.size * other.size**power, powers)


def _named(powers: tuple[int, ...], sizes: dict[str, float]) -> dict[str, Unit]:
    """Return the units of one dimension. Each key of `sizes` has names parted by spaces."""
    return {name: Unit(size, powers) for names, size in sizes.items() for name in names.split()}


# The Btu and the calorie are the International Table ones, as in heat-transfer handbooks.
_BTU = 1055.05585262
_CUBIC_FOOT = 0.3048**3
_POUND = 0.45359237
_PSI = 6894.757293168
_US_GALLON = 3.785411784e-3
_OIL_BARREL = 42 * _US_GALLON  # pint's barrel has 31.5 gallons.
_EVERYDAY = (
    _named((1, 0, 0, 0), {"m": 1, "cm": 1e-2, "mm": 1e-3, "μm um micron microns": 1e-6})
    | _named((1, 0, 0, 0), {"in inch inches": 0.0254, "mil mils thou": 2.54e-5, "ft": 0.3048})
    # pint reads mt, the metric ton, as a millitonne.
    | _named((0, 1, 0, 0), {"kg": 1, "t mt": 1e3, "lb lbm lbs": _POUND, "klb": 453.59237})
    | _named((0, 1, -1, 0), {"pph": _POUND / 3600, "kpph": 1e3 * _POUND / 3600})
    | _named((0, 0, 1, 0), {"s sec": 1, "min": 60, "h hr hrs": 3600})
    | _named((0, 0, 0, 1), {"K C celsius kelvin": 1, "F R fahrenheit rankine": 5 / 9})
    | _named((2, 1, -3, 0), {"W": 1, "mW": 1e-3, "kW": 1e3, "MW": 1e6, "Btuh": _BTU / 3600})
    | _named((2, 1, -2, 0), {"J": 1, "kJ": 1e3, "cal": 4.1868, "kcal": 4186.8, "MMkcal": 4.1868e9})
    | _named((2, 1, -2, 0), {"Btu": _BTU, "kBtu": 1e3 * _BTU, "MMBtu": 1e6 * _BTU})
    | _named(
        (-1, 1, -2, 0),
        {"Pa": 1, "mPa": 1e-3, "kPa": 1e3, "MPa": 1e6, "bar bara": 1e5, "atm": ATMOSPHERE},
    )
    | _named((-1, 1, -2, 0), {"psi psia psid": _PSI, "ksi": 1e3 * _PSI, "Msi Mpsi": 1e6 * _PSI})
    | _named((-1, 1, -2, 0), {"GPa": 1e9})
    | _named((-2, 1, -2, 0), {"water": 9806.65})  # times the height of a column of it
    | _named((-1, 0, 0, 0), {"fpi": 1 / 0.0254, "fpf": 1 / 0.3048})
    | _named((3, 0, 0, 0), {"L l": 1e-3, "cf": _CUBIC_FOOT})
    | _named((3, 0, 0, 0), {"bbl bbls barrel barrels": _OIL_BARREL, "kbbl": 1e3 * _OIL_BARREL})
    | _named((3, 0, -1, 0), {"cfm acfm": _CUBIC_FOOT / 60, "cfh": _CUBIC_FOOT / 3600})
    | _named((3, 0, -1, 0), {"gpm usgpm": _US_GALLON / 60, "lpm": 1e-3 / 60})
    | _named((3, 0, -1, 0), {"bpd": _OIL_BARREL / 86400})
    | _named((-1, 1, -1, 0), {"cP": 1e-3})
    | _named((1, 1, -2, 0), {"N": 1, "kgf": 9.80665, "lbf": 9.80665 * _POUND})
    | _named((0, 0, 0, 0), {"fin fins": 1, "% percent pct": 0.01, "ppm ppmv vppm": 1e-6})
)
# Milli and mega differ only by their case, so those names are left out.
_ANY_CASE = {
    name.lower(): unit for name, unit in _EVERYDAY.items() if name not in ("mW", "MW", "mPa")
}
# pint's calorie and Btu are not the International Table ones.
_PINT_NAMES = {"calorie": "international_calorie", "british_thermal_unit": "Btu_it"}
# Each pattern is a unit that trades read differently, and has what to write instead.
_AMBIGUOUS = {
    r"(?i:(k|kilo)?tons?)": "t for tonnes, or short_ton or long_ton",
    r"(?i:tph)": "t/h for tonnes, or short_ton/h",
    r"(?i:m{1,2}b(bls?|pd))": "kbbl for thousands of barrels",
    r"(?i:mkcal)": "Mcal for thousands of kcal, or Gcal for millions",
    r"(?i:mbtuh?|mbh)": "kBtu for thousands, or MMBtu for millions",
    r"(?i:m{1,2}lb[sm]?)": "klb for thousands of pounds, or give pounds",
    r"mPa[ga]?(?![ *.-]*s)": "MPa for megapascals",
    r"(?i:gal(lon)?s?)": "gpm for US gallons a minute, or litres",
    r"Mm": "mm for millimetres",
}
_TEMPERATURE_SCALES = (
    dict.fromkeys(("c", "celsius"), (1.0, 273.15))
    | dict.fromkeys(("f", "fahrenheit"), (5 / 9, 459.67))
    | dict.fromkeys(("k", "kelvin"), (1.0, 0.0))
    | dict.fromkeys(("r", "rankine"), (5 / 9, 0.0))
)

_GAUGE_OR_ABSOLUTE = re.compile(r"(?i)(.+?)[ ,._-]*[(\[]?(g|ga|gauge|gage|a|abs|absolute)\.?[)\]]?")
_WATER_COLUMN = re.compile(
    r"(?i)^(mm|cm|m|in|inch|inches|ft|\")\.? ?(?:of )?"
    r"(?:(w\.? ?g\.?|water ga[ug]+e)|h_?2[o0]|w\.? ?[cs]\.?|water(?: column)?|aq)"
)
_TAKE_A_PREFIX = ("w", "j", "cal", "bar")

_DEGREE_SIGN = re.compile(
    r"(?i)(?:delta_)?(?:°|deg(?:rees?)?[._]?) ?(?=[cfkr])|(?<![a-z])o(?=[cf]\b)"
)
# A token is a power in brackets, a bare power, a run of letters, or any other mark.
_TOKEN = re.compile(r"(?:\^|\*\*) ?\(([+-]?\d)\)|(?:\^ ?|\*\* ?)?([+-]?\d+)|([^\W\d]+|%)|(.)")

type _Lookup = Callable[[str], list[Unit]]  # It raises KeyError for letters that it does not know.


def temperature_scale(text: str) -> tuple[float, float]:
    """Return (size, offset) such that kelvin = size × (reading + offset)."""
    name = _DEGREE_SIGN.sub("", text).lower().rstrip(".")
    if name not in _TEMPERATURE_SCALES:
        raise ValueError(f"has the unit '{text}', which is not one of °C, °F, K or °R")
    return _TEMPERATURE_SCALES[name]


@lru_cache(maxsize=64)
def pressure_scale(text: str) -> tuple[float, float]:
    """Return (size, offset) such that absolute pascals = size × reading + offset."""
    text = re.sub(r"(?i)\bat[gü]\b", "at g", tidy(text))
    if (column := _WATER_COLUMN.fullmatch(text)) and column[2]:
        return size_in(text, "Pa"), ATMOSPHERE  # The G of WG stands for gauge.
    candidates = [(text, 0.0)]
    if marked := _GAUGE_OR_ABSOLUTE.fullmatch(text):
        is_absolute = marked[2].lower().startswith("a")
        candidates.insert(0, (marked[1], 0.0 if is_absolute else ATMOSPHERE))
    for unit, offset in candidates:
        unit = re.sub(r"(?i)^at$", "kgf/cm2", unit.strip())
        with suppress(ValueError):
            return size_in(re.sub(r"(?i)^lbs?/in\^?2$", "psi", unit), "Pa"), offset
    return size_in(text, "Pa"), 0.0  # This raises the error, which quotes the whole text.


def is_marked_absolute(text: str) -> bool:
    """Whether a pressure ends as in "bara", "psia" or "kPa(abs)". The a of Pa is no such mark."""
    return bool(re.search(r"(?i)(?<!p)(a|abs|absolute)\.?[)\]]?\s*$", text))


def absolute_pressure(number: float, unit: str) -> float:
    """Return a pressure in pascals. Raises ValueError with the reason."""
    size, offset = pressure_scale(unit)
    pascals = size * number + offset
    # A draught is given in a column of water, and its sheet seldom says that it is gauge.
    if pascals < 0 and not offset:
        raise AmbiguousUnit(f"is under a vacuum; for a gauge pressure, write {unit}(g)")
    if pascals < ATMOSPHERE / 2 and not offset and _WATER_COLUMN.fullmatch(tidy(unit)):
        raise AmbiguousUnit(f"could be gauge or absolute: write {unit}(g) or {unit}(a)")
    return pascals


def angle_in(text: str) -> float:
    """Return how many radians make one `text`."""
    name = text.lower().rstrip(".")
    if name in ("°", "deg", "degs", "degree", "degrees"):
        return math.pi / 180
    if name not in ("rad", "radian", "radians"):
        raise ValueError(f"has the unit '{text}', which is not one of degrees or radians")
    return 1.0


@lru_cache(maxsize=256)
def size_in(text: str, si_unit: str) -> float:
    """Return how many of `si_unit` make one `text`. Raises ValueError with the reason."""
    for pattern, advice in _AMBIGUOUS.items():
        if re.search(rf"(?<![^\W\d]){pattern}(?![^\W\d])", text):
            raise AmbiguousUnit(f"has the unit '{text}', which is ambiguous: write {advice}")
    if si_unit == "Pa*s" and re.fullmatch(r"(?i)cst|centistokes?", text):
        raise AmbiguousUnit("is a kinematic viscosity: multiply it by the density in g/cm³, for cP")
    if si_unit in ("Pa", "MPa"):
        text = re.sub(r"(?i)^kg(?=/[cm]m(\^?2|²)$)", "kgf", text)
    if si_unit == "Pa*s":  # No fluid's viscosity is given in megapascal seconds.
        text = re.sub(r"(?i)^mpa(?=[ *.-]*s)", "mPa", text)
    wanted = _parse(si_unit, _everyday_units)
    if text.lower() == "fpm":  # This is fins per metre to one trade and feet per minute to another.
        text = "/m" if wanted.powers == (-1, 0, 0, 0) else "ft/min"
    reason = "is not known"
    for lookup in (_everyday_units, _everyday_units_in_any_case, _unit_from_pint):
        with suppress(LookupError, OverflowError, ZeroDivisionError):
            unit = _parse(text, lookup)
            reason = f"cannot be converted to {si_unit}"
            if unit.powers == wanted.powers and math.isfinite(unit.size):
                return unit.size / wanted.size
    raise ValueError(f"has the unit '{text}', which {reason}")


def _everyday_units(letters: str, names: dict[str, Unit] = _EVERYDAY) -> list[Unit]:
    """Split letters such as mK or hrft into units, taking the longest name first."""
    units: list[Unit] = []
    while letters:
        name = max((name for name in names if letters.startswith(name)), key=len, default="")
        if name == "m" and not units and letters[1:].lower().startswith(_TAKE_A_PREFIX):
            raise KeyError(letters)  # This m is milli or mega, and not a metre.
        units.append(names[name])
        letters = letters[len(name) :]
    return units


def _everyday_units_in_any_case(letters: str) -> list[Unit]:
    return _everyday_units(letters.lower(), _ANY_CASE)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _unit_from_pint(name: str) -> list[Unit]:
    """Look up one whole name, asking pint only if it is not an everyday one."""
    if name in _EVERYDAY:
        return [_EVERYDAY[name]]
    registry = _registry()
    spelling = name if registry.parse_unit_name(name) else name.lower()
    if spelling in _ANY_CASE:
        return [_ANY_CASE[spelling]]
    if not registry.parse_unit_name(spelling) or (spelling != name and len(name) < 4):
        raise KeyError(name)  # A short symbol's case carries its meaning.
    prefix, unit, _ = registry.parse_unit_name(spelling)[0]
    try:
        exact = prefix + _PINT_NAMES[unit] if unit in _PINT_NAMES else registry.get_name(spelling)
        base = registry.Quantity(1.0, exact).to_base_units()
    except (TypeError, ValueError, AttributeError) as error:
        raise KeyError(name) from error
    powers = dict(base.dimensionality)
    known = [powers.pop(f"[{kind}]", 0) for kind in ("length", "mass", "time", "temperature")]
    if powers or not any(known):  # pint's pure numbers, such as pi, are not units.
        raise KeyError(name)
    return [Unit(float(base.magnitude), tuple(known))]


def _parse(text: str, lookup: _Lookup) -> Unit:
    text = _DEGREE_SIGN.sub(" ", _WATER_COLUMN.sub(r"\1*water", tidy(text)))
    text = text.replace("''", '"').replace('"', " in").replace("'", " ft")
    text = re.sub(r"(?i)\bper\b", "/", text)
    text = re.sub(r"(?i)\b(MM|US) (?=btu|kcal|gpm)", r"\1", text)
    text = re.sub(r"(?i)\bsq(?:uare)?\.? ?([a-z]+)", r"\1^2", text)
    text = re.sub(r"^1 ?/", "/", text.strip()).translate(str.maketrans("[]", "()"))
    if text.count("(") != text.count(")"):
        raise KeyError(text)
    tokens = _TOKEN.finditer(text)
    unit = _group(tokens, lookup)
    if next(tokens, None):
        raise KeyError(text)
    return unit


def _group(tokens: Iterator[re.Match[str]], lookup: _Lookup) -> Unit:
    """Read tokens up to a closing bracket. As on data sheets, all that follows a slash divides."""
    factors: list[tuple[Unit, int]] = []
    sign = 1
    can_take_power = False
    for token in tokens:
        bracketed_power, power, letters, mark = token.groups()
        if bracketed_power or power:
            exponent = int(bracketed_power or power)
            if not (can_take_power and 0 < abs(exponent) <= 4):
                raise KeyError(token[0])
            factors[-1] = factors[-1][0], sign * exponent
        elif letters:
            factors += [(unit, sign) for unit in lookup(letters)]
        elif mark == "(":
            factors.append((_group(tokens, lookup), sign))
        elif mark == ")":
            break
        elif mark == "/":
            sign = -1
        elif mark not in " *-.,":
            raise KeyError(mark)
        can_take_power = bool(letters) or mark == "(" or (mark == " " and can_take_power)
    total = Unit(1.0)
    for unit, exponent in factors:
        total = total.times(unit, exponent)
    return total
