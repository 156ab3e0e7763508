"""Move a tracing's near misses onto the root surface and the fin's faces.

A void that stops a micrometre short of a face would leave a ligament that carries much of the heat.
"""

import math
from collections.abc import Callable

import shapely

from finjoint_mesh.outline import MM, Outline, Point, Polygon, turned

# A point moves by no more than this share of its polygon's thickness there, in that direction.
_OF_THICKNESS = 0.25
# That thickness is judged within this many times the snapping distance.
_NEIGHBOURHOOD = 10

type Projection = Callable[[Point], Point]


def snapped(outline: Outline, points: Polygon, distance: float, voids: list[Polygon]) -> Polygon:
    """The polygon with its near misses mended. No move closes it, or covers one of the `voids`."""
    others = [shapely.Polygon(void) for void in voids if void != points]
    if outline.tube.weld.gap:
        (x, low), (_, high) = outline.seat_ends
        others.append(shapely.box(x, low, x + MM * outline.tube.weld.gap, high))
    for project in _guides(outline):
        polygon, moved = shapely.Polygon(points), []
        for point in points:
            target = project(point)
            is_near = 0 < math.dist(point, target) < distance
            moved.append(
                target if is_near and _may_move(polygon, point, target, distance, others) else point
            )
        if shapely.Polygon(moved).is_valid:
            points = tuple(moved)
    return points


def _guides(outline: Outline) -> list[Projection]:
    def onto_root(point: Point) -> Point:
        if not outline.is_round:
            return 0.0, point[1]
        return outline.shifted([(0.0, 0.0)], outline.span_of(point))[0]

    def onto_face(side: int) -> Projection:
        def project(point: Point) -> Point:
            x = turned([point], outline.shoulder, -outline.lean)[0][0] if outline.lean else point[0]
            return outline.stood([(x, side * outline.half_thickness(x))])[0]

        return project

    return [onto_face(-1), onto_face(1), onto_root]


def _may_move(
    polygon: shapely.Polygon,
    point: Point,
    target: Point,
    distance: float,
    voids: list[shapely.Polygon],
) -> bool:
    move = math.dist(point, target)
    ahead = [(b - a) / move for a, b in zip(point, target, strict=True)]
    nearby = polygon & shapely.Point(point).buffer(_NEIGHBOURHOOD * distance, quad_segs=4)
    reaches = shapely.get_coordinates(nearby) @ ahead
    if move > _OF_THICKNESS * (reaches.max() - reaches.min()):
        return False

    def thins(shape: shapely.Polygon) -> bool:
        """Whether the move would take more than its share of what lies straight ahead."""
        far = [
            start + step * move / _OF_THICKNESS for start, step in zip(point, ahead, strict=True)
        ]
        covered = (shape & shapely.LineString([point, target])).length
        return bool(covered > 0.5 * move and not shape.intersects(shapely.Point(far).buffer(1e-9)))

    return not any(map(thins, [polygon, *voids]))
