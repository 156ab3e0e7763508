"""Refine until the estimated error is within the tolerance."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from finjoint.errors import CaseError, SolveError
from finjoint.runtime.progress import tell_solve
from finjoint.simulation.cell import ITERATION_SHARE, Cell, CellSolution, solve_cell
from finjoint.simulation.resolution import ladder, memory_available, memory_needed
from finjoint_mesh.arrays import Ints
from finjoint_mesh.errors import MeshError
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.meshers import Mesher
from finjoint_mesh.topology import Topology

# What no degree reveals: blunted wedges, polynomial arcs, round-off.
_ERROR_FLOOR = 4e-9
# Even flux into the end of a strip with held sides warms it by this many widths over conductivity.
_STRIP_RESISTANCE = 0.271
# The tolerance is for the whole tube's heat, and the fin's share is not pursued below these
# errors. Under a deposit that share ends at a singular corner, and converges slowly.
_FIN_ERROR, _FOULED_FIN_ERROR = 1e-4, 1e-3
_MANY_UNKNOWNS = 40_000


@dataclass(frozen=True)
class Estimate:
    """A solution with its errors, each relative; the tip's is to the fluids' difference."""

    solution: CellSolution
    heat_rate_error: float = 0.0
    fin_heat_rate_error: float = 0.0
    tip_error: float = 0.0
    imbalance: float = 0.0
    model_error: float = 0.0  # the part of `worst` that no finer mesh removes

    @property
    def worst(self) -> float:
        """The tolerance that this meets. The tip and the fin's heat are allowed twice it."""
        return max(self.heat_rate_error, self.tip_error / 2, self.fin_heat_rate_error / 2)


def solve_to_tolerance(cell: Cell, tolerance: float) -> Estimate:
    """The first estimate within the tolerance, or else the best that the ladder gives."""
    best: Estimate | None = None
    for mesh, degree in _meshes(cell.mesher, tolerance):
        estimate = _estimate(cell, mesh, degree, tolerance)
        if best is None or estimate.worst < best.worst:
            best, best_degree = estimate, degree
        elif estimate.imbalance > tolerance or (cell.mesher.is_solid and degree == best_degree):
            break  # round-off has taken over, or more would cost minutes for nothing
        if best.worst <= max(tolerance, 1.5 * best.model_error):
            break
    assert best is not None
    if best.imbalance > 0.01:
        raise SolveError(
            "Round-off has spoilt the energy balance: the case's sizes or conductivities "
            "span too many orders of magnitude."
        )
    return best


def _meshes(mesher: Mesher, tolerance: float) -> Iterator[tuple[Mesh, int]]:
    """Each rung that can be meshed and fits in memory, with its degree. Raises if none does."""
    has_any, failure = False, None
    for rung in ladder(mesher, tolerance):
        try:
            if mesher.is_solid and (needed := memory_needed(mesher, rung)) > memory_available():
                if has_any:
                    return
                raise CaseError(
                    f"solver.tolerance = {tolerance:g}: this interrupted weld would need about "
                    f"{needed / 1e9:.1f} GB of memory, and {memory_available() / 1e9:.1f} GB is "
                    "free. Ask for a looser tolerance, or leave out the deposit or the fillet."
                )
            mesh = mesher.build(rung.resolution)
        except MeshError as error:  # a thin curved cell may fold at one resolution alone
            failure = error
        else:
            has_any = True
            yield mesh, rung.degree
    if not has_any:
        raise SolveError(f"Meshing failed: {failure}") from failure


def _estimate(cell: Cell, mesh: Mesh, degree: int, tolerance: float) -> Estimate:
    cells, dimension = len(mesh.topology.cells), mesh.topology.dimension
    is_large = cells * degree**dimension > _MANY_UNKNOWNS
    tell_solve(f"{cells} cells of degree {degree} in {dimension}D" if is_large else "")
    solution = solve_cell(cell, mesh, degree, tolerance)
    if cell.model.driving_difference == 0:
        return Estimate(solution)
    return _with_all_errors(cell, solution, degree, tolerance)


def _with_all_errors(cell: Cell, solution: CellSolution, degree: int, tolerance: float) -> Estimate:
    """The mesh's errors, and those that it cannot show."""
    heat, tip = solution.mesh_errors
    total = abs(solution.heat_rate)
    floor = _ERROR_FLOOR + (0.0 if cell.model.is_linear else 2 * ITERATION_SHARE * tolerance)
    imbalance = abs(solution.outer_heat_rate - solution.heat_rate) / total
    model_heat, model_tip = solution.model_errors
    unseen = _missed_at_mouths(cell, solution, degree) + model_heat
    heat_error = (heat + unseen) / total + 2 * imbalance + floor
    difference = abs(cell.model.driving_difference)
    tip_error = (tip + model_tip) / difference + heat_error / 2
    model_error = max(model_heat / total, model_tip / difference / 2 + model_heat / total / 4)
    # A fin that carries next to nothing need not be known better than the tube as a whole.
    fin_error = heat / max(abs(solution.fin_heat_rate), 0.05 * total)
    is_fouled = "deposit" in solution.field.mesh.topology.regions
    if fin_error < (_FOULED_FIN_ERROR if is_fouled else _FIN_ERROR):
        fin_error = 0.0
    return Estimate(solution, heat_error, fin_error, tip_error, imbalance, model_error)


def _missed_at_mouths(cell: Cell, solution: CellSolution, degree: int) -> float:
    """W/m that no degree can see, where cells are much deeper than the gap is wide.

    The gas warms a gap's mouth to a depth of about its opening, and so gives it less heat than
    cells that are too deep to show this. The free mesher always resolves a mouth.
    """
    model, mesh = cell.model, solution.field.mesh
    if "gap" not in mesh.topology.regions or cell.mesher.is_free:
        return 0.0
    at_mouth = _nodes_at_mouths(mesh.topology)
    if len(at_mouth) == 0:
        return 0.0
    opening, root = model.shape.weld.gap, solution.root_temperature
    depth = max(max(across) - min(across) for across in mesh.points[at_mouth, 1].tolist())
    unresolved = 1 / (1 + (degree**2 * opening / depth) ** 2)
    film = model.outside.coefficient_at(root, model.film_share(0.0))
    biot = film * _STRIP_RESISTANCE * opening / model.materials.gap.at(root)
    lost_conductance = 2 * opening * model.shape.fin_length * film * biot / (1 + biot)
    excess = model.outside.ambient_at(root) - root
    return float(unresolved * lost_conductance * excess**2 / abs(model.driving_difference))


@lru_cache(maxsize=32)
def _nodes_at_mouths(topology: Topology) -> Ints:
    """A row for each of the gap's cells that the gas touches."""
    cells = set(topology.surfaces["outside"][:, 0].tolist()) & set(topology.regions["gap"].tolist())
    return topology.cells.reshape(len(topology.cells), -1)[sorted(cells)]
