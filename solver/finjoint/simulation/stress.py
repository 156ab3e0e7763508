"""The stress in a welded joint, on its solved temperatures and to an estimated error."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from finjoint.case.contents import Loads
from finjoint.case.mechanics import NOTHING_TO_STRESS
from finjoint.case.model import Model, part_of
from finjoint.conduction.field import Field
from finjoint.elasticity.problem import Problem
from finjoint.elasticity.solver import solve
from finjoint.errors import CaseError
from finjoint.results.solved_field import SolvedStress
from finjoint.simulation.accuracy import Estimate, solve_to_tolerance
from finjoint.simulation.cell import finned_cell
from finjoint.simulation.other_sections import stress_on_other_sections
from finjoint.simulation.stress_figures import Gauges, figures_from
from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.shapes.contact import Contact
from finjoint_mesh.geometry.throat import has_closed_gap
from finjoint_mesh.metal import CONTACTS, HeldMetal, held_metal

# The stress's tolerance is this many times the heat's, or that of the default if it is looser.
_TIMES_THE_HEATS = 150
_DEFAULT_TOLERANCE = 1e-4
_LEAST_DEGREE = 4
# On these graded meshes the error falls no faster than this power of the degree, so an
# extrapolation that assumes it removes part of the error, and does not overshoot.
_ORDER = 5
# Every estimate includes this share of the tolerance, since two degrees may agree by chance.
_ALLOWANCE = 0.03
# This share of a correction to a reading counts as error too.
_DOUBTFUL_SHARE = 0.3
# A body that expands freely is left with some tens of pascals of round-off, which differ between
# machines. No error is measured against a hoop stress of less than this many.
_ROUND_OFF = 1e4
# Finer meshes are those that meet these shares of the heat's tolerance.
_REFINEMENTS = (0.1, 0.01)


@dataclass(frozen=True)
class Stress:
    """Each mapping is by the keys of a result. A figure that is undefined is left out."""

    figures: dict[str, float]
    errors: dict[str, float]
    from_heat: dict[str, float]
    from_pressure: dict[str, float]
    tolerance: float
    tolerance_met: float  # the greatest error from the mesh, as a share of its figure's size
    solved: SolvedStress


def stress_in(model: Model, loads: Loads, estimate: Estimate, heat_tolerance: float) -> Stress:
    """Return the first stress that meets its tolerance, or else the best one found.

    `estimate` has the model's temperatures, which were solved to `heat_tolerance`.
    """
    heat_tolerance = min(heat_tolerance, _DEFAULT_TOLERANCE)
    tolerance = _TIMES_THE_HEATS * heat_tolerance
    tried = []
    for temperatures in _ever_finer(model, estimate, heat_tolerance):
        tried.append(_stress_on(model, loads, temperatures, tolerance))
        if tried[-1].tolerance_met <= tolerance:
            break
    return min(tried, key=lambda stress: stress.tolerance_met)


def _ever_finer(model: Model, estimate: Estimate, tolerance: float) -> Iterator[Estimate]:
    shape = model.shape
    if has_closed_gap(shape.weld) and not shape.extra(Contact):
        # A gap of 0 passes heat as metal does, so its mesh has no crack. This contact adds one.
        crack = Contact(tuple(shape.weld.bridges))
        model = replace(model, shape=replace(shape, extras=(*shape.extras, crack)))
        estimate = solve_to_tolerance(finned_cell(model), tolerance)
    yield estimate
    for share in _REFINEMENTS:
        yield solve_to_tolerance(finned_cell(model), share * tolerance)


def _stress_on(model: Model, loads: Loads, estimate: Estimate, tolerance: float) -> Stress:
    temperature = estimate.solution.field
    metal = held_metal(temperature.mesh)
    if not metal.has_tip:
        raise CaseError(NOTHING_TO_STRESS)
    problem = _problem(model, loads, temperature, metal)
    degree = max(len(temperature.nodes) - 1, _LEAST_DEGREE)
    solutions = solve(problem, [degree - 1, degree])
    fields = solutions[-1]
    gauges = Gauges(problem, model.shape, fields.heat.gauss_points)
    # Each of these two is shaped (load case, reading).
    coarse, fine = np.array([[gauges.read(field) for field in each] for each in solutions])
    change = fine - coarse
    fine += change / ((degree / (degree - 1)) ** _ORDER - 1)  # This is Richardson's extrapolation.

    def figures(readings: Floats) -> dict[str, float]:
        by_key = figures_from(readings, gauges.throat)
        return {key: value + 0.0 for key, value in by_key.items() if not math.isnan(value)}

    # An error is relative to its figure, or to the size that such a figure typically has. Otherwise
    # a figure that happens to be near zero could never meet a tolerance.
    fin, hottest = loads.materials["fin"], temperature.values.max()
    modulus = float(fin.youngs_modulus.at(hottest))
    hoop_stress = sum(map(gauges.mean_size_of_hoop_stress, fields)) + _ROUND_OFF
    sizes = np.maximum(abs(fine).sum(axis=0), gauges.typical_readings(hoop_stress, modulus))
    # At a crack's tip the error falls as the square of the degree, and so is a little under this
    # many times the change from the degree below. At any other corner it falls faster.
    from_mesh = degree / 2 * abs(change).sum(axis=0) + _ALLOWANCE * tolerance * sizes
    from_mesh += _DOUBTFUL_SHARE * gauges.corrections(fields.both)
    # An error in the heat is one in a resistance, and so in the drop of temperature across it. A
    # temperature that is out by δT shifts the hoop stress by up to E α δT.
    temperature_error = estimate.heat_rate_error * abs(model.driving_difference)
    shift = modulus * float(fin.expansion.at(hottest)) * temperature_error
    size_of = figures(sizes)
    other = stress_on_other_sections(problem, model.shape, fields)
    return Stress(
        figures=figures(fine.sum(axis=0)),
        errors=figures(from_mesh + sizes * shift / hoop_stress),
        from_heat=figures(fine[0]),
        from_pressure=figures(fine[1]),
        tolerance=tolerance,
        tolerance_met=max(
            error / size_of[key] for key, error in figures(from_mesh).items() if size_of[key]
        ),
        solved=SolvedStress(temperature, metal.cells, fields.both, other),
    )


def _problem(model: Model, loads: Loads, temperature: Field, metal: HeldMetal) -> Problem:
    topology = metal.mesh.topology
    return Problem(
        metal.mesh,
        materials={region: loads.materials[part_of(region)] for region in topology.regions},
        temperature=lambda points: temperature.temperature(points)[metal.cells],
        free_temperature=loads.free_temperature,
        pressure=loads.pressure_difference,
        cracks=tuple(name for name in CONTACTS if name in topology.surfaces),
        cut_radius=model.shape.cut_radius,
    )
