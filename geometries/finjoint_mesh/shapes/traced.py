"""Polygons traced on a section: weld metal, still voids, and metal that is missing."""

import re
from dataclasses import dataclass
from typing import ClassVar

import shapely

from finjoint_mesh.clearance import PLUGS, reaches_next_fin
from finjoint_mesh.dimensions import Tracing
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.outline import MM, TRACE, Outline, Part, Polygon, Zone
from finjoint_mesh.snapping import snapped


@dataclass(frozen=True)
class Traced:
    """Points within `snap` of the root surface or of a face of the fin are moved onto it."""

    tracings: tuple[Tracing, ...]
    snap: float
    stage: ClassVar[int] = TRACE
    is_defect: ClassVar[bool] = True

    def add_to(self, outline: Outline) -> None:
        names = [f"shape {n} ({tracing.fill})" for n, tracing in enumerate(self.tracings, start=1)]
        for name, tracing in zip(names, self.tracings, strict=True):
            _require_simple(tracing.points, name)
        voids = [tracing.points for tracing in self.tracings if tracing.fill != "weld"]
        for name, (fill, points) in zip(names, self.tracings, strict=True):
            points = snapped(outline, points, MM * self.snap, voids)
            _require_room(outline, fill, points, name)
            part = Part(fill, Zone(points), name)
            outline.add(part)
            if fill == "weld":
                outline.beads.append(part)


def _require_simple(points: Polygon, name: str) -> None:
    polygon = shapely.Polygon(points)
    if polygon.convex_hull.area < 1e-12:
        raise ShapeError("shapes", f"{name} has no area: its points lie on one line")
    if not polygon.is_valid:
        x, y = map(float, re.split(r"[\[ \]]", shapely.is_valid_reason(polygon))[-3:-1])
        raise ShapeError("shapes", f"{name} crosses itself at ", (x, y))


def _require_room(outline: Outline, fill: str, points: Polygon, name: str) -> None:
    deepest, highest, tube = min(points, key=outline.depth_of), max(points), outline.tube
    if outline.depth_of(deepest) <= -MM * (tube.wall + tube.sleeve):
        raise ShapeError("shapes", f"{name} reaches the bore at ", deepest, "; check its unit")
    if highest[0] >= outline.stood([(outline.height, outline.thickness / 2)])[0][0]:
        raise ShapeError("shapes", f"{name} reaches the fin's tip at ", highest, "; check its unit")
    widest = max(points, key=lambda point: abs(point[1]))
    is_too_wide = abs(outline.span_of(widest)) > outline.period + outline.thickness
    # In a channel, a shape may belong to either fin.
    if is_too_wide or (
        fill != "gas" and outline.fins == 1 and reaches_next_fin(outline, [points], outline.base)
    ):
        raise ShapeError("shapes", f"{name}, at ", widest, f": {PLUGS}")
