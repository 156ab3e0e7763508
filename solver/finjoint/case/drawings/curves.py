"""The curves of a drawing as lists of points in millimetres, which all its readers share."""

from typing import NamedTuple

import shapely

from finjoint.parsing.omissions import Omission

# A polygon may lie this many millimetres from the curve that it stands for.
CHORD_ERROR = 5e-4
# A traced photograph is often embedded in the drawing.
MOST_BYTES = 30_000_000

type Points = list[list[float]]


class Drawing(NamedTuple):
    """The shapes with their fills, from the bottom up, and all else that the file holds."""

    shapes: list[tuple[str, Points]]
    omitted: list[Omission]


def thinned(points: Points) -> Points:
    """Fewer points on the same closed curve, without closing any thin part of it."""
    if len(points) < 4:
        return points
    ring = shapely.simplify(shapely.LinearRing(points), CHORD_ERROR / 2, preserve_topology=True)
    return [list(point) for point in ring.coords[:-1]]


def enclosed(ring: Points) -> shapely.Geometry:
    """The region inside a ring, even one that crosses itself. A mere line has an empty one."""
    polygon = shapely.Polygon(ring if len(ring) > 2 else None)
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)
