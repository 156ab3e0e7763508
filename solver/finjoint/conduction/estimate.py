"""How far a solution is from the exact one, judged from its own highest polynomial degrees.

The energy of a cell's top degree bounds what that degree gained. What higher degrees would still
gain is a multiple of it, which is largest where the last degree gained nearly as much as the one
before. At a crack's tip, the slowest case, it is about half the degree.
"""

from typing import NamedTuple

import numpy as np

from finjoint.conduction.equations import Equations
from finjoint.conduction.problem import Film, Flux
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

# The multiple is this times the square of the ratio of the last two degrees' energies. At degree 3,
# and in 3D, that ratio misleads more often, so its least is higher. See docs/verification.md.
_STEEPNESS, _LEAST_MULTIPLE, _LEAST_IF_COARSE = 40.0, 0.5, 1.0


class Errors(NamedTuple):
    energy: (
        float  # in W·K; for a linear problem, the heat rate's error times the driving difference
    )
    heat_rate: float  # in W, through the chosen surface; only for a nonlinear problem
    temperature: float  # in K, at the chosen node


def errors_left(equations: Equations, surface: str, node: tuple[int, ...]) -> Errors:
    """`surface` has a film, and `node` is (cell, i, j[, k])."""
    space = equations.space
    degree, axes = len(space.nodes) - 1, space.dofs.ndim - 1

    def without(values: Floats, degrees: int) -> Floats:
        return lagrange.along_each_axis(values, [lagrange.lowered(space.nodes, degrees)] * axes)

    def in_each_cell(first: Floats, second: Floats) -> Floats:
        return np.asarray((first * second).reshape(len(first), -1).sum(axis=1))

    values = space.excess[space.dofs]
    lower = without(values, 1)
    top = values - lower
    heat = equations.conducted_in_cells(top)
    energies, slowest = in_each_cell(top, heat), degree / 2 + 1
    multiples = np.full(len(energies), slowest)
    if degree > 2:
        second = lower - without(values, 2)
        ratios = energies / (in_each_cell(second, equations.conducted_in_cells(second)) + 1e-300)
        least = _LEAST_IF_COARSE if degree == 3 or axes == 3 else _LEAST_MULTIPLE
        multiples = np.clip(_STEEPNESS * np.minimum(ratios, 1) ** 2, least, slowest)
    on_surfaces = slowest * max(equations.energy_of(top) - energies.sum(), 0.0)
    energy = float(multiples @ energies + on_surfaces)

    def effect_on(load: Floats, multiples: Floats) -> float:
        """The error of a weighted sum of the temperatures, from the field that they cause."""
        influence = equations.correction(load)[space.dofs]
        in_cells = multiples @ np.abs(in_each_cell(influence - without(influence, 1), heat))
        return float(in_cells * energy / max(energy - on_surfaces, 0.1 * energy, 1e-300))

    at_node, heat_rate = np.zeros(len(space.excess)), 0.0
    at_node[space.dofs[node]] = 1.0
    if not equations.problem.is_linear:
        film = equations.natural[surface]
        assert isinstance(film, Film) and not callable(film.coefficient)
        heat_rate = effect_on(
            equations.surface_loss(Flux(-film.coefficient), equations.surfaces[surface]), multiples
        )
    # The field of a point is singular there, however smooth the solution is.
    near_node = np.where(np.arange(len(multiples)) == node[0], slowest, multiples)
    return Errors(energy, heat_rate, effect_on(at_node, near_node))
