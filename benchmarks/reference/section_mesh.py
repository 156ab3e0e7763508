"""Mesh a painted section with Netgen, refined geometrically into every corner.

The mesh's x is the distance from the tube's axis. Its boundaries are named:

    bore           the inside of the tube
    base           the tube or sleeve, where it meets the gas
    fin            everything else that meets the gas
    tube_surface   the outside of the tube, where something lies on it
"""

import math
from itertools import pairwise

import ngsolve as ng
import shapely
from netgen.geom2d import SplineGeometry

from reference.section import Point, Section

# Corners are rounded to this many millimetres, so that those of two layers coincide exactly.
_GRID = 1e-7
_ANY_SIZE = 1e9


def mesh_section(section: Section, levels: int) -> ng.Mesh:
    """Return a periodic mesh with `levels` layers of ever smaller cells round each corner."""
    geometry = SplineGeometry()
    segments = _segments(section)
    materials = list(dict.fromkeys(segments.values()))
    # Netgen numbers its domains from 1, and keeps 0 for what is not meshed.
    domains = {"gas": 0} | {name: number for number, name in enumerate(materials, start=1)}
    for name in materials:
        geometry.SetMaterial(domains[name], name)
    corners = dict.fromkeys(start for start, _ in segments)
    numbers = {corner: _add_corner(geometry, section, corner) for corner in corners}

    periodic_lines: dict[float, int] = {}
    for (start, end), left in segments.items():
        right = segments.get((end, start), "gas")
        is_second_of_pair = right != "gas" and start > end
        if left == right or is_second_of_pair:
            continue
        options: dict[str, float] = {}
        is_periodic = _is_on_edge(section, start) and start[1] == end[1]
        if is_periodic:
            # Netgen ties a line to the one that it copies, and both must run the same way.
            if start > end:
                start, end = end, start
                left, right = right, left
            if start[0] in periodic_lines:
                options["copy"] = periodic_lines[start[0]]
        elif section.gap and {"gap", "lumped"} & {left, right}:
            options["maxh"] = 8 * section.gap
        curve = ["line", numbers[start], numbers[end]]
        if start[0] == end[0] and _is_bent(section, start):
            control = _tangents_crossing(_placed(section, start), _placed(section, end))
            curve = ["spline3", numbers[start], geometry.AppendPoint(*control), numbers[end]]
            # A longer cell would bulge across the thinnest layer, and be turned inside out.
            thinnest = min(b - a for a, b in pairwise(sorted(set(section.cylinders))))
            options["maxh"] = min(
                options.get("maxh", _ANY_SIZE), (section.root_radius * thinnest) ** 0.5
            )
        name = "periodic" if is_periodic else _boundary_name(section, start, left, right)
        if name == "bore":
            # The temperature is logarithmic there, which cells wider than the bore cannot follow.
            bore_radius = section.root_radius + section.bore
            options["maxh"] = min(options.get("maxh", _ANY_SIZE), bore_radius)
        line = geometry.Append(
            curve, leftdomain=domains[left], rightdomain=domains[right], bc=name, **options
        )
        if is_periodic:
            periodic_lines[start[0]] = line

    mesh = ng.Mesh(geometry.GenerateMesh(maxh=1.5 * section.thickness + 0.5, grading=0.5))
    mesh.RefineHP(levels, 0.2)
    return mesh


def _segments(section: Section) -> dict[tuple[Point, Point], str]:
    """Return the material on the left of each directed segment that is visible after painting."""
    lines = shapely.union_all([layer.polygon.boundary for layer in section.layers], grid_size=_GRID)
    segments: dict[tuple[Point, Point], str] = {}
    for piece in shapely.polygonize(lines.geoms).geoms:
        inside = piece.representative_point()
        covering = [layer.material for layer in section.layers if layer.polygon.contains(inside)]
        is_sliver = piece.area < _GRID * piece.length
        if is_sliver or not covering or covering[-1] == "gas":
            continue
        anticlockwise = shapely.geometry.polygon.orient(piece)
        for ring in (anticlockwise.exterior, *anticlockwise.interiors):
            segments |= dict.fromkeys(pairwise(ring.coords), covering[-1])
    return segments


def _boundary_name(section: Section, point: Point, left: str, right: str) -> str:
    if right != "gas":
        return "tube_surface" if "tube" in (left, right) else "internal"
    if abs(point[0] - section.bore) < _GRID:
        return "bore"
    return "base" if left in ("tube", "sleeve") else "fin"


def _add_corner(geometry: SplineGeometry, section: Section, corner: Point) -> int:
    """Add a point to the geometry, and return its number. Those on the cell's edges are smooth."""
    place = _placed(section, corner)
    if _is_on_edge(section, corner):
        return int(geometry.AppendPoint(*place))
    size = min(section.gap or _ANY_SIZE, section.thickness / 8)
    return int(geometry.AppendPoint(*place, maxh=size, hpref=1))


def _is_on_edge(section: Section, point: Point) -> bool:
    return any(abs(point[1] - edge) < _GRID for edge in section.edges)


def _is_bent(section: Section, point: Point) -> bool:
    return section.is_round and any(abs(point[0] - x) < _GRID for x in section.cylinders)


def _placed(section: Section, point: Point) -> Point:
    """Return a point's place in the mesh. Bending keeps its y, unless it is on the cell's edge."""
    radius, y = section.root_radius + point[0], point[1]
    if not _is_bent(section, point):
        return radius, y
    if _is_on_edge(section, point):
        y = radius * math.sin(y / section.root_radius)
    return math.sqrt(radius**2 - y**2), y


def _tangents_crossing(start: Point, end: Point) -> Point:
    """Return the control point that makes Netgen's spline an arc about the tube's axis."""
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    scale = (start[0] ** 2 + start[1] ** 2) / (x**2 + y**2)
    return scale * x, scale * y
