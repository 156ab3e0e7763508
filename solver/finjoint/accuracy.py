"""Refine until the estimated error is within the tolerance.

The estimate starts from the change between degrees p − 1 and p on one mesh. The error falls
most slowly when the cell at a crack's tip dominates it, as (p + ½)⁻², and then what is left
after degree p is about (p − 1) / 2 times that change. Twice this factor is used for every case.
"""

from dataclasses import dataclass

import numpy as np

from finjoint.cell import Cell, CellSolution, solve_cell
from finjoint.errors import CaseError, SolveError
from finjoint.resolution import Rung, ladder, memory_available, memory_needed
from finjoint_mesh.errors import MeshError
from finjoint_mesh.mesh import build_mesh

# What the two degrees share and so cannot reveal: blunted wedges, polynomial arcs, round-off.
_ERROR_FLOOR = 4e-9
# Under a deposit the fin's share of the heat ends at a singular corner and converges slowly,
# so refinement stops asking for it at this error.
_FOULED_FIN_ERROR = 1e-3


@dataclass(frozen=True)
class Estimate:
    """A solution with its errors, each relative; the tip's is to the fluids' difference."""

    solution: CellSolution
    heat_rate_error: float = 0.0
    fin_heat_rate_error: float = 0.0
    tip_error: float = 0.0
    imbalance: float = 0.0

    @property
    def worst(self) -> float:
        """The tolerance that this meets: the tip and the fin's heat are allowed twice it."""
        return max(self.heat_rate_error, self.tip_error / 2, self.fin_heat_rate_error / 2)


def solve_to_tolerance(cell: Cell, tolerance: float) -> Estimate:
    """The first estimate within the tolerance, or else the best that the ladder gives."""
    best: Estimate | None = None
    for rung in ladder(cell.section, tolerance):
        if (
            cell.section.angles
            and (needed := memory_needed(cell.section, rung)) > memory_available()
        ):
            if best:
                break
            raise CaseError(
                f"solver.tolerance = {tolerance:g}: this interrupted weld would need about "
                f"{needed / 1e9:.1f} GB of memory, and {memory_available() / 1e9:.1f} GB is free. "
                "Ask for a looser tolerance, or leave out the deposit or the fillet."
            )
        estimate = _estimate(cell, rung)
        if best is None or estimate.worst < best.worst:
            best = estimate
        if best.worst <= tolerance:
            break
    assert best is not None
    if best.imbalance > 0.01:
        raise SolveError(
            "Round-off has spoilt the energy balance: the case's sizes or conductivities "
            "span too many orders of magnitude."
        )
    return best


def _estimate(cell: Cell, rung: Rung) -> Estimate:
    try:
        mesh = build_mesh(cell.section, rung.resolution)
    except MeshError as error:
        raise SolveError(f"Meshing failed: {error}") from error
    coarse = None if cell.model.is_linear else solve_cell(cell, mesh, rung.degree - 1)
    fine = solve_cell(cell, mesh, rung.degree, coarse.field if coarse else None)
    difference = abs(cell.model.temperature_difference)
    if difference == 0:
        return Estimate(fine)

    factor, imbalance = rung.degree - 1, abs(fine.outer_heat_rate / fine.heat_rate - 1)
    heat_change, tip_change, fin_change = _changes(fine, coarse)
    heat_error = factor * heat_change / abs(fine.heat_rate) + 2 * imbalance + _ERROR_FLOOR
    if not len(mesh.centre_line):
        return Estimate(fine, heat_error, imbalance=imbalance)
    tip_error = factor * tip_change / difference + heat_error / 2
    # A fin that carries next to nothing need not be known better than the tube as a whole.
    fin_error = factor * fin_change / max(abs(fine.fin_heat_rate), 0.05 * abs(fine.heat_rate))
    if "deposit" in mesh.topology.regions and fin_error < _FOULED_FIN_ERROR:
        fin_error = 0.0
    return Estimate(fine, heat_error, fin_error, tip_error, imbalance)


def _changes(fine: CellSolution, coarse: CellSolution | None) -> tuple[float, float, float]:
    """How far the heat rate, the tip's temperature and the fin's heat move with the last degree."""
    if coarse is None:
        assert fine.top_degree_effect is not None
        heat, tip = fine.top_degree_effect
        return heat, tip, heat
    # The change at the tip alone can vanish by chance, so the end of the cell before counts too.
    ends = [s.field.on_centre_line(s.field.values)[-2:, -1] for s in (coarse, fine)]
    return (
        abs(coarse.heat_rate - fine.heat_rate),
        1.5 * float(np.abs(ends[0] - ends[1]).max(initial=0.0)),
        abs(coarse.fin_heat_rate - fine.fin_heat_rate),
    )
