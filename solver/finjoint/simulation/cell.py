"""One finite-element solve of a model's repeating cell, scaled to a metre of tube."""

import math
from dataclasses import dataclass

from finjoint.case.model import Model
from finjoint.conduction.field import Field
from finjoint.conduction.problem import Film, OfPlace, Problem
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.meshers import Mesher, mesher_for, plain_mesher
from finjoint_mesh.names import FIN_METAL_REGIONS, ROOT_SURFACES, WELD_REGIONS

# A bond this good changes the heat rate by less than the round-off that it would cause.
_NEGLIGIBLE_BOND = 1e-9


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
    change_bounds: tuple[float, float]  # on the heat rate and the tip, were the degree one lower


def finned_cell(model: Model) -> Cell:
    shape = model.shape
    per_metre = 1 / shape.pitch if shape.kind == "annular" else shape.fin_length
    per_metre *= 2 * shape.weld.skips if shape.weld.is_interrupted else 1
    mesher = mesher_for(shape)
    return Cell(model, mesher, shape.kind == "annular", per_metre / mesher.fins)


def plain_cell(model: Model) -> Cell:
    tube = model.shape.plain
    depth = 2 * math.pi * tube.radius if tube.flat else 1.0
    return Cell(model, plain_mesher(tube), not tube.flat, depth / tube.wall)


def _outside_film(model: Model) -> float | OfPlace:
    mean = model.outside.film_coefficient
    if model.outside.film_tip_ratio == 1:
        return mean
    return lambda places: mean * model.film_share(model.shape.reach(places[0], places[1]))


def _problem(cell: Cell, mesh: Mesh) -> Problem:
    model, materials = cell.model, cell.model.materials
    conductivities = vars(materials) | dict.fromkeys(WELD_REGIONS, materials.weld)
    if "lumped_joint" in mesh.topology.regions:
        conductivities["lumped_joint"] = materials.weld.mixed(materials.gap, model.shape.weld.share)
    bore_film = model.inside.coefficient_at(model.inside.temperature)
    gas = model.outside
    conditions = {
        "bore": Film(bore_film, model.inside.temperature),
        "outside": Film(_outside_film(model), gas.temperature, gas.emissivity),
    }
    in_series = 1 / bore_film + model.shape.wall / max(materials.tube.values)
    resistances = {
        name: value
        for name, value in (("bond", model.bond_resistance), ("contact", model.contact_resistance))
        if value > _NEGLIGIBLE_BOND * in_series and name in mesh.topology.surfaces
    }
    return Problem(mesh, conductivities, conditions, resistances, cell.is_revolved)


def solve_cell(
    cell: Cell, mesh: Mesh, degree: int, guess: Field | None = None, bound_changes: bool = False
) -> CellSolution:
    # Loaded only here, because a process that hands its solves to another must not start PETSc.
    from finjoint.conduction.solver import solved

    roots = [name for name in ROOT_SURFACES if name in mesh.topology.surfaces]
    with solved(_problem(cell, mesh), degree, guess) as solution:
        surface = solution.mean_temperature("outside")
        tip = mesh.tip
        through_fin = solution.heat_leaving((*FIN_METAL_REGIONS, "gap"), roots) if roots else 0.0
        bounds = math.inf, math.inf
        if bound_changes:
            energy, at_tip = solution.top_degree_effect(tip)
            bounds = cell.per_metre * energy / abs(cell.model.temperature_difference), at_tip
        return CellSolution(
            field=solution.field,
            heat_rate=-cell.per_metre * solution.heat_rates["bore"],
            outer_heat_rate=cell.per_metre * solution.heat_rates["outside"],
            fin_heat_rate=cell.per_metre * through_fin,
            tip_temperature=float(solution.field.values[tip]),
            root_temperature=solution.mean_temperature(roots[0]) if roots else surface,
            surface_temperature=surface,
            change_bounds=bounds,
        )
