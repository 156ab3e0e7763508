"""Meshes against areas worked out from the dimensions, and their files."""

import dataclasses
import math

import gmsh
import meshio
import numpy as np
import pytest
import pyvista
from scipy.integrate import quad

from finjoint.case.case import model_of
from finjoint.simulation.meshing import export_mesh
from finjoint_mesh import lagrange
from finjoint_mesh.errors import MeshError
from finjoint_mesh.geometry.section import section_of
from finjoint_mesh.mesh import Resolution
from finjoint_mesh.mesher import mesh_section
from finjoint_mesh.session import gmsh_model
from helpers import WELDED, reference, run


def mesh_of(case):
    return mesh_section(section_of(model_of(case).shape), Resolution(3, 0.1)).mesh


def areas_in_mm2(case):
    """For the whole cell; with an interrupted weld, the mean round the tube."""
    shape = model_of(case).shape
    mesh = mesh_of(case)
    scale = (
        1e6 * (1 + mesh.is_half) / (math.pi / shape.weld.skips if shape.weld.is_interrupted else 1)
    )
    return {
        name: scale * mesh.measure(6)[cells].sum() for name, cells in mesh.topology.regions.items()
    }


@pytest.mark.parametrize("position", ["centre", "side", "both-sides"])
@pytest.mark.parametrize(
    ("weld", "gap"), [(0.0001, 0.0001), (0.999, 0.0001), (0.5, 0.1), (0.0001, 0.5)]
)
def test_joint_areas(welded, position, weld, gap):
    joint = {"position": position, "penetration": f"{weld} mm", "gap": f"{gap} mm"}
    expected = {"tube": 3.6 * 6.667, "fin": 19 - gap, "weld": weld * gap, "gap": (1 - weld) * gap}
    assert areas_in_mm2(welded.replace({"joint": joint})) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("root", "tip", "tube"),
    [(1.7, 1.1, 1.7), (0, 1, 0), (1, 0, 0), (0, 0, 2), (0, 0.5, 3), (0.4, 0.2, 0.1)],
)
@pytest.mark.parametrize("leg", [0, 0.8])
@pytest.mark.parametrize("coverage", [100, 70])
def test_deposit_fillet_and_taper_areas(welded, root, tip, tube, leg, coverage):
    def face(x):
        return np.interp(x, (0.3, 19), (0.5, 0.2))

    def deposit(leg):
        slope = (face(leg) - 0.5 - leg) / leg if leg else 0

        def thickness(x):
            metal = 0.5 + leg + slope * x if x < leg else face(x)
            flank = np.interp(x, (0, 19), (0.5 + root, 0.2 + tip)) if root or tip else 0
            cover = 0.5 + leg + slope * x + root * math.hypot(1, slope) if leg else 0
            return (6.667 / 2 if x < tube else max(metal, flank, cover)) - metal

        return 2 * quad(thickness, 0, 19, points=[0.3, leg, tube, 1], limit=200)[0] + tip * (
            0.4 + 2 * tip
        )

    changes = {"joint.gap": "0.3 mm", "joint.fillet": f"{leg} mm", "fin.tip_thickness": "0.4 mm"}
    changes |= {"joint.coverage": f"{coverage} %", "fouling.conductivity": "0.1 W/mK"}
    changes |= {
        f"fouling.{part}_thickness": f"{t} mm"
        for part, t in (("root", root), ("tip", tip), ("tube", tube))
    }
    areas, share = areas_in_mm2(welded.replace(changes)), coverage / 100
    fillets = 2 * (leg * (0.5 + leg + face(leg)) / 2 - quad(face, 0, leg, points=[0.3])[0])
    assert areas["fin"] == pytest.approx(18.7 * 0.7)
    assert areas.get("fillet", 0) == pytest.approx(share * fillets)
    assert areas["deposit"] == pytest.approx(
        share * deposit(leg) + (1 - share) * deposit(0), rel=1e-6
    )


@pytest.mark.parametrize("count", [1, 3, 12])
def test_a_longitudinal_cell_is_a_true_sector(count):
    def strip(radius):
        return 0.5 * math.sqrt(radius**2 - 0.25) + radius**2 * math.asin(0.5 / radius)

    changes = {"fin.count": count, "joint.penetration": "0 %", "joint.gap": "0.2 mm"}
    expected = {
        "tube": math.pi * (15**2 - 12.5**2) / count,
        "gap": strip(15.2) - strip(15),
        "fin": 35 - strip(15.2),
    }
    assert areas_in_mm2(reference("longitudinal").replace(changes)) == pytest.approx(
        expected, rel=1e-8
    )


