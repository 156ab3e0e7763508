"""An embedded fin, which runs on at its full thickness into a groove."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import MM, SEAT, Label, Outline, Part, Zone


@dataclass(frozen=True)
class Groove:
    depth: float
    stage: ClassVar[int] = SEAT
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        depth, half, tube = MM * self.depth, outline.thickness / 2, outline.tube
        if self.depth >= 0.999 * (tube.sleeve or tube.wall):
            raise ShapeError(
                "groove", f"it would cut through the {'sleeve' if tube.sleeve else 'wall'}"
            )
        if outline.depth_of((-depth, half)) >= 0:
            raise ShapeError("groove", "it is too shallow to hold the fin on so small a tube")
        outline.add(
            Part("fin", Zone(outline.box(-depth, half, -half, half), high=0.0), is_strip=True)
        )
        outline.labels.append(Label("groove {} deep", (depth,), (-depth, half), (0.0, half)))
