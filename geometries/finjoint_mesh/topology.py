"""Cells and how they join, without coordinates.

Every cell is a quadrilateral or a hexahedron; a triangle is one with a side of no length.
A *side* is a row of cell, axis and end. A *join* is two sides that are one facet, and then 1 if
they run against each other.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any

import numpy as np

from finjoint_mesh.arrays import Ints

# Cells that touch along this surface are never joined.
INSULATED = "insulated"


@dataclass(frozen=True, eq=False)
class Topology:
    order: int
    cells: Ints  # (cell, i, j[, k]): node numbers
    regions: dict[str, Ints]  # cell numbers
    surfaces: dict[str, Ints]  # sides
    # Joins between the two edges of a cell that repeats.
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
        """The cells of those of these regions that there are."""
        return np.concatenate([self.regions[name] for name in regions if name in self.regions])

    def side_numbers(self, sides: Ints) -> Ints:
        """Their places in `sides`."""
        return (sides[:, 0] * self.dimension + sides[:, 1]) * 2 + sides[:, 2]

    @cached_property
    def sides(self) -> Ints:
        return np.indices((len(self.cells), self.dimension, 2)).reshape(3, -1).T

    @cached_property
    def _corners(self) -> Ints:
        """The nodes at the corners of every side: (side, end[, end])."""
        ends = (slice(None), *[slice(None, None, self.order)] * self.dimension)
        return self.on_side(self.cells[ends], self.sides)

    @cached_property
    def is_collapsed(self) -> Ints:
        """For every side, whether it has no length."""
        corners = self._corners.reshape(len(self.sides), 2, -1)
        return np.asarray((corners[:, 0] == corners[:, 1]).all(axis=1))

    @cached_property
    def joins(self) -> Ints:
        real = np.flatnonzero(~self.is_collapsed)
        corners = self._corners.reshape(len(self.sides), -1)[real]
        keys = np.sort(corners, axis=1)
        order = np.lexsort(keys.T)
        is_pair = (keys[order[1:]] == keys[order[:-1]]).all(axis=1)
        first, second = order[:-1][is_pair], order[1:][is_pair]
        is_turned = corners[first, 0] != corners[second, 0]
        shared = np.column_stack([self.sides[real[first]], self.sides[real[second]], is_turned])
        return np.concatenate([shared, self.wraps])

    @cached_property
    def beyond(self) -> Ints:
        """For every side, the side that faces it and whether that runs the other way; else -1."""
        table, joins = np.full((len(self.sides), 4), -1), self.joins
        table[self.side_numbers(joins[:, :3])] = joins[:, 3:]
        table[self.side_numbers(joins[:, 3:6])] = joins[:, [0, 1, 2, 6]]
        return table

    def across[T: np.generic](
        self, per_cell: np.ndarray[Any, np.dtype[T]], sides: Ints
    ) -> np.ndarray[Any, np.dtype[T]]:
        """Like `on_side`, from the cells beyond these sides, node against node."""
        facing = self.beyond[self.side_numbers(sides)]
        if facing.min(initial=0) < 0:
            raise ValueError("the surface must have cells on both sides")
        taken, is_turned = self.on_side(per_cell, facing[:, :3]), facing[:, 3] == 1
        taken[is_turned] = taken[is_turned, ::-1]
        return taken

    def region_of_each_cell(self, numbers: dict[str, int]) -> Ints:
        found = np.zeros(len(self.cells), dtype=np.int64)
        for name, cells in self.regions.items():
            found[cells] = numbers[name]
        return found


@cache
def _places_on_sides(shape: tuple[int, ...]) -> Ints:
    """Which of a cell's flattened entries lie on each side: (axis, end, i[, j])."""
    places = np.arange(np.prod(shape)).reshape(shape)
    return np.array([[places.take(end, axis) for end in (0, -1)] for axis in range(len(shape))])
