"""The figures that are reported of a joint's stress. Each converges, unlike a peak at a corner."""

from collections.abc import Iterator

import numpy as np

from finjoint.elasticity.field import HOOP, RADIAL, StressField
from finjoint.elasticity.linearisation import bending_across
from finjoint.elasticity.problem import Problem
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.geometry.throat import weld_throat
from finjoint_mesh.geometry.throat_cuts import throat_cuts
from finjoint_mesh.mesh import Mesh

# Coordinates that differ by less than this many metres are the same.
_ROUND_OFF = 1e-9


def figures_from(readings: Floats, throat: float) -> dict[str, float]:
    """Return the keys of a result, from what `Gauges.read` gives."""
    force, tube_hoop_stress, tip_hoop_stress, deflection, *bending_stresses = readings.tolist()
    weld_stress = force / throat / 1e6
    bending = max(map(abs, bending_stresses), default=0.0) / 1e6
    return {
        "weld_force_N_per_mm": force / 1e3,
        "weld_stress_MPa": weld_stress,
        "weld_bending_stress_MPa": bending,
        "weld_total_stress_MPa": abs(weld_stress) + bending,
        "tube_hoop_stress_MPa": tube_hoop_stress / 1e6,
        "tip_hoop_stress_MPa": tip_hoop_stress / 1e6,
        "tip_deflection_mm": deflection * 1e3,
    }


def force_weights(mesh: Mesh, radius: float, gauss_points: lagrange.Nodes) -> Floats:
    """Return weights on the hoop stress that give the radial force per metre round this radius.

    That force balances the hoop stress further out, which converges much faster than the radial.
    """
    areas = mesh.measure(len(gauss_points)) * _share_beyond(mesh, radius, gauss_points)
    return -areas * (2 if mesh.is_half else 1) / radius


def _share_beyond(mesh: Mesh, radius: float, gauss_points: lagrange.Nodes) -> Floats:
    """A groove or a traced weld may leave cells that lie on both sides of a radius."""
    return lagrange.share_where_positive(mesh.sample(gauss_points)[0] - radius)


