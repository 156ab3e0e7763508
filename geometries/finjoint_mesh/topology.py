"""A mesh's cells and how they adjoin, without coordinates.

Every cell is a quadrilateral or a hexahedron, whose nodes form a grid (i, j[, k]). A triangle is a
quadrilateral with one side collapsed to a point.

A *side* is one facet of one cell, written as a row (cell, axis, end):

            (cell, 1, 1)
            +----------+
    (cell, 0, 0)       | (cell, 0, 1)      j
            +----------+                   |
            (cell, 1, 0)                   +-- i

A *join* is two sides that face each other: a row of both, and then 1 if their nodes run in opposite
directions, or else 0.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np

from finjoint_mesh.arrays import Bools, Ints

# The name of a surface that is always a cut: no field is continuous across it.
INSULATED = "insulated"


@dataclass(frozen=True, eq=False)
class Topology:
    order: int  # the polynomial degree of the cells' geometry
    cells: Ints  # node numbers, shaped (cell, i, j[, k])
    regions: dict[str, Ints]  # the numbers of each region's cells
    surfaces: dict[str, Ints]  # each surface's sides
    # The joins between the two edges of a periodic mesh.
    wraps: Ints = field(default_factory=lambda: np.empty((0, 7), dtype=np.int64))

    @property
    def dimension(self) -> int:
        return self.cells.ndim - 1

    def on_side[T: np.generic](
        self, per_cell: np.ndarray[Any, np.dtype[T]], sides: Ints
    ) -> np.ndarray[Any, np.dtype[T]]:
        """From an array shaped like `cells`, the entries on each of these sides."""
        places = _places_on_sides(per_cell.shape[1:])[sides[:, 1], sides[:, 2]]
        rows = per_cell.reshape(len(per_cell), -1)
        return rows[sides[:, 0].reshape(-1, *[1] * (self.dimension - 1)), places]

    def cells_of(self, regions: Iterable[str]) -> Ints:
        """The cells of some regions. Regions that the mesh lacks are skipped."""
        return np.concatenate([self.regions[name] for name in regions if name in self.regions])

    def side_numbers(self, sides: Ints) -> Ints:
        """The index of each of these sides in `self.sides`."""
        return (sides[:, 0] * self.dimension + sides[:, 1]) * 2 + sides[:, 2]

    @cached_property
    def sides(self) -> Ints:
        """Every side of every cell."""
        return np.indices((len(self.cells), self.dimension, 2)).reshape(3, -1).T

    @cached_property
    def _corners(self) -> Ints:
        """The nodes at the corners of every side: (side, end[, end])."""
        ends = (slice(None), *[slice(None, None, self.order)] * self.dimension)
        return self.on_side(self.cells[ends], self.sides)

    @cached_property
    def is_collapsed(self) -> Bools:
        """For every side, whether it has no length."""
        corners = self._corners.reshape(len(self.sides), 2, -1)
        return np.asarray((corners[:, 0] == corners[:, 1]).all(axis=1))

    @cached_property
    def _inner_joins(self) -> Ints:
        """The joins between neighbours, found by sorting the sides by their corner nodes."""
        sides = self.sides[~self.is_collapsed]
        corners = self._corners.reshape(len(self.sides), -1)[~self.is_collapsed]
        keys = np.sort(corners, axis=1)
        order = np.lexsort(keys.T)
        is_pair = (keys[order[1:]] == keys[order[:-1]]).all(axis=1)
        first = order[:-1][is_pair]
        second = order[1:][is_pair]
        is_reversed = corners[first, 0] != corners[second, 0]
        return np.column_stack([sides[first], sides[second], is_reversed])

    @property
    def shared_sides(self) -> Ints:
        """One side from each pair that two neighbours share."""
        return self._inner_joins[:, :3]

    @property
    def periodic_sides(self) -> Ints:
        """The sides along one of the two edges of a periodic mesh."""
        return self.wraps[:, :3]

    @cached_property
    def beyond(self) -> Ints:
        """For every side, the side that faces it and whether that is reversed; -1 if none does."""
        joins = np.concatenate([self._inner_joins, self.wraps])
        first, second, is_reversed = np.hsplit(joins, [3, 6])
        table = np.full((len(self.sides), 4), -1)
        table[self.side_numbers(first)] = np.hstack([second, is_reversed])
        table[self.side_numbers(second)] = np.hstack([first, is_reversed])
        return table

    def marked_on_both_faces(self, sides: Ints) -> Bools:
        """For every side, whether it is one of these or faces one of them."""
        facing = self.beyond[self.side_numbers(sides), :3]
        is_marked = np.zeros(len(self.sides), dtype=bool)
        is_marked[self.side_numbers(sides)] = True
        is_marked[self.side_numbers(facing[facing[:, 0] >= 0])] = True
        return is_marked

    def across[T: np.generic](
        self, per_cell: np.ndarray[Any, np.dtype[T]], sides: Ints
    ) -> np.ndarray[Any, np.dtype[T]]:
        """The entries that face those of `on_side`, node for node, in the neighbouring cells."""
        facing = self.beyond[self.side_numbers(sides)]
        if facing.min(initial=0) < 0:
            raise ValueError("the surface must have cells on both sides")
        entries = self.on_side(per_cell, facing[:, :3])
        is_reversed = facing[:, 3] == 1
        entries[is_reversed] = entries[is_reversed, ::-1]
        return entries

    def region_of_each_cell(self, tags: dict[str, int]) -> Ints:
        cell_tags = np.zeros(len(self.cells), dtype=np.int64)
        for name, cells in self.regions.items():
            cell_tags[cells] = tags[name]
        return cell_tags


@cache
def _places_on_sides(shape: tuple[int, ...]) -> Ints:
    """Which of a cell's flattened entries lie on each side: (axis, end, i[, j])."""
    places = np.arange(np.prod(shape)).reshape(shape)
    return np.array([[places.take(end, axis) for end in (0, -1)] for axis in range(len(shape))])
