"""What is left of a crack that is too thin to be narrowed by the tracing's accuracy."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from finjoint_mesh.outline import Point
from finjoint_mesh.polygons import grown, pieces_of
from finjoint_mesh.traced_joint import Overlay

_KEPT_SHARE = 0.1
# No crack is narrowed to less than this, in millimetres, which is about a surface's roughness.
_LEAST_OPENING = 1e-3
_MOST_POINTS = 2000


def narrowed_cracks(overlay: Overlay, accuracy: float) -> shapely.Geometry:
    """A strip along the middle of each crack, which stops `accuracy` short of a closed end."""
    metal = overlay.frame - overlay.hollow
    outside = (overlay.untraced_gas | overlay.untraced_gap) - overlay.beads
    near = overlay.hollow & grown(overlay.voids, 3 * accuracy)
    strips = [shapely.Polygon()]
    for piece in pieces_of(near):
        for line in _centre_lines(piece, metal, outside, accuracy):
            points = shapely.points(line.coords)
            points = points[shapely.intersects(overlay.voids, points)]
            if len(points):
                opening = 2 * float(shapely.distance(metal, points).mean())
                kept = max(_KEPT_SHARE * opening, min(opening, _LEAST_OPENING))
                strips.append(grown(line.simplify(accuracy / 4), kept / 2))
    return shapely.union_all(strips)


def _centre_lines(
    void: shapely.Polygon, metal: shapely.Geometry, outside: shapely.Geometry, accuracy: float
) -> list[shapely.LineString]:
    """The thin parts of the void's axis. A mouth, which leads `outside`, is not an end."""
    links = np.array(_axis(void, max(accuracy / 2, void.length / _MOST_POINTS))).reshape(-1, 2)
    places, ends = np.unique(links, axis=0, return_inverse=True)
    points, ends = shapely.points(places), ends.reshape(-1, 2)
    clearance = shapely.distance(metal, points)
    # A circle in a crack leaves it on both sides, and one at a closed end on one side only.
    circles = shapely.get_exterior_ring(shapely.buffer(points, accuracy, quad_segs=4))
    exits = shapely.get_num_geometries(shapely.line_merge(shapely.intersection(circles, void)))
    is_outside = shapely.intersects(outside, points)
    is_open = (exits > 1) | (clearance > 0.95 * accuracy) | is_outside
    # Up to here, narrowing by the accuracy would leave less than the share that is kept.
    is_thin = clearance < accuracy / (1 - _KEPT_SHARE)
    ends = ends[is_open[ends].all(axis=1) & is_thin[ends].any(axis=1)]
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(places[ends]))))
    is_free = np.bincount(ends.ravel(), minlength=len(places)) == 1
    tips = set(map(tuple, places[is_free & is_thin & ~is_outside]))
    # A short branch with a free tip points into a corner of a pore, and is no crack.
    return [
        line
        for line in lines
        if line.length > 2 * accuracy or tips.isdisjoint([line.coords[0], line.coords[-1]])
    ]


def _axis(void: shapely.Polygon, step: float) -> list[tuple[Point, Point]]:
    """The chordal axis, which links the middles of the chords of a Delaunay triangulation."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(void.segmentize(step)))
    owners = defaultdict[Point, list[int]](list)
    for number, triangle in enumerate(triangles):
        for (x0, y0), (x1, y1) in pairwise(triangle.exterior.coords):
            owners[(x0 + x1) / 2, (y0 + y1) / 2].append(number)
    chords = defaultdict[int, list[Point]](list)
    for middle, numbers in owners.items():
        for number in numbers if len(numbers) == 2 else ():
            chords[number].append(middle)
    links = [(middles[0], middles[1]) for middles in chords.values() if len(middles) == 2]
    for number, middles in chords.items():
        if len(middles) == 3:
            links += [(middle, triangles[number].centroid.coords[0]) for middle in middles]
    return links
