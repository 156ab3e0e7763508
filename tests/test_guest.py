"""finjoint inside somebody else's program. Each test is such a program, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import WELDED, run

START = f"""
import finjoint
case = finjoint.load_case({str(WELDED)!r})
def solve():
    assert abs(finjoint.solve(case).heat_rate_W_per_m / 18351.0536 - 1) < 1e-4
"""
MPIEXEC = [str(Path(sys.executable).with_name("mpiexec")), "-n", "2"]


def program(text, launcher=(), **variables):
    Path("program.py").write_text(START + text)
    done = subprocess.run(
        [*launcher, sys.executable, "program.py"],
        capture_output=True,
        text=True,
        timeout=200,
        env=os.environ | {"UCX_TLS": "self,sm"} | variables,
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.mark.parametrize("call", ["solve()", "ThreadPoolExecutor().submit(solve).result()"])
def test_signals_locale_and_paths_stay_as_they_were(call):
    program(f"""
import locale, os, signal, subprocess
from concurrent.futures import ThreadPoolExecutor
caught = []
signal.signal(signal.SIGHUP, signal.SIG_IGN)
signal.signal(signal.SIGTERM, lambda *_: caught.append(1))
def state():
    paths = subprocess.check_output("echo $PATH $PYTHONPATH", shell=True)
    return locale.setlocale(locale.LC_ALL), paths
before = state()
{call}
for number in (signal.SIGHUP, signal.SIGPIPE, signal.SIGTERM):
    os.kill(os.getpid(), number)
assert state() == before and caught
""")


def test_the_callers_gmsh_and_ours_do_not_mix():
    program("""
import gmsh
def triangles(between):
    gmsh.initialize()
    gmsh.option.setNumber("Mesh.ElementOrder", 2)
    gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 1)
    gmsh.model.occ.addRectangle(0, 0, 0, 0.01, 0.005)
    gmsh.model.occ.synchronize()
    between()
    gmsh.model.mesh.generate(2)
    count = len(gmsh.model.mesh.getElements(2)[1][0])
    gmsh.finalize()
    return count
alone = triangles(lambda: None)
assert triangles(solve) == alone > 50
solve()
assert triangles(lambda: None) == alone
""")


def test_options_of_petsc_and_the_form_compiler_stay_the_callers():
    Path("ffcx_options.json").write_text('{"scalar_type": "float32"}')
    Path("fenics/ffcx").mkdir(parents=True)
    Path("fenics/ffcx/ffcx_options.json").write_text('{"epsilon": 0.5, "part": "diagonal"}')
    Path("dolfinx_jit_options.json").write_text('{"cffi_libraries": ["no-such-library"]}')
    text = """
solve()
import ffcx
from petsc4py import PETSc
assert ffcx.get_options()["scalar_type"] == "float32" and ffcx.get_options()["epsilon"] == 0.5
assert PETSc.Options().getString("mat_type") == "is" and PETSc.Options().getBool("ksp_view")
"""
    options = {"PETSC_OPTIONS": "-mat_type is -ksp_view", "XDG_CONFIG_HOME": "fenics"}
    assert program(text, **options).stdout == ""


@pytest.mark.parametrize(
    ("name", "text"), [("ffcx_options.json", "{"), ("dolfinx_jit_options.json", '{"tiemout": 1}')]
)
def test_a_file_of_options_that_fenicsx_cannot_read_is_named(name, text):
    Path(name).write_text(text)
    assert name in run("run", WELDED, status=1).stderr


def test_a_sweep_inside_a_pools_worker():
    program("""
import multiprocessing
def rows(jobs):
    return finjoint.sweep(case, {"joint.penetration": "1 %:90 %:120"}, jobs=jobs)
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert [row["error"] for row in pool.apply(rows, [None])] == [""] * 120
    try:
        pool.apply(rows, [2])
    except finjoint.CaseError as error:
        assert "pool's worker" in str(error)
    else:
        raise AssertionError
""")


def test_under_mpiexec_the_callers_petsc_spans_the_ranks():
    text = """
import dolfinx_solver
from mpi4py import MPI
if MPI.COMM_WORLD.rank == 0:
    solve()
rows = finjoint.sweep(case, {"joint.gap": ["0.01 mm", "0.1 mm"]})
assert [row["error"] for row in rows] == ([""] * 2 if MPI.COMM_WORLD.rank == 0 else [])
from petsc4py import PETSc
assert PETSc.COMM_WORLD.size == 2
"""
    assert "alone" not in program(text, MPIEXEC).stderr


def test_under_mpiexec_rank_0_may_sweep_alone():
    text = """
import finjoint.runtime.ranks
from mpi4py import MPI
finjoint.runtime.ranks._ROLL_CALL_SECONDS = 1
if MPI.COMM_WORLD.rank == 0:
    assert finjoint.sweep(case, {"joint.gap": ["0.01 mm"]})[0]["error"] == ""
assert MPI.COMM_WORLD.allreduce(1) == 2
"""
    assert "alone" in program(text, MPIEXEC).stderr
