"""The shortest cuts that part a fin from its tube, as a path from the gas on one side to the other.

The path's nodes are the section's voids and contacts, and a step is a straight cut between two.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np
import shapely
from scipy.sparse import csgraph

from finjoint_mesh.arrays import Floats
from finjoint_mesh.dimensions import Deposit, FinnedTube
from finjoint_mesh.names import WALL_REGIONS
from finjoint_mesh.outline import GAS, MM, Outline
from finjoint_mesh.polygons import ROUNDING, faces_of, neighbours, pieces_of, repeated, shifted
from finjoint_mesh.section import Section, section_of
from finjoint_mesh.shapes.contact import Contact
from finjoint_mesh.topology import INSULATED


@lru_cache(maxsize=64)
def shortest_parting(tube: FinnedTube) -> float:
    """In metres, and at most the fin's thickness. Of a channel's two fins, the weaker counts."""
    tube = _as_welded(tube)
    if tube.has_sound_joint:
        return tube.thickness
    section = section_of(tube)
    outline = section.outline
    gas = shapely.union_all(faces_of(section, GAS))
    traced = [shapely.Polygon(part.zone.polygon) for part in outline.parts if part.region == GAS]
    notched = shapely.union_all(repeated(outline, traced)).buffer(ROUNDING, join_style="mitre")
    notches = shapely.get_parts(gas & notched)
    voids = repeated(outline, [*faces_of(section, "gap"), *notches, *_contacts(section)])
    lengths = [
        _shortest_path([*_passages(outline, gas - notched, place), *voids], outline.thickness)
        for place in outline.fin_places
    ]
    return min(min(lengths) / MM, tube.thickness)


def _as_welded(tube: FinnedTube) -> FinnedTube:
    """The clean tube, pressed on if part of its root has neither a weld nor a gap."""
    weld, extras = replace(tube.weld, lumped=False), tube.extras
    if weld.share < 1 and not weld.has_gap:
        extras = (*(shape for shape in extras if not isinstance(shape, Contact)), Contact())
    return replace(tube, weld=weld, extras=extras, deposit=Deposit())


def _contacts(section: Section) -> list[shapely.Geometry]:
    """Where one foot touches the next, and where a pressed fin touches the wall."""
    outline, weld = section.outline, section.outline.tube.weld
    seams, on_wall = list[Floats](), list[Floats]()
    for edge in section.edges:
        if section.surface_of(edge) in ("contact", INSULATED):
            is_on_wall = any(section.touches(edge, wall) for wall in WALL_REGIONS)
            (on_wall if is_on_wall else seams).append(section.path(edge))
    pressed = shapely.MultiLineString(on_wall if outline.tube.extra(Contact) else [])
    if weld.share < 1 and not weld.has_gap:
        spots = [shapely.Polygon(outline.seat(*ends, 0.0).polygon) for ends in weld.bridges]
        pressed -= shapely.union_all(repeated(outline, spots))
    return list(shapely.get_parts(shapely.line_merge([shapely.MultiLineString(seams), pressed])))


def _passages(outline: Outline, gas: shapely.Geometry, place: float) -> list[shapely.Geometry]:
    """The gas on the -y side of the fin at `place`, and that on its +y side."""
    far = 10 * (outline.radius + outline.height + outline.period)
    sides = [outline.stood(outline.box(-far, far, 0, y)) for y in (-far, far)]
    low, high = (gas & shapely.Polygon(outline.shifted(side, place)) for side in sides)
    if not neighbours(outline):
        return [low, high]
    before, after = shifted(outline, high, -outline.period), shifted(outline, low, outline.period)
    # The halves are not united, because GEOS can lose one of two that meet within rounding.
    return [shapely.MultiPolygon(pieces_of(halves)) for halves in ([low, before], [high, after])]


def _shortest_path(nodes: list[shapely.Geometry], limit: float) -> float:
    """From the first node to the second by way of another, in steps no longer than `limit`."""
    # GEOS crashes on a prepared line of no length, which rounding can leave of a contact.
    shapes = shapely.simplify([node for node in nodes if node.length > ROUNDING], ROUNDING)
    shapely.prepare(shapes)
    first, second = shapely.STRtree(shapes).query(shapes, "dwithin", limit)
    first, second = first[first < second], second[first < second]
    steps = shapely.length(shapely.shortest_line(shapes[first], shapes[second]))
    lengths = np.full((len(shapes), len(shapes)), np.inf)
    lengths[first, second] = np.where(steps < 2 * ROUNDING, 0.0, steps)
    lengths[0, 1] = np.inf  # The two passages meet over the fin's tip.
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)
    return float(csgraph.dijkstra(graph, directed=False, indices=0)[1])
