"""A section as a list of named polygons, of which each later one lies on top of the earlier.

Lengths are in millimetres. x runs outwards from the root surface, which is the outside of the tube
or its sleeve, and y runs across the fin from its centre line. Under longitudinal fins the root
surface is curved, so a point also has a *depth*, which is its height above that surface, and a
*span*, which is its distance along it. The fin's *seat* is the part of it that the joint covers.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby
from typing import ClassVar, NamedTuple, Protocol

type Point = tuple[float, float]
type Polygon = tuple[Point, ...]

MM = 1e3
GAS = "gas"
BORE = "bore"
# A part with one of these two names is no region, but marks whatever lies under it.
ISOLATED = "isolated"  # see `_checked_section` in section.py
SERRATED = "serrated"


class Stage(Enum):
    """When a shape is drawn. `_outline_of` in section.py draws the fin and its weld in between."""

    SEAT = auto()
    LEAN = auto()
    JOINT = auto()
    BEAD = auto()


class Shape(Protocol):
    """A feature that a plain fin on edge lacks, such as a foot. It must be hashable."""

    stage: ClassVar[Stage]
    is_defect: ClassVar[bool]  # whether a sound joint lacks it

    def add_to(self, outline: "Outline") -> None: ...


class Zone(NamedTuple):
    """The part of a polygon, or else of the whole plane, that lies between two depths."""

    polygon: Polygon | None = None
    low: float = -math.inf
    high: float = math.inf


class Part(NamedTuple):
    """A zone that is filled with one region."""

    region: str
    zone: Zone
    name: str = ""  # what messages call a traced shape
    is_strip: bool = False  # whether it belongs to the strip that one fin is made from
    is_fused: bool = False  # whether it is fin metal that joins the wall with no contact resistance
    fills_gas_only: bool = False
    is_skipped: bool = False  # whether it is absent in the skips of an interrupted weld

    def without_polygon(self) -> "Part":
        return self._replace(zone=Zone(None, self.zone.low, self.zone.high))


class FootLayer(NamedTuple):
    """One thickness of a foot. It starts and ends at distances from the fin's -y face."""

    start: float
    end: float
    top: float


class Label(NamedTuple):
    """A dimension in the sketch, at one point or between two. `text` has a {} for each size."""

    text: str
    sizes: tuple[float, ...]
    start: Point
    end: Point | None = None


