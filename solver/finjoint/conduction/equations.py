"""The discrete equations: the terms of the weak form, summed, under the Dirichlet conditions."""

from functools import cache
from typing import Any

import numpy as np

from finjoint.conduction.boundary import BoundaryTerm
from finjoint.conduction.interface import InterfaceTerm
from finjoint.conduction.problem import Film, FixedTemperature, Problem
from finjoint.conduction.serration import SerratedVolumeTerm
from finjoint.conduction.space import TemperatureSpace
from finjoint.conduction.volume import VolumeTerm
from finjoint.conduction.weak_form import FormKind, WeakForm
from finjoint.fem.backend import dolfinx
from finjoint.fem.linear_system import ConstrainedSystem, Sparsity
from finjoint_mesh.arrays import Bools, Floats


@cache
def _weak_form(weak_form_class: type[WeakForm], kind: FormKind) -> WeakForm:
    return weak_form_class(kind)


class Equations:
    """The residual F(θ) and an approximate Jacobian, for the excess temperature `space.theta`.

    The Jacobian leaves out dk/dT and the radiation between surfaces, which keeps it symmetric and
    sparse. The iteration makes up for them, and the residual is exact.

    Setting these up takes longer than a solve, so `set_problem` reuses them for another problem
    that differs only in its values and in where the mesh's nodes lie.
    """

    def __init__(self, problem: Problem, degree: int) -> None:
        topology = problem.mesh.topology
        kind = FormKind(topology.dimension, topology.order, degree, problem.is_revolved)
        volume_term = SerratedVolumeTerm if problem.serration else VolumeTerm
        space = self.space = TemperatureSpace(
            problem, _weak_form(volume_term.weak_form_class, kind)
        )
        self.volume = volume_term(space)
        self.boundaries = {name: BoundaryTerm(space, name) for name in problem.natural}
        self.interfaces = [InterfaceTerm(space, name) for name in problem.resistances]

        self._unknowns = space.mesh.unknowns(space.V)
        self.is_fixed = np.zeros(len(space.theta), dtype=bool)
        self.dirichlet_dofs: dict[str, Bools] = {}
        for name in problem.dirichlet:
            dofs = self.with_tied_dofs(space.mesh.locate_dofs(space.V, name))
            # A corner that two surfaces share belongs to the first, so its heat is counted once.
            self.dirichlet_dofs[name] = dofs & ~self.is_fixed
            self.is_fixed |= dofs

        self._jacobian = dolfinx.fem.create_matrix(self.volume.jacobian)
        self._field = dolfinx.fem.create_vector(space.V)
        self._product = dolfinx.fem.create_vector(space.V)
        parts = [Sparsity.of(self._jacobian), *(term.sparsity for term in self.interfaces)]
        sparsity = Sparsity(
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.columns for part in parts]),
        )
        self.system = ConstrainedSystem(sparsity, self._unknowns, self.is_fixed, kind.dimension)
        self._area_forms: dict[str, Any] = {}
        self._dofs_facing: dict[tuple[str, ...], Bools] = {}

    def set_problem(self, problem: Problem) -> None:
        """Take a problem's values, and set θ to its Dirichlet values and to zero elsewhere."""
        self.problem = problem
        space = self.space
        space.mesh.move_to(problem.mesh.points)

        space.theta[:] = 0.0
        # θ is measured from the first boundary's temperature. The small difference across that
        # boundary's film, and so its heat rate, then loses no digits.
        self.boundary_temperatures: list[float] = []
        for name, condition in problem.conditions.items():
            if isinstance(condition, Film):
                self.boundary_temperatures.append(condition.temperature)
            elif isinstance(condition, FixedTemperature):
                dofs = self.dirichlet_dofs[name]
                values = np.empty(len(space.theta))
                space.interpolate(problem, condition.value, out=values)
                at_first_dof = float(values[dofs.argmax()])
                self.boundary_temperatures.append(at_first_dof)
                space.theta[dofs] = values[dofs] - self.boundary_temperatures[0]
        space.set_reference(self.boundary_temperatures[0])

        self.volume.set_problem(problem)
        for boundary in self.boundaries.values():
            boundary.set_problem(problem)
        for interface in self.interfaces:
            interface.set_problem(problem)

    def set_temperatures(self, temperatures: Floats) -> None:
        """Set θ from a temperature for each dof, except where a Dirichlet condition fixes it."""
        # Newton's steps would keep any difference between tied dofs, so each gets one value.
        of_unknowns = np.empty(self._unknowns.max() + 1)
        of_unknowns[self._unknowns] = temperatures - self.space.reference
        np.copyto(self.space.theta, of_unknowns[self._unknowns], where=~self.is_fixed)

    def residual(self) -> Floats:
        """The heat in W that each dof loses. At a Dirichlet dof that is the heat supplied to it."""
        residual = self.volume.residual()
        for boundary in self.boundaries.values():
            residual += boundary.residual()
        for interface in self.interfaces:
            residual += interface.heat_sent(self.space.theta)
        return residual

    def factorise(self) -> None:
        """Assemble and factorise the Jacobian at the present temperature."""
        self._jacobian.set_value(0.0)
        dolfinx.fem.assemble_matrix(self._jacobian, self.volume.jacobian)
        for boundary in self.boundaries.values():
            dolfinx.fem.assemble_matrix(self._jacobian, boundary.jacobian)
        entries = self._jacobian.data
        for interface in self.interfaces:
            entries = np.append(entries, interface.jacobian_entries())
        self.system.factorise(entries)

    def jacobian_times(self, field: Floats) -> Floats:
        """The product of the last Jacobian and a field over the dofs."""
        self._field.array[:] = field
        self._product.array[:] = 0.0
        self._jacobian.mult(self._field, self._product)
        product = np.array(self._product.array)
        for interface in self.interfaces:
            product += interface.heat_sent(field)
        return product

    def loss_per_kelvin(self) -> Floats:
        """The last Jacobian's estimate of the extra heat that each dof loses if all warm by 1 K."""
        return self.jacobian_times(np.ones(len(self.space.theta)))

    def nodal_areas(self, surface: str) -> Floats:
        """∫ v dA over a surface, for each dof's test function v."""
        space = self.space
        if surface not in self._area_forms:
            sides = space.mesh.topology.surfaces[surface]
            self._area_forms[surface] = space.mesh.form(
                space.weak_form.nodal_areas, [space.V], space.values, sides=sides
            )
        areas = np.zeros(len(space.theta))
        dolfinx.fem.assemble_vector(areas, self._area_forms[surface])
        return areas

    def with_tied_dofs(self, dofs: Any) -> Bools:
        """Mark these dofs, and all that are tied to them."""
        return np.isin(self._unknowns, self._unknowns[dofs])

    def dofs_facing(self, surfaces: tuple[str, ...]) -> Bools:
        """Mark the dofs on the far side of some surfaces that lie inside the mesh.

        Each facet of a surface is listed under one of its two cells. These are the other's dofs.
        """
        if surfaces not in self._dofs_facing:
            topology = self.space.mesh.topology
            sides = np.concatenate([topology.surfaces[name] for name in surfaces])
            dofs = topology.across(self.space.dofs, sides)
            self._dofs_facing[surfaces] = self.with_tied_dofs(dofs)
        return self._dofs_facing[surfaces]
