"""One point of Adamiec and Urbańczyk's Figure 14 in stock DOLFINx, on a mesh that finjoint wrote.

finjoint mesh cases/adamiec.toml --out joint.xdmf
python cases/stock_dolfinx.py joint.xdmf
"""

import sys
from contextlib import suppress
from pathlib import Path

with suppress(ModuleNotFoundError):  # The DOLFINx wheel needs its loader first; conda's has none.
    import dolfinx_solver  # noqa: F401
import ufl
from dolfinx import fem, io
from dolfinx.fem.petsc import LinearProblem
from mpi4py import MPI

GAP, BORE, OUTSIDE = 5, 11, 12  # These tags are listed in docs/results.md.
K_STEEL, K_AIR = 52.0, 0.025  # W/(m·K)
H_WATER, T_WATER = 10000.0, 250.0  # W/(m²·K) and °C
H_GAS, T_GAS = 74.5, 550.0  # The film is calibrated in results/README.md; the case has 75.
TUBE_RADIUS = 0.0255  # m

path = Path(sys.argv[1])
with io.XDMFFile(MPI.COMM_WORLD, path, "r") as file:
    mesh = file.read_mesh(name="Grid")
    cell_tags = file.read_meshtags(mesh, name="Grid")
mesh.topology.create_connectivity(1, 2)
with io.XDMFFile(MPI.COMM_WORLD, path.with_stem(f"{path.stem}_facets"), "r") as file:
    facet_tags = file.read_meshtags(mesh, name="Grid")

V = fem.functionspace(mesh, ("Lagrange", 4))
k = fem.Function(fem.functionspace(mesh, ("DG", 0)))
T, v = ufl.TrialFunction(V), ufl.TestFunction(V)
ds = ufl.Measure("ds", domain=mesh, subdomain_data=facet_tags)
r = ufl.SpatialCoordinate(mesh)[0]  # The mesh is a section, which turns about x = 0.

F = k * ufl.dot(ufl.grad(T), ufl.grad(v)) * r * ufl.dx
F += H_WATER * (T - T_WATER) * v * r * ds(BORE) + H_GAS * (T - T_GAS) * v * r * ds(OUTSIDE)
options = {"ksp_type": "preonly", "pc_type": "lu", "ksp_error_if_not_converged": True}
problem = LinearProblem(ufl.lhs(F), ufl.rhs(F), petsc_options_prefix="fin_", petsc_options=options)


def fin_heat_rate(k_gap: float) -> float:
    """The heat in W that the meshed half of one fin takes from the gas."""
    k.x.array[:] = K_STEEL
    k.x.array[cell_tags.find(GAP)] = k_gap
    temperature = problem.solve()
    is_on_fin = ufl.conditional(r > TUBE_RADIUS + 1e-9, 1, 0)
    heat = fem.form(is_on_fin * H_GAS * (T_GAS - temperature) * 2 * ufl.pi * r * ds(OUTSIDE))
    return float(mesh.comm.allreduce(fem.assemble_scalar(heat)))


partial, sound = fin_heat_rate(k_gap=K_AIR), fin_heat_rate(k_gap=K_STEEL)
print(f"The fin takes {2 * partial:.4f} W, or {100 * partial / sound:.3f} % of a sound joint's.")
