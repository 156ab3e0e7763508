"""The sweep in scikit-fem: half cell, graded quadrilaterals. Prints heat rates as JSON.

Arguments: degree, growth from cell to cell, and the smallest cell over the weld's width.
"""

import json
import math
import sys
from functools import partial
from typing import Any

import numpy as np
import skfem
from scipy.sparse.linalg import splu
from skfem.helpers import dot, grad

import workload as w


def graded(start: float, end: float, first: float, growth: float) -> list[float]:
    """Cuts from `start` to `end`, finest at `start`."""
    length = abs(end - start)
    count = max(1, math.ceil(math.log1p(length * (growth - 1) / first) / math.log(growth)))
    shares = (growth ** np.arange(count + 1) - 1) / (growth**count - 1)
    return list(start + (end - start) * shares)


def section(gap: float, share: float, growth: float, depth: float) -> Any:
    root, top, weld, face = w.RADIUS, w.RADIUS + gap, share * w.THICKNESS / 2, w.THICKNESS / 2
    first = depth * min(2 * weld, (2 * weld) ** 0.75 * gap**0.25)
    xs = graded(root, root - w.WALL, first, growth) + graded(top, root + w.HEIGHT, first, growth)
    xs += graded(root, root + gap / 2, first, growth) + graded(top, root + gap / 2, first, growth)
    ys = graded(weld, 0, first, growth) + graded(face, w.PITCH / 2, depth, growth)
    ys += graded(weld, (weld + face) / 2, first, growth) + graded(
        face, (weld + face) / 2, depth, growth
    )
    mesh = skfem.MeshQuad.init_tensor(np.unique(np.round(xs, 10)), np.unique(np.round(ys, 10)))
    return mesh.remove_elements(mesh.elements_satisfying(lambda x: (x[0] > root) & (x[1] > face)))


def solve(gap: float, share: float, degree: int, growth: float, depth: float) -> float:
    element = skfem.ElementQuad2() if degree == 2 else skfem.ElementQuadP(degree)
    mesh = section(gap, share, growth, depth)
    # The inverse map's Newton iteration cannot reach its own tolerance in the thinnest cells.
    mapping = mesh.mapping()
    mapping.invF = partial(mapping.invF, newton_tol=1e-7)
    outer = mesh.boundary_facets()
    x, y = mesh.p[:, mesh.facets[:, outer]].mean(axis=1)
    is_bore = x < w.RADIUS - w.WALL + 1e-9
    films = np.where(is_bore, w.BORE_FILM, w.GAS_FILM * ((y > 1e-9) & (y < w.PITCH / 2 - 1e-9)))
    x, y = mesh.p[:, mesh.t].mean(axis=1)
    is_air = (x > w.RADIUS) & (x < w.RADIUS + gap) & (y > share * w.THICKNESS / 2)
    rule = 2 * degree + 1
    cells = skfem.Basis(mesh, element, intorder=rule)
    facets = skfem.FacetBasis(mesh, element, facets=outer, intorder=rule)

    def conduction(trial: Any, test: Any, at: Any) -> Any:
        return at.weight * dot(grad(trial), grad(test))

    weight = np.where(is_air, w.AIR, w.METAL)[:, None] * cells.global_coordinates()[0]
    film = films[:, None] * facets.global_coordinates()[0]
    matrix = skfem.BilinearForm(conduction).assemble(cells, weight=weight)
    matrix += skfem.BilinearForm(lambda u, v, at: at.film * u * v).assemble(facets, film=film)
    on_facets = skfem.LinearForm(lambda v, at: at.film * v)
    load = w.DIFFERENCE * on_facets.assemble(facets, film=film * ~is_bore[:, None])
    excess = splu(matrix.tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve(load)
    return w.per_metre(on_facets.assemble(facets, film=film * is_bore[:, None]) @ excess)


if __name__ == "__main__":
    settings = int(sys.argv[1]), float(sys.argv[2]), float(sys.argv[3])
    print(json.dumps([solve(gap, share, *settings) for gap, share in w.POINTS]))
