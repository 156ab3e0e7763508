"""The volume term for a serrated fin, whose segments are solved in the plane.

Across a segment's width w the temperature is taken as a parabola about its mean T:

    T + (g w / 4) (η² - 1/3),  where η runs from -1 to 1 and g is the gradient at an edge.

An edge is parallel to its segment's centre line, so it meets the radius at a small angle, the
*slant* s = w / 2r. The solution minimises the *energy*: twice the weak form's functional, in W·K.
With D = T - T_ambient, and y across the fin's thickness, its mean per unit volume is

    k (T_r² + T_y² + 2 s g T_r / 3 + g² / 3) + (2 h / w) (D + g w / 6)².

The g that minimises it is eliminated. That leaves an axisymmetric problem for T, whose energy is,
to second order in s and where h w / k is small,

    k (T_r² / (1 + s²/3) + T_y²) + h_edge (2 D² / w - 2 s D T_r / 3),

with 1 / h_edge = 1 / h + w / 6k. Two more things change beyond the radius at which the cuts begin:
the metal's circumference stops growing, and in 3D the conduction round the tube dies away.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from finjoint.conduction.field import Field
from finjoint.conduction.problem import STEFAN_BOLTZMANN, Problem
from finjoint.conduction.space import TemperatureSpace
from finjoint.conduction.volume import VolumeTerm
from finjoint.conduction.weak_form import WeakForm
from finjoint.fem.backend import dolfinx, ufl
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats

# Heat that flows round the tube dips into each segment, as if the cuts began this many widths
# further out. The value is exact for a uniform flow.
_DIP_IN_WIDTHS = math.log(2) / math.pi
# The share of that flow's energy that is counted as model error.
_DIP_ERROR = 0.5
# The parabola cannot form at once where the cuts begin. The error is at most this share of its
# energy over the first width, as measured in docs/verification.md.
_ENTRANCE_ERROR = 0.25


class SerratedWeakForm(WeakForm):
    def define_symbols(self) -> None:
        super().define_symbols()
        self.cut_radius = ufl.Constant(self.domain)
        self.width = ufl.Constant(self.domain)
        self.theta_ambient = ufl.Coefficient(self.Q)
        self.h_edge = ufl.Coefficient(self.Q)  # It is zero where there are no cuts.

    def depth(self) -> Any:
        return super().depth() * ufl.min_value(1, self.cut_radius / self.r)

    def conduction(self, theta: Any, v: Any) -> Any:
        slant = ufl.conditional(self.r > self.cut_radius, self.width / (2 * self.r), 0)
        gradients = theta.dx(0) * v.dx(0) / (1 + slant**2 / 3) + theta.dx(1) * v.dx(1)
        if self.kind.dimension == 3:
            past_cuts = ufl.max_value(self.r - self.cut_radius, 0)
            fading = ufl.exp(-past_cuts / (_DIP_IN_WIDTHS * self.width))
            gradients += fading * self.grad(theta)[2] * self.grad(v)[2]
        return self.k * gradients

    def define_volume_forms(self) -> None:
        super().define_volume_forms()
        v = ufl.TestFunction(self.V)
        slant = self.width / (2 * self.r)

        def edge_loss(theta: Any, difference: Any) -> Any:
            from_slant = slant / 3 * (theta.dx(0) * v + difference * v.dx(0))
            per_volume = self.h_edge * (2 / self.width * difference * v - from_slant)
            return per_volume * self.depth() * self.dx

        trial = ufl.TrialFunction(self.V)
        self.volume_residual += edge_loss(self.theta, self.theta - self.theta_ambient)
        self.volume_jacobian += edge_loss(trial, trial)


class SerratedVolumeTerm(VolumeTerm):
    weak_form_class = SerratedWeakForm
    has_source = True

    def __init__(self, space: TemperatureSpace) -> None:
        weak_form = space.weak_form
        assert isinstance(weak_form, SerratedWeakForm)
        self._cut_radius = space.values[weak_form.cut_radius] = space.constant()
        self._width = space.values[weak_form.width] = space.constant()
        self._theta_ambient = space.values[weak_form.theta_ambient] = dolfinx.fem.Function(space.Q)
        self._h_edge = space.values[weak_form.h_edge] = dolfinx.fem.Function(space.Q)
        super().__init__(space)

    def set_problem(self, problem: Problem) -> None:
        super().set_problem(problem)
        self._edges = _CutEdges(problem, self.space.weak_form.gauss_points)
        self._cut_radius.value = self._edges.serration.cut_radius
        self._width.value = self._edges.serration.width
        self._h_edge.x.array[:] = 0.0

    def update_coefficients(self) -> None:
        super().update_coefficients()
        edges = self._edges
        dofs = self.space.gauss_dofs[edges.cells]
        at_nodes = self.space.temperatures()[edges.cells]
        temperature = lagrange.evaluate(at_nodes, self.space.nodes, edges.points)
        h_edge, ambient = edges.film_at(temperature, self.k.x.array[dofs])
        self._h_edge.x.array[dofs] = h_edge
        self._theta_ambient.x.array[dofs] = ambient - self.space.reference

    def heat_gained(self) -> dict[str, float]:
        # Conduction only moves heat between dofs, so the residual's sum is the edges' loss.
        return {self._edges.serration.surface: -float(self.residual().sum())}


class _CutEdges:
    """The film on the cut edges, at the Gauss `points` of the `cells` that have such edges."""

    def __init__(self, problem: Problem, gauss_points: int) -> None:
        assert problem.serration is not None
        self.serration = problem.serration
        self.film = problem.film(self.serration.surface)
        self.cells = problem.mesh.topology.cells_of(self.serration.regions)
        self.points, _ = lagrange.gauss(gauss_points)
        places = problem.mesh.sample(self.points)[:, self.cells]
        self.radius = places[0]
        self.is_cut = self.radius > self.serration.cut_radius
        self.slant = np.where(self.is_cut, self.serration.width / (2 * self.radius), 0.0)
        convection = self.film.coefficient
        self._convection = convection(places) if callable(convection) else convection
        self._resistance = self.serration.edge_resistance(places)

    def film_at(self, temperature: Floats, conductivity: Floats) -> tuple[Floats, Floats | float]:
        """Return h_edge and T_ambient, which stands for both the gas and the surroundings."""
        film = self.film
        h = self._convection
        ambient: Floats | float = film.temperature
        if film.emissivity:
            surface = self._surface_temperature(temperature)
            far = film.surroundings
            h_radiation = (
                film.emissivity * STEFAN_BOLTZMANN * (far + surface) * (far**2 + surface**2)
            )
            h = h + h_radiation
            ambient = film.temperature + h_radiation / h * (far - film.temperature)
        h = h / (1 + h * self._resistance)
        h = h * np.hypot(1, self.slant)  # A slanted edge is longer than its radial extent.
        edge_to_mean = self.serration.width / (6 * conductivity)
        return np.where(self.is_cut, h / (1 + h * edge_to_mean), 0.0), ambient

    def _surface_temperature(self, metal: Floats) -> Floats:
        """What radiates is the outside of any deposit. Find its temperature by Newton's method."""
        if not np.any(self._resistance):
            return metal
        film = self.film
        epsilon_sigma = film.emissivity * STEFAN_BOLTZMANN
        # The heat balance is convex, so the steps fall steadily from a start that is too hot.
        surface = np.maximum(metal, max(film.temperature, film.surroundings))
        for _ in range(50):
            flux = self._convection * (film.temperature - surface)
            flux += epsilon_sigma * (film.surroundings**4 - surface**4)
            slope = 1 + self._resistance * (self._convection + 4 * epsilon_sigma * surface**3)
            step = (surface - metal - self._resistance * flux) / slope
            surface = surface - step
            if np.abs(step).max() < 1e-6:
                break
        return surface


