"""An embedded fin, which runs on at its full thickness into a groove."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.outline import MM, Label, Outline, Part, Stage, Zone, box


@dataclass(frozen=True)
class Groove:
    depth: float
    stage: ClassVar[Stage] = Stage.SEAT
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        depth = MM * self.depth
        half = outline.thickness / 2
        if depth >= 0.999 * (outline.sleeve or outline.wall):
            layer = "sleeve" if outline.sleeve else "wall"
            raise ShapeError("groove", f"it would cut through the {layer}")
        if outline.depth_of((-depth, half)) >= 0:
            raise ShapeError("groove", "it is too shallow to hold the fin on so small a tube")
        outline.add(Part("fin", Zone(box(-depth, half, -half, half), high=0.0), is_strip=True))
        outline.labels.append(Label("groove {} deep", (depth,), (-depth, half), (0.0, half)))
