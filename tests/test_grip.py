"""The grip of a pressed-on fin, against NGSolve's answers and Lamé's rings."""

import random
from itertools import pairwise

import pytest
from pytest import approx

import finjoint
from finjoint import CaseError
from helpers import MECHANICS_ANSWERS, mechanical, solve, template

GRIP, GAP = "contact_pressure_MPa", "contact_gap_um"


@pytest.mark.parametrize("name", ["grip-tight", "grip-open", "grip-edge"])
def test_reference_cases(name):
    result, answer = solve(mechanical(name)), MECHANICS_ANSWERS[name]
    heat_error = abs(result.heat_rate_W_per_m / answer["heat_rate_W_per_m"] - 1)
    assert heat_error <= result.heat_rate_error <= 1e-4
    assert result.tip_temperature_C == approx(
        answer["tip_temperature_C"], abs=result.tip_temperature_error_K
    )
    for key in GRIP, GAP:
        assert getattr(result, key) == approx(answer[key], abs=result.errors[key])
        assert result.errors[key] <= 0.005 * answer[key]
    assert result.warnings == ()


def test_of_two_stable_states_the_one_from_cold_is_given_and_the_other_warned_of(in_hot_gas):
    result = solve(in_hot_gas)
    assert result.heat_rate_W_per_m == approx(20288, abs=2)
    assert (result.contact_pressure_MPa, result.contact_gap_um) == (approx(14.0, abs=0.06), 0)
    [warning] = result.warnings
    assert "39.4 µm" in warning or "39.5 µm" in warning
    assert "8511 W/m" in warning


@pytest.mark.parametrize(
    ("grip", "is_open", "has_another"),
    [(0, 1, 0), (75, 1, 0), (77, 0, 1), (109, 0, 1), (111, 0, 0), (190, 0, 0)],
)
def test_the_range_with_two_states(in_hot_gas, grip, is_open, has_another):
    result = solve(in_hot_gas, joint__contact_pressure=f"{grip} MPa")
    assert (result.contact_gap_um > 0, len(result.warnings)) == (is_open, has_another)


def test_a_sleeve_at_one_temperature_follows_lames_rings():
    metals = {"tube": ("110 GPa", 18e-6, 0.34), "fin": ("70 GPa", 24e-6, 0.33)}
    changes = {"inside.temperature": "220 C", "outside.temperature": "220 C"}
    for part, (modulus, expansion, poisson) in metals.items():
        changes[part] = {"youngs_modulus": modulus, "expansion": f"{expansion} /K"}
        changes[f"{part}.poisson_ratio"] = poisson
    case = template("duplex").replace(changes | {"sleeve.expansion": "24e-6 /K"})
    # In inches, the bore is 0.902 across, the liner 1 and the fins 2.
    compliance = (5 / 3 + 0.33) / 70e3 + 0.019 * 9 * (1.813604 / 0.186396 - 0.34) / 110e3
    tight = solve(case, sleeve__contact_pressure="40 MPa")
    assert tight.contact_pressure_MPa == approx(40 - 6e-6 * 200 / compliance)
    loose = solve(case, sleeve__contact_pressure="10 MPa")
    assert loose.contact_gap_um == approx(12700 * (6e-6 * 200 - 10 * compliance), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "table", "resistance"),
    [
        ("wrapped", "joint", "contact_resistance"),
        ("overlapped", "joint", "contact_resistance"),
        ("duplex", "sleeve", "bond_resistance"),
    ],
)
def test_an_open_grip_is_a_plain_contact_with_its_gap_added(name, table, resistance):
    plain = template(name).replace(
        {"inside.temperature": "250 C", "inside.fouling_resistance": "2e-4 m2K/W"}
    )
    grip = {f"{table}.contact_pressure": "2 MPa", f"{table}.gap_conductivity": "0.035 W/mK"}
    opened = solve(plain.replace(grip))
    assert opened.contact_gap_um > 1
    key = f"{table}.{resistance}"
    fixed = solve(plain.replace({key: f"{plain.value(key) + opened.contact_gap_um / 35e3} m2K/W"}))
    for figure in (
        "heat_rate_W_per_m",
        "sound_heat_rate_W_per_m",
        "joint_efficiency",
        "bond_efficiency",
    ):
        assert getattr(opened, figure) == approx(getattr(fixed, figure), rel=2e-4)
    # The clean tube that it is compared with is hotter, and has a gap of its own.
    clean = solve(plain.replace(grip), inside__fouling_resistance=0)
    assert opened.fouling_efficiency == approx(
        opened.heat_rate_W_per_m / clean.heat_rate_W_per_m, rel=2e-4
    )


