"""The weak forms, compiled once for each kind of cell and reused on every mesh.

The unknown is the temperature's excess over a reference. Every number is a constant or a
coefficient, so no input causes a new compile.
"""

from functools import cache
from typing import Any, NamedTuple

from finjoint.conduction.serration import SIDEWAYS_DEPTH
from finjoint.fem.backend import basix, ufl
from finjoint.fem.compiler import compile_form


@cache
def coordinate_element(dimension: int, order: int) -> Any:
    cell = "quadrilateral" if dimension == 2 else "hexahedron"
    variant = basix.LagrangeVariant.equispaced
    return basix.ufl.element("Lagrange", cell, order, variant, shape=(dimension,))


class Kernel(NamedTuple):
    """A compiled form: the C function for one cell or facet, and what that reads, in order."""

    address: int
    coefficients: list[Any]
    constants: list[Any]
    module: Any  # must stay loaded


class Forms:
    """The forms for one dimension, order of geometry and degree; `is_cut` if it has `Strips`."""

    def __init__(self, dimension: int, order: int, degree: int, is_cut: bool) -> None:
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
        self.edge_film = ufl.Coefficient(ufl.FunctionSpace(domain, self.point_element))
        self.depth = ufl.Constant(domain, shape=(2,))
        self.surface = ufl.Constant(domain, shape=(5,))
        self.strips = ufl.Constant(domain, shape=(3,))

        radius = ufl.SpatialCoordinate(domain)[0]
        cut_radius, strip_width, gas = (self.strips[i] for i in range(3))
        depth = self.depth[0] + self.depth[1] * (
            ufl.min_value(radius, cut_radius) if is_cut else radius
        )
        dx = ufl.dx(1, domain=domain, degree=rule)
        ds = ufl.ds(1, domain=domain, degree=rule)

        def conducted(value: Any, over_gas: Any) -> Any:
            along, across = value.dx(0) * test.dx(0), value.dx(1) * test.dx(1)
            around = value.dx(2) * test.dx(2) / radius**2 if dimension == 3 else 0
            if not is_cut:
                return depth * self.conductivity * (along + across + around)
            # See strips.py. A strip's edges meet the radius at an angle of about `slant`.
            is_strip = ufl.conditional(radius > cut_radius, 1, 0)
            slant = is_strip * strip_width / (2 * radius)
            beyond = ufl.max_value(radius - cut_radius, 0) / (SIDEWAYS_DEPTH * strip_width)
            inside = along / (1 + slant**2 / 3) + across + ufl.exp(-beyond) * around
            at_edges = 2 / strip_width * over_gas * test
            at_edges -= slant / 3 * (value.dx(0) * test + over_gas * test.dx(0))
            return depth * (self.conductivity * inside + self.edge_film * at_edges)

        # A facet of constant angle has its true area already; the others stretch with radius.
        facet_depth = depth
        if dimension == 3:
            facet_depth = depth + (1 - depth) * ufl.FacetNormal(domain)[2] ** 2
        ambient, radiation, surroundings, reference, flux = (self.surface[i] for i in range(5))
        hot, cold = reference + self.excess, reference + surroundings
        radiated = radiation * (hot + cold) * (hot**2 + cold**2) * (self.excess - surroundings)
        lost = self.film * (self.excess - ambient) + radiated - flux
        self._forms = {
            "conduction": conducted(self.excess, self.excess - gas) * dx,
            "stiffness": conducted(trial, trial) * dx,
            "surface_loss": lost * test * facet_depth * ds,
            "surface_stiffness": (self.film + 4 * radiation * hot**3)
            * trial
            * test
            * facet_depth
            * ds,
        }
        self._kernels: dict[str, Kernel] = {}

    def kernel(self, name: str) -> Kernel:
        if name not in self._kernels:
            form = self._forms[name]
            compiled = compile_form(form)
            code, ffi = compiled.ufcx_form, compiled.module.ffi
            used = code.original_coefficient_positions[0 : code.num_coefficients]
            self._kernels[name] = Kernel(
                int(ffi.cast("uintptr_t", code.form_integrals[0].tabulate_tensor_float64)),
                [form.coefficients()[place] for place in used],
                list(form.constants()),
                compiled.module,
            )
        return self._kernels[name]


forms_for = cache(Forms)
