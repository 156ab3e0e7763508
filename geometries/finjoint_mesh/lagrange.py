"""Tensor-product Lagrange interpolation on the unit cell."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre

from finjoint_mesh.arrays import Floats

type Nodes = tuple[float, ...]
type Grid = Nodes | list[Nodes]  # the same points along every axis, or some for each

# Up to this many entries, one product with both axes' matrix is quicker than one for each.
_SMALL_PRODUCT = 2000


@cache
def even(count: int) -> Nodes:
    return tuple(np.linspace(0, 1, count).tolist())


@cache
def gauss(count: int) -> tuple[Nodes, Floats]:
    points, weights = legendre.leggauss(count)
    return tuple(((points + 1) / 2).tolist()), weights / 2


@cache
def basis(nodes: Nodes, points: Nodes, derivative: bool = False) -> Floats:
    """The matrix that takes values at `nodes` to values, or slopes, at `points`."""
    return basis_at(nodes, np.array(points), derivative)


def basis_at(nodes: Nodes, points: Floats, derivative: bool = False) -> Floats:
    coefficients = np.linalg.inv(legendre.legvander(2 * np.array(nodes) - 1, len(nodes) - 1))
    if derivative:
        coefficients = 2 * legendre.legder(coefficients)
    return np.asarray(legendre.legval(2 * points - 1, coefficients).T)


@cache
def lowered(nodes: Nodes, count: int) -> Floats:
    """The matrix that lowers a polynomial's degree by `count`, changing its slope least.

    It keeps the values at the ends, so a field stays continuous from cell to cell.
    """
    top = len(nodes) - 1
    modes, matrix = legendre.legvander(2 * np.array(nodes) - 1, top), np.eye(top + 1)
    for degree in range(top, top - count, -1):
        bubble = modes[:, degree] - modes[:, degree - 2]
        matrix = matrix - np.outer(bubble, np.linalg.inv(modes)[degree] @ matrix)
    return matrix


def evaluate(values: Floats, nodes: Nodes, points: Grid, slope_axis: int | None = None) -> Floats:
    """Interpolate `values`, shaped (cell, i, j[, k]), to a grid of points in each cell."""
    if isinstance(points, list):
        matrices = [basis(nodes, along, axis == slope_axis) for axis, along in enumerate(points)]
        return along_each_axis(values, matrices)
    if values.ndim == 3 and (len(nodes) * len(points)) ** 2 < _SMALL_PRODUCT:
        found = values.reshape(len(values), -1) @ _plane_basis(nodes, points, slope_axis)
        return found.reshape(-1, len(points), len(points))
    return evaluate(values, nodes, [points] * (values.ndim - 1), slope_axis)


@cache
def _plane_basis(nodes: Nodes, points: Nodes, slope_axis: int | None) -> Floats:
    first, second = (basis(nodes, points, axis == slope_axis) for axis in (0, 1))
    return np.ascontiguousarray(np.kron(first, second).T)


def at_points(
    values: Floats, nodes: Nodes, points: Floats, slope_axis: int | None = None
) -> Floats:
    """Interpolate `values`, shaped (cell, i, j, ...), to one point of its own in each cell."""
    first, second = (basis_at(nodes, points[:, axis], axis == slope_axis) for axis in (0, 1))
    return np.asarray(np.einsum("cij...,ci,cj->c...", values, first, second))


def along_each_axis(values: Floats, matrices: list[Floats]) -> Floats:
    for matrix in matrices:
        turned = values.transpose(0, *range(2, values.ndim), 1)
        values = (turned.reshape(-1, turned.shape[-1]) @ matrix.T).reshape(*turned.shape[:-1], -1)
    return values
