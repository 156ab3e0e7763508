"""The discrete equations of elasticity on one mesh, for one load after another."""

from functools import cache
from typing import Any

import numpy as np

from finjoint.elasticity.field import StressField
from finjoint.elasticity.problem import Problem
from finjoint.elasticity.weak_form import WeakForm
from finjoint.fem.backend import dolfinx
from finjoint.fem.linear_system import ConstrainedSystem, Sparsity
from finjoint.fem.mesh import TaggedMesh, nodes_along_an_axis
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Bools, Floats

_weak_form = cache(WeakForm)


class Equations:
    """The function spaces, the forms and the linear system.

    Setting these up takes longer than a solve, so `set_problem` reuses them for another problem
    that differs only in its values and in where the mesh's nodes lie.
    """

    def __init__(self, mesh: TaggedMesh, degree: int, gauss_points: int) -> None:
        self._mesh = mesh
        self._gauss_points, _ = lagrange.gauss(gauss_points)
        weak_form = _weak_form(mesh.topology.order, degree, gauss_points)
        V = dolfinx.fem.functionspace(mesh.domain, weak_form.element)
        U = dolfinx.fem.functionspace(mesh.domain, weak_form.component_element)
        Q = dolfinx.fem.functionspace(mesh.domain, weak_form.scalar_element)
        S = dolfinx.fem.functionspace(mesh.domain, weak_form.stress_element)
        W = dolfinx.fem.functionspace(mesh.domain, weak_form.force_element)
        self._nodes = nodes_along_an_axis(V)
        self._dofs = mesh.dofs_on_grid(V)
        self._gauss_dofs = mesh.dofs_on_grid(Q)
        self._force_dofs = mesh.dofs_on_grid(W)

        self._u = dolfinx.fem.Function(V)
        self._youngs_modulus = dolfinx.fem.Function(Q)
        self._poisson_ratio = dolfinx.fem.Function(Q)
        self._free_strain = dolfinx.fem.Function(Q)
        self._stretch = dolfinx.fem.Constant(mesh.domain, 0.0)
        self._cut_radius = dolfinx.fem.Constant(mesh.domain, 0.0)
        values = {
            weak_form.u: self._u,
            weak_form.youngs_modulus: self._youngs_modulus,
            weak_form.poisson_ratio: self._poisson_ratio,
            weak_form.free_strain: self._free_strain,
            weak_form.stretch: self._stretch,
            weak_form.cut_radius: self._cut_radius,
        }
        bore = mesh.topology.surfaces["bore"]
        self._stiffness = [mesh.form(form, [U, U], values) for form in weak_form.stiffness.values()]
        self._internal_forces = mesh.form(weak_form.internal_forces, [V], values)
        self._unit_pressure = mesh.form(weak_form.unit_pressure, [V], values, sides=bore)
        self._weighted_stress = mesh.form(weak_form.weighted_stress, [S], values)
        self._cellwise_forces = mesh.form(weak_form.cellwise_forces, [W], values)

        # One matrix serves each block in turn. Entry 2 n + i of u is component i at V's node n.
        self._block = dolfinx.fem.create_matrix(self._stiffness[0])
        nodes = np.empty(self._dofs.max() + 1, dtype=np.int64)
        nodes[mesh.dofs_on_grid(U)] = self._dofs
        block = Sparsity.of(self._block).renumbered(nodes)
        places = [(2 * block.rows + i, 2 * block.columns + j) for i, j in weak_form.stiffness]
        places.append(places[1][::-1])  # The block (y, r) is the transpose of (r, y).
        sparsity = Sparsity(*np.concatenate(places, axis=1))
        self.system = ConstrainedSystem(
            sparsity, mesh.unknowns(V), self._dirichlet_dofs(), dimension=2
        )

    def _dirichlet_dofs(self) -> Bools:
        """Hold u_y on the planes of symmetry. Without any, one node stops the body from sliding."""
        topology = self._mesh.topology
        is_fixed = np.zeros((len(self._u.x.array) // 2, 2), dtype=bool)
        if "symmetry" in topology.surfaces:
            is_fixed[topology.on_side(self._dofs, topology.surfaces["symmetry"]), 1] = True
        else:
            is_fixed[topology.on_side(self._dofs, topology.surfaces["bore"])[0, 0], 1] = True
        return is_fixed.ravel()

    def set_problem(self, problem: Problem, youngs_modulus: Floats, poisson_ratio: Floats) -> None:
        """Assemble and factorise the stiffness. The two properties are at the Gauss points."""
        self._problem = problem
        self._weights = problem.mesh.measure(len(self._gauss_points))
        self._mesh.move_to(problem.mesh.points)
        self._youngs_modulus.x.array[self._gauss_dofs] = youngs_modulus
        self._poisson_ratio.x.array[self._gauss_dofs] = poisson_ratio
        # The compiled kernels get a finite radius, which lies outside the body if it has no cuts.
        self._cut_radius.value = min(problem.cut_radius, 2 * problem.mesh.points[:, 0].max())
        blocks = []
        for form in self._stiffness:
            self._block.set_value(0.0)
            blocks.append(dolfinx.fem.assemble_matrix(self._block, form).data.copy())
        self.system.factorise(np.concatenate([*blocks, blocks[1]]))

    def solve(
        self, *, free_strain: Floats | float = 0.0, pressure: float = 0.0, stretch: float = 0.0
    ) -> StressField:
        """Return the field under these loads. The `free_strain` is at the Gauss points."""
        self._free_strain.x.array[self._gauss_dofs] = free_strain
        self._stretch.value = stretch
        u = self._u.x.array
        u[:] = 0.0
        load = np.zeros(len(u))
        if pressure:
            load += pressure * _assembled(self._unit_pressure, len(u))
        if stretch or np.any(free_strain):
            load -= _assembled(self._internal_forces, len(u))
        u[:] = self.system.solve(load)

        weighted_stress = _assembled(self._weighted_stress, 4 * self._gauss_dofs.size)
        forces = _assembled(self._cellwise_forces, 2 * self._force_dofs.size)
        return StressField(
            self._problem.mesh,
            self._nodes,
            self._gauss_points,
            stretch,
            periodic_displacement=u.reshape(-1, 2).T[:, self._dofs],
            stress=weighted_stress.reshape(-1, 4).T[:, self._gauss_dofs] / self._weights,
            nodal_forces=forces.reshape(-1, 2).T[:, self._force_dofs],
        )


def _assembled(form: Any, size: int) -> Floats:
    vector = np.zeros(size)
    dolfinx.fem.assemble_vector(vector, form)
    return vector
