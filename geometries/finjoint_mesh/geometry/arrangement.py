"""The planar arrangement of a unit cell's lines: the points, edges and faces that they make.

All the lines are split into links where they meet (noding.py). Links with the same fill on both
sides are dropped, and each run of the others that is one straight line or one arc becomes an edge.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Hashable
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.errors import MeshError
from finjoint_mesh.geometry.layout import NO_FACE, Edge, Face, HalfEdge, Layout, PeriodicPair
from finjoint_mesh.geometry.noding import TOLERANCE, Link, Segments
from finjoint_mesh.geometry.outline import Outline, Point
from finjoint_mesh.geometry.unit_cell import UnitCell

type _Rings = list[list[int]]  # a polygon's point numbers, with its inside to their left

# Finding a layout takes twenty times as long as recognising one, and a sweep meets only a few.
# Each is kept with the numbers of its points among `Segments.points`.
_known_layouts: dict[Hashable, tuple[Layout, list[int]]] = {}
_MOST_KNOWN = 256


def arrange(cell: UnitCell, tip: Point) -> tuple[Layout, Floats]:
    """Return the layout and its points. `tip` is point 0, and splits the edge that it is on."""
    ends = np.concatenate([cell.straight_lines, *cell.level_lines])
    segments = Segments(ends, first_point=tip)
    order_type = segments.order_type()
    key = order_type, cell.painting
    known = _known_layouts.get(key)
    if known is None:
        known = _find_layout(cell, segments)
        if len(_known_layouts) >= _MOST_KNOWN:
            _known_layouts.clear()
        if order_type is not None:
            _known_layouts[key] = known
    layout, used = known
    return layout, segments.points[used]


def _find_layout(cell: UnitCell, segments: Segments) -> tuple[Layout, list[int]]:
    """Edges and faces are sorted by their points' numbers, so that their order is repeatable."""
    points, links = segments.points, segments.links()
    pieces, inner_points = _polygons(cell, points, list(links))
    fills, names = cell.fills_at(inner_points)
    piece_left = _polygon_to_the_left(pieces)
    fill_left = {link: fills[piece] for link, piece in piece_left.items()}
    borders = [(a, b) for a, b in links if fill_left.get((a, b)) != fill_left.get((b, a))]

    polygons, _ = _polygons(cell, points, borders)
    polygons.sort(key=lambda rings: min(pairwise(rings[0])))
    face_left = _polygon_to_the_left(polygons)
    circles = {link: cell.circle_of(max(links[link])) for link in sorted(borders)}
    runs = sorted(_runs(points, circles))
    used = sorted({0, *(run[0] for run in runs), *(run[-1] for run in runs)})
    numbers = {point: number for number, point in enumerate(used)}

    edges: list[Edge] = []
    half_edge_from: dict[Link, HalfEdge] = {}
    for run in runs:
        a, b = run[:2]
        orientation = 0
        if circles[min(a, b), max(a, b)]:
            start, end = (complex(x + cell.outline.radius, y) for x, y in points[[a, b]].tolist())
            orientation = 1 if cmath.phase(end / start) > 0 else -1
        half_edge_from[a, b] = HalfEdge(len(edges), is_forwards=True)
        half_edge_from[run[-1], run[-2]] = HalfEdge(len(edges), is_forwards=False)
        left, right = face_left.get((a, b), NO_FACE), face_left.get((b, a), NO_FACE)
        edges.append(Edge(numbers[run[0]], numbers[run[-1]], left, right, orientation))

    def loop(ring: list[int]) -> tuple[HalfEdge, ...]:
        steps = [half_edge_from[link] for link in pairwise(ring) if link in half_edge_from]
        first = steps.index(min(steps))
        return tuple(steps[first:] + steps[:first])

    faces = []
    for outer, *holes in polygons:
        made_from = [piece_left[link] for ring in (outer, *holes) for link in pairwise(ring)]
        face_names = frozenset(names[piece] for piece in made_from) - {""}
        loops = loop(outer), *sorted(map(loop, holes))
        faces.append(Face(fills[made_from[0]], loops, face_names))

    outline = cell.outline
    pairs = () if cell.is_half else _periodic_pairs(outline, points[used], edges, faces)
    outermost = max(edges, key=lambda edge: outline.depth_of(points[used[edge.start]]))
    layout = Layout(
        edges=tuple(edges),
        faces=tuple(faces),
        periodic_pairs=pairs,
        open_gas=outermost.faces[0],
        seam=outline.seam,
        has_contact=outline.has_contact,
        is_round=outline.is_round,
        is_half=cell.is_half,
    )
    return _first_equal_to(layout), used