class SegmentCorrection(NamedTuple):
    tip_offset: float  # in K: the middle of a segment's tip, less the mean across its width
    energy_error: float  # in W·K: an estimate of the distance from a true 3D segment


def segment_correction(problem: Problem, field: Field) -> SegmentCorrection:
    """Recover what the parabola adds to a solution, and estimate the error of assuming it."""
    mesh = field.mesh
    dimension = mesh.topology.dimension
    edges = _CutEdges(problem, len(field.nodes))
    width = edges.serration.width
    cut_radius = edges.serration.cut_radius
    temperature = field.temperature(edges.points)
    k = field.conductivity(temperature)[edges.cells]
    temperature = temperature[edges.cells]
    flux = field.heat_flux([edges.points] * dimension)[edges.cells]
    h_edge, ambient = edges.film_at(temperature, k)

    # Heat flows across the width because of the gas at the edges, and because the edges slant.
    from_gas = h_edge * (ambient - temperature)
    from_slant = edges.slant * flux[..., 0]
    parabola_energy = (np.abs(from_gas) + np.abs(from_slant)) ** 2 / (3 * k)

    # The model errs within about a width of the start of the cuts, and elsewhere by the square of
    # the two things that it assumes are small: the slant, and the root of the edges' Biot number.
    past_cuts = edges.radius - cut_radius
    # This weight integrates to one width along the segment.
    entrance = np.exp(-np.maximum(past_cuts, 0) / width)
    # A segment that is shorter than its width still has the whole of the entrance's error.
    entrance /= 1 - np.exp(-max(past_cuts.max(), 1e-9) / width)
    expansion_parameter = edges.slant + np.sqrt(h_edge * width / k)
    error_density = parabola_energy * (_ENTRANCE_ERROR * entrance + expansion_parameter**2)
    if dimension == 3:
        fading = np.where(edges.is_cut, np.exp(-np.abs(past_cuts) / (_DIP_IN_WIDTHS * width)), 0.0)
        error_density += _DIP_ERROR * fading * flux[..., 2] ** 2 / k
    depth = cut_radius if dimension == 3 else 2 * np.pi * cut_radius
    volume = depth * mesh.measure(len(edges.points))[edges.cells]

    # The mean of a parabola lies a third of the way from its middle to its edges. The tip's
    # correction is from the nearest Gauss point, and leaves the slant to the tip's error estimate.
    edge_less_middle = np.zeros((len(field.values), *temperature.shape[1:]))
    edge_less_middle[edges.cells] = from_gas * width / (4 * k)
    return SegmentCorrection(
        -float(edge_less_middle[mesh.tip]) / 3, float((error_density * volume).sum())
    )
