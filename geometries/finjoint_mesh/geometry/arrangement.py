"""The planar arrangement of a unit cell's lines: the points, edges and faces that they make.

All the lines are split into *links* where they meet. Links with the same fill on both sides are
dropped, and each run of the others that is one straight line or one arc becomes an edge.
"""

import math
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.geometry.outline import Point
from finjoint_mesh.geometry.unit_cell import Fill, UnitCell

# Points within this many millimetres touch. It is a tenth of the least size that a case may have.
_TOLERANCE = 1e-6
_NO_FACE = -1

type _Link = tuple[int, int]  # the numbers of two points
type _Rings = list[list[int]]  # a polygon's point numbers, with its inside to their left


class Edge(NamedTuple):
    """A straight line or an arc about the tube's axis, with a face to its left and its right."""

    start: int
    end: int
    left: int
    right: int
    sweep: float = 0.0  # an arc's angle, anticlockwise

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end

    @property
    def faces(self) -> tuple[int, ...]:
        """The faces beside the edge. There is only one on the boundary of the unit cell."""
        return tuple(face for face in (self.left, self.right) if face != _NO_FACE)


class Face(NamedTuple):
    """A connected area with one fill. Its outer loop comes first, and then those of its holes."""

    fill: Fill
    loops: list[list[tuple[int, bool]]]  # each edge, and whether the loop runs forwards along it
    names: frozenset[str]  # of the traced shapes that made it
    inner_point: Point


def arrange(cell: UnitCell, tip: Point) -> tuple[Floats, list[Edge], list[Face]]:
    """Return the points, edges and faces. `tip` is point 0, and splits the edge that it is on."""
    lines = [cell.straight_lines, *map(cell.level_lines, cell.levels)]
    points, links = _split_into_links(np.vstack(lines), tip)

    pieces, inner_points = _polygons(cell, points, list(links))
    fills, names = cell.fills_at(inner_points)
    piece_left = _polygon_to_the_left(pieces)
    fill_left = {link: fills[piece] for link, piece in piece_left.items()}
    borders = [(a, b) for a, b in links if fill_left.get((a, b)) != fill_left.get((b, a))]

    polygons, inner_points = _polygons(cell, points, borders)
    face_left = _polygon_to_the_left(polygons)
    # Each link gets the number of the circle that it lies on, or 0 if it is straight.
    circles = dict.fromkeys(borders, 0)
    if cell.outline.is_round:
        circle_of_segment = np.repeat(np.arange(len(lines)), [len(group) for group in lines])
        circles = {link: int(circle_of_segment[links[link]].max()) for link in borders}
    from_axis = points[:, 0] + cell.outline.radius + 1j * points[:, 1]
    edges: list[Edge] = []
    edge_entered_by: dict[_Link, tuple[int, bool]] = {}
    for run in _runs(points, circles):
        a, b = run[:2]
        sweep = 0.0
        if circles[min(a, b), max(a, b)]:
            sweep = float(np.angle(from_axis[run[1:]] / from_axis[run[:-1]]).sum())
        edge_entered_by[a, b] = len(edges), True
        edge_entered_by[run[-1], run[-2]] = len(edges), False
        left, right = face_left.get((a, b), _NO_FACE), face_left.get((b, a), _NO_FACE)
        edges.append(Edge(run[0], run[-1], left, right, sweep))

    faces = []
    for rings, (x, y) in zip(polygons, inner_points.tolist(), strict=True):
        made_from = [piece_left[link] for ring in rings for link in pairwise(ring)]
        loops = [
            [edge_entered_by[link] for link in pairwise(ring) if link in edge_entered_by]
            for ring in rings
        ]
        face_names = frozenset(names[piece] for piece in made_from) - {""}
        faces.append(Face(fills[made_from[0]], loops, face_names, (x, y)))
    return points, edges, faces


def cross(first: Floats, second: Floats) -> Floats:
    """Return the cross products of vectors in the plane, which NumPy no longer computes."""
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _split_into_links(segments: Floats, first: Point) -> tuple[Floats, dict[_Link, list[int]]]:
    """Return the points, and each link (lower point first) with the segments that it lies on.

    shapely's noding does not tell which segment a link came from, and that is how arcs are known.
    """
    lines = shapely.linestrings(segments)
    tree = shapely.STRtree(lines)
    crossings = _crossings(segments, tree.query(lines))
    points = _without_duplicates(np.vstack([first, segments.reshape(-1, 2), crossings]))
    point, line = tree.query(shapely.points(points), "dwithin", 1.5 * _TOLERANCE)
    start = segments[line, 0]
    along = ((points[point] - start) * (segments[line, 1] - start)).sum(axis=1)
    in_order = np.column_stack([point, line])[np.lexsort([along, line])]
    links = defaultdict(list)
    for (a, segment), (b, next_segment) in pairwise(in_order.tolist()):
        if segment == next_segment:
            links[min(a, b), max(a, b)].append(segment)
    return points, links


