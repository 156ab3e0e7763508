"""The layer on DOLFINx, used for problems other than conduction, and against stock DOLFINx."""

import dataclasses
import re
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import finjoint
from finjoint.case.case import model_of
from finjoint.conduction import solver
from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import Film, FixedTemperature, Problem
from finjoint.fem.backend import basix, dolfinx, ufl
from finjoint.fem.linear_system import ConstrainedSystem, Sparsity
from finjoint.fem.mesh import PART, TaggedMesh, coordinate_element
from finjoint_mesh.geometry.section import section_of
from finjoint_mesh.mesh import Mesh, Resolution
from finjoint_mesh.mesher import mesh_section
from finjoint_mesh.topology import INSULATED, Topology
from helpers import ROOT, reference, run, solve, typed_in


def mesh_of(name):
    return mesh_section(section_of(model_of(reference(name)).shape), Resolution(3.0, 0.1)).mesh


@pytest.mark.parametrize("name", ["gap-centre", "traced"])
def test_stock_forms_run_on_the_mesh_and_its_tags(name):
    """The areas are the case's own: a wall of 3.6 mm on a bore of 43.8 mm, a pitch of 6.667 mm."""
    mesh = mesh_of(name)
    tagged = TaggedMesh(mesh)
    dx = ufl.Measure("dx", domain=tagged.domain, subdomain_data=tagged.cell_tags)
    ds = ufl.Measure("ds", domain=tagged.domain, subdomain_data=tagged.facet_tags)
    r = ufl.SpatialCoordinate(tagged.domain)[0]
    length = (0.5 if mesh.is_half else 1) * 6.667e-3
    bore = dolfinx.fem.assemble_scalar(dolfinx.fem.form(r * ds(tagged.tags["bore"])))
    assert bore == approx(0.0219 * length)
    wall = dolfinx.fem.assemble_scalar(dolfinx.fem.form(1 * dx(tagged.tags["tube"])))
    assert wall == approx(0.0036 * length, rel=0.02 if name == "traced" else 1e-9)
    # Neighbours are joined in DOLFINx itself, except beside some of the collapsed sides.
    facets = tagged.domain.topology.index_map(1).size_local
    joins = len(mesh.topology.sides) - facets
    assert joins >= len(mesh.topology.shared_sides) - mesh.topology.is_collapsed.sum() > 0


@pytest.mark.parametrize("name", ["gap-centre", "l-foot-welded"])
def test_a_vector_field_passes_the_patch_test(name):
    """Elasticity on a mesh with collapsed sides: a linear field on the boundary holds inside."""
    mesh = mesh_of(name)
    topology = dataclasses.replace(mesh.topology, wraps=mesh.topology.wraps[:0])
    is_outer = (topology.beyond[:, 0] < 0) & ~topology.is_collapsed
    assert topology.is_collapsed.any()
    topology = dataclasses.replace(topology, surfaces={"boundary": topology.sides[is_outer]})
    tagged = TaggedMesh(dataclasses.replace(mesh, topology=topology))

    element = basix.ufl.element("Lagrange", "quadrilateral", 2, shape=(2,))
    abstract = ufl.FunctionSpace(ufl.Mesh(coordinate_element(2, 1)), element)
    u, v = ufl.TrialFunction(abstract), ufl.TestFunction(abstract)
    stress = 2 * ufl.sym(ufl.grad(u)) + 1.5 * ufl.div(u) * ufl.Identity(2)
    stiffness = ufl.inner(stress, ufl.grad(v)) * ufl.dx(PART, degree=5)
    space = dolfinx.fem.functionspace(tagged.domain, element)
    form = tagged.form(stiffness, [space, space], {})
    matrix = dolfinx.fem.assemble_matrix(form, block_mode=dolfinx.la.BlockMode.expanded)

    exact = dolfinx.fem.Function(space)
    exact.interpolate(lambda x: np.array([x[0] + 2 * x[1], 3 * x[0] - x[1]]))
    unknowns = tagged.unknowns(space)
    on_boundary = unknowns.reshape(-1, 2)[tagged.locate_dofs(space, "boundary")]
    is_fixed = np.isin(unknowns, on_boundary)
    system = ConstrainedSystem(Sparsity.of(matrix), unknowns, is_fixed, dimension=2)
    system.factorise(matrix.data)
    lifted = np.where(is_fixed, exact.x.array, 0.0)
    displacement = lifted - system.solve(matrix.to_scipy() @ lifted)
    assert (~is_fixed).sum() > is_fixed.sum()
    assert displacement == approx(exact.x.array, abs=1e-9)


