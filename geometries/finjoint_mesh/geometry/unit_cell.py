"""The unit cell of an outline: the one period that is solved, its lines, and what fills it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.outline import (
    BORE,
    GAS,
    ISOLATED,
    SERRATED,
    Outline,
    Part,
    Polygon,
    rotated,
)

# No chord of a circle spans more than this angle.
_ARC_STEP = 0.05


class Fill(NamedTuple):
    """What lies on top at a point of the section."""

    region: str
    skipped_region: str  # the region in the skips of an interrupted weld
    strip: int | None = None  # which fin's strip it belongs to, if strips touch each other
    is_fused: bool = False  # as in `Part`
    is_isolated: bool = False  # whether an ISOLATED part marks it
    is_cut: bool = False  # whether a SERRATED part marks it

    @property
    def is_solid(self) -> bool:
        """Whether it is meshed. The still gas in a gap conducts as a solid does."""
        return not {self.region, self.skipped_region} <= {GAS, BORE}

    @property
    def conducts_poorly(self) -> bool:
        return not {self.region, self.skipped_region}.isdisjoint(("gap", "deposit"))


class _Copy(NamedTuple):
    """A part, moved along the root surface by a whole number of periods."""

    part: Part
    periods: int
    polygon: Polygon | None


@dataclass(frozen=True, eq=False)
class UnitCell:
    """The cell's two sides are the same line a period apart, which leans as the fin does."""

    outline: Outline
    fouling: float  # no deposit stands out from the fin by more than this

    @cached_property
    def polygon(self) -> Polygon:
        outline = self.outline
        inner = -outline.radius if outline.is_round else 1.1 * self.levels[0]
        top = outline.height + outline.thickness + 2 * self.fouling
        outer = 1.5 * top + (0.3 * outline.radius if outline.is_round else 0)
        line = (inner, 0.0), (0.0, 0.0), *rotated([(outer, 0.0)], (0.0, 0.0), outline.lean)
        side = outline.shifted(line, self._clearest_span())
        steps = np.linspace(0, outline.period, 17 if outline.is_round else 2).tolist()
        rim = tuple(outline.shifted(side[-1:], step)[0] for step in steps)
        if outline.is_whole_tube:
            return rim[:-1]
        return side[:-1] + rim + outline.shifted(side[-2::-1], outline.period)

    def _clearest_span(self) -> float:
        """Return a span in the passage that is clear of corners, and is near its middle."""
        outline = self.outline
        corners = [
            point
            for part in outline.parts
            for point in part.zone.polygon or ()
            if -outline.thickness < outline.depth_of(point) < outline.height / 2
        ]
        for layer in outline.foot_layers:
            corners += [outline.foot_point(layer.start, 0), outline.foot_point(layer.end, 0)]
        spans = [outline.span_of(point) for point in [*corners, *outline.seat_ends]]
        passage = outline.period - outline.fin_shifts[-1] - outline.thickness
        choices = -outline.thickness / 2 - passage * np.linspace(0.1, 0.9, 33)
        half_period = outline.period / 2
        offsets = (choices[:, None] - spans + half_period) % outline.period - half_period
        clearance = np.minimum(np.abs(offsets).min(axis=1), 0.1 * passage)
        return float(choices[np.argmax(clearance - 1e-3 * np.abs(choices - choices.mean()))])

    @cached_property
    def levels(self) -> list[float]:
        """The depths at which any zone starts or ends."""
        depths = {depth for part in self.outline.parts for depth in (part.zone.low, part.zone.high)}
        return sorted(depth for depth in depths if math.isfinite(depth))

    @cached_property
    def _copies(self) -> list[_Copy]:
        """The copies of each part that reach into the cell, in the order of drawing."""
        outline = self.outline
        repeats = [0, -1, 1, -2, 2]
        if outline.is_round:
            repeats = repeats[: round(2 * math.pi * outline.radius / outline.period)]
        cell = shapely.Polygon(self.polygon)
        copies = []
        for part in outline.parts:
            if part.zone.polygon is None:
                copies.append(_Copy(part, 0, None))
                continue
            for periods in repeats:
                polygon = outline.shifted(part.zone.polygon, periods * outline.period)
                if cell.intersects(shapely.Polygon(polygon).convex_hull):
                    copies.append(_Copy(part, periods, polygon))
        return copies

    @cached_property
    def straight_lines(self) -> Floats:
        """The sides of every polygon and of the cell itself: (segment, end, xy)."""
        rings = [*(copy.polygon for copy in self._copies if copy.polygon), self.polygon]
        lines = np.vstack([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])
        return np.asarray(lines[np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) > 1e-9])

    def level_lines(self, depth: float) -> Floats:
        """Return the segments that draw a depth: one line, or the chords of a circle."""
        radius = self.outline.radius
        if self.outline.is_round:
            circle = np.column_stack([np.cos(self._angles), np.sin(self._angles)])
            points = (radius + depth) * circle - (radius, 0)
        else:
            across = [y for _, y in self.polygon]
            points = np.array([(depth, min(across) - 1), (depth, max(across) + 1)])
        return np.stack([points[:-1], points[1:]], axis=1)

    @cached_property
    def _angles(self) -> Floats:
        """The angles at which the chords of every circle end.

        A chord ends wherever a straight line crosses a circle or has a corner near one. Nothing can
        then lie between a chord and its arc.
        """
        start = self.straight_lines[:, 0] + (self.outline.radius, 0)
        direction = np.diff(self.straight_lines, axis=1)[:, 0]
        squared_length = (direction**2).sum(axis=1)
        nearest = -(start * direction).sum(axis=1) / squared_length
        points = []
        for radius in np.add(self.levels, self.outline.radius):
            points.append(start[np.abs(np.hypot(*start.T) / radius - 1) < _ARC_STEP**2])
            discriminant = nearest**2 + (radius**2 - (start**2).sum(axis=1)) / squared_length
            for sign in (-1, 1):
                share = nearest + sign * np.sqrt(np.maximum(discriminant, 0))
                is_crossing = (discriminant > 0) & (share > 0) & (share < 1)
                points.append((start + share[:, None] * direction)[is_crossing])
        x, y = np.vstack(points).T
        even = np.linspace(-math.pi, math.pi, round(2 * math.pi / _ARC_STEP) | 1)
        angles = np.unique(np.append(even, np.arctan2(y, x)))
        return np.asarray(angles[np.append(True, np.diff(angles) > 1e-11)])

    def _depths(self, points: Floats) -> Floats:
        """Return the points' depths, as measured against the chords and not the true circles."""
        if not self.outline.is_round:
            return points[:, 0]
        x, y = points[:, 0] + self.outline.radius, points[:, 1]
        angle = np.arctan2(y, x)
        after = np.clip(np.searchsorted(self._angles, angle), 1, len(self._angles) - 1)
        low, high = self._angles[after - 1], self._angles[after]
        radii = np.hypot(x, y) * np.cos(angle - (low + high) / 2) / np.cos((high - low) / 2)
        return np.asarray(radii - self.outline.radius)

    def fills_at(self, points: Floats) -> tuple[list[Fill], list[str]]:
        """Return what lies on top at each point, and the name of the part that put it there."""
        fills = [Fill(GAS, GAS)] * len(points)
        names = [""] * len(points)
        depths = self._depths(points)
        for part, periods, polygon in self._copies:
            is_covered = (part.zone.low < depths) & (depths < part.zone.high)
            if polygon:
                is_covered &= shapely.contains_xy(shapely.Polygon(polygon), points)
            strip = periods if part.is_strip and self.outline.seam else None
            for index in np.flatnonzero(is_covered):
                under = fills[index]
                fills[index] = _painted_over(under, part, strip)
                if fills[index].region != under.region and not part.fills_gas_only:
                    names[index] = part.name
        return fills, names


def _painted_over(under: Fill, part: Part, strip: int | None) -> Fill:
    if part.region == SERRATED:
        return under._replace(is_cut=under.is_solid)
    if part.region == ISOLATED:
        return under._replace(is_isolated=under.conducts_poorly)
    if part.is_skipped or (part.fills_gas_only and under.skipped_region != GAS):
        skipped_region = under.skipped_region
    else:
        skipped_region = part.region
    if part.fills_gas_only and under.region != GAS:
        return under._replace(skipped_region=skipped_region)
    return Fill(part.region, skipped_region, strip, part.is_fused)
