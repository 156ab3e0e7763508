"""Give a plane mesh its regions, surfaces and periodic ties, and extrude it if it has skips."""

from typing import NamedTuple

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.geometry.layout import Fill, Layout
from finjoint_mesh.geometry.outline import BORE, GAS
from finjoint_mesh.names import ROOT_UNDER, WALL_REGIONS
from finjoint_mesh.topology import Topology
from finjoint_mesh.unstructured.plane import NO_EDGE, PlaneMesh

_ABSENT = -1


class _Cells(NamedTuple):
    """For each cell of a whole mesh, where it comes from and what fills it."""

    slices: Ints  # A plane mesh is one slice.
    in_plane: Ints  # its number in the plane mesh
    fills: list[Fill]


def plane_topology(plane: PlaneMesh) -> Topology:
    cells = _cells_present(plane, is_skip=[False])
    return _tagged(plane, cells, plane.cells[cells.in_plane])


def extruded(plane: PlaneMesh, angles: Floats, is_skip: list[bool]) -> tuple[Topology, Floats]:
    """Return the topology and the points of hexahedra, with a slice between each two angles.

    `is_skip` tells which slices are unwelded. A cell that is gas in a slice is left out there.
    """
    cells = _cells_present(plane, is_skip)
    count = len(plane.points)
    first_nodes = plane.cells[cells.in_plane] + count * cells.slices[:, None, None]
    nodes = np.stack([first_nodes, first_nodes + count], axis=-1)
    points = np.column_stack([np.tile(plane.points, (len(angles), 1)), np.repeat(angles, count)])
    used, numbers = np.unique(nodes, return_inverse=True)
    return _tagged(plane, cells, numbers.reshape(nodes.shape)), points[used]


def _cells_present(plane: PlaneMesh, is_skip: list[bool]) -> _Cells:
    layout = plane.section.layout
    regions = np.array([layout.regions(in_skip) for in_skip in is_skip])
    slices, in_plane = np.nonzero(regions[:, plane.faces] != GAS)
    fills = [
        [face.fill.in_skip() if in_skip else face.fill for face in layout.faces]
        for in_skip in is_skip
    ]
    faces = plane.faces[in_plane]
    return _Cells(slices, in_plane, [fills[s][face] for s, face in zip(slices, faces, strict=True)])


def _tagged(plane: PlaneMesh, cells: _Cells, nodes: Ints) -> Topology:
    names = np.array([fill.region for fill in cells.fills])
    regions = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
    topology = Topology(plane.order, nodes, regions, {}, _periodic_joins(plane, cells))
    topology.surfaces.update(_surfaces(plane.section.layout, topology, cells, plane.edges))
    return topology


def _periodic_joins(plane: PlaneMesh, cells: _Cells) -> Ints:
    """Pair each side on one edge of the unit cell with its image on the other."""
    section = plane.section
    flat = Topology(plane.order, plane.cells, {}, {})
    numbers = np.full((cells.slices.max() + 1, len(plane.cells)), _ABSENT)
    numbers[cells.slices, cells.in_plane] = np.arange(len(cells.slices))

    def in_order(edge: int, is_forwards: bool) -> tuple[Ints, Ints]:
        """Return the sides along an edge, and whether the nodes of each run the same way."""
        sides = np.argwhere(plane.edges == edge)
        first_point = section.layout.edges[edge].ends[0 if is_forwards else 1]
        start = section.in_metres(section.points[first_point])
        distances = np.linalg.norm(plane.points[flat.on_side(plane.cells, sides)] - start, axis=2)
        order = np.argsort(distances.mean(axis=1))
        return sides[order], distances[order, 0] < distances[order, -1]

    joins = [np.empty((0, 7), dtype=np.int64)]
    for edge, image, is_same_way in section.layout.periodic_pairs:
        near, near_rises = in_order(edge, True)
        far, far_rises = in_order(image, is_same_way)
        for in_slice in numbers:
            far_cells, near_cells = in_slice[far[:, 0]], in_slice[near[:, 0]]
            columns = [far_cells, far[:, 1:], near_cells, near[:, 1:], near_rises != far_rises]
            joins.append(np.column_stack(columns)[(far_cells != _ABSENT) & (near_cells != _ABSENT)])
    return np.vstack(joins)


def _surfaces(layout: Layout, topology: Topology, cells: _Cells, edges: Ints) -> dict[str, Ints]:
    """`edges` is `PlaneMesh.edges`."""
    cell, axis, end = topology.sides.T
    neighbour = topology.beyond[:, 0]
    edge = np.where(axis < 2, edges[cells.in_plane[cell], np.minimum(axis, 1), end], NO_EDGE)
    is_bore = np.isin(edge, [n for n, own in enumerate(layout.edges) if layout.touches(own, BORE)])
    ends_cell = np.isin(edge, [n for n, own in enumerate(layout.edges) if len(own.faces) == 1])
    # The first and the last angle are planes of symmetry.
    ends_cell |= (axis == 2) & (cells.slices[cell] == np.where(end, cells.slices.max(), 0))
    is_open = (neighbour < 0) & ~topology.is_collapsed & ~ends_cell
    found = {
        "bore": np.flatnonzero(is_bore).tolist(),
        "outside": np.flatnonzero(is_open & ~is_bore).tolist(),
    }
    for side in np.flatnonzero((neighbour >= 0) & (edge != NO_EDGE) & ~ends_cell).tolist():
        own, other = cells.fills[cell[side]], cells.fills[neighbour[side]]
        if name := layout.interface_between(own, other):
            found.setdefault(name, []).append(side)
        if own.region in WALL_REGIONS and other.region in ROOT_UNDER:
            found.setdefault(ROOT_UNDER[other.region], []).append(side)
    return {name: topology.sides[sides] for name, sides in found.items()}
