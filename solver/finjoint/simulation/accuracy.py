"""Refine the mesh and raise the degree until the estimated error is within the tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from finjoint.errors import CaseError, SolveError
from finjoint.runtime.progress import tell_solve
from finjoint.simulation.cell import ITERATION_SHARE, Cell, CellSolution, solve_cell
from finjoint.simulation.resolution import memory_available, memory_needed, refinement_levels
from finjoint_mesh.arrays import Ints
from finjoint_mesh.errors import MeshError
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.meshers import Mesher
from finjoint_mesh.topology import Topology

# No estimate is smaller than this. It covers what no degree can show: wedges that are meshed a
# little blunt, arcs that are meshed as polynomials, and round-off.
_ERROR_FLOOR = 4e-9
# The shape factor of a long strip of width w with isothermal sides and an even flux q on its end:
# the end's mean rise in temperature is 0.271 q w / k.
_STRIP_SHAPE_FACTOR = 0.271
# The tolerance applies to the whole tube's heat. The fin's part of that heat asks for no finer mesh
# if its error is under these. Under a deposit it ends at a singular corner, and converges slowly.
_ENOUGH_FOR_FIN = 1e-4
_ENOUGH_FOR_FOULED_FIN = 1e-3
# A solve with more unknowns than this takes long enough to be worth a line of progress.
_MANY_UNKNOWNS = 40_000


@dataclass(frozen=True)
class Estimate:
    """A solution with its relative errors. The tip's is relative to the driving difference."""

    solution: CellSolution
    heat_rate_error: float = 0.0
    fin_heat_rate_error: float = 0.0  # zero if it is too small to ask for a finer mesh
    tip_error: float = 0.0
    imbalance: float = 0.0
    model_error: float = 0.0  # the part of `worst` that no finer mesh removes

    @property
    def worst(self) -> float:
        """The tightest tolerance that is met. The tip and the fin's heat are allowed twice it."""
        return max(self.heat_rate_error, self.tip_error / 2, self.fin_heat_rate_error / 2)


def solve_to_tolerance(cell: Cell, tolerance: float) -> Estimate:
    """Return the first solution that is within the tolerance, or else the best that was found."""
    best: Estimate | None = None
    for mesh, degree in _meshes_and_degrees(cell.mesher, tolerance):
        estimate = _solve_and_estimate(cell, mesh, degree, tolerance)
        if best is None or estimate.worst < best.worst:
            best = estimate
            best_degree = degree
        elif estimate.imbalance > tolerance:
            break  # Round-off has taken over.
        elif cell.mesher.is_3d and degree == best_degree:
            break  # A finer 3D mesh gained nothing, and the next would take minutes.
        # A finer mesh could remove at most a third of an error that is 1.5 times the model's.
        if best.worst <= max(tolerance, 1.5 * best.model_error):
            break
    assert best is not None
    if best.imbalance > 0.01:
        raise SolveError(
            "Round-off has spoilt the energy balance: the case's sizes or conductivities "
            "span too many orders of magnitude."
        )
    return best


def _meshes_and_degrees(mesher: Mesher, tolerance: float) -> Iterator[tuple[Mesh, int]]:
    """Yield each level of refinement that can be meshed and fits in memory. Raise if none does."""
    has_yielded = False
    failure = None
    for level in refinement_levels(mesher, tolerance):
        try:
            if mesher.is_3d and (needed := memory_needed(mesher, level)) > memory_available():
                if has_yielded:
                    return
                raise CaseError(
                    f"solver.tolerance = {tolerance:g}: this interrupted weld would need about "
                    f"{needed / 1e9:.1f} GB of memory, and {memory_available() / 1e9:.1f} GB is "
                    "free. Ask for a looser tolerance, or leave out the deposit or the fillet."
                )
            mesh = mesher.build(level.resolution)
        except MeshError as error:  # A thin curved cell may turn inside out at one level alone.
            failure = error
        else:
            has_yielded = True
            yield mesh, level.degree
    if not has_yielded:
        raise SolveError(f"Meshing failed: {failure}") from failure


