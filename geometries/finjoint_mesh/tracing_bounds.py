"""The worst and the best weld that a tracing could stand for, each as tracings of its own.

An `accuracy` is how far a traced point may be from its true place, in metres.
"""

import math

import numpy as np
import shapely

from finjoint_mesh.cracks import narrowed_cracks
from finjoint_mesh.dimensions import FinnedTube, Tracing
from finjoint_mesh.mending import mended
from finjoint_mesh.outline import GAS, MM, Outline
from finjoint_mesh.polygons import grown, pieces_of
from finjoint_mesh.traced_joint import overlay_of
from finjoint_mesh.tracing_faults import DOUBTFUL_LIGAMENT, ligaments, untraced_root

# Detail finer than this share of the accuracy is dropped, since every point costs elements.
_DETAIL = 0.05


def worst_tracings(
    tube: FinnedTube, accuracy: float, is_root_doubtful: bool
) -> tuple[Tracing, ...]:
    """Voids grow and lie over the beads, beads lose their skin, and thin ligaments are cut.

    The gas in a notch is still. If `is_root_doubtful`, the root is cracked wherever nothing was
    traced on it.
    """
    overlay, error = overlay_of(tube), MM * accuracy
    gaps = overlay.polygons("gap")
    gaps += [
        shapely.Polygon(neck.cut.points) for neck in ligaments(tube, DOUBTFUL_LIGAMENT * accuracy)
    ]
    if is_root_doubtful:
        gaps += [_along_root(overlay.outline, *s, error) for s in untraced_root(tube, accuracy)]
    gas = filter(overlay.reaches_frame, pieces_of(overlay.untraced_gas - overlay.beads))
    skin = _offset(list(gas), error)
    beads = [piece for bead in overlay.polygons("weld") for piece in pieces_of(bead - skin)]
    # The model gives a notch's walls the whole film, which would make the defect a gain.
    solid = shapely.union_all([overlay.frame - overlay.untraced_gas, *beads])
    notches = _offset(overlay.polygons(GAS), error) & _offset([solid], error / 10)
    return mended(overlay, beads, pieces_of(_offset(gaps, error) | notches), [], error)


def best_tracings(tube: FinnedTube, accuracy: float) -> tuple[Tracing, ...]:
    """Beads gain a skin and voids shrink, but a crack stays a crack and its mouth stays open."""
    overlay, error = overlay_of(tube), MM * accuracy
    cracks, overlap = narrowed_cracks(overlay, error), error / 10
    mouths = cracks & grown(overlay.voids, 2 * overlap) & (overlay.untraced_gas - overlay.beads)
    # A skin sinks a little into the fin and the tube, so that no slit is left between them.
    room = _offset([overlay.untraced_gas], overlap) - overlay.untraced_gap
    room -= _offset(pieces_of(mouths), 1.5 * error)
    beads = []
    for bead in overlay.polygons("weld"):
        skin = _offset(pieces_of(bead - overlay.voids), error) & room
        beads += [piece for piece in pieces_of(bead | skin) if piece.intersects(bead)]
    left = (overlay.frame - _offset([overlay.frame - overlay.hollow], error)) | cracks
    # A void runs on a little past its mouth, so that no film of metal closes it.
    left &= _offset([overlay.frame - overlay.untraced_gas, overlay.beads], overlap)
    gaps, notches = (
        pieces_of(left & _offset([overlay.visible(fill)], 2 * overlap)) for fill in ("gap", GAS)
    )
    return mended(overlay, beads, gaps, notches, error)


def _offset(shapes: list[shapely.Geometry], distance: float) -> shapely.Geometry:
    plain = (shape.simplify(_DETAIL * distance) for shape in shapes)
    return shapely.union_all([shapely.Polygon(), *(grown(shape, distance) for shape in plain)])


def _along_root(outline: Outline, start: float, end: float, error: float) -> shapely.LineString:
    """The root surface between two spans in metres. Its chords stay well within the `error`."""
    step = math.sqrt(outline.radius * error) if outline.is_round else math.inf
    spans = np.linspace(MM * start, MM * end, 2 + int(MM * (end - start) / step))
    return shapely.LineString([outline.shifted([(0.0, 0.0)], span)[0] for span in spans.tolist()])
