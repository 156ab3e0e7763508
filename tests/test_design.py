"""find, optimise and march.

"NGSolve's" figures are those of the same case in data/reference/answers.json.
"""

import json
import math

import ht
import pytest
from scipy.integrate import solve_ivp

from finjoint import CaseError, find, march, optimise, rate
from finjoint.results.quantities import OUTCOMES
from finjoint.runtime.progress import listening
from helpers import WELDED, reference, run, solve, template, typed_in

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


def test_a_setting_does_not_hide_a_key_that_the_file_gives_twice(tmp_path):
    path = tmp_path / "twice.toml"
    path.write_text(WELDED.read_text().replace("[joint]", '[joint]\nPenetration = "90 %"'))
    refusal = run("run", path, "--set", "outside.temperature=550 degC", status=2).stderr
    assert "joint.penetration: is given twice" in refusal
    assert "18351." in run("run", path, "--set", "joint.penetration=0.01 mm").stdout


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


@pytest.mark.parametrize(
    "arguments",
    [
        ("find", "--vary", "joint.gap", "--target", "joint_efficiency=0.85"),
        ("sweep", "--vary", "joint.gap=0.1 mm", "--csv", "out.csv"),
    ],
)
def test_a_setting_that_is_also_varied_is_not_dropped_in_silence(arguments):
    stderr = run(*arguments, WELDED, "--set", "Joint.Gap=0.2 mm").stderr
    assert "--set joint.gap has no effect" in stderr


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


def classical_case(biot):
    """A slender straight fin on an isothermal wall, and the effective film that it sees.

    Such a fin passes q = √(2hkt) tanh(mL) per kelvin, with m = √(2h/kt). At a fixed area Lt that is
    greatest at mL = 1.4192, where L = 0.7979 q/h and t = 0.632 q²/(hk).
    """
    soot = {"thickness": "0.002 mm", "conductivity": f"{75 * 2e-6 / biot} W/mK"} if biot else None
    changes = {
        "fin.kind": "straight",
        "tube.conductivity": "1e6 W/mK",
        "inside.film_coefficient": "1e9 W/m2K",
    }
    return reference("sound").replace(changes | {"fouling": soot}), 75 / (1 + biot)


@pytest.mark.parametrize("biot", [0, 1])
def test_most_heat_from_the_metal_is_the_classical_optimum(biot):
    case, film = classical_case(biot)
    best = optimise(case)
    assert best.height_m * best.thickness_m == approx(19e-6)
    assert best.height_m * math.sqrt(2 * film / (52 * best.thickness_m)) == approx(1.4192, rel=0.01)
    assert best.limited_by is None


@pytest.mark.parametrize("biot", [0, 1])
def test_least_metal_for_a_duty_is_the_classical_optimum(biot):
    case, film = classical_case(biot)
    duty = 300 * math.pi * 0.051 * (1.5 / 0.006667 + film)  # 1.5 W/(m·K) from each fin
    # The classical fin has no tip and no footprint, which a copper one comes close to.
    best = optimise(case.replace({"fin.conductivity": "390 W/mK"}), duty=f"{duty} W/m")
    assert best.result.heat_rate_W_per_m == approx(duty, rel=1e-5)
    assert best.height_m == approx(0.7979 * 1.5 / film, rel=0.01)
    assert best.thickness_m == approx(0.632 * 1.5**2 / (film * 390), rel=0.01)


def test_limits_bind_the_optimum(welded):
    free = optimise(welded)
    cool = optimise(welded.replace({"fin.temperature_limit": "420 C"}))
    assert free.result.max_metal_temperature_C > 420
    assert cool.limited_by == "fin.temperature_limit"
    assert 0 <= cool.result.temperature_margin_K < 0.05
    assert (
        solve(welded).heat_rate_W_per_m
        < cool.result.heat_rate_W_per_m
        < free.result.heat_rate_W_per_m
    )
    assert optimise(welded, min_thickness="1.5 mm").thickness_m == approx(0.0015)
    assert optimise(welded, max_height="15 mm").height_m == approx(0.015, rel=0.005)


@pytest.mark.parametrize(
    ("changes", "goal", "message"),
    [
        # By hand, the two films and the wall in series are 0.08441 m·K/W, under 300 K.
        ({}, {"duty": "1 kW/m"}, "plain tube gives 3554"),
        ({}, {"duty": "200 kW/m"}, "no fin at this pitch"),
        ({}, {"duty": "20 kW/m", "metal": "600 cm3/m"}, "alternatives"),
        ({"fin.temperature_limit": "200 C"}, {}, "no fin meets it"),
    ],
)
def test_optimise_says_why_there_is_no_answer(sound, changes, goal, message):
    with pytest.raises(CaseError, match=message):
        optimise(sound.replace(changes), **goal)


def test_optimise_command():
    data = json.loads(run("optimise", WELDED, "--metal", "400 cm3/m", "--json").stdout)
    assert data["fin_volume_m3_per_m"] == approx(4e-4)
    assert set(data["optimum"]) == {"height_m", "thickness_m", "limited_by"}


