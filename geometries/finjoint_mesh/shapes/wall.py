"""The tube, its bore and any sleeve."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.outline import BORE, MM, WALL, Outline, Part, Zone


@dataclass(frozen=True)
class Wall:
    stage: ClassVar[int] = WALL
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        bond = -MM * outline.tube.sleeve
        bore = bond - MM * outline.tube.wall
        outline.add(Part(BORE, Zone(high=bore)))
        outline.add(Part("tube", Zone(low=bore, high=bond)))
        if bond:
            outline.add(Part("sleeve", Zone(low=bond, high=0.0)))
