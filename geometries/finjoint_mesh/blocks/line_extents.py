"""Where each line of the lattice is needed.

A lattice carries the fine lines of every singular corner right across the section. A line is needed
only where it parts two regions, and about as far from its corner as it is from its neighbours.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from finjoint_mesh.arrays import Bools, Floats, Ints
from finjoint_mesh.blocks.grading import Cuts, graded
from finjoint_mesh.blocks.layout import Layout
from finjoint_mesh.blocks.proportions import Axis
from finjoint_mesh.mesh import Resolution


class _Lines(NamedTuple):
    """The lattice's lines that cross one axis."""

    offsets: Floats  # (corner, line): from each singular corner
    widths: list[float]  # of the cells between the lines, where they are widest
    ends: list[int]  # the lines that end blocks


@dataclass(frozen=True, eq=False)
class Needs:
    """For each node of the plane lattice, whether its station is needed there, and its rail."""

    station: Bools
    rail: Bools
    widths: tuple[list[float], list[float]]  # of the cells along each axis
    is_filled: Bools  # whether the node is the lowest corner of a cell
    is_periodic: bool


@lru_cache(maxsize=256)
def needs_of(
    layout: Layout, axes: tuple[Axis, ...], resolution: Resolution, tip: tuple[int, int]
) -> Needs:
    """`tip` is the station and rail of a corner that must stay."""
    stations, rails = (_lines(axis, graded(axis, resolution)) for axis in axes)
    scales = np.array([demand.scale for demand in axes[0].demands])
    has_station = _near_corners(stations, rails, scales, resolution)
    has_station[stations.ends] = True
    has_rail = _near_corners(rails, stations, scales, resolution).T
    has_rail[stations.ends[tip[0]], rails.ends[tip[1]]] = True
    for slab, rail in layout.borders:
        has_rail[stations.ends[slab] : stations.ends[slab + 1] + 1, rails.ends[rail]] = True
    is_filled = np.zeros_like(has_rail)
    for (slab, band, *_), _ in layout.regions:
        is_filled[slice(*stations.ends[slab : slab + 2]), slice(*rails.ends[band : band + 2])] = (
            True
        )
    widths = stations.widths, rails.widths
    return Needs(has_station, has_rail, widths, is_filled, layout.is_periodic)


def _lines(axis: Axis, blocks: tuple[Cuts, ...]) -> _Lines:
    counts = [len(cuts) - 1 for cuts in blocks]
    ends = [0, *accumulate(counts)]
    shares = [high - low for cuts in blocks for low, high in pairwise(cuts)]
    widths = np.repeat([demand.lengths for demand in axis.demands], counts, axis=1) * shares
    places = np.column_stack([np.zeros(len(widths)), widths.cumsum(axis=1)])
    corners = places[range(len(places)), [ends[demand.corner] for demand in axis.demands]]
    return _Lines(places - corners[:, None], widths.max(axis=0).tolist(), ends)


def _near_corners(lines: _Lines, crossing: _Lines, scales: Floats, resolution: Resolution) -> Bools:
    """For each line, and each that crosses it, whether a singular corner needs the first there."""
    below, above = _neighbours_when_removed(lines)
    low, own, high = lines.offsets[:, below], lines.offsets, lines.offsets[:, above]
    distance = np.maximum(np.maximum(low, -high), 0.0)
    is_too_wide = high - low > resolution.cell_size(scales[:, None], distance)
    # Midway, on a log scale, between the cell that it bounds and the one that would replace it.
    reach = resolution.spread * np.sqrt((high - low) * np.minimum(own - low, high - own))
    is_near = np.abs(crossing.offsets)[:, None, :] <= reach[:, :, None]
    is_needed = np.asarray((is_too_wide[:, :, None] & is_near).any(axis=0))
    is_needed[[0, -1]] = True
    return is_needed


def _neighbours_when_removed(lines: _Lines) -> tuple[Ints, Ints]:
    """Take the lines away one by one, each time the one that leaves the narrowest cell."""
    places, ends = [0.0, *accumulate(lines.widths)], set(lines.ends)
    left = list(range(len(places)))
    below, above = np.array(left), np.array(left)
    while len(left) > 2:
        # A corner's own line stays until all the others on one side of it have gone.
        _, low, line, high = min(
            (places[high] - places[low], low, line, high)
            for low, line, high in zip(left, left[1:], left[2:], strict=False)
            if line not in ends or low in ends or high in ends
        )
        below[line], above[line] = low, high
        left.remove(line)
    return below, above
