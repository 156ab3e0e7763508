"""The surroundings of a traced joint, with and without its shapes, in the outline's millimetres."""

from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import shapely

from finjoint_mesh.dimensions import Deposit, FinnedTube
from finjoint_mesh.outline import GAS
from finjoint_mesh.polygons import ROUNDING, faces_of, grown, pieces_of, repeated
from finjoint_mesh.section import Section, section_of
from finjoint_mesh.shapes.traced import Traced


class Drawn(NamedTuple):
    """A traced shape after snapping."""

    name: str
    fill: str
    polygon: shapely.Polygon


class Overlay:
    """Each region is cut off at a `frame` round the shapes. Deposits are left out."""

    def __init__(self, tube: FinnedTube) -> None:
        self.tube = tube.with_deposit(Deposit())
        self.section = section_of(self.tube)
        self.outline = self.section.outline
        self.shapes = [
            Drawn(part.name, part.region, shapely.Polygon(part.zone.polygon))
            for part in self.outline.parts
            if part.name
        ]
        seat = shapely.LineString(self.outline.seat_ends)
        contents = shapely.GeometryCollection([seat, *(shape.polygon for shape in self.shapes)])
        self.frame = grown(contents.envelope, 2 * self.outline.thickness).envelope

    def polygons(self, *fills: str) -> list[shapely.Polygon]:
        return [shape.polygon for shape in self.shapes if shape.fill in fills]

    def visible(self, fill: str) -> shapely.Geometry:
        """What later shapes leave of the voids with one fill."""
        left = shapely.Polygon()
        for shape in self.shapes:
            left = left | shape.polygon if shape.fill == fill else left - shape.polygon
        return shapely.MultiPolygon(pieces_of(left))

    @cached_property
    def voids(self) -> shapely.Geometry:
        """The traced voids and notches that show."""
        return self.visible("gap") | self.visible(GAS)

    @cached_property
    def beads(self) -> shapely.Geometry:
        return shapely.union_all([shapely.Polygon(), *self.polygons("weld")])

    @cached_property
    def hollow(self) -> shapely.Geometry:
        """All that is not metal, as traced."""
        return self._region(self.section, "gap", GAS)

    @cached_property
    def untraced_gas(self) -> shapely.Geometry:
        return self._region(self._untraced, GAS)

    @cached_property
    def untraced_gap(self) -> shapely.Geometry:
        """The unwelded part of the case's own gap."""
        return self._region(self._untraced, "gap")

    @cached_property
    def _untraced(self) -> Section:
        extras = tuple(shape for shape in self.tube.extras if not isinstance(shape, Traced))
        return section_of(replace(self.tube, extras=extras))

    def _region(self, section: Section, *regions: str) -> shapely.Geometry:
        # Each face is grown and shrunk again, so that no seam is left between two cells.
        faces = [face.simplify(ROUNDING) for face in faces_of(section, *regions)]
        near = [face & self.frame for face in repeated(self.outline, faces)]
        whole = shapely.union_all([shapely.Polygon(), *(grown(face, ROUNDING) for face in near)])
        return grown(whole, -ROUNDING).simplify(ROUNDING)

    def reaches_frame(self, piece: shapely.Geometry) -> bool:
        return bool(piece.dwithin(self.frame.exterior, 10 * ROUNDING))


@lru_cache(maxsize=8)
def overlay_of(tube: FinnedTube) -> Overlay:
    return Overlay(tube)
