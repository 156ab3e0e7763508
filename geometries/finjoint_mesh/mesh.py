"""A topology with its nodes in place: what either mesher gives."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.errors import MeshError
from finjoint_mesh.topology import Topology

CURVED_ORDER = 4
_OFF_SIDES = 1e-6


@dataclass(frozen=True)
class Resolution:
    """A cell is `growth` times its neighbour; the smallest is `depth` times its corner's scale."""

    growth: float
    depth: float
    longest_turn: float = math.inf  # for files, whose cells may be straight-sided
    spread: float = math.inf  # how far the blocks carry a corner's fine lines; 1 is the least
    arc_growth: float = 4.5  # round the tube

    def cell_size[T: (float, Floats)](self, scale: T, distance: T) -> T:
        """The longest that a cell may be at this distance from a corner."""
        return self.depth * scale + (self.growth - 1) * distance

    @property
    def is_for_file(self) -> bool:
        return math.isfinite(self.longest_turn)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadrilaterals in (x, y), or hexahedra in (radius, y, angle). Lengths are in metres."""

    topology: Topology
    points: Floats
    centre_line: Floats  # (corner, xy), from the root surface to the tip; empty without a fin
    is_half: bool = False  # whether its mirror image in y = 0 completes it

    @cached_property
    def tip(self) -> tuple[int, ...]:
        """The corner of a cell, (cell, i, j[, k]), at the centre line's end and the last angle."""
        if len(self.centre_line) == 0:
            return (0,) * (self.topology.dimension + 1)
        distances = np.abs(self.points[:, :2] - self.centre_line[-1]).sum(axis=1)
        if self.topology.dimension == 3:
            distances += self.points[:, 2].max() - self.points[:, 2]
        cells = self.topology.cells
        cell, *place = np.unravel_index((cells == distances.argmin()).argmax(), cells.shape)
        return int(cell), *(-1 if index else 0 for index in place)

    def sample(self, points: lagrange.Grid, slope_axis: int | None = None) -> Floats:
        """Coordinates, or their slopes, on a grid in each cell: (coordinate, cell, i, j[, k])."""
        nodes = lagrange.even(self.topology.order + 1)
        sampled = lagrange.evaluate(self._at_nodes, nodes, points, slope_axis)
        return sampled.reshape(-1, len(self.topology.cells), *sampled.shape[1:])

    @cached_property
    def _at_nodes(self) -> Floats:
        """Every cell with its first coordinate, then every cell with its second, and so on."""
        cells = self.topology.cells
        return np.asarray(self.points.T[:, cells].reshape(-1, *cells.shape[1:]))

    def measure(self, count: int) -> Floats:
        """The area (times the angle, in 3D) that each of `count` Gauss points a side stands for."""
        points, weights = lagrange.gauss(count)
        along, across = self.sample(points, 0), self.sample(points, 1)
        measure = along[0] * across[1] - along[1] * across[0]
        if self.topology.dimension == 2:
            return np.asarray(measure * weights[:, None] * weights)
        turn = self.sample(points, 2)[2]
        return np.asarray(measure * turn * np.einsum("i,j,k", weights, weights, weights))

    def check_areas(
        self, expected: Mapping[str, float], tolerance: float, slack: float = 0.0
    ) -> None:
        """Raise MeshError if a cell is inside out or a region's area is not as expected."""
        measure = self.measure(self.topology.order + 1)
        if not measure.min() > 0:
            raise MeshError("the mesh has a cell that is inside out")
        for name, right in expected.items():
            area = measure[self.topology.regions.get(name, [])].sum()
            if abs(area - right) > tolerance * right + slack:
                raise MeshError(f"the {name} was meshed with area {area:.9g}, not {right:.9g}")

    def with_tip_apart(self) -> "Mesh":
        """The same, with the outer sides that end the fin named "tip" and no longer "outside"."""
        topology, (before, tip) = self.topology, self.centre_line[-2:]
        sides = topology.surfaces["outside"]
        places = self.points[topology.on_side(topology.cells, sides).reshape(len(sides), -1), :2]
        ahead = (places - tip) @ (tip - before) / np.linalg.norm(tip - before)
        is_tip = (ahead.min(axis=1) > -1e-11) & (np.ptp(ahead, axis=1) < 1e-11)
        return replace(self, topology=_with_tip(topology, tuple(is_tip.tolist())))

    def plane(self, end: int) -> tuple["Mesh", Ints]:
        """The section at the first (0) or last (-1) angle of a solid, and the cells behind it."""
        faces = self.topology.cells[..., end]
        angles = self.points[faces[:, 0, 0], 2]
        chosen = np.flatnonzero(angles == (angles.max() if end else angles.min()))
        regions = {
            name: np.flatnonzero(np.isin(chosen, cells))
            for name, cells in self.topology.regions.items()
        }
        present = {name: cells for name, cells in regions.items() if len(cells)}
        topology = Topology(self.topology.order, faces[chosen], present, {})
        return Mesh(topology, self.points[:, :2], self.centre_line, self.is_half), chosen

    def locate(self, places: Floats) -> tuple[Ints, Floats]:
        """For each (x, y) in a plane mesh, its cell, or -1, and its coordinates in that cell."""
        nodes = self.points[self.topology.cells]
        low, high = nodes.min(axis=(1, 2)), nodes.max(axis=(1, 2))
        margin = (high - low) * (0.2 if self.topology.order > 1 else 1e-6)  # an arc may bulge
        is_near = (places[:, None] >= low - margin) & (places[:, None] <= high + margin)
        place, cell = np.nonzero(is_near.all(axis=2))
        inside, origin = np.full((len(cell), 2), 0.5), nodes[cell, :1, :1]
        shapes, goal = nodes[cell] - origin, places[place] - origin[:, 0, 0]
        knots = lagrange.even(self.topology.order + 1)

        def step(slopes_at: Floats) -> Floats:
            miss = lagrange.at_points(shapes, knots, inside) - goal
            slopes = [lagrange.at_points(shapes, knots, slopes_at, axis) for axis in (0, 1)]
            return np.asarray(np.linalg.solve(np.stack(slopes, -1), miss[..., None])[..., 0])

        # Newton's method, kept within each cell. Any side may have shrunk to a point, where the
        # slopes vanish, so it stays off the sides, and what is left is judged by the middle's.
        for _ in range(12):
            inside = np.clip(inside - step(inside.clip(_OFF_SIDES, 1 - _OFF_SIDES)), 0.0, 1.0)
        excess = np.abs(step(np.full_like(inside, 0.5))).max(axis=1)
        cells, coordinates = np.full(len(places), -1), np.zeros((len(places), 2))
        best_last = [i for i in np.argsort(-excess) if excess[i] < 1e-4]
        cells[place[best_last]], coordinates[place[best_last]] = cell[best_last], inside[best_last]
        return cells, coordinates


@lru_cache(maxsize=32)
def _with_tip(topology: Topology, is_tip: tuple[bool, ...]) -> Topology:
    """Cached, because meshes that share a topology share their matrices too."""
    sides, chosen = topology.surfaces["outside"], np.array(is_tip)
    return replace(
        topology, surfaces=topology.surfaces | {"outside": sides[~chosen], "tip": sides[chosen]}
    )
