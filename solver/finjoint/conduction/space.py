"""DOLFINx's mesh, function space and bound forms for one topology, kept while nodes move."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from finjoint.conduction.backend import COMM, PETSc, dolfinx, ufl
from finjoint.conduction.forms import coordinate_element, forms_for
from finjoint.conduction.numbering import every_node, number_unknowns
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh

# Basix's facet numbers by dimension, then axis and end.
_FACETS = {2: np.array([[1, 2], [0, 3]]), 3: np.array([[2, 3], [1, 4], [0, 5]])}
# Up to here PETSc's own Cholesky is quicker than MUMPS.
_FEW_UNKNOWNS = 20_000
_MUMPS_LACKS_MEMORY = (-5, -7, -13, -19)


def _lattice_order(points: Floats) -> Ints:
    """The numbers of Basix's points, listed in the order of the lattice."""
    return np.lexsort(np.round(points, 9).T[::-1])


def _in_basix_order(per_cell: Ints, points: Floats) -> Any:
    """From (cell, i, j[, k]) to a row for each cell, in the order of an element's `points`."""
    rows = np.empty((len(per_cell), len(points)), dtype=np.int32)
    rows[:, _lattice_order(points)] = per_cell.reshape(len(per_cell), -1)
    return rows


def _index_map(size: int) -> Any:
    return dolfinx.common.IndexMap(COMM, size)


class Domain:
    """DOLFINx's mesh. Its cells are loose; the numbering of the unknowns is what joins them."""

    def __init__(self, mesh: Mesh, interfaces: tuple[str, ...], is_cut: bool) -> None:
        topology, cpp = mesh.topology, dolfinx.cpp
        self.topology, self.interfaces, self.is_cut = topology, interfaces, is_cut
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
            _in_basix_order(topology.cells, element.basix_element.points),
            dolfinx.fem.coordinate_element(element.basix_element)._cpp_object,
            np.ascontiguousarray(mesh.points),
            np.arange(len(mesh.points)),
        )
        self.mesh = dolfinx.mesh.Mesh(
            cpp.mesh.Mesh_float64(COMM, loose, geometry), ufl.Mesh(element)
        )
        self._spaces: dict[int, Space] = {}

    def move_to(self, points: Floats) -> None:
        self.mesh.geometry.x[:, : self.topology.dimension] = points

    def function_space(self, element: Any, dofs: Ints, points: Floats) -> Any:
        """`dofs` numbers the element's `points` in each cell."""
        cpp = dolfinx.cpp
        compiled = dolfinx.fem.finiteelement(self.mesh.topology.cell_type, element, np.float64)
        dofmap = cpp.fem.DofMap(
            cpp.fem.create_element_dof_layout(compiled._cpp_object, []),
            _index_map(int(dofs.max()) + 1),
            1,
            cpp.graph.AdjacencyList_int32(_in_basix_order(dofs, points)),
            1,
        )
        space = cpp.fem.FunctionSpace_float64(self.mesh._cpp_object, compiled._cpp_object, dofmap)
        return dolfinx.fem.FunctionSpace(self.mesh, element, space)

    def space(self, degree: int) -> "Space":
        if degree not in self._spaces:
            self._spaces[degree] = Space(self, degree)
        return self._spaces[degree]

    def release(self) -> None:
        """Free PETSc's memory now; the garbage collector cannot see how much it is."""
        for space in self._spaces.values():
            space.release()
        self._spaces.clear()


