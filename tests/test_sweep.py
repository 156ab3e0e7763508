"""Grids, tables, workers, and sweeps that are cut short."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from finjoint import CaseError, sweep
from helpers import COMMAND, INPUTS, WELDED, read_rows, reference, run, solve, template

approx = pytest.approx
GRID = ["--vary", "joint.gap=0.01 mm,0.1 mm", "--vary", "joint.penetration=1 %:100 %:3:log"]
LONG = ["sweep", str(WELDED), "--vary", "joint.penetration=1 %:90 %:150", "--csv", "out.csv"]
TABLE = """sample,joint.gap [mm],joint.penetration [%],joint.position
Nº 1,0.01,1,centre
B,0.125,10.5,side
"""


def assert_same_rows(rows, others):
    """Each row's mesh depends on those solved before it, so rows agree within their estimates."""
    assert [row["joint.penetration"] for row in rows] == [r["joint.penetration"] for r in others]
    for row, other in zip(rows, others, strict=True):
        error = min(float(row["heat_rate_error"]), float(other["heat_rate_error"]))
        heat_rate = float(other["heat_rate_W_per_m"])
        assert float(row["heat_rate_W_per_m"]) == pytest.approx(heat_rate, rel=error)


@pytest.fixture(scope="module")
def long_rows():
    return sweep(reference("gap-centre"), {"joint.penetration": "1 %:90 %:150"}, jobs=1)


def test_a_grid_is_a_real_solve_at_each_point(welded):
    done = run(
        "sweep", WELDED, *GRID, "--csv", "out.csv", "--plot", "out.svg", "--y", "joint_efficiency"
    )
    rows = read_rows("out.csv")
    assert [(row["joint.gap"], row["joint.penetration"]) for row in rows] == [
        (gap, share) for gap in ("0.01 mm", "0.1 mm") for share in ("1 %", "10 %", "100 %")
    ]
    single = solve(welded, joint__gap="0.1 mm", joint__penetration="10 %")
    assert float(rows[4]["heat_rate_error"]) == approx(single.heat_rate_error, rel=1e-4)
    assert float(rows[4]["joint.gap_SI"]) == 1e-4
    assert float(rows[0]["heat_rate_W_per_m"]) == approx(18351.0536, rel=1e-4)
    assert "6/6" in done.stderr
    assert "Joint efficiency (%)" in Path("out.svg").read_text()


@pytest.mark.parametrize(
    ("key", "text", "values"),
    [
        ("joint.gap", "0:0.2 mm:3", ["0 mm", "0.1 mm", "0.2 mm"]),
        ("joint.gap", "10 um:1 mm:3:log", ["10 um", "100 um", "1000 um"]),
        ("joint.gap", "0,1 mm;0,2 mm", ["0,1 mm", "0,2 mm"]),
        ("inside.temperature", "100 C:392 F:2", ["100 C", "200 C"]),
        ("outside.emissivity", "0,1", ["0", "1"]),
        ("joint.skips", "1:4:9:log", [1, 2, 3, 4]),
    ],
)
def test_lists_and_ranges(welded, key, text, values):
    assert [row[key] for row in sweep(welded, {key: text})] == values


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"joint.gap": "0,1 mm,0,2 mm"}, "ambiguous"),
        ({"joint.gap": "0.1,0.2 mm"}, "give each value its unit"),
        ({"joint.gap": "1:2:5"}, "no unit"),
        ({"joint.gap": "0 mm:1 mm:5:log"}, "above 0"),
        ({"joint.penetration": "1 %:1 mm:5"}, "cannot be converted"),
        ({"joint.gapp": "1 mm"}, "did you mean joint.gap"),
        ({"joint.position": "side:centre:2"}, "number"),
        ({"joint.gap": "1 mm:2 mm:1000000000"}, "count"),
        ({"joint.gap": "1 mm:2 mm:2000", "fin.height": "9 mm:20 mm:2000"}, "limit is 1000000"),
        ({}, "needs a key"),
    ],
)
def test_bad_grids(welded, vary, message):
    with pytest.raises(CaseError, match=message):
        sweep(welded, vary)


