"""The volume term of the weak form: ∫ k(T) ∇T·∇v dV."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import Problem
from finjoint.conduction.quadrature import conductivity_at_gauss_points
from finjoint.conduction.space import TemperatureSpace
from finjoint.conduction.weak_form import WeakForm
from finjoint.fem.backend import dolfinx
from finjoint_mesh.arrays import Floats, Ints


class Part(NamedTuple):
    """The cells of some regions, and their rows of the two dofmaps."""

    cells: Ints
    dofs: Ints
    gauss_dofs: Ints


class VolumeTerm:
    """Conduction in the cells. The subclass in `serration.py` adds the film on the cut edges."""

    weak_form_class = WeakForm
    has_source = False  # whether the residual can be other than zero when θ is zero

    def __init__(self, space: TemperatureSpace) -> None:
        self.space = space
        weak_form = space.weak_form
        mesh = space.mesh
        self.k = dolfinx.fem.Function(space.Q)
        self._u = dolfinx.fem.Function(space.V)
        space.values[weak_form.k] = self.k
        space.values[weak_form.u] = self._u

        self.jacobian = mesh.form(weak_form.volume_jacobian, [space.V, space.V], space.values)
        self._residuals: dict[tuple[str, ...] | None, Any] = {}
        self._parts: dict[tuple[str, ...], Part] = {}
        # Each conductivity that depends on the temperature, with the part of the mesh that has it.
        self.varying: dict[Conductivity, Part] = {}

    def set_problem(self, problem: Problem) -> None:
        regions_with: dict[Conductivity, list[str]] = {}
        for name in problem.mesh.topology.regions:
            regions_with.setdefault(problem.conductivities[name], []).append(name)
        self.varying = {}
        for conductivity, regions in regions_with.items():
            part = self._part(tuple(regions))
            if conductivity.is_constant:
                self.k.x.array[part.gauss_dofs] = conductivity.values[0]
            else:
                self.varying[conductivity] = part

    def _part(self, regions: tuple[str, ...]) -> Part:
        if regions not in self._parts:
            space = self.space
            cells = space.mesh.topology.cells_of(regions)
            self._parts[regions] = Part(cells, space.dofs[cells], space.gauss_dofs[cells])
        return self._parts[regions]

    def update_coefficients(self) -> None:
        """Evaluate k(T) for the present temperature."""
        space = self.space
        for conductivity, part in self.varying.items():
            temperatures = space.reference + space.theta[part.dofs]
            self.k.x.array[part.gauss_dofs] = conductivity_at_gauss_points(
                conductivity, temperatures, space.nodes, space.weak_form.gauss_points
            )

    def residual(self, regions: tuple[str, ...] | None = None) -> Floats:
        """The heat in W that each dof conducts away, through some regions or through all."""
        space = self.space
        heat = np.zeros(len(space.theta))
        if not (self.has_source or space.theta.any()):
            return heat  # Every linear solve starts here.
        if regions not in self._residuals:
            cells = None if regions is None else space.mesh.topology.cells_of(regions)
            self._residuals[regions] = space.mesh.form(
                space.weak_form.volume_residual, [space.V], space.values, cells=cells
            )
        dolfinx.fem.assemble_vector(heat, self._residuals[regions])
        return heat

    def heat_gained(self) -> dict[str, float]:
        """The heat in W that this term brings in from each surface's fluid. Conduction has none."""
        return {}

    def conduction_in_cells(self, u: Floats) -> Floats:
        """∫ k ∇u·∇v dV over each cell alone, for each of its nodes' v. Both are (cell, node)."""
        form, cellwise_dofs = self._cellwise_form
        self._u.x.array[self.space.dofs.ravel()] = u.ravel()
        heat = np.zeros(u.size)
        dolfinx.fem.assemble_vector(heat, form)
        return heat[cellwise_dofs].reshape(u.shape)

    @cached_property
    def _cellwise_form(self) -> tuple[Any, Ints]:
        """The form, and the dofmap of its test space."""
        space = self.space
        form = space.mesh.form(space.weak_form.cellwise_conduction, [space.W], space.values)
        return form, space.mesh.dofs_on_grid(space.W)
