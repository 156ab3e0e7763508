"""Where the cuts lie that make up a weld's throat, and the joint's other sections."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.dimensions import FinnedTube
from finjoint_mesh.geometry.foot_cuts import cuts_across_the_foot
from finjoint_mesh.geometry.outline import GAS, MM, Outline, rotated
from finjoint_mesh.geometry.polygons import ROUNDING, inner_part, repeated, union
from finjoint_mesh.geometry.section import section_of, whole_section_of
from finjoint_mesh.geometry.throat import (
    SAME_LENGTH,
    Route,
    free_space,
    is_plain_bridge,
    routes_by_each_void,
    shortest_routes,
    weld_throat,
)

# Bending falls as the square of a cut's length, so none counts beyond this many fin thicknesses.
_WIDEST_WELD = 3
# A cut must also be well short of the unit cell, or it would come near its own image in the next.
_SHARE_OF_PERIOD = 0.7
# A ligament under this share of its section carries little, and its bending is a corner's peak.
_LEAST_SHARE = 0.05

# Up to this share of its height, a fin carries about the force that crosses its root.
_NEAR_THE_ROOT = 0.25


class CrossSection(NamedTuple):
    """Cuts that together part the fin from the tube, in metres."""

    length: float
    cuts: Floats  # (cut, end, coordinate)
    is_throat: bool


@lru_cache(maxsize=64)
def throat_cuts(tube: FinnedTube) -> Floats:
    """Return the two ends of each cut in an annular fin's mesh, shaped (cut, end, coordinate).

    A bridge is cut at mid-gap. Where other cuts are equally short, as they are all along a foot,
    the outermost are all returned. A weld that is wider than the fin has the fin's throat, which is
    cut where it is first bare. Its own cuts are returned too, since it may be bent far more.
    """
    section = section_of(tube)
    outline = section.outline
    if is_plain_bridge(section):
        spans = outline.thickness / 2 * np.array(tube.weld.bridges)
        cuts = [[(outline.gap / 2, start), (outline.gap / 2, end)] for start, end in spans]
        return section.in_metres(np.array(cuts))
    routes = shortest_routes(tube, outline.thickness)
    found: list[Floats] = []
    if min((route.length for route in routes), default=math.inf) > outline.thickness - SAME_LENGTH:
        found += _across_the_fin(outline)
        routes = shortest_routes(tube, _longest_cut(outline))
    for route in routes:
        if route.length < min(other.length for other in routes) + SAME_LENGTH:
            found += _cuts_of(tube, route)
    return section.in_metres(np.array(found))


@lru_cache(maxsize=64)
def cross_sections(tube: FinnedTube) -> list[CrossSection]:
    """Return the sections that may be the most stressed, or none for a plain bridge.

    They are the bare fin's, those by way of each void, notch or contact, and those across a foot.
    """
    section = section_of(tube)
    if is_plain_bridge(section):
        return []
    outline, whole = section.outline, whole_section_of(tube)
    # A route by way of the next fin's voids would cross the gas, or run along the wall.
    open_space = union(repeated(outline, [*whole.polygons(GAS), *whole.polygons("gap")]))
    found = [(outline.thickness, list(_across_the_fin(outline)))]
    for route in routes_by_each_void(tube, _longest_cut(outline)):
        cuts = _cuts_of(tube, route)
        inner_parts = [inner_part(*cut) for cut in cuts]
        if cuts and not shapely.dwithin(inner_parts, open_space, ROUNDING).any():
            found.append((min(route.length, outline.thickness), cuts))
    if outline.foot_layers:
        found += _across_the_foot(tube, outline)
    sections = []
    for length, cuts in found:
        ends = section.in_metres(np.array(cuts))
        sections.append(
            CrossSection(length / MM, ends, bool(np.isin(ends, throat_cuts(tube)).all()))
        )
    return sections


def has_sliver(tube: FinnedTube) -> bool:
    """Whether the throat has a ligament so thin that its bending is left out."""
    if is_plain_bridge(section_of(tube)):
        return False
    routes = shortest_routes(tube, MM * tube.thickness)
    return any(len(_wide_steps(route)) < len(route.steps) for route in routes)


def is_throat_far_up(tube: FinnedTube) -> bool:
    """Whether the throat is a neck of the fin, which holds only the fin's outer part."""
    height = float(throat_cuts(tube)[..., 0].min()) - tube.radius
    return weld_throat(tube) < tube.thickness and height > _NEAR_THE_ROOT * tube.height


def _wide_steps(route: Route) -> list[tuple[shapely.Geometry, shapely.Geometry]]:
    return [(a, b) for a, b in route.steps if a.distance(b) >= _LEAST_SHARE * route.length]


def _longest_cut(outline: Outline) -> float:
    reach = min(_WIDEST_WELD * outline.thickness, _SHARE_OF_PERIOD * outline.period)
    return max(reach, outline.thickness)


def _cuts_of(tube: FinnedTube, route: Route) -> list[Floats]:
    steps = _wide_steps(route) or route.steps
    return [cut for voids in steps for cut in _cuts_between(tube, *voids)]


def _across_the_fin(outline: Outline) -> Iterator[Floats]:
    """Yield the cut just above any foot, gap and bead, for each fin in the unit cell."""
    corners = [point for bead in outline.beads for point in bead.zone.polygon or ()]
    upright = rotated([outline.shoulder, *corners], outline.shoulder, -outline.lean)
    x = max(x for x, _ in upright)
    half = outline.half_thickness(x)
    for shift in outline.fin_shifts:
        yield np.array(outline.shifted(outline.leaning([(x, -half), (x, half)]), shift))


def _across_the_foot(tube: FinnedTube, outline: Outline) -> Iterator[tuple[float, list[Floats]]]:
    """Yield each cut, with the length that is taken to bear the fin's pull."""
    longest, throat = _longest_cut(outline), MM * weld_throat(tube)
    shortest = _LEAST_SHARE * outline.thickness
    for cut in cuts_across_the_foot(outline, free_space(tube, longest), shortest, longest):
        yield max(math.dist(*cut), throat), [cut]


def _cuts_between(tube: FinnedTube, first: shapely.Geometry, second: shapely.Geometry) -> Floats:
    """Return the shortest cuts between two voids. Each ends at a corner of one or the other."""
    lines = np.concatenate(
        [
            shapely.shortest_line(shapely.points(shapely.get_coordinates(first)), second),
            shapely.shortest_line(first, shapely.points(shapely.get_coordinates(second))),
        ]
    )
    lines = lines[shapely.length(lines) < first.distance(second) + ROUNDING]
    cuts = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    _, distinct = np.unique(cuts.round(5), axis=0, return_index=True)
    cuts = cuts[distinct]
    if len(cuts) > 1 and tube.weld.bridges:
        # Between a bridge's two parallel sides, the cuts that were found are its top and bottom.
        section = whole_section_of(tube)
        weld = union(repeated(section.outline, section.polygons("weld")))
        middle = cuts.mean(axis=0)
        is_as_short = np.linalg.norm(middle[1] - middle[0]) < first.distance(second) + ROUNDING
        if is_as_short and weld.contains(shapely.Point(middle.mean(axis=0))):
            return np.asarray(middle[None])
    return np.asarray(cuts)
