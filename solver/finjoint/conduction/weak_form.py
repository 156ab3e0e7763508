"""The weak form of steady conduction, in UFL.

Find the temperature T such that, for every test function v,

    ∫ k(T) ∇T·∇v dV                                          in the body
    + ∫ (h (T - T_fluid) + ε σ (T⁴ - T_surroundings⁴) - q) v dA   on each boundary
    + ∫ [T] [v] / R dA = 0                                   on each interface

where [T] is the jump across an interface whose resistance is R.

The unknown is the excess temperature θ = T - T_reference, which loses less to round-off. Every
physical value is a Constant or a Coefficient, so changing one never causes a new compilation.
"""

from typing import Any, NamedTuple

from finjoint.conduction.problem import STEFAN_BOLTZMANN
from finjoint.fem.backend import basix, ufl
from finjoint.fem.mesh import PART, coordinate_element


class FormKind(NamedTuple):
    """All that the compiled code depends on."""

    dimension: int
    geometry_order: int
    degree: int
    is_revolved: bool


class WeakForm:
    """The symbols and the forms. They are defined on an abstract mesh, and serve every real one."""

    def __init__(self, kind: FormKind) -> None:
        self.kind = kind
        geometry = coordinate_element(kind.dimension, kind.geometry_order)
        domain = self.domain = ufl.Mesh(geometry)
        cell = geometry.cell_type

        # A curved cell gets one more Gauss point along each axis.
        self.gauss_points = kind.degree + (1 if kind.geometry_order == 1 else 2)
        quadrature_degree = 2 * self.gauss_points - 1
        self.dx = ufl.dx(PART, domain=domain, degree=quadrature_degree)
        self.ds = ufl.ds(PART, domain=domain, degree=quadrature_degree)
        self.r = ufl.SpatialCoordinate(domain)[0]

        lagrange = ("Lagrange", cell, kind.degree, basix.LagrangeVariant.gll_warped)
        self.element = basix.ufl.element(*lagrange)
        self.discontinuous_element = basix.ufl.element(*lagrange, discontinuous=True)
        self.quadrature_element = basix.ufl.quadrature_element(cell, degree=quadrature_degree)
        self.V = ufl.FunctionSpace(domain, self.element)
        self.W = ufl.FunctionSpace(domain, self.discontinuous_element)
        self.Q = ufl.FunctionSpace(domain, self.quadrature_element)

        self.define_symbols()
        self.define_volume_forms()
        self.define_surface_forms()

    def define_symbols(self) -> None:
        self.theta = ufl.Coefficient(self.V)
        self.k = ufl.Coefficient(self.Q)  # k(T) is a table, so NumPy fills in its values.
        self.h = ufl.Coefficient(self.V)
        self.emissivity = ufl.Constant(self.domain)
        self.q = ufl.Constant(self.domain)
        self.T_reference = ufl.Constant(self.domain)
        self.theta_fluid = ufl.Constant(self.domain)
        self.theta_surroundings = ufl.Constant(self.domain)
        self.u = ufl.Coefficient(self.V)  # The error estimate puts other fields here.

    def depth(self) -> Any:
        """The factor that turns an integral over the mesh into one over the real body."""
        if not self.kind.is_revolved:
            return 1.0
        # A 3D mesh has the coordinates (r, y, angle), so the integral itself covers the angle.
        return self.r if self.kind.dimension == 3 else 2 * ufl.pi * self.r

    def grad(self, u: Any) -> Any:
        if self.kind.dimension == 3:
            # A 3D mesh is always revolved, so its third coordinate is an angle.
            return ufl.as_vector([u.dx(0), u.dx(1), u.dx(2) / self.r])
        return ufl.grad(u)

    def conduction(self, theta: Any, v: Any) -> Any:
        return self.k * ufl.dot(self.grad(theta), self.grad(v))

    def define_volume_forms(self) -> None:
        trial = ufl.TrialFunction(self.V)
        v = ufl.TestFunction(self.V)
        self.volume_residual = self.conduction(self.theta, v) * self.depth() * self.dx
        # Leaving out dk/dT keeps the Jacobian symmetric. The iteration makes up for it.
        self.volume_jacobian = self.conduction(trial, v) * self.depth() * self.dx

        # A discontinuous test function keeps each cell's share of the integral apart.
        w = ufl.TestFunction(self.W)
        self.cellwise_conduction = self.conduction(self.u, w) * self.depth() * self.dx

    def define_surface_forms(self) -> None:
        depth = self.depth()
        if self.kind.dimension == 3:
            # The mesh is extruded along the angle, so `flat` is 1 on a facet in the (r, y) plane,
            # whose area is true already, and 0 on any other.
            flat = ufl.FacetNormal(self.domain)[2] ** 2
            depth = flat + (1 - flat) * depth

        T = self.T_reference + self.theta
        T_surroundings = self.T_reference + self.theta_surroundings
        epsilon_sigma = self.emissivity * STEFAN_BOLTZMANN
        convection = self.h * (self.theta - self.theta_fluid)
        # T⁴ - T_surroundings⁴ is factorised, so that a small difference keeps its digits.
        h_radiation = epsilon_sigma * (T + T_surroundings) * (T**2 + T_surroundings**2)
        radiation = h_radiation * (self.theta - self.theta_surroundings)

        trial = ufl.TrialFunction(self.V)
        v = ufl.TestFunction(self.V)
        self.boundary_residual = (convection + radiation - self.q) * v * depth * self.ds
        self.boundary_jacobian = (self.h + 4 * epsilon_sigma * T**3) * trial * v * depth * self.ds
        self.nodal_areas = v * depth * self.ds

        # interface.py forms the jumps, and divides this mass matrix by R.
        self.interface_mass = ufl.TrialFunction(self.W) * ufl.TestFunction(self.W) * depth * self.ds
