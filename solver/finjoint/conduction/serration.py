"""The volume term for a serrated fin, whose segments are solved in the plane.

Across a segment's width the temperature is taken as a parabola, which is eliminated in closed form.
That leaves an axisymmetric problem for the mean across the width, with these changes beyond the
radius at which the cuts begin:

- The metal's circumference stops growing, because each segment keeps its width w.
- The two cut edges are a heat source, 2 h_edge (T_gas - T) / w per unit volume.
- An edge is parallel to its segment's centre line, and so meets the radius at a small angle, the
  *slant* w / 2r. That alters the radial conduction and the source slightly.
- In 3D, conduction round the tube dies away just beyond the start of the cuts.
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
_PENETRATION = math.log(2) / math.pi
# The share of that flow's energy that is counted as model error.
_PENETRATION_ERROR = 0.5
# The parabola cannot form at once where the cuts begin. The error is at most this share of its
# energy over the first width, as measured in docs/verification.md.
_ENTRANCE_ERROR = 0.25


class SerratedWeakForm(WeakForm):
    def define_symbols(self) -> None:
        super().define_symbols()
        self.cut_radius = ufl.Constant(self.domain)
        self.width = ufl.Constant(self.domain)
        self.theta_gas = ufl.Constant(self.domain)
        self.h_edge = ufl.Coefficient(self.Q)  # It is zero where there are no cuts.

    def depth(self) -> Any:
        return super().depth() * ufl.min_value(1, self.cut_radius / self.r)

    def conduction(self, theta: Any, v: Any) -> Any:
        slant = ufl.conditional(self.r > self.cut_radius, self.width / (2 * self.r), 0)
        gradients = theta.dx(0) * v.dx(0) / (1 + slant**2 / 3) + theta.dx(1) * v.dx(1)
        if self.kind.dimension == 3:
            past_cuts = ufl.max_value(self.r - self.cut_radius, 0)
            fading = ufl.exp(-past_cuts / (_PENETRATION * self.width))
            gradients += fading * self.grad(theta)[2] * self.grad(v)[2]
        return self.k * gradients

    def define_volume_forms(self) -> None:
        super().define_volume_forms()
        v = ufl.TestFunction(self.V)
        slant = self.width / (2 * self.r)

        def edge_loss(difference: Any) -> Any:
            per_volume = 2 / self.width * difference * v - slant / 3 * (difference * v).dx(0)
            return self.h_edge * per_volume * self.depth() * self.dx

        self.volume_residual += edge_loss(self.theta - self.theta_gas)
        self.volume_jacobian += edge_loss(ufl.TrialFunction(self.V))


class SerratedVolumeTerm(VolumeTerm):
    weak_form_class = SerratedWeakForm

    def __init__(self, space: TemperatureSpace) -> None:
        weak_form = space.weak_form
        assert isinstance(weak_form, SerratedWeakForm)
        self._cut_radius = space.values[weak_form.cut_radius] = space.constant()
        self._width = space.values[weak_form.width] = space.constant()
        self._theta_gas = space.values[weak_form.theta_gas] = space.constant()
        self._h_edge = space.values[weak_form.h_edge] = dolfinx.fem.Function(space.Q)
        super().__init__(space)

    def set_problem(self, problem: Problem) -> None:
        super().set_problem(problem)
        self._edges = _CutEdges(problem, self.space.weak_form.gauss_points)
        self._cut_radius.value = self._edges.serration.cut_radius
        self._width.value = self._edges.serration.width
        self._theta_gas.value = self._edges.film.temperature - self.space.reference
        self._h_edge.x.array[:] = 0.0

    def update_coefficients(self) -> None:
        super().update_coefficients()
        edges = self._edges
        dofs = self.space.gauss_dofs[edges.cells]
        at_nodes = self.space.temperatures()[edges.cells]
        temperature = lagrange.evaluate(at_nodes, self.space.nodes, edges.points)
        self._h_edge.x.array[dofs] = edges.coefficient(temperature, self.k.x.array[dofs])

    def heat_gained(self) -> dict[str, float]:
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

    def coefficient(self, temperature: Floats, conductivity: Floats) -> Floats:
        """h_edge: the coefficient from the gas to the mean temperature across a segment."""
        gas = self.film.temperature
        radiation = STEFAN_BOLTZMANN * (gas + temperature) * (gas**2 + temperature**2)
        h = self._convection + self.film.emissivity * radiation
        h = h / (1 + h * self._resistance)
        h = h * np.hypot(1, self.slant)  # A slanted edge is longer than its radial extent.
        edge_to_mean = self.serration.width / (6 * conductivity)  # The parabola's resistance.
        return np.where(self.is_cut, h / (1 + h * edge_to_mean), 0.0)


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
    h_edge = edges.coefficient(temperature, k)

    # Heat flows across the width because of the gas at the edges, and because the edges slant.
    from_gas = h_edge * (edges.film.temperature - temperature)
    from_slant = edges.slant * flux[..., 0]
    parabola_energy = (np.abs(from_gas) + np.abs(from_slant)) ** 2 / (3 * k)

    # The model errs within about a width of the start of the cuts, and elsewhere by the square of
    # the two things that it assumes are small: the slant, and the root of the edges' Biot number.
    past_cuts = edges.radius - cut_radius
    entrance = np.exp(-np.maximum(past_cuts, 0) / width)
    entrance /= 1 - np.exp(-max(past_cuts.max(), 1e-9) / width)
    small = edges.slant + np.sqrt(h_edge * width / k)
    error_density = parabola_energy * (_ENTRANCE_ERROR * entrance + small**2)
    if dimension == 3:
        fading = np.where(edges.is_cut, np.exp(-np.abs(past_cuts) / (_PENETRATION * width)), 0.0)
        error_density += _PENETRATION_ERROR * fading * flux[..., 2] ** 2 / k
    depth = cut_radius if dimension == 3 else 2 * np.pi * cut_radius
    volume = depth * mesh.measure(len(edges.points))[edges.cells]

    # The mean of a parabola lies a third of the way from its middle to its edges.
    edge_less_middle = np.zeros((len(field.values), *temperature.shape[1:]))
    edge_less_middle[edges.cells] = from_gas * width / (4 * k)
    return SegmentCorrection(
        -float(edge_less_middle[mesh.tip]) / 3, float((error_density * volume).sum())
    )
