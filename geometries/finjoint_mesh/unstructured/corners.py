"""How fine the mesh must be at each corner of a section.

These rules only share out the error evenly. The error estimate does not rely on them.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from finjoint_mesh.geometry.arrangement import Edge
from finjoint_mesh.geometry.section import Section
from finjoint_mesh.mesh import Resolution

# Each layer of cells round a corner is this share of the one outside it.
LAYER_RATIO = 0.2
# A curve that turns by less is only a traced one's roughness, however near the next it runs.
_SHARP = math.radians(75)
# A convex corner of the outer surface counts for this much of one that turns the other way.
_CONVEX = 0.2


class Corner(NamedTuple):
    point: int
    size: float  # of gmsh's cells there
    layers: int  # of ever smaller cells, cut from those


def corners_of(section: Section, resolution: Resolution) -> list[Corner]:
    solid = section.solid_edges.values()
    on_window = {point for edge in solid if len(edge.faces) == 1 for point in edge.ends}
    edges = [edge for edge in solid if len(edge.faces) == 2]
    meeting: dict[int, list[Edge]] = {}
    for edge in edges:
        for point in sorted(set(edge.ends) - on_window):
            meeting.setdefault(point, []).append(edge)
    lines = np.array([shapely.LineString(section.path(edge)) for edge in edges])
    ends = np.array([edge.ends for edge in edges])
    corners = []
    for point, own in meeting.items():
        lengths, excess = [section.length(edge) for edge in own], _excess_angle(section, point, own)
        if excess < _SHARP:
            size = min(1.5 * sum(lengths) / len(lengths), 4 * min(lengths))
        else:
            others = lines[(ends != point).all(axis=1)]
            size = min(
                *lengths, shapely.distance(shapely.Point(section.points[point]), others).min()
            )
        corners.append(
            Corner(point, min(size, 2 * section.outline.thickness), _layers(excess, resolution))
        )
    return corners


def _excess_angle(section: Section, point: int, edges: list[Edge]) -> float:
    """How far the material round a point turns past a straight line: π at a crack's tip."""
    spokes = []
    # The line where segments start lies within one material, and makes no corner.
    edges = [
        edge
        for edge in edges
        if len({fill._replace(is_cut=False) for fill in section.fills(edge)}) > 1
    ] or edges
    for edge in edges:
        is_start = edge.start == point
        near, far = section.along(edge, np.array([0, 1e-3] if is_start else [1, 1 - 1e-3]))
        anticlockwise = section.faces[edge.left if is_start else edge.right].fill
        spokes.append((math.atan2(*(far - near)[::-1]), anticlockwise.is_solid))
    directions, is_solid = map(np.array, zip(*sorted(spokes), strict=True))
    angles = np.diff(directions, append=directions[0] + 2 * math.pi)
    open_angle = float(angles[~is_solid].sum())
    if len(edges) == 2:
        return (
            _CONVEX * (open_angle - math.pi)
            if open_angle > math.pi
            else abs(math.pi - float(angles[0]))
        )
    if not open_angle and any(section.surface_of(edge) for edge in edges):
        return math.pi  # a cut that ends in metal is a crack
    return float(max(math.pi / 2, math.pi - angles.min()))


def _layers(excess: float, resolution: Resolution) -> int:
    """The error at a corner falls with its cell's size to the power 2π / (π + excess)."""
    strength = min(excess / (math.pi / 2), 1.0) ** 2
    if strength <= resolution.depth:
        return 0
    power = 2 * math.pi / (math.pi + excess)
    return round(math.log(resolution.depth / strength) / math.log(LAYER_RATIO**power))
