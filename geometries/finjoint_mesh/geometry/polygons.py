"""Operations on shapely geometry that lies in an outline, in its millimetres."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.outline import Outline, Polygon

PLUGS = "it reaches the next fin and plugs the passage"
# Lines that are closer than this differ only by round-off.
ROUNDING = 3e-6
# Two fins that are closer than this touch.
_TOUCHING = 1e-5


def union(shapes: Iterable[shapely.Geometry]) -> shapely.Geometry:
    """Return the shapes' union, which is an empty polygon if there are none."""
    return shapely.union_all([shapely.Polygon(), *shapes])


def grown(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Offset a shape outwards. Corners up to a right angle stay sharp, which adds no points."""
    return shape.buffer(distance, cap_style="square", join_style="mitre", mitre_limit=1.5)


def pieces_of(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """Return a shape's polygons, without the lines and slivers that round-off leaves."""
    return [part for part in shapely.get_parts(shape) if part.area > ROUNDING * part.length]


def ring_of(polygon: shapely.Polygon) -> Polygon:
    """Return a polygon's outer ring, rounded as the points in a case are."""
    ring = shapely.remove_repeated_points(polygon.exterior, ROUNDING)
    return tuple((round(x, 9), round(y, 9)) for x, y in ring.coords[:-1])


def shifted(outline: Outline, shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Return a shape moved along the root surface."""
    if distance == 0:
        return shape
    origin, x_axis, y_axis = np.array(outline.shifted([(0, 0), (1, 0), (0, 1)], distance))
    rotation = np.array([x_axis - origin, y_axis - origin])
    return shapely.transform(shape, lambda points: points @ rotation + origin)


def repeated(outline: Outline, shapes: Iterable[shapely.Geometry]) -> list[shapely.Geometry]:
    """Return the shapes and their copies in the next unit cells, which a foot may run into."""
    shifts = (0.0,) if outline.is_whole_tube else (0.0, -outline.period, outline.period)
    return [shifted(outline, shape, shift) for shape in shapes for shift in shifts]


def all_below(outline: Outline, depth: float, chords: int) -> shapely.Polygon:
    """Return all that lies under a depth. A circle is drawn with so many chords to a quarter."""
    if outline.is_round:
        return shapely.Point(-outline.radius, 0).buffer(outline.radius + depth, quad_segs=chords)
    return shapely.box(-1e6, -1e6, depth, 1e6)


def reaches_next_fin(outline: Outline, polygons: Iterable[Polygon], above: float = 0.0) -> bool:
    """Whether two fins touch somewhere `above` a depth, if each of them carries these polygons."""
    if outline.is_whole_tube and outline.fins_in_cell == 1:
        return False
    carried = [outline.fin_polygon, *polygons]
    low, high = outline.spans_of(point for polygon in carried for point in polygon)
    if outline.fins_in_cell == 1 and high - low < 0.99 * outline.pitch:
        return False
    ignored = all_below(outline, above, chords=256)

    def fin_at(shift: float) -> shapely.Geometry:
        moved = [shapely.Polygon(outline.shifted(polygon, shift)) for polygon in carried]
        return shapely.union_all(shapely.make_valid(moved)) - ignored

    fins = map(fin_at, [*outline.fin_shifts, outline.period])
    return any(first.distance(second) < _TOUCHING for first, second in pairwise(fins))


def inner_part(start: Floats, end: Floats) -> shapely.LineString:
    """Return a cut without its two ends, which touch the surfaces between which it runs."""
    return shapely.LineString([0.9 * start + 0.1 * end, 0.1 * start + 0.9 * end])
