"""Paint an outline's parts over each other, and find the faces and edges that are left."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.noding import TOLERANCE, node
from finjoint_mesh.outline import BORE, CUT, GAS, MOUTH, Point
from finjoint_mesh.unit_cell import Window

OUTSIDE_WINDOW = -1


class Fill(NamedTuple):
    region: str
    skipped_region: str  # where the weld is interrupted
    strip: int | None = None  # which fin's strip it belongs to
    is_fused: bool = False
    is_mouth: bool = False
    is_cut: bool = False

    @property
    def is_solid(self) -> bool:
        return not {self.region, self.skipped_region} <= {GAS, BORE}

    @property
    def conducts_poorly(self) -> bool:
        return not {self.region, self.skipped_region}.isdisjoint(("gap", "deposit"))


class Edge(NamedTuple):
    """A straight line or an arc about the tube's axis, with a face to its left and its right."""

    start: int
    end: int
    left: int
    right: int
    sweep: float = 0.0  # an arc's angle, anticlockwise

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end

    @property
    def faces(self) -> tuple[int, ...]:
        """Only one, on an edge of the window."""
        return tuple(face for face in (self.left, self.right) if face != OUTSIDE_WINDOW)


class Face(NamedTuple):
    fill: Fill
    loops: list[list[tuple[int, bool]]]  # each edge, and whether it runs forwards; the outer first
    names: frozenset[str]  # of the named parts that made it
    inner_point: Point


def arrange(window: Window, kept: Point) -> tuple[Floats, list[Edge], list[Face]]:
    """The points, edges and faces. Point 0 is `kept`, which stays even on a straight edge."""
    lines = [window.straight_lines, *map(window.level_lines, window.levels)]
    level_of = np.repeat(np.arange(len(lines)), [len(part) for part in lines])
    points, links = node(np.vstack(lines), np.array([kept]))
    numbers = {point: number for number, point in enumerate(map(tuple, points.tolist()))}

    def pieces(of: list[tuple[int, int]]) -> tuple[list[list[list[int]]], Floats]:
        """The rings of each piece of the window, with it to their left; and a point in it."""
        polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(points[of])))
        inner = shapely.get_coordinates(shapely.point_on_surface(polygons))
        is_inside = shapely.contains_xy(shapely.Polygon(window.polygon), inner)
        rings = [
            [[numbers[point] for point in ring.coords] for ring in shapely.get_rings(polygon)]
            for polygon in shapely.orient_polygons(polygons[is_inside])
        ]
        return rings, inner[is_inside]

    rings, inner = pieces(list(links))
    fills, names = _paint(window, inner)
    piece_left = _face_to_the_left(rings)

    def fill_left(a: int, b: int) -> Fill | None:
        return fills[piece_left[a, b]] if (a, b) in piece_left else None

    borders = [(a, b) for a, b in links if fill_left(a, b) != fill_left(b, a)]
    rings, inner = pieces(borders)
    face_left = _face_to_the_left(rings)
    circles = {
        link: int(level_of[links[link]].max()) if window.outline.is_round else 0 for link in borders
    }
    centred = points[:, 0] + window.outline.radius + 1j * points[:, 1]
    edges, first_links = list[Edge](), {}
    for chain in _chains(points, circles):
        a, b = chain[:2]
        is_arc = circles[min(a, b), max(a, b)] > 0
        sweep = float(np.angle(centred[chain[1:]] / centred[chain[:-1]]).sum()) if is_arc else 0.0
        first_links[a, b], first_links[chain[-1], chain[-2]] = (
            (len(edges), True),
            (len(edges), False),
        )
        left, right = face_left.get((a, b), OUTSIDE_WINDOW), face_left.get((b, a), OUTSIDE_WINDOW)
        edges.append(Edge(chain[0], chain[-1], left, right, sweep))
    faces = []
    for own, (x, y) in zip(rings, inner.tolist(), strict=True):
        parts = [piece_left[link] for ring in own for link in pairwise(ring)]
        loops = [
            [first_links[link] for link in pairwise(ring) if link in first_links] for ring in own
        ]
        faces.append(
            Face(fills[parts[0]], loops, frozenset(names[part] for part in parts) - {""}, (x, y))
        )
    return points, edges, faces


