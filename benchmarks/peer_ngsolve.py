"""The linear sweep in NGSolve, on half a pitch with hp refinement and static condensation.

Arguments: the fields of `Settings`, and then a stride through the cases.
Prints the heat rates as JSON.
"""

import json
import sys
from itertools import pairwise
from typing import NamedTuple, Self

import ngsolve as ng
from netgen.geom2d import SplineGeometry
from netgen.meshing import NgException

import workload as w
from ngsolve_tools import factorise, use_one_quiet_thread

_METAL, _AIR = 1, 2  # Netgen's numbers for the two domains
_LARGEST_CELL = 20  # mm, which sets no limit


class Settings(NamedTuple):
    order: int
    levels: int  # of geometric refinement into the corners
    factor: float  # by which cells shrink from one level to the next
    grading: float  # Netgen's limit on how fast cells grow

    @classmethod
    def parse(cls, order: str, levels: str, factor: str, grading: str) -> Self:
        return cls(int(order), int(levels), float(factor), float(grading))


def section(
    gap: float,
    share: float,
    thickness: float = w.THICKNESS,
    pitch: float = w.PITCH,
    cut_depth: float = 0.0,
) -> SplineGeometry:
    """Return half a pitch: x is the radius, and y the distance from the fin's mid-plane."""
    bore, root, top, tip = w.RADIUS - w.WALL, w.RADIUS, w.RADIUS + gap, w.RADIUS + w.HEIGHT
    weld, face, edge = share * thickness / 2, thickness / 2, pitch / 2
    geometry = SplineGeometry()

    def point(x: float, y: float, corner_size: float | None = None) -> int:
        is_singular = corner_size is not None
        size = corner_size or _LARGEST_CELL
        return int(geometry.AppendPoint(x, y, hpref=int(is_singular), maxh=size))

    def line(start: int, end: int, name: str, left: int = _METAL, right: int = 0) -> None:
        geometry.Append(["line", start, end], leftdomain=left, rightdomain=right, bc=name)

    size_at_mouth = min(face - weld, face / 2)
    size_at_weld = min(weld, face - weld, 10 * gap)
    bore_under_fin = point(bore, 0)
    tip_middle = point(tip, 0)
    tip_corner = point(tip, face)
    mouth_top = point(top, face, size_at_mouth)
    mouth_bottom = point(root, face, size_at_mouth)
    surface_at_edge = point(root, edge)
    bore_at_edge = point(bore, edge)
    weld_bottom = point(root, weld, size_at_weld)
    weld_top = point(top, weld, size_at_weld)
    mid_plane = [bore_under_fin, tip_middle]
    gas_side = [tip_middle, tip_corner, mouth_top]
    if cut_depth:
        # Cells must end where the segments begin.
        mid_plane.insert(1, point(tip - cut_depth, 0))
        gas_side.insert(2, point(tip - cut_depth, face))
        line(mid_plane[1], gas_side[2], "internal", right=_METAL)
    for start, end in pairwise(mid_plane):
        line(start, end, "symmetry")
    for start, end in pairwise(gas_side):
        line(start, end, "gas")
    line(mouth_top, mouth_bottom, "gas", left=_AIR)
    line(mouth_bottom, surface_at_edge, "gas")
    line(surface_at_edge, bore_at_edge, "symmetry")
    line(bore_at_edge, bore_under_fin, "bore")
    for start, end in pairwise([mouth_bottom, weld_bottom, weld_top, mouth_top]):
        line(start, end, "internal", left=_AIR, right=_METAL)
    geometry.SetMaterial(_METAL, "metal")
    geometry.SetMaterial(_AIR, "air")
    return geometry


def refined_mesh(geometry: SplineGeometry, settings: Settings) -> ng.Mesh:
    try:
        coarse = geometry.GenerateMesh(maxh=_LARGEST_CELL, grading=settings.grading)
    except NgException:
        # A few sections in a thousand need a gentler grading.
        coarse = geometry.GenerateMesh(maxh=_LARGEST_CELL, grading=0.8 * settings.grading)
    mesh = ng.Mesh(coarse)
    mesh.RefineHP(settings.levels, settings.factor)
    return mesh


def heat_rate(mesh: ng.Mesh, order: int, weight: ng.CoefficientFunction | float) -> float:
    """Return the heat through the mesh's bore. `weight` is the radius for a section, or 1 in 3D."""
    space = ng.H1(mesh, order=order)
    u, v = space.TnT()
    k = mesh.MaterialCF({"air": w.AIR_CONDUCTIVITY}, default=w.METAL_CONDUCTIVITY)
    matrix = ng.BilinearForm(space, symmetric=True, condense=True)
    matrix += k * weight * ng.grad(u) * ng.grad(v) * ng.dx(bonus_intorder=1)
    matrix += w.BORE_FILM * weight * u * v * ng.ds("bore")
    matrix += w.GAS_FILM * weight * u * v * ng.ds("gas")
    load = ng.LinearForm(w.GAS_FILM * w.GAS_LESS_FLUID * weight * v * ng.ds("gas")).Assemble()
    above_fluid = ng.GridFunction(space)
    # The load and the answer lie on the boundary, so the condensed unknowns are never needed.
    above_fluid.vec.data = factorise(matrix) * load.vec
    flux = w.BORE_FILM * weight * above_fluid
    return float(ng.Integrate(flux * ng.ds("bore", bonus_intorder=order), mesh))


def solve(gap: float, share: float, settings: Settings) -> float:
    mesh = refined_mesh(section(gap, share), settings)
    return w.per_metre(heat_rate(mesh, settings.order, ng.x))


if __name__ == "__main__":
    use_one_quiet_thread()
    *fields, stride = sys.argv[1:]
    settings = Settings.parse(*fields)
    print(json.dumps([solve(gap, share, settings) for gap, share in w.POINTS[:: int(stride)]]))
