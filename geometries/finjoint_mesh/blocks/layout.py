"""A section as a table of four-sided blocks, which is all that the mesher needs to know.

Corners lie where *stations* (across x) cross *rails* (along x). A block may be empty.
A revolved section has a third axis, whose blocks are arcs.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finjoint_mesh.arrays import Floats

type Index = tuple[int, ...]


class Side(NamedTuple):
    """The side of a block that faces down (`end` 0) or up (`end` 1) an axis."""

    block: Index
    axis: int
    end: int

    @property
    def neighbour(self) -> Index:
        step = 2 * self.end - 1
        return tuple(i + step * (axis == self.axis) for axis, i in enumerate(self.block))


@dataclass(frozen=True, eq=False)
class Layout:
    """Which blocks exist, and the names of regions and surfaces. It holds no dimensions."""

    regions: tuple[tuple[Index, str], ...]
    surfaces: tuple[tuple[Side, str], ...]
    is_periodic: bool = False  # whether the first and last rails are the same place

    @classmethod
    def named(
        cls,
        regions: Mapping[Index, str],
        name: Callable[[Side], str | None],
        is_periodic: bool = False,
    ) -> "Layout":
        """Ask `name` about each side of each block; sides without a name are left out."""
        sides = (
            Side(block, axis, end)
            for block in regions
            for axis in range(len(block))
            for end in (0, 1)
        )
        surfaces = tuple((side, label) for side in sides if (label := name(side)))
        return cls(tuple(regions.items()), surfaces, is_periodic)

    @cached_property
    def borders(self) -> set[tuple[int, int]]:
        """Each slab and rail along which a region ends."""
        regions, found = dict(self.regions), set()
        for block, name in self.regions:
            for end in (0, 1):
                if regions.get(Side(block, 1, end).neighbour) != name:
                    found.add((block[0], block[1] + end))
        return found


class Singularity(NamedTuple):
    """A corner to grade towards. `scale` is the length over which it disturbs the field."""

    station: int
    rail: int
    scale: float


@dataclass(frozen=True, eq=False)
class Section:
    """A layout with its dimensions."""

    layout: Layout
    corners: Floats  # (station, rail, xy)
    singularities: tuple[Singularity, ...] = ()
    round_stations: tuple[int, ...] = ()  # these follow circles about the origin
    angles: tuple[float, ...] = ()  # where the arcs of a revolved section begin and end
    arc_scale: float = 0.0  # the angle over which the end of an arc disturbs the field
    centre_line: tuple[int, int, int] | None = None  # first station, last station, rail
    is_half: bool = False

    @cached_property
    def plane(self) -> Floats:
        """The corners as x + iy: (station, rail)."""
        return np.ascontiguousarray(self.corners).view(complex)[..., 0]

    def turns(self, station: int) -> Floats:
        """The angle that each block spans on a round station."""
        corners = self.plane[station]
        return np.asarray(np.angle(corners[1:] / corners[:-1]))

    def block_areas(self) -> Floats:
        """The exact area of each block in the section's plane."""
        x, y = self.corners[..., 0], self.corners[..., 1]
        dx1, dy1 = x[1:, 1:] - x[:-1, :-1], y[1:, 1:] - y[:-1, :-1]
        dx2, dy2 = x[:-1, 1:] - x[1:, :-1], y[:-1, 1:] - y[1:, :-1]
        bulge = np.zeros_like(x[:, 1:])
        for station in self.round_stations:
            angle = self.turns(station)
            bulge[station] = (x[station, 0] ** 2 + y[station, 0] ** 2) * (angle - np.sin(angle))
        return (dx1 * dy2 - dx2 * dy1 + bulge[1:] - bulge[:-1]) / 2
