"""The weak forms, compiled once for each kind of cell and reused on every mesh.

The unknown is the temperature's excess over a reference. Every number is a constant or a
coefficient, so no input causes a new compile.
"""

from functools import cache
from typing import Any

from finjoint.conduction.backend import basix, ufl
from finjoint.conduction.compiler import compile_form


def coordinate_element(dimension: int, order: int) -> Any:
    cell = "quadrilateral" if dimension == 2 else "hexahedron"
    variant = basix.LagrangeVariant.equispaced
    return basix.ufl.element("Lagrange", cell, order, variant, shape=(dimension,))


class Forms:
    """The forms for one dimension, order of geometry and degree of solution."""

    def __init__(self, dimension: int, order: int, degree: int) -> None:
        geometry = coordinate_element(dimension, order)
        domain, cell = ufl.Mesh(geometry), geometry.cell_type
        self.points_a_side = degree + 1 + (order > 1)
        rule = 2 * self.points_a_side - 1
        self.element = basix.ufl.element("Lagrange", cell, degree, basix.LagrangeVariant.gll_warped)
        self.point_element = basix.ufl.quadrature_element(cell, degree=rule)
        self.points = basix.make_quadrature(cell, rule)[0]

        space = ufl.FunctionSpace(domain, self.element)
        trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
        self.excess = ufl.Coefficient(space)
        self.film = ufl.Coefficient(space)
        self.conductivity = ufl.Coefficient(ufl.FunctionSpace(domain, self.point_element))
        self.slope = ufl.Coefficient(ufl.FunctionSpace(domain, self.point_element))
        self.depth = ufl.Constant(domain, shape=(2,))
        self.surface = ufl.Constant(domain, shape=(4,))

        radius = ufl.SpatialCoordinate(domain)[0]
        depth = self.depth[0] + self.depth[1] * radius
        dx = ufl.dx(1, domain=domain, degree=rule)
        ds = ufl.ds(1, domain=domain, degree=rule)

        def gradient(value: Any) -> Any:
            if dimension == 2:
                return ufl.grad(value)
            return ufl.as_vector([value.dx(0), value.dx(1), value.dx(2) / radius])

        def conducted(value: Any) -> Any:
            return depth * ufl.inner(gradient(value), gradient(test))

        # A facet of constant angle has its true area already; the others stretch with radius.
        facet_depth = depth
        if dimension == 3:
            facet_depth = depth + (1 - depth) * ufl.FacetNormal(domain)[2] ** 2
        film = self.film
        ambient, radiation, reference, flux = (self.surface[i] for i in range(4))
        hot, cold = reference + self.excess, reference + ambient
        combined = film + radiation * (hot + cold) * (hot**2 + cold**2)
        self._forms = {
            "conduction": self.conductivity * conducted(self.excess) * dx,
            "stiffness": self.conductivity * conducted(trial) * dx,
            "stiffening": self.slope * trial * conducted(self.excess) * dx,
            "surface_loss": (combined * (self.excess - ambient) - flux) * test * facet_depth * ds,
            "surface_stiffness": (film + 4 * radiation * hot**3) * trial * test * facet_depth * ds,
        }
        self._compiled: dict[str, Any] = {}

    def compiled(self, name: str) -> Any:
        if name not in self._compiled:
            self._compiled[name] = compile_form(self._forms[name])
        return self._compiled[name]


forms_for = cache(Forms)