@pytest.mark.parametrize(
    "data",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        TABLE.replace(",", ";").replace("0.", "0,").encode("cp1252"),
        ("sep=,\nWeld sections, March\n,,,\n" + TABLE.replace("\n", ",\n\n")).encode(),
        TABLE.replace("joint.gap [mm]", " Joint.Gap (µm) ")
        .replace("0.01", "10")
        .replace("0.125", "0.125 mm")
        .encode(),
        TABLE.replace("0.125", '"0,125"').replace("centre", "CENTER").encode(),
    ],
)
def test_tables_as_spreadsheets_save_them(welded, data):
    Path("rows.csv").write_bytes(data)
    first, second = sweep(welded, table="rows.csv")
    assert (first["sample"], second["sample"]) == ("Nº 1", "B")
    assert first["heat_rate_W_per_m"] == approx(18351.0536, rel=1e-4)
    assert (second["joint.gap_SI"], second["joint.penetration_SI"]) == approx((1.25e-4, 1.05e-4))


@pytest.mark.parametrize(
    ("other", "cell", "height"),
    [
        ("19,5", "1,500", 0.0015),
        ("19.5", "1.500", 0.0015),
        ("19", "1,500", None),
        ("19,5", "1.500", None),
    ],
)
def test_a_tables_own_numbers_settle_its_decimal_mark(welded, other, cell, height):
    Path("rows.csv").write_text(f"fin.height [mm]\n{other}\n{cell}\n")
    row = sweep(welded, table="rows.csv")[1]
    assert row["fin.height_SI"] == height
    assert ("ambiguous" in row["error"]) == (height is None)


def test_a_bad_row_fails_alone_and_text_stays_text():
    rows = "=cmd|x,0.01,1,centre\nwide,0.01,120,centre\nblank,,5,side\nsplit,0,01,5,side\n"
    Path("rows.csv").write_text(TABLE.splitlines()[0] + "\n" + rows)
    done = run("sweep", WELDED, "--table", "rows.csv", "--csv", "out.csv", status=1)
    good, wide, blank, split = read_rows("out.csv")
    assert (good["sample"], good["error"]) == ("'=cmd|x", "")
    assert float(good["heat_rate_W_per_m"]) == approx(18351.0536, rel=1e-4)
    assert "joint.penetration" in wide["error"]
    assert "is empty" in blank["error"]
    assert "more cells" in split["error"]
    assert wide["heat_rate_W_per_m"] == ""
    assert "failed: 3" in done.stderr


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("joint.gap [mm],joint.penetraton [%]\n1,2\n", "did you mean joint.penetration"),
        ("jiont.gap [mm]\n1\n", "did you mean joint.gap"),
        ("joint.gap [mm],joint.gap [in]\n1,2\n", "more than one column"),
        ("joint.gap [mm]\n1\njoint.fillet [mm]\n2\n", "row 3 is another header"),
        ("a,b\n1,2\n", "no column is headed"),
        ("joint.gap [mm]\n", "from 1 to"),
        ("joint.gap [mm]\n" + "1\n" * 100_001, "from 1 to 100000"),
    ],
    ids=range(7),
)
def test_bad_tables(welded, text, message):
    Path("rows.csv").write_text(text)
    with pytest.raises(CaseError, match=message):
        sweep(welded, table="rows.csv")


def test_a_measured_column_is_not_mistaken_for_a_result_nor_the_table_overwritten(welded):
    Path("rows.csv").write_text("joint.gap [mm],heat_rate_W_per_m\n0.01,18000\n")
    assert sweep(welded, table="rows.csv")[0]["table heat_rate_W_per_m"] == "18000"
    with pytest.raises(CaseError, match="also an input"):
        sweep(welded, table="rows.csv", csv="rows.csv")


