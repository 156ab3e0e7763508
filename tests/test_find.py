"""find: the value of one input that gives a target.

"NGSolve's" figures are those of the same case in data/reference/answers.json.
"""

import json

import pytest

from finjoint import CaseError, find, rate
from finjoint.results.quantities import OUTCOMES
from helpers import WELDED, reference, run, solve, template

approx = pytest.approx


@pytest.mark.parametrize(
    ("name", "start", "key", "target", "goal", "expected"),
    [  # The goals are NGSolve's answers, so the search must recover each case's own input.
        ("gap-side", "70 %", "joint.penetration", "heat_rate_W_per_m", 18632.0096, 1e-4),
        ("gap-no-weld", "0.2 mm", "joint.gap", "tip_temperature_C", 472.683468, 1e-5),
        (
            "duplex",
            None,
            "sleeve.bond_resistance",
            "heat_rate_W_per_m",
            "-1.74302233 kW/m",
            8.80551e-5,
        ),
        (
            "duplex",
            None,
            "inside.fouling_resistance",
            "heat_rate_W_per_m",
            -1743.02233,
            1.761102e-4,
        ),
        ("fouled", "0.1 mm", "fouling.root_thickness", "heat_rate_W_per_m", 11578.8334, 1.7e-3),
        ("hot", None, "outside.emissivity", "heat_rate_W_per_m", 21197.8312, 0.3),
        ("sound", "300 C", "outside.temperature", "tip_temperature_C", "742.99909 F", 823.15),
        ("sound", "20 W/mK", "fin.conductivity", "heat_rate_W_per_m", 20731.0328, 52),
        ("skips-many", None, "joint.coverage", "heat_rate_W_per_m", 20414.0315, 0.8),
    ],
)
def test_find_recovers_the_input_within_its_stated_uncertainty(
    name, start, key, target, goal, expected
):
    found = find(reference(name).replace({key: start}), key, target, goal)
    assert abs(found.value - expected) <= found.uncertainty < 0.02 * expected


def test_find_the_gas_temperature_at_the_fins_limit(sound):
    found = find(
        sound.replace({"fin.temperature_limit": "450 C"}),
        "outside.temperature",
        "temperature_margin_K",
        0,
    )
    assert found.result.max_metal_temperature_C == approx(450, abs=0.01)
    # The tube is linear, and NGSolve's tip is 145 K above the water when the gas is 300 K above.
    assert found.sensitivity == approx(-300 / 145, rel=0.002)


def test_find_tells_of_a_second_answer(sound):
    # In still air, fins that are too close choke the flow and fins far apart are too few.
    case = sound.replace({"outside.flow.arrangement": "still"})
    found = find(
        case, "fin.pitch", "heat_rate_W_per_m", solve(case, fin__pitch="3 mm").heat_rate_W_per_m
    )
    assert found.value < 0.0015  # finjoint's own, as a regression check
    assert "Another fin.pitch" in found.result.warnings[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (
            ("joint.penetration", "relative_fin_heat_rate", 0.3),
            # NGSolve's fins pass 8935 W/m without a weld and 17907 with a sound one: 0.499.
            r"reachable range is 0.49\d* to 1\.",
        ),
        (("joint.penetration", "relative_fin_heat_rate", 0.95, ("1 %", "5 %")), "out of reach"),
        (("joint.penetration", "outside_area_m2_per_m", 1.4), "stays at"),
        (("joint.position", "joint_efficiency", 0.9), "use a sweep"),
        (("joint.gap", "heat_rate", 1), "did you mean heat_rate_W_per_m"),
        (("joint.gap", "temperature_margin_K", 0), "needs fin.temperature_limit"),
        (("fouling.thickness", "joint_efficiency", 0.9), "fouling.conductivity: is missing"),
    ],
)
def test_find_says_why_there_is_no_answer(welded, arguments, message):
    with pytest.raises(CaseError, match=message):
        find(welded, *arguments)


def test_find_reaches_a_peak_that_lies_between_the_values_it_scans(welded):
    """A weld costs little under a weak film, and little under one so strong that fins are idle."""
    key = "outside.film_coefficient"
    films = [f"{film} W/m2K" for film in range(200, 1500, 100)]
    peak = max(solve(welded.replace({key: film})).weld_loss for film in films)
    assert find(welded, key, "weld_loss", peak).result.weld_loss == approx(peak, rel=1e-3)
    with pytest.raises(CaseError) as refusal:
        find(welded, key, "weld_loss", 1.1 * peak)
    assert float(str(refusal.value).split()[-1].rstrip(".")) == approx(peak, rel=2e-3)


