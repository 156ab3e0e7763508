"""The worst and the best weld that a tracing could stand for, each as tracings of its own.

An `accuracy` is how far a traced point may be from its true place, in metres. An `error` is the
same distance in the outline's millimetres.
"""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import MOST_POINTS, FinnedTube, Tracing
from finjoint_mesh.geometry.outline import GAS, MM, Outline, Point
from finjoint_mesh.geometry.polygons import ROUNDING, grown, pieces_of, ring_of, union
from finjoint_mesh.geometry.section import section_of
from finjoint_mesh.geometry.shapes.traced import Traced, snapped
from finjoint_mesh.geometry.traced_joint import TracedJoint, traced_joint
from finjoint_mesh.geometry.tracing_faults import DOUBTFUL_LIGAMENT, ligaments, untraced_root

# Detail finer than this share of an offset is dropped, since every point costs elements.
_DETAIL = 0.05
# At best a crack keeps this share of its opening.
_KEPT_SHARE = 0.1
# No crack is narrowed to less than this, in millimetres, which is about a surface's roughness.
_LEAST_OPENING = 1e-3
_MOST_AXIS_POINTS = 2000

type _Pieces = list[shapely.Polygon]


def worst_tracings(
    tube: FinnedTube, accuracy: float, is_root_doubtful: bool
) -> tuple[Tracing, ...]:
    """Grow the voids and lay them over the beads, shrink the beads, and cut thin ligaments.

    Notches become gaps. If `is_root_doubtful`, the root is cracked wherever nothing is traced.
    """
    joint = traced_joint(tube)
    error = MM * accuracy
    gaps = joint.polygons("gap")
    for ligament in ligaments(tube, DOUBTFUL_LIGAMENT * accuracy):
        gaps.append(shapely.Polygon(ligament.cut.points))
    if is_root_doubtful:
        for start, end in untraced_root(tube, accuracy):
            gaps.append(_along_root(joint.outline, start, end, error))
    open_gas = filter(joint.reaches_frame, pieces_of(joint.untraced_gas - joint.beads))
    skin = _offset(list(open_gas), error)
    beads = [piece for bead in joint.polygons("weld") for piece in pieces_of(bead - skin)]
    # The model gives a notch's walls the whole film, which would make the defect a gain.
    solid = shapely.union_all([joint.untraced_solid, *beads])
    notches = _offset(joint.polygons(GAS), error) & _offset([solid], error / 10)
    return _as_tracings(joint, beads, pieces_of(_offset(gaps, error) | notches), [], error)


def best_tracings(tube: FinnedTube, accuracy: float) -> tuple[Tracing, ...]:
    """Grow the beads and shrink the voids, but keep each crack and leave its mouth open."""
    joint = traced_joint(tube)
    error = MM * accuracy
    overlap = error / 10
    cracks = _narrowed_cracks(joint, error)
    mouths = cracks & grown(joint.voids, 2 * overlap) & (joint.untraced_gas - joint.beads)
    # A bead's new skin sinks a little into the fin and the tube, so that it leaves no slit.
    room = _offset([joint.untraced_gas], overlap) - joint.untraced_gap
    room -= _offset(pieces_of(mouths), 1.5 * error)
    beads = []
    for bead in joint.polygons("weld"):
        skin = _offset(pieces_of(bead - joint.voids), error) & room
        beads += [piece for piece in pieces_of(bead | skin) if piece.intersects(bead)]
    voids = (joint.frame - _offset([joint.metal], error)) | cracks
    # A void runs on a little past its mouth, so that no film of metal closes it.
    voids &= _offset([joint.untraced_solid, joint.beads], overlap)
    gaps = pieces_of(voids & _offset([joint.visible("gap")], 2 * overlap))
    notches = pieces_of(voids & _offset([joint.visible(GAS)], 2 * overlap))
    return _as_tracings(joint, beads, gaps, notches, error)


def _offset(shapes: list[shapely.Geometry], distance: float) -> shapely.Geometry:
    return union(grown(shape.simplify(_DETAIL * distance), distance) for shape in shapes)


def _along_root(outline: Outline, start: float, end: float, error: float) -> shapely.LineString:
    """Return the root surface between two spans in metres, in chords well within the error."""
    step = math.sqrt(outline.radius * error) if outline.is_round else math.inf
    spans = np.linspace(MM * start, MM * end, 2 + int(MM * (end - start) / step))
    return shapely.LineString([outline.at_span(span) for span in spans.tolist()])


def _narrowed_cracks(joint: TracedJoint, error: float) -> shapely.Geometry:
    """Return a strip along the middle of each crack that shrinking by the error would wipe out."""
    strips = []
    for void in pieces_of(joint.non_metal & grown(joint.voids, 3 * error)):
        for line in _crack_lines(joint, void, error):
            points = shapely.points(line.coords)
            points = points[shapely.intersects(joint.voids, points)]
            if len(points):
                opening = 2 * float(shapely.distance(joint.metal, points).mean())
                kept = max(_KEPT_SHARE * opening, min(opening, _LEAST_OPENING))
                strips.append(grown(line.simplify(error / 4), kept / 2))
    return union(strips)


