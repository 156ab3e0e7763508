"""Fins with a foot: an L, an L that overlaps the last one, or a channel with a fin at each end."""

import math
from dataclasses import dataclass
from typing import ClassVar, Literal

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.outline import MM, FootLayer, Label, Outline, Part, Stage, Zone
from finjoint_mesh.topology import INSULATED

# A slot narrower than this share of the pitch comes from rounding a foot meant to fill it.
_ROUNDING = 1e-3


@dataclass(frozen=True)
class Foot:
    kind: Literal["l-foot", "overlapped", "u-foot"]
    length: float
    thickness: float
    stage: ClassVar[Stage] = Stage.SEAT
    is_defect: ClassVar[bool] = False

    def add_to(self, outline: Outline) -> None:
        length, thickness = MM * self.length, MM * self.thickness
        if self.kind != "u-foot" and abs(length / outline.pitch - 1) < _ROUNDING:
            length = outline.pitch
        if outline.is_round and length > 2 * outline.radius:
            raise ShapeError(
                "foot_length", "the foot would reach a third of the way round the tube"
            )
        draw = {"l-foot": _l_foot, "overlapped": _overlapped, "u-foot": _channel}[self.kind]
        start, end = draw(outline, length, thickness)
        if outline.base >= 0.99 * outline.height:
            raise ShapeError("foot_thickness", "the foot leaves no fin above it")
        if outline.gap >= 0.999 * thickness:
            raise ShapeError("gap", "it takes the whole thickness of the foot")

        def under_foot(first: float, last: float, opening: float) -> Zone:
            low, high = (start + (position + 1) / 2 * (end - start) for position in (first, last))
            return outline.foot_zone(low, high, 0.0, opening)

        outline.seat = under_foot
        outline.seat_ends = outline.foot_point(start, 0), outline.foot_point(end, 0)
        on_top = outline.foot_point(start + 0.6 * (end - start), thickness)
        outline.labels.append(Label("foot {} long, {} thick", (length, thickness), on_top))


def _add_layer(outline: Outline, start: float, end: float, low: float, high: float) -> None:
    outline.add(Part("fin", outline.foot_zone(start, end, low, high), is_strip=True))
    outline.foot_layers.append(FootLayer(start, end, high))
    outline.base = max(outline.base, high)


# Each function below draws a foot, and returns where it starts and ends on the root surface.


def _l_foot(outline: Outline, length: float, thickness: float) -> tuple[float, float]:
    if not outline.thickness <= length <= outline.pitch:
        raise ShapeError("foot_length", "it must be from the fin's thickness to its pitch")
    outline.seam = INSULATED
    _add_layer(outline, 0, length, 0, thickness)
    return 0, length


def _overlapped(outline: Outline, length: float, thickness: float) -> tuple[float, float]:
    """The heel sits on the last foot's toe, and then steps down to the tube."""
    overlap = max(length - outline.pitch, outline.thickness)
    if length < outline.pitch:
        raise ShapeError(
            "foot_length", "a foot that overlaps must be at least as long as the pitch"
        )
    if overlap + thickness >= 0.999 * outline.pitch:
        raise ShapeError("foot_length", "the overlap and the step after it do not fit in one pitch")
    outline.seam = "contact"
    _add_layer(outline, 0, overlap + thickness, thickness, 2 * thickness)
    _add_layer(outline, overlap, overlap + outline.pitch, 0, thickness)
    return overlap, overlap + outline.pitch


def _channel(outline: Outline, length: float, thickness: float) -> tuple[float, float]:
    if not 2.001 * outline.thickness < length < 1.999 * outline.pitch:
        raise ShapeError(
            "foot_length", "a channel must be wider than two fins, and narrower than two pitches"
        )
    if outline.is_round and round(2 * math.pi * outline.radius / outline.pitch) % 2:
        raise ShapeError("count", "channels give an even number of fins")
    outline.fin_shifts = [0.0, length - outline.thickness]
    _add_layer(outline, 0, length, 0, thickness)
    return 0, length
