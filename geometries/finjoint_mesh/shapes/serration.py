"""The depth from which a serrated fin is cut. The cuts themselves do not show in a section."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import COAT, CUT, MM, Outline, Part, Zone


@dataclass(frozen=True)
class Serration:
    stage: ClassVar[int] = COAT + 1
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        segments = outline.tube.segments
        if segments is None:
            return
        start = outline.height - MM * segments.depth
        if start < outline.base - 1e-6:
            raise ShapeError("cut_depth", "the cuts would go into the foot")
        outline.add(Part(CUT, Zone(low=start)))
