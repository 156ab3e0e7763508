"""Fouling, which settles on all the rest: on the tube and the feet, the faces, and any beads."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import shapely

from finjoint_mesh.clearance import PLUGS, reaches_next_fin
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import COAT, MM, Label, Outline, Part, Polygon, Zone


@dataclass(frozen=True)
class Coat:
    stage: ClassVar[int] = COAT
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        deposit = outline.tube.deposit
        root, tip, layer = MM * deposit.root, MM * deposit.tip, MM * deposit.tube
        floor = outline.base + layer

        def settle(zone: Zone, on_each_fin: bool = False, is_skipped: bool = False) -> None:
            part = Part("deposit", zone, fills_gas_only=True, is_skipped=is_skipped)
            outline.add(part, on_each_fin)

        if layer:
            if floor >= outline.height:
                raise ShapeError("deposit", "it buries the fins and plugs the passage")
            settle(Zone(high=layer))
            for start, end, top in outline.floors:
                settle(outline.strip(start - layer, end + layer, 0.0, top + layer))
        if root or tip:
            coats = [_flanks(outline, root, tip)]
            settle(Zone(coats[0]), on_each_fin=True)
            for bead in outline.beads if root else []:
                for cover in _covers(outline, bead, root):
                    coats.append(cover)
                    settle(Zone(cover), is_skipped=bead.is_skipped)
            if reaches_next_fin(outline, coats, above=floor):
                raise ShapeError("deposit", PLUGS)
        if root or tip or layer:
            text = "deposit: {} at the root,\n{} at the tip, {} on the tube"
            corner = floor - layer / 2, -outline.thickness / 2 - root / 2
            outline.labels.append(Label(text, (root, tip, layer), corner))


def _flanks(outline: Outline, root: float, tip: float) -> Polygon:
    """Straight from the root surface to the tip's face, with a square cap."""
    at_root, at_tip = outline.thickness / 2 + root, outline.half_thickness(outline.height) + tip
    slope = (at_tip - at_root) / outline.height
    # Each flank runs on under x = 0, to meet a surface that leans or curves away from it.
    run_on = 2 * at_root * math.tan(outline.lean)
    if outline.is_round:
        run_on = min(run_on + 2 * at_root**2 / outline.radius, -outline.inside)
    if slope > 0:
        run_on = min(run_on, at_root / (2 * slope))  # before the two would cross
    face = [(-run_on, at_root - slope * run_on), (outline.height, at_tip)]
    if tip:
        face.append((outline.height + tip, at_tip))
    return outline.stood([*((x, -y) for x, y in face), *reversed(face)])


def _covers(outline: Outline, bead: Part, thickness: float) -> Iterator[Polygon]:
    """A layer parallel to the bead's open surface, on each side of the fin that it is on."""
    metal, far = shapely.Polygon(bead.zone.polygon), 10 * (outline.height + outline.pitch)
    _, low, _, high = metal.bounds
    floor, _ = outline.at_depth(0, max(-low, high))
    exposed = (
        metal - shapely.Polygon(outline.blade).buffer(1e-9) - shapely.box(-far, -far, floor, far)
    )
    for side in (-far, far):
        half = shapely.Polygon(outline.stood(outline.box(-far, far, 0, side)))
        for piece in shapely.get_parts(exposed & half):
            if piece.area > 1e-10:
                cover = piece.simplify(1e-7).buffer(thickness, join_style="mitre") & half
                yield from (tuple(part.exterior.coords[:-1]) for part in shapely.get_parts(cover))
