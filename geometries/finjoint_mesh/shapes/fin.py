"""The tube's wall, and the fin that stands on it."""

from dataclasses import dataclass
from typing import ClassVar

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import (
    BORE,
    FIN,
    MM,
    SERRATED,
    SERRATION,
    WALL,
    Outline,
    Part,
    Zone,
    mirrored,
)
from finjoint_mesh.polygons import reaches_next_fin


@dataclass(frozen=True)
class Wall:
    """The tube, its bore and any sleeve."""

    stage: ClassVar[int] = WALL
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        bond = -outline.sleeve
        bore = bond - outline.wall
        outline.add(Part(BORE, Zone(high=bore)))
        outline.add(Part("tube", Zone(low=bore, high=bond)))
        if outline.sleeve:
            outline.add(Part("sleeve", Zone(low=bond, high=0.0)))


@dataclass(frozen=True)
class Fin:
    """The fin above any foot, of even thickness or tapered."""

    stage: ClassVar[int] = FIN
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        face = [outline.shoulder, (outline.height, outline.half_thickness(outline.height))]
        # A leaning fin ends square at its shoulder, but an upright one runs down to its seat.
        if not outline.lean:
            face.insert(0, (outline.under_root, outline.thickness / 2))
        outline.fin_polygon = outline.leaning(mirrored(face))
        zone = Zone(outline.fin_polygon, low=outline.base)
        outline.add(Part("fin", zone, is_strip=True), on_each_fin=True)
        if reaches_next_fin(outline, [], above=outline.base):
            dimension = "lean" if outline.lean else "thickness"
            raise ShapeError(dimension, "the fin touches the next one")


@dataclass(frozen=True)
class Serration:
    """The cuts do not show in a section, but its mesh needs a line where the segments start."""

    cut_depth: float
    stage: ClassVar[int] = SERRATION
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        start = outline.height - MM * self.cut_depth
        if start < outline.base - 1e-6:
            raise ShapeError("cut_depth", "the cuts would go into the foot")
        outline.add(Part(SERRATED, Zone(low=start)))
