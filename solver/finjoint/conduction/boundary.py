"""The boundary term of the weak form: convection, radiation and a given flux on one surface."""

from typing import Any

import numpy as np

from finjoint.conduction.problem import Film, HeatFlux, Problem
from finjoint.conduction.radiation.enclosure import Enclosure
from finjoint.conduction.space import TemperatureSpace
from finjoint.fem.backend import dolfinx
from finjoint_mesh.arrays import Floats


class BoundaryTerm:
    """The film, the radiation or the given flux on one surface."""

    def __init__(self, space: TemperatureSpace, surface: str) -> None:
        self._space = space
        self._surface = surface
        self._sides = space.mesh.topology.surfaces[surface]
        self._h = dolfinx.fem.Function(space.V)
        self._theta_fluid = space.constant()
        self._emissivity = space.constant()
        self._theta_surroundings = space.constant()
        self._q = space.constant()
        weak_form = space.weak_form
        self._values = space.values | {
            weak_form.h: self._h,
            weak_form.theta_fluid: self._theta_fluid,
            weak_form.emissivity: self._emissivity,
            weak_form.theta_surroundings: self._theta_surroundings,
            weak_form.q: self._q,
        }
        self.jacobian = space.mesh.form(
            weak_form.boundary_jacobian, [space.V, space.V], self._values, sides=self._sides
        )
        self._residuals: dict[tuple[str, ...] | None, Any] = {}
        self._enclosure: Enclosure | None = None

    def set_problem(self, problem: Problem) -> None:
        space = self._space
        condition = problem.natural[self._surface]
        # A surface with a given flux has no film.
        film = condition if isinstance(condition, Film) else Film(0.0, space.reference)
        space.interpolate(problem, film.coefficient, out=self._h.x.array)
        self._theta_fluid.value = film.temperature - space.reference
        self._emissivity.value = film.emissivity
        self._theta_surroundings.value = film.surroundings - space.reference
        self._q.value = condition.value if isinstance(condition, HeatFlux) else 0.0
        self._enclosure = Enclosure(problem, space, self._surface) if film.self_view else None

    def residual(self, regions: tuple[str, ...] | None = None) -> Floats:
        """The heat in W that each dof loses through the surface, or its part on some regions."""
        space = self._space
        if regions not in self._residuals:
            self._residuals[regions] = self._residual_form(regions)
        heat = np.zeros(len(space.theta))
        if form := self._residuals[regions]:
            dolfinx.fem.assemble_vector(heat, form)
        if self._enclosure:
            heat -= self._enclosure.heat_absorbed(space.reference + space.theta, regions)
        return heat

    def _residual_form(self, regions: tuple[str, ...] | None) -> Any:
        """The form, or None if the surface does not touch the regions."""
        space = self._space
        sides = self._sides
        if regions is not None:
            sides = sides[np.isin(sides[:, 0], space.mesh.topology.cells_of(regions))]
        if len(sides) == 0:
            return None
        form = space.weak_form.boundary_residual
        return space.mesh.form(form, [space.V], self._values, sides=sides)
