"""The case scripts' numbers, and that results/ is what they give."""

import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import ROOT, read_rows, run
from support.page import SCRIPTS

approx = pytest.approx
RESULTS = ROOT / "results"


def column(table, name, **where):
    rows = read_rows(RESULTS / f"{table}.csv")
    return [float(row[name]) for row in rows if all(row[key] == str(v) for key, v in where.items())]


def as_numbers(row, number=float):
    return {
        key: number(cell) if re.fullmatch(r"-?[\d.]+(e-?\d+)?", cell) else cell
        for key, cell in row.items()
    }


def test_the_committed_results_are_what_the_code_gives():
    done = run("reproduce", "--out", "fresh")
    assert f"[{len(SCRIPTS)}/{len(SCRIPTS)}]" in done.stderr
    assert set(SCRIPTS) == {path.stem for path in (ROOT / "cases").glob("*.py")}
    files = [
        {path.relative_to(top) for path in top.rglob("*.*")} for top in (RESULTS, Path("fresh"))
    ]
    assert files[0] == files[1]
    for name in (name for name in files[0] if name.suffix == ".csv"):
        for kept, fresh in zip(read_rows(RESULTS / name), read_rows("fresh" / name), strict=True):
            # The last of five figures may differ between processors.
            assert as_numbers(fresh) == as_numbers(kept, lambda x: approx(float(x), 2e-4, 1e-6)), (
                name
            )
    assert Path("fresh/README.md").read_text() == (RESULTS / "README.md").read_text()
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 5e6


def test_a_script_runs_on_its_own():
    subprocess.run([sys.executable, ROOT / "cases" / "gorobets_deposit.py", "alone"], check=True)
    assert read_rows("alone/gorobets/deposit.csv") == read_rows(
        RESULTS / "gorobets" / "deposit.csv"
    )


@pytest.mark.parametrize(
    ("model", "ngsolve"),
    [
        ("lumped", [50, 95.6, 99.1, 99.6, 99.8, 99.95]),
        ("resolved", [50, 86.6, 92.0, 94.0, 95.9, 98.5]),
    ],
)
def test_figure_14(model, ngsolve):
    where = {"model": model, "gap_mm": 0.01}
    for name, within in (("fin_heat_percent", 0.06), ("analytical_percent", 0.7)):
        found = [
            column("adamiec/figure14", name, penetration_percent=p, **where)[0]
            for p in (0, 1, 5, 10, 20, 50)
        ]
        assert found == approx(ngsolve, abs=within)
    assert "gas film 74.5 W" in (RESULTS / "README.md").read_text()


def test_profiles_rise_with_a_worse_weld_and_fall_with_soot():
    clean, fouled = (
        [
            column("adamiec/profiles", "temperature_C", state=state, weld=weld)[-1]
            for weld in ("Sound weld", "5 % weld", "No weld")
        ]
        for state in ("clean", "fouled")
    )
    assert clean[0] == approx(395.0, abs=0.7)  # NGSolve, at a film of 75 rather than 74.5
    assert clean == sorted(clean)
    assert all(250 < cooler < hotter for cooler, hotter in zip(fouled, clean, strict=True))


def test_joints():
    assert column("adamiec/joints", "percent_of_fillet", duty="boiler", joint="Laser") == approx(
        [100 * 20731.03 / 20360.66], abs=0.02
    )
    assert column("adamiec/joints", "percent_of_fillet", duty="test stand") == approx(
        [100] * 3, abs=2
    )


def test_the_test_stand_against_handbook_figures():
    # Free convection of 1.32 (ΔT / D)^¼, and radiation, from 0.128 m² at 100 °C.
    plain = 0.1282 * (1.32 * (80 / 0.051) ** 0.25 * 80 + 0.8 * 5.67e-8 * (373.15**4 - 293.15**4))
    assert column("adamiec/test_stand", "finite_element_W", tube="plain", steam_C=100) == approx(
        [plain], rel=0.1
    )
    assert column("adamiec/test_stand", "finite_element_W", tube="finned", steam_C=100) == approx(
        [600], rel=0.25
    )


@pytest.mark.parametrize(("skips", "lost", "rise"), [(1, 9.04, 72.5), (12, 1.53, 2.8)])
def test_interrupted_welds(skips, lost, rise):
    where = {"skips": skips, "coverage_percent": 80}
    assert column("adamiec/interrupted", "heat_lost_percent", **where) == approx([lost], abs=0.1)
    assert column("adamiec/interrupted", "tip_rise_K", **where) == approx([rise], abs=0.3)


def test_gorobets_deposit_duty_and_profiles():
    where = {"stage": "IV", "station_mm": 200}
    assert column("gorobets/deposit", "root_mm", **where) + column(
        "gorobets/deposit", "tip_mm", **where
    ) == approx([1.7, 1.1], abs=0.03)
    paper, solved = (column("gorobets/duty", name) for name in ("paper_W", "finite_element_W"))
    assert solved == approx(paper, rel=0.15)
    rows = read_rows(RESULTS / "gorobets" / "profiles.csv")
    misfits = [
        float(row["finite_element_C"]) - float(row["paper_C"])
        for row in rows
        if row["stage"] != "I" and float(row["share_of_height"]) >= 0.25
    ]
    assert len(misfits) == 36
    assert math.hypot(*misfits) / 6 <= 18
    assert (
        ",".join(rows[0])
        == "stage,station_mm,share_of_height,paper_C,analytical_C,finite_element_C"
    )


@pytest.mark.parametrize("size", ["height_mm", "thickness_mm"])
def test_gorobets_optimum(size):
    assert column("gorobets/optimum", size) == approx(
        column("gorobets/optimum", f"formula_{size}"), rel=0.03
    )


def test_young_and_katz():
    table = read_rows(ROOT / "cases" / "data" / "young_katz_table2.csv")
    for film in (8, 11):
        published = [float(row[f"U_o_at_h{film}"]) for row in table]
        for model in ("equation_3", "finite_element"):
            assert column("young_katz/table2", model, h_o=film) == approx(published, rel=0.01)
        decreases = [float(row[f"decrease_percent_at_h{film}"]) for row in table]
        assert column("young_katz/table2", "decrease_percent", h_o=film) == approx(
            decreases, abs=0.1
        )
    assert column("young_katz/figure3_comparison", "finite_element") == approx([36], abs=0.5)
    areas = [column("young_katz/areas", f"{kind}outside_ft2_per_ft") for kind in ("", "paper_")]
    assert areas[0] == approx(areas[1], rel=0.015)
    losses = [column("young_katz/cycling_comparison", name) for name in ("finite_element", "paper")]
    assert losses[0] == approx(losses[1], abs=0.1)