def plane_mesh(points, cells, **surfaces):
    sides = {name: np.array(rows) for name, rows in surfaces.items()}
    topology = Topology(1, np.array(cells), {"body": np.arange(len(cells))}, sides)
    return Mesh(topology, np.array(points, dtype=float), np.empty((0, 2)))


def conductance(mesh):
    conditions = {"left": FixedTemperature(301), "right": FixedTemperature(300)}
    problem = Problem(mesh, {"body": Conductivity.constant(1)}, conditions)
    with solver.solved(problem, 4) as solution:
        return solution.heat_rates["left"], solution.field


def test_a_crack_that_is_one_cell_long_stays_open():
    """Both faces of the crack have the same two vertices."""
    numbers = np.arange(12).reshape(3, 4)
    points = [(x, y) for x in range(3) for y in range(4)]
    cells = [numbers[i : i + 2, j : j + 2] for i in range(2) for j in range(3)]
    sides = {"left": [(j, 0, 0) for j in range(3)], "right": [(3 + j, 0, 1) for j in range(3)]}
    assert conductance(plane_mesh(points, cells, **sides))[0] == approx(3 / 2)
    heat, field = conductance(plane_mesh(points, cells, **sides, **{INSULATED: [(1, 0, 1)]}))
    near, far = field.values[1, -1] - 300.5, field.values[4, 0] - 300.5
    assert near == approx(-far, abs=1e-9)
    assert near[[0, -1]] == approx(0, abs=1e-9) and heat < 1.4
    # In an endless body a crack's middle differs by the gradient times its half-length.
    assert near[2] == approx(0.5 * 0.5, rel=0.2)


def test_two_cells_may_share_two_sides():
    """DOLFINx's reordering crashes on such a pair. The square's conductance is 1 on any mesh."""
    points = [(0, 0), (0, 1), (1, 0), (1, 1), (0.5, 0.5)]
    cells = [[[0, 1], [2, 4]], [[4, 1], [2, 3]]]
    heat, _ = conductance(plane_mesh(points, cells, left=[(0, 0, 0)], right=[(1, 0, 1)]))
    assert heat == approx(1)


def test_many_small_meshes_do_not_use_up_mpis_communicators():
    square = [(0, 0), (0, 1), (1, 0), (1, 1)], [[[0, 1], [2, 3]]]
    for _ in range(400):
        mesh = plane_mesh(*square, left=[(0, 0, 0)], right=[(0, 0, 1)])
        problem = Problem(mesh, {"body": Conductivity.constant(1)}, {"left": Film(1, 300)})
        with solver.solved(problem, 4) as solution:
            assert solution.field.values == approx(300)


@pytest.mark.parametrize("changes", [{}, {"fin__material": "304", "outside__emissivity": 0.8}])
def test_a_held_tube_is_the_limit_of_a_wall_and_a_film_that_do_not_resist(changes):
    changes = changes | {"fin__pitch": "8 mm", "solver__tolerance": 1e-6}
    case = typed_in("one-fin")
    held = solve(case, **changes)
    kelvin = case.value("tube.temperature")
    changes |= {"tube__wall": "1 mm", "tube__conductivity": "1e6 W/mK"}
    changes |= {"inside__temperature": f"{kelvin} K", "inside__film_coefficient": "1e9 W/m2K"}
    nearly = solve(case, **changes)
    assert held.max_tube_temperature_C == approx(kelvin - 273.15, abs=1e-12)
    assert held.energy_imbalance < 1e-8
    assert held.heat_rate_W_per_m == approx(nearly.heat_rate_W_per_m, rel=5e-5)
    assert held.heat_rate_W_per_fin == approx(nearly.heat_rate_W_per_fin, rel=5e-5)


def test_stock_dolfinx_gives_the_same_point_of_figure_14():
    case = ROOT / "cases" / "adamiec.toml"
    script = ROOT / "cases" / "stock_dolfinx.py"
    assert not re.search(r"^\s*(import|from) (finjoint|support)", script.read_text(), re.MULTILINE)
    run("mesh", case, "--out", "joint.xdmf")
    printed = subprocess.check_output([sys.executable, script, "joint.xdmf"], text=True)
    watts, percent = map(float, re.findall(r"\d+\.\d+", printed))
    ours = solve(finjoint.load_case(case), outside__film_coefficient="74.5 W/m2K")
    assert watts == approx(ours.heat_rate_W_per_fin, rel=1e-4)
    assert percent == approx(100 * ours.relative_fin_heat_rate, abs=0.01)
