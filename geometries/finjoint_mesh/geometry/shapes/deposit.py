"""Fouling, which settles on all the rest: the tube, the feet, the fin's faces and any beads."""

import math
from collections.abc import Iterator

import shapely

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import Deposit
from finjoint_mesh.geometry.outline import MM, Label, Outline, Part, Polygon, Zone, box, mirrored
from finjoint_mesh.geometry.polygons import PLUGS, reaches_next_fin


def add_deposit(outline: Outline, deposit: Deposit) -> None:
    root, tip, tube = MM * deposit.root, MM * deposit.tip, MM * deposit.tube
    floor = outline.base + tube

    def settle(zone: Zone, on_each_fin: bool = False, is_skipped: bool = False) -> None:
        part = Part("deposit", zone, fills_gas_only=True, is_skipped=is_skipped)
        outline.add(part, on_each_fin)

    if tube:
        if floor >= outline.height:
            raise ShapeError("deposit", "it buries the fins and plugs the passage")
        settle(Zone(high=tube))
        for foot in outline.foot_layers:
            settle(outline.foot_zone(foot.start - tube, foot.end + tube, 0.0, foot.top + tube))
    if root or tip:
        layers = [_layer_on_fin(outline, root, tip)]
        settle(Zone(layers[0]), on_each_fin=True)
        for bead in outline.beads if root else []:
            for layer in _layers_on_bead(outline, bead, root):
                layers.append(layer)
                settle(Zone(layer), is_skipped=bead.is_skipped)
        if reaches_next_fin(outline, layers, above=floor):
            raise ShapeError("deposit", PLUGS)
    if root or tip or tube:
        text = "deposit: {} at the root,\n{} at the tip, {} on the tube"
        corner = floor - tube / 2, -outline.thickness / 2 - root / 2
        outline.labels.append(Label(text, (root, tip, tube), corner))


def _layer_on_fin(outline: Outline, root: float, tip: float) -> Polygon:
    """Return a polygon whose flanks run straight from the root surface to a square cap."""
    at_root = outline.thickness / 2 + root
    at_tip = outline.half_thickness(outline.height) + tip
    slope = (at_tip - at_root) / outline.height
    # Each flank runs on under x = 0, to meet a surface that leans or curves away from it.
    run_on = 2 * at_root * math.tan(outline.lean)
    if outline.is_round:
        run_on = min(run_on + 2 * at_root**2 / outline.radius, -outline.under_root)
    if slope > 0:
        run_on = min(run_on, at_root / (2 * slope))  # The flanks stop before they would cross.
    flank = [(-run_on, at_root - slope * run_on), (outline.height, at_tip)]
    if tip:
        flank.append((outline.height + tip, at_tip))
    return outline.leaning(mirrored(flank))


def _layers_on_bead(outline: Outline, bead: Part, thickness: float) -> Iterator[Polygon]:
    """Yield a layer parallel to the bead's open surface, on each side of the fin that it is on."""
    far = 10 * (outline.height + outline.pitch)
    metal = shapely.Polygon(bead.zone.polygon)
    _, low, _, high = metal.bounds
    floor, _ = outline.at_depth(0, max(-low, high))
    fin = shapely.Polygon(outline.fin_polygon).buffer(1e-9)
    exposed = metal - fin - shapely.box(-far, -far, floor, far)
    for y in (-far, far):
        side = shapely.Polygon(outline.leaning(box(-far, far, 0, y)))
        for piece in shapely.get_parts(exposed & side):
            if piece.area > 1e-10:
                layer = piece.simplify(1e-7).buffer(thickness, join_style="mitre") & side
                yield from (tuple(part.exterior.coords[:-1]) for part in shapely.get_parts(layer))
