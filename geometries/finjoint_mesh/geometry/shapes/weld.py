"""A weld that is given by its dimensions: the bridge across the gap, and the fillets."""

from finjoint_mesh.errors import ShapeError
from finjoint_mesh.geometry.dimensions import Weld
from finjoint_mesh.geometry.outline import MM, Label, Outline, Part, Point, Zone
from finjoint_mesh.geometry.polygons import PLUGS, reaches_next_fin


def add_bridge(outline: Outline, weld: Weld) -> None:
    """Add the gap under the fin, and the weld metal that crosses it."""
    outline.add(Part("gap", outline.seat(-1, 1, outline.gap), is_strip=True))
    region = "lumped_joint" if weld.lumped and weld.is_partial else "weld"
    for start, end in weld.bridges:
        zone = outline.seat(start, end, outline.gap)
        outline.add(Part(region, zone, is_strip=True, is_skipped=weld.is_interrupted))
    _label_bridge(outline, weld)


def _label_bridge(outline: Outline, weld: Weld) -> None:
    low, high = map(outline.span_of, outline.seat_ends)

    def in_gap(position: float) -> Point:
        return outline.at_span(low + (position + 1) / 2 * (high - low), outline.gap / 2)

    if weld.bridges:
        text = "weld {} wide in all" if len(weld.bridges) > 1 else "weld {} wide"
        text += f": {100 * weld.share:.4g} % penetration\n(across the root, not into the tube)"
        if weld.coverage < 1:
            text += f"\nover {100 * weld.coverage:.4g} % of the turn, skips: {weld.skips}"
        start, end = map(in_gap, weld.bridges[-1])
        outline.labels.append(Label(text, (weld.share * (high - low),), start, end))
    if weld.is_partial:
        unwelded = 0.0 if weld.position == "both-sides" else -(1 + weld.share) / 2
        outline.labels.append(Label("gap {}", (outline.gap,), in_gap(unwelded)))


def add_fillets(outline: Outline, weld: Weld) -> None:
    """Add a triangle of weld metal in the corner of the +y face, or of both faces."""
    leg = MM * weld.fillet
    half = outline.thickness / 2
    if outline.is_round and half + leg > 0.7 * outline.radius:
        raise ShapeError("fillet", "its toe would be more than 45° round the tube")
    if outline.half_thickness(leg) >= half + leg:
        raise ShapeError("fillet", "the fin widens faster than the fillet narrows")
    is_skipped = weld.is_interrupted
    polygons = []
    for side in (1,) if weld.position == "side" else (-1, 1):
        toe = outline.at_depth(0, side * (half + leg))
        top, middle = outline.leaning([(leg, side * outline.half_thickness(leg)), (leg, 0)])
        # The polygon runs on into the fin and the wall, so that it leaves no slit of gas.
        polygon = toe, top, middle, (outline.under_root, 0), (outline.under_root, toe[1])
        polygons.append(polygon)
        outline.add(Part("fillet", Zone(polygon), fills_gas_only=True, is_skipped=is_skipped))
        triangle = toe, top, outline.at_depth(0, side * half)
        outline.beads.append(Part("fillet", Zone(triangle), is_skipped=is_skipped))
    if reaches_next_fin(outline, polygons):
        raise ShapeError("fillet", PLUGS)
    outline.labels.append(Label("fillet, leg {}", (leg,), (leg / 3, half + leg / 3)))
