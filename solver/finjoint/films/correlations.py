"""Convection correlations, each giving a coefficient on the real surface."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import fluids
import ht

from finjoint.films.properties import Properties, Saturation
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube

type Flow = Mapping[str, Any]
type Ranges = Mapping[str, tuple[float, float, float]]
type WallFactor = tuple[float, Ranges]


@dataclass(frozen=True)
class Correlated:
    """A coefficient, and each quantity that the correlation limits: (value, least, most)."""

    coefficient: float
    name: str
    ranges: Ranges
    notes: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        beyond = [
            f"The {quantity}, {value:.4g}, is outside the range of the {self.name} correlation, "
            f"{low:g} to {high:g}."
            for quantity, (value, low, high) in self.ranges.items()
            if not low <= value <= high
        ]
        return [*beyond, *self.notes]


def _mass_flux(flow: Flow, fluid: Properties, area: float) -> float:
    if "velocity" in flow:
        return float(flow["velocity"] * fluid.density)
    return float(flow["mass_flux"] if "mass_flux" in flow else flow["mass_flow"] / area)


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
    flux, (factor, wall_range) = _mass_flux(flow, fluid, area), wall
    reynolds = flux * diameter / fluid.viscosity
    turbulent = max(reynolds, 4000.0)
    friction = fluids.friction_factor(turbulent)
    nusselt = factor * ht.turbulent_Gnielinski(turbulent, fluid.prandtl, friction)
    laminar = ht.laminar_T_const()
    nusselt = laminar + (nusselt - laminar) * min(max((reynolds - 2300) / 1700, 0.0), 1.0)
    ranges = {
        "Reynolds number": (reynolds, 4000, 5e6),
        "Prandtl number": (fluid.prandtl, 0.5, 2000),
        **_incompressible(flux, fluid),
        **wall_range,
    }
    return Correlated(nusselt * fluid.conductivity / diameter, name, ranges)


def _incompressible(flux: float, fluid: Properties) -> Ranges:
    return {"Mach number": (flux / fluid.density / fluid.speed_of_sound, 0, 0.3)}


def in_bore(shape: FinnedTube, flow: Flow, fluid: Properties, wall: WallFactor) -> Correlated:
    tube = shape.plain
    return _duct(flow, fluid, wall, tube.bore_section, 2 * tube.bore_radius, "Gnielinski")


def in_shell(shape: FinnedTube, flow: Flow, fluid: Properties, wall: WallFactor) -> Correlated:
    shell = flow["shell_diameter"]
    area = math.pi * (shell**2 / 4 - shape.radius**2) - areas_of(shape).fin_volume
    wetted = math.pi * shell + areas_of(shape).outside
    return _duct(flow, fluid, wall, area, 4 * area / wetted, "Gnielinski (hydraulic diameter)")


def draining_condensate(bore: float, water: Saturation, subcooling: float) -> float:
    """Chato (1962): steam that condenses in a horizontal tube, on a wall this many kelvin colder.

    Gravity alone drains the film, so fast steam, which thins it, does better than this.
    """
    liquid = water.liquid
    heat = water.latent_heat + 3 / 8 * liquid.heat_capacity * subcooling
    weight = fluids.constants.g * liquid.density * (liquid.density - water.vapour.density)
    group = weight * liquid.conductivity**3 * heat / (liquid.viscosity * subcooling * bore)
    return float(0.555 * group**0.25)


def across_bank(shape: FinnedTube, flow: Flow, fluid: Properties) -> Correlated:
    """Cross-flow over annular fins; the flow is given on the bank's face area."""
    diameter, thickness = 2 * shape.radius, (shape.thickness + shape.tip_thickness) / 2
    sideways, ahead = flow["transverse_pitch"], flow["longitudinal_pitch"]
    blocked = diameter + 2 * shape.height * thickness / shape.pitch
    narrowest, is_staggered = sideways - blocked, flow["arrangement"] == "staggered"
    if is_staggered:
        narrowest = min(narrowest, 2 * (math.hypot(ahead, sideways / 2) - blocked))
    mass_flow = _mass_flux(flow, fluid, sideways) * sideways
    reynolds = mass_flow / narrowest * diameter / fluid.viscosity
    area = areas_of(shape).outside
    increase = area / (math.pi * diameter)
    # ht folds fin efficiency and area ratio into its answer. Declaring no fin area drops the
    # first, and dividing by the ratio drops the second.
    bundle = {"m": mass_flow, "A_min": narrowest, "A": area, "A_increase": increase}
    bundle |= {"A_fin": 0.0, "A_tube_showing": area, "k_fin": 1e6}
    bundle |= {"tube_diameter": diameter, "fin_diameter": diameter + 2 * shape.height}
    bundle |= {"fin_thickness": thickness, "bare_length": shape.pitch - thickness}
    bundle |= {"rho": fluid.density, "Cp": fluid.heat_capacity}
    bundle |= {"mu": fluid.viscosity, "k": fluid.conductivity}
    ranges: Ranges
    if flow["correlation"] == "briggs-young":
        name, bare = "Briggs-Young", ht.h_Briggs_Young(**bundle)
        ranges = {
            "Reynolds number": (reynolds, 1000, 8000),
            "tube diameter in mm": (1e3 * diameter, 11.13, 40.89),
            "fin height in mm": (1e3 * shape.height, 1.42, 16.57),
            "fin thickness in mm": (1e3 * thickness, 0.33, 2.02),
            "fin pitch in mm": (1e3 * shape.pitch, 1.30, 4.06),
            "transverse pitch in mm": (1e3 * sideways, 24.49, 111),
            "number of rows": (flow["rows"], 4, math.inf),
        }
    elif flow["correlation"] == "esdu":
        name = "ESDU 86022"
        bare = ht.h_ESDU_high_fin(
            **bundle, pitch_parallel=ahead, pitch_normal=sideways, tube_rows=flow["rows"]
        )
        ranges = {
            "Reynolds number": (reynolds, 2000, 40000),
            "ratio of fin spacing to height": (
                (shape.pitch - thickness) / shape.height,
                0.13,
                0.57,
            ),
            "ratio of the pitches": (sideways / ahead, 1.15, 1.72),
        }
    else:
        # ht reads equal pitches as in-line and uses them for nothing else.
        name = f"VDI {flow['arrangement']}"
        bare = ht.h_Ganguli_VDI(
            **bundle, pitch_parallel=1.0, pitch_normal=1.0 + is_staggered, tube_rows=flow["rows"]
        )
        ranges = {
            "Reynolds number": (reynolds, 1e3, 1e5),
            "ratio of finned to bare area": (increase, 5, 30),
        }
    return Correlated(
        bare / increase, name, {**ranges, **_incompressible(mass_flow / narrowest, fluid)}
    )


def in_still_gas(shape: FinnedTube, fluid: Properties, buoyancy: float) -> Correlated:
    """A horizontal tube with annular fins; `buoyancy` is ΔT / T.

    VDI Heat Atlas: Nu = 0.24 (Ra b / d)^(1/3) on the length d + fin height, with b the clear
    space between fins. Its scatter is about 25 %.
    """
    diameter = 2 * shape.radius
    length, space = (
        diameter + shape.height,
        shape.pitch - (shape.thickness + shape.tip_thickness) / 2,
    )
    kinematic = fluid.viscosity / fluid.density
    rayleigh = fluids.constants.g * buoyancy * length**3 / kinematic**2 * fluid.prandtl
    nusselt = 0.24 * (rayleigh * space / diameter) ** (1 / 3)
    ranges = {"group Ra b/d": (rayleigh * space / diameter, 1e3, 1e7)}
    return Correlated(nusselt * fluid.conductivity / length, "VDI free convection", ranges)
