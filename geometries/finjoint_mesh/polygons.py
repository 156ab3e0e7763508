"""A section's regions as shapely geometry, in the outline's millimetres."""

from collections.abc import Iterable

import numpy as np
import shapely

from finjoint_mesh.outline import Outline, Polygon
from finjoint_mesh.section import Section

# Outlines that are closer than this, in millimetres, differ only by rounding.
ROUNDING = 3e-6


def faces_of(section: Section, *regions: str) -> list[shapely.Polygon]:
    return [section.polygon(face) for face in section.faces if face.fill.region in regions]


def neighbours(outline: Outline) -> tuple[float, ...]:
    """The shifts to the cells on either side. A cell that is the whole tube has none."""
    is_whole = outline.is_round and outline.period > 6 * outline.radius
    return () if is_whole else (-outline.period, outline.period)


def shifted(outline: Outline, shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Moved along the root surface."""
    origin, ahead, aside = np.array(outline.shifted([(0, 0), (1, 0), (0, 1)], distance))
    turn = np.array([ahead - origin, aside - origin])
    return shapely.transform(shape, lambda points: points @ turn + origin)


def repeated(outline: Outline, shapes: Iterable[shapely.Geometry]) -> list[shapely.Geometry]:
    """With their copies in the next cells, since a foot or a bead may run past a cell's edge."""
    shifts = (0.0, *neighbours(outline))
    return [shifted(outline, shape, shift) for shape in shapes for shift in shifts]


def grown(shape: shapely.Geometry, distance: float) -> shapely.Geometry:
    """Offset outwards. Corners stay sharp up to a right angle, so that few points are added."""
    return shape.buffer(distance, cap_style="square", join_style="mitre", mitre_limit=1.5)


def pieces_of(shape: shapely.Geometry) -> list[shapely.Polygon]:
    """Its polygons, without the lines and slivers that rounding leaves."""
    return [part for part in shapely.get_parts(shape) if part.area > ROUNDING * part.length]


def ring_of(polygon: shapely.Polygon) -> Polygon:
    """Its outer ring, rounded as the points in a case are."""
    ring = shapely.remove_repeated_points(polygon.exterior, ROUNDING)
    return tuple((round(x, 9), round(y, 9)) for x, y in ring.coords[:-1])