class Space:
    """Elements of one degree on a domain, with the arrays that the forms read."""

    def __init__(self, domain: Domain, degree: int) -> None:
        self.domain, topology = domain, domain.topology
        forms = self.forms = forms_for(topology.dimension, topology.order, degree, domain.is_cut)
        self._points = forms.element.basix_element.points
        self.nodes = tuple(self._points[_lattice_order(self._points)[: degree + 1], -1].tolist())
        self.dofs = number_unknowns(topology, degree, domain.interfaces)
        self.functions = domain.function_space(forms.element, self.dofs, self._points)
        self.point_dofs = every_node(topology, forms.points_a_side)
        at_points = domain.function_space(forms.point_element, self.point_dofs, forms.points)
        self._coefficients = {
            forms.excess: dolfinx.fem.Function(self.functions),
            forms.film: dolfinx.fem.Function(self.functions),
            forms.conductivity: dolfinx.fem.Function(at_points),
            forms.edge_film: dolfinx.fem.Function(at_points),
        }
        self._constants = {
            forms.depth: dolfinx.fem.Constant(domain.mesh, np.zeros(2)),
            forms.surface: dolfinx.fem.Constant(domain.mesh, np.zeros(5)),
            forms.strips: dolfinx.fem.Constant(domain.mesh, np.zeros(3)),
        }
        self.excess, self.film, self.conductivity, self.edge_film = (
            f.x.array for f in self._coefficients.values()
        )
        self.depth, self.surface, self.strips = (
            constant.value for constant in self._constants.values()
        )
        self._bound: dict[Hashable, Any] = {}
        self._owned: list[Any] = []

    def dofs_on(self, sides: Ints) -> Ints:
        return self.domain.topology.on_side(self.dofs, sides).reshape(len(sides), -1)

    def dofs_across(self, sides: Ints) -> Ints:
        return self.domain.topology.across(self.dofs, sides).reshape(len(sides), -1)

    @cached_property
    def loose_functions(self) -> Any:
        """The same elements, with no unknown shared."""
        loose = every_node(self.domain.topology, len(self.nodes))
        return self.domain.function_space(self.forms.element, loose, self._points)

    def form(self, name: str, where: Ints | None = None, is_loose: bool = False) -> Any:
        """A form over some cells (all by default) or over rows of cell, axis and end."""
        key = name, None if where is None else where.tobytes(), is_loose
        if key not in self._bound:
            entities = np.arange(len(self.dofs)) if where is None else where
            kind = dolfinx.fem.IntegralType.cell
            if entities.ndim == 2:
                facets = _FACETS[self.domain.topology.dimension][entities[:, 1], entities[:, 2]]
                entities = np.column_stack([entities[:, 0], facets]).ravel()
                kind = dolfinx.fem.IntegralType.exterior_facet
            compiled = self.forms.compiled(name)
            self._bound[key] = dolfinx.fem.create_form(
                compiled,
                [self.loose_functions if is_loose else self.functions] * compiled.ufcx_form.rank,
                self.domain.mesh,
                {kind: [(1, entities.astype(np.int32))]},
                self._coefficients,
                self._constants,
            )
        return self._bound[key]

    def own(self, petsc_object: Any) -> Any:
        self._owned.append(petsc_object)
        return petsc_object

    def release(self) -> None:
        for petsc_object in self._owned:
            petsc_object.destroy()

    @cached_property
    def stiffness(self) -> Any:
        pattern = dolfinx.fem.create_sparsity_pattern(self.form("stiffness"))
        for name in self.domain.interfaces:
            sides = self.domain.topology.surfaces[name]
            pairs = np.hstack([self.dofs_on(sides), self.dofs_across(sides)]).astype(np.int32)
            # A cell in a corner has two sides on the interface, which its matrix couples.
            for cell in np.unique(sides[:, 0]):
                coupled = pairs[sides[:, 0] == cell].ravel()
                pattern.insert(coupled, coupled)
        pattern.finalize()
        matrix = self.own(dolfinx.cpp.la.petsc.create_matrix(COMM, pattern, None))
        matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        return matrix

    @cached_property
    def factor(self) -> Any:
        """The stiffness's Cholesky factor, whose ordering and pattern are found only once."""
        factor = self.own(PETSc.PC().create(COMM))
        factor.setType("cholesky")
        if self.domain.topology.dimension == 3 or len(self.excess) > _FEW_UNKNOWNS:
            factor.setFactorSolverType("mumps")
        else:
            factor.setFactorOrdering("nd")
        self.stiffness.setOption(PETSc.Mat.Option.SPD, True)
        factor.setOperators(self.stiffness)
        return factor

    def require_factor(self) -> None:
        """PETSc only makes a note when a factor does not fit."""
        reason = self.factor.getFailedReason()
        if reason == PETSc.PC.FailedReason.FACTOR_OUTMEMORY:
            raise MemoryError
        is_mumps = reason and self.factor.getFactorSolverType() == "mumps"
        if is_mumps and self.factor.getFactorMatrix().getMumpsInfog(1) in _MUMPS_LACKS_MEMORY:
            raise MemoryError
