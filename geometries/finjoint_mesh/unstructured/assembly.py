"""From a section's cells to a mesh with regions and surfaces, revolved if the weld has skips."""

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.blocks.grading import graded_arcs, split_arcs
from finjoint_mesh.blocks.proportions import round_the_tube
from finjoint_mesh.geometry.outline import BORE, GAS, MM
from finjoint_mesh.geometry.section import Section
from finjoint_mesh.geometry.unit_cell import Fill
from finjoint_mesh.mesh import CURVED_ORDER, Mesh, Resolution
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.topology import Topology
from finjoint_mesh.unstructured.plane import NO_EDGE, Plane, plane_of

# In square metres: what the outline's tolerance can add to a region or take from it.
_AREA_SLACK = 1e-11


def count_cells(section: Section, resolution: Resolution) -> int:
    return len(plane_of(section, resolution, 1).cells) * max(
        len(_angles(section, resolution)) - 1, 1
    )


def build_mesh(section: Section, resolution: Resolution, order: int | None = None) -> Mesh:
    """Mesh a section and check the areas. `order` overrides that of the cells' geometry."""
    exact_order = CURVED_ORDER if section.outline.is_round else 1
    plane, angles = (
        plane_of(section, resolution, order or exact_order),
        _angles(section, resolution),
    )
    # The faces' fills: one list for a plane, or one for each step round the tube.
    welded = [face.fill for face in section.faces]
    skipped = [fill._replace(region=fill.skipped_region) for fill in welded]
    weld_end = section.tube.arcs[1] if len(angles) else 0.0
    layers = [welded if angle < weld_end * (1 - 1e-12) else skipped for angle in angles[:-1]] or [
        welded
    ]
    is_present = np.array([[fill.region != GAS for fill in fills] for fills in layers])[
        :, plane.faces
    ]
    layer, source = np.nonzero(is_present)
    points, cells = plane.points, plane.cells[source]
    if len(angles):
        cells = cells[..., None] + len(points) * (layer[:, None, None, None] + np.arange(2))
        points = np.column_stack(
            [np.tile(points, (len(angles), 1)), np.repeat(angles, len(points))]
        )
        used, numbers = np.unique(cells, return_inverse=True)
        points, cells = points[used], numbers.reshape(cells.shape)

    fills = [layers[step][face] for step, face in zip(layer, plane.faces[source], strict=True)]
    names = np.array([fill.region for fill in fills])
    regions = {str(name): np.flatnonzero(names == name) for name in np.unique(names)}
    numbers = np.cumsum(is_present).reshape(is_present.shape) - 1
    wraps = _wraps(section, plane, np.where(is_present, numbers, -1))
    topology = Topology(order or exact_order, cells, regions, {}, wraps)
    topology.surfaces.update(_surfaces(section, topology, fills, plane.edges[source], layer))
    mesh = Mesh(topology, points, section.in_metres(section.centre_line))
    mesh.check_areas(
        _areas(section, layers, angles),
        1e-6 if topology.order >= exact_order else 1e-3,
        _AREA_SLACK,
    )
    return mesh


def _angles(section: Section, resolution: Resolution) -> Floats:
    tube = section.tube
    if not tube.arcs:
        return np.empty(0)
    arcs = graded_arcs(round_the_tube(tube.arcs, tube.arc_scale), resolution)
    welded, skipped = split_arcs(arcs, tube.arcs, resolution)
    return np.asarray(np.interp([*welded, *np.add(skipped[1:], 1)], (0, 1, 2), tube.arcs))


def _areas(section: Section, layers: list[list[Fill]], angles: Floats) -> dict[str, float]:
    areas: dict[str, float] = {}
    sizes = [
        section.polygon(face).area / MM**2 if face.fill.is_solid else 0 for face in section.faces
    ]
    for fills, turn in zip(layers, np.diff(angles) if len(angles) else [1.0], strict=True):
        for fill, size in zip(fills, sizes, strict=True):
            if fill.region not in (GAS, BORE):
                areas[fill.region] = areas.get(fill.region, 0.0) + size * turn
    return areas


def _wraps(section: Section, plane: Plane, numbers: Ints) -> Ints:
    """Pair the sides on the window's two edges. `numbers` is (layer, cell of the plane)."""
    flat = Topology(plane.cells.shape[1] - 1, plane.cells, {}, {})

    def in_order(edge: int, is_forwards: bool) -> tuple[Ints, Ints]:
        sides = np.argwhere(plane.edges == edge)
        start = section.in_metres(section.points[section.edges[edge].ends[0 if is_forwards else 1]])
        distances = np.linalg.norm(plane.points[flat.on_side(plane.cells, sides)] - start, axis=2)
        order = np.argsort(distances.mean(axis=1))
        return sides[order], distances[order, 0] < distances[order, -1]

    wraps = [np.empty((0, 7), dtype=np.int64)]
    for low_edge, high_edge, is_alike in section.periodic_pairs:
        (low, low_rises), (high, high_rises) = (
            in_order(low_edge, True),
            in_order(high_edge, is_alike),
        )
        for cells in numbers:
            rows = np.column_stack(
                [
                    cells[high[:, 0]],
                    high[:, 1:],
                    cells[low[:, 0]],
                    low[:, 1:],
                    low_rises != high_rises,
                ]
            )
            wraps.append(rows[(rows[:, 0] >= 0) & (rows[:, 3] >= 0)])
    return np.vstack(wraps)


def _surfaces(
    section: Section, topology: Topology, fills: list[Fill], edges: Ints, layer: Ints
) -> dict[str, Ints]:
    """`edges` has, for each cell's sides in the plane, the section's edge that it lies on."""
    cell, axis, end = topology.sides.T
    neighbour = topology.beyond[:, 0]
    edge = np.where(axis < 2, edges[cell, np.minimum(axis, 1), end], NO_EDGE)
    is_bore = np.isin(
        edge, [n for n, own in enumerate(section.edges) if section.touches(own, BORE)]
    )
    is_mirror = (axis == 2) & (layer[cell] == np.where(end, layer.max(), 0))
    is_open = (neighbour < 0) & ~topology.is_collapsed & ~is_mirror
    found = {
        "bore": np.flatnonzero(is_bore).tolist(),
        "outside": np.flatnonzero(is_open & ~is_bore).tolist(),
    }
    is_wrap = np.isin(edge, [number for twin in section.periodic_pairs for number in twin[:2]])
    for side in np.flatnonzero((neighbour >= 0) & (edge != NO_EDGE) & ~is_wrap).tolist():
        own, other = fills[cell[side]], fills[neighbour[side]]
        if name := section.surface_between(own, other):
            found.setdefault(name, []).append(side)
        if own.region in WALL_REGIONS and other.region in (*FIN_METAL_REGIONS, "gap"):
            found.setdefault("fillet_root" if other.region == "fillet" else "root", []).append(side)
    return {name: topology.sides[sides] for name, sides in found.items()}
