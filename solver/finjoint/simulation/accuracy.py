"""Refine until the estimated error is within the tolerance.

The estimate starts from the change between degrees p − 1 and p on one mesh. The error falls
most slowly when the cell at a crack's tip dominates it, and then what is left after degree p
is about p / 2 times that change. One more than this factor is used for every case.
"""

from dataclasses import dataclass

import numpy as np

from finjoint.errors import CaseError, SolveError
from finjoint.simulation.cell import Cell, CellSolution, solve_cell
from finjoint.simulation.resolution import Rung, ladder, memory_available, memory_needed
from finjoint_mesh.errors import MeshError

# What the two degrees share and so cannot reveal: blunted wedges, polynomial arcs, round-off.
_ERROR_FLOOR = 4e-9
# Even flux into the end of a strip with held sides warms it by this many widths over conductivity.
_STRIP_RESISTANCE = 0.271
# The tolerance is for the whole tube's heat, and the fin's share is not pursued below these
# errors. Under a deposit that share ends at a singular corner, and converges slowly.
_FIN_ERROR, _FOULED_FIN_ERROR = 1e-4, 1e-3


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
    for rung in ladder(cell.mesher, tolerance):
        if (
            cell.mesher.is_solid
            and (needed := memory_needed(cell.mesher, rung)) > memory_available()
        ):
            if best:
                break
            raise CaseError(
                f"solver.tolerance = {tolerance:g}: this interrupted weld would need about "
                f"{needed / 1e9:.1f} GB of memory, and {memory_available() / 1e9:.1f} GB is free. "
                "Ask for a looser tolerance, or leave out the deposit or the fillet."
            )
        estimate = _estimate(cell, rung, tolerance)
        if (
            best
            and estimate.worst > best.worst
            and (cell.mesher.is_solid or estimate.imbalance > tolerance)
        ):
            break  # round-off has taken over, or more would cost minutes for nothing
        if best is None or estimate.worst < best.worst:
            best = estimate
        if best.worst <= max(tolerance, 1.5 * best.model_error):
            break
    assert best is not None
    if best.imbalance > 0.01:
        raise SolveError(
            "Round-off has spoilt the energy balance: the case's sizes or conductivities "
            "span too many orders of magnitude."
        )
    return best


def _estimate(cell: Cell, rung: Rung, tolerance: float) -> Estimate:
    try:
        mesh = cell.mesher.build(rung.resolution)
    except MeshError as error:
        raise SolveError(f"Meshing failed: {error}") from error
    if cell.model.driving_difference == 0:
        return Estimate(solve_cell(cell, mesh, rung.degree, tolerance))
    if cell.model.is_linear:
        # One solve gives a bound on the changes. Only if that is too loose are they solved for.
        fine = solve_cell(cell, mesh, rung.degree, tolerance, bound_changes=True)
        heat, tip = fine.change_bounds
        if (bounded := _from_changes(cell, fine, rung.degree, heat, tip, heat)).worst <= tolerance:
            return bounded
        coarse = solve_cell(cell, mesh, rung.degree - 1, tolerance)
    else:
        coarse = solve_cell(cell, mesh, rung.degree - 1, tolerance)
        fine = solve_cell(cell, mesh, rung.degree, tolerance, guess=coarse.field)
    # Solved changes get the margin that their bounds have by nature.
    # The change at the tip alone can vanish by chance, so the other corners of its cell count too.
    ends = [s.field.values[mesh.tip[0]] for s in (coarse, fine)]
    ends = [values[(slice(None, None, len(values) - 1),) * values.ndim] for values in ends]
    return _from_changes(
        cell,
        fine,
        rung.degree,
        heat=1.3 * abs(coarse.heat_rate - fine.heat_rate),
        tip=1.5 * float(abs(ends[0] - ends[1]).max(initial=0.0)),
        fin=abs(coarse.fin_heat_rate - fine.fin_heat_rate),
    )


def _from_changes(
    cell: Cell, solution: CellSolution, degree: int, heat: float, tip: float, fin: float
) -> Estimate:
    """From how far the heat rate, the tip's temperature and the fin's heat move with the degree."""
    factor, total = degree / 2 + 1, abs(solution.heat_rate)
    imbalance = abs(solution.outer_heat_rate - solution.heat_rate) / total
    model_heat, model_tip = solution.model_errors
    unseen = _missed_at_mouths(cell, solution, degree) + model_heat
    heat_error = (factor * heat + unseen) / total + 2 * imbalance + _ERROR_FLOOR
    if len(solution.field.mesh.centre_line) == 0:
        return Estimate(solution, heat_error, imbalance=imbalance)
    difference = abs(cell.model.driving_difference)
    tip_error = (factor * tip + model_tip) / difference + heat_error / 2
    model_error = max(model_heat / total, model_tip / difference / 2 + model_heat / total / 4)
    # A fin that carries next to nothing need not be known better than the tube as a whole.
    fin_error = factor * fin / max(abs(solution.fin_heat_rate), 0.05 * total)
    is_fouled = "deposit" in solution.field.mesh.topology.regions
    if fin_error < (_FOULED_FIN_ERROR if is_fouled else _FIN_ERROR):
        fin_error = 0.0
    return Estimate(solution, heat_error, fin_error, tip_error, imbalance, model_error)


def _missed_at_mouths(cell: Cell, solution: CellSolution, degree: int) -> float:
    """W/m that neither degree can see, where cells are much deeper than the gap is wide.

    The gas warms a gap's mouth to a depth of about its opening, and so gives it less heat than
    cells that are too deep to show this. The free mesher always resolves a mouth.
    """
    model, mesh = cell.model, solution.field.mesh
    if "gap" not in mesh.topology.regions or cell.mesher.is_free:
        return 0.0
    at_mouth = np.intersect1d(mesh.topology.surfaces["outside"][:, 0], mesh.topology.regions["gap"])
    if len(at_mouth) == 0:
        return 0.0
    opening, root = model.shape.weld.gap, solution.root_temperature
    depth = np.ptp(mesh.points[mesh.topology.cells[at_mouth], 1], axis=2).max()
    unresolved = 1 / (1 + (degree**2 * opening / depth) ** 2)
    film = model.outside.coefficient_at(root, model.film_share(0.0))
    biot = film * _STRIP_RESISTANCE * opening / model.materials.gap.at(root)
    lost_conductance = 2 * opening * model.shape.fin_length * film * biot / (1 + biot)
    excess = model.outside.ambient_at(root) - root
    return float(unresolved * lost_conductance * excess**2 / abs(model.driving_difference))
