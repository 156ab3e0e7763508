"""A tube's section, drawn and checked: what the free mesher, the areas and the sketch read."""

import math
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely

from finjoint_mesh.arrangement import Edge, Face, Fill, arrange
from finjoint_mesh.arrays import Floats
from finjoint_mesh.dimensions import Deposit, FinnedTube, Shape
from finjoint_mesh.errors import MeshError, ShapeError
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.outline import BORE, GAS, MM, MOUTH, Outline, Part, Zone
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.shapes.deposit import Coat
from finjoint_mesh.shapes.fillet import Fillet
from finjoint_mesh.shapes.fin import Fin
from finjoint_mesh.shapes.serration import Serration
from finjoint_mesh.shapes.wall import Wall
from finjoint_mesh.shapes.weld import Bridge
from finjoint_mesh.topology import INSULATED
from finjoint_mesh.unit_cell import Window

_ALWAYS: tuple[Shape, ...] = (Wall(), Fin(), Bridge(), Fillet(), Coat(), Serration())
# A path stays within about 1e-8 of its arc's radius.
_PATH_STEP = 3e-4
_ROUGHNESS = 1e-3  # mm


@dataclass(frozen=True, eq=False)
class Section:
    """In the outline's millimetres."""

    outline: Outline
    points: Floats
    edges: list[Edge]
    faces: list[Face]
    centre_line: Floats

    def in_metres(self, points: Floats) -> Floats:
        """From the tube's axis."""
        return np.asarray((points + np.array([self.outline.radius, 0.0])) / MM)

    def along(self, edge: Edge, shares: Floats) -> Floats:
        start, end = self.points[edge.start], self.points[edge.end]
        if not edge.sweep:
            return np.asarray(start + np.outer(shares, end - start))
        first = complex(start[0] + self.outline.radius, start[1])
        places = first * np.exp(1j * edge.sweep * shares) - self.outline.radius
        return np.column_stack([places.real, places.imag])

    def length(self, edge: Edge) -> float:
        start = self.points[edge.start]
        if edge.sweep:
            return abs(edge.sweep) * math.hypot(start[0] + self.outline.radius, start[1])
        return math.dist(start, self.points[edge.end])

    def path(self, edge: Edge) -> Floats:
        if not edge.sweep:
            return self.points[list(edge.ends)]
        return self.along(edge, np.linspace(0, 1, 2 + int(abs(edge.sweep) / _PATH_STEP)))

    def polygon(self, face: Face) -> shapely.Polygon:
        rings = [
            np.vstack(
                [self.path(self.edges[edge])[:: 1 if ahead else -1][:-1] for edge, ahead in loop]
            )
            for loop in face.loops
        ]
        return shapely.Polygon(rings[0], rings[1:])

    @property
    def idle_parts(self) -> list[str]:
        """The named parts that are hidden under later ones, or lie on their own kind."""
        names = dict.fromkeys(part.name for part in self.outline.parts if part.name)
        return [name for name in names if not any(name in face.names for face in self.faces)]

    def fills(self, edge: Edge) -> list[Fill]:
        return [self.faces[face].fill for face in edge.faces]

    def touches(self, edge: Edge, region: str) -> bool:
        return any(fill.region == region for fill in self.fills(edge))

    @cached_property
    def solid_edges(self) -> dict[int, Edge]:
        return {
            n: edge
            for n, edge in enumerate(self.edges)
            if any(fill.is_solid for fill in self.fills(edge))
        }

    def edges_to_gas(self, regions: Collection[str]) -> Iterator[Edge]:
        for edge in self.edges:
            if self.touches(edge, GAS) and any(self.touches(edge, region) for region in regions):
                yield edge

    def surface_between(self, first: Fill, second: Fill) -> str | None:
        """The interface, if any, that has `first` on its inner side."""
        if (
            first.is_mouth
            and first.region in ("gap", "deposit")
            and second.region in (*FIN_METAL_REGIONS, "sleeve")
        ):
            return INSULATED
        if first.region == "tube" and second.region == "sleeve":
            return "bond"
        if first.region in WALL_REGIONS and second.region == "fin":
            return None if second.is_fused else "contact"
        if first.strip is None or second.strip is None or first.strip >= second.strip:
            return None
        is_metal = first.region == second.region == "fin"
        return self.outline.seam if is_metal or self.outline.seam == INSULATED else None

    def surface_of(self, edge: Edge) -> str | None:
        fills = self.fills(edge)
        return self.surface_between(fills[0], fills[-1]) or self.surface_between(
            fills[-1], fills[0]
        )

    @cached_property
    def twins(self) -> list[tuple[int, int, bool]]:
        """Each edge on the window's low side, its image on the high one, and if they run alike."""
        numbers = [n for n, edge in enumerate(self.edges) if len(edge.faces) == 1]
        ends = self.points[[self.edges[number].ends for number in numbers]]
        pairs = []
        for number, own in zip(numbers, ends, strict=True):
            image = np.array(self.outline.shifted(own.tolist(), self.outline.period))
            for is_alike, other in ((True, image), (False, image[::-1])):
                misses = np.abs(ends - other).max(axis=(1, 2))
                if misses.min() < 5e-6 and numbers[misses.argmin()] != number:
                    pairs.append((number, numbers[misses.argmin()], is_alike))
        # In half a tube, each edge is the other's image.
        pairs = [
            pair for pair in pairs if pair[0] < pair[1] or (pair[1], pair[0], pair[2]) not in pairs
        ]
        paired = {number for pair in pairs for number in pair[:2]}
        if any(number in self.solid_edges and number not in paired for number in numbers):
            raise MeshError("the two edges of the repeating cell do not match")
        return pairs

    def reached(self, starts: Collection[int], through: Callable[[Fill], bool]) -> set[int]:
        """The faces that can be reached from some, passing only through those of some fills."""
        links = [edge.faces for edge in self.edges if self.surface_of(edge) != INSULATED]
        links += [self.edges[a].faces + self.edges[b].faces for a, b, _ in self.twins]
        passable = {number for number, face in enumerate(self.faces) if through(face.fill)}
        found = passable.intersection(starts)
        while (
            more := {face for link in links if found.intersection(link) for face in link}
            & passable - found
        ):
            found |= more
        return found


