"""One finite-element solve of a model's repeating cell, scaled to a metre of tube."""

import math
from dataclasses import dataclass, replace

import numpy as np

from finjoint.analytic.network import first_temperatures, network_at
from finjoint.case.model import Model
from finjoint.conduction.field import Field
from finjoint.conduction.problem import Exchange, Film, OfPlace, Problem, Strips
from finjoint.conduction.serration import across_strips
from finjoint_mesh.arrays import Floats
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.meshers import Mesher, mesher_for
from finjoint_mesh.names import FIN_METAL_REGIONS, ROOT_SURFACES, WELD_REGIONS

# A bond this good changes the heat rate by less than the round-off that it would cause.
_NEGLIGIBLE_BOND = 1e-9
# A nonlinear solve stops when what is left of its error is this share of the tolerance.
ITERATION_SHARE = 0.02
_ROUGH = 3e-3
_STATIONS = np.linspace(0, 1, 17)
# Rays, rings, and the share of the radiated heat that they may be out by. See docs/verification.md.
_COARSE_VIEWS, _FINE_VIEWS = (2**16, 100, 4e-4), (2**20, 300, 5e-5)


@dataclass(frozen=True)
class Cell:
    """A section, and how many of it make a metre of tube."""

    model: Model
    mesher: Mesher
    is_revolved: bool
    per_metre: float


@dataclass(frozen=True)
class CellSolution:
    """Heat rates are per metre of tube and towards the tube's fluid; temperatures in kelvin."""

    field: Field
    heat_rate: float
    outer_heat_rate: float
    fin_heat_rate: float
    tip_temperature: float
    root_temperature: float
    surface_temperature: float
    mesh_errors: tuple[float, float]  # in the heat rate and the tip's temperature
    model_errors: tuple[float, float]  # in the same two, from segments or rays; no mesh lowers them


def finned_cell(model: Model) -> Cell:
    shape = model.shape
    per_metre = 1 / shape.pitch if shape.kind == "annular" else shape.fin_length
    per_metre *= 2 * shape.weld.skips if shape.weld.is_interrupted else 1
    mesher = mesher_for(shape)
    return Cell(model, mesher, shape.kind == "annular", per_metre / mesher.fins)


def _outside_film(model: Model) -> float | OfPlace:
    gas = model.outside
    if gas.film_tip_ratio == 1:
        return gas.convection(1.0)
    return lambda places: gas.convection(model.film_share(model.shape.reach(places[0], places[1])))


def _outside(model: Model, tolerance: float) -> Film:
    gas, shape = model.outside, model.shape
    film = Film(_outside_film(model), gas.temperature, gas.emissivity, gas.radiation_temperature)
    if not model.has_exchange:
        return film
    rays, rings, _ = _views(tolerance)
    is_round = shape.kind == "longitudinal"
    period = shape.pitch * math.ceil(mesher_for(shape).fins) / (shape.radius if is_round else 1)
    return replace(
        film, emissivity=gas.surface_emissivity, exchange=Exchange(period, is_round, rays, rings)
    )


def _views(tolerance: float) -> tuple[int, int, float]:
    return _COARSE_VIEWS if tolerance >= 2 * _COARSE_VIEWS[2] else _FINE_VIEWS


def _strips(model: Model) -> Strips | None:
    shape, deposit = model.shape, model.shape.deposit
    if shape.segments is None:
        return None
    middle = (model.inside.temperature + model.outside.temperature) / 2

    def under_deposit(places: Floats) -> Floats:
        thickness = deposit.root + (deposit.tip - deposit.root) * shape.reach(places[0], places[1])
        return thickness / model.materials.deposit.at(middle)

    return Strips(
        shape.cut_radius, shape.segments.width, FIN_METAL_REGIONS, "outside", under_deposit
    )


