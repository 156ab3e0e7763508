"""fit, against answers from NGSolve and against SciPy's fit of a closed form.

The measurements are NGSolve's for the same case (data/reference/answers.json), rounded, or scaled
by the temperature difference since the tubes are linear. So a fit must return the case's own input.
"""

import html
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import curve_fit

from finjoint import CaseError, fit, load_result
from helpers import DATA, WELDED, read_rows, reference, run

approx = pytest.approx
FILM, BOND = "outside.film_coefficient", "sleeve.bond_resistance"


def values(found):
    return [fitted["value"] for fitted in found.fitted.values()]


@pytest.mark.parametrize("bond", [None, "1e-2 m2K/W"])
def test_a_film_and_a_bond_come_back_from_ngsolves_heat_and_tip(bond):
    case = reference("duplex")
    tests = [{"heat_rate_W_per_m": -1743.02233, "tip_temperature_C": 68.5066516}] * 2
    found = fit(case.replace({FILM: "10 W/m2K", BOND: bond}), tests, [FILM, BOND])
    assert values(found) == approx([case.value(FILM), case.value(BOND)], rel=2e-3)
    assert found.warnings == ()


def test_three_inputs_come_back_from_ngsolves_answers():
    """The two tests are the reference cases sound and uneven-film."""
    tests = [
        {
            "outside.film_tip_ratio": 1,
            "heat_rate_W_per_m": 20731.0328,
            "fin_temperature_C at 19 mm": 394.999494,
        },
        {
            "outside.film_tip_ratio": 3,
            "heat_rate [kW/m]": 18.8378885,
            "tip_temperature [F]": 761.533479,
        },
    ]
    case = reference("sound").replace({"fin.material": "copper", FILM: "200 W/m2K"})
    found = fit(case, tests, ["fin.conductivity", FILM, "inside.film_coefficient"])
    assert values(found) == approx([52, 75, 10_000], rel=0.02)
    assert values(found)[:2] == approx([52, 75], rel=2e-3)


def test_values_and_standard_errors_are_scipys_for_a_thin_straight_fin(sound):
    def profile(x, film, base):
        decay = np.sqrt(2 * film / (200 * 2e-4))
        return 550 - (823.15 - base) * np.cosh(decay * (0.0191 - x)) / np.cosh(decay * 0.0191)

    places = np.linspace(0.002, 0.018, 9)
    readings = profile(places, 60, 520) + np.random.default_rng(1).normal(0, 1.5, 9)
    expected, covariance = curve_fit(profile, places, readings, (75, 523))
    thin = {"kind": "straight", "thickness": "0.2 mm", "conductivity": "200 W/mK"}
    case = sound.replace(
        {"fin": thin, "tube.conductivity": "1e7 W/mK", "inside.film_coefficient": "1e10 W/m2K"}
    )
    row = {f"fin_temperature_C at {1e3 * x:g} mm": t for x, t in zip(places, readings, strict=True)}
    found = fit(case, [row], [FILM, "inside.temperature"])
    assert values(found) == approx(expected, rel=1e-3)
    errors = [fitted["standard_error"] for fitted in found.fitted.values()]
    assert errors == approx(np.sqrt(np.diag(covariance)), rel=0.01)
    assert [row["residual"] for row in found.residuals] == approx(
        profile(places, *expected) - readings, abs=0.02
    )


def test_the_duty_alone_cannot_tell_the_film_from_the_metal(sound):
    tests = [
        {"outside.temperature": f"{250 + rise} C", "heat_rate_W_per_m": 69.1 * rise + miss}
        for rise, miss in ((100, 30), (200, -40), (300, 10))
    ]
    found = fit(sound, tests, [FILM, "fin.conductivity"])
    assert f"cannot tell {FILM} and fin.conductivity apart" in " ".join(found.warnings)
    assert found.fitted[FILM]["standard_error"] is None


@pytest.mark.parametrize(
    ("vary", "heat", "value"),
    [
        ({"inside.fouling_resistance": None}, 22000, 0),
        ({FILM: ["50 W/m2K", "70 W/m2K"]}, 20731, 70),
    ],
)
def test_a_value_on_a_bound_is_told(sound, vary, heat, value):
    found = fit(sound, [{"heat_rate_W_per_m": heat}] * 2, vary)
    assert values(found) == approx([value])
    assert "ended on a bound" in found.warnings[0]


def test_an_input_without_effect_is_told(sound):
    case = sound.replace({"fin.temperature_limit": "600 C"})
    found = fit(case, [{"heat_rate_W_per_m": 20000}] * 3, [FILM, "fin.temperature_limit"])
    assert "do not depend on fin.temperature_limit" in found.warnings[0]


