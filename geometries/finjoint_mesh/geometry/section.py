"""A tube's section as checked faces and edges, for the unstructured mesher, areas and sketch."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import shapely
from scipy.sparse import csgraph, csr_array

from finjoint_mesh.arrays import Floats
from finjoint_mesh.errors import MeshError, ShapeError
from finjoint_mesh.geometry.arrangement import Edge, Face, arrange
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube
from finjoint_mesh.geometry.outline import BORE, GAS, ISOLATED, MM, Outline, Part, Stage, Zone, box
from finjoint_mesh.geometry.shapes.contact import Contact
from finjoint_mesh.geometry.shapes.deposit import add_deposit
from finjoint_mesh.geometry.shapes.fin import add_fin, add_serration, add_wall
from finjoint_mesh.geometry.shapes.weld import add_bridge, add_fillets
from finjoint_mesh.geometry.unit_cell import Fill, UnitCell
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.topology import INSULATED

# Chords that span this angle leave an arc by about 1e-8 of its radius.
_PATH_STEP = 3e-4
_ROUGHNESS = 1e-3  # mm, of the surfaces at a contact
_SAME_POINT = 5e-6  # mm; points this close differ only by the rounding in `arrange`


@dataclass(frozen=True, eq=False)
class Section:
    """One unit cell of a tube, in the outline's coordinates and millimetres."""

    tube: FinnedTube
    outline: Outline
    points: Floats
    edges: list[Edge]
    faces: list[Face]
    centre_line: Floats  # the fin's, from the root surface to the tip

    def in_metres(self, points: Floats) -> Floats:
        """Return the points in metres, measured from the tube's axis."""
        return np.asarray((points + np.array([self.outline.radius, 0.0])) / MM)

    def along(self, edge: Edge, shares: Floats) -> Floats:
        """Return the points at these shares of an edge's length."""
        start, end = self.points[edge.start], self.points[edge.end]
        if not edge.sweep:
            return np.asarray(start + np.outer(shares, end - start))
        from_axis = complex(start[0] + self.outline.radius, start[1])
        points = from_axis * np.exp(1j * edge.sweep * shares) - self.outline.radius
        return np.column_stack([points.real, points.imag])

    def length(self, edge: Edge) -> float:
        start = self.points[edge.start]
        if edge.sweep:
            return abs(edge.sweep) * math.hypot(start[0] + self.outline.radius, start[1])
        return math.dist(start, self.points[edge.end])

    def path(self, edge: Edge) -> Floats:
        """Return the points of a polyline that follows an edge."""
        if not edge.sweep:
            return self.points[list(edge.ends)]
        return self.along(edge, np.linspace(0, 1, 2 + int(abs(edge.sweep) / _PATH_STEP)))

    def polygon(self, face: Face) -> shapely.Polygon:
        def without_last_point(edge: int, is_forwards: bool) -> Floats:
            path = self.path(self.edges[edge])
            return path[:-1] if is_forwards else path[:0:-1]

        rings = [np.vstack([without_last_point(*step) for step in loop]) for loop in face.loops]
        return shapely.Polygon(rings[0], rings[1:])

    def polygons(self, *regions: str) -> list[shapely.Polygon]:
        return [self.polygon(face) for face in self.faces if face.fill.region in regions]

    @property
    def idle_parts(self) -> list[str]:
        """The names of traced shapes that later ones hide, or that lie on their own region."""
        names = [part.name for part in self.outline.parts if part.name]
        return [name for name in names if not any(name in face.names for face in self.faces)]

    def fills(self, edge: Edge) -> list[Fill]:
        return [self.faces[face].fill for face in edge.faces]

    def touches(self, edge: Edge, *regions: str) -> bool:
        return any(fill.region in regions for fill in self.fills(edge))

    @cached_property
    def solid_edges(self) -> dict[int, Edge]:
        """The edges that are meshed, by their numbers."""
        return {
            number: edge
            for number, edge in enumerate(self.edges)
            if any(fill.is_solid for fill in self.fills(edge))
        }

    def surface_between(self, inner: Fill, outer: Fill) -> str | None:
        """Return the name of the interface between two fills, if they have one in this order."""
        is_isolated = inner.is_isolated and inner.region in ("gap", "deposit")
        if is_isolated and outer.region in (*FIN_METAL_REGIONS, "sleeve"):
            return INSULATED
        if inner.region == "tube" and outer.region == "sleeve":
            return "bond"
        if inner.region in WALL_REGIONS and outer.region == "fin":
            return None if outer.is_fused else "contact"
        # The seam is where the strip that makes one fin touches that of the next, as feet do.
        if inner.strip is None or outer.strip is None or inner.strip >= outer.strip:
            return None
        is_metal = inner.region == outer.region == "fin"
        return self.outline.seam if is_metal or self.outline.seam == INSULATED else None

    def surface_of(self, edge: Edge) -> str | None:
        """Return the name of the interface that lies on an edge, if there is one."""
        fills = self.fills(edge)
        left, right = fills[0], fills[-1]
        return self.surface_between(left, right) or self.surface_between(right, left)

    @cached_property
    def periodic_pairs(self) -> list[tuple[int, int, bool]]:
        """Each edge on one side, its image a period on, and whether they run the same way."""
        boundary = [number for number, edge in enumerate(self.edges) if len(edge.faces) == 1]
        all_ends = self.points[[self.edges[number].ends for number in boundary]]
        pairs = []
        for number, ends in zip(boundary, all_ends, strict=True):
            image = np.array(self.outline.shifted(ends.tolist(), self.outline.period))
            for is_same_way, image_ends in ((True, image), (False, image[::-1])):
                misses = np.abs(all_ends - image_ends).max(axis=(1, 2))
                partner = boundary[misses.argmin()]
                # In half a tube each edge is the other's image, and the pair is listed once.
                is_new = partner != number and (partner, number, is_same_way) not in pairs
                if misses.min() < _SAME_POINT and is_new:
                    pairs.append((number, partner, is_same_way))
        paired = {number for pair in pairs for number in pair[:2]}
        if any(number in self.solid_edges and number not in paired for number in boundary):
            raise MeshError("the two edges of the repeating cell do not match")
        return pairs


