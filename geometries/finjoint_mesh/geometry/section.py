"""A tube's section: its shapes drawn in order, and arranged into checked faces and edges.

This is the one description of the geometry. The mesher, the areas and the sketch all read it.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from finjoint_mesh.arrays import Floats
from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry import continuity
from finjoint_mesh.geometry.arrangement import arrange
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube
from finjoint_mesh.geometry.outline import ISOLATED, MM, Outline, Part, Point, Stage, Zone, box
from finjoint_mesh.geometry.partition import Partition
from finjoint_mesh.geometry.shapes.deposit import add_deposit
from finjoint_mesh.geometry.shapes.fillet import add_fillets
from finjoint_mesh.geometry.shapes.fin import add_fin, add_serration, add_wall
from finjoint_mesh.geometry.shapes.weld import add_bridge
from finjoint_mesh.geometry.unit_cell import UnitCell

_ROUGHNESS = 1e-3  # mm, of the surfaces at a contact


@dataclass(frozen=True, eq=False)
class Section(Partition):
    """One unit cell of a tube, or half of one, with the outline that it was drawn from."""

    tube: FinnedTube
    outline: Outline

    @property
    def centre_line(self) -> Floats:
        """The fin's centre line, from the root surface to the tip."""
        # On a round wall the shoulder may have an x under that of the root's middle.
        [bend] = self.outline.leaning([(max(self.outline.shoulder[0], 0.0), 0.0)])
        return np.array([(0.0, 0.0), bend, self.points[0]])

    @property
    def centre_line_in_metres(self) -> Floats:
        return self.in_metres(self.centre_line)

    @property
    def fins(self) -> float:
        """How many fins the section holds."""
        return 0.5 if self.layout.is_half else self.outline.fins_in_cell

    @property
    def idle_parts(self) -> list[str]:
        """The names of traced shapes that later ones hide, or that lie on their own region."""
        visible = {name for face in self.layout.faces for name in face.names}
        return [part.name for part in self.outline.parts if part.name and part.name not in visible]


@lru_cache(maxsize=16)
def section_of(tube: FinnedTube) -> Section:
    """Draw the unit cell, or half of it if it is symmetric. Raise ShapeError if it cannot exist."""
    if tube.deposit != Deposit():
        section_of(tube.with_deposit(Deposit()))  # A deposit would hide what is wrong under it.
    outline = _outline_of(tube)
    return _checked_section(tube, outline, is_half=outline.is_symmetric)


@lru_cache(maxsize=16)
def whole_section_of(tube: FinnedTube) -> Section:
    """Draw the whole unit cell, even if it is symmetric."""
    section = section_of(tube)
    if not section.layout.is_half:
        return section
    return _checked_section(tube, _outline_of(tube), is_half=False)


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


def _checked_section(tube: FinnedTube, outline: Outline, is_half: bool) -> Section:
    [tip] = outline.leaning([(outline.height, 0.0)])
    fouling = MM * (tube.deposit.tip + tube.deposit.root)
    layout, points = arrange(UnitCell(outline, fouling, is_half), tip)
    if places := continuity.short_circuits(layout):
        # A real contact is as open as its surfaces are rough, so the metal is insulated in a square
        # of that size round each of these points.
        for x, y in points[places].tolist():
            square = box(x - _ROUGHNESS, x + _ROUGHNESS, y - _ROUGHNESS, y + _ROUGHNESS)
            outline.add(Part(ISOLATED, Zone(square)))
        layout, points = arrange(UnitCell(outline, fouling, is_half), tip)

    def point_in(face: int) -> Point:
        polygon = Partition(layout, points, outline.radius).polygon(layout.faces[face])
        x, y = polygon.point_on_surface().coords[0]
        return x, y

    # Where deposits meet and enclose gas, they fill it. On a clean tube, such gas is a mistake.
    if sealed := continuity.sealed_gas(layout):
        if tube.deposit == Deposit():
            fault = f"{continuity.culprit(layout, sealed[0])} seals in gas at "
            advice = (
                '; fill a closed void with "gap". If it should be open, check the fin\'s thickness '
                "and tilt, and trace it out past the fin's face"
            )
            raise ShapeError("shapes", fault, point_in(sealed[0]), advice)
        layout = continuity.filled_with_deposit(layout, sealed)
    if afloat := continuity.afloat(layout):
        piece = "fin metal" if layout.faces[afloat[0]].fill.region == "fin" else "a piece"
        fault = f"{continuity.culprit(layout, afloat[0])} leaves {piece} afloat at "
        raise ShapeError("shapes", fault, point_in(afloat[0]))
    return Section(layout, points, outline.radius, tube, outline)