def _problem(cell: Cell, mesh: Mesh, tolerance: float) -> Problem:
    model, materials = cell.model, cell.model.materials
    conductivities = vars(materials) | dict.fromkeys(WELD_REGIONS, materials.weld)
    if "lumped_joint" in mesh.topology.regions:
        conductivities["lumped_joint"] = materials.weld.mixed(materials.gap, model.shape.weld.share)
    bore_film = model.inside.coefficient_at(model.inside.temperature)
    conditions = {
        "bore": Film(bore_film, model.inside.temperature),
        "outside": _outside(model, tolerance),
    }
    in_series = 1 / bore_film + model.shape.wall / max(materials.tube.values)
    resistances = {
        name: value
        for name, value in (("bond", model.bond_resistance), ("contact", model.contact_resistance))
        if value > _NEGLIGIBLE_BOND * in_series and name in mesh.topology.surfaces
    }
    return Problem(mesh, conductivities, conditions, resistances, cell.is_revolved, _strips(model))


def _analytical_field(cell: Cell) -> OfPlace:
    """A start that is near enough for one factorisation to serve a whole nonlinear solve."""
    shape = cell.model.shape

    def temperature(places: Floats) -> Floats:
        network = network_at(cell.model, first_temperatures(cell.model))
        reach = shape.reach(places[0], places[1])
        on_fin = network.fin_temperature(shape.height * _STATIONS)
        across_gap = max(shape.weld.gap / shape.height, 1e-9)
        stations = [0.0, *(across_gap + (1 - across_gap) * _STATIONS)]
        return np.asarray(np.interp(reach, stations, [network.root_temperature, *on_fin]))

    return temperature


def solve_cell(cell: Cell, mesh: Mesh, degree: int, tolerance: float) -> CellSolution:
    # Loaded only here, because a process that hands its solves to another must not start PETSc.
    from finjoint.conduction.solver import solved

    roots = tuple(name for name in ROOT_SURFACES if name in mesh.topology.surfaces)
    problem = _problem(cell, mesh, tolerance)
    start: Field | OfPlace = _analytical_field(cell)
    if cell.mesher.is_solid and not problem.is_linear:
        # In 3D a rough solve is far cheaper than the second factorisation that it saves.
        with solved(problem, 1, start, _ROUGH) as rough:
            start = rough.field
    with solved(problem, degree, start, ITERATION_SHARE * tolerance) as solution:
        surface = solution.mean_temperature("outside")
        tip = mesh.tip
        through_fin = solution.heat_leaving((*FIN_METAL_REGIONS, "gap"), roots)
        errors, difference = solution.errors("bore", tip), abs(cell.model.driving_difference)
        energy = max(errors.energy, errors.heat_rate * difference) + errors.sampling
        heat_error = energy / difference if difference else 0.0
        to_middle, model_errors = _beyond_the_plane(
            cell, problem, solution.field, surface, tolerance
        )
        return CellSolution(
            field=solution.field,
            heat_rate=-cell.per_metre * solution.heat_rates["bore"],
            outer_heat_rate=cell.per_metre * solution.heat_rates["outside"],
            fin_heat_rate=cell.per_metre * through_fin,
            tip_temperature=float(solution.field.values[tip]) + to_middle,
            root_temperature=solution.mean_temperature(roots[0]),
            surface_temperature=surface,
            mesh_errors=(cell.per_metre * heat_error, errors.temperature),
            model_errors=model_errors,
        )


def _beyond_the_plane(
    cell: Cell, problem: Problem, field: Field, surface: float, tolerance: float
) -> tuple[float, tuple[float, float]]:
    """What to add for the middle of a segment's tip, and the errors that no mesh removes."""
    model, difference = cell.model, abs(cell.model.driving_difference)
    if problem.strips and difference:
        to_middle, energy = across_strips(problem, field)
        # The slant of a wide, thin segment's edges bends the parabola; at the tip that is left out.
        shape, width = model.shape, problem.strips.width
        bend = width**2 / (6 * (shape.radius + shape.height) * shape.tip_thickness)
        return to_middle, (cell.per_metre * energy / difference, abs(to_middle) * (1 + bend))
    if model.has_exchange:
        gas, error = model.outside, _views(tolerance)[2]
        low, high = field.extremes(FIN_METAL_REGIONS)
        # The fins radiate to each other even where their mean is as hot as the surroundings.
        drive = abs(gas.surroundings - surface) + (high - low) / 2
        radiated = gas.radiation_at(surface) * model.areas.outside * drive
        return 0.0, (error * radiated, error * (high - low))
    return 0.0, (0.0, 0.0)
