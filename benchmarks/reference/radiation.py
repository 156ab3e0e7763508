"""A sound, clean annular fin whose grey surfaces exchange radiation with each other.

The fin's face is divided into rings, and the tube between two fins into bands. Each of these
zones has one radiosity, and their view factors come from rays in the true 3D passage.
"""

import math

import ngsolve as ng
import numpy as np
from netgen.geom2d import SplineGeometry
from numpy.typing import NDArray
from scipy.stats import qmc

from ngsolve_tools import CELSIUS_ZERO, STEFAN_BOLTZMANN, factorise, surface_integral
from reference.case_file import CaseFile, UnsupportedCaseError

type Floats = NDArray[np.float64]

_RAYS_PER_ZONE = 2**18


def solve(case: CaseFile, rings: int) -> dict[str, float]:
    """Solve half a pitch, with `rings` zones on the fin and an eighth as many on the tube."""
    k = case.constant_conductivity("fin.conductivity")
    if case.value("fin.kind") != "annular" or k != case.constant_conductivity("tube.conductivity"):
        raise UnsupportedCaseError("its solver needs an annular fin of the tube's own metal")
    root = case.length("tube.outer_diameter") / 2
    half_thickness = case.length("fin.thickness") / 2
    half_pitch = case.length("fin.pitch") / 2
    radii = np.linspace(root, root + case.length("fin.height"), rings + 1)
    heights = np.linspace(0, half_pitch - half_thickness, rings // 8 + 1)
    views = _view_factors(radii, heights)
    view_of_surroundings = 1 - views.sum(axis=1)
    zones = [f"zone{number}" for number in range(len(views))]
    mesh = _mesh(root - case.length("tube.wall"), half_thickness, radii, heights, zones)

    inside, gas = case.fluid("inside"), case.fluid("outside")
    emissivity = case.value("outside.surface_emissivity")
    surroundings = case.number("outside.radiation_temperature", "K", gas.temperature)
    from_surroundings = STEFAN_BOLTZMANN * surroundings**4

    space = ng.H1(mesh, order=4)
    u, v = space.TnT()
    temperature = ng.GridFunction(space)
    temperature.Set(inside.temperature)
    depth = 2 * math.pi * ng.x
    on_bore = ng.ds("bore")
    on_gas_side = ng.ds("tip|zone.*", bonus_intorder=4)
    # Newton's method treats the emission; what falls on each zone lags one step behind.
    emitted = emissivity * STEFAN_BOLTZMANN * temperature**4
    slope = 4 * emitted / temperature
    matrix = ng.BilinearForm(space, symmetric=True)
    matrix += k * ng.grad(u) * ng.grad(v) * depth * ng.dx
    matrix += inside.film * u * v * depth * on_bore
    matrix += (gas.film + slope) * u * v * depth * on_gas_side

    def over_each_zone(integrand: ng.CoefficientFunction) -> Floats:
        integrals = ng.Integrate(integrand * depth, mesh, ng.BND, region_wise=True, order=10)
        by_name = dict(zip(mesh.GetBoundaries(), integrals, strict=True))
        return np.array([by_name[zone] for zone in zones])

    areas = over_each_zone(ng.CF(1))
    reflections = np.eye(len(zones)) - (1 - emissivity) * views
    heat_rate = 0.0
    for _ in range(200):
        direct = (
            views @ (over_each_zone(emitted) / areas) + view_of_surroundings * from_surroundings
        )
        by_zone = dict(zip(zones, np.linalg.solve(reflections, direct), strict=True))
        irradiation = mesh.BoundaryCF(by_zone, default=from_surroundings)
        gained = gas.film * gas.temperature + emissivity * irradiation
        load = ng.LinearForm(space)
        load += inside.film * inside.temperature * v * depth * on_bore
        load += (gained - emitted + slope * temperature) * v * depth * on_gas_side
        temperature.vec.data = factorise(matrix) * load.Assemble().vec
        previous = heat_rate
        flux = inside.film * (temperature - inside.temperature)
        heat_rate = surface_integral(flux * depth, mesh, "bore", 5)
        if abs(heat_rate - previous) < 1e-8 * abs(heat_rate):
            return {
                "heat_rate_W_per_m": heat_rate * 1000 / half_pitch,
                "tip_temperature_C": temperature(mesh(radii[-1] - 1e-9, 1e-9)) - CELSIUS_ZERO,
            }
    raise RuntimeError("The exchange of radiation did not converge.")


def _mesh(
    bore: float, half_thickness: float, radii: Floats, heights: Floats, zones: list[str]
) -> ng.Mesh:
    """Return a mesh of half a pitch, on which each zone is a boundary of its own."""
    root, rings = radii[0], len(radii) - 1
    half_pitch = half_thickness + heights[-1]
    # The outline runs anticlockwise, and each point has the name of the line that it starts.
    outline = {(bore, half_pitch): "bore", (bore, 0): "symmetry", (radii[-1], 0): "tip"}
    for ring in reversed(range(rings)):
        outline[radii[ring + 1], half_thickness] = zones[ring]
    for height, zone in zip(heights[:-1], zones[rings:], strict=True):
        outline[root, half_thickness + height] = zone
    outline[root, half_pitch] = "symmetry"

    geometry = SplineGeometry()
    sizes = {(root, half_thickness): half_thickness / 500}
    points = [geometry.AppendPoint(*point, maxh=sizes.get(point, 1e9)) for point in outline]
    for start, end, name in zip(points, [*points[1:], points[0]], outline.values(), strict=True):
        geometry.Append(["line", start, end], bc=name)
    return ng.Mesh(geometry.GenerateMesh(maxh=2, grading=0.6))


def _view_factors(radii: Floats, heights: Floats) -> Floats:
    """Return the view factor from each zone to each: the rings first, and then the bands.

    The passage is symmetric, so a zone also stands for its mirror image beside the next fin.
    """
    ring_areas = np.pi * np.diff(radii**2)
    band_areas = 2 * np.pi * radii[0] * np.diff(heights)
    areas = np.concatenate([ring_areas, band_areas])[:, np.newaxis]
    count = len(areas)
    hits = [
        np.bincount(_zones_hit(zone, radii, heights), minlength=count + 1)[:count]
        for zone in range(count)
    ]
    # Reciprocity says that this matrix is symmetric. Making it so conserves energy exactly.
    exchange = areas * np.array(hits) / _RAYS_PER_ZONE
    return np.asarray((exchange + exchange.T) / 2 / areas)


def _zones_hit(zone: int, radii: Floats, heights: Floats) -> NDArray[np.intp]:
    """Return the zone that each diffuse ray from `zone` hits; one past the last if it escapes.

    Each ray starts at (x, 0, z), where z runs along the tube from the fin's face.
    """
    root, spacing = radii[0], 2 * heights[-1]
    rings, bands = len(radii) - 1, len(heights) - 1
    # By Lambert's law, the squared sine of the angle from the normal is evenly distributed.
    place, sine_squared, turns = qmc.Sobol(3, seed=zone).random(_RAYS_PER_ZONE).T
    normal = np.sqrt(1 - sine_squared)
    first_tangent = np.sqrt(sine_squared) * np.cos(2 * np.pi * turns)
    second_tangent = np.sqrt(sine_squared) * np.sin(2 * np.pi * turns)
    if zone < rings:
        x = np.sqrt(radii[zone] ** 2 + place * (radii[zone + 1] ** 2 - radii[zone] ** 2))
        z = np.zeros_like(place)
        dx, dy, dz = first_tangent, second_tangent, normal
    else:
        x = np.full_like(place, root)
        z = heights[zone - rings] + place * np.diff(heights)[zone - rings]
        dx, dy, dz = normal, first_tangent, second_tangent

    to_face = np.where(dz > 0, spacing - z, -z) / dz
    # The distance t to the tube solves a t² + 2 b t + c = 0.
    a, b, c = dx**2 + dy**2, x * dx, x**2 - root**2
    discriminant = b**2 - a * c
    meets_tube = (discriminant > 0) & (b < 0)
    to_tube = np.where(meets_tube, (-b - np.sqrt(np.abs(discriminant))) / a, np.inf)

    radius_on_face = np.hypot(x + to_face * dx, to_face * dy)
    ring = np.clip(np.searchsorted(radii, radius_on_face) - 1, 0, rings - 1)
    z_on_tube = z + np.minimum(to_tube, to_face) * dz
    from_nearer_fin = np.minimum(z_on_tube, spacing - z_on_tube)
    band = np.clip(np.searchsorted(heights, from_nearer_fin) - 1, 0, bands - 1)
    ring_or_escape = np.where(radius_on_face > radii[-1], rings + bands, ring)
    return np.where(to_tube < to_face, rings + band, ring_or_escape)