class Gauges:
    """The places and the weights by which the fields of one problem are read."""

    def __init__(self, problem: Problem, shape: FinnedTube, gauss_points: lagrange.Nodes) -> None:
        mesh = problem.mesh
        self.throat = weld_throat(shape)
        self._shape = shape
        self._areas = mesh.measure(len(gauss_points))
        self._force_weights = force_weights(mesh, shape.radius, gauss_points)
        self._wall_areas = self._areas * (1 - _share_beyond(mesh, shape.radius, gauss_points))
        self._bendings = [
            bending_across(problem, ends, gauss_points)
            for ends in cuts_that_can_bend(throat_cuts(shape), mesh.is_half)
        ]
        self._tip = mesh.tip
        self._bore = _point_at(mesh, shape.plain.bore_radius, 0.0)
        self._poisson_ratio = problem.materials["fin"].poisson_ratio
        # This is the point where a serrated fin's cuts begin, in the ring and in the segment.
        self._start_of_cuts = []
        if shape.segments:
            y = float(np.interp(shape.cut_radius, *mesh.centre_line.T))
            self._start_of_cuts = [
                _point_at(mesh, shape.cut_radius, y, is_from_inside)
                for is_from_inside in (True, False)
            ]

    def read(self, field: StressField) -> Floats:
        """Return these in SI, each of which is linear in the loads.

        They are the weld's force per metre of its root, the hoop stress in the wall and at the tip,
        the tip's deflection, and the bending stress on each of the throat's cuts.
        """
        hoop = field.stress[HOOP]
        force = np.vdot(self._force_weights, hoop)
        in_wall = np.vdot(self._wall_areas, hoop) / self._wall_areas.sum()
        at_tip = self._tip_hoop_stress(field), self._tip_deflection(field)
        return np.array([force, in_wall, *at_tip, *(cut.of(field) for cut in self._bendings)])

    def corrections(self, field: StressField) -> Floats:
        """Return the size of what `read` adds to each reading, beyond the field's own value."""
        at_tip = abs(self._where_cuts_begin(field)[1]) if self._start_of_cuts else 0.0
        return np.array([0.0, 0.0, at_tip, 0.0, *[0.0] * len(self._bendings)])

    def mean_size_of_hoop_stress(self, field: StressField) -> float:
        return float(np.vdot(self._areas, np.abs(field.stress[HOOP])) / self._areas.sum())

    def typical_readings(self, hoop_stress: float, youngs_modulus: float) -> Floats:
        """Return the size that each reading tends to have, with this much hoop stress about."""
        force = -hoop_stress * self._force_weights.sum()
        deflection = hoop_stress / youngs_modulus * self._shape.height
        bending = [force / self.throat] * len(self._bendings)
        return np.array([force, hoop_stress, hoop_stress, deflection, *bending])

    def _tip_hoop_stress(self, field: StressField) -> float:
        """It is NaN if a serrated fin's cuts begin over a gap."""
        if not self._start_of_cuts:
            cell, *corner = self._tip
            at_corners = lagrange.evaluate(
                field.stress[HOOP, [cell]], field.gauss_points, (0.0, 1.0)
            )
            return float(at_corners[0, *corner])
        in_ring, correction = self._where_cuts_begin(field)
        return in_ring + correction

    def _where_cuts_begin(self, field: StressField) -> tuple[float, float]:
        """Return the ring's hoop stress, and a correction for the error in its radial stress."""
        if not all(len(cells) for cells, _ in self._start_of_cuts):
            return np.nan, np.nan
        stress = np.moveaxis(field.stress, 0, -1)
        ring, segment = (
            lagrange.at_points(stress[cells], field.gauss_points, places).mean(axis=0)
            for cells, places in self._start_of_cuts
        )
        # The true radial stress has no jump here, and the mean of its two sides is far better than
        # either. The other two strains are continuous, so Hooke's law passes on this share.
        share = self._poisson_ratio / (1 - self._poisson_ratio)
        return float(ring[HOOP]), float(share * (segment[RADIAL] - ring[RADIAL]) / 2)

    def _tip_deflection(self, field: StressField) -> float:
        if field.mesh.is_half:
            return 0.0  # The tip and the bore's y = 0 both lie on the plane of symmetry.
        axial = field.periodic_displacement[1]
        cells, places = self._bore
        at_bore = lagrange.at_points(axial[cells], field.nodes, places).mean()
        return float(axial[self._tip] + field.stretch * field.mesh.centre_line[-1, 1] - at_bore)


def _point_at(
    mesh: Mesh, radius: float, y: float, is_from_inside: bool = False
) -> tuple[Ints, Floats]:
    """Return the cells that have a point on a side of constant radius, and its place in each."""
    topology = mesh.topology
    sides = topology.sides[~topology.is_collapsed]
    radii, ends = mesh.points[topology.on_side(topology.cells, sides)].transpose(2, 0, 1)
    is_inside = mesh.points[topology.cells[sides[:, 0]], 0].mean(axis=(1, 2)) < radius
    is_found = (abs(radii - radius) < _ROUND_OFF).all(axis=1) & (is_inside == is_from_inside)
    is_found &= (ends.min(axis=1) - _ROUND_OFF < y) & (y < ends.max(axis=1) + _ROUND_OFF)
    cells, axis, end = sides[is_found].T
    along = (y - ends[is_found, 0]) / (ends[is_found, 1] - ends[is_found, 0])
    return cells, np.where(axis[:, None] == [0, 1], end[:, None], along[:, None])


def cuts_that_can_bend(cuts: Floats, is_half: bool) -> Iterator[Floats]:
    """In a symmetric joint, a cut across y = 0 does not bend, and one below it has a twin above."""
    for ends in cuts:
        if not is_half or ends[:, 1].min() > -_ROUND_OFF:
            yield ends
