"""How many cells each block gets, and where: geometric grading towards the singular corners."""

import math
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from finjoint_mesh.blocks.layout import Section
from finjoint_mesh.mesh import Resolution

# With quartic geometry, an arc this long (in radians) is within 1e-9 of its circle.
_LONGEST_ARC = 0.3

type Cuts = list[float]
type Divisions = tuple[list[Cuts], ...]


class _Progression(NamedTuple):
    """Cells on 0..1 that grow geometrically from both ends until they meet.

    Each side is uniform in the logarithm of the distance from its own origin, which lies
    `before` the start or `after` the end; `rising` and `falling` are the two logarithms' spans.
    """

    before: float = 0.0
    after: float = 0.0
    rising: float = 0.0
    falling: float = 0.0

    @classmethod
    def between(cls, first: float, last: float, growth: float) -> "_Progression":
        if math.isinf(first):
            return cls()
        before, after = first / (growth - 1), last / (growth - 1)
        meeting = min(max((1 + after - before) / 2, 0.0), 1.0)
        return cls(before, after, math.log1p(meeting / before), math.log1p((1 - meeting) / after))

    def count(self, growth: float) -> int:
        return max(1, math.ceil((self.rising + self.falling) / math.log(growth) - 0.2))

    def cuts(self, count: int) -> Cuts:
        span = self.rising + self.falling
        inner = [
            self.before * math.expm1(step)
            if (step := span * i / count) <= self.rising
            else 1 - self.after * math.expm1(span - step)
            for i in range(1, count)
        ]
        return [0.0, *inner, 1.0]


def divide(section: Section, resolution: Resolution) -> Divisions:
    """For each axis and each block along it, the cell boundaries from 0 to 1."""
    own = _progressions(section, resolution)
    counted = _progressions(section.typical, resolution) if section.typical else own
    slabs, bands, *revolved = (
        [mine.cuts(theirs.count(resolution.growth)) for mine, theirs in zip(*axes, strict=True)]
        for axes in zip(own, counted, strict=True)
    )
    if section.round_stations:
        turns = np.max([section.turns(station) for station in section.round_stations], axis=0)
        bands = list(map(_split, bands, turns / min(_LONGEST_ARC, resolution.longest_turn)))
    parts = np.diff(section.angles) / resolution.longest_turn
    return slabs, bands, *(list(map(_split, arcs, parts)) for arcs in revolved)


def divide_arcs(angles: tuple[float, ...], scale: float, resolution: Resolution) -> list[Cuts]:
    """The same for the two arcs alone, of a section that is meshed in another way."""
    arcs = np.diff(angles).tolist()
    graded = _graded([(arcs, 1, scale)], len(arcs), resolution)
    return [
        _split(own.cuts(own.count(resolution.growth)), arc / resolution.longest_turn)
        for own, arc in zip(graded, arcs, strict=True)
    ]


@lru_cache(maxsize=16)
def _progressions(section: Section, resolution: Resolution) -> list[list[_Progression]]:
    corners, points = section.corners, section.singularities
    along = np.linalg.norm(np.diff(corners, axis=0), axis=2).T.tolist()
    across = np.linalg.norm(np.diff(corners, axis=1), axis=2).tolist()
    for station in section.round_stations:
        across[station] = (section.turns(station) * np.linalg.norm(corners[station, 0])).tolist()
    axes = [
        _graded([(along[p.rail], p.station, p.scale) for p in points], len(along[0]), resolution),
        _graded([(across[p.station], p.rail, p.scale) for p in points], len(across[0]), resolution),
    ]
    if arcs := np.diff(section.angles).tolist():
        axes.append(_graded([(arcs, 1, section.arc_scale)], len(arcs), resolution))
    return axes


def _graded(
    demands: list[tuple[list[float], int, float]], count: int, resolution: Resolution
) -> list[_Progression]:
    """Meet every demand: the blocks' lengths on a line, a corner's place on it, and its scale."""
    first, last = [math.inf] * count, [math.inf] * count
    for lengths, corner, scale in demands:
        places = [0.0, *accumulate(lengths)]
        sizes = [
            resolution.depth * scale + (resolution.growth - 1) * abs(place - places[corner])
            for place in places
        ]
        for block, length in enumerate(lengths):
            first[block] = min(first[block], sizes[block] / length)
            last[block] = min(last[block], sizes[block + 1] / length)
    return [_Progression.between(a, b, resolution.growth) for a, b in zip(first, last, strict=True)]


def _split(cuts: Cuts, density: float) -> Cuts:
    """Split evenly each cell that is longer than 1 / density."""
    finer = [0.0]
    for start, end in pairwise(cuts):
        parts = max(1, math.ceil((end - start) * density))
        finer += np.linspace(start, end, parts + 1)[1:].tolist()
    return finer
