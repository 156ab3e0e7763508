"""DOLFINx's mesh, function space and bound forms for one topology, kept while nodes move."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from finjoint.conduction.backend import COMM, PETSc, dolfinx, ufl
from finjoint.conduction.forms import coordinate_element, forms_for
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.mesh import Mesh
from finjoint_mesh.topology import Topology

# Basix's facet numbers by dimension, then axis and end.
_FACETS = {2: np.array([[1, 2], [0, 3]]), 3: np.array([[2, 3], [1, 4], [0, 5]])}
# Up to here PETSc's own Cholesky is quicker than MUMPS.
_FEW_UNKNOWNS = 20_000
_MUMPS_LACKS_MEMORY = (-5, -7, -13, -19)


def _lattice_order(points: Floats) -> Ints:
    """The numbers of Basix's points, listed in the order of the lattice."""
    return np.lexsort(np.round(points, 9).T[::-1])


def _facing_sides(topology: Topology, sides: Ints) -> Ints:
    """The same facets as seen from the cells beyond them."""
    first_nodes = topology.cells.reshape(len(topology.cells), -1)[:, 0]
    cell_from = np.full(len(topology.lattice), -1)
    cell_from[first_nodes] = np.arange(len(first_nodes))
    beyond = cell_from[topology.on_side(topology.cells, sides).reshape(len(sides), -1)[:, 0]]
    if beyond.min() < 0 or not sides[:, 2].all():
        raise ValueError("a resistance needs a surface with cells on both sides")
    return np.column_stack([beyond, sides[:, 1], 1 - sides[:, 2]])


class Domain:
    """The mesh, cut open along each interface so that the temperature can jump there."""

    def __init__(self, mesh: Mesh, interfaces: tuple[str, ...]) -> None:
        topology = self.topology = mesh.topology
        self.facing = {
            name: _facing_sides(topology, topology.surfaces[name]) for name in interfaces
        }
        cells, source = topology.cells.copy(), np.arange(len(mesh.points))
        for sides in self.facing.values():
            shared = np.unique(topology.on_side(cells, sides))
            twin = np.arange(len(source))
            twin[shared] = len(source) + np.arange(len(shared))
            cells[sides[:, 0]] = twin[cells[sides[:, 0]]]
            source = np.concatenate([source, source[shared]])
        element = coordinate_element(topology.dimension, topology.order)
        numbered = np.empty((len(cells), cells[0].size), dtype=np.int64)
        numbered[:, _lattice_order(element.basix_element.points)] = cells.reshape(len(cells), -1)
        self.mesh = dolfinx.mesh.create_mesh(COMM, numbered, ufl.Mesh(element), mesh.points[source])
        self.mesh.topology.create_connectivity(topology.dimension - 1, topology.dimension)
        self.cell_numbers = np.argsort(self.mesh.topology.original_cell_index)
        self._source = source[self.mesh.geometry.input_global_indices]
        self._spaces: dict[int, Space] = {}

    def move_to(self, points: Floats) -> None:
        self.mesh.geometry.x[:, : self.topology.dimension] = points[self._source]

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
        forms = self.forms = forms_for(topology.dimension, topology.order, degree)
        self.functions = dolfinx.fem.functionspace(domain.mesh, forms.element)
        at_points = dolfinx.fem.functionspace(domain.mesh, forms.point_element)
        self._coefficients = {
            forms.excess: dolfinx.fem.Function(self.functions),
            forms.film: dolfinx.fem.Function(self.functions),
            forms.conductivity: dolfinx.fem.Function(at_points),
            forms.slope: dolfinx.fem.Function(at_points),
        }
        self._constants = {
            forms.depth: dolfinx.fem.Constant(domain.mesh, np.zeros(2)),
            forms.surface: dolfinx.fem.Constant(domain.mesh, np.zeros(4)),
        }
        self.excess, self.film, self.conductivity, self.slope = (
            f.x.array for f in self._coefficients.values()
        )
        self.depth, self.surface = (constant.value for constant in self._constants.values())

        order = _lattice_order(forms.element.basix_element.points)
        dofs = self.functions.dofmap.list[domain.cell_numbers][:, order]
        self.dofs = dofs.reshape(-1, *[degree + 1] * topology.dimension)
        point_dofs = at_points.dofmap.list[domain.cell_numbers][:, _lattice_order(forms.points)]
        self.point_dofs = point_dofs.reshape(-1, *[forms.points_a_side] * topology.dimension)
        self.nodes = tuple(forms.element.basix_element.points[order[: degree + 1], -1].tolist())
        self._bound: dict[Hashable, Any] = {}
        self._owned: list[Any] = []

    def dofs_on(self, sides: Ints) -> Ints:
        return self.domain.topology.on_side(self.dofs, sides).reshape(len(sides), -1)

    def form(self, name: str, where: Ints | None = None) -> Any:
        """A form over some cells (all by default) or over rows of cell, axis and end."""
        key = name, None if where is None else where.tobytes()
        if key not in self._bound:
            numbers, kind = self.domain.cell_numbers, dolfinx.fem.IntegralType.cell
            if where is None:
                entities = np.arange(len(numbers))
            elif where.ndim == 1:
                entities = numbers[where]
            else:
                facets = _FACETS[self.domain.topology.dimension][where[:, 1], where[:, 2]]
                entities = np.column_stack([numbers[where[:, 0]], facets]).ravel()
                kind = dolfinx.fem.IntegralType.exterior_facet
            compiled = self.forms.compiled(name)
            self._bound[key] = dolfinx.fem.create_form(
                compiled,
                [self.functions] * compiled.ufcx_form.rank,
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
        for name, facing in self.domain.facing.items():
            near = self.dofs_on(self.domain.topology.surfaces[name])
            for both in np.hstack([near, self.dofs_on(facing)]):
                pattern.insert(both, both)
        pattern.finalize()
        matrix = self.own(dolfinx.cpp.la.petsc.create_matrix(COMM, pattern, None))
        matrix.setOption(PETSc.Mat.Option.KEEP_NONZERO_PATTERN, True)
        return matrix

    @cached_property
    def jacobian(self) -> Any:
        """A copy of the stiffness, which must have been assembled, to be filled anew."""
        copy = self.own(self.stiffness.duplicate())
        copy.setOption(PETSc.Mat.Option.SPD, False)
        copy.setOption(PETSc.Mat.Option.SYMMETRIC, False)
        return copy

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
