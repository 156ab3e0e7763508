"""Conductivity at the quadrature points, for a temperature given at the nodes."""

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

_FINE_POINTS = {2: 32, 3: 12}


def sample_conductivity(
    conductivity: Conductivity, temperatures: Floats, nodes: lagrange.Nodes, count: int
) -> Floats:
    """Values at `count` Gauss points a side; `temperatures` is (cell, i, j[, k]).

    A Gauss rule misjudges a cell in which the table has a kink, by an amount that changes
    erratically with the degree. There the table is first projected onto polynomials.
    """
    points, weights = lagrange.gauss(count)
    values = conductivity.over(lagrange.evaluate(temperatures, nodes, points))
    below, above = np.searchsorted(conductivity.kinks, [temperatures.min(), temperatures.max()])
    if below == above:
        return values
    flat = temperatures.reshape(len(temperatures), -1)
    below, above = np.searchsorted(conductivity.kinks, [flat.min(axis=1), flat.max(axis=1)])
    if (is_kinked := below != above).any():
        fine, fine_weights = lagrange.gauss(_FINE_POINTS[temperatures.ndim - 1])
        projection = lagrange.basis(points, fine).T * fine_weights / weights[:, None]
        sampled = conductivity.over(lagrange.evaluate(temperatures[is_kinked], nodes, fine))
        values[is_kinked] = lagrange.along_each_axis(sampled, [projection] * (sampled.ndim - 1))
        values = np.maximum(values, min(conductivity.values) / 2)  # a projection can undershoot
    return values
