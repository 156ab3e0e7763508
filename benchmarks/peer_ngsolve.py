"""The sweep in NGSolve: half cell, hp refinement, static condensation. Prints heat rates as JSON.

Arguments: order, levels of refinement, a stride through the cases, refinement factor, grading.
"""

import json
import sys
from typing import Any

import ngsolve as ng
from netgen.geom2d import SplineGeometry
from netgen.meshing import NgException

import workload as w


def section(
    gap: float,
    share: float,
    thickness: float = w.THICKNESS,
    pitch: float = w.PITCH,
    cut_depth: float = 0.0,
) -> Any:
    bore, root, top, tip = w.RADIUS - w.WALL, w.RADIUS, w.RADIUS + gap, w.RADIUS + w.HEIGHT
    weld, face, edge = share * thickness / 2, thickness / 2, pitch / 2
    geometry = SplineGeometry()
    outline = [
        (bore, 0),
        (tip, 0),
        (tip, face),
        (top, face),
        (root, face),
        (root, edge),
        (bore, edge),
    ]
    sizes = {weld: min(weld, face - weld, 10 * gap), face: min(face - weld, face / 2)}
    points = [
        geometry.AppendPoint(
            x, y, hpref=int(y in sizes and x != tip), maxh=sizes.get(y, 20) if x != tip else 20
        )
        for x, y in [*outline, (root, weld), (top, weld)]
    ]
    names = ("cut", "gas", "gas", "gas", "gas", "cut", "bore")
    lines = [(points[i], points[(i + 1) % 7], 1 + (i == 3), name) for i, name in enumerate(names)]
    if cut_depth:  # cells must end where the segments begin
        on_axis, on_face = (geometry.AppendPoint(tip - cut_depth, y) for y in (0, face))
        lines[2:3] = [(points[2], on_face, 1, "gas"), (on_face, points[3], 1, "gas")]
        lines[0:1] = [(points[0], on_axis, 1, "cut"), (on_axis, points[1], 1, "cut")]
        geometry.Append(["line", on_axis, on_face], leftdomain=1, rightdomain=1, bc="inner")
    for start, end, domain, name in lines:
        geometry.Append(["line", start, end], leftdomain=domain, bc=name)
    for start, end in ((4, 7), (7, 8), (8, 3)):
        geometry.Append(
            ["line", points[start], points[end]], leftdomain=2, rightdomain=1, bc="inner"
        )
    geometry.SetMaterial(1, "metal")
    geometry.SetMaterial(2, "air")
    return geometry


def meshed(geometry: Any, levels: int, factor: float, grading: float) -> Any:
    try:
        mesh = ng.Mesh(geometry.GenerateMesh(maxh=20, grading=grading))
    except NgException:  # a few sections in a thousand need a gentler grading
        mesh = ng.Mesh(geometry.GenerateMesh(maxh=20, grading=0.8 * grading))
    mesh.RefineHP(levels, factor)
    return mesh


def heat_rate(mesh: Any, order: int, radius: Any) -> float:
    """The integral of film × excess × radius over the bore."""
    space = ng.H1(mesh, order=order)
    trial, test = space.TnT()
    conductivity = mesh.MaterialCF({"air": w.AIR}, default=w.METAL)
    matrix = ng.BilinearForm(space, symmetric=True, condense=True)
    matrix += conductivity * radius * ng.grad(trial) * ng.grad(test) * ng.dx(bonus_intorder=1)
    matrix += w.BORE_FILM * radius * trial * test * ng.ds("bore")
    matrix += w.GAS_FILM * radius * trial * test * ng.ds("gas")
    load = ng.LinearForm(w.GAS_FILM * w.DIFFERENCE * radius * test * ng.ds("gas")).Assemble()
    excess = ng.GridFunction(space)
    # The load and the answer lie on the boundary, so the condensed unknowns are never needed.
    inverse = matrix.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    excess.vec.data = inverse * load.vec
    return float(
        ng.Integrate(w.BORE_FILM * radius * excess * ng.ds("bore", bonus_intorder=order), mesh)
    )


def solve(
    gap: float, share: float, order: int, levels: int, factor: float, grading: float
) -> float:
    mesh = meshed(section(gap, share), levels, factor, grading)
    return w.per_metre(heat_rate(mesh, order, ng.x))


if __name__ == "__main__":
    ng.ngsglobals.msg_level = 0
    ng.SetNumThreads(1)
    order, levels, stride = map(int, sys.argv[1:4])
    factor, grading = map(float, sys.argv[4:])
    cases = w.POINTS[::stride]
    print(json.dumps([solve(gap, share, order, levels, factor, grading) for gap, share in cases]))
