"""Convection correlations, each giving a coefficient on the real surface."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import fluids
import ht

from finjoint.films.properties import Properties
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube

type Flow = Mapping[str, Any]
type Ranges = Mapping[str, tuple[float, float, float]]
type WallFactor = tuple[float, Ranges]


@dataclass(frozen=True)
class Correlated:
    """A coefficient, and each quantity that the correlation limits: (value, least, most).

    A quantity's unit follows its name, after a comma.
    """

    coefficient: float
    name: str
    ranges: Ranges
    notes: tuple[str, ...] = ()

    def scaled(self, flow: Flow) -> "Correlated":
        if "film_factor" not in flow:
            return self
        return replace(self, coefficient=self.coefficient * flow["film_factor"])

    @property
    def warnings(self) -> list[str]:
        beyond = [
            f"The {quantity}, {value:.4g}{unit}, is outside the range of the {self.name} "
            f"correlation, {low:g}{unit} to {high:g}{unit}."
            for name, (value, low, high) in self.ranges.items()
            for quantity, _, unit in [name.partition(",")]
            if not low <= value <= high
        ]
        return [*beyond, *self.notes]


def mass_flux(flow: Flow, fluid: Properties, area: float) -> float:
    """Through an `area`, from whichever measure of the flow was given."""
    if "velocity" in flow:
        return float(flow["velocity"] * fluid.density)
    if "mass_flux" in flow:
        return float(flow["mass_flux"])
    if "volume_flow" in flow:
        rate, standard = flow["volume_flow"]
        density = fluid.standard_density(standard) if standard else fluid.density
        return float(rate * density / area / flow.get("streams", 1))
    return float(flow["mass_flow"] / area)


def gas_wall_factor(bulk: float, wall: float) -> WallFactor:
    """Gnielinski's, from the two temperatures. A gas that is cooled needs none."""
    ratio = min(bulk / wall, 1.0)
    return ratio**0.45, {"ratio of the gas's absolute temperature to the wall's": (ratio, 0.5, 1)}


def liquid_wall_factor(bulk: Properties, wall: Properties) -> WallFactor:
    ratio = bulk.prandtl / wall.prandtl
    return ratio**0.11, {"ratio of the Prandtl number to that at the wall": (ratio, 0.1, 10)}


def _duct(
    flow: Flow, fluid: Properties, wall: WallFactor, area: float, diameter: float, name: str
) -> Correlated:
    """Gnielinski (1976) for a long smooth duct, blended to laminar 3.66 from Re 4000 to 2300."""
    flux, (factor, wall_range) = mass_flux(flow, fluid, area), wall
    reynolds = flux * diameter / fluid.viscosity
    turbulent = max(reynolds, 4000.0)
    friction = fluids.friction_factor(turbulent)
    nusselt = factor * ht.turbulent_Gnielinski(turbulent, fluid.prandtl, friction)
    laminar = ht.laminar_T_const()
    nusselt = laminar + (nusselt - laminar) * min(max((reynolds - 2300) / 1700, 0.0), 1.0)
    ranges = {
        "Reynolds number": (reynolds, 4000, 5e6),
        "Prandtl number": (fluid.prandtl, 0.5, 2000),
        **incompressible(flux, fluid),
        **wall_range,
    }
    return Correlated(nusselt * fluid.conductivity / diameter, name, ranges)


def incompressible(flux: float, fluid: Properties) -> Ranges:
    return {"Mach number": (flux / fluid.density / fluid.speed_of_sound, 0, 0.3)}


def in_bore(shape: FinnedTube, flow: Flow, fluid: Properties, wall: WallFactor) -> Correlated:
    tube = shape.plain
    return _duct(flow, fluid, wall, tube.bore_section, 2 * tube.bore_radius, "Gnielinski")


def in_shell(shape: FinnedTube, flow: Flow, fluid: Properties, wall: WallFactor) -> Correlated:
    shell = flow["shell_diameter"]
    area = math.pi * (shell**2 / 4 - shape.radius**2) - areas_of(shape).fin_volume
    wetted = math.pi * shell + areas_of(shape).outside
    return _duct(flow, fluid, wall, area, 4 * area / wetted, "Gnielinski (hydraulic diameter)")


def in_still_gas(shape: FinnedTube, fluid: Properties, buoyancy: float) -> Correlated:
    """A horizontal tube with annular fins; `buoyancy` is ΔT / T.

    VDI Heat Atlas: Nu = 0.24 (Ra b / d)^(1/3) on the length d + fin height, with b the clear
    space between fins. Its scatter is about 25 %.
    """
    diameter = 2 * shape.radius
    length, space = (
        diameter + shape.height,
        shape.pitch - shape.mean_thickness,
    )
    kinematic = fluid.viscosity / fluid.density
    rayleigh = fluids.constants.g * buoyancy * length**3 / kinematic**2 * fluid.prandtl
    nusselt = 0.24 * (rayleigh * space / diameter) ** (1 / 3)
    ranges = {"group Ra b/d": (rayleigh * space / diameter, 1e3, 1e7)}
    return Correlated(nusselt * fluid.conductivity / length, "VDI free convection", ranges)
