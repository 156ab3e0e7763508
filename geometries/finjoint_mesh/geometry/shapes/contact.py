"""A root that is only pressed on, or is pressed on where it is not welded."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.geometry.outline import Outline, Part, Stage


@dataclass(frozen=True)
class Contact:
    """Fin metal touches the wall through a contact resistance, except along `welds`.

    Each of those is a stretch of the seat, from -1 to 1, that is welded with no gap beside it.
    """

    welds: tuple[tuple[float, float], ...] = ()
    stage: ClassVar[Stage] = Stage.JOINT
    is_defect: ClassVar[bool] = True

    def add_to(self, outline: Outline) -> None:
        outline.has_contact = True
        # The fused part is fin metal like the rest, so any depth within the fin or its foot serves.
        depth = min(outline.base or outline.height, outline.thickness) / 4
        for start, end in self.welds:
            outline.add(Part("fin", outline.seat(start, end, depth), is_strip=True, is_fused=True))
