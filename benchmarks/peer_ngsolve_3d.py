"""An interrupted weld in NGSolve: a revolved half cell with hp refinement. Prints the heat rate.

Arguments: skips, order, and levels of refinement. The weld is full, 80 % long, over a 0.1 mm gap.
"""

import math
import sys
from typing import Any

import ngsolve as ng
from netgen import occ

import workload as w
from peer_ngsolve import heat_rate

GAP, COVERAGE = 0.1, 0.8


def sector(skips: int) -> Any:
    def ring(inner: float, outer: float, width: float, start: float, end: float) -> Any:
        face = occ.WorkPlane().MoveTo(inner, 0).Rectangle(outer - inner, width).Face()
        axis = occ.Axis((0, 0, 0), occ.Y)
        return face.Revolve(axis, end - start).Rotate(axis, start)

    turn, face, root = 180 / skips, w.THICKNESS / 2, w.RADIUS
    air = ring(root, root + GAP, face, COVERAGE * turn, turn)
    metal = (
        ring(root - w.WALL, root, w.PITCH / 2, 0, turn)
        + ring(root, root + w.HEIGHT, face, 0, turn)
        - air
    )
    metal.mat("metal")
    air.mat("air")
    whole = occ.Glue([metal, air])
    for side in whole.faces:
        radii = [math.hypot(v.p.x, v.p.z) for v in side.vertices]
        heights = [v.p.y for v in side.vertices]
        if max(radii) < root - w.WALL + 1e-6:
            side.name = "bore"
        elif min(radii) > root + w.HEIGHT - 1e-6 or (
            min(radii) > root - 1e-6 and min(heights) > face - 1e-6
        ):
            side.name = "gas"
    for edge in whole.edges:
        places = [(math.hypot(v.p.x, v.p.z), v.p.y) for v in edge.vertices]
        is_at_joint = all(
            root - 1e-6 < r < root + GAP + 1e-6 and y < face + 1e-6 for r, y in places
        )
        if is_at_joint and max(y for _, y in places) > face - 1e-6:
            edge.hpref = 1
    return occ.OCCGeometry(whole)


if __name__ == "__main__":
    ng.ngsglobals.msg_level = 0
    ng.SetNumThreads(1)
    count, order, levels = map(int, sys.argv[1:])
    mesh = ng.Mesh(sector(count).GenerateMesh(maxh=8, grading=0.7))
    mesh.RefineHP(levels, 0.2)
    mesh.Curve(order)
    print(heat_rate(mesh, order, 1.0) * 2 * count * 2 * 1000 / w.PITCH)
