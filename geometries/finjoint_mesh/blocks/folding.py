"""Fold a lattice of straight-sided cells: drop those that are flat, and find its surfaces again."""

from functools import lru_cache

import numpy as np

from finjoint_mesh.arrays import Ints
from finjoint_mesh.blocks.folds import is_flat
from finjoint_mesh.blocks.lattice import Lattice
from finjoint_mesh.topology import Topology


class _TornError(Exception):
    """No cell that is left lies along a part of a surface."""


@lru_cache(maxsize=128)
def folded(lattice: Lattice, destinations: tuple[int, ...]) -> Lattice:
    """The lattice as it is, if these folds would tear it."""
    try:
        return _fold(lattice, destinations)
    except _TornError:
        return lattice


def _fold(lattice: Lattice, destinations: tuple[int, ...]) -> Lattice:
    topology, steps = lattice.topology, lattice.steps
    node_at = np.full(steps.max(axis=0) + 1, -1)
    node_at[tuple(steps.T)] = np.arange(len(steps))
    moved_to = node_at.reshape(len(destinations), -1)[list(destinations)].reshape(node_at.shape)
    cells = moved_to[tuple(steps.T)][topology.cells]
    if cells.min() < 0:
        raise _TornError
    is_kept = ~is_flat(cells)
    numbers = np.cumsum(is_kept) - 1

    # A side is known by its axis, its end, and its first and last nodes.
    sides = topology.sides
    nodes = topology.on_side(cells, sides).reshape(len(sides), -1)
    keys = np.ravel_multi_index(
        (sides[:, 1], sides[:, 2], nodes[:, 0], nodes[:, -1]), (3, 2, len(steps), len(steps))
    )
    on_kept = is_kept[sides[:, 0]]
    is_real = np.where(sides[:, 1] == 2, on_kept, nodes[:, 0] != nodes[:, nodes.shape[1] // 2])
    owners = dict(zip(keys[on_kept].tolist(), numbers[sides[on_kept, 0]].tolist(), strict=True))

    def survivors(surface: Ints) -> Ints:
        places = topology.side_numbers(surface)
        places = places[is_real[places]]
        found = [owners.get(key, -1) for key in keys[places].tolist()]
        if -1 in found:
            raise _TornError
        return np.column_stack([np.array(found, dtype=np.int64), sides[places, 1:]])

    surfaces = {name: survivors(surface) for name, surface in topology.surfaces.items()}
    near, far = survivors(topology.wraps[:, :3]), survivors(topology.wraps[:, 3:6])
    if len(near) != len(far):
        raise _TornError
    wraps = np.column_stack([near, far, np.zeros_like(near[:, 0])])
    regions = {name: numbers[own[is_kept[own]]] for name, own in topology.regions.items()}
    used, renumbered = np.unique(cells[is_kept], return_inverse=True)
    return Lattice(Topology(1, renumbered, regions, surfaces, wraps), steps[used])
