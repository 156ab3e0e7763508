"""A section's faces and edges, and how they adjoin, without coordinates.

Tubes that differ only a little in their sizes mostly have equal layouts, so whatever follows from a
layout alone is worked out once for all of them.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from finjoint_mesh.arrays import Ints
from finjoint_mesh.geometry.outline import BORE, GAS
from finjoint_mesh.names import FIN_METAL_REGIONS, POOR_CONDUCTORS, WALL_REGIONS
from finjoint_mesh.topology import INSULATED

NO_FACE = -1


class Fill(NamedTuple):
    """What lies on top at a point of the section."""

    region: str
    skipped_region: str  # the region in the skips of an interrupted weld
    strip: int | None = None  # which fin's strip it belongs to, if strips touch each other
    is_fused: bool = False  # whether it is fin metal that joins the wall with no resistance
    is_isolated: bool = False  # whether it is insulated from metal, to prevent a short circuit
    is_cut: bool = False  # whether it lies among a serrated fin's segments

    @property
    def is_solid(self) -> bool:
        """Whether it is meshed. The still gas in a gap conducts as a solid does."""
        return not {self.region, self.skipped_region} <= {GAS, BORE}

    @property
    def conducts_poorly(self) -> bool:
        return not {self.region, self.skipped_region}.isdisjoint(POOR_CONDUCTORS)

    def in_skip(self) -> "Fill":
        return self._replace(region=self.skipped_region)


class Edge(NamedTuple):
    """A straight line or an arc about the tube's axis, with a face to its left and its right."""

    start: int
    end: int
    left: int
    right: int
    orientation: int = (
        0  # 1 for an anticlockwise arc, -1 for a clockwise one, and 0 if it is straight
    )

    @property
    def ends(self) -> tuple[int, int]:
        return self.start, self.end

    @property
    def faces(self) -> tuple[int, ...]:
        """The faces beside the edge. There is only one on the boundary of the unit cell."""
        return tuple(face for face in (self.left, self.right) if face != NO_FACE)


class HalfEdge(NamedTuple):
    """One edge of a loop round a face, which has the face to its left."""

    edge: int
    is_forwards: bool


class Face(NamedTuple):
    """A connected area with one fill. Its outer loop comes first, and then those of its holes."""

    fill: Fill
    loops: tuple[tuple[HalfEdge, ...], ...]
    names: frozenset[str]  # of the traced shapes that made it


class PeriodicPair(NamedTuple):
    """An edge on one side of the unit cell, and its image on the other side."""

    edge: int
    image: int
    is_same_way: bool


@dataclass(frozen=True)
class Layout:
    edges: tuple[Edge, ...]
    faces: tuple[Face, ...]
    periodic_pairs: tuple[PeriodicPair, ...]
    open_gas: int  # the face of gas that reaches the cell's outer rim
    seam: str | None  # the interface where one fin's strip touches the next, if they can touch
    has_contact: bool  # whether the fin meets the wall through a contact resistance
    is_round: bool  # whether the wall is curved in the section, as under longitudinal fins
    is_half: bool  # whether its mirror image in y = 0 completes it

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """A layout is the key of several caches, so its hash is computed only once."""
        return hash((self.edges, self.faces))

    @cached_property
    def edge_ends(self) -> Ints:
        return np.array([edge.ends for edge in self.edges])

    def regions(self, in_skip: bool) -> list[str]:
        """Return the region of each face, where the weld is present or in one of its skips."""
        return [face.fill.skipped_region if in_skip else face.fill.region for face in self.faces]

    @cached_property
    def has_skips(self) -> bool:
        return self.regions(in_skip=True) != self.regions(in_skip=False)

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

    @cached_property
    def solid_faces(self) -> dict[int, Face]:
        return {number: face for number, face in enumerate(self.faces) if face.fill.is_solid}

    @cached_property
    def solid_points(self) -> list[int]:
        return sorted({point for edge in self.solid_edges.values() for point in edge.ends})

    def interface_between(self, inner: Fill, outer: Fill) -> str | None:
        """Return the name of the interface between two fills, if they have one in this order."""
        is_isolated = inner.is_isolated and inner.region in POOR_CONDUCTORS
        if is_isolated and outer.region in (*FIN_METAL_REGIONS, "sleeve"):
            return INSULATED
        if inner.region == "tube" and outer.region == "sleeve":
            return "bond"
        if inner.region in WALL_REGIONS and outer.region == "fin":
            return "contact" if self.has_contact and not outer.is_fused else None
        # The seam is where the strip that makes one fin touches that of the next, as feet do.
        if inner.strip is None or outer.strip is None or inner.strip >= outer.strip:
            return None
        is_metal = inner.region == outer.region == "fin"
        return self.seam if is_metal or self.seam == INSULATED else None

    def interface_of(self, edge: Edge) -> str | None:
        """Return the name of the interface that lies on an edge, if there is one."""
        fills = self.fills(edge)
        left, right = fills[0], fills[-1]
        return self.interface_between(left, right) or self.interface_between(right, left)

    @cached_property
    def interfaces(self) -> set[str]:
        return {name for name in map(self.interface_of, self.edges) if name}

    def reached(self, starts: Iterable[int], passable: set[int], barriers: set[str]) -> set[int]:
        """Return the `passable` faces that a chain of them joins to `starts`.

        The chain may run on into the next unit cell, but crosses no interface named in `barriers`.
        """
        edges = self.edges
        touching = [set(edge.faces) for edge in edges if self.interface_of(edge) not in barriers]
        touching += [
            {*edges[pair.edge].faces, *edges[pair.image].faces} for pair in self.periodic_pairs
        ]
        touching = [faces for faces in touching if faces <= passable]
        reached: set[int] = set()
        front = passable.intersection(starts)
        while front:
            reached |= front
            front = {face for faces in touching if faces & front for face in faces} - reached
        return reached
