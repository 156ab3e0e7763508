"""Straight lines, and the flat or round stations that they cross.

x is measured from the root surface on the fin's centre line, y across the fin.
"""

import math
from typing import NamedTuple

from finjoint_mesh.errors import ShapeError

type Point = tuple[float, float]


class Line(NamedTuple):
    """y = intercept + slope x."""

    intercept: float
    slope: float

    @classmethod
    def through(cls, first: Point, second: Point) -> "Line":
        slope = (second[1] - first[1]) / (second[0] - first[0])
        return cls(first[1] - slope * first[0], slope)

    def at(self, x: float) -> float:
        return self.intercept + self.slope * x

    def raised(self, distance: float) -> "Line":
        """The parallel line at a normal distance."""
        return Line(self.intercept + distance * math.hypot(1, self.slope), self.slope)

    def crossing(self, other: "Line") -> Point | None:
        if abs(self.slope - other.slope) < 1e-14:
            return None
        x = (other.intercept - self.intercept) / (self.slope - other.slope)
        return x, self.at(x)


class Station(NamedTuple):
    """A cut across the fin at `x`: flat, or concentric with a tube of root radius `radius`.

    Places on it are given by *span*: y if it is flat, or else arc length as seen on the
    root surface, so that the cell's edge has the same span at every round station.
    """

    x: float
    radius: float
    is_round: bool

    def meet(self, line: Line) -> Point:
        if not self.is_round:
            return self.x, line.at(self.x)
        linear = self.radius + line.intercept * line.slope
        constant = line.intercept**2 - self.x * (2 * self.radius + self.x)
        discriminant = linear**2 - (1 + line.slope**2) * constant
        if discriminant <= 0 or linear <= 0:
            raise ShapeError("radius", "the fin, with its fillet and deposit, is too wide for it")
        x = -constant / (linear + math.sqrt(discriminant))
        return x, line.at(x)

    def span(self, y: float) -> float:
        return self.radius * math.asin(y / (self.radius + self.x)) if self.is_round else y

    def position(self, span: float) -> Point:
        """Coordinates from the tube's axis."""
        distance = self.radius + self.x
        if not self.is_round:
            return distance, span
        return distance * math.cos(span / self.radius), distance * math.sin(span / self.radius)
