"""Radiation between the grey, diffuse parts of one surface, by the radiosity method.

The weak form lets the surface radiate as if it saw only its black surroundings. An `Enclosure` adds
the difference that seeing itself makes. The surface is divided into short patches, each of which
has one temperature and one irradiation.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from finjoint.conduction.problem import STEFAN_BOLTZMANN, Problem, SelfView
from finjoint.conduction.radiation.view_factors import Patches
from finjoint.conduction.space import TemperatureSpace
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints

# A patch on a curved surface is a chord, which spans at most this many radians.
_LONGEST_ARC = 0.03


class Enclosure:
    def __init__(self, problem: Problem, space: TemperatureSpace, surface: str) -> None:
        mesh = problem.mesh
        self._topology = mesh.topology
        self._film = problem.film(surface)
        assert self._film.self_view is not None
        sides = mesh.topology.surfaces[surface]
        nodes = mesh.topology.on_side(mesh.topology.cells, sides)
        dofs = mesh.topology.on_side(space.dofs, sides)
        # Each patch must have the gas on its right. Two of a cell's four sides run the other way.
        _, axis, end = sides.T
        is_reversed = axis == end
        nodes[is_reversed] = nodes[is_reversed, ::-1]
        dofs[is_reversed] = dofs[is_reversed, ::-1]

        side, start, length = _divide_into_patches(mesh.points[nodes], self._film.self_view.patches)

        def position(fraction: float) -> Floats:
            """The point that lies this fraction of the way along each patch."""
            basis = lagrange.basis_at(lagrange.even(nodes.shape[1]), start + fraction * length)
            return np.asarray(np.einsum("pn,pnx->px", basis, mesh.points[nodes[side]]))

        ends = np.stack([position(0.0), position(1.0)], axis=1)
        geometry = _Geometry(
            ends.tobytes(), self._film.self_view, problem.is_revolved, mesh.is_half
        )
        self._absorption = _absorption_matrix(geometry, self._film.emissivity)

        # A dof's weight in a patch is the mean of its basis function over the patch's area.
        self._cells = sides[side, 0]
        self._dofs = dofs[side]
        self._weights = np.zeros(self._dofs.shape)
        for point, weight in zip(*lagrange.gauss(3), strict=True):
            radius = position(point)[:, :1] if problem.is_revolved else 1.0
            basis = lagrange.basis_at(space.nodes, start + point * length)
            self._weights += weight * radius * basis
        self._weights /= self._weights.sum(axis=1, keepdims=True)

    def heat_absorbed(self, temperatures: Floats, regions: tuple[str, ...] | None) -> Floats:
        """The extra heat in W that each dof gains, on the whole surface or on some regions."""
        patch_temperatures = (self._weights * temperatures[self._dofs]).sum(axis=1)
        emission = STEFAN_BOLTZMANN * (patch_temperatures**4 - self._film.surroundings**4)
        heat = self._weights * (self._absorption @ emission)[:, None]
        if regions is not None:
            heat[~np.isin(self._cells, self._topology.cells_of(regions))] = 0.0
        return np.bincount(self._dofs.ravel(), heat.ravel(), len(temperatures)).astype(float)


def _divide_into_patches(sides: Floats, patches: int) -> tuple[Ints, Floats, Floats]:
    """Return each patch's side, and its start and its length as fractions of that side.

    `sides` has the coordinates of each side's nodes.
    """
    chords = sides[:, -1] - sides[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    wanted = lengths * patches / lengths.sum()
    if sides.shape[1] > 2:
        to_middle = sides[:, sides.shape[1] // 2] - sides[:, 0]
        sagitta = np.abs(to_middle[:, 0] * chords[:, 1] - to_middle[:, 1] * chords[:, 0]) / lengths
        angle = 8 * sagitta / lengths
        # Every ray is tested against each chord of an arc, so an arc gets fewer patches.
        wanted = np.where(angle > 1e-6, np.maximum(angle / _LONGEST_ARC, wanted / 4), wanted)
    counts = np.ceil(wanted).astype(np.int64)
    side = np.repeat(np.arange(len(counts)), counts)
    index_in_side = np.arange(len(side)) - (np.cumsum(counts) - counts)[side]
    return side, index_in_side / counts[side], 1 / counts[side]


class _Geometry(NamedTuple):
    """All that view factors depend on. It can be hashed, so that the rays are traced only once."""

    patch_ends: bytes
    self_view: SelfView
    is_revolved: bool
    is_half: bool


@lru_cache(maxsize=8)
def _radiation_network(geometry: _Geometry) -> tuple[Floats, Floats]:
    """The patches' areas, and the matrix that takes their radiosities to their net losses.

    Written as conductances A F between radiosities, it conserves energy whatever the rays' error.
    """
    ends = np.frombuffer(geometry.patch_ends).reshape(-1, 2, 2)
    patches = Patches(ends, geometry.self_view, geometry.is_revolved, geometry.is_half)
    mutual = patches.seen_by_each_other()
    return patches.areas, np.diag(mutual.sum(axis=1) + patches.seen_by_surroundings()) - mutual


@lru_cache(maxsize=8)
def _absorption_matrix(geometry: _Geometry, emissivity: float) -> Floats:
    """From each patch's E = σ (T⁴ - T_surroundings⁴) to the watts that it gets back from the rest.

    The radiosities J solve (ε A + (1 - ε) N) J = ε A E, where N is the network. A patch then loses
    N J, and not the ε A E of the weak form.
    """
    areas, network = _radiation_network(geometry)
    emitting_areas = np.diag(emissivity * areas)
    to_radiosities = np.linalg.solve(emitting_areas + (1 - emissivity) * network, emitting_areas)
    return np.asarray(emitting_areas - network @ to_radiosities)
