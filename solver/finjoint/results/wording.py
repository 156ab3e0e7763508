"""Warnings and errors are written in SI. This gives them in US units."""

import re

from finjoint.parsing.units import size_in
from finjoint.results.quantities import US_INPUT_UNITS

_PASCALS_IN_A_PSI = 6894.757293168
# Each SI unit as messages write it, and its US unit. Kelvins in a message are differences.
_US_UNITS = {unit: us for unit, us in US_INPUT_UNITS.items() if unit not in ("m", "K", "Pa")}
_US_UNITS |= {"mm": "in", "W/m": "Btu/(hr*ft)"}
_SCALES = {
    "degC": (1.8, 32.0, "degF"),
    "°C": (1.8, 32.0, "°F"),
    "K": (1.8, 0.0, "°F"),
    "bar": (1e5 / _PASCALS_IN_A_PSI, 0.0, "psia"),
}
_UNITS = "|".join(map(re.escape, sorted([*_US_UNITS, *_SCALES], key=len, reverse=True)))
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?"
# What stands in quotes is the user's own text, or an example, and stays. It may hold an inch mark.
_QUOTED = r'(?<![\w.])".*?"(?=[:,;.)\]]| (?:is|was|lets|or|and|to)\b|$)'
_VALUE = re.compile(
    rf"{_QUOTED}|(?<![\w.])(?:({_NUMBER})( to | and ))?({_NUMBER}) ({_UNITS})(?![\w/*^])",
    re.MULTILINE,
)


def in_units(message: str, units: str) -> str:
    return _VALUE.sub(_in_us_units, message) if units == "us" else message


def _in_us_units(match: re.Match[str]) -> str:
    first, between, last, unit = match.groups()
    if unit is None:
        return match[0]
    if unit in _SCALES:
        size, offset, us_unit = _SCALES[unit]
    else:
        size, offset, us_unit = 1 / size_in(_US_UNITS[unit], unit), 0.0, _US_UNITS[unit]

    def shown(number: str) -> str:
        return f"{float(f'{size * float(number) + offset:.4g}'):g}"

    return f"{shown(first) + between if first else ''}{shown(last)} {us_unit}"