@lru_cache(maxsize=16)
def section_of(tube: FinnedTube) -> Section:
    """Draw a tube's section. Raises ShapeError if the tube cannot exist."""
    is_fouled = tube.deposit != Deposit()
    if is_fouled:
        section_of(tube.with_deposit(Deposit()))  # A deposit would hide what is wrong under it.
    outline = _outline_of(tube)
    section = _arranged(tube, outline)
    if patches := list(_isolating_patches(section)):
        outline.parts += patches
        section = _arranged(tube, outline)
    faces = list(section.faces)
    # Where deposits meet and enclose gas, they fill it. On a clean tube, such gas is a mistake.
    for number in _sealed_gas(section):
        if not is_fouled:
            fault = f"{_culprit(section, number)} seals in gas at "
            advice = '; fill a closed void with "gap"'
            raise ShapeError("shapes", fault, faces[number].inner_point, advice)
        faces[number] = faces[number]._replace(fill=Fill("deposit", "deposit"))
    section = replace(section, faces=faces)
    _require_attached(section)
    return section


def _outline_of(tube: FinnedTube) -> Outline:
    outline = Outline(
        is_round=tube.kind == "longitudinal",
        radius=MM * tube.radius,
        wall=MM * tube.wall,
        sleeve=MM * tube.sleeve,
        pitch=MM * tube.pitch,
        height=MM * tube.height,
        thickness=MM * tube.thickness,
        tip_thickness=MM * tube.tip_thickness,
        gap=MM * tube.weld.gap,
    )

    def add_extras(stage: Stage) -> None:
        for shape in tube.extras:
            if shape.stage == stage:
                shape.add_to(outline)

    add_wall(outline)
    add_extras(Stage.SEAT)
    add_extras(Stage.LEAN)
    add_fin(outline)
    if tube.weld.has_gap:
        add_bridge(outline, tube.weld)
    add_extras(Stage.JOINT)
    if tube.weld.fillet:
        add_fillets(outline, tube.weld)
    add_extras(Stage.BEAD)
    add_deposit(outline, tube.deposit)
    if tube.segments:
        add_serration(outline, tube.segments.depth)
    return outline


