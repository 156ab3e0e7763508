"""A fin that leans towards +y, with a wedge between its square end and its seat."""

import math
from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.geometry.outline import Label, Outline, Part, Point, Stage, Zone


@dataclass(frozen=True)
class Tilt:
    angle: float
    stage: ClassVar[Stage] = Stage.LEAN
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        outline.lean = self.angle
        # These are the two corners of the fin's square end.
        high = outline.shoulder
        [low] = outline.leaning([(high[0], -high[1])])

        def on_end(position: float) -> Point:
            share = (position + 1) / 2
            return low[0] + share * (high[0] - low[0]), low[1] + share * (high[1] - low[1])

        def wedge(start: float, end: float, _opening: float = 0.0) -> Zone:
            first, last = on_end(start), on_end(end)
            corners = first, last, (outline.under_root, last[1]), (outline.under_root, first[1])
            return Zone(corners, low=outline.base)

        outline.add(Part("fin", wedge(-1, 1), is_strip=True), on_each_fin=True)
        if outline.base == 0:  # If there is a foot, the gap stays under that.
            outline.seat = wedge
            outline.seat_ends = outline.at_depth(0, low[1]), outline.at_depth(0, high[1])
        [on_face] = outline.leaning([(high[0] + 1.2 * outline.thickness, -high[1])])
        outline.labels.append(Label(f"leans {math.degrees(self.angle):.3g}°", (), on_face))
