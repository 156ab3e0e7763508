"""Carbon steel in NGSolve: Picard iteration on the conductivities, and Newton's on the radiation.

Arguments: the fields of `peer_ngsolve.Settings`, a stride through the cases, a JSON file of
`workload.SteelCase` rows, and the relative change in heat rate at which to stop.
Prints the heat rates as JSON.
"""

import json
import math
import sys
from pathlib import Path

import ngsolve as ng

import workload as w
from ngsolve_tools import CELSIUS_ZERO, STEFAN_BOLTZMANN, factorise, use_one_quiet_thread
from peer_ngsolve import Settings, refined_mesh, section


def solve(case: w.SteelCase, settings: Settings, tolerance: float) -> float:
    geometry = section(case.gap, case.welded_share, case.thickness, case.pitch, case.cut_depth)
    mesh = refined_mesh(geometry, settings)
    space = ng.H1(mesh, order=settings.order)
    u, v = space.TnT()
    celsius = ng.GridFunction(space)
    celsius.Set((2 * case.inside_celsius + case.outside_celsius) / 3)

    # In W/(m·K): air is a line through its values at 20 and 400 °C, and steel is EN 1993-1-2's.
    air = 0.0259 + (celsius - 20) * (0.0243 / 380)
    steel = 54 - 0.0333 * celsius
    k = 1e-3 * mesh.MaterialCF({"air": air}, default=steel)
    # Linearised about the last iterate, the radiation gained is `intercept - slope * u`.
    kelvin = celsius + CELSIUS_ZERO
    emittance = case.emissivity * STEFAN_BOLTZMANN
    slope = 4 * emittance * kelvin**3
    intercept = emittance * ((case.outside_celsius + CELSIUS_ZERO) ** 4 - kelvin**4)
    intercept += slope * celsius
    # Segments keep their width, so the depth of the section stops growing where they begin.
    cut_radius = w.RADIUS + w.HEIGHT - case.cut_depth
    depth = ng.IfPos(ng.x - cut_radius, cut_radius, ng.x) if case.cut_depth else ng.x
    bore_film = case.bore_film * depth
    gas_film = case.gas_film * depth

    dx = ng.dx(bonus_intorder=1)
    matrix = ng.BilinearForm(space, symmetric=True, condense=True)
    matrix += (k * depth).Compile() * ng.grad(u) * ng.grad(v) * dx
    matrix += bore_film * u * v * ng.ds("bore")
    matrix += (gas_film + slope * depth).Compile() * u * v * ng.ds("gas")
    load = ng.LinearForm(space)
    load += bore_film * case.inside_celsius * v * ng.ds("bore")
    load += (gas_film * case.outside_celsius + intercept * depth).Compile() * v * ng.ds("gas")
    if case.cut_depth:
        # The film on a segment's two cut edges is spread over its volume.
        edge_film = ng.IfPos(ng.x - cut_radius, 2 * gas_film / case.segment_width, 0)
        matrix += edge_film * u * v * dx
        load += edge_film * case.outside_celsius * v * dx
    into_bore = (
        bore_film * (celsius - case.inside_celsius) * ng.ds("bore", bonus_intorder=settings.order)
    )

    inverse = factorise(matrix)
    heat = math.inf
    while True:
        # The conductivities need the condensed unknowns too, so each step recovers them.
        source = load.Assemble().vec
        source.data += matrix.harmonic_extension_trans * source
        celsius.vec.data = inverse * source
        celsius.vec.data += matrix.harmonic_extension * celsius.vec + matrix.inner_solve * source
        previous = heat
        heat = ng.Integrate(into_bore, mesh)
        if abs(previous / heat - 1) < tolerance:
            return w.per_metre(heat, case.pitch)
        matrix.Assemble()
        inverse.Update()


if __name__ == "__main__":
    use_one_quiet_thread()
    *fields, stride, path, tolerance = sys.argv[1:]
    settings = Settings.parse(*fields)
    rows = json.loads(Path(path).read_text())[:: int(stride)]
    print(json.dumps([solve(w.SteelCase(*row), settings, float(tolerance)) for row in rows]))
