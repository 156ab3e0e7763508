"""Where a section's field is singular, as (x, span, scale).

The cell at a corner is the resolution's depth times the corner's scale. The factors
here only share out the error evenly between corners; the error estimate does not rely on them.
"""

from finjoint_mesh.blocks.face import Face
from finjoint_mesh.blocks.lines import Station

type Corner = tuple[float, float, float]

# A slit's end is nearly a crack, so its scale is only this share of the metal beside it.
_SLIT = 0.5


def weld_singularities(
    face: Face, bridges: list[tuple[float, float]], half_cell: bool
) -> list[Corner]:
    """The corners between the weld's sides and the gap."""
    tube, corners = face.tube, []
    half, gap = tube.thickness / 2, tube.weld.gap
    for start, end in bridges:
        width = (end - start) * half
        unwelded = tube.thickness * (1 - tube.weld.share)
        for side in (start, end):
            if abs(side) < 1 and (side > 0 or not half_cell):
                scale = min(_SLIT * width, 10 * unwelded)
                corners += [(x, face.station(x).span(side * half), scale) for x in (0.0, gap)]
        if width < tube.thickness and max(-start, end) == 1 and (end > 0 or not half_cell):
            # A weld against a face makes the fin's outer corner as sharp as its own.
            flush = half if end == 1 else -half
            corners.append((0.0, face.station(0.0).span(flush), width))
    return corners


def face_singularities(face: Face, stations: list[Station]) -> list[Corner]:
    """The corners of one face, its fillet and its deposit; `stations` run from root to tip."""
    tube, weld = face.tube, face.tube.weld
    thickness, root, tip = tube.thickness, face.outlines(stations[0]), face.outlines(stations[-1])
    scale = min(thickness, 2 * tube.wall + 2 * tube.sleeve, 2 * tube.height)
    corners = [(tube.height, tip.fin, 60 * tube.tip_thickness)]
    # Under a deposit, the split of heat between fin and tube is decided at their corner.
    is_fouled = face.is_coated or tube.deposit.tube > 0
    split = 0.15 if is_fouled else 1.0
    if not face.fillet or weld.is_interrupted:
        corners.append((0.0, root.fin, split * scale))
    if weld.is_partial or (weld.is_interrupted and weld.gap > 0):
        mouth = _SLIT * min(face.fillet - weld.gap, scale) if face.fillet else scale
        if is_fouled and (weld.is_interrupted or not face.fillet):
            # A deposit bridges the mouth, and may conduct far better than the gap behind it.
            layers = [depth for depth in (tube.deposit.root, tube.deposit.tube) if depth]
            mouth = min(mouth, 4 * weld.gap, *(20 * depth for depth in layers))
        corners += [(x, face.outlines(face.station(x)).fin, mouth) for x in (0.0, weld.gap)]
    if face.fillet:
        top = face.outlines(face.station(face.fillet_top)).fin
        corners += [
            (0.0, root.metal, 2 * split * face.fillet),
            (face.fillet_top, top, 2 * face.fillet),
        ]
    if face.is_coated:
        # A thin deposit's corners matter less than their size suggests.
        thickest = max(tube.deposit.root, tube.deposit.tip)
        coat = 2 * thickest**0.25 * thickness**0.75
        corners.append((tube.height, tip.fin, coat))
        for station in stations:
            here = face.outlines(station)
            is_wedge_end = here.deposit - here.metal < 1e-6 * thickest
            if station.x == tube.deposit.tube or (is_wedge_end and station.x > tube.deposit.tube):
                corners.append((station.x, here.deposit, 2 * coat))
            elif station.x == face.cover_end:
                corners.append((station.x, here.deposit, 6 * coat))
    elif tube.deposit.tube:
        layer = face.outlines(face.station(tube.deposit.tube))
        corners.append((tube.deposit.tube, layer.metal, 4 * scale))
    return corners
