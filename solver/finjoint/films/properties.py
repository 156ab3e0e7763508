"""Transport properties of water, steam, air and flue gas, from the `chemicals` library."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

import chemicals
from chemicals import air
from fluids.constants import R

from finjoint.errors import CaseError
from finjoint.films.gas_fits import FITS
from finjoint.parsing.kinds import MOLAR_MASSES, TEMPERATURE

FREEZING_POINT, TRIPLE_POINT, CRITICAL_POINT, HOTTEST_STEAM = 273.15, 273.16, 647.096, 1273.15
# Steam tables and data sheets round the saturation temperature by up to this many kelvin.
_SATURATION_ROUNDING = 1.0
_IDEAL_UP_TO = 10e5
_celsius = TEMPERATURE.show


@dataclass(frozen=True)
class Properties:
    density: float
    heat_capacity: float
    viscosity: float
    conductivity: float
    speed_of_sound: float = math.inf
    warnings: tuple[str, ...] = field(default=())
    molar_mass: float | None = None  # of a gas, in kg/mol

    def standard_density(self, state: tuple[float, float]) -> float:
        """At a standard temperature and pressure."""
        if self.molar_mass is None:
            raise CaseError(
                "volume_flow: a standard volume is for air or flue gas; give a mass flow"
            )
        return float(state[1] * self.molar_mass / (R * state[0]))

    @property
    def prandtl(self) -> float:
        return self.heat_capacity * self.viscosity / self.conductivity


def as_given(flow: Mapping[str, float]) -> Properties:
    return Properties(
        flow["density"], flow["specific_heat"], flow["viscosity"], flow["conductivity"]
    )


def _require_range(side: str, fluid: str, temperature: float, low: float, high: float) -> None:
    if not low <= temperature <= high:
        raise CaseError(
            f"{side}.temperature: the properties of {fluid} are known from {_celsius(low)} to "
            f"{_celsius(high)}, not at {_celsius(temperature)}; give {side}.film_coefficient"
        )


@lru_cache(maxsize=64)
def boiling_point(pressure: float) -> float | None:
    """That of water, if it has one at this pressure."""
    return float(chemicals.iapws95_Tsat(pressure)) if 612 < pressure < 22.06e6 else None


def water(fluid: str, temperature: float, pressure: float) -> Properties:
    """Water or steam by IAPWS-95. Raises CaseError if the state is that of the other."""
    _require_range("inside", fluid, temperature, FREEZING_POINT, HOTTEST_STEAM)
    boiling = boiling_point(pressure)
    if boiling and fluid == "steam" and 0 <= boiling - temperature < _SATURATION_ROUNDING:
        return saturated(pressure).vapour
    if boiling and (temperature < boiling) != (fluid == "water"):
        raise CaseError(
            f'inside.flow.fluid = "{fluid}": water boils at {_celsius(boiling)} at this pressure, '
            f"so at {_celsius(temperature)} it is {'steam' if fluid == 'water' else 'liquid'}. "
            "The pressure is absolute; for boiling or condensing, give inside.flow.quality."
        )
    return _iapws(temperature, pressure)[0]


@dataclass(frozen=True)
class Saturation:
    pressure: float
    temperature: float
    liquid: Properties
    vapour: Properties
    latent_heat: float


@lru_cache(maxsize=64)
def saturated(pressure: float) -> Saturation:
    boiling = float(chemicals.iapws95_Tsat(pressure))
    # A hair to each side of the boiling point picks the phase.
    liquid, liquid_enthalpy = _iapws(boiling - 1e-4, pressure)
    vapour, vapour_enthalpy = _iapws(boiling + 1e-4, pressure)
    return Saturation(pressure, boiling, liquid, vapour, vapour_enthalpy - liquid_enthalpy)


def water_at_wall(temperature: float, pressure: float) -> Properties:
    """Liquid at a wall's temperature, or as near to that as it can exist."""
    boiling = boiling_point(pressure)
    if boiling and temperature >= boiling:
        return saturated(pressure).liquid
    return _iapws(min(max(temperature, TRIPLE_POINT), HOTTEST_STEAM), pressure)[0]


