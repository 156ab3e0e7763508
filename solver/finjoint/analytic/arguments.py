"""The units of the public formulae's arguments, and checks on their values."""

import math
from collections.abc import Callable
from functools import wraps
from types import NoneType
from typing import Annotated, Any, get_args, get_origin

from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_number, plain

Ratio = Annotated[float, ""]
Metres = Annotated[float, "m"]
SquareMetres = Annotated[float, "m^2"]
WPerK = Annotated[float, "W/K"]
KPerW = Annotated[float, "K/W"]
WPerMK = Annotated[float, "W/(m*K)"]
WPerM2K = Annotated[float, "W/(m^2*K)"]
M2KPerW = Annotated[float, "m^2*K/W"]


def require_positive(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 < value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number above 0")


def require_not_negative(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 <= value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number, 0 or more")


def in_si[**P, R](formula: Callable[P, R]) -> Callable[P, R]:
    """Let a formula take any kind of number, or a pint quantity, where it annotates a unit."""
    kinds = {name: kind for name, kind in formula.__annotations__.items() if get_args(kind)}
    pairs = {name for name, kind in kinds.items() if _is_pair(kind)}

    @wraps(formula)
    def converting(*arguments: P.args, **named: P.kwargs) -> R:
        for name, value in named.items():
            if (type(value) is not float or name in pairs) and name in kinds:
                named[name] = _converted(name, value, kinds[name])
        return formula(*arguments, **named)

    return converting


def _is_pair(kind: object) -> bool:
    return get_origin(kind) is tuple


def _converted(name: str, value: Any, kind: object) -> Any:
    """The value as its annotation asks: in a unit, a pair in a unit, or a unit or None."""
    parts = get_args(kind)
    if get_origin(kind) is Annotated:
        return as_number(name, value, parts[1])
    if _is_pair(kind):
        if not (isinstance(plain(value), list) and len(value) == 2):
            raise CaseError(f"{name} = {value!r}: must be a pair, at the root and at the tip")
        return tuple(_converted(name, end, parts[0]) for end in value)
    if NoneType in parts and value is not None:
        return _converted(name, value, parts[0])
    return value
