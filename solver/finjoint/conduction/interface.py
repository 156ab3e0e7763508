"""The interface term of the weak form, for a contact resistance: ∫ [T] [v] / R dA.

The mesh is cut along the interface, so DOLFINx has no interior facets there. The term is therefore
Dᵀ M D θ / R, where D takes the jump and M is the mass matrix on one face of the cut. The jump lives
in a discontinuous space, because where two interfaces meet it has a different value on each.
"""

import numpy as np

from finjoint.conduction.problem import Problem
from finjoint.conduction.space import TemperatureSpace
from finjoint.fem.backend import dolfinx
from finjoint.fem.linear_system import Sparsity
from finjoint_mesh.arrays import Floats


class InterfaceTerm:
    def __init__(self, space: TemperatureSpace, surface: str) -> None:
        self._surface = surface
        mesh = space.mesh
        sides = mesh.topology.surfaces[surface]
        self._mass_form = mesh.form(
            space.weak_form.interface_mass, [space.W, space.W], space.values, sides=sides
        )
        self._mass = dolfinx.fem.create_matrix(self._mass_form)

        # Each of the jump's dofs on the interface is the temperature at `near` less that at `far`.
        jump_dofs = mesh.dofs_on_grid(space.W)
        on_interface = mesh.topology.on_side(jump_dofs, sides)
        near = np.empty(jump_dofs.size, dtype=np.int32)
        far = np.empty(jump_dofs.size, dtype=np.int32)
        near[on_interface] = mesh.topology.on_side(space.dofs, sides)
        far[on_interface] = mesh.topology.across(space.dofs, sides)

        # M has room for all the dofs of each cell, but only those on the interface have entries.
        rows, columns = Sparsity.of(self._mass)
        self._is_entry = np.isin(rows, on_interface) & np.isin(columns, on_interface)
        rows, columns = rows[self._is_entry], columns[self._is_entry]
        self._near = Sparsity(near[rows], near[columns])
        self._far = Sparsity(far[rows], far[columns])
        # The four blocks of Dᵀ M D are near-near, far-far, near-far and far-near.
        self.sparsity = Sparsity(
            np.concatenate([near[rows], far[rows], near[rows], far[rows]]),
            np.concatenate([near[columns], far[columns], far[columns], near[columns]]),
        )

    def set_problem(self, problem: Problem) -> None:
        self._mass.set_value(0.0)
        dolfinx.fem.assemble_matrix(self._mass, self._mass_form)
        self._conductances = self._mass.data[self._is_entry] / problem.resistances[self._surface]

    def jacobian_entries(self) -> Floats:
        """The values that go with `sparsity`."""
        conductances = self._conductances
        return np.concatenate([conductances, conductances, -conductances, -conductances])

    def heat_sent(self, theta: Floats) -> Floats:
        """The residual: the heat in W that each dof sends across the interface."""
        crossing = self._conductances * (theta[self._near.columns] - theta[self._far.columns])
        sent = np.bincount(self._near.rows, weights=crossing, minlength=len(theta))
        received = np.bincount(self._far.rows, weights=crossing, minlength=len(theta))
        return np.asarray(sent - received, dtype=float)
