"""A tabulated conductivity k(T) at the Gauss points, and the quadrature error from its kinks.

Temperatures here are those at the nodes of some cells, shaped (cell, i, j[, k]).
"""

from functools import cache

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

# On [0, 1], a Gauss rule of n points errs by at most this times Δ / n² for a function whose slope
# jumps by Δ.
_KINK_ERROR = np.pi**2 / 48


def conductivity_at_gauss_points(
    conductivity: Conductivity, temperatures: Floats, nodes: lagrange.Nodes, count: int
) -> Floats:
    """Return k at `count` Gauss points along each axis of each cell.

    Where the table has a kink within a cell, a Gauss rule errs by an amount that changes
    erratically with the degree. There k is first projected onto polynomials, by a finer rule.
    """
    points, _ = lagrange.gauss(count)
    values = conductivity.at_each(lagrange.evaluate(temperatures, nodes, points))
    if not conductivity.has_kink(temperatures.min(), temperatures.max()):
        return values
    coldest, hottest = _range_in_each_cell(temperatures)
    is_kinked = conductivity.kinks.searchsorted(coldest) != conductivity.kinks.searchsorted(hottest)
    if is_kinked.any():
        fine_points, _ = lagrange.gauss(_fine_count(temperatures))
        samples = conductivity.at_each(
            lagrange.evaluate(temperatures[is_kinked], nodes, fine_points)
        )
        matrices = [_projection(len(fine_points), count)] * (temperatures.ndim - 1)
        projected = lagrange.along_each_axis(samples, matrices)
        # A projection can undershoot, and k must stay positive.
        values[is_kinked] = np.maximum(projected, min(conductivity.values) / 2)
    return values


def kink_errors(conductivity: Conductivity, temperatures: Floats) -> Floats:
    """For each cell, estimate the relative error that kinks leave in its mean conductivity."""
    if not conductivity.has_kink(temperatures.min(), temperatures.max()):
        return np.zeros(len(temperatures))
    coldest, hottest = _range_in_each_cell(temperatures)
    change = conductivity.slope_jumps(coldest, hottest) * (hottest - coldest)
    return change * _KINK_ERROR / _fine_count(temperatures) ** 2


def _range_in_each_cell(temperatures: Floats) -> tuple[Floats, Floats]:
    rows = temperatures.reshape(len(temperatures), -1)
    return rows.min(axis=1), rows.max(axis=1)


def _fine_count(temperatures: Floats) -> int:
    """The finer rule's points along an axis. Higher degrees serve tighter tolerances."""
    if temperatures.ndim == 4:  # In 3D no tolerance is tight, and points are costly.
        return 12
    degree = temperatures.shape[1] - 1
    if degree <= 4:
        return 32
    return 96 if degree == 5 else 192


@cache
def _projection(fine_count: int, count: int) -> Floats:
    """The L2 projection from values at the finer Gauss points to a polynomial's at the others."""
    fine_points, fine_weights = lagrange.gauss(fine_count)
    points, weights = lagrange.gauss(count)
    return np.asarray(lagrange.basis(points, fine_points).T * fine_weights / weights[:, None])
