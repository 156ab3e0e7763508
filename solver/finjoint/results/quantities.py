"""The name and units of each number in a result."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from finjoint.case.model import CELSIUS_ZERO
from finjoint.errors import CaseError
from finjoint.parsing.arguments import require_type
from finjoint.parsing.kinds import TEMPERATURE, Measure
from finjoint.parsing.spelling import is_spelling_of, suggestion
from finjoint.parsing.units import size_in

# A result as plain data, as in its JSON.
type Figures = Mapping[str, Any]


def require_units(units: str) -> str:
    if units not in ("si", "us"):
        raise CaseError(f'units = "{units}": must be si or us')
    return units


class Quantity(NamedTuple):
    label: str
    unit: str = ""
    us_unit: str = ""
    is_share: bool = False  # shown to people in per cent
    is_heat: bool = False  # negative where the tubes give off heat
    is_of_metal: bool = False  # a temperature that differs from place to place in a bank
    is_exact: bool = False  # it follows from the inputs, without the solver's error

    @property
    def is_temperature(self) -> bool:
        return self.unit in ("°C", "K")

    def shown(self, value: float, units: str) -> tuple[float, str]:
        """The value and its unit in the system `si` or `us`."""
        require_units(units)
        if self.is_share:
            return 100 * value, "%"
        if units == "si" or not self.us_unit:
            return value, self.unit
        if self.unit == "°C":
            return 1.8 * value + 32, self.us_unit
        if self.us_unit == "inH2O":
            return value / 249.0889, self.us_unit
        return value / size_in(self.us_unit, self.unit), self.us_unit

    def shown_difference(self, difference: float, units: str) -> tuple[float, str]:
        (value, unit), (zero, _) = self.shown(difference, units), self.shown(0.0, units)
        return value - zero, "K" if unit == "°C" else unit

    def read(self, number: float, unit: str) -> float:
        """A number in any fitting unit, or none, in the result's own. Raises ValueError."""
        if unit == self.unit:
            return number
        if unit and self.unit == "°C":
            return TEMPERATURE.to_si(number, unit) - CELSIUS_ZERO
        return number * size_in(unit, self.unit or "m/m") if unit else number


_HEAT = "W/m", "Btu/(hr·ft)"
_FILM = "W/(m²·K)", "Btu/(hr·ft²·°F)"
_MASS_FLUX = "kg/(m²·s)", "lb/(hr·ft²)"
CONDUCTIVITY = Quantity("Conductivity", "W/(m·K)", "Btu/(hr·ft·°F)")
LENGTH = Quantity("Length", "mm", "in")
FLUX = Quantity("Heat flux", "W/m²", "Btu/(hr·ft²)")
CELSIUS = Quantity("Temperature", "°C", "°F")
US_INPUT_UNITS = {
    "m": "in",
    "/m": "/in",
    "K": "degF",
    "Pa": "psia",
    "m/s": "ft/s",
    "kg/s": "lb/hr",
    "kg/(m^2*s)": "lb/(hr*ft^2)",
    "W/(m*K)": "Btu/(hr*ft*degF)",
    "W/(m^2*K)": "Btu/(hr*ft^2*degF)",
    "m^2*K/W": "hr*ft^2*degF/Btu",
    "kg/m^3": "lb/ft^3",
    "J/(kg*K)": "Btu/(lb*degF)",
    "Pa*s": "lb/(ft*hr)",
}

