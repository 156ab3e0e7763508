"""Which nodes of which cells are one unknown.

Numbering them here, and not from DOLFINx's topology, makes one thing of a cell's repeating edges,
a cut with a jump across it, and a triangle's collapsed side.
"""

from collections.abc import Iterable

import numpy as np

from finjoint_mesh.arrays import Ints
from finjoint_mesh.topology import INSULATED, Topology


def every_node(topology: Topology, nodes_a_side: int) -> Ints:
    """A number of its own for each node of each cell."""
    shape = len(topology.cells), *[nodes_a_side] * topology.dimension
    return np.arange(np.prod(shape)).reshape(shape)


def number_unknowns(topology: Topology, degree: int, interfaces: Iterable[str]) -> Ints:
    """Shaped (cell, i, j[, k]). Cells share the unknowns on every join but the `interfaces`."""
    nodes = every_node(topology, degree + 1)
    is_cut = np.zeros(len(topology.sides), dtype=bool)
    for name in {*interfaces, INSULATED} & topology.surfaces.keys():
        is_cut[topology.side_numbers(topology.surfaces[name])] = True
    near, far = topology.joins[:, :3], topology.joins[:, 3:6]
    joined = near[~is_cut[topology.side_numbers(near)] & ~is_cut[topology.side_numbers(far)]]
    collapsed = topology.on_side(nodes, topology.sides[topology.is_collapsed])
    first = np.append(topology.on_side(nodes, joined), collapsed[:, 1:])
    second = np.append(topology.across(nodes, joined), collapsed[:, :-1])

    # Each node points to the lowest that it is tied to, through any number of ties.
    lowest = nodes.flatten()
    while (is_apart := lowest[first] != lowest[second]).any():
        ends = lowest[first[is_apart]], lowest[second[is_apart]]
        lowest[np.maximum(*ends)] = np.minimum(*ends)
        while ((further := lowest[lowest]) != lowest).any():
            lowest = further
    numbers = np.cumsum(lowest == nodes.ravel()) - 1
    return np.asarray(numbers[lowest].reshape(nodes.shape))