@lru_cache(maxsize=_MOST_KNOWN)
def _first_equal_to(layout: Layout) -> Layout:
    """Layouts are compared for each case, which is quick only if equal ones are one object."""
    return layout


def _periodic_pairs(
    outline: Outline, points: Floats, edges: list[Edge], faces: list[Face]
) -> tuple[PeriodicPair, ...]:
    boundary = [number for number, edge in enumerate(edges) if len(edge.faces) == 1]
    all_ends = points[[edges[number].ends for number in boundary]]
    pairs: list[PeriodicPair] = []
    for number, ends in zip(boundary, all_ends, strict=True):
        image = np.array(outline.shifted(ends.tolist(), outline.period))
        for is_same_way, image_ends in ((True, image), (False, image[::-1])):
            misses = np.abs(all_ends - image_ends).max(axis=(1, 2))
            partner = boundary[misses.argmin()]
            # In half a tube each edge is the other's image, and the pair is listed once.
            is_new = partner != number and (partner, number, is_same_way) not in pairs
            if misses.min() < 5 * TOLERANCE and is_new:
                pairs.append(PeriodicPair(number, partner, is_same_way))
    paired = {number for pair in pairs for number in (pair.edge, pair.image)}
    for number in set(boundary) - paired:
        if faces[edges[number].faces[0]].fill.is_solid:
            raise MeshError("the two edges of the repeating cell do not match")
    return tuple(pairs)


def _polygons(cell: UnitCell, points: Floats, links: list[Link]) -> tuple[list[_Rings], Floats]:
    """Return the polygons into which the links divide the cell, and a point inside each."""
    coordinates = points.tolist()
    numbers = {tuple(coordinates[point]): point for link in links for point in link}
    polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[links])))
    inner_points = shapely.get_coordinates(shapely.point_on_surface(polygons))
    is_inside = shapely.contains_xy(shapely.Polygon(cell.polygon), inner_points)
    rings = [
        [[numbers[point] for point in ring.coords] for ring in shapely.get_rings(polygon)]
        for polygon in shapely.orient_polygons(polygons[is_inside])
    ]
    return rings, inner_points[is_inside]


def _polygon_to_the_left(polygons: list[_Rings]) -> dict[Link, int]:
    return {
        link: number
        for number, rings in enumerate(polygons)
        for ring in rings
        for link in pairwise(ring)
    }


def _runs(points: Floats, circles: dict[Link, int]) -> list[list[int]]:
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
    for start in [*sorted(stops), *sorted(neighbours)]:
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
        if len(run) == 2:
            straight.append(run)
            continue
        offsets = points[run] - points[run[0]]
        chord = math.hypot(*offsets[-1])
        along = np.clip(offsets @ offsets[-1] / chord**2, 0, 1) if chord else np.zeros(len(run))
        distances = np.hypot(*(offsets - np.outer(along, offsets[-1])).T)
        if distances.max() <= 2 * TOLERANCE:
            straight.append(run)
        else:
            # Of points that are equally far, as on a parallel side, the first is a corner.
            furthest = int(np.argmax(distances > distances.max() - 1e-3 * TOLERANCE))
            waiting += [run[: furthest + 1], run[furthest:]]
    return straight
