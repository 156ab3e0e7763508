"""The pressure that the outside fluid loses across a bank."""

import math

import ht

from finjoint.films.banks import fluxes
from finjoint.films.correlations import Flow
from finjoint.films.gas import gas_properties
from finjoint.films.properties import Properties
from finjoint_mesh.areas import areas_of
from finjoint_mesh.dimensions import FinnedTube


def pressure_drop(shape: FinnedTube, flow: Flow, inlet: float, outlet: float) -> tuple[float, str]:
    """In pascals across a clean bank, between these temperatures; and the correlation's name."""
    first, mean, last = (gas_properties(flow, t) for t in (inlet, (inlet + outlet) / 2, outlet))
    on_face, flux = fluxes(shape, flow, first)
    speeding_up = (1 + (on_face / flux) ** 2) * flux**2 / 2 * (1 / last.density - 1 / first.density)
    if flow["correlation"] == "escoa" or flow["arrangement"] == "in-line":
        friction = (
            2 * _escoa_factor(shape, flow, flux, mean) * flux**2 * flow["rows"] / mean.density
        )
        return friction + speeding_up, "ESCOA"
    friction = ht.dP_ESDU_high_fin(
        m=flux,
        A_min=1.0,
        A_increase=areas_of(shape).outside / (2 * math.pi * shape.radius),
        flow_area_contraction_ratio=on_face / flux,
        tube_diameter=2 * shape.radius,
        pitch_parallel=flow["longitudinal_pitch"],
        pitch_normal=flow["transverse_pitch"],
        tube_rows=flow["rows"],
        rho=mean.density,
        mu=mean.viscosity,
    )
    return float(friction + speeding_up), "ESDU 86022"


def _escoa_factor(shape: FinnedTube, flow: Flow, flux: float, fluid: Properties) -> float:
    """Weierman's friction factor, in its first edition (1976)."""
    diameter, rows = 2 * shape.radius, flow["rows"]
    sideways, layout = (
        flow["transverse_pitch"] / diameter,
        flow["longitudinal_pitch"] / flow["transverse_pitch"],
    )
    depth = shape.height / (shape.pitch - shape.mean_thickness)
    over_fins = 1 + shape.height / shape.radius
    for_flow = 0.07 + 8 * (flux * diameter / fluid.viscosity) ** -0.45
    if flow["arrangement"] == "in-line":
        for_fins = 0.08 * (0.15 * sideways) ** (-1.1 * depth ** (0.20 if shape.segments else 0.15))
        for_rows = 1.6 - (0.75 - 1.5 * math.exp(-0.7 * rows)) * math.exp(-0.2 * layout**2)
        return float(for_flow * for_fins * for_rows * over_fins)
    for_fins = 0.11 * (0.05 * sideways) ** (-0.7 * depth ** (0.23 if shape.segments else 0.20))
    few = math.exp(-0.15 * rows**2)
    for_rows = 1.1 + (1.8 - 2.1 * few) * math.exp(-2 * layout)
    for_rows -= (0.7 - 0.8 * few) * math.exp(-0.6 * layout)
    return float(for_flow * for_fins * for_rows * math.sqrt(over_fins))