@pytest.mark.parametrize("seed", range(8))
def test_more_grip_never_loses_heat(seed):
    rng = random.Random(seed)
    name = rng.choice(["wrapped", "l-foot", "overlapped", "duplex"])
    temperatures = rng.sample([rng.uniform(10, 80), rng.uniform(150, 400)], 2)
    case = template(name).replace(
        {
            "inside.temperature": f"{temperatures[0]} C",
            "outside.temperature": f"{temperatures[1]} C",
            "outside.film_coefficient": f"{rng.uniform(20, 200)} W/m2K",
        }
    )
    key = "sleeve.contact_pressure" if name == "duplex" else "joint.contact_pressure"
    results = [solve(case.replace({key: f"{grip} MPa"})) for grip in (0, 3, 10, 30, 100, 1000)]
    heats = [abs(result.heat_rate_W_per_m) for result in results]
    assert all(later > earlier * (1 - 2e-4) for earlier, later in pairwise(heats))
    assert heats[0] < heats[-1] == approx(abs(solve(case).heat_rate_W_per_m), rel=2e-4)


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("welded", {}, "needs joint.contact_resistance"),
        ("welded", {"joint.contact_resistance": "1e-5 m2K/W"}, "this one is welded"),
        ("embedded", {}, "wound on in tension"),
        ("longitudinal", {}, "not longitudinal"),
        ("wrapped", {"fin.segment_width": "4 mm"}, "serrated"),
        ("wrapped", {"fin.conductivity": "200 W/mK"}, None),
        ("duplex", {"sleeve.contact_pressure": "5 MPa"}, "only one grip"),
        ("duplex", {"joint": None, "sleeve.gap_conductivity": "air"}, "needs sleeve.contact_p"),
    ],
)
def test_what_has_no_grip_is_refused_with_the_reason(name, changes, reason):
    changes = changes if "joint" in changes else changes | {"joint.contact_pressure": "5 MPa"}
    if reason is None:  # The metal's name has gone, but its modulus and expansion have not.
        assert solve(template(name).replace(changes)).contact_gap_um is not None
        return
    with pytest.raises(CaseError, match=reason):
        template(name).replace(changes)


@pytest.mark.parametrize("target", [GRIP, GAP])
def test_find_gives_the_temperature_at_which_the_fin_lets_go(target):
    """While the fin grips, what is left of the grip is linear in the tube fluid's temperature."""
    case = mechanical("grip-tight")
    at_100 = MECHANICS_ANSWERS["grip-tight"][GRIP]
    at_30 = solve(case, inside__temperature="30 C").contact_pressure_MPa
    found = finjoint.find(case, "inside.temperature", target, 0)
    assert found.value - 273.15 == approx(30 + 70 * at_30 / (at_30 - at_100), abs=0.05)


def test_find_stops_on_the_shut_side_of_a_jump(in_hot_gas):
    found = finjoint.find(in_hot_gas, "outside.temperature", GRIP, 0)
    assert found.value - 273.15 == approx(250 + 300 * 90 / 76, abs=0.5)
    assert found.result.contact_gap_um == 0


@pytest.mark.parametrize("start", ["0 MPa", "3 MPa", "200 MPa"])
def test_fit_recovers_the_grip_from_a_measured_duty(start):
    case = mechanical("grip-open").replace({"joint.contact_pressure": start})
    test = {"heat_rate_W_per_m": MECHANICS_ANSWERS["grip-open"]["heat_rate_W_per_m"]}
    fitted = finjoint.fit(case, [test], "joint.contact_pressure").fitted
    assert fitted["joint.contact_pressure"]["value"] == approx(7.6e6, rel=0.005)


def test_a_fit_in_which_the_fin_never_lets_go_gives_only_a_bound():
    test = {"heat_rate_W_per_m": 1.001 * MECHANICS_ANSWERS["grip-tight"]["heat_rate_W_per_m"]}
    fit = finjoint.fit(mechanical("grip-tight"), [test], "joint.contact_pressure")
    assert any("Any greater value fits as well" in warning for warning in fit.warnings)


