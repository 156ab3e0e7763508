"""The one repeat of an outline that is solved, and the straight lines that draw it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.outline import MM, Outline, Part, Polygon, turned

_ARC_STEP = 0.05


@dataclass(frozen=True, eq=False)
class Window:
    """Its two edges are the same line a period apart, which leans as the fin does."""

    outline: Outline

    @cached_property
    def _far(self) -> float:
        """A depth beyond everything."""
        outline, deposit = self.outline, self.outline.tube.deposit
        top = outline.height + outline.thickness + 2 * MM * (deposit.tip + deposit.root)
        return 1.5 * top + (0.3 * outline.radius if outline.is_round else 0)

    def _clearest_span(self) -> float:
        """A place in the passage that is as far as it can be from any corner."""
        outline = self.outline
        corners = [point for part in outline.parts for point in part.zone.polygon or ()]
        corners = [
            p for p in corners if -outline.thickness < outline.depth_of(p) < outline.height / 2
        ]
        corners += [outline.on_strip(end, 0) for floor in outline.floors for end in floor[:2]]
        spans = [outline.span_of(point) for point in [*corners, *outline.seat_ends]]
        passage = outline.period - outline.fin_places[-1] - outline.thickness
        choices = -outline.thickness / 2 - passage * np.linspace(0.1, 0.9, 33)
        offsets = (
            choices[:, None] - spans + outline.period / 2
        ) % outline.period - outline.period / 2
        clearance = np.minimum(np.abs(offsets).min(axis=1), 0.1 * passage)
        return float(choices[np.argmax(clearance - 1e-3 * np.abs(choices - choices.mean()))])

    @cached_property
    def polygon(self) -> Polygon:
        outline = self.outline
        near = -outline.radius if outline.is_round else 1.1 * self.levels[0]
        line = (near, 0.0), (0.0, 0.0), *turned([(self._far, 0.0)], (0.0, 0.0), outline.lean)
        edge = outline.shifted(line, self._clearest_span())
        steps = np.linspace(0, outline.period, 17 if outline.is_round else 2).tolist()
        rim = tuple(outline.shifted(edge[-1:], step)[0] for step in steps)
        if outline.is_round and outline.period > 6 * outline.radius:
            return rim[:-1]  # the whole tube
        return edge[:-1] + rim + outline.shifted(edge[-2::-1], outline.period)

    @cached_property
    def levels(self) -> list[float]:
        """The depths at which any zone starts or ends."""
        depths = {depth for part in self.outline.parts for depth in (part.zone.low, part.zone.high)}
        return sorted(depth for depth in depths if math.isfinite(depth))

    @cached_property
    def copies(self) -> list[tuple[Part, int, Polygon | None]]:
        """In the order of painting: each part, the repeat that it belongs to, and its polygon."""
        outline, found = self.outline, list[tuple[Part, int, Polygon | None]]()
        repeats = [0, -1, 1, -2, 2]
        if outline.is_round:
            repeats = repeats[: round(2 * math.pi * outline.radius / outline.period)]
        window = shapely.Polygon(self.polygon)
        for part in outline.parts:
            if part.zone.polygon is None:
                found.append((part, 0, None))
                continue
            for repeat in repeats:
                polygon = outline.shifted(part.zone.polygon, repeat * outline.period)
                if window.intersects(shapely.Polygon(polygon).convex_hull):
                    found.append((part, repeat, polygon))
        return found

    @cached_property
    def straight_lines(self) -> Floats:
        """The sides of every polygon and of the window: (segment, end, xy)."""
        rings = [np.array(ring) for ring in (*(p for _, _, p in self.copies if p), self.polygon)]
        lines = np.vstack([np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in rings])
        return np.asarray(lines[np.abs(lines[:, 0] - lines[:, 1]).max(axis=1) > 1e-9])

    @cached_property
    def _angles(self) -> Floats:
        """Where every circle has a point, so that its chords keep all else on the right side."""
        start = self.straight_lines[:, 0] + (self.outline.radius, 0)
        direction = np.diff(self.straight_lines, axis=1)[:, 0]
        places, squares = [], (direction**2).sum(axis=1)
        nearest = -(start * direction).sum(axis=1) / squares
        for radius in np.add(self.levels, self.outline.radius):
            places.append(start[np.abs(np.hypot(*start.T) / radius - 1) < _ARC_STEP**2])
            reach = nearest**2 + (radius**2 - (start**2).sum(axis=1)) / squares
            for sign in (-1, 1):
                share = nearest + sign * np.sqrt(np.maximum(reach, 0))
                places.append(
                    (start + share[:, None] * direction)[(reach > 0) & (share > 0) & (share < 1)]
                )
        x, y = np.vstack(places).T
        even = np.linspace(-math.pi, math.pi, round(2 * math.pi / _ARC_STEP) | 1)
        angles = np.unique(np.append(even, np.arctan2(y, x)))
        return np.asarray(angles[np.append(True, np.diff(angles) > 1e-11)])

    def level_lines(self, depth: float) -> Floats:
        radius = self.outline.radius
        if self.outline.is_round:
            circle = np.column_stack([np.cos(self._angles), np.sin(self._angles)])
            points = (radius + depth) * circle - (radius, 0)
        else:
            across = [y for _, y in self.polygon]
            points = np.array([(depth, min(across) - 1), (depth, max(across) + 1)])
        return np.stack([points[:-1], points[1:]], axis=1)

    def depths(self, points: Floats) -> Floats:
        """As measured against the lines that stand for the levels."""
        if not self.outline.is_round:
            return points[:, 0]
        x, y = points[:, 0] + self.outline.radius, points[:, 1]
        angle = np.arctan2(y, x)
        after = np.clip(np.searchsorted(self._angles, angle), 1, len(self._angles) - 1)
        low, high = self._angles[after - 1], self._angles[after]
        radii = np.hypot(x, y) * np.cos(angle - (low + high) / 2) / np.cos((high - low) / 2)
        return np.asarray(radii - self.outline.radius)
