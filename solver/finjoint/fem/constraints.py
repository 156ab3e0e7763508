"""Where a field is continuous: the cuts in a mesh, and the ties between its degrees of freedom.

One rule covers every case. Two cells that share a side have the same values along it, unless that
side lies on a *cut*: an interface across which the field may jump, or an insulated crack.

- A cut gets two sets of nodes, so DOLFINx sees a boundary on each of its faces.
- The two edges of a periodic mesh count as one shared side. DOLFINx cannot know that, so their
  degrees of freedom (dofs) are *tied*: constrained to be equal.
- A triangle is a quadrilateral with one side collapsed to a point. The dofs along it are tied too.

A *side* is one cell's facet, written as a row (cell, axis, end): the facet at the start (0) or the
end (1) of an axis of the reference cell. finjoint_mesh/topology.py has a drawing. A side is *open*
if its cell has nodes of its own there, and does not share those of the cell beyond it.
"""

from collections.abc import Iterable

import numpy as np

from finjoint.errors import SolveError
from finjoint_mesh.arrays import Bools, Ints
from finjoint_mesh.topology import Topology


def number_nodes(topology: Topology, cuts: Iterable[str]) -> Ints:
    """Renumber `topology.cells` so that each face of the `cuts` has nodes of its own."""
    is_open = _sides_on(topology, cuts)
    while True:
        nodes = _shared_nodes(topology, is_open)
        ambiguous = _ambiguous_sides(topology, nodes, is_open)
        if len(ambiguous) == 0:
            return nodes
        # A corner gets a vertex of its own if both sides that meet there are open, and `tie_dofs`
        # joins the cell to its neighbours again. So each ambiguous side is opened with one that
        # adjoins it. Cuts and collapsed sides belong to the plane section, whose axes are 0 and 1,
        # so the side at end 1 of the section's other axis is one that does.
        cell, axis, _ = ambiguous.T
        adjoining = np.column_stack([cell, 1 - axis, np.ones_like(cell)])
        to_open = topology.marked_on_both_faces(np.concatenate([ambiguous, adjoining]))
        if not (to_open & ~is_open).any():
            raise SolveError("The mesh has cells that DOLFINx cannot tell apart.")
        is_open |= to_open


def tie_dofs(topology: Topology, cuts: Iterable[str], dofs: Ints) -> Ints:
    """Give each dof the number of its unknown; dofs that are tied have the same number.

    `dofs` is a function space's dofmap, shaped (cell, i, j[, k]).
    """
    sides = np.concatenate([topology.shared_sides, topology.periodic_sides])
    sides = sides[~_sides_on(topology, cuts)[topology.side_numbers(sides)]]
    collapsed = topology.on_side(dofs, topology.sides[topology.is_collapsed])
    first = np.append(topology.on_side(dofs, sides), collapsed[:, :-1])
    second = np.append(topology.across(dofs, sides), collapsed[:, 1:])
    return _equivalence_classes(first, second, int(dofs.max()) + 1)


def _sides_on(topology: Topology, surfaces: Iterable[str]) -> Bools:
    """For every side, whether it lies on one of the surfaces or faces a side that does."""
    is_on = np.zeros(len(topology.sides), dtype=bool)
    for name in surfaces:
        is_on |= topology.marked_on_both_faces(topology.surfaces[name])
    return is_on


def _shared_nodes(topology: Topology, is_open: Bools) -> Ints:
    """Number each cell's nodes so that neighbours share them, except on the sides left open."""
    separate = np.arange(topology.cells.size).reshape(topology.cells.shape)
    sides = topology.shared_sides[~is_open[topology.side_numbers(topology.shared_sides)]]
    first = topology.on_side(separate, sides).ravel()
    second = topology.across(separate, sides).ravel()
    return _equivalence_classes(first, second, separate.size).reshape(separate.shape)


def _ambiguous_sides(topology: Topology, nodes: Ints, is_open: Bools) -> Ints:
    """The sides that DOLFINx would misread, because it knows a side only by its vertices."""
    # A collapsed side needs a vertex at each end.
    collapsed = topology.sides[topology.is_collapsed]
    along = topology.on_side(nodes, collapsed)
    is_repeated = along[:, 0] == along[:, -1]
    if topology.dimension == 3:
        is_repeated = is_repeated.any(axis=1)

    # DOLFINx joins any two sides that have the same vertices. That is wrong for two collapsed
    # sides, and for the faces of a cut that is one cell long.
    renumbered = Topology(topology.order, nodes, {}, {})
    joined = renumbered.shared_sides
    numbers = topology.side_numbers(joined)
    is_wrongly_joined = (is_open | topology.is_collapsed)[numbers]

    # DOLFINx's reordering of the cells crashes if two cells share more than one side.
    pairs = np.sort([joined[:, 0], renumbered.beyond[numbers, 0]], axis=0)
    _, first_of_each_pair = np.unique(pairs[0] * len(nodes) + pairs[1], return_index=True)
    is_second_join = np.ones(len(joined), dtype=bool)
    is_second_join[first_of_each_pair] = False
    return np.concatenate([collapsed[is_repeated], joined[is_wrongly_joined | is_second_join]])


def _equivalence_classes(first: Ints, second: Ints, count: int) -> Ints:
    """Number `count` items so that `first[n]` and `second[n]` have the same number, for every n.

    This is a union-find on whole arrays. SciPy's `connected_components` gives the same, but takes
    0.03 s to import and 0.09 ms a call against 0.04: together 1.5 % of a sweep of 1,000 cases.
    """
    root = np.arange(count)
    while (is_apart := root[first] != root[second]).any():
        first_roots = root[first[is_apart]]
        second_roots = root[second[is_apart]]
        root[np.maximum(first_roots, second_roots)] = np.minimum(first_roots, second_roots)
        while (root[root] != root).any():
            root = root[root]
    numbers = np.cumsum(root == np.arange(count)) - 1
    return np.asarray(numbers[root])
