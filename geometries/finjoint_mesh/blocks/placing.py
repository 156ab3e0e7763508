"""Mesh a section: move the lattice's nodes to its real dimensions."""

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.blocks.grading import Cuts, Divisions, divide
from finjoint_mesh.blocks.lattice import Lattice, mesh_layout
from finjoint_mesh.blocks.layout import Section
from finjoint_mesh.mesh import CURVED_ORDER, Mesh, Resolution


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
    exact_order = CURVED_ORDER if section.round_stations else 1
    lattice = mesh_layout(section.layout, counts, order or exact_order)
    centre_line = np.empty((0, 2))
    if section.centre_line:
        first, last, rail = section.centre_line
        centre_line = section.corners[[first, last], rail]
    mesh = Mesh(lattice.topology, _place(section, divisions, lattice), centre_line, section.is_half)
    block_areas, arcs = section.block_areas(), np.diff(section.angles)
    areas = dict.fromkeys(mesh.topology.regions, 0.0)
    for (slab, band, *arc), name in section.layout.regions:
        areas[name] += block_areas[slab, band] * (arcs[arc[0]] if arc else 1)
    mesh.check_areas(areas, 1e-7 if mesh.topology.order >= exact_order else 1e-3)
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


def _place(section: Section, divisions: Divisions, lattice: Lattice) -> Floats:
    """Move the lattice onto the section: each block is ruled between its two stations."""
    (slab, along), (band, across), *arcs = (
        _locate(axis, lattice.topology.order) for axis in divisions
    )
    corners = section.corners[..., 0] + 1j * section.corners[..., 1]
    start, end = corners[:, band], corners[:, band + 1]
    stations = start + across * (end - start)
    for i in section.round_stations:
        stations[i] = start[i] * np.exp(1j * across * section.turns(i)[band])
    grid = stations[slab] + along[:, None] * (stations[slab + 1] - stations[slab])
    placed = grid[lattice.steps[:, 0], lattice.steps[:, 1]]
    columns = [placed.real, placed.imag]
    for arc, share in arcs:
        angles = np.array(section.angles)
        columns.append((angles[arc] + share * np.diff(angles)[arc])[lattice.steps[:, 2]])
    return np.column_stack(columns)
