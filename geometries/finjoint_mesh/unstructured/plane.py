"""A section's cells with all their nodes, before they are given their regions."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.geometry.outline import MM
from finjoint_mesh.geometry.section import Section
from finjoint_mesh.mesh import Resolution
from finjoint_mesh.unstructured.corners import corners_of
from finjoint_mesh.unstructured.edge_nodes import divide_edges
from finjoint_mesh.unstructured.layers import add_layers, remove_ears, split_into_quadrilaterals
from finjoint_mesh.unstructured.triangulation import Tiles, fill_faces

NO_EDGE = -1


@dataclass(frozen=True, eq=False)
class Plane:
    points: Floats  # in metres, from the tube's axis
    cells: Ints  # (cell, i, j)
    faces: Ints
    edges: Ints  # (cell, axis, end): the edge of the section that each side lies on


@lru_cache(maxsize=4)
def plane_of(section: Section, resolution: Resolution, order: int) -> Plane:
    corners = corners_of(section, resolution)
    # A cell's size over its middle's distance from a corner, when each is `growth` times the last.
    slope = 2 * (resolution.growth - 1) / (resolution.growth + 1)
    tiles = fill_faces(section, corners, divide_edges(section, corners, slope), slope)
    remove_ears(section, tiles)
    tiles.cells = [_sharpest_first(tiles, cell) for cell in tiles.cells]
    add_layers(section, tiles, corners)
    if resolution.is_for_file:
        split_into_quadrilaterals(section, tiles)
    # A triangle's first point stands for a whole side.
    cells = np.array([[[c[0], c[0] if len(c) == 3 else c[3]], [c[1], c[2]]] for c in tiles.cells])
    sides = np.stack([cells, cells.transpose(0, 2, 1)], axis=1)  # (cell, axis, end, point)
    pairs = sides.reshape(-1, 2).tolist()
    edges = np.reshape([tiles.edges.get(frozenset(pair), NO_EDGE) for pair in pairs], (-1, 2, 2))
    points = np.array(tiles.points)
    if order > 1:
        is_polar = np.reshape([tiles.is_polar(section, *pair) for pair in pairs], (-1, 2, 2))
        points, cells = _curved(points, sides, is_polar, order)
    used, numbers = np.unique(cells, return_inverse=True)
    places = np.column_stack([points[used].real, points[used].imag]) / MM
    return Plane(places, numbers.reshape(cells.shape), np.array(tiles.faces), edges)


def _sharpest_first(tiles: Tiles, cell: list[int]) -> list[int]:
    if len(cell) == 4:
        return cell
    a, b, c = (tiles.points[point] for point in cell)
    facing = [abs(b - c), abs(c - a), abs(a - b)]
    first = facing.index(min(facing))
    return cell[first:] + cell[:first]


def _curved(
    points: np.ndarray, sides: Ints, is_polar: np.ndarray, order: int
) -> tuple[np.ndarray, Ints]:
    """Add the nodes of cells of a higher order, each blended from its four sides."""
    share = np.linspace(0, 1, order + 1)
    start, end = points[sides[..., :1]], points[sides[..., 1:]]
    straight = start + share * (end - start)
    bulge = np.where(is_polar[..., None], start * np.exp(share * np.log(end / start)) - straight, 0)
    ends = np.array([1 - share, share])
    nodes = np.einsum("ei,cej->cij", ends, straight[:, 0] + bulge[:, 0])
    nodes += np.einsum("ej,cei->cij", ends, bulge[:, 1])
    # Near a triangle's apex its far side's bulge must fade faster, or a thin one would fold.
    is_triangle = sides[:, 0, 0, 0] == sides[:, 0, 0, 1]
    nodes[is_triangle] -= np.einsum("i,cj->cij", share * (1 - share), bulge[is_triangle, 0, 1])
    # Between two arcs a cell may be far thinner than they bulge, so it is blended round the axis.
    is_round = is_polar.all(axis=(1, 2))
    corners = points[sides[is_round, 0]]
    turns = np.einsum("ei,fj,cef->cij", ends, ends, np.log(corners / corners[:, :1, :1]))
    nodes[is_round] = corners[:, :1, :1] * np.exp(turns)
    cells = len(points) + np.arange(nodes.size).reshape(nodes.shape)
    cells[:, ::order, ::order] = sides[:, 0]
    # Neighbours share the nodes on a side: those of the first cell to have it.
    keys = np.sort(sides, axis=-1).reshape(-1, 2)
    inner = np.stack([cells[:, ::order, 1:-1], cells[:, 1:-1, ::order].transpose(0, 2, 1)], axis=1)
    is_backwards = (sides[..., 0] > sides[..., 1])[..., None]
    inner = np.where(is_backwards, inner[..., ::-1], inner).reshape(len(keys), -1)
    _, first, which = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    shared = inner[first][which].reshape(len(cells), 2, 2, -1)
    shared = np.where(is_backwards, shared[..., ::-1], shared)
    cells[:, ::order, 1:-1], cells[:, 1:-1, ::order] = shared[:, 0], shared[:, 1].transpose(0, 2, 1)
    return np.append(points, nodes), cells
