"""The weld's throat: the least length of cuts through metal that parts the fin from the tube."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube, Weld
from finjoint_mesh.geometry.layout import Layout
from finjoint_mesh.geometry.outline import GAS, MM, Outline, box
from finjoint_mesh.geometry.polygons import ROUNDING, pieces_of, repeated, shifted
from finjoint_mesh.geometry.section import Section, section_of, whole_section_of
from finjoint_mesh.geometry.shapes.contact import Contact
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS
from finjoint_mesh.topology import INSULATED

# Two cuts or routes that differ by less than this many millimetres are equally short.
SAME_LENGTH = 3 * ROUNDING


class Route(NamedTuple):
    """The least `length` of cuts from the gas on one side of a fin to that on the other, in mm.

    `steps` has the two voids at the ends of each cut, on every route that is as short.
    """

    length: float
    steps: list[tuple[shapely.Geometry, shapely.Geometry]]


class _Graph(NamedTuple):
    """Voids, and the cuts between pairs of them. Nodes 0 and 1 are the gas on a fin's two sides."""

    shapes: NDArray[np.object_]
    first: Ints
    second: Ints
    steps: Floats  # the length of each cut

    def paths_from(self, side: int) -> tuple[Floats, Ints]:
        """Return each node's distance and predecessor, on paths that end at the other side."""
        from scipy import sparse  # It is slow to load, and most joints do not need it.

        starts, ends = np.append(self.first, self.second), np.append(self.second, self.first)
        is_kept = starts != 1 - side
        edges = np.tile(self.steps, 2)[is_kept], (starts[is_kept], ends[is_kept])
        matrix = sparse.csr_array(edges, shape=(len(self.shapes), len(self.shapes)))
        distances, before = sparse.csgraph.dijkstra(matrix, indices=side, return_predecessors=True)
        return distances, before


def weld_throat(tube: FinnedTube) -> float:
    """Return the throat in metres. Voids, gas and contacts cost nothing to cross.

    A lumped weld counts as the bridge that it stands for, and an interrupted one as its welded
    section. A fin's taper is no fault of its joint, so a cut through solid metal from face to face
    counts as the thickness at the root, and no throat is more than that. A cut by way of a void
    counts only the metal that is really there, however far up a tapered fin that void lies.
    """
    section = section_of(tube)
    if tube.weld.coverage == 0 or not _is_joined_by_metal(section.layout):
        return 0.0
    if is_plain_bridge(section):
        return tube.weld.share * tube.thickness  # That is what the penetration means.
    return shortest_cut(tube)


def is_plain_bridge(section: Section) -> bool:
    """Whether an upright fin stands on its edge, with no weld but what crosses its gap."""
    return not (section.tube.extras or section.outline.beads)


@lru_cache(maxsize=256)
def _is_joined_by_metal(layout: Layout) -> bool:
    """Whether a chain of metal faces leads from the wall to the fin, and crosses no interface."""
    regions = dict(enumerate(layout.regions(in_skip=False)))
    wall = {face for face, region in regions.items() if region in WALL_REGIONS}
    metal = {face for face, region in regions.items() if region in FIN_METAL_REGIONS}
    return layout.reached(wall, wall | metal, barriers={"contact", INSULATED}) != wall


def shortest_cut(tube: FinnedTube) -> float:
    """Measure the throat on the section. Of a channel's two fins, the weaker counts."""
    routes = shortest_routes(tube, MM * tube.thickness)
    return min([tube.thickness, *(route.length / MM for route in routes)])


@lru_cache(maxsize=64)
def shortest_routes(tube: FinnedTube, longest_cut: float) -> list[Route]:
    """Return the route past each fin of the unit cell, or none if the joint has no voids.

    It is the shortest path in a graph whose nodes are the voids and contacts, and whose edges are
    straight cuts between two of them, of up to `longest_cut` millimetres.
    """
    return [_shortest_path(graph) for graph in _graphs(tube, longest_cut)]


def routes_by_each_void(tube: FinnedTube, longest_cut: float) -> Iterator[Route]:
    """Yield the shortest route by way of each void, and the one straight across the fin there.

    The shortest may slant to a void further up the fin, and so miss the metal beside this one.
    """
    for graph in _graphs(tube, longest_cut):
        paths = _paths_by_each_void(graph)
        for level in _levels(graph):
            paths |= _paths_by_each_void(level)
        for path, length in paths.items():
            pairs = pairwise(graph.shapes[list(path)])
            yield Route(length, [(a, b) for a, b in pairs if a.distance(b) >= 2 * ROUNDING])


def free_space(tube: FinnedTube, longest_cut: float) -> shapely.Geometry:
    """Return the gas, the voids and the contacts round a joint. It is empty for a sound one."""
    graphs = _graphs(tube, longest_cut)
    return shapely.union_all(graphs[0].shapes if graphs else [])


def _paths_by_each_void(graph: _Graph) -> dict[tuple[int, ...], float]:
    """Return each path's nodes and its length, unless it would go to its void and turn back."""
    (from_start, to_start), (from_end, to_end) = graph.paths_from(0), graph.paths_from(1)
    lengths = from_start + from_end
    paths = {}
    for void in (np.flatnonzero(np.isfinite(lengths[2:])) + 2).tolist():
        path = (*_chain(to_start, void)[::-1], *_chain(to_end, void)[1:])
        if len(set(path)) == len(path):
            paths[path] = float(lengths[void])
    return paths