def _crack_lines(
    joint: TracedJoint, void: shapely.Polygon, error: float
) -> list[shapely.LineString]:
    """Return the axis of a void's thin parts, which stops short of closed ends but not mouths."""
    links = _chordal_axis(void, max(error / 2, void.length / _MOST_AXIS_POINTS))
    coordinates, ends = np.unique(np.reshape(links, (-1, 2)), axis=0, return_inverse=True)
    ends = ends.reshape(-1, 2)
    points = shapely.points(coordinates)
    clearance = shapely.distance(joint.metal, points)
    # A circle in a crack leaves it on both sides, but one at a closed end on one side only.
    circles = shapely.get_exterior_ring(shapely.buffer(points, error, quad_segs=4))
    exits = shapely.get_num_geometries(shapely.line_merge(shapely.intersection(circles, void)))
    is_outside = shapely.intersects((joint.untraced_gas | joint.untraced_gap) - joint.beads, points)
    is_open = (exits > 1) | (clearance > 0.95 * error) | is_outside
    # A part is thin if narrowing it by the error would leave less than the share that is kept.
    is_thin = clearance < error / (1 - _KEPT_SHARE)
    ends = ends[is_open[ends].all(axis=1) & is_thin[ends].any(axis=1)]
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(list(coordinates[ends]))))
    is_free_end = np.bincount(ends.ravel(), minlength=len(points)) == 1
    tips = set(map(tuple, coordinates[is_free_end & is_thin & ~is_outside]))
    # A short branch with a free tip points into a corner of a pore, and is no crack.
    return [
        line
        for line in lines
        if line.length > 2 * error or tips.isdisjoint([line.coords[0], line.coords[-1]])
    ]


def _chordal_axis(void: shapely.Polygon, step: float) -> list[tuple[Point, Point]]:
    """Return links between the middles of the inner sides of the void's Delaunay triangles."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(void.segmentize(step)))
    triangles_at = defaultdict[Point, list[int]](list)
    for number, triangle in enumerate(triangles):
        for (x0, y0), (x1, y1) in pairwise(triangle.exterior.coords):
            triangles_at[(x0 + x1) / 2, (y0 + y1) / 2].append(number)
    middles_of = defaultdict[int, list[Point]](list)
    for middle, numbers in triangles_at.items():
        if len(numbers) == 2:
            for number in numbers:
                middles_of[number].append(middle)
    links = [(middles[0], middles[1]) for middles in middles_of.values() if len(middles) == 2]
    for number, middles in middles_of.items():
        if len(middles) == 3:
            links += [(middle, triangles[number].centroid.coords[0]) for middle in middles]
    return links


def _as_tracings(
    joint: TracedJoint, beads: _Pieces, gaps: _Pieces, notches: _Pieces, error: float
) -> tuple[Tracing, ...]:
    """Turn computed polygons into tracings that a case accepts: none afloat, and no gas sealed."""
    # Slightly wider gaps swallow the specks of gas that rounding and snapping can leave.
    wider = pieces_of(grown(union(gaps), error / 30))
    attempts = [
        {"weld": beads, "gap": gaps, GAS: notches},
        {"weld": beads, "gap": wider, GAS: notches},
        # Notches that meet would set the fin afloat, whereas a gap holds it.
        {"weld": beads, "gap": wider + notches},
    ]
    for layers in attempts:
        plugged = _with_pockets_plugged(joint, _attached(joint, layers, error), error)
        tracings = _within_point_limit(plugged, error)
        if _can_be_drawn(joint.tube, tracings):
            break
    return tracings


def _attached(joint: TracedJoint, layers: dict[str, _Pieces], error: float) -> list[Tracing]:
    """Return the pieces as tracings, without specks and without any that lie wholly in the gas."""
    solid = shapely.union_all([joint.untraced_solid, *layers["weld"]])
    held = shapely.union_all([piece for piece in pieces_of(solid) if joint.reaches_frame(piece)])
    return [
        Tracing(fill, ring_of(piece))
        for fill, pieces in layers.items()
        for piece in pieces
        if (piece & held).area > (error / 10) ** 2
    ]


def _with_pockets_plugged(
    joint: TracedJoint, tracings: list[Tracing], error: float
) -> list[Tracing]:
    """Return the tracings with a gap over each pocket of gas that they would seal in."""
    traced = joint.tube.extra(Traced)
    snap = MM * traced.snap if traced else 0.0
    for _ in range(3):  # A plug overlaps its pocket, and so may seal in another.
        voids = [points for fill, points in tracings if fill != "weld"]
        gas = joint.untraced_gas
        for fill, points in tracings:
            polygon = shapely.Polygon(snapped(joint.outline, points, snap, voids))
            gas = gas | grown(polygon, 2 * ROUNDING) if fill == GAS else gas - polygon
        # The gas is shrunk first, because a hairline left by rounding does not open a pocket.
        pieces = pieces_of(grown(gas, -ROUNDING))
        plugs = [grown(piece, error / 20) for piece in pieces if not joint.reaches_frame(piece)]
        if not plugs:
            break
        tracings = [
            tracing
            for tracing in tracings
            if not shapely.covers(plugs, shapely.Polygon(tracing.points)).any()
        ]
        tracings += [Tracing("gap", ring_of(plug)) for plug in plugs]
    return tracings


def _within_point_limit(tracings: list[Tracing], error: float) -> tuple[Tracing, ...]:
    """Drop the finest detail while there are too many points.

    No shape is dropped, even if a case then refuses their number: the rest would not be a bound.
    """
    detail = error / 100
    while sum(len(points) for _, points in tracings) > MOST_POINTS and detail < error / 4:
        tracings = [
            Tracing(fill, ring_of(shapely.Polygon(points).simplify(detail)))
            for fill, points in tracings
        ]
        detail *= 2
    return tuple(tracings)


def _can_be_drawn(tube: FinnedTube, tracings: tuple[Tracing, ...]) -> bool:
    extras = tuple(
        replace(shape, tracings=tracings) if isinstance(shape, Traced) else shape
        for shape in tube.extras
    )
    try:
        section_of(replace(tube, extras=extras))
    except ShapeError:
        return False
    return True
