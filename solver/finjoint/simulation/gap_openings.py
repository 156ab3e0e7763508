"""The error where a thin gap opens to the gas, if the cells there are too deep.

The gas warms the air in the gap only to a depth of about the gap's width. Cells that are much
deeper cannot show that layer at any degree, so they take in too much heat, and the estimate from
the degrees misses it.
"""

from functools import lru_cache

import numpy as np

from finjoint.simulation.cell import Cell, CellSolution
from finjoint_mesh.arrays import Ints
from finjoint_mesh.topology import Topology

# The shape factor of a long strip of width w with isothermal sides and an even flux q on its end:
# the end's mean rise in temperature is 0.271 q w / k.
_STRIP_SHAPE_FACTOR = 0.271


def error_at_gap_openings(cell: Cell, solution: CellSolution, degree: int) -> float:
    """Return the error of the heat rate, in W/m."""
    model = cell.model
    mesh = solution.field.mesh
    root = solution.root_temperature
    film = model.outside.coefficient_at(root, model.film_share(0.0))
    conductivity = model.materials.gap.at(root)
    lost_conductance = 0.0
    for corners in mesh.points[_open_cells(mesh.topology), :2].tolist():
        start, end, behind_start, behind_end = (complex(*corner) for corner in corners)
        width = abs(end - start)
        depth = max(abs(behind_start - start), abs(behind_end - end))
        # A cell of degree p resolves a layer at its side down to about its depth over p².
        unresolved_share = 1 / (1 + (degree**2 * width / depth) ** 4)
        # The layer's resistance, in series with the film, would lower the conductance by this much.
        biot = film * _STRIP_SHAPE_FACTOR * width / conductivity
        lost_conductance += unresolved_share * width * film * biot / (1 + biot)
    lost_conductance *= model.shape.fin_length / cell.section.fins

    # The heat taken in is the conductance times the excess. The share of it that changes the tube's
    # heat rate is the excess over the driving difference.
    excess = model.outside.ambient_at(root) - root
    return float(lost_conductance * excess**2 / abs(model.driving_difference))


@lru_cache(maxsize=128)
def _open_cells(topology: Topology) -> Ints:
    """Return, for each side of a gap that the gas touches, its two vertices and the two behind.

    Of a 3D mesh only the last slice counts. It lies in a skip, where the most of the gap is open.
    """
    sides = topology.surfaces["outside"]
    sides = sides[np.isin(sides[:, 0], topology.regions.get("gap", [])) & (sides[:, 1] < 2)]
    if topology.dimension == 3:
        last_ends = sides.copy()
        last_ends[:, 1:] = 2, 1
        sides = sides[topology.beyond[topology.side_numbers(last_ends), 0] < 0]
    opposite = sides.copy()
    opposite[:, 2] = 1 - sides[:, 2]
    vertices = [topology.on_side(topology.cells, own)[:, [0, -1]] for own in (sides, opposite)]
    rows = np.hstack(vertices)
    return rows[..., 0] if topology.dimension == 3 else rows
