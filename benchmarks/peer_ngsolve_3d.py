"""An interrupted weld in NGSolve, on half a pitch revolved through a sector, with hp refinement.

The weld has full penetration and covers 80 % of the turn, over a gap of 0.1 mm.
Arguments: the number of skips, the elements' order, and the levels of refinement.
Prints the heat rate.
"""

import math
import sys

import ngsolve as ng
from netgen import occ

import workload as w
from ngsolve_tools import use_one_quiet_thread
from peer_ngsolve import heat_rate

GAP = 0.1
COVERAGE = 0.8
_ROUNDING = 1e-6  # mm


def ring(inner: float, outer: float, width: float, start: float, end: float) -> occ.Solid:
    """Return a rectangle revolved about the y axis, from `start` to `end` degrees."""
    rectangle = occ.WorkPlane().MoveTo(inner, 0).Rectangle(outer - inner, width).Face()
    axis = occ.Axis((0, 0, 0), occ.Y)
    return rectangle.Revolve(axis, end - start).Rotate(axis, start)


def radii_and_heights(shape: occ.TopoDS_Shape) -> tuple[list[float], list[float]]:
    points = [vertex.p for vertex in shape.vertices]
    return [math.hypot(point.x, point.z) for point in points], [point.y for point in points]


def sector(skips: int) -> occ.OCCGeometry:
    """Return the tube from the middle of a length of weld to the middle of a skip."""
    degrees = 180 / skips
    bore, root, tip = w.RADIUS - w.WALL, w.RADIUS, w.RADIUS + w.HEIGHT
    face = w.THICKNESS / 2
    air = ring(root, root + GAP, face, COVERAGE * degrees, degrees)
    metal = ring(bore, root, w.PITCH / 2, 0, degrees) + ring(root, tip, face, 0, degrees) - air
    metal.mat("metal")
    air.mat("air")
    whole = occ.Glue([metal, air])
    for surface in whole.faces:
        radii, heights = radii_and_heights(surface)
        is_tip = min(radii) > tip - _ROUNDING
        is_in_passage = min(radii) > root - _ROUNDING and min(heights) > face - _ROUNDING
        if max(radii) < bore + _ROUNDING:
            surface.name = "bore"
        elif is_tip or is_in_passage:
            surface.name = "gas"
    for edge in whole.edges:
        radii, heights = radii_and_heights(edge)
        is_in_gap = min(radii) > root - _ROUNDING and max(radii) < root + GAP + _ROUNDING
        if is_in_gap and abs(max(heights) - face) < _ROUNDING:
            edge.hpref = 1
    return occ.OCCGeometry(whole)


if __name__ == "__main__":
    use_one_quiet_thread()
    skips, order, levels = map(int, sys.argv[1:])
    mesh = ng.Mesh(sector(skips).GenerateMesh(maxh=8, grading=0.7))
    mesh.RefineHP(levels, 0.2)
    mesh.Curve(order)
    print(w.per_metre(heat_rate(mesh, order, 1.0) * skips / math.pi))