def _arranged(tube: FinnedTube, outline: Outline) -> Section:
    bend, tip = outline.leaning([(outline.shoulder[0], 0.0), (outline.height, 0.0)])
    cell = UnitCell(outline, MM * (tube.deposit.tip + tube.deposit.root))
    return Section(tube, outline, *arrange(cell, tip), np.array([(0.0, 0.0), bend, tip]))


def _isolating_patches(section: Section) -> Iterator[Part]:
    """Yield a small square round each point at which a gap or a deposit would make a short circuit.

    Those are the ends of an interface, and the points at which two pieces of metal just meet. The
    temperature could not jump there, and the answer would depend on ever smaller scales. A real
    contact is as open as its surfaces are rough, so inside the square the metal is insulated.
    """
    interfaces = {INSULATED, "bond"}
    if section.tube.extra(Contact):
        interfaces.add("contact")
    on_interface: set[int] = set()
    on_poor_conductor: set[int] = set()
    metal_borders = Counter[int]()
    for edge in section.edges:
        fills = section.fills(edge)
        metal = [fill for fill in fills if fill.is_solid and not fill.conducts_poorly]
        if len(fills) == 2 and len(metal) == 1:
            metal_borders.update(edge.ends)
        if any(fill.conducts_poorly for fill in fills):
            on_poor_conductor.update(edge.ends)
        elif section.surface_of(edge) in interfaces:
            on_interface.update(edge.ends)
    pinches = {point for point, count in metal_borders.items() if count > 2}
    for x, y in section.points[sorted((on_interface | pinches) & on_poor_conductor)].tolist():
        square = box(x - _ROUGHNESS, x + _ROUGHNESS, y - _ROUGHNESS, y + _ROUGHNESS)
        yield Part(ISOLATED, Zone(square))


def _cut_off(section: Section, starts: Iterable[int], is_path: Callable[[Fill], bool]) -> list[int]:
    """Return the faces whose fill `is_path`, but which no chain of such faces joins to `starts`."""
    edges = section.edges
    touching = [edge.faces for edge in edges if section.surface_of(edge) != INSULATED]
    touching += [
        edges[first].faces + edges[second].faces for first, second, _ in section.periodic_pairs
    ]
    passable = np.array([is_path(face.fill) for face in section.faces])
    adjacency = np.zeros((len(passable), len(passable)))
    for faces in touching:
        adjacency[faces[0], faces[-1]] = passable[faces[0]] and passable[faces[-1]]
    _, component = csgraph.connected_components(csr_array(adjacency), directed=False)
    is_reached = np.isin(component, component[list(starts)])
    return [int(face) for face in np.flatnonzero(passable & ~is_reached)]


def _sealed_gas(section: Section) -> list[int]:
    """Return the faces of gas that the flow cannot enter, even through a skip in the weld."""
    depth_of = section.outline.depth_of
    outermost = max(section.edges, key=lambda edge: depth_of(section.points[edge.start]))
    sealed = _cut_off(
        section, outermost.faces, lambda fill: GAS in (fill.region, fill.skipped_region)
    )
    return [number for number in sealed if not section.faces[number].fill.is_solid]


def _require_attached(section: Section) -> None:
    at_bore = [face for edge in section.edges if section.touches(edge, BORE) for face in edge.faces]
    if afloat := _cut_off(section, at_bore, lambda fill: fill.is_solid):
        face = section.faces[afloat[0]]
        piece = "fin metal" if face.fill.region == "fin" else "a piece"
        fault = f"{_culprit(section, afloat[0])} leaves {piece} afloat at "
        raise ShapeError("shapes", fault, face.inner_point)


def _culprit(section: Section, number: int) -> str:
    """Return the name of the traced shape that a face lies in, or else of one that borders it."""
    beside = [face for edge in section.edges if number in edge.faces for face in edge.faces]
    for face in (number, *beside):
        if names := section.faces[face].names:
            return max(names)  # Any would do, but the message must be the same on every run.
    return "the joint"
