"""The keys and the values that a line of text quotes, as a title's "Grip: 5 MPa" does."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from finjoint.case.keys import FOULING_RESISTANCES, GRIP_KEYS, KEYS
from finjoint.case.tables.vocabulary import has_word, is_unit, without_references
from finjoint.parsing.units import ATMOSPHERE, angle_in, pressure_scale, size_in, temperature_scale

_KEY = re.compile(r"\b[a-z]+(?:\.[a-z_]+)+")
_NUMBER = r"(?:[1-9]\d{0,2}(?:,\d{3})+(?![\d,])|\d+(?:[.,]\d+)?(?:[eE][+-]?\d\d?)?)"
# This matches a number, a pair or a range, and the word after it, which may be their unit.
_NUMBERS = re.compile(
    rf"(?<![\w.#])(?<!\w-)({_NUMBER}(?: ?(?:[/–-]|to) ?{_NUMBER})*)[ ,]*([^\s\d,;][^\s,;]*)?"
)
# A temperature under this many kelvins is taken to be the laboratory's.
_WARM = 313.0
_ROUNDED = 0.02
# A number without a unit may be in any of these, if its label has one of the words.
_UNITS_OF = {
    r"press\w*|grip": ("MPa", "bar", "psi"),
    r"temp\w*|gas|steam|inlet|outlet": ("°C", "°F"),
    r"angle": ("deg",),
    r"resistance": ("m2K/W",),
}
# A label with one of these words is about those keys alone, of all that could hold its value.
_KEYS_OF = {
    "gas|air|flue": ("outside.temperature", "outside.flow.pressure", "outside.film_coefficient"),
    "grip|contact|bond": (*GRIP_KEYS, "joint.contact_resistance", "sleeve.bond_resistance"),
}


class Reading(NamedTuple):
    """A value in SI units, with the keys that could hold it."""

    value: float
    keys: tuple[str, ...]
    leeway: float  # how far from a key's value it may be, and still mean the same


def keys_in(text: str) -> list[str]:
    return [key for key in _KEY.findall(text) if key in KEYS]


def values_in(text: str) -> Iterator[tuple[str, list[Reading]]]:
    """Yield each pressure, temperature, lean and contact resistance, with the ways to read it.

    The unit may follow the number, or stand in the label before it, or be left out.
    """
    text = _with_plain_degrees(without_references(text[:1000]))
    label, label_start, units = "", 0, list[str]()
    for match in _NUMBERS.finditer(text):
        before, next_word = text[label_start : match.start()], _bare(match[2] or "")
        # In a row of numbers, each has the label and the unit of the one before it.
        if before.strip(" ,") or _is_a_unit(next_word):
            label = before.rpartition(";")[2]
            units = [next_word] if _is_a_unit(next_word) else _units_in(label)
        label_start = match.end() if _is_a_unit(next_word) else match.end(1)
        for number in re.findall(_NUMBER, match[1]):
            readings = [each for unit in units for each in _readings(_value_of(number), unit)]
            if readings:
                quoted = f"{number} {units[0]}" if len(units) == 1 else number
                yield quoted, [_narrowed(reading, label) for reading in readings]


def _with_plain_degrees(text: str) -> str:
    text = text.replace("℃", "°C").replace("℉", "°F")
    text = re.sub(r"[º˚⁰]|(?<=[\d (\[])o(?=[CF]\b)", "°", text)
    return re.sub(r"(?i)(°|\bdeg(?:rees?|\.)?) ?([cf])\b", r"°\2", text)


def _bare(word: str) -> str:
    """Take from a unit the brackets and the stops that belong to its sentence."""
    word = word.strip(".:=[]")
    if word.startswith("(") and word.endswith(")"):
        return word[1:-1]
    return word.removesuffix(")") if word.count(")") > word.count("(") else word


def _is_a_unit(word: str) -> bool:
    # "At" is the English word far more often than it is a technical atmosphere.
    return word != "at" and (bool(_readings(1e3, word)) or is_unit(word))


def _units_in(label: str) -> list[str]:
    last_word = _bare(re.split(r"[\s,]+", label.strip(" ,:="))[-1])
    if _is_a_unit(last_word):
        return [last_word]
    return next((list(units) for words, units in _UNITS_OF.items() if has_word(words, label)), [])


def _value_of(number: str) -> float:
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", number)
    return float(number.replace(",", "" if is_grouped else "."))


def _narrowed(reading: Reading, label: str) -> Reading:
    for words, keys in _KEYS_OF.items():
        if has_word(words, label) and (both := [key for key in reading.keys if key in keys]):
            return reading._replace(keys=tuple(both))
    return reading


def _readings(number: float, unit: str) -> list[Reading]:
    """Return the one reading that the unit gives, or none."""
    for read in _READERS:
        with suppress(ValueError):
            return [read(number, unit)]
    return []


def _temperature(number: float, unit: str) -> Reading:
    size, offset = temperature_scale(unit)
    kelvin = size * (number + offset)
    if kelvin < _WARM or not re.fullmatch(r"(?i)°?[cf]|k|celsius|fahrenheit", unit):
        raise ValueError("is no temperature of a tube at work")
    keys = ("outside.temperature", "inside.temperature", "fin.temperature_limit")
    return Reading(kelvin, (*keys, "stress.free_temperature"), 1.0)


def _lean(number: float, unit: str) -> Reading:
    """A fin's angle may be measured from the upright, or from the tube."""
    angle = angle_in(unit) * number
    return Reading(min(angle, abs(math.pi / 2 - angle)), ("fin.tilt",), math.radians(0.05))


def _pressure(number: float, unit: str) -> Reading:
    pascals = pressure_scale(unit)[0] * number
    keys = ("stress.pressure_difference", "inside.flow.pressure", "outside.flow.pressure")
    # Nothing may say whether a pressure is gauge or absolute, and those differ by an atmosphere.
    return Reading(pascals, (*keys, *GRIP_KEYS), _ROUNDED * pascals + ATMOSPHERE)


def _of_a_surface(si_unit: str, keys: tuple[str, ...], number: float, unit: str) -> Reading:
    value = size_in(unit, si_unit) * number
    return Reading(value, keys, _ROUNDED * value)


_RESISTANCES = ("joint.contact_resistance", "sleeve.bond_resistance", *FOULING_RESISTANCES)
_CONDUCTANCES = ("joint.contact_conductance", "outside.film_coefficient", "inside.film_coefficient")
_READERS: tuple[Callable[[float, str], Reading], ...] = (
    _temperature,
    _lean,
    _pressure,
    partial(_of_a_surface, "m^2*K/W", _RESISTANCES),
    partial(_of_a_surface, "W/(m^2*K)", _CONDUCTANCES),
)