def test_each_row_of_a_bank_has_its_own_gap(gripped_cooler):
    hot = gripped_cooler.replace({"inside.temperature": "280 C"})
    rating, tight = finjoint.rate(hot), finjoint.rate(hot.replace({"joint.contact_pressure": None}))
    gaps = [row[GAP] for row in rating.rows]
    assert gaps == sorted(gaps) and rating.contact_gap_um > gaps[-1] > 3 * gaps[0] > 0
    assert rating.contact_gap_um > rating.result.contact_gap_um
    assert abs(rating.duty_W) < 0.99 * abs(tight.duty_W)
    assert rating.sound_duty_W == approx(tight.sound_duty_W, rel=1e-3)
    # A row's gap is nearly that of one tube at the row's mean temperatures.
    row = rating.rows[2]
    local = {
        "inside.temperature": f"{row['inside_C']} C",
        "outside.temperature": f"{row['outside_C']} C",
    }
    local["outside.flow.mass_flow"] = "35 kg/s"
    assert row[GAP] == approx(solve(hot.replace(local)).contact_gap_um, rel=0.03)


def test_the_joints_gas_is_not_that_of_a_sleeve():
    metals = {f"{part}.material": "aluminium" for part in ("tube", "sleeve", "fin")}
    gas = {"sleeve.contact_pressure": "3 MPa", "joint.gap_conductivity": "0.15 W/mK"}
    case = template("duplex").replace(metals | gas)
    assert any("give sleeve.gap_conductivity" in warning for warning in solve(case).warnings)


@pytest.mark.parametrize(("grip", "flow"), [("25 MPa", "0.4 kg/s"), ("42 MPa", "1 kg/s")])
def test_a_row_that_lets_go_at_its_inlet_is_worst_there(grip, flow):
    """In a bank of one row with given films, the tubes' inlet is one tube at the two inlets."""
    steel = {"material": "carbon-steel"}
    water = {"fluid": "water", "pressure": "150 bar", "total_mass_flow": flow}
    air = {"mass_flow": "4 kg/s", "rows": 1, "tubes_per_row": 10, "arrangement": "staggered"}
    air |= {"transverse_pitch": "80 mm", "longitudinal_pitch": "70 mm"}
    case = finjoint.Case.from_dict(
        {
            "tube": steel | {"outer_diameter": "38 mm", "wall": "3 mm", "length": "3 m"},
            "fin": steel | {"height": "12 mm", "thickness": "1 mm", "density": "200 /m"},
            "joint": {"contact_resistance": "2e-5 m2K/W", "contact_pressure": grip},
            "inside": {"temperature": "150 C", "film_coefficient": "5000 W/m2K", "flow": water},
            "outside": {"temperature": "550 C", "film_coefficient": "50 W/m2K", "flow": air},
        }
    )
    rating, at_inlet = finjoint.rate(case), solve(case)
    assert rating.contact_gap_um == approx(at_inlet.contact_gap_um, rel=1e-3)
    assert rating.hottest_tip_C == approx(at_inlet.tip_temperature_C, abs=0.1)


def test_a_fit_to_a_coolers_heat_with_the_wrong_sign_says_so():
    case = template("l-foot").replace({"joint.contact_pressure": "7.6 MPa"})
    tests = [{"heat_rate_W_per_m": abs(solve(case).heat_rate_W_per_m)}]
    assert "other sign" in finjoint.fit(case, tests, "joint.contact_pressure").warnings[0]


def test_a_fit_of_grip_and_resistance_does_not_rest_where_a_test_lets_go():
    true = {"joint.contact_pressure": "6 MPa", "joint.contact_resistance": "5e-5 m2K/W"}
    case = template("l-foot").replace(true)
    heat = "heat_rate_W_per_m"
    tests = [
        {"inside.temperature": hot, heat: getattr(solve(case, inside__temperature=hot), heat)}
        for hot in ("80 C", "130 C", "230 C")
    ]
    fit = finjoint.fit(case, tests, list(true), accuracy={heat: "0.1 %"})
    assert max(abs(row["residual"]) for row in fit.residuals) < 0.5
    assert fit.fitted["joint.contact_pressure"]["value"] == approx(6e6, rel=0.02)


@pytest.mark.parametrize(("gas", "is_rough"), [("66 C", True), ("120 C", False)])
def test_a_fit_says_when_its_error_reaches_past_where_the_fin_shuts(in_warm_gas, gas, is_rough):
    """This grip lets go, and a quarter of the heat is lost at once, in gas at 65 °C."""
    case = in_warm_gas.replace({"joint.contact_pressure": "6 MPa", "outside.temperature": gas})
    heat = "heat_rate_W_per_m"
    tests = [{heat: getattr(solve(case), heat)}]
    fit = finjoint.fit(case, tests, "joint.contact_pressure", accuracy={heat: "5 %"})
    assert fit.fitted["joint.contact_pressure"]["value"] == approx(6e6, rel=0.01)
    assert any("rough guide" in warning for warning in fit.warnings) == is_rough
