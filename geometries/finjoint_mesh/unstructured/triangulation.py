"""gmsh fills each face of a section with straight-sided triangles and quadrilaterals."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from finjoint_mesh.arrays import Floats
from finjoint_mesh.errors import MeshError
from finjoint_mesh.geometry.arrangement import cross
from finjoint_mesh.geometry.section import Section
from finjoint_mesh.session import gmsh_model
from finjoint_mesh.unstructured.corners import Corner
from finjoint_mesh.unstructured.edge_nodes import Cuts

_OPTIONS = {
    "Mesh.Algorithm": 6,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.RecombinationAlgorithm": 0,
    "Mesh.RecombineOptimizeTopology": 0,
    "Mesh.RecombineNodeRepositioning": 0,
    "Mesh.RandomFactor": 1e-11,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Geometry.AutoCoherence": 0,
    "Geometry.Tolerance": 1e-13,
}
_MOST_SKEW = 50  # degrees from square, for two triangles to become a quadrilateral
_TRIANGLE, _QUADRILATERAL = 2, 3


@dataclass
class Tiles:
    """Cells as lists of points, anticlockwise. A point is x + iy from the tube's axis, in mm."""

    points: list[complex]
    cells: list[list[int]]
    faces: list[int]
    edges: dict[frozenset[int], int]  # for each side that lies on an edge of the section, that edge
    on_circles: set[int]  # the points on any arc

    def is_polar(self, section: Section, a: int, b: int) -> bool:
        """Whether a side curves round the axis: an arc, or one across the layer between two."""
        edge = self.edges.get(frozenset((a, b)))
        if edge is not None:
            return section.edges[edge].sweep != 0
        return a in self.on_circles and b in self.on_circles


def fill_faces(section: Section, corners: list[Corner], cuts: Cuts, slope: float) -> Tiles:
    """The section's own points keep their numbers."""
    places, runs, count = [section.points], {}, len(section.points)
    for number, shares in cuts.items():
        edge = section.edges[number]
        places.append(section.along(edge, shares[1:-1]))
        runs[number] = [edge.start, *range(count, count + len(shares) - 2), edge.end]
        count += len(shares) - 2
    points, used = np.vstack(places), sorted({point for run in runs.values() for point in run})
    solid = [number for number, face in enumerate(section.faces) if face.fill.is_solid]
    with gmsh_model(_OPTIONS) as model:
        try:
            for point in used:
                model.geo.addPoint(*points[point], 0, tag=point + 1)
            _add_faces(model.geo, section, solid, runs)
            _add_sizes(model.mesh.field, corners, slope, float(np.ptp(points[used], axis=0).max()))
            model.mesh.generate(2)
        except Exception as error:  # gmsh has no type of its own
            raise MeshError(f"gmsh could not mesh the section: {error}") from error
        points, cells, faces = _read(model, solid, points, used)
    return Tiles(
        points=(points[:, 0] + section.outline.radius + 1j * points[:, 1]).tolist(),
        cells=cells,
        faces=faces,
        edges={frozenset(side): number for number, run in runs.items() for side in pairwise(run)},
        on_circles={p for number, run in runs.items() if section.edges[number].sweep for p in run},
    )


def _add_faces(geo: Any, section: Section, solid: list[int], runs: dict[int, list[int]]) -> None:
    """Every side of a cell is a line of its own, so that gmsh keeps the nodes that it is given."""
    lines = {
        number: [geo.addLine(a + 1, b + 1) for a, b in pairwise(run)]
        for number, run in runs.items()
    }
    for tag in (tag for own in lines.values() for tag in own):
        geo.mesh.setTransfiniteCurve(tag, 2)

    def along(edge: int, is_ahead: bool) -> list[int]:
        return lines[edge] if is_ahead else [-tag for tag in reversed(lines[edge])]

    for number in solid:
        loops = [
            [tag for step in loop for tag in along(*step)] for loop in section.faces[number].loops
        ]
        geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in loops], tag=number + 1)
        geo.mesh.setRecombine(2, number + 1, _MOST_SKEW)
    geo.synchronize()


def _add_sizes(field: Any, corners: list[Corner], slope: float, extent: float) -> None:
    """Corners of about the same size share a field."""
    groups, limits = dict[int, list[int]](), []
    for corner in corners:
        groups.setdefault(round(math.log2(corner.size)), []).append(corner.point + 1)
    for power, points in groups.items():
        distance, size = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "PointsList", points)
        settings = {"InField": distance, "DistMin": 0, "DistMax": extent}
        settings |= {"SizeMin": 2.0**power, "SizeMax": 2.0**power + slope * extent}
        for name, value in settings.items():
            field.setNumber(size, name, value)
        limits.append(size)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", limits)
    field.setAsBackgroundMesh(least)


def _read(
    model: Any, solid: list[int], given: Floats, used: list[int]
) -> tuple[Floats, list[list[int]], list[int]]:
    tags, coordinates, _ = model.mesh.getNodes(returnParametricCoord=False)
    found = coordinates.reshape(-1, 3)[:, :2]
    known = {tuple(given[point].tolist()): point for point in used}
    numbers = np.zeros(int(tags.max()) + 1, dtype=np.int64)
    numbers[tags] = [
        known.get(tuple(place), len(given) + index) for index, place in enumerate(found.tolist())
    ]
    points, cells, faces = np.vstack([given, found]), [], []
    for face in solid:
        for kind, count in ((_TRIANGLE, 3), (_QUADRILATERAL, 4)):
            own = numbers[model.mesh.getElementsByType(kind, face + 1)[1]].reshape(-1, count)
            corners = points[own]
            is_clockwise = cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1]) < 0
            own[is_clockwise] = own[is_clockwise, ::-1]
            cells += own.tolist()
            faces += [face] * len(own)
    return points, cells, faces
