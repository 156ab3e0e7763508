"""finjoint never destroys what it did not write, and never loses a finished result."""

import os
import shutil
import signal
from pathlib import Path

import pytest

from finjoint import CaseError, SolveError, sweep
from finjoint.conduction.equations import Equations
from finjoint.fem.linear_system import ConstrainedSystem
from finjoint.runtime import ownership
from helpers import DATA, WELDED, read_rows, reference, run, solve

GOOD, OTHER, BAD = ({"joint.penetration": [share]} for share in ("5 %", "6 %", "200 %"))


def contents():
    return {str(path): path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def penetrations(*names):
    return [read_rows(name)[0]["joint.penetration"] for name in names]


@pytest.mark.parametrize("name", ["lab.csv", "lab.csv.sweep.json"])
@pytest.mark.parametrize("resume", [False, True])
def test_a_sweep_refuses_somebody_elses_file(welded, name, resume):
    Path(name).write_text("specimen,gap\nA,0.1")
    before = contents()
    with pytest.raises(CaseError, match=r"lab\.csv"):
        sweep(welded, GOOD, csv="lab.csv", resume=resume)
    assert contents() == before


def test_a_sweep_whose_rows_all_fail_leaves_the_good_results_in_place(welded):
    sweep(welded, GOOD, csv="out.csv")
    sweep(welded, OTHER, csv="out.csv")
    before = contents()
    done = run("sweep", WELDED, "--vary", "joint.gap=30 mm", "--csv", "out.csv", status=1)
    assert "out.failed.csv" in done.stdout
    assert "leaves no fin" in read_rows("out.failed.csv")[0]["error"]
    Path("out.failed.csv").unlink()
    assert contents() == before


def test_one_earlier_sweep_is_kept_and_only_an_untouched_backup_is_replaced(welded):
    Path("out.csv.bak").write_text("mine")
    for share in ("1 %", "2 %", "3 %"):
        sweep(welded, {"joint.penetration": [share]}, csv="out.csv")
    assert Path("out.csv.bak").read_text() == "mine"
    assert penetrations("out.csv", "out.csv.bak2") == ["3 %", "2 %"]
    with Path("out.csv").open("a") as file:
        file.write("checked by me")
    with pytest.raises(CaseError, match="edited"):
        sweep(welded, {"joint.penetration": ["3 %"]}, csv="out.csv", resume=True)
    for vary in (GOOD, OTHER, GOOD):
        sweep(welded, vary, csv="out.csv")
    assert any(content.endswith(b"checked by me") for content in contents().values())


def test_a_second_sweep_on_the_same_file_is_refused(welded):
    def intrude(*_):
        for options in ([], ["--resume"]):
            arguments = "sweep", WELDED, "--vary", "joint.penetration=5 %", "--csv", "out.csv"
            assert "another run" in run(*arguments, *options, status=2).stderr

    sweep(welded, GOOD, csv="out.csv", progress=intrude)
    assert set(contents()) == {"out.csv", "out.csv.sweep.json"}


def test_ctrl_c_inside_a_nonlinear_solve_stops_the_sweep_and_the_row_is_solved_later(monkeypatch):
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Equations, "factorise", lambda *_: os.kill(os.getpid(), signal.SIGINT))
        sweep(reference("hot"), GOOD, csv="out.csv")
    signal.signal(signal.SIGINT, previous)
    assert read_rows("out.csv") == []
    assert sweep(reference("hot"), GOOD, csv="out.csv", resume=True)[0]["error"] == ""


def test_a_row_that_lacked_memory_says_so_and_is_tried_again(monkeypatch):
    def fail(*_):
        raise MemoryError

    with monkeypatch.context() as patch:
        patch.setattr(Equations, "factorise", fail)
        assert "out of memory" in sweep(reference("hot"), GOOD, csv="out.csv")[0]["error"]
    [row] = sweep(reference("hot"), GOOD, csv="out.csv", resume=True)
    assert [row["error"] for row in (row, *read_rows("out.csv"))] == ["", ""]


