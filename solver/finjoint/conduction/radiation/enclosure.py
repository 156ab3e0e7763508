"""Radiation between the grey, diffuse parts of one surface, and with black surroundings.

The surface's form already lets it radiate as if it saw only the surroundings. This adds what it
gets back from itself instead, with one irradiation for each of many rings.
"""

from functools import lru_cache

import numpy as np

from finjoint.conduction.problem import STEFAN_BOLTZMANN, Exchange, Film, Problem
from finjoint.conduction.radiation.view_factors import Rings
from finjoint.conduction.space import Space
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints

_LONGEST_ARC = 0.03


class Enclosure:
    def __init__(self, problem: Problem, space: Space, sides: Ints, film: Film) -> None:
        assert film.exchange is not None
        mesh, self._film = problem.mesh, film
        nodes = mesh.topology.on_side(mesh.topology.cells, sides)
        dofs = space.dofs_on(sides)
        # Cells run anticlockwise, so on these two sides the open side is to the left.
        is_backwards = sides[:, 1] == sides[:, 2]
        nodes[is_backwards], dofs[is_backwards] = (
            nodes[is_backwards, ::-1],
            dofs[is_backwards, ::-1],
        )
        corners = mesh.points[nodes]
        side, start, share = _divide(corners, film.exchange)
        knots = lagrange.even(nodes.shape[1])
        ends = [
            np.einsum("rn,rnx->rx", lagrange.basis_at(knots, at), corners[side])
            for at in (start, start + share)
        ]
        key = np.stack(ends, axis=1).tobytes(), film.exchange, problem.is_revolved, mesh.is_half
        self._returned = _response(*key, film.emissivity)
        # The share of each ring's area that each of its side's unknowns stands for.
        points, weights = lagrange.gauss(3)
        self._cells = sides[side, 0]
        self._dofs, self._shares = dofs[side], np.zeros(dofs[side].shape)
        for point, weight in zip(points, weights, strict=True):
            depth = (
                ends[0][:, :1] + point * (ends[1] - ends[0])[:, :1] if problem.is_revolved else 1.0
            )
            self._shares += weight * depth * lagrange.basis_at(space.nodes, start + point * share)
        self._shares /= self._shares.sum(axis=1, keepdims=True)

    def heat_returned(self, kelvin: Floats, among: Ints | None) -> Floats:
        """Watts into each unknown, from the temperature at each; only on the cells `among`."""
        means = (self._shares * kelvin[self._dofs]).sum(axis=1)
        emitted = STEFAN_BOLTZMANN * (means**4 - self._film.surroundings**4)
        heat = self._shares * (self._returned @ emitted)[:, None]
        if among is not None:
            heat[~np.isin(self._cells, among)] = 0.0
        return np.bincount(self._dofs.ravel(), heat.ravel(), len(kelvin)).astype(float)


def _divide(corners: Floats, exchange: Exchange) -> tuple[Ints, Floats, Floats]:
    """Cut the sides into rings: the side of each, where on it the ring starts, and its share."""
    chords = corners[:, -1] - corners[:, 0]
    lengths = np.linalg.norm(chords, axis=1)
    parts = lengths * exchange.rings / lengths.sum()
    if corners.shape[1] > 2:
        sag = np.abs(
            ((corners[:, corners.shape[1] // 2] - corners[:, 0]) * chords[:, ::-1] * (1, -1)).sum(
                axis=1
            )
        )
        turn = 8 * sag / lengths**2
        # An arc's rings are chords, which every ray must test, so it gets few.
        parts = np.where(turn > 1e-6, np.maximum(turn / _LONGEST_ARC, parts / 4), parts)
    counts = np.ceil(parts).astype(np.int64)
    side = np.repeat(np.arange(len(counts)), counts)
    step = np.arange(len(side)) - (np.cumsum(counts) - counts)[side]
    return side, step / counts[side], 1 / counts[side]


@lru_cache(maxsize=8)
def views_of(
    ends: bytes, exchange: Exchange, is_revolved: bool, is_half: bool
) -> tuple[Floats, Floats, Floats]:
    rings = Rings(np.frombuffer(ends).reshape(-1, 2, 2), exchange, is_revolved, is_half)
    return rings.areas, rings.seen_by_each_other(), rings.seen_by_surroundings()


@lru_cache(maxsize=8)
def _response(
    ends: bytes, exchange: Exchange, is_revolved: bool, is_half: bool, emissivity: float
) -> Floats:
    """From each ring's black emission, less the surroundings', to the watts that each gets back."""
    areas, mutual, open_to_sky = views_of(ends, exchange, is_revolved, is_half)
    # As conductances between radiosities, which conserve energy whatever the rays' error.
    network = np.diag(mutual.sum(axis=1) + open_to_sky) - mutual
    surfaces = np.diag(emissivity * areas)
    radiosities = np.linalg.solve(surfaces + (1 - emissivity) * network, surfaces)
    return np.asarray(surfaces - network @ radiosities)
