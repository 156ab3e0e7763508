"""Fillet welds: a triangle in the corner of one face, or of both."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.clearance import PLUGS, reaches_next_fin
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import BEAD, MM, Label, Outline, Part, Zone


@dataclass(frozen=True)
class Fillet:
    stage: ClassVar[int] = BEAD
    is_defect: ClassVar[bool] = True

    def add_to(self, outline: Outline) -> None:
        leg, half = MM * outline.tube.weld.fillet, outline.thickness / 2
        if not leg:
            return
        if outline.is_round and half + leg > 0.7 * outline.radius:
            raise ShapeError("fillet", "its toe would be more than 45° round the tube")
        if outline.half_thickness(leg) >= half + leg:
            raise ShapeError("fillet", "the fin widens faster than the fillet narrows")
        filled = []
        for side in (1,) if outline.tube.weld.position == "side" else (-1, 1):
            toe = outline.at_depth(0, side * (half + leg))
            top, middle = outline.stood([(leg, side * outline.half_thickness(leg)), (leg, 0)])
            filled.append((toe, top, middle, (outline.inside, 0), (outline.inside, toe[1])))
            outline.add(Part("fillet", Zone(filled[-1]), fills_gas_only=True, is_skipped=True))
            triangle = toe, top, outline.at_depth(0, side * half)
            outline.beads.append(Part("fillet", Zone(triangle), is_skipped=True))
        if reaches_next_fin(outline, filled):
            raise ShapeError("fillet", PLUGS)
        outline.labels.append(Label("fillet, leg {}", (leg,), (leg / 3, half + leg / 3)))
