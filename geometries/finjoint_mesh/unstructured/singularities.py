"""How singular the field is at each point of a section, from the angles of what meets there.

Round a point, like materials form *wedges*. In a wedge of angle ω between insulated sides the field
varies as r^λ, with λ = π / ω. So it is singular where ω is more than π, as at the end of a gap:

                    o--------------
        metal       |     gap            At each o the metal has ω = 270°, and so λ = 2/3.
                    o--------------

Metal conducts so much better than a gap or a deposit that they insulate it, while it holds them at
its own temperature.
"""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from finjoint_mesh.geometry.layout import NO_FACE
from finjoint_mesh.geometry.outline import BORE, GAS
from finjoint_mesh.geometry.partition import Partition
from finjoint_mesh.names import POOR_CONDUCTORS

# These strengths are relative to that of a re-entrant right angle in metal. They were fitted to
# reach a given error estimate with the fewest cells.
_STRENGTH_IN_POOR_CONDUCTOR = 0.45
_STRENGTH_ACROSS_INTERFACE = 0.1
_STRENGTH_BETWEEN_METALS = 0.02
# Every point inside the unit cell has at least this strength, because a flux may jump there.
_LEAST_STRENGTH = 0.0025


class Material(Enum):
    METAL = auto()
    POOR_CONDUCTOR = auto()
    UNMESHED = auto()
    BEYOND_UNIT_CELL = auto()


class Sector(NamedTuple):
    """What lies between two neighbouring edges at a point."""

    angle: float
    region: str | None  # It is None beyond the unit cell.
    follows_interface: bool  # whether the field may jump across its clockwise edge


class Singularity(NamedTuple):
    material: Material
    strength: float
    exponent: float  # λ


def material_of(region: str | None) -> Material:
    if region is None:
        return Material.BEYOND_UNIT_CELL
    if region in (GAS, BORE):
        return Material.UNMESHED
    return Material.POOR_CONDUCTOR if region in POOR_CONDUCTORS else Material.METAL


def is_metal(region: str | None) -> bool:
    return material_of(region) == Material.METAL


def sectors_of(section: Partition, regions: list[str]) -> dict[int, list[Sector]]:
    """Return the sectors round each meshed point, anticlockwise."""
    layout = section.layout
    numbers = np.arange(len(layout.edges))[:, None]
    tangents = section.tangents(numbers, np.array([0.0, 1.0])).tolist()
    spokes = defaultdict(list)
    for edge, (at_start, at_end) in zip(layout.edges, tangents, strict=True):
        is_interface = layout.interface_of(edge) is not None
        spokes[edge.start].append((cmath.phase(at_start), edge.left, is_interface))
        spokes[edge.end].append((cmath.phase(-at_end), edge.right, is_interface))
    sectors = {}
    for point in layout.solid_points:
        around = sorted(spokes[point])
        directions = [direction for direction, _, _ in around]
        angles = [b - a for a, b in pairwise([*directions, directions[0] + 2 * math.pi])]
        sectors[point] = [
            Sector(angle, None if face == NO_FACE else regions[face], is_interface)
            for angle, (_, face, is_interface) in zip(angles, around, strict=True)
        ]
    return sectors


def singularities(sectors: list[Sector], is_half: bool) -> Iterator[Singularity]:
    """Yield how singular each wedge round one point is."""
    regions = [sector.region for sector in sectors]
    if None in regions:
        if not is_half:
            return  # The sides of a whole cell are drawn clear of all corners.
        beyond = regions.index(None)
        inside = sectors[beyond + 1 :] + sectors[:beyond]
        sectors = _with_mirror_image(inside)
    else:
        yield Singularity(Material.METAL, _LEAST_STRENGTH, 1.0)

    if any(sector.follows_interface for sector in sectors):
        # The resistance is not known here, so the mesh must also suit one that is next to zero.
        joined = [sector._replace(follows_interface=False) for sector in sectors]
        for material, strength, exponent in _in_wedges(joined):
            yield Singularity(material, _STRENGTH_ACROSS_INTERFACE * strength, exponent)
    yield from _in_wedges(sectors)


def _in_wedges(sectors: list[Sector]) -> Iterator[Singularity]:
    wedges = _wedges(sectors)
    for number, wedge in enumerate(wedges):
        material = material_of(wedge[0].region)
        angle = sum(sector.angle for sector in wedge)
        if len(wedges) == 1 and not wedge[0].follows_interface:
            angle = 0.0  # The material goes all round the point, and so has no corner there.
        if material == Material.METAL:
            yield from _at_angle(material, angle, 1.0)
            yield from _between_metals(wedge)
        elif material == Material.POOR_CONDUCTOR:
            # Metal holds a side at its own temperature. If only one side is held, λ is π / 2ω.
            before, after = wedges[number - 1][0], wedges[(number + 1) % len(wedges)][0]
            is_start_held = is_metal(before.region) and not wedge[0].follows_interface
            is_end_held = is_metal(after.region) and not after.follows_interface
            if is_start_held != is_end_held:
                angle = min(2 * angle, 2 * math.pi)
            yield from _at_angle(material, angle, _STRENGTH_IN_POOR_CONDUCTOR)


def _with_mirror_image(sectors: list[Sector]) -> list[Sector]:
    """Complete the sectors round a point on a line of symmetry."""
    interfaces = [sector.follows_interface for sector in sectors[1:]] + [False]
    images = [
        sector._replace(follows_interface=is_interface)
        for sector, is_interface in zip(sectors, interfaces, strict=True)
    ]
    return sectors + images[::-1]


def _wedges(sectors: list[Sector]) -> list[list[Sector]]:
    """Group the sectors into runs of like material that no interface parts."""
    starts = [
        number
        for number, sector in enumerate(sectors)
        if sector.follows_interface
        or material_of(sector.region) != material_of(sectors[number - 1].region)
    ] or [0]
    twice_round = sectors + sectors
    return [twice_round[a:b] for a, b in pairwise([*starts, starts[0] + len(sectors)])]


def _at_angle(material: Material, angle: float, full_strength: float) -> Iterator[Singularity]:
    """The strength is nothing on a straight line, and grows as the square of the turn from one."""
    if angle > 1.001 * math.pi:
        right_angles = (angle - math.pi) / (math.pi / 2)
        yield Singularity(material, full_strength * right_angles**2, math.pi / angle)


def _between_metals(wedge: list[Sector]) -> Iterator[Singularity]:
    """Where one metal has a corner in another, the field is singular if they conduct unlike."""
    angles = defaultdict[str | None, float](float)
    for sector in wedge:
        angles[sector.region] += sector.angle
    if len(angles) > 1 and sum(angles.values()) > 1.001 * math.pi:
        # The worst case is that the narrowest metal insulates the rest. It never does so wholly, so
        # the angle is taken as 270° at most.
        angle = min(2 * math.pi - min(angles.values()), 1.5 * math.pi)
        yield from _at_angle(Material.METAL, angle, _STRENGTH_BETWEEN_METALS)
