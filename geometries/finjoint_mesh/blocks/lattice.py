"""gmsh meshes a layout.

It works on a lattice on which every cell is a unit square, and the nodes are moved to the
real dimensions afterwards. No gap is then too thin for gmsh's tolerances, and all the cases
of a sweep with the same cell counts share one mesh.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any

import numpy as np

from finjoint_mesh.arrays import Ints
from finjoint_mesh.blocks.layout import Index, Layout, Side
from finjoint_mesh.session import gmsh_model
from finjoint_mesh.topology import Topology

type Counts = tuple[tuple[int, ...], ...]

_OPTIONS = {
    "Mesh.SecondOrderLinear": 1,
    "Mesh.SecondOrderIncomplete": 0,
    "Geometry.AutoCoherence": 0,
}


@dataclass(frozen=True, eq=False)
class Lattice:
    topology: Topology
    steps: Ints  # (node, axis): a cell spans `order` steps of each axis


@lru_cache(maxsize=32)
def mesh_layout(layout: Layout, counts: Counts, order: int) -> Lattice:
    """Mesh each block with `counts[axis][block]` cells along each axis."""
    planes = [[0, *accumulate(along)] for along in counts]
    with gmsh_model(_OPTIONS) as model:
        _add_blocks(model, sorted({block[:2] for block, _ in layout.regions}), planes)
        _add_groups(model, layout, planes)
        model.mesh.generate(len(counts))
        if order > 1:
            model.mesh.setOrder(order)
        return _read(model, planes, order, layout.is_periodic)


def _add_blocks(model: Any, blocks: list[Index], planes: list[list[int]]) -> None:
    geo = model.geo

    @cache
    def point(x: int, y: int) -> int:
        return int(geo.addPoint(x, y, 0))

    @cache
    def line(x0: int, y0: int, x1: int, y1: int) -> int:
        tag = int(geo.addLine(point(x0, y0), point(x1, y1)))
        geo.mesh.setTransfiniteCurve(tag, x1 - x0 + y1 - y0 + 1)
        return tag

    surfaces = []
    for slab, band in blocks:
        (x0, x1), (y0, y1) = planes[0][slab : slab + 2], planes[1][band : band + 2]
        sides = [line(x0, y0, x1, y0), line(x1, y0, x1, y1)]
        sides += [-line(x0, y1, x1, y1), -line(x0, y0, x0, y1)]
        tag = geo.addPlaneSurface([geo.addCurveLoop(sides)])
        geo.mesh.setTransfiniteSurface(tag)
        geo.mesh.setRecombine(2, tag)
        surfaces.append((2, tag))
    for layers in np.diff(planes[2]).tolist() if len(planes) == 3 else []:
        made = geo.extrude(surfaces, 0, 0, layers, numElements=[layers], recombine=True)
        surfaces = [made[i - 1] for i, (dimension, _) in enumerate(made) if dimension == 3]
    if len(planes) == 3:
        geo.removeAllDuplicates()
    geo.synchronize()


def _add_groups(model: Any, layout: Layout, planes: list[list[int]]) -> None:
    """Name gmsh's entities, each found by its centre (doubled, to keep it whole)."""
    dimension = len(planes)

    def centre(part: Index | Side) -> Index:
        block = part.block if isinstance(part, Side) else part
        middle = [along[i] + along[i + 1] for along, i in zip(planes, block, strict=True)]
        if isinstance(part, Side):
            middle[part.axis] = 2 * planes[part.axis][block[part.axis] + part.end]
        return tuple(middle)

    for dim, parts in ((dimension, layout.regions), (dimension - 1, layout.surfaces)):
        entities = {}
        for _, tag in model.getEntities(dim):
            box = model.getBoundingBox(dim, tag)
            entities[tuple(round(box[i] + box[i + 3]) for i in range(dimension))] = tag
        groups: dict[str, list[int]] = {}
        for part, name in parts:
            groups.setdefault(name, []).append(entities[centre(part)])
        for name, tags in groups.items():
            model.addPhysicalGroup(dim, tags, name=name)


def _read(model: Any, planes: list[list[int]], order: int, is_periodic: bool) -> Lattice:
    dimension = len(planes)
    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    place = np.zeros((int(tags.max()) + 1, dimension), dtype=np.int64)
    place[tags] = np.rint(coordinates.reshape(-1, 3)[:, :dimension] * order)

    def elements(dim: int) -> dict[str, Ints]:
        kind = model.mesh.getElementType(("Line", "Quadrangle", "Hexahedron")[dim - 1], order)
        return {
            model.getPhysicalName(dim, group): np.concatenate(
                [
                    model.mesh.getElementsByType(kind, entity)[1]
                    for entity in model.getEntitiesForPhysicalGroup(dim, group)
                ]
            )
            .astype(np.int64)
            .reshape(-1, (order + 1) ** dim)
            for _, group in model.getPhysicalGroups(dim)
        }

    by_region = elements(dimension)
    cells = np.concatenate(list(by_region.values()))
    rank = np.lexsort(np.moveaxis(place[cells], 2, 0)[::-1])
    cells = np.take_along_axis(cells, rank, axis=1)
    ends = [0, *accumulate(map(len, by_region.values()))]
    regions = {name: np.arange(ends[i], ends[i + 1]) for i, name in enumerate(by_region)}

    # The spare row at the end of each axis is what index -1 finds.
    cell_at = np.full([along[-1] + 1 for along in planes], -1)
    cell_at[tuple((place[cells[:, 0]] // order).T)] = np.arange(len(cells))
    surfaces = {}
    for name, facets in elements(dimension - 1).items():
        low, high = place[facets].min(axis=1) // order, place[facets].max(axis=1) // order
        below, above = cell_at[tuple((high - 1).T)], cell_at[tuple(low.T)]
        cell = np.where(below >= 0, below, above)
        surfaces[name] = np.column_stack([cell, np.argmin(high - low, axis=1), below >= 0])

    used, numbers = np.unique(cells, return_inverse=True)
    numbered = numbers.reshape(-1, *[order + 1] * dimension)
    wraps = np.empty((0, 7), dtype=np.int64)
    if is_periodic:
        first, last = cell_at[:, 0].ravel(), cell_at[:, -2].ravel()
        first, last = (ends[(first >= 0) & (last >= 0)] for ends in (first, last))
        wraps = np.array(
            [(high, 1, 1, low, 1, 0, 0) for high, low in zip(last, first, strict=True)]
        )
    return Lattice(Topology(order, numbered, regions, surfaces, wraps), place[used])