QUANTITIES = {
    "heat_rate_W_per_m": Quantity("Heat into the tube", *_HEAT, is_heat=True),
    "heat_rate_W": Quantity("Over its length", "W", "Btu/hr", is_heat=True),
    "sound_heat_rate_W_per_m": Quantity("The same tube, sound and clean", *_HEAT, is_heat=True),
    "overall_efficiency": Quantity("Overall efficiency", is_share=True),
    "weld_loss": Quantity("Lost to the weld", is_share=True),
    "bond_loss": Quantity("Lost to the bond", is_share=True),
    "fouling_loss": Quantity("Lost to fouling", is_share=True),
    "fin_heat_rate_W_per_m": Quantity("Heat through the fins", *_HEAT, is_heat=True),
    "heat_rate_W_per_fin": Quantity("Heat through one fin", "W", "Btu/hr", is_heat=True),
    "relative_fin_heat_rate": Quantity("Fin heat against a sound joint", is_share=True),
    "joint_efficiency": Quantity("Joint efficiency", is_share=True),
    "fused_share": Quantity("Fused share of the root", is_share=True, is_exact=True),
    "weld_throat_mm": Quantity("Weld throat", "mm", "in", is_exact=True),
    "bond_efficiency": Quantity("Bond efficiency", is_share=True),
    "fouling_efficiency": Quantity("Fouling efficiency", is_share=True),
    "equivalent_joint_resistance_m2K_per_W": Quantity(
        "Equivalent joint resistance", "m²·K/W", "hr·ft²·°F/Btu"
    ),
    "gain_over_plain_tube": Quantity("Gain over a plain tube"),
    "fin_efficiency": Quantity("Fin efficiency", is_share=True),
    "outside_area_m2_per_m": Quantity("Outside area", "m²/m", "ft²/ft", is_exact=True),
    "U_outside_W_per_m2K": Quantity("U on the outside area", *_FILM),
    "U_bare_W_per_m2K": Quantity("U on the bare tube's area", *_FILM),
    "U_inside_W_per_m2K": Quantity("U on the bore's area", *_FILM),
    "tip_temperature_C": Quantity("Tip temperature", "°C", "°F", is_of_metal=True),
    "root_temperature_C": Quantity("Root temperature", "°C", "°F", is_of_metal=True),
    "max_metal_temperature_C": Quantity("Hottest metal", "°C", "°F", is_of_metal=True),
    "max_tube_temperature_C": Quantity("Hottest tube metal", "°C", "°F", is_of_metal=True),
    "temperature_margin_K": Quantity("Margin to the fin's limit", "K", "°F", is_of_metal=True),
    "heat_rate_error": Quantity("Relative error of the heat rate"),
    "tip_temperature_error_K": Quantity("Error of the tip temperature", "K", "°F"),
    "energy_imbalance": Quantity("Energy imbalance"),
    "fin_volume_m3_per_m": Quantity("Fin metal", "m³/m", "in³/ft", is_exact=True),
    "inside_film_coefficient_W_per_m2K": Quantity("Inside film", *_FILM, is_exact=True),
    "outside_film_coefficient_W_per_m2K": Quantity("Outside film", *_FILM, is_exact=True),
    "face_mass_flux_kg_per_m2s": Quantity("Gas flux on the bank's face", *_MASS_FLUX),
    "free_area_mass_flux_kg_per_m2s": Quantity("Gas flux on the least free area", *_MASS_FLUX),
}


BANK_QUANTITIES = {
    "duty_W": Quantity("Duty, into the tubes", "W", "Btu/hr", is_heat=True),
    "sound_duty_W": Quantity("The same bank, sound and clean", "W", "Btu/hr", is_heat=True),
    "duty_lost_W": Quantity("Duty lost", "W", "Btu/hr"),
    "bank_efficiency": Quantity("Duty against the sound bank's", is_share=True),
    "outside_outlet_C": Quantity("Outside fluid's outlet", "°C", "°F"),
    "inside_outlet_C": Quantity("Tube fluid's outlet", "°C", "°F"),
    "inside_outlet_quality": Quantity("Steam at that outlet, by mass", is_share=True),
    "outside_pressure_drop_Pa": Quantity("Outside pressure drop", "Pa", "inH2O"),
    "hottest_tip_C": Quantity("Hottest tip in the bank", "°C", "°F"),
    "hottest_tube_C": Quantity("Hottest tube metal in the bank", "°C", "°F"),
}
# What may be limited or sought: a tube's results, a bank's, and the extent of the skips.
OUTCOMES = QUANTITIES | BANK_QUANTITIES
OUTCOMES["weld_coverage"] = Quantity("Welded share of the length", is_share=True, is_exact=True)
OUTCOMES["longest_skip_turns"] = Quantity("Longest skip", "turns", is_exact=True)


def result_key(text: str, known: Mapping[str, Quantity] = QUANTITIES) -> str:
    """The numeric result key that `text` spells, in any letter case."""
    require_type("a result's key", text, str)
    for name in known:
        if name.lower() == text.strip().lower():
            return name
    unitless = [name for name in known if is_spelling_of(text, without_unit(name))]
    hint = f"; did you mean {unitless[0]}?" if unitless else suggestion(text, known)
    raise CaseError(f"{text}: is not a number of the result{hint or ': ' + ', '.join(known)}")


def without_unit(key: str) -> str:
    """A result's key without the unit at its end."""
    return re.sub(r"_W(?=_per_fin$)|_(W|C|K|Pa|kg|mm|m2|m3|m2K)(_per_\w+)?$", "", key)


def quantity_measured_by(column: str) -> Quantity:
    """For a fit's column, which is a result's key or else a temperature on the fin."""
    return QUANTITIES.get(column, CELSIUS)


def input_unit(measure: Measure, units: str) -> str:
    """The unit in which an input is shown."""
    return US_INPUT_UNITS.get(measure.si_unit, measure.unit) if units == "us" else measure.unit
