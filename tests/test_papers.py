"""The case scripts' numbers, and that results/ is what they give.

The first two tests compare finjoint with its own committed results. The others check those results
against the papers, whose tables are in cases/data, and against NGSolve.
"""

import math
import re
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import ROOT, ngsolve_heat_rate, ngsolve_tip, read_rows, run
from support.page import SCRIPTS

approx = pytest.approx
RESULTS = ROOT / "results"


def column(table, name, **where):
    """Return one column of a committed table, from the rows that have the values in `where`."""
    rows = read_rows(RESULTS / f"{table}.csv")
    chosen = [row for row in rows if all(row[key] == str(value) for key, value in where.items())]
    assert chosen, f"{table} has no row with {where}"
    return [float(row[name]) for row in chosen]


def assert_same_cell(fresh, kept, table):
    if re.fullmatch(r"-?[\d.]+(e-?\d+)?", kept):
        # The last of five figures may differ between processors.
        assert float(fresh) == approx(float(kept), rel=2e-4, abs=1e-6), table
    else:
        assert fresh == kept, table


def test_the_committed_results_are_what_the_code_gives():
    done = run("reproduce", "--out", "fresh")
    assert f"[{len(SCRIPTS)}/{len(SCRIPTS)}]" in done.stderr
    scripts = (ROOT / "cases").glob("*.py")
    assert set(SCRIPTS) == {path.stem for path in scripts if "page.main(" in path.read_text()}
    kept_files, fresh_files = (
        {path.relative_to(top) for path in top.rglob("*.*")} for top in (RESULTS, Path("fresh"))
    )
    assert fresh_files == kept_files
    for name in (name for name in kept_files if name.suffix == ".csv"):
        for kept, fresh in zip(read_rows(RESULTS / name), read_rows("fresh" / name), strict=True):
            assert list(fresh) == list(kept), name
            for heading in kept:
                assert_same_cell(fresh[heading], kept[heading], name)
    assert Path("fresh/README.md").read_text() == (RESULTS / "README.md").read_text()
    assert sum(path.stat().st_size for path in RESULTS.rglob("*")) < 5e6


def test_a_script_runs_on_its_own():
    subprocess.run([sys.executable, ROOT / "cases" / "gorobets_deposit.py", "alone"], check=True)
    assert read_rows("alone/gorobets/deposit.csv") == read_rows(
        RESULTS / "gorobets" / "deposit.csv"
    )


# These are from benchmarks/reference/plane.py: gap-centre.toml with a gas film of 74.5 W/(m²·K).
@pytest.mark.parametrize(
    ("model", "ngsolve"),
    [
        ("lumped", [50.00, 95.60, 99.07, 99.55, 99.79, 99.95]),
        ("resolved", [50.00, 86.60, 92.05, 94.01, 95.93, 98.47]),
    ],
)
def test_figure_14(model, ngsolve):
    where = {"model": model, "gap_mm": 0.01}
    for name, within in (("fin_heat_percent", 0.03), ("analytical_percent", 0.7)):
        percents = [
            column("adamiec/figure14", name, penetration_percent=p, **where)[0]
            for p in (0, 1, 5, 10, 20, 50)
        ]
        assert percents == approx(ngsolve, abs=within)
    assert "gas film 74.5 W" in (RESULTS / "README.md").read_text()


def test_profiles_rise_with_a_worse_weld_and_fall_with_soot():
    clean, fouled = (
        [
            column("adamiec/profiles", "temperature_C", state=state, weld=weld)[-1]
            for weld in ("Sound weld", "5 % weld", "No weld")
        ]
        for state in ("clean", "fouled")
    )
    # The reference case has a gas film of 75 W/(m²·K), and the scripts' is 74.5.
    assert clean[0] == approx(ngsolve_tip("sound"), abs=0.7)
    assert clean[0] < clean[1] < clean[2]
    assert all(250 < cooler < hotter for cooler, hotter in zip(fouled, clean, strict=True))


def test_joints():
    assert column("adamiec/joints", "percent_of_fillet", duty="boiler", joint="Laser") == approx(
        [100 * ngsolve_heat_rate("sound") / ngsolve_heat_rate("fillet")], abs=0.02
    )
    # The paper finds no significant difference on its test stand. The 2 % is our reading of that.
    assert column("adamiec/joints", "percent_of_fillet", duty="test stand") == approx(
        [100] * 3, abs=2
    )


