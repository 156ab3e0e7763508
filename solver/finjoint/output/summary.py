"""A result as a short table that an engineer can read."""

import math
import textwrap
from typing import NamedTuple

from finjoint.results.quantities import CONDUCTIVITY, QUANTITIES, Figures
from finjoint.results.wording import in_units

_ERRORS = ("heat_rate_error", "tip_temperature_error_K")
# By each defect's efficiency, the other figures that say nothing on a tube without that defect.
_ABOUT_A_DEFECT = {
    "joint_efficiency": (
        "weld_loss",
        "fused_share",
        "weld_throat_mm",
        "relative_fin_heat_rate",
        "equivalent_joint_resistance_m2K_per_W",
    ),
    "bond_efficiency": ("bond_loss",),
    "fouling_efficiency": ("fouling_loss",),
}


class Line(NamedTuple):
    label: str
    value: str
    error: str
    analytic: str
    unit: str


def figures(value: float, count: int = 4) -> str:
    """`count` significant figures, without an exponent where people would not write one."""
    if value == 0 or not 1e-3 <= abs(value) < 1e9:
        return f"{value:.{count - 1}g}"
    return f"{value:.{max(0, count - 1 - math.floor(math.log10(abs(value))))}f}"


def _error_bar(error: float, count: int) -> str:
    """`count` figures, rounded up so that the bar never shrinks."""
    if error == 0:
        return ""
    step = 10.0 ** (math.floor(math.log10(error)) + 1 - count)
    return f"± {figures(math.ceil(error / step) * step, count)}"


def lines(result: Figures, units: str, is_rounded: bool = False) -> list[Line]:
    """With `is_rounded`, no figure has more than four digits."""
    heat_error = abs(result["heat_rate_W_per_m"]) * result["heat_rate_error"]
    errors = {
        "heat_rate_W_per_m": QUANTITIES["heat_rate_W_per_m"].shown(heat_error, units)[0],
        "tip_temperature_C": QUANTITIES[_ERRORS[1]].shown(result["tip_temperature_error_K"], units)[
            0
        ],
    }
    table, hidden = [], [*_ERRORS, "fin_volume_m3_per_m"]
    for efficiency, others in _ABOUT_A_DEFECT.items():
        if result[efficiency] == 1:
            hidden += [efficiency, *others]
    if result["overall_efficiency"] == 1:
        hidden.append("sound_heat_rate_W_per_m")
    for key, quantity in QUANTITIES.items():
        value, label = result[key], quantity.label
        if "_film_" in key:
            if (correlation := result[f"{key.split('_')[0]}_correlation"]) is None:
                continue
            label += f", {correlation}"
        if value is None or key in hidden:
            continue
        numbers = [
            quantity.shown(x, units)[0]
            for x in (value, result["analytic"].get(key))
            if x is not None
        ]
        unit = quantity.shown(value, units)[1]
        if unit in ("°C", "°F", "K") or key.endswith("_loss") or (is_rounded and unit == "%"):
            texts = [f"{number:z.{1 if is_rounded else 2}f}" for number in numbers]
        elif key == "energy_imbalance":
            texts = [f"{value:.0e}"]
        elif is_rounded:
            count = 4 if "heat_rate_W" in key else 3
            texts = [figures(float(f"{number:.{count}g}"), count) for number in numbers]
        else:
            texts = [figures(number, 6 if "heat_rate_W" in key else 4) for number in numbers]
        table.append(
            Line(
                label,
                texts[0],
                _error_bar(errors.get(key, 0.0), 1 if is_rounded else 2),
                "".join(texts[1:]),
                unit,
            )
        )
    return table


def as_text(result: Figures, units: str) -> str:
    table = [Line("", "Result", "", "Analytical", ""), *lines(result, units)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    text = [
        f"{row.label:{widths[0]}}  {row.value:>{widths[1]}} {row.error:{widths[2]}}"
        f"  {row.analytic:>{widths[3]}}  {row.unit}".rstrip()
        for row in table
    ]
    notes = [f"Analytical model: {result['analytic']['model']}.", *materials(result, units)]
    notes += omissions(result)
    notes += [f"Warning: {warning}" for warning in warnings(result, units)]
    title = [result["case"]["title"], ""] if "title" in result["case"] else []
    return "\n".join([*title, *text, "", *map(wrapped, notes)])


def wrapped(note: str) -> str:
    return textwrap.fill(note, 88, subsequent_indent="  ", break_on_hyphens=False)


def warnings(result: Figures, units: str) -> list[str]:
    return [in_units(warning, units) for warning in result["warnings"]]


def omissions(result: Figures) -> list[str]:
    return [f"Not used: {own['what']}; {own['why']}." for own in result["omitted"]]


def materials(result: Figures, units: str) -> list[str]:
    """What each name was taken as, and the conductivity at its part's mean temperature."""
    found = []
    for part, used in result["materials"].items():
        value, unit = CONDUCTIVITY.shown(used["conductivity_W_per_mK"], units)
        is_renamed = used["given"].lower() != used["taken_as"]
        name = f'"{used["given"]}" taken as ' * is_renamed + used["taken_as"]
        found.append(f"{part.capitalize()}: {name}, {figures(value, 3)} {unit}.")
    return found