@dataclass
class Outline:
    """A tube's main dimensions, and all that the shapes have drawn so far."""

    is_round: bool  # whether the root surface is curved in the section
    radius: float
    wall: float
    sleeve: float
    pitch: float
    height: float
    thickness: float
    tip_thickness: float
    gap: float

    def __post_init__(self) -> None:
        self.parts: list[Part] = []
        self.labels: list[Label] = []
        self.seam: str | None = None  # the surface where one fin's strip touches the next
        self.has_contact = False  # whether the fin meets the wall through a contact resistance
        self.fin_shifts = [0.0]  # the span of each fin in the unit cell; a channel has two
        self.base = 0.0  # the depth of the top of the foot
        self.lean = 0.0
        self.fin_polygon: Polygon = ()
        self.foot_layers: list[FootLayer] = []
        self.beads: list[Part] = []  # weld metal that stands out from the fin's faces
        # `seat(start, end, opening)` is the zone of a gap along the seat, which runs from -1 to 1.
        self.seat: Callable[[float, float, float], Zone] = self._edge_seat
        self.seat_ends = self.at_depth(0, -self.thickness / 2), self.at_depth(0, self.thickness / 2)

    def _edge_seat(self, start: float, end: float, opening: float) -> Zone:
        half = self.thickness / 2
        polygon = box(self.under_root, opening + self.thickness, start * half, end * half)
        return Zone(polygon, 0, opening)

    @property
    def fins_in_cell(self) -> int:
        return len(self.fin_shifts)

    @property
    def period(self) -> float:
        """The width of the unit cell, along the root surface."""
        return self.fins_in_cell * self.pitch

    @property
    def is_whole_tube(self) -> bool:
        """Whether the unit cell goes all round the tube, and so has no neighbours."""
        return self.is_round and self.period > 6 * self.radius

    @property
    def under_root(self) -> float:
        """An x that is safely under the root surface, even where that curves away."""
        return -0.7 * self.radius if self.is_round else -self.thickness

    @property
    def shoulder(self) -> Point:
        """The corner on the +y side from which the fin tapers, and about which it leans."""
        return self.at_depth(max(self.gap, self.base), self.thickness / 2)

    @property
    def is_symmetric(self) -> bool:
        """Whether the parts are their own mirror image in y = 0. No tracing counts as that."""
        if self.seam or self.fins_in_cell > 1 or any(part.name for part in self.parts):
            return False
        # Like parts that are drawn one after the other may be each other's image.
        for _, like_parts in groupby(self.parts, key=Part.without_polygon):
            sides: set[tuple[Point, Point]] = set()
            for part in like_parts:
                ring = [(x, round(y, 10)) for x, y in part.zone.polygon or ()]
                sides.update(zip(ring, ring[1:] + ring[:1], strict=True))
            for (x0, y0), (x1, y1) in sides:
                start, end = (x0, -y0), (x1, -y1)
                if (end, start) not in sides and (start, end) not in sides:
                    return False
        return True

    def add(self, part: Part, on_each_fin: bool = False) -> None:
        self.parts.append(part)
        for shift in self.fin_shifts[1:] if on_each_fin else []:
            polygon = part.zone.polygon and self.shifted(part.zone.polygon, shift)
            self.parts.append(part._replace(zone=part.zone._replace(polygon=polygon)))

    def at_depth(self, depth: float, y: float) -> Point:
        if not self.is_round:
            return depth, y
        return math.sqrt(max((self.radius + depth) ** 2 - y**2, 0.0)) - self.radius, y

    def at_span(self, span: float, depth: float = 0.0) -> Point:
        return self.shifted([(depth, 0.0)], span)[0]

    def depth_of(self, point: Point) -> float:
        x, y = point
        return math.hypot(self.radius + x, y) - self.radius if self.is_round else x

    def span_of(self, point: Point) -> float:
        x, y = point
        return self.radius * math.atan2(y, self.radius + x) if self.is_round else y

    def spans_of(self, points: Iterable[Point]) -> tuple[float, float]:
        """Return the least and the greatest span of the points."""
        spans = list(map(self.span_of, points)) if self.is_round else [y for _, y in points]
        return min(spans), max(spans)

    def shifted(self, points: Iterable[Point], distance: float) -> Polygon:
        """Return the points moved along the root surface."""
        if not distance:
            return tuple(points)
        if self.is_round:
            return rotated(points, (-self.radius, 0.0), distance / self.radius)
        return tuple((x, y + distance) for x, y in points)

    def leaning(self, points: Iterable[Point]) -> Polygon:
        """Return where points of the upright fin are, once it leans."""
        return rotated(points, self.shoulder, self.lean) if self.lean else tuple(points)

    def half_thickness(self, x: float) -> float:
        """Return the y of the upright fin's +y face."""
        start, at_root = self.shoulder
        share = max(x - start, 0.0) / (self.height - start)
        return at_root + share * (self.tip_thickness / 2 - at_root)

    def foot_zone(self, start: float, end: float, low: float, high: float) -> Zone:
        """Return the zone between two depths, and between two distances from the fin's -y face."""
        far = 3 * (self.radius + high) if self.is_round else high + self.thickness
        start_y, start_shift = self._line_across_foot(start)
        end_y, end_shift = self._line_across_foot(end)
        outwards = self.shifted([(self.under_root, start_y), (far, start_y)], start_shift)
        inwards = self.shifted([(far, end_y), (self.under_root, end_y)], end_shift)
        return Zone(outwards + inwards, low, high)

    def foot_point(self, distance: float, depth: float) -> Point:
        """Return the point at a depth, and at a distance from the fin's -y face."""
        y, shift = self._line_across_foot(distance)
        return self.shifted([self.at_depth(depth, y)], shift)[0]

    def _line_across_foot(self, distance: float) -> tuple[float, float]:
        """Return a y and a shift, such that a channel's ends are flush with its two fins' faces."""
        width = self.fin_shifts[-1] + self.thickness
        across = self.thickness * min(max(distance / width, 0), 1) if self.fins_in_cell > 1 else 0.0
        return across - self.thickness / 2, distance - across


def box(x0: float, x1: float, y0: float, y1: float) -> Polygon:
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def mirrored(face: list[Point]) -> Polygon:
    """Return the polygon between a line on the +y side and its mirror image in y = 0."""
    return *((x, -y) for x, y in face), *reversed(face)


def rotated(points: Iterable[Point], centre: Point, angle: float) -> Polygon:
    x0, y0 = centre
    cos, sin = math.cos(angle), math.sin(angle)
    return tuple(
        (x0 + cos * (x - x0) - sin * (y - y0), y0 + sin * (x - x0) + cos * (y - y0))
        for x, y in points
    )
