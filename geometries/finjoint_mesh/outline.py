"""A section as named polygons, laid in order. Each shape adds to it, and all else reads it.

Lengths are in millimetres. x runs outwards from the root surface and y across the fin, from its
centre line. A *depth* is a distance from the root surface, which is curved for longitudinal fins.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

from finjoint_mesh.dimensions import FinnedTube

type Point = tuple[float, float]
type Polygon = tuple[Point, ...]

MM = 1e3
GAS, BORE = "gas", "bore"
# Not a region: it marks the gap or deposit that lies in its zone. See `section.py`.
MOUTH = "mouth"
# Nor is this: it marks what is cut into segments, so that a mesh has a line where they start.
CUT = "cut"
# The order of drawing. A seat is made before the fin is stood on it.
WALL, SEAT, LEAN, FIN, JOINT, BEAD, TRACE, COAT = range(8)


class Zone(NamedTuple):
    """The part of a polygon, or else of the whole plane, that lies between two depths."""

    polygon: Polygon | None = None
    low: float = -math.inf
    high: float = math.inf


@dataclass(frozen=True)
class Part:
    region: str
    zone: Zone
    name: str = ""  # for messages
    is_strip: bool = False  # it belongs to one fin's strip, which has a seam with the next
    is_fused: bool = False  # fin metal that no contact resistance parts from the wall
    fills_gas_only: bool = False
    is_skipped: bool = False  # absent where the weld is interrupted


class Label(NamedTuple):
    """For the sketch: text with a {} for each size, on the line between two points or at one."""

    text: str
    sizes: tuple[float, ...]
    start: Point
    end: Point | None = None


class Outline:
    def __init__(self, tube: FinnedTube) -> None:
        self.tube, self.is_round = tube, tube.kind == "longitudinal"
        self.radius, self.pitch = MM * tube.radius, MM * tube.pitch
        self.height, self.thickness = MM * tube.height, MM * tube.thickness
        self.parts: list[Part] = []
        self.labels: list[Label] = []
        self.seam: str | None = None  # the surface where one strip touches the next
        self.fin_places = [0.0]  # each fin of the repeating cell, as a shift from the first
        self.base = 0.0  # the depth at which the fin leaves its seat
        self.lean = 0.0
        # The zone of a gap, from one share of its length (-1 to 1) to another, given its opening.
        self.seat: Callable[[float, float, float], Zone] = self._edge_seat
        self.seat_ends = self.at_depth(0, -self.thickness / 2), self.at_depth(0, self.thickness / 2)
        self.blade: Polygon = ()
        self.floors: list[tuple[float, float, float]] = []  # from, to and top, as in `strip`
        self.beads: list[Part] = []  # metal that stands out from the fin's faces

    def _edge_seat(self, start: float, end: float, gap: float) -> Zone:
        half = self.thickness / 2
        return Zone(self.box(self.inside, gap + self.thickness, start * half, end * half), 0, gap)

    @property
    def fins(self) -> int:
        return len(self.fin_places)

    @property
    def period(self) -> float:
        return self.fins * self.pitch

    @property
    def inside(self) -> float:
        """An x that is safely under the root surface."""
        return -0.7 * self.radius if self.is_round else -self.thickness

    @property
    def shoulder(self) -> Point:
        """The corner on the +y side from which the fin tapers, and about which it leans."""
        return self.at_depth(max(MM * self.tube.weld.gap, self.base), self.thickness / 2)

    def add(self, part: Part, on_each_fin: bool = False) -> None:
        for shift in self.fin_places if on_each_fin else [0.0]:
            polygon = part.zone.polygon and self.shifted(part.zone.polygon, shift)
            self.parts.append(replace(part, zone=part.zone._replace(polygon=polygon)))

    def at_depth(self, depth: float, y: float) -> Point:
        if not self.is_round:
            return depth, y
        return math.sqrt(max((self.radius + depth) ** 2 - y**2, 0.0)) - self.radius, y

    def depth_of(self, point: Point) -> float:
        x, y = point
        return math.hypot(self.radius + x, y) - self.radius if self.is_round else x

    def span_of(self, point: Point) -> float:
        """How far along the root surface a point is, from the fin's centre line."""
        x, y = point
        return self.radius * math.atan2(y, self.radius + x) if self.is_round else y

    def shifted(self, points: Iterable[Point], distance: float) -> Polygon:
        """Moved along the root surface."""
        if self.is_round and distance:
            return turned(points, (-self.radius, 0.0), distance / self.radius)
        return tuple((x, y + distance) for x, y in points)

    def stood(self, points: Iterable[Point]) -> Polygon:
        """From an upright fin's coordinates to where the fin really is."""
        return turned(points, self.shoulder, self.lean) if self.lean else tuple(points)

    def half_thickness(self, x: float) -> float:
        """Of the upright fin."""
        start, root = self.shoulder
        share = max(x - start, 0.0) / (self.height - start)
        return root + share * (MM * self.tube.tip_thickness / 2 - root)

    @staticmethod
    def box(x0: float, x1: float, y0: float, y1: float) -> Polygon:
        return (x0, y0), (x1, y0), (x1, y1), (x0, y1)

    def strip(self, start: float, end: float, low: float, high: float) -> Zone:
        """What lies on the root surface between two distances from the fin's -y face."""
        far = 3 * (self.radius + high) if self.is_round else high + self.thickness
        (start_y, start_shift), (end_y, end_shift) = self._cut_at(start), self._cut_at(end)
        first = self.shifted([(self.inside, start_y), (far, start_y)], start_shift)
        return Zone(
            first + self.shifted([(far, end_y), (self.inside, end_y)], end_shift), low, high
        )

    def on_strip(self, distance: float, depth: float) -> Point:
        y, shift = self._cut_at(distance)
        return self.shifted([self.at_depth(depth, y)], shift)[0]

    def _cut_at(self, distance: float) -> tuple[float, float]:
        """A line across a foot, as a y and a shift. A channel ends at its fins' outer faces."""
        width = self.fin_places[-1] + self.thickness
        across = self.thickness * min(max(distance / width, 0), 1) if self.fins > 1 else 0.0
        return across - self.thickness / 2, distance - across


def turned(points: Iterable[Point], centre: Point, angle: float) -> Polygon:
    (x0, y0), cos, sin = centre, math.cos(angle), math.sin(angle)
    return tuple(
        (x0 + cos * (x - x0) - sin * (y - y0), y0 + sin * (x - x0) + cos * (y - y0))
        for x, y in points
    )


def place(x: float, y: float) -> str:
    return f"x = {x:z.4g} mm, y = {y:z.4g} mm"
