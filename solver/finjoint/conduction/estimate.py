"""How far a solution is from the exact one, judged from its own highest polynomial degrees.

The energy of a cell's top degree bounds what that degree gained. What higher degrees would still
gain is a multiple of it, which is largest where the last degree gained nearly as much as the one
before. At a crack's tip, the slowest case, it is about half the degree.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from finjoint.conduction.equations import Equations
from finjoint.conduction.problem import Film, Flux
from finjoint.conduction.quadrature import sampling_errors
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

# The multiple is this times the square of the ratio of the last two degrees' energies. At degree 3,
# and in 3D, that ratio misleads more often, so its least is higher. See docs/verification.md.
_STEEPNESS, _LEAST_MULTIPLE, _LEAST_IF_COARSE = 40.0, 0.5, 1.0


class Errors(NamedTuple):
    energy: float  # in W·K; if linear, the heat rate's error times the driving difference
    sampling: float  # likewise, and besides, from the kinks in tables of conductivity
    heat_rate: float  # in W, through the chosen surface; only for a nonlinear problem
    temperature: float  # in K, at the chosen node


@cache
def _part_of_degree(nodes: lagrange.Nodes, axes: int, below_top: int) -> Floats:
    """The matrix that takes a cell's values, as a row, to the part of them of one degree."""
    with_it: Any = 1.0
    without_it: Any = 1.0
    for _ in range(axes):
        with_it = np.kron(with_it, lagrange.lowered(nodes, below_top))
        without_it = np.kron(without_it, lagrange.lowered(nodes, below_top + 1))
    return np.ascontiguousarray((with_it - without_it).T)


def errors_left(equations: Equations, surface: str, node: tuple[int, ...]) -> Errors:
    """`surface` has a film, and `node` is (cell, i, j[, k])."""
    space = equations.space
    degree, axes = len(space.nodes) - 1, space.dofs.ndim - 1
    dofs, to_top = space.dofs.reshape(len(space.dofs), -1), _part_of_degree(space.nodes, axes, 0)
    values = space.excess[dofs]
    top = values @ to_top
    heat = equations.conducted_in_cells(top)
    energies, slowest = np.vecdot(top, heat), degree / 2 + 1
    multiples = np.full(len(energies), slowest)
    if degree > 2:
        second = values @ _part_of_degree(space.nodes, axes, 1)
        ratios = energies / (np.vecdot(second, equations.conducted_in_cells(second)) + 1e-300)
        least = _LEAST_IF_COARSE if degree == 3 or axes == 3 else _LEAST_MULTIPLE
        multiples = (_STEEPNESS * np.minimum(ratios, 1) ** 2).clip(least, slowest)
    on_surfaces = slowest * max(equations.energy_of(top) - energies.sum(), 0.0)
    energy = float(multiples @ energies + on_surfaces)

    def effect_on(load: Floats) -> float:
        """The error of a weighted sum of the temperatures, from the field that they cause."""
        influence = equations.correction(load)[dofs]
        in_cells = multiples @ np.abs(np.vecdot(influence @ to_top, heat))
        return float(in_cells * energy / max(energy - on_surfaces, 0.1 * energy, 1e-300))

    heat_rate = 0.0
    if not equations.problem.is_linear:
        film = equations.natural[surface]
        assert isinstance(film, Film) and not callable(film.coefficient)
        sides = equations.surfaces[surface]
        heat_rate = effect_on(equations.surface_loss(Flux(-film.coefficient), sides))
    at_node = np.zeros(len(space.excess))
    at_node[space.dofs[node]] = 1.0
    multiples[node[0]] = slowest  # the field of a point is singular, however smooth the solution
    missed_energy, missed_kelvin = _missed_at_kinks(equations, values)
    return Errors(energy, missed_energy, heat_rate, effect_on(at_node) + missed_kelvin)


def _missed_at_kinks(equations: Equations, values: Floats) -> tuple[float, float]:
    """In W·K and in K, what sampling a table of conductivity may cost; no degree shows it."""
    if not equations.varying:
        return 0.0, 0.0
    kelvin = equations.reference + values.reshape(equations.space.dofs.shape)
    shares = sampling_errors(equations.varying, kelvin)
    if not shares.any():
        return 0.0, 0.0
    rises = values - values[:, :1]
    energies = np.abs(np.vecdot(rises, equations.conducted_in_cells(rises)))
    return float(shares @ energies), float((shares * np.ptp(values, axis=1)).max())
