"""Conductivity at the quadrature points, for a temperature given at the nodes."""

from functools import cache

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints

# A rule of n points misses the mean of a kink by up to this over n², times the jump in slope.
_WORST_MISS = np.pi**2 / 48


def _fine_points(kelvin: Floats) -> int:
    """Higher degrees serve tighter tolerances. In 3D none is tight, and points are dear."""
    degree = kelvin.shape[1] - 1
    return 12 if kelvin.ndim == 4 else 32 if degree <= 4 else 96 if degree == 5 else 192


def sample_conductivities(
    materials: list[tuple[Conductivity, Ints]],
    kelvin: Floats,
    nodes: lagrange.Nodes,
    values: Floats,
) -> None:
    """Fill in `values` at the Gauss points of each material's cells.

    Both it and `kelvin`, which is at the `nodes`, are shaped (cell, i, j[, k]).
    """
    points, _ = lagrange.gauss(values.shape[1])
    at_points = lagrange.evaluate(kelvin, nodes, points)
    coldest, hottest = float(kelvin.min()), float(kelvin.max())
    for conductivity, cells in materials:
        values[cells] = conductivity.over(at_points[cells])
        if not conductivity.has_kink(coldest, hottest):
            continue
        if len(kinked := _with_a_kink(conductivity, kelvin, cells)):
            values[kinked] = _projected(conductivity, kelvin[kinked], nodes, len(points))


def sampling_errors(materials: list[tuple[Conductivity, Ints]], kelvin: Floats) -> Floats:
    """For each cell, the share by which a kink may have put its mean conductivity out."""
    errors, rows = np.zeros(len(kelvin)), kelvin.reshape(len(kelvin), -1)
    for conductivity, cells in materials:
        if conductivity.has_kink(rows.min(), rows.max()):
            coldest, hottest = rows[cells].min(axis=1), rows[cells].max(axis=1)
            errors[cells] = conductivity.bend(coldest, hottest) * (hottest - coldest)
    return errors * (_WORST_MISS / _fine_points(kelvin) ** 2)


def _with_a_kink(conductivity: Conductivity, kelvin: Floats, cells: Ints) -> Ints:
    kinks, own = conductivity.kinks, kelvin[cells].reshape(len(cells), -1)
    return np.asarray(
        cells[kinks.searchsorted(own.min(axis=1)) != kinks.searchsorted(own.max(axis=1))]
    )


def _projected(
    conductivity: Conductivity, kelvin: Floats, nodes: lagrange.Nodes, count: int
) -> Floats:
    """A Gauss rule misjudges a cell in which the table has a kink, by an amount that changes
    erratically with the degree. There the table is first projected onto polynomials."""
    axes = kelvin.ndim - 1
    fine, _ = lagrange.gauss(_fine_points(kelvin))
    sampled = conductivity.over(lagrange.evaluate(kelvin, nodes, fine))
    values = lagrange.along_each_axis(sampled, [_projection(len(fine), count)] * axes)
    return np.maximum(values, min(conductivity.values) / 2)  # a projection can undershoot


@cache
def _projection(many: int, few: int) -> Floats:
    """From values at many Gauss points to those, at few, of the nearest polynomial."""
    (fine, fine_weights), (points, weights) = lagrange.gauss(many), lagrange.gauss(few)
    return np.asarray(lagrange.basis(points, fine).T * fine_weights / weights[:, None])
