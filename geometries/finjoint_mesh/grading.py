"""How many cells each block gets, and where: geometric grading towards the singular corners."""

import math
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from finjoint_mesh.blocks import Section

# With quartic geometry, an arc this long (in radians) is within 1e-9 of its circle.
_LONGEST_ARC = 0.3

type Cuts = list[float]
type Divisions = tuple[list[Cuts], ...]


@dataclass(frozen=True)
class Resolution:
    """A cell is `growth` times its neighbour; the smallest is `depth` times its corner's scale."""

    growth: float
    depth: float
    longest_turn: float = math.inf  # for files, whose cells may be straight-sided


def divide(section: Section, resolution: Resolution) -> Divisions:
    """For each axis and each block along it, the cell boundaries from 0 to 1."""
    corners = section.corners
    along = np.linalg.norm(np.diff(corners, axis=0), axis=2).T.tolist()
    across = np.linalg.norm(np.diff(corners, axis=1), axis=2).tolist()
    angles = np.zeros(corners.shape[1] - 1)
    for station in section.round_stations:
        turn = section.turns(station)
        across[station] = (turn * np.linalg.norm(corners[station, 0])).tolist()
        angles = np.maximum(angles, turn)

    points = section.singularities
    slabs = _graded(
        [(along[p.rail], p.station, p.scale) for p in points], len(along[0]), resolution
    )
    bands = _graded([(across[p.station], p.rail, p.scale) for p in points], len(angles), resolution)
    if section.round_stations:
        longest = min(_LONGEST_ARC, resolution.longest_turn)
        bands = [_split(cuts, turn / longest) for cuts, turn in zip(bands, angles, strict=True)]
    if not section.angles:
        return slabs, bands
    arcs = np.diff(section.angles).tolist()
    turns = zip(_graded([(arcs, 1, section.arc_scale)], len(arcs), resolution), arcs, strict=True)
    return slabs, bands, [_split(cuts, arc / resolution.longest_turn) for cuts, arc in turns]


def _graded(
    demands: list[tuple[list[float], int, float]], count: int, resolution: Resolution
) -> list[Cuts]:
    """Cuts that meet every demand: block lengths on a line, the corner's place on it, its scale."""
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
    return [_cuts(a, b, resolution.growth) for a, b in zip(first, last, strict=True)]


def _cuts(first: float, last: float, growth: float) -> Cuts:
    """Divide 0..1 with cells that grow geometrically from each end."""
    if min(first, last) >= 1:
        return [0.0, 1.0]
    # Each progression is uniform in the logarithm of the distance from its own origin.
    before, after = first / (growth - 1), last / (growth - 1)
    meeting = min(max((1 + after - before) / 2, 0.0), 1.0)
    rising, falling = math.log1p(meeting / before), math.log1p((1 - meeting) / after)
    count = max(1, math.ceil((rising + falling) / math.log(growth) - 0.2))
    steps = [(rising + falling) * i / count for i in range(1, count)]
    inner = [
        before * math.expm1(step)
        if step <= rising
        else 1 - after * math.expm1(rising + falling - step)
        for step in steps
    ]
    return [0.0, *inner, 1.0]


def _split(cuts: Cuts, density: float) -> Cuts:
    """Split evenly each cell that is longer than 1 / density."""
    finer = [0.0]
    for start, end in pairwise(cuts):
        parts = max(1, math.ceil((end - start) * density))
        finer += np.linspace(start, end, parts + 1)[1:].tolist()
    return finer
