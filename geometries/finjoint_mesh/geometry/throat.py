"""The weld's throat: the least length of cuts through metal that parts the fin from the tube."""

import math

from finjoint_mesh.geometry.dimensions import FinnedTube


def weld_throat(tube: FinnedTube) -> float:
    """Return the throat in metres. Voids, gas and contacts cost nothing to cross.

    A lumped weld counts as the bridge that it stands for, and an interrupted one as its welded
    section. A fin's taper is no fault of its joint, so a cut from face to face counts as the
    thickness at the root, and no throat is more than that.
    """
    weld = tube.weld
    if weld.coverage == 0:
        return 0.0
    if tube.extras:
        from finjoint_mesh.geometry.fusion import shortest_cut  # That module loads shapely.

        return shortest_cut(tube)
    if weld.share == 1 or not weld.fillet:
        return weld.share * tube.thickness
    return min(_through_fillets(tube), tube.thickness)


def _through_fillets(tube: FinnedTube) -> float:
    """The cuts run from the gas to the unwelded root, across any bridge, and on to the gas."""
    half = tube.thickness / 2
    bridge = tube.weld.share * half
    if tube.weld.position == "side":
        return _to_gas(tube, half - 2 * bridge)
    if tube.weld.position == "both-sides":
        return 2 * _to_gas(tube, half - bridge)
    # On a tapered fin, one slanting cut can be shorter than two by way of the second gap.
    outer = _to_gas(tube, half)
    return outer + min(2 * bridge + outer, _to_gas(tube, -bridge))


def _to_gas(tube: FinnedTube, y: float) -> float:
    """Return the distance from the top of the gap at `y` to the +y fillet or the face above it."""
    half = tube.thickness / 2
    leg = tube.weld.fillet
    start = _at_depth(tube, tube.weld.gap, y)
    shoulder = _at_depth(tube, tube.weld.gap, half)
    tip = complex(tube.height, tube.tip_thickness / 2)
    top = shoulder + (tip - shoulder) * (leg - shoulder.real) / (tip.real - shoulder.real)
    toe = _at_depth(tube, 0.0, half + leg)
    return min(_to_segment(start, toe, top), _to_segment(start, top, tip))


def _at_depth(tube: FinnedTube, depth: float, y: float) -> complex:
    """Return as x + iy the point that is `depth` above the root surface."""
    if tube.kind != "longitudinal":
        return complex(depth, y)
    return complex(math.sqrt((tube.radius + depth) ** 2 - y**2) - tube.radius, y)


def _to_segment(point: complex, start: complex, end: complex) -> float:
    share = min(max(((point - start) / (end - start)).real, 0.0), 1.0)
    return abs(start + share * (end - start) - point)
