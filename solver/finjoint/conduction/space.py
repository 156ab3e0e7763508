"""The unknowns of one topology and degree, with their forms and matrix, kept while nodes move."""

from collections.abc import Hashable
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from finjoint.conduction import binding
from finjoint.conduction.matrix import SymmetricMatrix
from finjoint.conduction.numbering import every_node, number_unknowns
from finjoint.conduction.ordering import elimination_ranks
from finjoint.conduction.weak_form import Forms, forms_for
from finjoint.fem.backend import dolfinx, petsc_matrix
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh


@cache
def _elements(forms: Forms) -> tuple[Any, Any]:
    return binding.compiled_element(forms.element), binding.compiled_element(forms.point_element)


class Border(NamedTuple):
    dofs: Ints
    cells: Ints  # those of the regions that have any of the dofs
    sides: dict[str, Ints]  # of those cells, on each surface


class Space:
    """Its arrays, such as `excess` and `conductivity`, are what the forms read."""

    def __init__(self, mesh: Mesh, degree: int, interfaces: tuple[str, ...], is_cut: bool) -> None:
        topology = self.topology = mesh.topology
        forms = self.forms = forms_for(topology.dimension, topology.order, degree, is_cut)
        self._mesh, self._interfaces = binding.loose_mesh(mesh), interfaces
        self._places = self._mesh.geometry.x[:, : topology.dimension]
        self._points = points = forms.element.basix_element.points
        self.nodes = tuple(points[binding.lattice_order(points)[: degree + 1], -1].tolist())
        self.dofs = number_unknowns(topology, degree, interfaces)
        self.point_dofs = every_node(topology, forms.points_a_side)
        self._element, point_element = _elements(forms)
        self._shared = self._function_space(self._element, self.dofs, points)
        at_points = self._function_space(point_element, self.point_dofs, forms.points)

        self._inputs: dict[Any, Any] = {}
        self.excess = self._coefficient(forms.excess, self._shared)
        self.film = self._coefficient(forms.film, self._shared)
        self.conductivity = self._coefficient(forms.conductivity, at_points)
        self.edge_film = self._coefficient(forms.edge_film, at_points)
        self.depth = self._constant(forms.depth)
        self.surface = self._constant(forms.surface)
        self.strips = self._constant(forms.strips)
        self._bound: dict[Hashable, Any] = {}
        self._borders: dict[Hashable, Border] = {}
        couplings = self._couplings()
        rows = binding.in_basix_order(self.dofs, points).astype(np.int64)
        self.matrix = SymmetricMatrix(rows, couplings, elimination_ranks(self.dofs, couplings))

    def _function_space(self, element: Any, dofs: Ints, points: Floats) -> Any:
        rows = binding.in_basix_order(dofs, points)
        return binding.function_space(self._mesh, element, rows, int(dofs.max()) + 1)

    def _coefficient(self, symbol: Any, functions: Any) -> Floats:
        function = self._inputs[symbol] = dolfinx.cpp.fem.Function_float64(functions)
        return np.asarray(function.x.array)

    def _constant(self, symbol: Any) -> Floats:
        constant = dolfinx.cpp.fem.Constant_float64(np.zeros(symbol.ufl_shape))
        self._inputs[symbol] = constant
        return np.asarray(constant.value)

    def _couplings(self) -> list[Ints]:
        """For each cell on an interface, its unknowns there and those that face them."""
        found = []
        for name in self._interfaces:
            sides = self.topology.surfaces[name]
            pairs = np.hstack([self.dofs_on(sides), self.dofs_across(sides)])
            # A cell in a corner has two sides on the interface, which its matrix couples.
            found += [pairs[sides[:, 0] == cell].reshape(1, -1) for cell in np.unique(sides[:, 0])]
        return found

    def move_to(self, points: Floats) -> None:
        self._places[:] = points

    def dofs_on(self, sides: Ints) -> Ints:
        return self.topology.on_side(self.dofs, sides).reshape(len(sides), -1)

    def dofs_across(self, sides: Ints) -> Ints:
        return self.topology.across(self.dofs, sides).reshape(len(sides), -1)

    def border(self, regions: tuple[str, ...], surfaces: tuple[str, ...]) -> Border:
        """Where regions that lie beyond some inner surfaces meet them."""
        if (regions, surfaces) not in self._borders:
            topology = self.topology
            is_on_border = np.zeros(len(self.excess), dtype=bool)
            for name in surfaces:
                is_on_border[self.dofs_across(topology.surfaces[name])] = True
            is_chosen = np.zeros(len(self.dofs), dtype=bool)
            is_chosen[topology.cells_of(regions)] = True
            is_chosen &= is_on_border[self.dofs].reshape(len(is_chosen), -1).any(axis=1)
            sides = {name: own[is_chosen[own[:, 0]]] for name, own in topology.surfaces.items()}
            self._borders[regions, surfaces] = Border(
                np.flatnonzero(is_on_border),
                np.flatnonzero(is_chosen),
                {name: own for name, own in sides.items() if len(own)},
            )
        return self._borders[regions, surfaces]

    @cached_property
    def _loose(self) -> Any:
        """The same elements, with no unknown shared."""
        loose = every_node(self.topology, len(self.nodes))
        return self._function_space(self._element, loose, self._points)

    @cached_property
    def _entries(self) -> Any:
        """A space whose unknowns are the matrix's entries.

        DOLFINx then adds a cell's matrix as it would a vector, without searching for each entry.
        """
        slots = self.matrix.slots
        element = binding.slots_element(self.topology.dimension, slots.shape[1])
        return binding.function_space(self._mesh, element, slots, len(self.matrix.values))

    def _form(self, name: str, where: Ints | None, *spaces: Any) -> Any:
        """Over some cells (all by default), or over rows of cell, axis and end."""
        key = name, None if where is None else where.tobytes(), *map(id, spaces)
        if key not in self._bound:
            where = np.arange(len(self.dofs)) if where is None else where
            kernel = self.forms.kernel(name)
            self._bound[key] = binding.bound_form(kernel, list(spaces), where, self._inputs)
        return self._bound[key]

    def vector(self, name: str, where: Ints | None = None) -> Floats:
        total = np.zeros(len(self.excess))
        binding.add_form(total, self._form(name, where, self._shared))
        return total

    def loose_vector(self, name: str) -> Floats:
        """With each cell's share kept apart, in a row of its own."""
        total = np.zeros(self.dofs.size)
        binding.add_form(total, self._form(name, None, self._loose))
        return total.reshape(len(self.dofs), -1)

    def add_to_matrix(self, name: str, where: Ints | None = None) -> None:
        binding.add_form(self.matrix.values, self._form(name, where, self._entries))

    def loose_matrix(self, name: str, where: Ints) -> Any:
        """A PETSc matrix in which no two cells share an unknown."""
        return petsc_matrix(self._form(name, where, self._loose, self._loose))