@pytest.mark.parametrize(
    ("gas", "water"), [(60, 300), (300, 60), (100, 100), (0.01, 50), (50, 0.01)]
)
@pytest.mark.parametrize("flow", ["counterflow", "parallel"])
def test_march_is_the_effectiveness_ntu_exchanger(sound, gas, water, flow):
    duty = march(
        sound,
        length_m=2,
        outside_capacity_W_per_K=gas,
        inside_capacity_W_per_K=water,
        counterflow=flow != "parallel",
        steps=3,
    )
    least = min(gas, water)
    # This is ht's effectiveness, with the conductance from NGSolve's heat rate at 300 K.
    expected = (
        300
        * least
        * ht.effectiveness_from_NTU(2 * 20731.0328 / 300 / least, least / max(gas, water), flow)
    )
    assert duty.duty_W == approx(expected, rel=1e-4)
    assert (duty.outside_outlet_C, duty.inside_outlet_C) == approx(
        (550 - expected / gas, 250 + expected / water), abs=0.03
    )


def test_march_with_a_changing_section_and_radiation_against_an_integrator(sound):
    def section(x):
        return sound.replace({"fin.height": f"{10 + 5 * x} mm", "outside.emissivity": 0.5})

    def cooling(x, gas):
        return -solve(section(x), outside__temperature=f"{gas[0]} C").heat_rate_W_per_m / 100

    outlet = solve_ivp(cooling, (0, 2), [550], rtol=1e-5).y[0, -1]
    duty = march(
        section, length_m=2, outside_capacity_W_per_K=100, inside_capacity_W_per_K=math.inf
    )
    assert duty.outside_outlet_C == approx(outlet, abs=0.2)


@pytest.mark.parametrize("side", ["inside", "outside"])
def test_march_keeps_the_mass_that_a_velocity_carries_at_the_inlet(side):
    """The mass flows are by hand, for air as an ideal gas."""
    if side == "inside":
        case, density = typed_in("air-in-bore"), 1.1e5 / (287.05 * 303.15)
        mass = {"inside.flow.mass_flow": f"{20 * density * math.pi * 0.0219**2} kg/s"}
    else:
        case = template("economiser").replace(
            {"outside.flow": {"fluid": "air", "composition": None}}
        )
        mass = {"outside.flow.mass_flux": f"{10 * 101325 / (287.05 * 873.15)} kg/m2s"}
    sizes = {"length_m": 4, "outside_capacity_W_per_K": 200, "steps": 2}
    sizes["inside_capacity_W_per_K"] = 38 if side == "inside" else math.inf
    assert march(case, **sizes).duty_W == approx(
        march(case.replace(mass), **sizes).duty_W, rel=5e-4
    )


def test_a_duty_that_is_out_of_reach_takes_few_solves():
    steps = []
    with (
        listening(lambda step, _: steps.append(step)),
        pytest.raises(CaseError, match="The most is"),
    ):
        optimise(reference("gap-centre"), duty="200 kW/m")
    assert 0 < len(steps) < 15


def test_find_takes_a_whole_number():
    case = template("longitudinal")
    heats = [solve(case, fin__count=count).heat_rate_W_per_m for count in (9, 10)]
    assert find(case, "fin.count", "heat_rate_W_per_m", sum(heats) / 2).value == 10


def test_optimise_takes_metal_by_mass():
    """Carbon steel weighs 7850 kg/m³."""
    best = optimise(template("welded"), metal="3.925 kg/m")
    assert best.result.fin_volume_m3_per_m == approx(3.925 / 7850)
    with pytest.raises(CaseError, match=r"needs fin\.material"):
        optimise(reference("sound"), metal="4 kg/m")


def test_optimise_keeps_the_pitch_of_a_case_that_gives_the_spacing(welded):
    spacing = welded.value("fin.pitch") - welded.value("fin.thickness")
    best = optimise(welded.replace({"fin.spacing": f"{spacing} m"}), metal="400 cm3/m").result
    assert best.case.value("fin.pitch") == approx(welded.value("fin.pitch"))
    assert best.fin_volume_m3_per_m == approx(400e-6)


def test_a_negative_mass_of_metal_is_refused_for_its_sign(welded):
    with pytest.raises(CaseError, match="must be"):
        optimise(welded, metal="-1 kg/m")


def test_march_does_not_charge_the_gas_with_heat_from_the_surroundings(sound):
    walls = {"outside.emissivity": 0.2, "outside.radiation_temperature": "900 degC"}
    case = sound.replace(walls)

    def duty(case, gas, water):
        capacities = {"outside_capacity_W_per_K": gas, "inside_capacity_W_per_K": water}
        return march(case, length_m=2, **capacities).duty_W

    assert duty(case, math.inf, math.inf) == approx(2 * solve(case).heat_rate_W_per_m)
    no_difference = case.replace({"outside.temperature": f"{case.value('inside.temperature')} K"})
    # In the last, the walls would heat the water past the gas's temperature.
    for refused in (case, 100, math.inf), (no_difference, math.inf, math.inf), (case, math.inf, 20):
        with pytest.raises(CaseError, match="radiation_temperature"):
            duty(*refused)


def test_every_unit_that_a_result_is_shown_in_can_be_read_back():
    for quantity in OUTCOMES.values():
        assert quantity.read(*quantity.shown(123.0, "us")) == approx(123.0)
