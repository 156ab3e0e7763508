"""Single figures and inputs in words, with no more digits than they deserve."""

from collections.abc import Mapping
from typing import Any

from finjoint.case.keys import measure_of
from finjoint.output.summary import figures
from finjoint.parsing.kinds import TEMPERATURE, Measure, number_and_unit
from finjoint.results.quantities import OUTCOMES, input_unit
from finjoint.results.wording import in_units

_PREFIXES = {"W": ((1e6, "MW"), (1e3, "kW")), "Btu/hr": ((1e6, "MMBtu/hr"),)}


def number(key: str, value: float, units: str, beside: float | None = None) -> tuple[str, str]:
    """A result's digits and its unit. A duty's prefix suits it, or else the one `beside` it."""
    quantity = OUTCOMES[key]
    shown, unit = quantity.shown(value, units)
    if quantity.is_temperature:
        return f"{shown:z.0f}", unit
    if quantity.is_share:
        return f"{shown:z.1f}", unit
    size = abs(quantity.shown(value if beside is None else beside, units)[0])
    scale, unit = next((pair for pair in _PREFIXES.get(unit, ()) if size >= pair[0]), (1, unit))
    count = 2 if key == "duty_lost_W" else 3  # a small difference between two duties
    return figures(float(f"{shown / scale:.{count}g}"), count), unit


def said(key: str, value: float, units: str) -> str:
    return " ".join(number(key, value, units)).strip()


def input_as_understood(key: str, value: Any, units: str) -> str:
    """From the form that `Case.to_dict` gives."""
    measure = measure_of(key)
    if isinstance(value, list) and value and isinstance(value[0], Mapping):
        shapes = ({str(name).lower(): part for name, part in shape.items()} for shape in value)
        return "; ".join(f"{shape['fill']}, {len(shape['points'])} points" for shape in shapes)
    if isinstance(value, Mapping):
        return "; ".join(f"{name} {_rounded(None, share, units)}" for name, share in value.items())
    if isinstance(value, list) and measure:
        return "; ".join(
            f"{_rounded(TEMPERATURE, t, units)}: {_rounded(measure, k, units)}" for t, k in value
        )
    if isinstance(value, list):
        return (
            " to ".join(in_units(str(end), units) for end in value)
            .replace(" to <", ", <")
            .replace(" to >", ", >")
        )
    return _rounded(measure, value, units)


def _rounded(measure: Measure | None, value: Any, units: str) -> str:
    try:
        amount, unit = number_and_unit(value)
    except ValueError:
        return in_units(str(value), units)
    if measure and unit == measure.unit:
        unit = input_unit(measure, units)
        amount = measure.from_si(measure.to_si(amount, measure.unit), unit) if unit else amount
    elif not (measure or unit == "%" or unit.endswith("/s")):
        return in_units(str(value), units)  # a name that starts with a number, or a scatter
    return f"{float(f'{amount:.4g}'):g} {unit}".strip()
