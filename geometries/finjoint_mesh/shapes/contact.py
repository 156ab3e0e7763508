"""A root that is only pressed on, or is pressed on where it is not welded."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.outline import JOINT, Outline, Part


@dataclass(frozen=True)
class Contact:
    """Fin metal touches the wall through a resistance, but for `welds` with no gap beside them."""

    welds: tuple[tuple[float, float], ...] = ()
    stage: ClassVar[int] = JOINT
    is_defect: ClassVar[bool] = True

    def add_to(self, outline: Outline) -> None:
        for start, end in self.welds:
            depth = min(outline.base or outline.height, outline.thickness) / 4
            outline.add(Part("fin", outline.seat(start, end, depth), is_strip=True, is_fused=True))
