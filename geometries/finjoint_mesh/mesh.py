"""A topology with its nodes in place."""

from dataclasses import dataclass

import numpy as np

from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.blocks.grading import Cuts, Divisions, Resolution, divide
from finjoint_mesh.blocks.layout import Section
from finjoint_mesh.errors import MeshError
from finjoint_mesh.topology import Topology, mesh_layout

_CURVED_ORDER = 4


@dataclass(frozen=True, eq=False)
class Mesh:
    """Quadrilaterals in (x, y), or hexahedra in (radius, y, angle). Lengths are in metres."""

    topology: Topology
    points: Floats
    centre_line: Ints  # cells from root to tip whose low-y side lies on the fin's centre line

    def sample(self, points: lagrange.Grid, slope_axis: int | None = None) -> Floats:
        """Coordinates, or their slopes, on a grid in each cell: (coordinate, cell, i, j[, k])."""
        cells, nodes = self.topology.cells, lagrange.even(self.topology.order + 1)
        stacked = self.points.T[:, cells].reshape(-1, *cells.shape[1:])
        sampled = lagrange.evaluate(stacked, nodes, points, slope_axis)
        return sampled.reshape(-1, len(cells), *sampled.shape[1:])

    def measure(self, count: int) -> Floats:
        """The area (times the angle, in 3D) that each of `count` Gauss points a side stands for."""
        points, weights = lagrange.gauss(count)
        along, across = self.sample(points, 0), self.sample(points, 1)
        measure = along[0] * across[1] - along[1] * across[0]
        if self.topology.dimension == 2:
            return np.asarray(measure * np.outer(weights, weights))
        turn = self.sample(points, 2)[2]
        return np.asarray(measure * turn * np.einsum("i,j,k", weights, weights, weights))


def count_cells(section: Section, resolution: Resolution) -> int:
    """The size of a mesh, without making it."""
    divisions = divide(section, resolution)
    return sum(
        int(np.prod([len(axis[i]) - 1 for axis, i in zip(divisions, block, strict=True)]))
        for block, _ in section.layout.regions
    )


def build_mesh(section: Section, resolution: Resolution, order: int | None = None) -> Mesh:
    """Mesh a section and check the areas. `order` overrides that of the cells' geometry."""
    divisions = divide(section, resolution)
    counts = tuple(tuple(len(cuts) - 1 for cuts in axis) for axis in divisions)
    exact_order = _CURVED_ORDER if section.round_stations else 1
    topology = mesh_layout(section.layout, counts, order or exact_order)
    centre_line = np.empty(0, dtype=np.int64)
    if section.centre_line:
        first, last, rail = section.centre_line
        origin = topology.origins
        chosen = (origin[:, 0] >= sum(counts[0][:first])) & (origin[:, 0] < sum(counts[0][:last]))
        chosen &= origin[:, 1] == sum(counts[1][:rail])
        if section.angles:
            chosen &= origin[:, 2] == sum(counts[2]) - 1
        centre_line = np.flatnonzero(chosen)[np.argsort(origin[chosen, 0])]
    mesh = Mesh(topology, _place(section, divisions, topology), centre_line)
    check_areas(mesh, section, 1e-7 if topology.order >= exact_order else 1e-3)
    return mesh


def _locate(axis: list[Cuts], order: int) -> tuple[Ints, Floats]:
    """The block of each lattice step along an axis, and how far through that block it lies."""
    blocks, shares = [], []
    for block, cuts in enumerate(axis):
        for cell in range(len(cuts) - 1):
            step = (cuts[cell + 1] - cuts[cell]) / order
            shares += [cuts[cell] + step * node for node in range(order)]
            blocks += [block] * order
    return np.array([*blocks, len(axis) - 1]), np.array([*shares, 1.0])


def _place(section: Section, divisions: Divisions, topology: Topology) -> Floats:
    """Move the lattice onto the section: each block is ruled between its two stations."""
    (slab, along), (band, across), *arcs = (_locate(axis, topology.order) for axis in divisions)
    corners = section.corners[..., 0] + 1j * section.corners[..., 1]
    start, end = corners[:, band], corners[:, band + 1]
    stations = start + across * (end - start)
    for i in section.round_stations:
        stations[i] = start[i] * np.exp(1j * across * section.turns(i)[band])
    grid = stations[slab] + along[:, None] * (stations[slab + 1] - stations[slab])
    placed = grid[topology.lattice[:, 0], topology.lattice[:, 1]]
    columns = [placed.real, placed.imag]
    for arc, share in arcs:
        angles = np.array(section.angles)
        columns.append((angles[arc] + share * np.diff(angles)[arc])[topology.lattice[:, 2]])
    return np.column_stack(columns)


def check_areas(mesh: Mesh, section: Section, tolerance: float) -> None:
    """Raise MeshError if a cell is inside out or a region's area is not that of its blocks."""
    measure = mesh.measure(mesh.topology.order + 1)
    if not measure.min() > 0:
        raise MeshError("the mesh has a cell that is inside out")
    block_areas, arcs = section.block_areas(), np.diff(section.angles)
    expected = dict.fromkeys(mesh.topology.regions, 0.0)
    for (slab, band, *arc), name in section.layout.regions:
        expected[name] += block_areas[slab, band] * (arcs[arc[0]] if arc else 1)
    for name, cells in mesh.topology.regions.items():
        area = measure[cells].sum()
        if abs(area - expected[name]) > tolerance * expected[name]:
            raise MeshError(f"the {name} was meshed with area {area:.9g}, not {expected[name]:.9g}")
