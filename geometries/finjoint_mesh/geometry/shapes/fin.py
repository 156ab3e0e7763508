"""The tube's wall, and the fin that stands on it."""

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.outline import BORE, MM, SERRATED, Outline, Part, Zone, mirrored
from finjoint_mesh.geometry.polygons import reaches_next_fin


def add_wall(outline: Outline) -> None:
    """Add the tube, its bore and any sleeve."""
    bond = -outline.sleeve
    bore = bond - outline.wall
    outline.add(Part(BORE, Zone(high=bore)))
    outline.add(Part("tube", Zone(low=bore, high=bond)))
    if outline.sleeve:
        outline.add(Part("sleeve", Zone(low=bond, high=0.0)))


def add_fin(outline: Outline) -> None:
    """Add the fin above any foot, of even thickness or tapered."""
    face = [outline.shoulder, (outline.height, outline.half_thickness(outline.height))]
    # A leaning fin ends square at its shoulder, but an upright one runs down to its seat.
    if not outline.lean:
        face.insert(0, (outline.under_root, outline.thickness / 2))
    outline.fin_polygon = outline.leaning(mirrored(face))
    zone = Zone(outline.fin_polygon, low=outline.base)
    outline.add(Part("fin", zone, is_strip=True), on_each_fin=True)
    if reaches_next_fin(outline, [], above=outline.base):
        dimension = "lean" if outline.lean else "thickness"
        raise ShapeError(dimension, "the fin touches the next one and plugs the passage")


def add_serration(outline: Outline, cut_depth: float) -> None:
    """Mark the segments. The cuts do not show in a section, but its mesh needs their start."""
    start = outline.height - MM * cut_depth
    if start < outline.base - 1e-6:
        raise ShapeError("cut_depth", "the cuts would go into the foot")
    outline.add(Part(SERRATED, Zone(low=start)))
