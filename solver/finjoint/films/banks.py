"""Cross-flow over a bank of tubes with annular fins."""

import math

import ht

from finjoint.errors import CaseError
from finjoint.films.correlations import Correlated, Flow, Ranges, incompressible, mass_flux
from finjoint.films.properties import Properties
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube


def fluxes(shape: FinnedTube, flow: Flow, fluid: Properties) -> tuple[float, float]:
    """The mass flux on the bank's face, and on its least free area."""
    sideways, ahead = flow["transverse_pitch"], flow["longitudinal_pitch"]
    blocked = 2 * shape.radius + 2 * shape.height * shape.mean_thickness / shape.pitch
    narrowest = sideways - blocked
    # ESCOA is written for the gap within a row, even where the diagonal is narrower.
    if flow["arrangement"] == "staggered" and flow["correlation"] != "escoa":
        narrowest = min(narrowest, 2 * (math.hypot(ahead, sideways / 2) - blocked))
    if "free_area_mass_flux" in flow:
        return flow["free_area_mass_flux"] * narrowest / sideways, flow["free_area_mass_flux"]
    on_face = mass_flux(
        flow, fluid, flow.get("tubes_per_row", 1) * sideways * flow.get("length", 1)
    )
    return on_face, on_face * sideways / narrowest


def escoa(shape: FinnedTube, flow: Flow, fluid: Properties, gas_over_fin: float) -> Correlated:
    """Weierman's correlation as ESCOA revised it in 1993; the last is a ratio of temperatures."""
    diameter, thickness, rows = 2 * shape.radius, shape.mean_thickness, flow["rows"]
    flux, ahead = fluxes(shape, flow, fluid)[1], flow["longitudinal_pitch"]
    reynolds, layout = flux * diameter / fluid.viscosity, ahead / flow["transverse_pitch"]
    depth = shape.height / (shape.pitch - thickness)
    if flow["arrangement"] == "staggered":
        for_flow = 0.091 * reynolds**-0.25 * gas_over_fin**0.25
        for_fins = 0.35 + 0.65 * math.exp(-(0.17 if shape.segments else 0.25) * depth)
        for_rows = 0.7 + (0.7 - 0.8 * math.exp(-0.15 * rows**2)) * math.exp(-layout)
    else:
        for_flow = (
            0.053 * (1.45 - 2.9 * (ahead / diameter) ** -2.3) * reynolds**-0.21 * gas_over_fin**0.5
        )
        for_fins = (
            0.25 + 0.60 * math.exp(-0.26 * depth)
            if shape.segments
            else 0.20 + 0.65 * math.exp(-0.25 * depth)
        )
        for_rows = 1.1 - (0.75 - 1.5 * math.exp(-0.7 * rows)) * math.exp(-2 * layout)
    if for_flow <= 0:
        raise CaseError(
            "outside.flow.longitudinal_pitch: ESCOA gives no film for in-line rows that are under "
            '1.35 tube diameters apart; use correlation = "vdi"'
        )
    colburn = for_flow * for_fins * for_rows * math.sqrt(1 + shape.height / shape.radius)
    ranges = {
        "Reynolds number": (reynolds, 2000, 500_000),
        "fin height, mm": (round(1e3 * shape.height, 1), 9.5, 38.1),
        "fin thickness, mm": (round(1e3 * thickness, 1), 0.9, 4.2),
        "fin density, /m": (round(1 / shape.pitch), 39, 276),
        **incompressible(flux, fluid),
    }
    coefficient = colburn * flux * fluid.heat_capacity * fluid.prandtl**-0.67
    return Correlated(coefficient, f"ESCOA {flow['arrangement']}", ranges)


def across_bank(shape: FinnedTube, flow: Flow, fluid: Properties) -> Correlated:
    """The correlations that `ht` has, which are all for solid fins."""
    diameter, thickness = 2 * shape.radius, shape.mean_thickness
    sideways, ahead = flow["transverse_pitch"], flow["longitudinal_pitch"]
    flux, is_staggered = fluxes(shape, flow, fluid)[1], flow["arrangement"] == "staggered"
    reynolds = flux * diameter / fluid.viscosity
    area = areas_of(shape).outside
    increase = area / (math.pi * diameter)
    # ht folds fin efficiency and area ratio into its answer. Declaring no fin area drops the
    # first, and dividing by the ratio drops the second.
    bundle = {"m": flux, "A_min": 1.0, "A": area, "A_increase": increase}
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
            "tube diameter, mm": (1e3 * diameter, 11.13, 40.89),
            "fin height, mm": (1e3 * shape.height, 1.42, 16.57),
            "fin thickness, mm": (1e3 * thickness, 0.33, 2.02),
            "fin pitch, mm": (1e3 * shape.pitch, 1.30, 4.06),
            "transverse pitch, mm": (1e3 * sideways, 24.49, 111),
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
    return Correlated(bare / increase, name, {**ranges, **incompressible(flux, fluid)})
