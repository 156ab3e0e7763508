"""Move a mesh's vertices to another section that has the same layout.

A node on an edge keeps its share of that edge. A node inside a face keeps its mean value
coordinates (Floater, 2003), which write it as a weighted mean of the nodes round the face. The
points that refinement added are then made again from those.
"""

from functools import cached_property

import numpy as np

from finjoint_mesh.arrays import Complexes, Floats
from finjoint_mesh.geometry.partition import Partition
from finjoint_mesh.unstructured.cells import Cells, sides_of
from finjoint_mesh.unstructured.edge_nodes import EdgeNodes


class Morphing:
    def __init__(self, section: Partition, nodes: EdgeNodes, mesh: Cells) -> None:
        """`mesh` is as gmsh made it. The splits that are made in it later are followed too."""
        self._edges = np.concatenate([[edge] * (len(nodes[edge]) - 2) for edge in nodes]).astype(
            int
        )
        self._shares = np.concatenate([shares[1:-1] for shares in nodes.values()])
        self._points = np.array(mesh.points)
        self._count_on_edges = len(section.points) + len(self._shares)
        self._splits = mesh.splits
        # For each face, the sides that bound it and the nodes inside it.
        self._borders: dict[int, list[tuple[int, int]]] = {face: [] for face in mesh.faces}
        self._inner: dict[int, set[int]] = {face: set() for face in mesh.faces}
        for cell, face in zip(mesh.cells, mesh.faces, strict=True):
            self._borders[face] += [
                side for side in sides_of(cell) if frozenset(side) in mesh.edges
            ]
            self._inner[face].update(point for point in cell if point >= self._count_on_edges)

    def vertices_on(self, section: Partition) -> Complexes:
        on_edges = np.append(section.from_axis, section.on_edges(self._edges, self._shares))
        points = np.append(on_edges, self._weights @ on_edges).tolist()
        for split in self._splits:
            points.append(split.place_among(points))
        return np.array(points)

    @cached_property
    def _weights(self) -> Floats:
        """The matrix that takes the nodes on edges to those inside faces."""
        weights = np.zeros((len(self._points), self._count_on_edges))
        for face, borders in self._borders.items():
            inner = np.array(sorted(self._inner[face]), dtype=int)[:, None]
            starts, ends = np.array(borders).T
            to_start = self._points[starts] - self._points[inner]
            to_end = self._points[ends] - self._points[inner]
            half_tangents = np.tan(np.angle(to_end / to_start) / 2)
            np.add.at(weights, (inner, starts), half_tangents / np.abs(to_start))
            np.add.at(weights, (inner, ends), half_tangents / np.abs(to_end))
        weights = weights[self._count_on_edges :]
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))
