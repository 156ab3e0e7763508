"""The fin itself, of even thickness or tapered."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.clearance import reaches_next_fin
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import FIN, Outline, Part, Zone


@dataclass(frozen=True)
class Fin:
    stage: ClassVar[int] = FIN
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        shoulder, tip = outline.shoulder, (outline.height, outline.half_thickness(outline.height))
        # A leaning fin ends square at its shoulder; an upright one runs down to its seat.
        face = [shoulder, tip] if outline.lean else [(outline.inside, shoulder[1]), shoulder, tip]
        outline.blade = outline.stood([*((x, -y) for x, y in face), *reversed(face)])
        blade = Part("fin", Zone(outline.blade, low=outline.base), is_strip=True)
        outline.add(blade, on_each_fin=True)
        if reaches_next_fin(outline, [], above=outline.base):
            raise ShapeError(
                "lean" if outline.lean else "thickness", "the fin touches the next one"
            )