def test_a_weld_comes_back_and_accuracies_weigh_the_columns(welded):
    case = welded.replace({"joint.penetration": "60 %"})
    tests = [{"heat_rate_W_per_m": 18351.0536, "tip_temperature_C": 400}]
    found = fit(case, tests, "joint.penetration", accuracy={"tip_temperature_C": "1000 K"})
    assert values(found) == approx([1e-5], rel=0.01)


@pytest.mark.parametrize(
    ("text", "vary", "message"),
    [
        ("joint.gap [mm]\n0.1\n", FILM, "No column holds a measurement"),
        ("run;heat_rate_W_per_m\na;18.350\n", FILM, "ambiguous"),
        ("heat_rate\n18000\n", FILM, "head it heat_rate_W_per_m"),
        ("fin_temperature_C\n400\n", FILM, "say where"),
        ("fin_temperature_C at 5\n400\n", FILM, "has no unit"),
        ("fin_temperature_C at 25 mm\n400\n", FILM, "row 1.*beyond the fin's tip"),
        ("heat_rate_W_per_m\n18000 kg\n", FILM, "row 1.*cannot be converted"),
        ("heat_rate_W_per_m,joint.gap [mm]\n18000,0.1\n", "joint.gap", "column joint.gap sets it"),
        ("heat_rate_W_per_m,joint.gap [mm]\n18000,30\n", FILM, "row 1.*leaves no fin"),
        ("heat_rate_W_per_m\n18000\n", [FILM, "joint.gap"], "as many measurements"),
        ("heat_rate_W_per_m\n18000\n", "joint.position", "not a continuous"),
    ],
)
def test_what_cannot_be_fitted_is_refused(welded, text, vary, message):
    Path("tests.csv").write_text(text)
    with pytest.raises(CaseError, match=message):
        fit(welded, "tests.csv", vary)


def test_the_command_prints_and_saves():
    Path("tests.csv").write_text(
        "Rig log\nrun;outside.temperature [C];heat_rate_W_per_m;tip_temperature_C\n"
        "a;550;18351,05;415,84\nb;400;9175,53;\n"
    )
    arguments = "fit", WELDED, "--table", "tests.csv", "--vary", FILM, "--set", f"{FILM}=20 W/m2K"
    data = json.loads(run(*arguments, "--json", "--out", "out").stdout)
    assert data["fitted"][FILM]["value"] == approx(75, rel=2e-4)
    assert data["fitted"][FILM]["unit"] == "W/(m^2*K)"
    assert len(read_rows("out/residuals.csv")) == len(data["residuals"]) == 3
    assert json.loads(Path("out/result.json").read_text()) == data
    assert load_result("out/result.json").case.value(FILM) == approx(75, rel=2e-4)
    # 75 W/(m²·K) is 13.208 Btu/(hr·ft²·°F).
    assert f"{FILM} = 13.20" in run(*arguments, "--units", "us").stdout


def test_a_standard_error_is_never_less_than_the_accuracy_allows(sound):
    """The heat is proportional to the difference, 300 K, so 3 % is 9 K, over √4 for four tests."""
    tests = [{"heat_rate_W_per_m": 20731.0328}] * 4
    found = fit(sound, tests, "outside.temperature", accuracy={"heat_rate_W_per_m": "3 %"})
    assert found.fitted["outside.temperature"]["standard_error"] == approx(9 / 2, rel=0.01)
    assert "common to all the tests" in found.warnings[0]
    assert "outside.temperature by about 9 K" in found.warnings[0]


def test_own_headings_are_read_and_the_rest_is_listed(sound):
    Path("tests.csv").write_text(
        "Rig 2\nRun,Gas,Q [kW/m],Pump\na,550,20.7310328,on\nb,450,,on\nc,400,10.3655164,off\n"
    )
    columns = "--column", "Gas=outside.temperature degC", "--column", "Q=heat_rate_W_per_m"
    arguments = "fit", DATA / "reference" / "sound.toml", "--table", "tests.csv", "--vary", FILM
    data = json.loads(run(*arguments, *columns, "--json").stdout)
    assert data["fitted"][FILM]["value"] == approx(75, rel=2e-4)
    left_out = ['row 1 ("Rig 2")', 'the column "Run"', 'the column "Pump"', "row 4"]
    assert [own["what"] for own in data["omitted"]] == left_out
    shown = run(*arguments, *columns, "--out", "out").stdout
    report = html.unescape(Path("out/report.html").read_text())
    assert all(what in shown and what in report for what in left_out)


def test_a_summary_is_not_fitted_and_a_condition_that_was_not_read_is_told(sound):
    Path("tests.csv").write_text(
        "Test,Gas (C),heat_rate_W_per_m\na,450,13800\nb,550,20700\nStdev,71,4879\n"
    )
    found = fit(sound, "tests.csv", FILM)
    assert len(found.residuals) == 2
    assert '"Gas (C)" looks like a condition' in found.warnings[0]
    assert "misses the measurements" in found.warnings[1]
