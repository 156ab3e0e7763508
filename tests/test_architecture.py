"""Imports run one way, and each heavy library has one importer."""

import ast

import pytest

import finjoint
from helpers import ROOT


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def importers(module, *folders):
    return {
        str(path.relative_to(ROOT))
        for folder in folders
        for path in (ROOT / folder).rglob("*.py")
        if any(f"{name}.".startswith(f"{module}.") for name in imports(path))
    }


@pytest.mark.parametrize(
    ("library", "home"),
    [
        ("gmsh", "geometries/finjoint_mesh/session.py"),
        ("dolfinx", "solver/finjoint/fem/backend.py"),
        ("petsc4py", "solver/finjoint/fem/backend.py"),
        ("finjoint.conduction.solver", "solver/finjoint/simulation/cell.py"),
    ],
)
def test_one_importer(library, home):
    assert importers(library, "solver", "geometries", "cases") == {home}


ROOMS = [
    "runtime",
    "fem",
    "conduction",
    "parsing",
    "case",
    "analytic",
    "films",
    "results",
    "output",
    "simulation",
    "studies",
    "web",
    "cli",
]


@pytest.mark.parametrize("room", ROOMS)
def test_a_room_imports_only_those_before_it(room):
    for later in ROOMS[ROOMS.index(room) + 1 :]:
        assert importers(f"finjoint.{later}", f"solver/finjoint/{room}") == set()


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("geometries", "finjoint"),
        ("solver/finjoint/conduction", "finjoint_mesh.blocks finjoint_mesh.dimensions"),
        ("solver/finjoint/studies", "finjoint.conduction finjoint.simulation.cell"),
        ("solver", "ngsolve skfem"),
    ],
)
def test_layers(folder, forbidden):
    for module in forbidden.split():
        assert importers(module, folder) == set()


def test_case_scripts_use_only_the_public_interface():
    used = {
        name
        for path in (ROOT / "cases").rglob("*.py")
        for name in imports(path)
        if "finjoint" in name
    }
    assert used <= {"finjoint", *(f"finjoint.{name}" for name in finjoint.__all__)}