def _levels(graph: _Graph) -> Iterator[_Graph]:
    """Yield the graph with only those voids that are as far from the tube as some one void is."""
    low, _, high, _ = shapely.bounds(graph.shapes).T
    is_beside = (low <= high[2:, None] + ROUNDING) & (high >= low[2:, None] - ROUNDING)
    is_beside[:, :2] = True
    for is_kept in np.unique(is_beside, axis=0):
        cuts = is_kept[graph.first] & is_kept[graph.second]
        yield _Graph(graph.shapes, graph.first[cuts], graph.second[cuts], graph.steps[cuts])


def _chain(predecessors: Ints, node: int) -> list[int]:
    nodes = [node]
    while predecessors[nodes[-1]] >= 0:
        nodes.append(int(predecessors[nodes[-1]]))
    return nodes


@lru_cache(maxsize=64)
def _graphs(tube: FinnedTube, longest_cut: float) -> list[_Graph]:
    tube = _as_welded(tube)
    if tube.has_sound_joint:
        return []
    section = whole_section_of(tube)
    outline = section.outline
    gas = shapely.union_all(section.polygons(GAS))
    # Gas that was traced, such as an undercut, is a node of its own and no part of a passage.
    traced = [shapely.Polygon(part.zone.polygon) for part in outline.parts if part.region == GAS]
    notched = shapely.union_all(repeated(outline, traced)).buffer(ROUNDING, join_style="mitre")
    notches = shapely.get_parts(gas & notched)
    voids = repeated(outline, [*section.polygons("gap"), *notches, *_contacts(section)])
    return [
        _graph(_passages(outline, gas - notched, shift), voids, longest_cut)
        for shift in outline.fin_shifts
    ]


def has_closed_gap(weld: Weld) -> bool:
    """Whether part of the root is not welded, and yet touches the wall."""
    return weld.share < 1 and not weld.has_gap


def _as_welded(tube: FinnedTube) -> FinnedTube:
    """Return the clean tube, with any closed gap drawn as a contact all along the root.

    A section has no edge where a gap is closed. `_contacts` takes the welds out of that contact.
    """
    weld = replace(tube.weld, lumped=False)
    extras = tube.extras
    if has_closed_gap(weld):
        extras = (*(shape for shape in extras if not isinstance(shape, Contact)), Contact())
    return replace(tube, weld=weld, extras=extras, deposit=Deposit())


def _contacts(section: Section) -> list[shapely.Geometry]:
    """Return the lines where one foot touches the next, or a pressed fin touches the wall."""
    between_feet = []
    on_wall = []
    for edge in section.layout.edges:
        if section.layout.interface_of(edge) in ("contact", INSULATED):
            if not section.layout.touches(edge, *WALL_REGIONS):
                between_feet.append(section.path(edge))
            elif section.tube.extra(Contact):
                on_wall.append(section.path(edge))
    pressed = shapely.MultiLineString(on_wall)
    weld = section.tube.weld
    if has_closed_gap(weld):
        welds = [shapely.Polygon(section.outline.seat(*ends, 0.0).polygon) for ends in weld.bridges]
        pressed -= shapely.union_all(repeated(section.outline, welds))
    lines = shapely.line_merge([shapely.MultiLineString(between_feet), pressed])
    return list(shapely.get_parts(lines))


def _passages(outline: Outline, gas: shapely.Geometry, fin_shift: float) -> list[shapely.Geometry]:
    """Return the gas on the -y side of one fin, and that on its +y side."""
    far = 10 * (outline.radius + outline.height + outline.period)
    sides = [outline.leaning(box(-far, far, 0, y)) for y in (-far, far)]
    low, high = (gas & shapely.Polygon(outline.shifted(side, fin_shift)) for side in sides)
    if outline.is_whole_tube:
        return [low, high]
    before, after = shifted(outline, high, -outline.period), shifted(outline, low, outline.period)
    # The halves are not united, because GEOS can lose one of two that meet within round-off.
    return [shapely.MultiPolygon(pieces_of(halves)) for halves in ([low, before], [high, after])]


def _graph(passages: list[shapely.Geometry], voids: list[shapely.Geometry], limit: float) -> _Graph:
    # GEOS crashes on a prepared line of no length, which round-off can leave of a contact.
    nodes = [*passages, *(void for void in voids if void.length > ROUNDING)]
    shapes = shapely.simplify(nodes, ROUNDING)
    shapely.prepare(shapes)
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", limit)
    # No step joins the two passages directly, since they meet over the tip.
    first, second = pairs[:, (pairs[0] < pairs[1]) & (pairs[1] > 1)]
    steps = shapely.length(shapely.shortest_line(shapes[first], shapes[second]))
    steps[steps < 2 * ROUNDING] = 0.0  # A zero that is stored is an edge of no length.
    return _Graph(shapes, first, second, steps)


def _shortest_path(graph: _Graph) -> Route:
    shapes, first, second, steps = graph
    (from_start, _), (from_end, _) = graph.paths_from(0), graph.paths_from(1)
    length = float(from_start[1])
    by_way_of = steps + np.minimum(
        from_start[first] + from_end[second], from_start[second] + from_end[first]
    )
    is_used = (steps > 0) & (by_way_of < length + SAME_LENGTH)
    return Route(length, list(zip(shapes[first[is_used]], shapes[second[is_used]], strict=True)))
