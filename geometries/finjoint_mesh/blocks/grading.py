"""How many cells each block gets, and where: geometric grading towards the singular corners."""

import math
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from finjoint_mesh.blocks.layout import Section
from finjoint_mesh.blocks.proportions import Axis
from finjoint_mesh.mesh import Resolution

# With quartic geometry, an arc this long (in radians) is within 1e-9 of its circle.
_LONGEST_ARC = 0.3

type Cuts = tuple[float, ...]
type Divisions = tuple[tuple[Cuts, ...], ...]  # for each axis, and each block along it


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
        return 0.0, *inner, 1.0


def graded(axis: Axis, resolution: Resolution) -> tuple[Cuts, ...]:
    """For each block along an axis, cell boundaries from 0 to 1 that meet every demand."""
    first, last = [math.inf] * axis.blocks, [math.inf] * axis.blocks
    for lengths, corner, scale in axis.demands:
        places = [0.0, *accumulate(lengths)]
        sizes = [resolution.cell_size(scale, abs(place - places[corner])) for place in places]
        for block, length in enumerate(lengths):
            first[block] = min(first[block], sizes[block] / length)
            last[block] = min(last[block], sizes[block + 1] / length)
    growth = resolution.growth
    progressions = [_Progression.between(a, b, growth) for a, b in zip(first, last, strict=True)]
    return tuple(each.cuts(each.count(growth)) for each in progressions)


def graded_arcs(axis: Axis, resolution: Resolution) -> tuple[Cuts, ...]:
    return graded(axis, replace(resolution, growth=resolution.arc_growth))


@lru_cache(maxsize=256)
def _graded_axes(axes: tuple[Axis, ...], resolution: Resolution) -> Divisions:
    in_plane = (graded(axis, resolution) for axis in axes[:2])
    return *in_plane, *(graded_arcs(axis, resolution) for axis in axes[2:])


def divide(section: Section, axes: tuple[Axis, ...], resolution: Resolution) -> Divisions:
    """Each axis graded, and then its arcs cut as short as they must be."""
    slabs, bands, *revolved = _graded_axes(axes, resolution)
    if section.round_stations:
        turns = np.max([section.turns(station) for station in section.round_stations], axis=0)
        bands = tuple(map(_split, bands, turns / min(_LONGEST_ARC, resolution.longest_turn)))
    return slabs, bands, *(split_arcs(arcs, section.angles, resolution) for arcs in revolved)


def split_arcs(
    arcs: tuple[Cuts, ...], angles: tuple[float, ...], resolution: Resolution
) -> tuple[Cuts, ...]:
    return tuple(map(_split, arcs, np.diff(angles) / resolution.longest_turn))


def _split(cuts: Cuts, density: float) -> Cuts:
    """Split evenly each cell that is longer than 1 / density."""
    finer = [0.0]
    for start, end in pairwise(cuts):
        parts = max(1, math.ceil((end - start) * density))
        finer += np.linspace(start, end, parts + 1)[1:].tolist()
    return tuple(finer)