def test_the_test_stands_plain_tube_against_handbook_figures():
    # Air's simplified law of free convection is h = 1.32 (ΔT / D)^¼. The tube has 0.1282 m².
    convected = 1.32 * (80 / 0.051) ** 0.25 * 80
    radiated = 0.8 * 5.67e-8 * (373.15**4 - 293.15**4)
    solved = column("adamiec/test_stand", "finite_element_W", tube="plain", steam_C=100)
    assert solved == approx([0.1282 * (convected + radiated)], rel=0.1)


def test_the_test_stands_finned_tube_agrees_with_the_paper_at_100_degrees():
    # The paper says "about 600 W", and the film's correlation is good to about 25 %.
    solved = column("adamiec/test_stand", "finite_element_W", tube="finned", steam_C=100)
    assert solved == approx([600], rel=0.25)


# The watts are from the paper's text, taking the middle of a range. Its "over 1000" is only a
# bound, but its other two figures at 170 °C add up to 1085. The misfits are finjoint's own.
@pytest.mark.parametrize(
    ("tube", "steam", "paper", "misfit"),
    [
        ("plain", 100, 200, -0.29),
        ("plain", 170, 500, -0.33),
        ("finned", 170, 500 + 585, 0.28),
        ("finned less plain", 100, 350, 0.35),
        ("finned less plain", 170, 585, 0.80),
    ],
)
def test_still_air_misses_the_test_stands_other_figures(tube, steam, paper, misfit):
    [solved] = column("adamiec/test_stand", "finite_element_W", tube=tube, steam_C=steam)
    assert solved / paper - 1 == approx(misfit, abs=0.01)
    assert "Still air does not explain the measurements" in (RESULTS / "README.md").read_text()


@pytest.mark.parametrize(("skips", "name"), [(1, "skips-one"), (12, "skips-many")])
def test_interrupted_welds(skips, name):
    lost = 100 * (1 - ngsolve_heat_rate(name) / ngsolve_heat_rate("sound"))
    rise = ngsolve_tip(name) - ngsolve_tip("sound")
    where = {"skips": skips, "coverage_percent": 80}
    assert column("adamiec/interrupted", "heat_lost_percent", **where) == approx([lost], abs=0.1)
    assert column("adamiec/interrupted", "tip_rise_K", **where) == approx([rise], abs=0.3)


def test_gorobets_deposit():
    # These are the rounded ends of a straight line through Table 2's thickest deposit.
    where = {"stage": "IV", "station_mm": 200}
    assert column("gorobets/deposit", "root_mm", **where) == approx([1.7], abs=0.03)
    assert column("gorobets/deposit", "tip_mm", **where) == approx([1.1], abs=0.03)


def test_gorobets_duty_is_within_the_15_percent_that_the_paper_claims_for_its_own_models():
    paper, solved = (column("gorobets/duty", name) for name in ("paper_W", "finite_element_W"))
    assert solved == approx(paper, rel=0.15)


def test_gorobets_profiles():
    rows = read_rows(RESULTS / "gorobets" / "profiles.csv")
    misfits = [
        float(row["finite_element_C"]) - float(row["paper_C"])
        for row in rows
        if row["stage"] != "I" and float(row["share_of_height"]) >= 0.25
    ]
    assert len(misfits) == 36
    # This bound on the rms misfit, in kelvin, is finjoint's own figure rounded up.
    assert math.hypot(*misfits) / math.sqrt(len(misfits)) <= 18
    assert (
        ",".join(rows[0])
        == "stage,station_mm,share_of_height,paper_C,analytical_C,finite_element_C"
    )


@pytest.mark.parametrize("size", ["height_mm", "thickness_mm"])
def test_gorobets_optimum(size):
    # The formulae are the paper's Eqs. 1 and 2, as `finjoint.analytic.optimum_fin` has them.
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
    # The report's worked example for its Figure 3 gives the bond 36 % of the resistance.
    assert column("young_katz/figure3_comparison", "finite_element") == approx([36], abs=0.5)
    areas = [column("young_katz/areas", f"{kind}outside_ft2_per_ft") for kind in ("", "paper_")]
    assert areas[0] == approx(areas[1], rel=0.015)
    losses = [column("young_katz/cycling_comparison", name) for name in ("finite_element", "paper")]
    assert losses[0] == approx(losses[1], abs=0.1)
