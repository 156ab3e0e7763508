"""What a tracing shows that whoever traced it may not have meant.

Lengths are in metres, but a `place` is in the outline's millimetres. An `accuracy` is how far a
traced point may be from its true place.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import shapely

from finjoint_mesh.dimensions import FinnedTube, Tracing
from finjoint_mesh.necks import cut_across, necks
from finjoint_mesh.outline import MM, Outline, Point, Zone
from finjoint_mesh.polygons import ROUNDING, grown, pieces_of, ring_of
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.traced_joint import Drawn, overlay_of

# A root that is only pressed on is given this opening, in millimetres, so that it has an area.
_HAIRLINE = 1e-3
# A ligament is in doubt if it is thinner than this many times a tracing's accuracy.
DOUBTFUL_LIGAMENT = 3


class Ligament(NamedTuple):
    place: Point
    width: float
    cut: Tracing  # Appended to the tracings, this gap removes the ligament.


class CoveredVoid(NamedTuple):
    name: str | None  # None stands for the case's own gap.
    cover: str
    place: Point


def ligaments(tube: FinnedTube, thinner_than: float) -> list[Ligament]:
    """The necks of metal between a traced void and the gas or another void, thinnest first."""
    overlay, limit = overlay_of(tube), MM * thinner_than
    return [
        Ligament(
            neck.centroid.coords[0],
            neck.length / MM,
            Tracing("gap", ring_of(cut_across(overlay, neck, limit))),
        )
        for neck in necks(overlay, limit)
    ]


def covered_voids(tube: FinnedTube, accuracy: float) -> list[CoveredVoid]:
    """Each void, with each later weld that covers more of it than two shaky outlines would."""
    overlay, found = overlay_of(tube), list[CoveredVoid]()
    shapes = overlay.shapes
    voids: list[tuple[str | None, shapely.Geometry, list[Drawn]]] = [
        (None, overlay.untraced_gap, shapes)
    ]
    voids += [
        (shape.name, shape.polygon, shapes[number:])
        for number, shape in enumerate(shapes, start=1)
        if shape.fill != "weld"
    ]
    for name, void, later in voids:
        welds = [shape for shape in later if shape.fill == "weld"]
        cover = grown(shapely.union_all([shapely.Polygon(), *(w.polygon for w in welds)]), ROUNDING)
        lost = _lost(void, cover - overlay.voids, MM * accuracy)
        for weld in welds:
            if pieces := pieces_of(lost & weld.polygon):
                place = max(pieces, key=shapely.area).point_on_surface().coords[0]
                found.append(CoveredVoid(name, weld.name, place))
    return found


def _lost(void: shapely.Geometry, cover: shapely.Geometry, accuracy: float) -> shapely.Geometry:
    """What is covered and is too far from the rest of the void to be an overlap of two outlines.

    A thin crack has no such part while a sliver of it is left, so its area is judged too.
    """
    covered = shapely.MultiPolygon(pieces_of(void & cover))
    if any((piece & cover).area > piece.area / 2 for piece in pieces_of(void)):
        return covered
    return covered - shapely.MultiPolygon(pieces_of(void - cover)).buffer(2 * accuracy)


def is_seat_hidden(tube: FinnedTube, accuracy: float) -> bool:
    """Whether traced weld metal closes so much of the case's gap that its penetration misleads."""
    weld, overlay = tube.weld, overlay_of(tube)
    if not (weld.has_gap or weld.share < 1):
        return False
    outline, cover = overlay.outline, grown(overlay.beads, 10 * ROUNDING)
    opening = MM * weld.gap if weld.has_gap else _HAIRLINE
    seat = _area_of(outline, outline.seat(-1, 1, opening))
    unwelded = seat
    for ends in replace(weld, lumped=False).bridges:
        unwelded -= _area_of(outline, outline.seat(*ends, opening))
    width, still_open = (_spans(outline, [part]).length for part in (unwelded, unwelded - cover))
    return bool(width - still_open > MM * accuracy or not pieces_of(seat - cover))


def untraced_root(tube: FinnedTube, accuracy: float) -> list[tuple[float, float]]:
    """The spans of the root that are taken as fused only because nothing was traced on them.

    Each runs from one distance to another along the root surface, from the fin's centre line.
    """
    overlay, least = overlay_of(tube), 2 * MM * accuracy
    is_pressed = tube.extra(Contact) is not None
    if tube.weld.has_gap or is_pressed or overlay.beads.is_empty:
        return []
    outline = overlay.outline
    band = _area_of(outline, Zone(ring_of(overlay.frame), -least, least))
    root = shapely.LineString([(0, outline.span_of(end)) for end in outline.seat_ends])
    bare = root - _spans(outline, (shape.polygon & band for shape in overlay.shapes))
    spans = [part.bounds[1::2] for part in shapely.get_parts(bare) if part.length > least]
    return sorted((low / MM, high / MM) for low, high in spans)


def _area_of(outline: Outline, zone: Zone) -> shapely.Geometry:
    polygon = shapely.Polygon(zone.polygon)

    def under(depth: float) -> shapely.Polygon:
        if outline.is_round:
            return shapely.Point(-outline.radius, 0).buffer(outline.radius + depth, quad_segs=2048)
        return shapely.box(-1e6, -1e6, depth, 1e6)

    return (polygon & under(min(zone.high, outline.height))) - under(zone.low)


def _spans(outline: Outline, shapes: Iterable[shapely.Geometry]) -> shapely.Geometry:
    """The shapes' shadows on the root surface, as lines along x = 0."""
    shadows = [shapely.LineString()]
    for piece in (piece for shape in shapes for piece in pieces_of(shape)):
        spans = [outline.span_of(point) for point in piece.exterior.coords]
        shadows.append(shapely.LineString([(0, min(spans)), (0, max(spans))]))
    return shapely.union_all(shadows)
