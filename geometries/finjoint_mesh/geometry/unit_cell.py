"""The unit cell of an outline: the one period that is solved, its lines, and what fills it."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.layout import Fill
from finjoint_mesh.geometry.outline import (
    GAS,
    ISOLATED,
    SERRATED,
    Outline,
    Part,
    Polygon,
    Zone,
    rotated,
)

# No chord of a circle spans more than this angle.
_ARC_STEP = 0.05
# The same for the cell's outer rim, which lies far out in the gas.
_RIM_STEP = 0.4


class _Copy(NamedTuple):
    """A part, moved along the root surface by a whole number of periods."""

    part: Part
    periods: int
    polygon: Polygon | None


@dataclass(frozen=True, eq=False)
class UnitCell:
    """The cell's two sides are the same line a period apart, which leans as the fin does.

    A half cell runs from the fin's centre line to the middle of the passage.
    """

    outline: Outline
    fouling: float  # no deposit stands out from the fin by more than this
    is_half: bool

    @cached_property
    def polygon(self) -> Polygon:
        outline = self.outline
        inner = -outline.radius if outline.is_round else 1.1 * self.levels[0]
        top = outline.height + outline.thickness + 2 * self.fouling
        outer = 1.5 * top + (0.3 * outline.radius if outline.is_round else 0)
        line = (inner, 0.0), (0.0, 0.0), *rotated([(outer, 0.0)], (0.0, 0.0), outline.lean)
        side = line if self.is_half else outline.shifted(line, self._clearest_span())
        width = outline.period / 2 if self.is_half else outline.period
        chords = math.ceil(width / outline.radius / _RIM_STEP) if outline.is_round else 1
        rim = tuple(outline.shifted(side[-1:], width * i / chords)[0] for i in range(chords + 1))
        if outline.is_whole_tube and not self.is_half:
            return rim[:-1]
        return side[:-1] + rim + outline.shifted(side[-2::-1], width)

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
    def copies(self) -> list[_Copy]:
        """The copies of each part that may reach into the cell, in the order of drawing."""
        outline = self.outline
        repeats = [0, -1, 1, -2, 2]
        if outline.is_round:
            repeats = repeats[: round(2 * math.pi * outline.radius / outline.period)]
        first, last = self._spans
        shifts = [periods * outline.period for periods in repeats]
        copies = []
        for part in outline.parts:
            polygon = part.zone.polygon
            if polygon is None:
                copies.append(_Copy(part, 0, None))
                continue
            low, high = outline.spans_of(polygon)
            for periods, shift in zip(repeats, shifts, strict=True):
                if self._is_all_round or (low + shift <= last and high + shift >= first):
                    copies.append(_Copy(part, periods, outline.shifted(polygon, shift)))
        return copies

    @cached_property
    def _spans(self) -> tuple[float, float]:
        """The least and the greatest span in the cell. The tube's axis has none."""
        return self.outline.spans_of(self.polygon[1:-1] if self.outline.is_round else self.polygon)

    @cached_property
    def _is_all_round(self) -> bool:
        """Whether the cell is so wide that its spans may jump, as they do behind the tube."""
        return self.outline.is_round and self.outline.period > 1.5 * self.outline.radius

    @cached_property
    def straight_lines(self) -> Floats:
        """The sides of every polygon and of the cell itself: (segment, end, xy)."""
        rings = [*(copy.polygon for copy in self.copies if copy.polygon), self.polygon]
        coordinates = [
            coordinate
            for ring in rings
            for start, end in zip(ring, ring[1:] + ring[:1], strict=True)
            if math.dist(start, end) > 1e-9
            for coordinate in start + end
        ]
        return np.array(coordinates).reshape(-1, 2, 2)

    @cached_property
    def level_lines(self) -> Floats:
        """The segments that draw the levels: (level, segment, end, xy). Circles are chords."""
        if not self.outline.is_round:
            low, high = self._spans
            return np.array([[[(depth, low - 1), (depth, high + 1)]] for depth in self.levels])
        radius = self.outline.radius
        circle = np.column_stack([np.cos(self._angles), np.sin(self._angles)])
        points = np.add(self.levels, radius)[:, None, None] * circle - (radius, 0)
        return np.stack([points[:, :-1], points[:, 1:]], axis=2)

    def circle_of(self, segment: int) -> int:
        """Return the number of a segment's circle, from 1, or 0 if it is straight.

        Segments are numbered through `straight_lines` and then through `level_lines`.
        """
        among_levels = segment - len(self.straight_lines)
        if among_levels < 0 or not self.outline.is_round:
            return 0
        return 1 + among_levels // len(self.level_lines[0])

    @property
    def painting(self) -> Hashable:
        """All that decides the fills between the cell's lines, apart from where the lines lie."""
        levels = [-math.inf, *self.levels, math.inf]
        parts = tuple(
            (
                part._replace(zone=Zone(None, *map(levels.index, part.zone[1:]))),
                periods,
                len(polygon or ()),
            )
            for part, periods, polygon in self.copies
        )
        outline = self.outline
        return parts, outline.seam, outline.has_contact, outline.is_round, self.is_half

    @cached_property
    def _angles(self) -> Floats:
        """The angles at which the chords of every circle end, from before the cell to beyond it.

        A chord ends wherever a straight line crosses a circle or has a corner near one. Nothing can
        then lie between a chord and its arc.
        """
        start = self.straight_lines[:, 0] + (self.outline.radius, 0)
        direction = np.diff(self.straight_lines, axis=1)[:, 0]
        squared_length = (direction**2).sum(axis=1)
        nearest = -(start * direction).sum(axis=1) / squared_length
        radii = np.add(self.levels, self.outline.radius)[:, None]
        distances = np.hypot(*start.T)
        points = [start[(np.abs(distances / radii - 1) < _ARC_STEP**2).any(axis=0)]]
        discriminant = nearest**2 + (radii**2 - distances**2) / squared_length
        for sign in (-1, 1):
            share = nearest + sign * np.sqrt(np.maximum(discriminant, 0))
            is_crossing = (discriminant > 0) & (share > 0) & (share < 1)
            points.append((start + share[..., None] * direction)[is_crossing])
        x, y = np.vstack(points).T
        first, last = -math.pi, math.pi
        if not self._is_all_round:
            first = self._spans[0] / self.outline.radius - _ARC_STEP
            last = self._spans[1] / self.outline.radius + _ARC_STEP
        even = np.linspace(first, last, round((last - first) / _ARC_STEP) | 1)
        angles = np.unique(np.append(even, np.arctan2(y, x).clip(first, last)))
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
        for part, periods, polygon in self.copies:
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