def _solve_and_estimate(cell: Cell, mesh: Mesh, degree: int, tolerance: float) -> Estimate:
    """Solve on one mesh, and add up the errors from every source."""
    cells = len(mesh.topology.cells)
    dimension = mesh.topology.dimension
    is_large = cells * degree**dimension > _MANY_UNKNOWNS
    tell_solve(f"{cells} cells of degree {degree} in {dimension}D" if is_large else "")
    solution = solve_cell(cell, mesh, degree, tolerance)
    difference = abs(cell.model.driving_difference)
    if difference == 0:
        return Estimate(solution)

    heat_rate = abs(solution.heat_rate)
    from_mesh = solution.mesh_errors
    from_model = solution.model_errors
    from_gap = _error_at_gap_openings(cell, solution, degree)
    from_iteration = 0.0 if cell.model.is_linear else 2 * ITERATION_SHARE * tolerance
    imbalance = abs(solution.outer_heat_rate - solution.heat_rate) / heat_rate
    heat_error = (from_mesh.heat_rate + from_model.heat_rate + from_gap) / heat_rate
    # The imbalance is doubled as a margin of safety.
    heat_error += from_iteration + 2 * imbalance + _ERROR_FLOOR

    tip_error = (from_mesh.tip_temperature + from_model.tip_temperature) / difference
    # An error in the heat also shifts the temperatures. The half is an allowance and not a derived
    # bound; docs/verification.md compares the sum with true errors.
    tip_error += heat_error / 2
    model_heat_error = from_model.heat_rate / heat_rate
    model_tip_error = from_model.tip_temperature / difference + model_heat_error / 2
    model_error = max(model_heat_error, model_tip_error / 2)

    # A fin that carries next to nothing need not be known better than the tube as a whole.
    fin_error = from_mesh.heat_rate / max(abs(solution.fin_heat_rate), 0.05 * heat_rate)
    is_fouled = "deposit" in mesh.topology.regions
    if fin_error < (_ENOUGH_FOR_FOULED_FIN if is_fouled else _ENOUGH_FOR_FIN):
        fin_error = 0.0
    return Estimate(solution, heat_error, fin_error, tip_error, imbalance, model_error)


def _error_at_gap_openings(cell: Cell, solution: CellSolution, degree: int) -> float:
    """The error in W/m where the gap opens to the gas, if the cells there are too deep.

    The gas warms the air in the gap only to a depth of about the gap's width. Cells that are much
    deeper cannot show that layer at any degree, so they take in too much heat and the estimate from
    the degrees misses it. The unstructured mesher always resolves the layer.
    """
    model = cell.model
    mesh = solution.field.mesh
    if "gap" not in mesh.topology.regions or cell.mesher.is_unstructured:
        return 0.0
    nodes = _nodes_of_open_gap_cells(mesh.topology)
    if len(nodes) == 0:
        return 0.0
    width = model.shape.weld.gap
    cell_depth = max(max(y) - min(y) for y in mesh.points[nodes, 1].tolist())
    # A cell of degree p resolves a layer at its side down to about its depth over p².
    unresolved_share = 1 / (1 + (degree**2 * width / cell_depth) ** 2)

    # The layer's resistance, in series with the film, would lower the conductance by this much.
    # The gap opens at each of the fin's two faces.
    root = solution.root_temperature
    film = model.outside.coefficient_at(root, model.film_share(0.0))
    biot = film * _STRIP_SHAPE_FACTOR * width / model.materials.gap.at(root)
    conductance = 2 * width * model.shape.fin_length * film * biot / (1 + biot)
    excess = model.outside.ambient_at(root) - root
    # The heat taken in is conductance * excess, and the share of it that changes the tube's heat
    # rate is excess / driving difference.
    return float(unresolved_share * conductance * excess**2 / abs(model.driving_difference))


@lru_cache(maxsize=32)
def _nodes_of_open_gap_cells(topology: Topology) -> Ints:
    """A row of nodes for each of the gap's cells that the gas touches."""
    cells = np.intersect1d(topology.surfaces["outside"][:, 0], topology.regions["gap"])
    return topology.cells.reshape(len(topology.cells), -1)[cells]
