"""Where the mesh's nodes lie on each edge of a section, as shares of the edge from 0 to 1."""

import math

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.outline import MM
from finjoint_mesh.geometry.section import Section
from finjoint_mesh.unstructured.corners import Corner

_LONGEST_ARC = 0.2
# A node is copied across a layer that is thinner than this share of the cells on its other side.
_THIN = 0.25

type Cuts = dict[int, Floats]


def divide_edges(section: Section, corners: list[Corner], slope: float) -> Cuts:
    """A cell may be as large as a corner's size, plus `slope` times its distance from it."""
    centres, sizes = section.points[[c.point for c in corners]], np.array([c.size for c in corners])
    tube, cuts = section.tube, {}
    # The temperature in a wall is logarithmic, which a cell wider than the bore cannot follow.
    longest = math.inf if tube.kind == "straight" else MM * tube.plain.bore_radius
    for number, edge in section.solid_edges.items():
        shares, length = (
            np.linspace(0, 1, 2 + int(abs(edge.sweep) / _LONGEST_ARC)),
            section.length(edge),
        )
        while True:
            middles = (shares[:-1] + shares[1:]) / 2
            places = section.along(edge, middles)
            allowed = (sizes + slope * np.linalg.norm(places[:, None] - centres, axis=2)).min(
                axis=1
            )
            allowed = np.minimum(allowed, longest + np.maximum(places[:, 0], 0))
            if not (is_long := np.diff(shares) * length > 1.001 * allowed).any():
                break
            shares = np.sort(np.append(shares, middles[is_long]))
        cuts[number] = shares
    if section.outline.is_round:
        _flatten_arcs(section, cuts)
    _match_twins(section, cuts)
    _copy_across_thin_layers(section, cuts)
    _match_twins(section, cuts)
    return cuts


def _flatten_arcs(section: Section, cuts: Cuts) -> None:
    """Split an arc where it would bulge across a cell that has a straight line for its far side."""
    straight = shapely.multilinestrings(
        [section.path(edge) for edge in section.solid_edges.values() if not edge.sweep]
    )
    for number, shares in cuts.items():
        edge = section.edges[number]
        for _ in range(12 if edge.sweep else 0):
            middles = (shares[:-1] + shares[1:]) / 2
            bulges = np.diff(shares) ** 2 * abs(edge.sweep) * section.length(edge) / 8
            room = shapely.distance(shapely.points(section.along(edge, middles)), straight)
            if not (is_bulging := bulges > 0.1 * room).any():
                break
            shares = np.sort(np.append(shares, middles[is_bulging]))
        cuts[number] = shares


def _match_twins(section: Section, cuts: Cuts) -> None:
    for low, high, is_alike in section.periodic_pairs:
        if low in cuts:
            both = np.union1d(cuts[low], cuts[high] if is_alike else 1 - cuts[high])
            cuts[low] = both[np.append(True, np.diff(both) > 1e-6)]
            cuts[high] = cuts[low] if is_alike else 1 - cuts[low][::-1]


def _copy_across_thin_layers(section: Section, cuts: Cuts) -> None:
    """Nodes that face each other give long cells square corners, so a thin void costs few."""
    numbers = list(cuts)
    nodes = np.unique(
        np.vstack([section.along(section.edges[n], cuts[n]) for n in numbers]), axis=0
    )
    paths = np.array([shapely.LineString(section.path(section.edges[n])) for n in numbers])
    reaches = [_THIN * np.diff(cuts[n]).max() * section.length(section.edges[n]) for n in numbers]
    places = shapely.points(nodes)
    near_edge, near_node = shapely.STRtree(places).query(paths, "dwithin", reaches)
    feet = shapely.line_locate_point(paths[near_edge], places[near_node], normalized=True)
    distances = shapely.distance(paths[near_edge], places[near_node])
    is_inner = (feet > 0) & (feet < 1)
    for index in np.flatnonzero(is_inner)[np.argsort(distances[is_inner], kind="stable")]:
        number, foot = numbers[near_edge[index]], feet[index]
        shares, length = cuts[number], section.length(section.edges[number])
        after = int(np.searchsorted(shares, foot))
        room = length * min(foot - shares[after - 1], shares[after] - foot)
        if room > max(distances[index] / (2 * _THIN), 1e-5):
            cuts[number] = np.insert(shares, after, foot)
