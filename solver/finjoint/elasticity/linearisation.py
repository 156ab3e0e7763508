"""The bending part of the normal stress on a straight cut through the body.

On a cut of length L, with s measured from its middle, that part is 6 M / L², where M = ∫ σ_nn s ds.
The cut may end in a corner, where the stress is unbounded, and so that integral converges slowly.
M is taken from the nodal forces instead, which converge as fast as the strain energy.

Nodal forces act only across the sides of cells. So they are summed along the chain of sides that
parts the cells on the cut's two hands, and the slivers between that chain and the cut are allowed
for by virtual work:

    +---+---+---+
    |   |   #  /|        / the cut
    +---#####/--+        # the chain of sides
    |   # / |   |
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from finjoint.elasticity.field import FORCE_DEGREE, HOOP, RADIAL, SHEAR, StressField
from finjoint.elasticity.problem import Problem
from finjoint.errors import SolveError
from finjoint.fem.constraints import tie_dofs
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Bools, Complexes, Floats, Ints
from finjoint_mesh.topology import Topology

# With this degree a cell's nodes are its corners, the middles of its sides, and its centre.
_NODES = lagrange.even(FORCE_DEGREE + 1)


class NothingToCut(SolveError):
    """A cut parts no cell from another: it lies in a spur, or in metal that carries no load."""


class Bending(NamedTuple):
    """The bending stress on one cut, as weights on a field's nodal forces and its stress."""

    on_forces: Floats
    on_stress: Floats

    def of(self, field: StressField) -> float:
        """The stress in Pa. It is positive if the cut's end is in more tension than its start."""
        from_forces = np.vdot(self.on_forces, field.nodal_forces)
        return float(from_forces + np.vdot(self.on_stress, field.stress))


def bending_across(problem: Problem, ends: Floats, gauss_points: lagrange.Nodes) -> Bending:
    """Prepare for the cut between two `ends`, each of which must lie on a free surface."""
    mesh = problem.mesh
    start, end = ends @ (1, 1j)
    middle, length = (start + end) / 2, abs(end - start)
    direction = (end - start) / length

    # A periodic mesh's cells are moved by whole periods, to lie as near to the cut as they can.
    origins = np.full((len(mesh.topology.cells), 1, 1), middle)
    if mesh.period:
        _, centres = mesh.sample((0.5,))
        origins += 1j * mesh.period * np.round((centres - middle.imag) / mesh.period)

    def from_the_cut(points: lagrange.Nodes) -> tuple[Complexes, Floats]:
        """Return each point as s + i n, along the cut and to its left, and the point's radius."""
        x, y = mesh.sample(points)
        return (x + 1j * y - origins) / direction, x

    # The virtual displacement is a rigid rotation about the cut's middle, which moves the cut by s
    # along its normal. It is divided by r, since the forces on a radian have a factor r.
    nodes, radii = from_the_cut(_NODES)
    rotation = 1j * direction * nodes / radii
    chain = _chain(mesh.topology, nodes, length)
    if len(chain) == 0:
        raise NothingToCut("A cut of the weld's throat passes through no metal that is held.")
    is_on_left_face = _on_left_face(
        mesh.topology, problem.cracks, tuple(map(tuple, chain.tolist()))
    )
    on_forces = -np.array([rotation.real, rotation.imag]) * is_on_left_face

    # A sliver is the part of a cell that the cut parts from that cell's centre.
    points, radii = from_the_cut(gauss_points)
    rotation = 1j * direction * points / radii
    sliver = lagrange.share_where_positive(points.imag) - (nodes[:, 1:2, 1:2].imag > 0)
    areas = mesh.measure(len(gauss_points)) * sliver * _is_crossed(nodes, length)[:, None, None]
    # These are the terms of σ : ε(rotation / r) r, in which the rotation itself strains nothing.
    on_stress = np.zeros((4, *areas.shape))
    on_stress[HOOP] = -areas * rotation.real
    on_stress[RADIAL] = areas * rotation.real
    on_stress[SHEAR] = areas * rotation.imag
    return Bending(6 * on_forces / length**2, 6 * on_stress / length**2)


def _chain(topology: Topology, nodes: Complexes, length: float) -> Ints:
    """Return the sides across which a step from centre to centre crosses the cut, from its left.

    The step goes by way of the middle of the side, so that it stays within the two cells.
    """
    sides = topology.sides[topology.beyond[:, 0] >= 0]
    centres = nodes[:, 1, 1]
    own, other = centres[sides[:, 0]], centres[topology.beyond[topology.side_numbers(sides), 0]]
    between = topology.on_side(nodes, sides)[:, 1]
    # Half a period from the cut, two neighbours have been moved apart, and no step joins them.
    is_across = abs(between - topology.across(nodes, sides)[:, 1]) < length / 10
    is_across &= (own.imag > 0) & (other.imag <= 0)
    sides = sides[is_across]
    own, other, between = own[is_across], other[is_across], between[is_across]
    # Of the step's two halves, this is the one that changes hands.
    first = np.where(between.imag > 0, between, own)
    second = np.where(between.imag > 0, other, between)
    return np.asarray(sides[abs(_crossing(first, second)) < length / 2])


def _is_crossed(nodes: Complexes, length: float) -> Bools:
    """For each cell, whether the cut itself passes through it, and not just the cut's line."""
    corners = nodes[:, [0, -1, -1, 0], [0, 0, -1, -1]]
    following = np.roll(corners, 1, axis=1)
    cells, sides = np.nonzero((corners.imag > 0) != (following.imag > 0))
    # The line enters and leaves each of these cells, and this is the mean of the two places.
    crossings = _crossing(corners[cells, sides], following[cells, sides])
    middles = np.bincount(cells, crossings / 2, minlength=len(nodes))
    return np.isin(np.arange(len(nodes)), cells) & (abs(middles) < length / 2)


def _crossing(first: Complexes, second: Complexes) -> Floats:
    """Return where the straight line between two points crosses the real axis."""
    share = first.imag / (first.imag - second.imag)
    return np.asarray(first.real + share * (second.real - first.real))


@lru_cache(maxsize=64)
def _on_left_face(
    topology: Topology, cracks: tuple[str, ...], sides: tuple[tuple[int, ...], ...]
) -> Bools:
    """Open the mesh along a chain of `sides`, and see which nodes stay joined to its left face."""
    chain = np.array(sides, dtype=np.int64).reshape(-1, 3)
    opened = replace(topology, surfaces=topology.surfaces | {"chain": chain})
    separate = np.arange(len(topology.cells) * len(_NODES) ** 2).reshape(-1, *[len(_NODES)] * 2)
    joined = tie_dofs(opened, [*cracks, "chain"], separate)[separate]
    left = np.isin(joined, topology.on_side(joined, chain))
    right = np.isin(joined, topology.across(joined, chain))
    if (left & right).any():
        raise SolveError(
            "A cut of the weld's throat does not run from one free surface to another."
        )
    return left