def start_long_sweep():
    process = subprocess.Popen(
        [*COMMAND, *LONG, "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    while process.poll() is None and not (
        Path("out.csv").exists() and len(read_rows("out.csv")) > 5
    ):
        time.sleep(0.01)
    return process


@pytest.mark.parametrize(
    ("send", "number", "status"), [(os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)]
)
def test_an_interrupted_sweep_loses_nothing_and_resumes(long_rows, send, number, status):
    process = start_long_sweep()
    send(process.pid, number)
    assert "Traceback" not in process.communicate(timeout=60)[1]  # which waits for the workers too
    assert process.returncode == status
    saved = Path("out.csv").read_text().splitlines()
    assert 6 < len(saved) < 151
    with Path("out.csv").open("a") as file:
        file.write('17 %,"a torn ro')
    assert "unfinished sweep" in run(*LONG, status=2).stderr
    assert "case has changed" in run(*LONG, "--resume", "--set", "joint.gap=1 mm", status=2).stderr
    assert "grid or table has changed" in run(*LONG, "--resume", *GRID[:2], status=2).stderr
    run(*LONG, "--resume")
    assert set(saved) <= set(Path("out.csv").read_text().splitlines())
    assert_same_rows(read_rows("out.csv"), long_rows)


def test_a_killed_worker_is_replaced(long_rows):
    process = start_long_sweep()
    children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    workers = [
        pid for pid in children if b"LokyProcess" in Path(f"/proc/{pid}/cmdline").read_bytes()
    ]
    os.kill(int(workers[0]), signal.SIGKILL)
    process.communicate(timeout=120)
    assert process.returncode == 0
    assert_same_rows(read_rows("out.csv"), long_rows)


def test_resuming_in_python_returns_the_saved_rows_too(welded):
    vary = {"joint.penetration": ["1 %", "200 %"], "joint.model": ["lumped"]}
    assert sweep(welded, vary, csv="out.csv") == sweep(welded, vary, csv="out.csv", resume=True)


def test_saved_flags_and_text_that_looks_like_a_formula_come_back_as_they_were():
    Path("rows.csv").write_text("=name,outside.flow.gas_radiation\n+A,false\n")
    case = template("economiser")
    [row] = sweep(case, table="rows.csv", csv="out.csv")
    assert (row["=name"], row["outside.flow.gas_radiation_SI"]) == ("+A", False)
    assert sweep(case, table="rows.csv", csv="out.csv", resume=True) == [row]


def test_the_command_and_the_function_write_the_same_workbook(welded):
    run("sweep", WELDED, "--vary", "inside.temperature=-5 C,-300 C", "--xlsx", "a.xlsx", status=1)
    sweep(welded, {"inside.temperature": "-5 C,-300 C"}, xlsx="b.xlsx")
    first, second = (list(openpyxl.load_workbook(f"{name}.xlsx").active.values) for name in "ab")
    assert first == second
    assert first[1][0] == "-5 C"


def test_two_mpi_ranks_give_the_serial_rows():
    run("sweep", WELDED, *GRID, "--csv", "serial.csv")
    mpiexec = str(Path(sys.executable).with_name("mpiexec"))
    launch = [mpiexec, "-n", "2", *COMMAND, "sweep", str(WELDED)]
    environment = os.environ | {"UCX_TLS": "self,sm"}
    subprocess.run([*launch, *GRID, "--csv", "ranks.csv"], check=True, timeout=120, env=environment)
    assert Path("ranks.csv").read_text() == Path("serial.csv").read_text()
    assert (
        subprocess.run([*launch, "--csv", "none.csv"], timeout=120, env=environment).returncode == 2
    )


def test_a_guessed_code_page_is_reported_and_can_be_set(welded):
    Path("rows.csv").write_bytes("joint.gap [mm];name\n0,1;Złącze\n".encode("cp1250"))
    [row] = sweep(welded, table="rows.csv", encoding="cp1250")
    assert (row["name"], row["warnings"]) == ("Złącze", "")
    assert "read as Windows-1252" in sweep(welded, table="rows.csv")[0]["warnings"]


def test_units_may_have_a_row_of_their_own(welded):
    rows = sweep(welded, table=INPUTS / "units-row.csv")
    assert [(row["joint.penetration_SI"], row["joint.gap_SI"]) for row in rows] == [
        (7e-4, 5e-5),
        (2.5e-4, 1e-4),
    ]


@pytest.mark.parametrize(
    ("header", "cell", "key"),
    [
        ("Penetration [%]", "70", "joint.penetration"),
        ("Weld penetration", "70", "joint.penetration"),
        ("Fin height (mm)", "12", "fin.height"),
        ("Temperature [C]", "300", "inside.temperature or outside.temperature"),
        ("position", "side", "joint.position"),
    ],
)
@pytest.mark.parametrize("other", ["joint.gap [mm]", "depth"])
def test_a_short_header_is_never_only_copied(welded, header, cell, key, other):
    Path("rows.csv").write_text(f"section,{header},{other}\nA,{cell},0.05\n")
    with pytest.raises(CaseError, match=key):
        sweep(welded, table="rows.csv")


def test_labels_and_notes_are_still_copied(welded):
    Path("rows.csv").write_text("position,note: penetration,joint.gap [mm]\ntop,3,0.01\n")
    assert sweep(welded, table="rows.csv")[0]["position"] == "top"
    with pytest.raises(CaseError, match=r"joint\.penetration"):
        sweep(welded, table=INPUTS / "short-header.csv")


def test_what_is_left_out_reaches_every_output(welded, caplog):
    rows = sweep(welded, table=INPUTS / "summary-rows.csv")
    assert [row["section"] for row in rows] == ["A", "B"]
    left_out = [
        'row 4 ("Average, 47.5, 0.075")',
        'row 5 ("Checked and signed")',
        'the column "section"',
    ]
    assert [omission["what"] for omission in rows.omitted] == left_out
    assert caplog.text == ""
    done = run("sweep", WELDED, "--table", INPUTS / "summary-rows.csv", "--xlsx", "out.xlsx")
    assert all(what in done.stderr for what in left_out)
    assert json.loads(Path("out.xlsx.csv.sweep.json").read_text())["omitted"] == rows.omitted
    sheet = openpyxl.load_workbook("out.xlsx")["Omitted"]
    assert [cell.value for cell in sheet["A"]][1:] == left_out


def test_a_table_keeps_its_own_headings(welded):
    Path("rows.csv").write_text("No.,Opening,Fusion %\n1,10,1\n")
    columns = "--column", "Opening=joint.gap um", "--column", "fusion %=joint.penetration"
    run("sweep", WELDED, "--table", "rows.csv", *columns, "--csv", "out.csv")
    assert float(read_rows("out.csv")[0]["heat_rate_W_per_m"]) == approx(18351.0536, rel=1e-4)
    with pytest.raises(CaseError, match="no table to read"):
        sweep(welded, {"joint.gap": ["0.1 mm"]}, columns={"Opening": "joint.gap"})


def test_cases_named_like_summaries_are_solved(welded):
    Path("rows.csv").write_text("case,joint.gap [mm]\nmin,0.01\nmean,0.05\nlost,\nmax,0.1\n")
    assert [row["case"] for row in sweep(welded, table="rows.csv")] == [
        "min",
        "mean",
        "lost",
        "max",
    ]


def test_fractions_under_a_percent_header_are_reported(welded):
    first, _ = sweep(welded, table=INPUTS / "fractions.csv")
    assert first["joint.penetration_SI"] == approx(7e-6)
    assert "look like fractions" in first["warnings"]


def test_a_point_that_may_group_thousands_is_reported_in_a_table(welded):
    Path("rows.csv").write_text("inside.film_coefficient [W/m2K]\n10.000\n")
    assert "10000 for thousands" in sweep(welded, table="rows.csv")[0]["warnings"]
