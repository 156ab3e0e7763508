"""Checks on the arguments of the public formulae."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_number, plain

_UNITS = {
    name: unit
    for unit, names in {
        "m": "height thickness root_radius gap segment_width cut_depth",
        "m^2": "root_area",
        "W/(m*K)": "conductivity conductance fin_conductivity tube_conductivity gap_conductivity",
        "W/(m^2*K)": "film tip_film outside_film inside_film",
        "m^2*K/W": "deposit_resistance joint_resistance bond_resistance metal_resistance "
        "fin_resistance inside_fouling outside_fouling",
        "W/K": "bare_conductance fin_conductance",
        "K/W": "inner_resistance",
        "": "share outside_to_bore_area outside_to_bond_area",
    }.items()
    for name in names.split()
}


def require_positive(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 < value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number above 0")


def require_not_negative(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 <= value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number, 0 or more")


def in_si[**P, R](formula: Callable[P, R]) -> Callable[P, R]:
    """Let a formula take any kind of number, or a quantity, for the arguments in `_UNITS`."""

    @wraps(formula)
    def converting(*arguments: P.args, **named: P.kwargs) -> R:
        for name, value in named.items():
            if type(value) is float and name not in pairs:
                continue
            is_omitted = value is None and name in optional
            if name in _UNITS and not is_omitted:
                named[name] = _converted(name, value, is_pair=name in pairs)
        return formula(*arguments, **named)

    pairs = {name for name, kind in formula.__annotations__.items() if kind == tuple[float, float]}
    optional = {name for name, value in (formula.__kwdefaults__ or {}).items() if value is None}
    return converting


def _converted(name: str, value: Any, is_pair: bool) -> float | tuple[float, ...]:
    if not is_pair:
        return as_number(name, value, _UNITS[name])
    if not (isinstance(plain(value), list) and len(value) == 2):
        raise CaseError(f"{name} = {value!r}: must be a pair, at the root and at the tip")
    return tuple(as_number(name, end, _UNITS[name]) for end in value)
