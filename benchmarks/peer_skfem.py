"""The linear sweep in scikit-fem, on half a pitch of graded quadrilaterals.

Arguments: the degree, the growth from cell to cell, and the smallest cell over the weld's width.
Prints the heat rates as JSON.
"""

import json
import math
import sys
from functools import partial

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import dot, grad

import workload as w

CONDUCTION = skfem.BilinearForm(lambda u, v, at: at.weight * dot(grad(u), grad(v)))
FILM_MATRIX = skfem.BilinearForm(lambda u, v, at: at.film * u * v)
FILM_LOAD = skfem.LinearForm(lambda v, at: at.film * v)


def graded(start: float, end: float, first: float, growth: float) -> list[float]:
    """Return grid lines from `start` to `end`. The cell at `start` is at most `first` long."""
    length = abs(end - start)
    count = max(1, math.ceil(math.log1p(length * (growth - 1) / first) / math.log(growth)))
    shares = (growth ** np.arange(count + 1) - 1) / (growth**count - 1)
    return list(start + (end - start) * shares)


def section(gap: float, share: float, growth: float, smallest: float) -> skfem.MeshQuad:
    """Return half a pitch: x is the radius, and y the distance from the fin's mid-plane."""
    root, top = w.RADIUS, w.RADIUS + gap
    weld, face = share * w.THICKNESS / 2, w.THICKNESS / 2
    at_weld = smallest * min(2 * weld, (2 * weld) ** 0.75 * gap**0.25)
    at_face = smallest * w.THICKNESS
    xs = [
        *graded(root, root - w.WALL, at_weld, growth),
        *graded(root, root + gap / 2, at_weld, growth),
        *graded(top, root + gap / 2, at_weld, growth),
        *graded(top, root + w.HEIGHT, at_weld, growth),
    ]
    ys = [
        *graded(weld, 0, at_weld, growth),
        *graded(weld, (weld + face) / 2, at_weld, growth),
        *graded(face, (weld + face) / 2, at_face, growth),
        *graded(face, w.PITCH / 2, at_face, growth),
    ]
    mesh = skfem.MeshQuad.init_tensor(np.unique(np.round(xs, 10)), np.unique(np.round(ys, 10)))
    return mesh.remove_elements(mesh.elements_satisfying(lambda x: (x[0] > root) & (x[1] > face)))


def solve(gap: float, share: float, degree: int, growth: float, smallest: float) -> float:
    element = skfem.ElementQuad2() if degree == 2 else skfem.ElementQuadP(degree)
    mesh = section(gap, share, growth, smallest)
    # The inverse map's Newton iteration cannot reach its own tolerance in the thinnest cells.
    mapping = mesh.mapping()
    mapping.invF = partial(mapping.invF, newton_tol=1e-7)
    boundary = mesh.boundary_facets()
    cells = skfem.Basis(mesh, element, intorder=2 * degree + 1)
    facets = skfem.FacetBasis(mesh, element, facets=boundary, intorder=2 * degree + 1)

    x, y = mesh.p[:, mesh.t].mean(axis=1)
    is_air = (x > w.RADIUS) & (x < w.RADIUS + gap) & (y > share * w.THICKNESS / 2)
    k = np.where(is_air, w.AIR_CONDUCTIVITY, w.METAL_CONDUCTIVITY)
    x, y = mesh.p[:, mesh.facets[:, boundary]].mean(axis=1)
    is_bore = x < w.RADIUS - w.WALL + 1e-9
    is_gas_side = ~is_bore & (y > 1e-9) & (y < w.PITCH / 2 - 1e-9)
    radius = facets.global_coordinates()[0]
    bore_film = w.BORE_FILM * is_bore[:, None] * radius
    gas_film = w.GAS_FILM * is_gas_side[:, None] * radius

    matrix = CONDUCTION.assemble(cells, weight=k[:, None] * cells.global_coordinates()[0])
    matrix += FILM_MATRIX.assemble(facets, film=bore_film + gas_film)
    load = w.GAS_LESS_FLUID * FILM_LOAD.assemble(facets, film=gas_film)
    factors = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
    above_fluid = factors.solve(load)
    return w.per_metre(FILM_LOAD.assemble(facets, film=bore_film) @ above_fluid)


if __name__ == "__main__":
    settings = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
    print(json.dumps([solve(gap, share, *settings) for gap, share in w.POINTS]))
