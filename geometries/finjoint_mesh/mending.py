"""Turn computed polygons into tracings that a case will take."""

from dataclasses import replace

import shapely

from finjoint_mesh.dimensions import MOST_POINTS, Tracing
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import GAS, MM
from finjoint_mesh.polygons import ROUNDING, grown, pieces_of, ring_of
from finjoint_mesh.section import section_of
from finjoint_mesh.shapes.traced import Traced
from finjoint_mesh.snapping import snapped
from finjoint_mesh.traced_joint import Overlay

type Pieces = list[shapely.Polygon]


def mended(
    overlay: Overlay, beads: Pieces, gaps: Pieces, notches: Pieces, accuracy: float
) -> tuple[Tracing, ...]:
    """Beads, then gaps, then notches. Pieces afloat are dropped, and sealed gas becomes a gap."""
    # Slightly wider gaps swallow the specks of gas that rounding and snapping can leave.
    wider = pieces_of(grown(shapely.union_all([shapely.Polygon(), *gaps]), accuracy / 30))
    attempts = [
        {"weld": beads, "gap": gaps, GAS: notches},
        {"weld": beads, "gap": wider, GAS: notches},
        # Notches that meet would set the fin afloat, whereas a gap holds it.
        {"weld": beads, "gap": wider + notches},
    ]
    for layers in attempts:
        plugged = _plugged(overlay, _attached(overlay, layers, accuracy), accuracy)
        tracings = _within_limits(plugged, accuracy)
        if _can_be_drawn(overlay, tracings):
            break
    return tracings


def _attached(overlay: Overlay, layers: dict[str, Pieces], accuracy: float) -> list[Tracing]:
    """Without the specks, and the pieces that lie wholly in the gas."""
    solid = shapely.union_all([overlay.frame - overlay.untraced_gas, *layers["weld"]])
    held = shapely.union_all([piece for piece in pieces_of(solid) if overlay.reaches_frame(piece)])
    return [
        Tracing(fill, ring_of(piece))
        for fill, pieces in layers.items()
        for piece in pieces
        if (piece & held).area > (accuracy / 10) ** 2
    ]


def _plugged(
    overlay: Overlay, tracings: list[Tracing], accuracy: float, tries: int = 3
) -> list[Tracing]:
    """With a gap in each pocket of gas that the tracings would seal in."""
    traced, gas = overlay.tube.extra(Traced), overlay.untraced_gas
    snap = MM * traced.snap if traced else 0.0
    voids = [points for fill, points in tracings if fill != "weld"]
    for fill, points in tracings:
        polygon = shapely.Polygon(snapped(overlay.outline, points, snap, voids))
        gas = gas | grown(polygon, 2 * ROUNDING) if fill == GAS else gas - polygon
    # The gas is shrunk first, because a hairline left by rounding does not open a pocket.
    pockets = [
        piece for piece in pieces_of(grown(gas, -ROUNDING)) if not overlay.reaches_frame(piece)
    ]
    plugs = [grown(pocket, accuracy / 20) for pocket in pockets]
    shown = [
        own for own in tracings if not shapely.covers(plugs, shapely.Polygon(own.points)).any()
    ]
    tracings = shown + [Tracing("gap", ring_of(plug)) for plug in plugs]
    # A plug overlaps its pocket, and so may seal in another.
    return _plugged(overlay, tracings, accuracy, tries - 1) if plugs and tries > 1 else tracings


def _within_limits(tracings: list[Tracing], accuracy: float) -> tuple[Tracing, ...]:
    """Without the finest detail, if there are too many points.

    No shape is dropped, even if a case then refuses their number: the rest would not be a bound.
    """
    detail = accuracy / 100
    while sum(len(own.points) for own in tracings) > MOST_POINTS and detail < accuracy / 4:
        tracings = [
            Tracing(fill, ring_of(shapely.Polygon(points).simplify(detail)))
            for fill, points in tracings
        ]
        detail *= 2
    return tuple(tracings)


def _can_be_drawn(overlay: Overlay, tracings: tuple[Tracing, ...]) -> bool:
    extras = tuple(
        replace(shape, tracings=tracings) if isinstance(shape, Traced) else shape
        for shape in overlay.tube.extras
    )
    try:
        section_of(replace(overlay.tube, extras=extras))
    except ShapeError:
        return False
    return True