def _crossings(segments: Floats, pairs: Ints) -> Floats:
    """Return the points at which any of these pairs of segments cross."""
    first, second = segments[pairs[:, pairs[0] < pairs[1]]]
    along_first, along_second = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]
    offset = second[:, 0] - first[:, 0]
    determinant = cross(along_first, along_second)
    lengths = np.linalg.norm([along_first, along_second], axis=2)
    is_oblique = np.abs(determinant) > 1e-11 * lengths[0] * lengths[1]
    shares = np.array([cross(offset, along_second), cross(offset, along_first)])
    shares /= np.where(is_oblique, determinant, 1)
    is_crossing = is_oblique & ((shares > 0) & (shares < 1)).all(axis=0)
    return np.asarray((first[:, 0] + shares[0, :, None] * along_first)[is_crossing])


def _without_duplicates(points: Floats) -> Floats:
    """Keep the first of any points that touch, so that a given point outranks a crossing."""
    geometries = shapely.points(points)
    pairs = shapely.STRtree(geometries).query(geometries, "dwithin", _TOLERANCE)
    dropped: set[int] = set()
    # A point gives way only to one that stays. Merging each connected group instead would shrink a
    # row of close points to one, and leave a hole in their line.
    for later, earlier in sorted(pairs.T[pairs[1] < pairs[0]].tolist()):
        if earlier not in dropped:
            dropped.add(later)
    return np.delete(points, sorted(dropped), axis=0)


def _polygons(cell: UnitCell, points: Floats, links: list[_Link]) -> tuple[list[_Rings], Floats]:
    """Return the polygons into which the links divide the cell, and a point inside each."""
    numbers = {tuple(point): number for number, point in enumerate(points.tolist())}
    polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[links])))
    inner_points = shapely.get_coordinates(shapely.point_on_surface(polygons))
    is_inside = shapely.contains_xy(shapely.Polygon(cell.polygon), inner_points)
    rings = [
        [[numbers[point] for point in ring.coords] for ring in shapely.get_rings(polygon)]
        for polygon in shapely.orient_polygons(polygons[is_inside])
    ]
    return rings, inner_points[is_inside]


def _polygon_to_the_left(polygons: list[_Rings]) -> dict[_Link, int]:
    return {
        link: number
        for number, rings in enumerate(polygons)
        for ring in rings
        for link in pairwise(ring)
    }


def _runs(points: Floats, circles: dict[_Link, int]) -> list[list[int]]:
    """Join the links into runs of points, each of which is one straight line or one arc."""
    neighbours: dict[int, dict[int, int]] = defaultdict(dict)
    for (a, b), circle in circles.items():
        neighbours[a][b] = neighbours[b][a] = circle
    stops = {
        point
        for point, beside in neighbours.items()
        if point == 0 or len(beside) != 2 or len(set(beside.values())) > 1
    }
    unwalked = {(a, b) for a, beside in neighbours.items() for b in beside}
    runs = []
    # A closed loop that meets nothing has no stop, and gets one where its walk starts.
    for start in [*sorted(stops), *sorted(neighbours, key=lambda point: points[point].tolist())]:
        for second, circle in neighbours[start].items():
            if (start, second) not in unwalked:
                continue
            run = [start, second]
            while run[-1] not in stops and run[-1] != start:
                run.append(next(point for point in neighbours[run[-1]] if point != run[-2]))
            unwalked -= {*pairwise(run), *pairwise(run[::-1])}
            if not circle:
                runs += _straight_runs(points, run)
            elif run[-1] == start:  # An edge needs two ends, so a whole circle is halved.
                runs += [run[: len(run) // 2 + 1], run[len(run) // 2 :]]
            else:
                runs.append(run)
    return runs


def _straight_runs(points: Floats, run: list[int]) -> list[list[int]]:
    """Split a run at the point furthest from its chord until all are straight (Douglas–Peucker)."""
    straight = []
    waiting = [run]
    while waiting:
        run = waiting.pop()
        offsets = points[run] - points[run[0]]
        chord = math.hypot(*offsets[-1])
        along = np.clip(offsets @ offsets[-1] / chord**2, 0, 1) if chord else np.zeros(len(run))
        distances = np.hypot(*(offsets - np.outer(along, offsets[-1])).T)
        if distances.max() <= 2 * _TOLERANCE:
            straight.append(run)
        else:
            # Of points that are equally far, as on a parallel side, the first is a corner.
            furthest = int(np.argmax(distances > distances.max() - 1e-3 * _TOLERANCE))
            waiting += [run[: furthest + 1], run[furthest:]]
    return straight
