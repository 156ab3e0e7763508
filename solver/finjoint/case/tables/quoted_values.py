"""The keys and the values that a line of text quotes, as a title's "Grip: 5 MPa" does."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from finjoint.case.keys import FOULING_RESISTANCES, GRIP_KEYS, KEYS
from finjoint.parsing.units import ATMOSPHERE, angle_in, pressure_scale, size_in, temperature_scale

_KEY = re.compile(r"\b[a-z]+(?:\.[a-z_]+)+")
_QUANTITY = re.compile(r"(?<![\w.,/-])(\d+(?:[.,]\d+)?(?:[eE][+-]?\d\d?)?)[ ,]*([^\s\d,;][^\s,;]*)")
_TEMPERATURE_UNIT = re.compile(r"(?i)(°|deg)?[cf]|k")
# A temperature under this many kelvins is taken to be the laboratory's.
_WARM = 313.0
_ROUNDED = 0.02


class Quoted(NamedTuple):
    """A value in SI units, with the keys that could hold it."""

    text: str
    value: float
    keys: tuple[str, ...]
    leeway: float  # how far from a key's value it may be, and still mean the same


def keys_in(text: str) -> list[str]:
    return [key for key in _KEY.findall(text) if key in KEYS]


def values_in(text: str) -> Iterator[Quoted]:
    """Yield the pressures, temperatures, leans and contact resistances. Sizes are left out."""
    text = re.sub(r"(?i)(°|\bdeg) ([cf])\b", r"\1\2", text[:1000])
    for match in _QUANTITY.finditer(text):
        is_grouped = re.fullmatch(r"[1-9]\d{0,2},\d{3}", match[1])
        number = float(match[1].replace(",", "" if is_grouped else "."))
        unit = match[2].rstrip(".:")
        if unit.count(")") > unit.count("("):
            unit = unit.removesuffix(")")
        for read in _READERS:
            with suppress(ValueError):
                yield read(match[0], number, unit)
                break


def _temperature(text: str, number: float, unit: str) -> Quoted:
    size, offset = temperature_scale(unit)
    kelvin = size * (number + offset)
    if kelvin < _WARM or not _TEMPERATURE_UNIT.fullmatch(unit):
        raise ValueError("is no temperature of a tube at work")
    keys = ("outside.temperature", "inside.temperature", "fin.temperature_limit")
    return Quoted(text, kelvin, (*keys, "stress.free_temperature"), 1.0)


def _lean(text: str, number: float, unit: str) -> Quoted:
    """A fin's angle may be measured from the upright, or from the tube."""
    angle = angle_in(unit) * number
    return Quoted(text, min(angle, abs(math.pi / 2 - angle)), ("fin.tilt",), math.radians(0.05))


def _pressure(text: str, number: float, unit: str) -> Quoted:
    if unit == "at":
        raise ValueError("is the English word, far more often than a technical atmosphere")
    pascals = pressure_scale(unit)[0] * number
    keys = ("stress.pressure_difference", "inside.flow.pressure", *GRIP_KEYS)
    # Nothing may say whether a pressure is gauge or absolute, and those differ by an atmosphere.
    return Quoted(text, pascals, keys, _ROUNDED * pascals + ATMOSPHERE)


def _of_a_surface(
    si_unit: str, keys: tuple[str, ...], text: str, number: float, unit: str
) -> Quoted:
    value = size_in(unit, si_unit) * number
    return Quoted(text, value, keys, _ROUNDED * value)


_RESISTANCES = ("joint.contact_resistance", "sleeve.bond_resistance", *FOULING_RESISTANCES)
_CONDUCTANCES = ("joint.contact_conductance", "outside.film_coefficient", "inside.film_coefficient")
_READERS: tuple[Callable[[str, float, str], Quoted], ...] = (
    _temperature,
    _lean,
    _pressure,
    partial(_of_a_surface, "m^2*K/W", _RESISTANCES),
    partial(_of_a_surface, "W/(m^2*K)", _CONDUCTANCES),
)