@pytest.mark.parametrize("count", [1, 7, 12])
def test_the_cells_follow_the_bore_within_the_least_error_estimate(count):
    mesh = mesh_of(reference("longitudinal").replace({"fin.count": count}))
    on_bore = mesh.topology.on_side(mesh.topology.cells, mesh.topology.surfaces["bore"])
    between_nodes = lagrange.basis(lagrange.even(5), lagrange.even(41)) @ mesh.points[on_bore]
    assert np.linalg.norm(between_nodes, axis=2) == pytest.approx(0.0125, rel=2e-9)


def test_the_area_check_catches_a_wrong_mesh(welded):
    mesh = mesh_of(welded)
    for points, message in ((mesh.points * 1.00001, "area"), (mesh.points * (1, -1), "inside out")):
        with pytest.raises(MeshError, match=message):
            dataclasses.replace(mesh, points=points).check_areas({"fin": 18.99e-6 / 2}, 1e-7)


def opened_by_dolfinx(path):
    """The mesh, and the tags of its cells and facets."""
    from finjoint.fem.backend import COMM, dolfinx

    with dolfinx.io.XDMFFile(COMM, path, "r") as file:
        mesh = file.read_mesh(name="Grid")
        cells = file.read_meshtags(mesh, name="Grid")
    mesh.topology.create_connectivity(mesh.topology.dim - 1, mesh.topology.dim)
    with dolfinx.io.XDMFFile(COMM, path.with_stem(f"{path.stem}_facets"), "r") as file:
        facets = file.read_meshtags(mesh, name="Grid")
    points, kinds, places = dolfinx.plot.vtk_mesh(mesh, entities=cells.find(3))
    return pyvista.UnstructuredGrid(points, kinds, places), set(facets.values)


def opened_by_gmsh(path):
    with gmsh_model({}) as model:
        gmsh.open(str(path))
        dimension = model.getDimension()
        assert model.getPhysicalName(dimension, 3) == "fin"
        facets = {tag for _, tag in model.getPhysicalGroups(dimension - 1)}
    mesh = meshio.read(path)
    fin = mesh.cells[0].data[mesh.cell_data["gmsh:physical"][0] == 3]
    return pyvista.from_meshio(meshio.Mesh(mesh.points, [(mesh.cells[0].type, fin)])), facets


def opened_by_vtk(path):
    grid = pyvista.read(path)
    return grid.extract_cells(grid["tag"] == 3), set(grid["tag"][grid["tag"] > 10])


@pytest.mark.parametrize(
    ("suffix", "opened"),
    [(".msh", opened_by_gmsh), (".vtu", opened_by_vtk), (".xdmf", opened_by_dolfinx)],
)
@pytest.mark.parametrize(
    ("name", "changes", "fin_size"),
    [
        ("gap-centre", {}, 18.99e-6 / 2),
        ("longitudinal", {}, 20.00278e-6 / 2),
        (
            "longitudinal",
            {"joint": {"penetration": "0 %", "gap": "0.1 mm", "fillet": "1 mm"}},
            19.90276e-6 / 2,
        ),
        ("skips-many", {}, math.pi / 24 * (44.5**2 - 25.6**2) / 2e9),
    ],
)
def test_each_mesh_file_opens_in_its_program(tmp_path, suffix, opened, name, changes, fin_size):
    export_mesh(reference(name).replace(changes), tmp_path / f"mesh{suffix}")
    fin, facets = opened(tmp_path / f"mesh{suffix}")
    assert facets == {11, 12, 14} | ({15} if changes else set())
    sizes = fin.compute_cell_sizes()["Volume" if name.startswith("skips") else "Area"]
    assert abs(sizes).sum() == pytest.approx(fin_size, rel=1e-3)


def test_mesh_command_names_regions_and_surfaces():
    assert "4 weld" in run("mesh", WELDED, "--out", "new/joint.msh").stdout
    assert set(meshio.read("new/joint.msh").field_data) == {
        "tube",
        "fin",
        "weld",
        "gap",
        "bore",
        "outside",
        "root",
    }
    assert ".xdmf" in run("mesh", WELDED, "--out", "joint.stl", status=2).stderr