@lru_cache(maxsize=16)
def section_of(tube: FinnedTube) -> Section:
    """Raises ShapeError if the tube cannot exist."""
    is_fouled = tube.deposit != Deposit()
    if is_fouled:
        section_of(tube.with_deposit(Deposit()))  # a deposit would hide what is wrong under it
    outline = Outline(tube)
    for shape in sorted([*_ALWAYS, *tube.extras], key=lambda shape: shape.stage):
        shape.add_to(outline)
    centre_line = [(0.0, 0.0), *outline.stood([(outline.shoulder[0], 0.0), (outline.height, 0.0)])]
    section = Section(outline, *arrange(Window(outline), centre_line[-1]), np.array(centre_line))
    if mouths := _mouths(section):
        outline.parts += mouths
        section = Section(outline, *arrange(Window(outline), centre_line[-1]), section.centre_line)
    for number in _sealed_gas(section):
        face = section.faces[number]
        if not is_fouled:
            fault = f"{_culprit(section, number)} seals in gas at "
            raise ShapeError("shapes", fault, face.inner_point, '; fill a closed void with "gap"')
        section.faces[number] = face._replace(fill=Fill("deposit", "deposit"))
    section = Section(outline, section.points, section.edges, section.faces, section.centre_line)
    _require_attached(section)
    return section


def _mouths(section: Section) -> list[Part]:
    """Keep a gap or a deposit from touching both sides of a cut at its very end, or two
    pieces of metal at the one point where they meet.

    The temperature could not jump there, and the answer would hang on ever smaller scales. A real
    contact is as open as its surfaces are rough, so they are parted for that distance.
    """
    cuts = (
        {INSULATED, "bond", "contact"}
        if section.outline.tube.extra(Contact)
        else {INSULATED, "bond"}
    )
    in_metal, beside_poor, metal_sides = set[int](), set[int](), Counter[int]()
    for edge in section.edges:
        is_metal = [fill.is_solid and not fill.conducts_poorly for fill in section.fills(edge)]
        if len(set(is_metal)) == 2:
            metal_sides.update(edge.ends)
        if any(fill.conducts_poorly for fill in section.fills(edge)):
            beside_poor.update(edge.ends)
        elif section.surface_of(edge) in cuts:
            in_metal.update(edge.ends)
    pinches = {point for point, sides in metal_sides.items() if sides > 2}
    mouths = []
    for x, y in section.points[sorted((in_metal | pinches) & beside_poor)].tolist():
        square = Outline.box(x - _ROUGHNESS, x + _ROUGHNESS, y - _ROUGHNESS, y + _ROUGHNESS)
        mouths.append(Part(MOUTH, Zone(square)))
    return mouths


def _sealed_gas(section: Section) -> list[int]:
    furthest = max(
        section.edges, key=lambda edge: section.outline.depth_of(section.points[edge.start])
    )
    is_open = section.reached(
        furthest.faces, lambda fill: GAS in (fill.region, fill.skipped_region)
    )
    is_gas = [face.fill.region == face.fill.skipped_region == GAS for face in section.faces]
    return [number for number in range(len(is_gas)) if is_gas[number] and number not in is_open]


def _require_attached(section: Section) -> None:
    at_bore = [face for edge in section.edges if section.touches(edge, BORE) for face in edge.faces]
    attached = section.reached(at_bore, lambda fill: fill.is_solid)
    for number, face in enumerate(section.faces):
        if face.fill.is_solid and number not in attached:
            piece = "fin metal" if face.fill.region == "fin" else "a piece"
            raise ShapeError(
                "shapes", f"{_culprit(section, number)} leaves {piece} afloat at ", face.inner_point
            )


def _culprit(section: Section, number: int) -> str:
    """The named part that a face lies in, or else one that borders it."""
    beside = [face for edge in section.edges if number in edge.faces for face in edge.faces]
    names = (
        name
        for face in (number, *beside)
        for name in sorted(section.faces[face].names, reverse=True)
    )
    return next(names, "the joint")
