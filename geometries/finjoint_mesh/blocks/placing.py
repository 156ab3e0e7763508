"""Mesh a section: move the lattice's nodes to its real dimensions."""

import math
from functools import lru_cache
from weakref import WeakSet

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.blocks.folding import folded
from finjoint_mesh.blocks.folds import Folds, folds_of
from finjoint_mesh.blocks.grading import Cuts, Divisions, divide
from finjoint_mesh.blocks.lattice import Lattice, mesh_layout
from finjoint_mesh.blocks.layout import Section
from finjoint_mesh.blocks.line_extents import needs_of
from finjoint_mesh.blocks.proportions import Axis, proportions_of
from finjoint_mesh.mesh import CURVED_ORDER, Mesh, Resolution

_found_whole: WeakSet[Lattice] = WeakSet()


def count_cells(section: Section, resolution: Resolution) -> int:
    """About the size of a mesh, without making it."""
    axes = proportions_of(section)
    divisions = divide(section, axes, resolution)
    unfolded = sum(
        math.prod(len(axis[i]) - 1 for axis, i in zip(divisions, block, strict=True))
        for block, _ in section.layout.regions
    )
    folds = _folds(section, axes, resolution, _grid(section, divisions, 1))
    return round(unfolded * folds.share_left) if folds else unfolded


def build_mesh(section: Section, resolution: Resolution, order: int | None = None) -> Mesh:
    """Mesh a section and check the areas. `order` overrides that of the cells' geometry."""
    axes = proportions_of(section)
    divisions = divide(section, axes, resolution)
    counts = tuple(tuple(len(cuts) - 1 for cuts in axis) for axis in divisions)
    exact_order = CURVED_ORDER if section.round_stations else 1
    order = order or exact_order
    lattice, grid = mesh_layout(section.layout, counts, order), _grid(section, divisions, order)
    folds = _folds(section, axes, resolution, grid) if order == 1 else None
    if folds:
        lattice = folded(lattice, folds.destinations)
    centre_line = np.empty((0, 2))
    if section.centre_line:
        first, last, rail = section.centre_line
        centre_line = section.corners[[first, last], rail]
    placed = grid[lattice.steps[:, 0], lattice.steps[:, 1]]
    columns = [placed.real, placed.imag]
    if section.angles:
        arc, share = _locate(divisions[2], order)
        angles = np.array(section.angles)
        columns.append((angles[arc] + share * np.diff(angles)[arc])[lattice.steps[:, 2]])
    mesh = Mesh(lattice.topology, np.column_stack(columns), centre_line, section.is_half)
    # Folding has looked at every cell, and cells that filled one section fill any that is like it.
    if not (folds and lattice in _found_whole):
        mesh.check_areas(_areas(section), 1e-7 if order >= exact_order else 1e-3)
        _found_whole.add(lattice)
    return mesh


def _folds(
    section: Section, axes: tuple[Axis, ...], resolution: Resolution, grid: Floats
) -> Folds | None:
    if math.isinf(resolution.spread) or section.round_stations or not section.centre_line:
        return None
    return folds_of(needs_of(section.layout, axes[:2], resolution, section.centre_line[1:]), grid)


def _areas(section: Section) -> dict[str, float]:
    block_areas, areas = section.block_areas().tolist(), dict[str, float]()
    for (slab, band, *arc), name in section.layout.regions:
        turn = section.angles[arc[0] + 1] - section.angles[arc[0]] if arc else 1.0
        areas[name] = areas.get(name, 0.0) + block_areas[slab][band] * turn
    return areas


@lru_cache(maxsize=256)
def _locate(axis: tuple[Cuts, ...], order: int) -> tuple[Ints, Floats]:
    """The block of each lattice step along an axis, and how far through that block it lies."""
    blocks, shares = [], []
    for block, cuts in enumerate(axis):
        for cell in range(len(cuts) - 1):
            step = (cuts[cell + 1] - cuts[cell]) / order
            shares += [cuts[cell] + step * node for node in range(order)]
            blocks += [block] * order
    return np.array([*blocks, len(axis) - 1]), np.array([*shares, 1.0])


def _grid(section: Section, divisions: Divisions, order: int) -> Floats:
    """The plane lattice on the section, as x + iy: each block is ruled between its two stations."""
    (slab, along), (band, across) = _locate(divisions[0], order), _locate(divisions[1], order)
    corners = section.plane
    start, end = corners[:, band], corners[:, band + 1]
    stations = start + across * (end - start)
    for i in section.round_stations:
        stations[i] = start[i] * np.exp(1j * across * section.turns(i)[band])
    return np.asarray(stations[slab] + along[:, None] * (stations[slab + 1] - stations[slab]))