def water_enthalpy(temperature: float, pressure: float) -> float:
    return float(chemicals.iapws95_properties(temperature, pressure)[3])


@lru_cache(maxsize=64)
def _iapws(temperature: float, pressure: float) -> tuple[Properties, float]:
    """With the enthalpy. The slope of the density gives the enhancement near the critical point."""
    state = chemicals.iapws95_properties(temperature, pressure)
    density, _, _, enthalpy, isochoric, isobaric, sound, _, _, _, slope = state
    friction = chemicals.mu_IAPWS(temperature, density)
    conductivity = chemicals.k_IAPWS(temperature, density, isobaric, isochoric, friction, slope)
    return Properties(density, isobaric, friction, conductivity, sound), enthalpy


def dry_air(side: str, temperature: float, pressure: float) -> Properties:
    """Lemmon's equation of state (2000) and transport equations (2004)."""
    _require_range(side, "air", temperature, 150.0, 2000.0)
    molar = air.lemmon2000_rho(temperature, pressure)
    tau, delta = (
        air.lemmon2000_air_T_reducing / temperature,
        molar / air.lemmon2000_air_rho_reducing,
    )
    slope = delta * air.lemmon2000_air_dAr_ddelta(tau, delta)
    curvature = air.lemmon2000_air_d2A0_dtau2(tau, delta) + air.lemmon2000_air_d2Ar_dtau2(
        tau, delta
    )
    expansion = 1 + slope - delta * tau * air.lemmon2000_air_d2Ar_ddeltadtau(tau, delta)
    stiffness = 1 + 2 * slope + delta**2 * air.lemmon2000_air_d2Ar_ddelta2(tau, delta)
    kilograms = air.lemmon2000_air_MW / 1000
    gas_constant = air.lemmon2000_air_R / kilograms
    return Properties(
        molar * kilograms,
        gas_constant * (expansion**2 / stiffness - tau**2 * curvature),
        chemicals.mu_air_lemmon(temperature, molar),
        chemicals.k_air_lemmon(temperature, molar),
        math.sqrt(gas_constant * temperature * (stiffness - expansion**2 / (tau**2 * curvature))),
        molar_mass=kilograms,
    )


def flue_gas(composition: Mapping[str, float], temperature: float, pressure: float) -> Properties:
    """An ideal mixture: pure gases from Perry's tables 2-312 and 2-314 and TRC heat capacities,
    mixed by Wilke's rule and by Wassiljewa's with Herning and Zipperer's weights."""
    _require_range("outside", "flue gas", temperature, 273.16, 2000.0)
    shares, masses, capacities, viscosities, conductivities, warnings = [], [], [], [], [], []
    for name, share in composition.items():
        flowing, conducting, heating, limit = FITS[name]
        if share > 0.01 and temperature > limit:
            warnings.append(f"The properties of {name} are extrapolated above {_celsius(limit)}.")
        shares.append(share / sum(composition.values()))
        masses.append(MOLAR_MASSES[name])
        viscosities.append(chemicals.EQ102(temperature, *flowing))
        conductivities.append(chemicals.EQ102(temperature, *conducting))
        capacities.append(chemicals.TRCCp(temperature, *heating) if heating else 2.5 * R)
    if pressure > _IDEAL_UP_TO:
        warnings.append("The flue gas is taken as an ideal gas, which is doubtful above 10 bar.")
    kilograms = chemicals.mixing_simple(shares, masses) / 1000
    capacity = float(chemicals.mixing_simple(shares, capacities))
    return Properties(
        pressure * kilograms / (R * temperature),
        capacity / kilograms,
        float(chemicals.Wilke(shares, viscosities, masses)),
        float(chemicals.Wassiljewa_Herning_Zipperer(shares, conductivities, masses)),
        math.sqrt(capacity / (capacity - R) * R * temperature / kilograms),
        tuple(warnings),
        kilograms,
    )