@pytest.mark.parametrize("changes", [{}, {"fin.material": "carbon-steel"}])
def test_a_factor_that_does_not_fit_is_a_lack_of_memory(monkeypatch, changes):
    create = ConstrainedSystem._create_solver

    def cramped(system):
        solver = create(system)
        solver.setOperators(system._matrix)
        solver.pc.setFactorSetUpSolverType()
        solver.pc.getFactorMatrix().setMumpsIcntl(23, 1)  # a megabyte to work in
        return solver

    monkeypatch.setattr(ConstrainedSystem, "_create_solver", cramped)
    with pytest.raises(SolveError, match="out of memory"):
        solve(reference("skips-one").replace(changes))


@pytest.mark.parametrize("name", ["report.html", "result.json", "field.png", "profile.csv"])
def test_out_refuses_a_folder_with_somebody_elses_file(name):
    Path("out").mkdir()
    Path("out", name).write_text("mine")
    assert name in run("run", WELDED, "--out", "out", status=2).stderr
    assert contents() == {f"out/{name}": b"mine"}


def test_out_replaces_only_its_own_untouched_files(sound, welded):
    solve(sound).save("out")
    Path("out/.finjoint").unlink()  # as an earlier release left it
    Path("out/whole_fin.png").write_text("mine")
    solve(welded).save("out")
    assert "18351." in Path("out/result.json").read_text()
    assert Path("out/whole_fin.png").read_text() == "mine"
    with Path("out/report.html").open("a") as file:
        file.write("Signed")
    with pytest.raises(CaseError, match=r"report\.html"):
        solve(sound).save("out")


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["mesh", WELDED, "--out", "a.msh"], "a.msh"),
        (
            ["sweep", WELDED, "--vary", "joint.gap=1 mm", "--csv", "a.csv", "--plot", "a.pdf"],
            "a.pdf",
        ),
        (["reproduce", "deposit", "--out", "."], "gorobets/deposit.csv"),
    ],
)
def test_a_single_file_of_somebody_elses_is_moved_aside(arguments, name):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text("mine")
    run(*arguments)
    run(*arguments)
    assert [path.read_text() for path in Path().glob(f"{name}.bak*")] == ["mine"]


@pytest.mark.parametrize(
    ("mark", "content"),
    [
        (ownership.MESH, b"$EndElements\n$Comments\nmeshed by finjoint\n$EndComments\n"),
        (ownership.PICTURE, b"tEXtSoftware\x00drawn by finjoint"),
        (ownership.WORKBOOK, b"\x13\x00written by finjoint"),
        (ownership.SWEEP, (DATA / "format1" / "sweep.csv").read_bytes()),
    ],
    ids=["mesh", "picture", "workbook", "sweep"],
)
def test_the_marks_that_earlier_releases_wrote_are_known_and_each_fits_one_kind(mark, content):
    Path("file").write_bytes(content)
    kinds = ownership.MESH, ownership.PICTURE, ownership.WORKBOOK, ownership.SWEEP
    assert [kind for kind in kinds if ownership.is_ours(Path("file"), kind)] == [mark]


def test_a_sweep_pasted_into_somebodys_notes_is_theirs(welded):
    Path("notes.csv").write_bytes(b"My notes\n" + (DATA / "format1" / "sweep.csv").read_bytes())
    with pytest.raises(CaseError, match="is not a sweep's"):
        sweep(welded, GOOD, csv="notes.csv")


def test_a_result_that_an_earlier_release_saved_is_replaced():
    shutil.copy(DATA / "format1" / "result.json", ".")
    ownership.write_folder(Path(), {"result.json": b"{}"}, optional=[])
    assert Path("result.json").read_text() == "{}"


@pytest.mark.parametrize(
    ("name", "lacks"),
    [
        ("gap-centre", []),
        ("serrated", ["segments"]),
        ("duplex", ['"bond"']),
        ("contact", ['"contact"']),
        ("l-foot", ['"contact"', "repeating cell"]),
        ("gap-side", ["repeating cell"]),
    ],
)
def test_mesh_says_what_its_file_cannot_hold(name, lacks):
    warnings = run("mesh", WELDED.with_stem(name), "--out", "a.msh").stderr.splitlines()
    assert len(warnings) == len(lacks)
    assert all(word in warning for word, warning in zip(lacks, warnings, strict=True))