def _face_to_the_left(faces: list[list[list[int]]]) -> dict[tuple[int, int], int]:
    return {
        link: face for face, rings in enumerate(faces) for ring in rings for link in pairwise(ring)
    }


def _paint(window: Window, points: Floats) -> tuple[list[Fill], list[str]]:
    """What lies on top at each point, and the name of the part that put it there."""
    fills, names, depths = [Fill(GAS, GAS)] * len(points), [""] * len(points), window.depths(points)
    outline = window.outline
    for part, repeat, polygon in window.copies:
        is_covered = (part.zone.low < depths) & (depths < part.zone.high)
        if polygon:
            is_covered &= shapely.contains_xy(shapely.Polygon(polygon), points)
        strip = repeat if part.is_strip and outline.seam else None
        is_in_skips = not (part.is_skipped and outline.tube.weld.is_interrupted)
        for index in np.flatnonzero(is_covered):
            old = fills[index]
            if part.region == CUT:
                fills[index] = old._replace(is_cut=old.is_solid)
                continue
            if part.region == MOUTH:
                fills[index] = old._replace(is_mouth=old.conducts_poorly)
                continue
            covers_skip = is_in_skips and (not part.fills_gas_only or old.skipped_region == GAS)
            skipped = part.region if covers_skip else old.skipped_region
            if not part.fills_gas_only or old.region == GAS:
                fills[index] = Fill(part.region, skipped, strip, part.is_fused)
                if part.region != old.region and not part.fills_gas_only:
                    names[index] = part.name
            else:
                fills[index] = old._replace(skipped_region=skipped)
    return fills, names


def _chains(points: Floats, circles: dict[tuple[int, int], int]) -> list[list[int]]:
    """Runs of links that are one straight line or one arc. `circles` is 0 for a straight link."""
    around: dict[int, dict[int, int]] = {}
    for (a, b), circle in circles.items():
        around.setdefault(a, {})[b] = around.setdefault(b, {})[a] = circle
    stops = {
        p for p, near in around.items() if p == 0 or len(near) != 2 or len(set(near.values())) > 1
    }
    chains, unwalked = [], {(a, b) for a, near in around.items() for b in near}
    # A closed loop that meets nothing has no stop, and gets one where its walk starts.
    for start in [*sorted(stops), *sorted(around, key=lambda point: points[point].tolist())]:
        for step in around[start]:
            if (start, step) not in unwalked:
                continue
            run = [start, step]
            while run[-1] not in stops and run[-1] != start:
                run.append(next(point for point in around[run[-1]] if point != run[-2]))
            unwalked -= {*pairwise(run), *pairwise(run[::-1])}
            is_arc = around[start][step] > 0
            chains += _arcs(run) if is_arc else _straight_runs(points, run)
    return chains


def _arcs(run: list[int]) -> list[list[int]]:
    middle = len(run) // 2
    return [run[: middle + 1], run[middle:]] if run[0] == run[-1] else [run]


def _straight_runs(points: Floats, run: list[int]) -> list[list[int]]:
    """Split at the point furthest from the chord, until every part is straight."""
    runs, waiting = [], [run]
    while waiting:
        run = waiting.pop()
        offsets = points[run] - points[run[0]]
        chord = math.hypot(*offsets[-1])
        along = np.clip(offsets @ offsets[-1] / chord**2, 0, 1) if chord else np.zeros(len(run))
        aside = np.hypot(*(offsets - np.outer(along, offsets[-1])).T)
        # Of points equally far, as on a parallel side, the first is a corner.
        furthest = int(np.argmax(aside > aside.max() - 1e-3 * TOLERANCE))
        if aside.max() <= 2 * TOLERANCE:
            runs.append(run)
        else:
            waiting += [run[: furthest + 1], run[furthest:]]
    return runs
