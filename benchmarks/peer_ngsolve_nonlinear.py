"""Carbon steel in NGSolve: Picard on the conductivities, Newton on the radiation.

Arguments: a JSON file of `workload.Hot` cases, order, levels of refinement, a stride through the
cases, refinement factor, grading, and the change in heat rate at which to stop.
"""

import json
import math
import sys
from pathlib import Path

import ngsolve as ng

import workload as w
from peer_ngsolve import meshed, section

STEFAN_BOLTZMANN = 5.670374419e-14  # per square millimetre


def solve(
    case: w.Hot, order: int, levels: int, factor: float, grading: float, stop: float
) -> float:
    geometry = section(case.gap, case.share, case.thickness, case.pitch, case.cut_depth)
    mesh = meshed(geometry, levels, factor, grading)
    space = ng.H1(mesh, order=order)
    (trial, test), celsius = space.TnT(), ng.GridFunction(space)
    celsius.Set((2 * case.inside + case.outside) / 3)
    air = 0.0259 + (celsius - 20) * (0.0243 / 380)
    conductivity = 1e-3 * mesh.MaterialCF({"air": air}, default=54 - 0.0333 * celsius)
    kelvin, radiation = celsius + 273.15, case.emissivity * STEFAN_BOLTZMANN
    slope = 4 * radiation * kelvin**3
    gained = radiation * ((case.outside + 273.15) ** 4 - kelvin**4) + slope * celsius
    # Segments keep their width, and their cut edges are a sink.
    cut = w.RADIUS + w.HEIGHT - case.cut_depth
    depth = ng.IfPos(ng.x - cut, cut, ng.x) if case.cut_depth else ng.x
    inner, outer = case.bore_film * 1e-6 * depth, case.gas_film * 1e-6 * depth
    matrix, load = ng.BilinearForm(space, symmetric=True, condense=True), ng.LinearForm(space)
    matrix += (
        (conductivity * depth).Compile() * ng.grad(trial) * ng.grad(test) * ng.dx(bonus_intorder=1)
    )
    matrix += inner * trial * test * ng.ds("bore")
    matrix += (outer + slope * depth).Compile() * trial * test * ng.ds("gas")
    load += inner * case.inside * test * ng.ds("bore")
    load += (outer * case.outside + gained * depth).Compile() * test * ng.ds("gas")
    if case.cut_depth:
        edges = ng.IfPos(ng.x - cut, 2 * outer / case.segment_width, 0)
        matrix += edges * trial * test * ng.dx(bonus_intorder=1)
        load += edges * case.outside * test * ng.dx(bonus_intorder=1)

    inverse, heat = None, math.inf
    while True:
        matrix.Assemble()
        source = load.Assemble().vec
        if inverse is None:
            inverse = matrix.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
        else:
            inverse.Update()
        source.data += matrix.harmonic_extension_trans * source
        celsius.vec.data = inverse * source
        celsius.vec.data += matrix.harmonic_extension * celsius.vec + matrix.inner_solve * source
        last = heat
        heat = ng.Integrate(
            inner * (celsius - case.inside) * ng.ds("bore", bonus_intorder=order), mesh
        )
        if abs(last / heat - 1) < stop:
            return w.per_metre(heat) * w.PITCH / case.pitch


if __name__ == "__main__":
    ng.ngsglobals.msg_level = 0
    ng.SetNumThreads(1)
    cases = [w.Hot(*row) for row in json.loads(Path(sys.argv[1]).read_text())]
    order, levels, stride = map(int, sys.argv[2:5])
    factor, grading, stop = map(float, sys.argv[5:])
    print(
        json.dumps([solve(case, order, levels, factor, grading, stop) for case in cases[::stride]])
    )
