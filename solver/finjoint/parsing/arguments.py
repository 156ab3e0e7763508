"""Check and convert the arguments of the Python API, which may come from NumPy or pint."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from finjoint.errors import CaseError
from finjoint.parsing.units import size_in

_MOST_NESTING = 4
_BASE_UNITS = {"[length]": "m", "[mass]": "kg", "[time]": "s", "[temperature]": "K"}


def is_quantity(value: object) -> bool:
    """Whether the value is a pint quantity, of any registry. Telling does not load pint."""
    return hasattr(type(value), "dimensionality") and hasattr(type(value), "magnitude")


def plain(value: Any, depth: int = 0) -> Any:
    """Return a copy as a case file would hold it: quantities as text, and arrays as lists."""
    if isinstance(value, str):
        return value
    if is_quantity(value):
        return [plain(item) for item in value] if np.ndim(value.magnitude) else _as_text(value)
    if isinstance(value, np.ndarray):
        return plain(value.tolist())
    if isinstance(value, list | tuple) and depth < _MOST_NESTING:
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, Mapping) and depth < _MOST_NESTING:
        return {name: plain(part, depth + 1) for name, part in value.items()}
    return value


def _as_text(quantity: Any) -> str:
    powers = dict(quantity.dimensionality)
    for name, unit in (("percent", "%"), ("degree", "deg"), ("radian", "rad")):
        if not powers and f"{quantity.units:D}" == name:
            return f"{float(quantity.magnitude):.15g} {unit}"
    if not powers.keys() <= _BASE_UNITS.keys():
        return str(quantity)  # No key accepts this dimension, and the refusal quotes the text.
    factors = [(_BASE_UNITS[name], power) for name, power in powers.items()]
    unit = "*".join(name if power == 1 else f"{name}^{power:g}" for name, power in factors)
    return f"{float(quantity.to(unit).magnitude):.15g} {unit}".strip()


def require_type(name: str, value: object, kind: Any, wanted: str = "") -> None:
    if not isinstance(value, kind):
        wanted = wanted or ("text" if kind is str else f"a {kind.__name__}")
        raise CaseError(f"{name}: must be {wanted}, not {type(value).__name__} {value!r:.60}")


def as_path(name: str, value: str | os.PathLike[str]) -> Path:
    require_type(name, value, str | os.PathLike, "a path")
    return Path(value)


def as_flag(name: str, value: object) -> bool:
    if not (isinstance(value, Integral | np.bool_) and value in (0, 1)):
        raise CaseError(f"{name} = {value!r:.60}: must be True or False")
    return bool(value)


def as_count(name: str, value: Any, most: int) -> int:
    if not (isinstance(value, Real) and 1 <= float(value) <= most and float(value).is_integer()):
        raise CaseError(f"{name} = {value!r:.60}: must be a whole number from 1 to {most}")
    return int(float(value))


def as_number(name: str, value: Any, unit: str) -> float:
    """Return a quantity's number in an SI `unit`. A plain number is in that unit already."""
    if isinstance(value, float):
        return value
    if is_quantity(value) and not np.ndim(value.magnitude):
        number, _, given_unit = plain(value).partition(" ")
        try:
            return float(number) * size_in(given_unit, unit or "m/m")
        except ValueError:
            raise CaseError(
                f"{name} = {value}: cannot be converted to {unit or 'a share'}"
            ) from None
    require_type(name, plain(value), Real, f"a number{' in ' + unit if unit else ''}")
    return float(value)
