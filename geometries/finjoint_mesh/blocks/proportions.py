"""What a section's singular corners ask of its mesh, in round figures.

Sections of about the same proportions get the same cells, each stretched to its own size. A sweep
then needs few meshes, and the solver keeps what it has prepared for each.
"""

from typing import Any, NamedTuple

import numpy as np

from finjoint_mesh.arrays import Floats
from finjoint_mesh.blocks.layout import Section


class Demand(NamedTuple):
    """One corner, seen along one axis."""

    lengths: tuple[float, ...]  # of the blocks on the line through it
    corner: int  # how many of them lie before it
    scale: float


class Axis(NamedTuple):
    blocks: int
    demands: tuple[Demand, ...]


def proportions_of(section: Section) -> tuple[Axis, ...]:
    """Along x, along y, and round the tube if it is revolved."""
    corners, points = section.plane, section.singularities
    along, across = np.abs(corners[1:] - corners[:-1]).T, np.abs(corners[:, 1:] - corners[:, :-1])
    for station in section.round_stations:
        across[station] = section.turns(station) * abs(corners[station, 0])
    wall = along[0, 0]
    rails, stations = _rounded(along / wall), _rounded(across / wall)
    scales = _rounded(np.array([point.scale for point in points]) / wall)
    slabs, bands = [], []
    for point, scale in zip(points, scales, strict=True):
        slabs.append(Demand(tuple(rails[point.rail]), point.station, scale))
        bands.append(Demand(tuple(stations[point.station]), point.rail, scale))
    axes = Axis(len(stations) - 1, tuple(slabs)), Axis(len(rails) - 1, tuple(bands))
    if section.angles:
        return *axes, round_the_tube(section.angles, section.arc_scale)
    return axes


def round_the_tube(angles: tuple[float, ...], scale: float) -> Axis:
    """The welded and the unwelded arc, which meet at the weld's end."""
    arcs = tuple(np.diff(angles).tolist())
    return Axis(len(arcs), (Demand(arcs, 1, scale),))


def _rounded(lengths: Floats) -> Any:
    """To the nearest power of two, as lists nested like the array."""
    return np.exp2(np.rint(np.log2(lengths))).tolist()
