"""Whether something on one fin reaches the next, and so plugs the passage."""

from collections.abc import Iterable
from itertools import pairwise

import shapely

from finjoint_mesh.outline import Outline, Polygon

PLUGS = "it reaches the next fin and plugs the passage"
_TOUCHING = 1e-5  # mm


def reaches_next_fin(outline: Outline, polygons: Iterable[Polygon], above: float = 0.0) -> bool:
    """For polygons that every fin carries, counting only what lies `above` a depth."""
    if outline.is_round and outline.pitch > 6 * outline.radius:
        return False  # the only fin
    own = [outline.blade, *polygons]
    if outline.is_round:
        under = shapely.Point(-outline.radius, 0).buffer(outline.radius + above, quad_segs=256)
    else:
        under = shapely.box(-1e6, -1e6, above, 1e6)

    def placed(distance: float) -> shapely.Geometry:
        shifted = (shapely.Polygon(outline.shifted(polygon, distance)) for polygon in own)
        return shapely.union_all([shapely.make_valid(polygon) for polygon in shifted]) - under

    places = [*outline.fin_places, outline.period]
    return any(placed(a).distance(placed(b)) < _TOUCHING for a, b in pairwise(places))
