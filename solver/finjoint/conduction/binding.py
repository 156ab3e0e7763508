"""DOLFINx's meshes, function spaces and forms, made directly from arrays.

Its usual constructors number the unknowns themselves and analyse each form anew. On meshes this
small that would take longer than the solve.
"""

from functools import cache
from typing import Any

import numpy as np

from finjoint.conduction.numbering import every_node
from finjoint.conduction.weak_form import Kernel, coordinate_element
from finjoint.fem.backend import COMM, basix, dolfinx
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh

cpp = dolfinx.cpp
# Basix's facet numbers by dimension, then axis and end.
_FACETS = {2: np.array([[1, 2], [0, 3]]), 3: np.array([[2, 3], [1, 4], [0, 5]])}


def lattice_order(points: Floats) -> Ints:
    """The numbers of Basix's points, listed in the order of the lattice."""
    return np.lexsort(np.round(points, 9).T[::-1])


def in_basix_order(per_cell: Ints, points: Floats) -> Any:
    """From (cell, i, j[, k]) to a row for each cell, in the order of an element's `points`."""
    rows = np.empty((len(per_cell), len(points)), dtype=np.int32)
    rows[:, lattice_order(points)] = per_cell.reshape(len(per_cell), -1)
    return rows


def _index_map(size: int) -> Any:
    return cpp.common.IndexMap(COMM, size)


def loose_mesh(mesh: Mesh) -> Any:
    """No two of its cells touch; the numbering of the unknowns is what joins them."""
    topology = mesh.topology
    element = coordinate_element(topology.dimension, topology.order)
    vertices = every_node(topology, 2).reshape(len(topology.cells), -1).astype(np.int32)
    loose = cpp.mesh.Topology(
        dolfinx.mesh.to_type(element.cell_type.name),
        _index_map(vertices.size),
        _index_map(len(vertices)),
        cpp.graph.AdjacencyList_int32(vertices),
        None,
    )
    geometry = cpp.mesh.Geometry_float64(
        _index_map(len(mesh.points)),
        in_basix_order(topology.cells, element.basix_element.points),
        dolfinx.fem.coordinate_element(element.basix_element)._cpp_object,
        np.ascontiguousarray(mesh.points),
        np.arange(len(mesh.points)),
    )
    return cpp.mesh.Mesh_float64(COMM, loose, geometry)


def compiled_element(element: Any) -> tuple[Any, Any]:
    """DOLFINx's form of a UFL element, and the layout of its unknowns."""
    cell = dolfinx.mesh.to_type(element.cell_type.name)
    compiled = dolfinx.fem.finiteelement(cell, element, np.float64)._cpp_object
    return compiled, cpp.fem.create_element_dof_layout(compiled, [])


@cache
def slots_element(dimension: int, count: int) -> tuple[Any, Any]:
    """An element that only holds so many numbers for each cell."""
    cell = coordinate_element(dimension, 1).cell_type
    points, weights = np.zeros((count, dimension)), np.ones(count)
    return compiled_element(basix.ufl.quadrature_element(cell, points=points, weights=weights))


def function_space(mesh: Any, element: tuple[Any, Any], rows: Any, size: int) -> Any:
    """`rows` numbers each cell's unknowns, from 0 to `size`."""
    compiled, layout = element
    dofmap = cpp.fem.DofMap(layout, _index_map(size), 1, cpp.graph.AdjacencyList_int32(rows), 1)
    return cpp.fem.FunctionSpace_float64(mesh, compiled, dofmap)


def bound_form(kernel: Kernel, spaces: list[Any], where: Ints, inputs: dict[Any, Any]) -> Any:
    """Over some cells, or rows of cell, axis and end. `inputs` stand for UFL's symbols."""
    mesh, kind = spaces[0].mesh, cpp.fem._IntegralType.cell
    if where.ndim == 2:
        facets = _FACETS[mesh.topology.dim][where[:, 1], where[:, 2]]
        where, kind = np.column_stack([where[:, 0], facets]), cpp.fem._IntegralType.exterior_facet
    used = np.arange(len(kernel.coefficients), dtype=np.int8)
    return cpp.fem.Form_float64(
        spaces,
        {kind: [(0, kernel.address, where.ravel().astype(np.int32), used)]},
        [inputs[symbol] for symbol in kernel.coefficients],
        [inputs[symbol] for symbol in kernel.constants],
        False,
        [],
        mesh,
    )


def add_form(total: Floats, form: Any) -> None:
    fem = cpp.fem
    fem.assemble_vector(total, form, fem.pack_constants(form), fem.pack_coefficients(form))