@pytest.mark.parametrize("end", ["lower", "upper"])
def test_find_reaches_a_peak_next_to_an_end_of_its_range(welded, end):
    key = "outside.film_coefficient"
    losses = {
        film: solve(welded.replace({key: f"{film} W/m2K"})).weld_loss
        for film in range(200, 1500, 50)
    }
    best = max(losses, key=losses.get)
    # The range is so wide that the scan's value next to that end lies far beyond the peak.
    ends = (best / 1.2, best * 1500) if end == "lower" else (best / 1500, best * 1.2)
    found = find(welded, key, "weld_loss", losses[best], [f"{film} W/m2K" for film in ends])
    assert found.result.weld_loss == approx(losses[best], rel=1e-3)


def test_find_reaches_a_peak_that_lies_between_the_counts_it_scans():
    changes = {"outside.film_coefficient": "400 W/m2K", "joint.gap": "0.1 mm"}
    case = reference("longitudinal").replace(changes | {"joint.penetration": "20 %"})
    peak = max(solve(case, fin__count=count).weld_loss for count in range(22, 34))
    with pytest.raises(CaseError) as refusal:
        find(case, "fin.count", "weld_loss", 1.1 * peak)
    assert float(str(refusal.value).split()[-1].rstrip(".")) == approx(peak, rel=1e-4)
    either_side = find(case, "fin.count", "weld_loss", 0.95 * peak)
    assert "Another fin.count" in either_side.result.warnings[-1]


def test_find_in_a_bank_says_that_the_results_own_tip_is_not_the_one_sought():
    case = template("economiser").replace({"tube.length": "3 m", "outside.flow.tubes_per_row": 4})
    found = find(case, "outside.temperature", "tip_temperature_C", 450, ["550 C", "650 C"])
    assert found.result.tip_temperature_C < 440
    assert "450.0 °C. The tube's own figures, tip_temperature_C among" in found.result.warnings[-1]


def test_find_gives_the_start_of_a_plateau(welded):
    """The throat grows with the fillet until it is the fin's thickness, 1 mm, and then stays."""
    fillet = find(welded, "joint.fillet", "weld_throat_mm", 1).value
    shorter, longer = (solve(welded, joint__fillet=f"{k * fillet} m") for k in (0.99, 1.01))
    assert shorter.weld_throat_mm < 0.999
    assert longer.weld_throat_mm == approx(1)


def test_find_reaches_the_least_count_that_can_exist():
    """Ten passes of two tubes a row need five rows, and the scan's first count above that is 7."""
    bank = {"tube.length": "3 m", "outside.flow.tubes_per_row": 2, "bank.passes": 10}
    case = template("economiser").replace(bank | {"outside.flow.rows": 6})
    assert find(case, "outside.flow.rows", "duty_W", 0.98 * rate(case).duty_W).value == 6


def test_find_gives_the_reachable_range_in_the_units_asked_for(welded):
    search = "--vary", "outside.temperature", "--between", "600 F", "900 F", "--units", "us"
    refusal = run("find", WELDED, *search, "--target", "tip_temperature_C=100 F", status=2).stderr
    coldest = 32 + 1.8 * solve(welded, outside__temperature="600 F").tip_temperature_C
    assert "= 100 °F is out of reach" in refusal
    assert f"range is {coldest:.4g} °F to" in refusal


def test_find_command():
    arguments = (
        "find",
        WELDED,
        "--vary",
        "joint.penetration",
        "--target",
        "relative_fin_heat_rate=0.95",
    )
    data = json.loads(run(*arguments, "--json").stdout)
    assert data["relative_fin_heat_rate"] == approx(0.95, abs=1e-5)
    assert (data["found"]["key"], data["found"]["unit"]) == ("joint.penetration", "m")
    # This width is finjoint's own, as a regression check.
    assert data["found"]["value"] == approx(0.00014, abs=5e-6)
    assert (
        "% of the thickness"
        in run(*arguments, "--between", "5 %", "0.5 mm", "--units", "US").stdout
    )


def test_find_takes_a_whole_number():
    case = template("longitudinal")
    heats = [solve(case, fin__count=count).heat_rate_W_per_m for count in (9, 10)]
    assert find(case, "fin.count", "heat_rate_W_per_m", sum(heats) / 2).value == 10


def test_every_unit_that_a_result_is_shown_in_can_be_read_back():
    for quantity in OUTCOMES.values():
        assert quantity.read(*quantity.shown(123.0, "us")) == approx(123.0)


@pytest.mark.parametrize(
    ("start", "between", "sign"),
    [("100 C", ["260 C", "600 C"], 1), ("550 C", ["20 C", "240 C"], -1)],
)
def test_a_range_of_temperatures_decides_the_sign_of_a_target(sound, start, between, sign):
    """The tube is linear, with its bore at 523.15 K, and NGSolve has 20731.03 W/m for 300 K."""
    case = sound.replace({"outside.temperature": start})
    found = find(case, "outside.temperature", "heat_rate_W_per_m", 5000, between)
    assert found.value == approx(523.15 + sign * 300 * 5000 / 20731.03, abs=0.02)
