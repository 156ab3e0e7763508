"""The stress as a column, a target and a limit."""

import math
import re
from pathlib import Path

import pytest
from pytest import approx

import finjoint
from finjoint import CaseError
from helpers import mechanical, reference, solve, template

TOTAL = "weld_total_stress_MPa"


@pytest.fixture
def centred():
    """NGSolve gives this 40 % weld 165.9 MPa, and 796 if it is made from one side."""
    return mechanical("stress-centre")


def judged(case, changes=None, **limits):
    return finjoint.judge(case.replace({"limits": limits} | (changes or {})))


def test_a_sweep_has_it_in_both_units_and_goes_on_past_no_weld(centred):
    none, part, whole = finjoint.sweep(
        centred, {"joint.penetration": ["0 %", "40 %", "100 %"]}, units="us"
    )
    assert "no metal holds" in none["error"]
    assert (part[TOTAL], whole[TOTAL]) == approx((165.9, 62.7), rel=0.002)
    assert part["weld_total_stress [ksi]"] == approx(165.9 / 6.894757, rel=0.002)


def test_find_gives_the_least_weld_for_a_stress(centred):
    found = finjoint.find(
        centred.replace({"joint.penetration": "90 %"}), "joint.penetration", TOTAL, "24.06 ksi"
    )
    assert found.value == approx(0.4e-3, rel=0.003)


def test_find_can_go_through_a_vacuum(centred):
    target = solve(centred, stress__pressure_difference="-2 MPa").weld_stress_MPa
    found = finjoint.find(
        centred, "stress.pressure_difference", "weld_stress_MPa", target, ["-5 MPa", "5 MPa"]
    )
    assert found.value == approx(-2e6, rel=0.01)


@pytest.mark.parametrize(
    ("limit", "verdict"), [(170, "accept"), (165.9, "undecided"), (160, "reject")]
)
def test_a_limit_allows_for_the_solvers_error(centred, limit, verdict):
    assert judged(centred, **{TOTAL: f"<= {limit} MPa"}).verdict == verdict


def test_a_limit_needs_the_table():
    with pytest.raises(CaseError, match=r"needs a table \[stress\]"):
        judged(reference("gap-centre"), **{TOTAL: "<= 100 MPa"})


def test_compression_does_not_pass_an_upper_limit_by_its_sign(centred):
    """The tip is at -135 MPa."""
    doubtful = judged(centred, tip_hoop_stress_MPa="<= 100 MPa")
    assert doubtful.verdict == "undecided" and "only by its sign" in doubtful.reasons[0]
    assert judged(centred, tip_hoop_stress_MPa="<= 150 MPa").verdict == "accept"
    assert judged(centred, tip_hoop_stress_MPa=[">= -100", "<= 100"]).verdict == "reject"


def test_what_the_limits_leave_out_is_warned_of(centred):
    def warnings(changes=None, **limits):
        return " ".join(judged(centred, changes, **limits).warnings)

    assert "taken to be in the centre" in warnings(**{TOTAL: "<= 200"})
    assert "taken to be in the centre" in " ".join(solve(centred).warnings)
    assert "a higher stress passes" in warnings(**{TOTAL: ">= 100"})
    assert "no limit covers that" in warnings({"joint.position": "side"}, weld_stress_MPa="<= 200")
    assert "no part in this verdict" in warnings(joint_efficiency=">= 90 %")


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"outside.temperature": "1022 F", f"limits.{TOTAL}": "<= 1500"}, "has no unit"),
        ({"outside.fouling_resistance": "0.02 m2K/W", f"limits.{TOTAL}": "<= 120"}, "clean"),
        (
            {
                "fouling": {"thickness": "2 mm", "conductivity": "0.1 W/mK"},
                f"limits.{TOTAL}": "<= 120",
            },
            "clean",
        ),
        ({"fin.youngs_modulus": "200 MPa"}, "check its unit"),
        ({"stress.pressure_difference": "80 MPa"}, "check its unit"),
        ({"fin.segment_width": "4 mm"}, "fin.cut_depth"),
        (
            {
                "stress.pressure_difference": None,
                "outside.temperature": "270 C",
                f"limits.{TOTAL}": "<= 30 MPa",
            },
            "the pressure",
        ),
        (
            {
                "tube.expansion": "17e-6 /K",
                "outside.temperature": "500 C",
                f"limits.{TOTAL}": "<= 100 MPa",
            },
            "hot standby",
        ),
        (
            {
                "joint.shapes": [
                    {"fill": "gas", "unit": "mm", "points": [[0, 1], [-3, 1.2], [0, 1.4]]}
                ]
            },
            "the tube's wall",
        ),
        (
            {
                "fin.expansion": "17e-6 /K",
                "stress.free_temperature": "620 C",
                "inside.temperature": "450 C",
                f"limits.{TOTAL}": "<= 200 MPa",
            },
            "when the tube is cold",
        ),
        (
            {
                "stress.pressure_difference": None,
                "limits.tube_hoop_stress_MPa": [">= -300 MPa", "<= 300 MPa"],
            },
            "the pressure",
        ),
        (
            {
                "inside.temperature": "600 C",
                "outside.temperature": "500 C",
                "joint.gap": "0.00001 mm",
            },
            "pass through",
        ),
    ],
)
def test_a_stress_that_may_not_be_the_real_one_is_not_accepted(centred, changes, reason):
    judgement = finjoint.judge(centred.replace({f"limits.{TOTAL}": "<= 900 MPa"} | changes))
    assert (judgement.verdict, judgement.pass_probability) == ("undecided", 1)
    assert reason in " ".join(judgement.reasons)


@pytest.mark.parametrize("name", [TOTAL, "weld_stress_MPa", "weld_bending_stress_MPa"])
@pytest.mark.parametrize("limit", [">= 0 MPa", ">= 900 MPa", "<= 0 MPa", "<= 900 MPa"])
def test_a_limit_with_one_end_gets_a_verdict(centred, name, limit):
    side = centred.replace({"joint.position": "side"})
    is_met = limit in (">= 0 MPa", "<= 900 MPa")
    assert judged(side, **{name: limit}).verdict == ("accept" if is_met else "reject")


def test_a_traced_weld_may_lie_to_one_side(centred):
    def gap(low, high):
        return {
            "fill": "gap",
            "unit": "mm",
            "points": [[0, low], [0.1, low], [0.1, high], [0, high]],
        }

    traced = centred.replace(
        {"joint.penetration": "100 %", "joint.shapes": [gap(-0.5, -0.2), gap(0.2, 0.5)]}
    )
    # Moving both ends of this weld by the tracing's accuracy is within what the tracing allows.
    moved = solve(traced, joint__shapes=[gap(-0.5, -0.18), gap(0.22, 0.5)]).weld_total_stress_MPa
    assert moved > 195
    assert judged(traced, **{TOTAL: "<= 195 MPa"}).verdict == "undecided"
    assert judged(traced, **{TOTAL: "<= 260 MPa"}).verdict == "accept"


def test_an_undercut_that_takes_over_the_throat_does_not_hide_a_bent_root(centred):
    side = centred.replace({"joint.penetration": "70 %", "joint.position": "side"})
    at_root = solve(side).weld_total_stress_MPa
    notches = [
        {"fill": "gas", "unit": "mm", "points": [[1.0, y], [1.2, 0.64 * y], [1.4, y]]}
        for y in (0.5, -0.5)
    ]
    notched = side.replace({"joint.shapes": notches})
    result = solve(notched)
    assert result.weld_total_stress_MPa < 0.6 * at_root
    [warning] = [text for text in result.warnings if "most stressed section" in text]
    assert float(re.search(r"(\d+) MPa", warning)[1]) == approx(at_root, rel=0.03)
    judgement = judged(notched, **{TOTAL: f"<= {0.9 * at_root} MPa"})
    assert judgement.verdict == "undecided" and "Another section" in judgement.reasons[0]
    assert judged(notched, **{TOTAL: f"<= {1.5 * at_root} MPa"}).verdict == "accept"


def test_a_sliver_in_a_tracings_best_weld_does_not_set_its_stress():
    """Shrinking this unfused root leaves a ligament of a micrometre or so at its tip."""
    case = template("traced").replace({"stress": {}})
    case = case.replace({"joint.shapes": case.to_dict()["joint"]["shapes"][:3]})
    for accuracy in ("0.005 mm", "0.02 mm"):
        judgement = judged(case, {"joint.trace_accuracy": accuracy}, **{TOTAL: "<= 900 MPa"})
        assert judgement.results[TOTAL]["high"] < 2 * judgement.results[TOTAL]["as_written"]


def test_a_traced_weld_may_lie_nearer_the_centre(centred):
    def gaps(shift):
        ends = (-0.5, -0.2 + shift), (0.2 + shift, 0.5)
        return [
            {"fill": "gap", "unit": "mm", "points": [[0, a], [0.1, a], [0.1, b], [0, b]]}
            for a, b in ends
        ]

    traced = centred.replace({"joint.penetration": "100 %", "joint.shapes": gaps(0.02)})
    assert solve(traced, joint__shapes=gaps(0)).weld_total_stress_MPa < 170
    assert judged(traced, **{TOTAL: "<= 170 MPa"}).verdict == "undecided"
    assert judged(traced, **{TOTAL: "<= 100 MPa"}).verdict == "reject"


def test_a_weld_that_the_pressure_relieves_is_warned_of(centred):
    result = solve(centred)
    between = (result.weld_total_stress_MPa + result.weld_total_stress_from_heat_MPa) / 2
    assert "relieves it" in " ".join(judged(centred, **{TOTAL: f"<= {between} MPa"}).warnings)


def test_a_weld_at_the_other_side_is_the_mirror_image(centred):
    for weld in {"joint.penetration": "40 %"}, {"joint.fillet": "0.4 mm"}:
        side, other = (
            solve(centred.replace(weld), joint__position=place) for place in ("side", "other-side")
        )
        assert other.weld_total_stress_MPa == approx(side.weld_total_stress_MPa, rel=0.005)
        assert other.tip_deflection_mm == approx(-side.tip_deflection_mm, rel=0.01)
        assert other.heat_rate_W_per_m == approx(side.heat_rate_W_per_m, rel=1e-3)


def test_a_lean_that_cancels_the_bending_is_not_accepted(centred):
    towards = centred.replace(
        {"joint.penetration": "60 %", "joint.position": "side", "fin.tilt": "1 deg"}
    )
    away = towards.replace({"joint.position": "other-side"})
    eased, worsened = (solve(case).weld_total_stress_MPa for case in (towards, away))
    assert worsened > 2 * eased
    assert "other-side" in " ".join(solve(towards).warnings)
    limit = {TOTAL: f"<= {0.95 * worsened} MPa"}
    assert "leans the other way" in judged(towards, **limit).reasons[0]
    assert judged(away, **limit).verdict == "reject"
    assert judged(towards, **{TOTAL: f"<= {1.5 * worsened} MPa"}).verdict == "accept"
    leaning = centred.replace({"fin.tilt": "1 deg"})
    limit = {TOTAL: f"<= {1.1 * solve(leaning).weld_total_stress_MPa} MPa"}
    assert judged(leaning, **limit).verdict == "accept"


def test_the_opposite_lean_counts_for_the_tip_but_not_for_a_symmetric_weld(centred):
    towards = centred.replace({"joint.position": "side", "fin.tilt": "1.3 deg"})
    near, far = (
        abs(solve(towards, joint__position=place).tip_deflection_mm)
        for place in ("side", "other-side")
    )
    assert near < far / 2
    for most, verdict in (0.8 * far, "undecided"), (1.3 * far, "accept"):
        assert (
            judged(towards, tip_deflection_mm=[f">= {-most} mm", f"<= {most} mm"]).verdict
            == verdict
        )
    both = centred.replace({"joint.position": "both-sides", "fin.tilt": "0.5 deg"})
    assert (
        judged(both, **{TOTAL: f"<= {1.1 * solve(both).weld_total_stress_MPa} MPa"}).verdict
        == "accept"
    )


def test_an_input_that_the_case_contradicts_cannot_earn_an_accept():
    flow = {"fluid": "water", "pressure": "30 bar", "velocity": "1 m/s"}
    metals = {"tube.material": "carbon-steel", "fin.material": "carbon-steel"}
    exact = {"uncertainty": {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"}}
    case = template("economiser").replace(metals | exact | {"inside.flow": flow, "stress": {}})
    one_tube = {"outside.flow": None, "outside.film_coefficient": "75 W/m2K"}
    case = case.replace(one_tube | {"fin.temperature_limit": None})
    true = solve(case).weld_total_stress_MPa
    for slip in (
        {"stress.pressure_difference": "30 MPa"},
        *({"fin.expansion": f"{a}e-6 /K"} for a in (9.5, 11)),
    ):
        assert solve(case.replace(slip)).weld_total_stress_MPa < 0.9 * true
        assert (
            "make the two agree" in judged(case, slip, **{TOTAL: f"<= {0.9 * true} MPa"}).reasons[0]
        )
        assert judged(case, slip, **{TOTAL: f"<= {1.1 * true} MPa"}).verdict == "accept"


@pytest.mark.parametrize(
    ("easing", "reason"),
    [
        ({"fin.expansion": "12e-6 /K", "tube.expansion": "13e-6 /K"}, "its named metals"),
        ({"outside.flow.film_factor": 0.7}, "film_factor"),
    ],
)
def test_an_input_that_eases_the_stress_unawares_cannot_earn_an_accept(easing, reason):
    exact = {f"{side}.film_coefficient": "0 %" for side in ("inside", "outside")}
    case = template("economiser").replace(
        {"stress": {}, "fin.temperature_limit": None, "uncertainty": exact}
    )
    limit = {TOTAL: f"<= {0.95 * solve(case).weld_total_stress_MPa} MPa"}
    assert reason in " ".join(judged(case, easing, **limit).reasons)


def test_a_fit_looks_past_the_lean_that_cancels_the_bending(centred):
    side = centred.replace({"joint.position": "side"})
    tests = [
        {
            "outside.temperature": gas,
            TOTAL: solve(side, fin__tilt="3 deg", outside__temperature=gas).weld_total_stress_MPa,
        }
        for gas in ("450 C", "650 C")
    ]
    fit = finjoint.fit(side.replace({"fin.tilt": "0.3 deg"}), tests, "fin.tilt")
    assert fit.fitted["fin.tilt"]["value"] == approx(math.radians(3), rel=0.01)
    alone = finjoint.fit(side.replace({"fin.tilt": "0.3 deg"}), tests[:1], "fin.tilt")
    assert "explained about as well" in " ".join(alone.warnings)


def test_a_ligament_that_is_left_out_is_warned_of(centred):
    for fillet, is_warned in ("0.11 mm", True), ("0.5 mm", False):
        warnings = solve(centred, joint__fillet=fillet).warnings
        assert ("under a twentieth" in " ".join(warnings)) == is_warned


def test_a_stress_limit_in_bare_psi_is_refused(centred):
    with pytest.raises(CaseError, match="needs its unit"):
        judged(centred, **{TOTAL: "<= 20000"})
    with pytest.raises(CaseError, match="needs its unit"):
        finjoint.find(centred, "joint.penetration", TOTAL, "20000")


UNFUSED = {"fill": "gap", "unit": "mm", "points": [[0, -0.5], [0.1, -0.5], [0.1, -0.1], [0, -0.1]]}


@pytest.mark.parametrize(
    ("fill", "points"),
    [
        ("gas", [[0.4, 0.5], [0.55, 0.2], [0.7, 0.5]]),
        ("gap", [[0.5, 0.5], [0.55, 0.5], [0.55, 0.1], [0.5, 0.1]]),
    ],
)
def test_a_second_defect_does_not_save_a_rejected_weld(centred, fill, points):
    one = centred.replace({"joint.penetration": None, "joint.gap": None, "joint.shapes": [UNFUSED]})
    two = one.replace({"joint.shapes": [UNFUSED, {"fill": fill, "unit": "mm", "points": points}]})
    limit = {TOTAL: f"<= {0.82 * solve(one).weld_total_stress_MPa} MPa"}
    assert "most stressed section" in " ".join(solve(two).warnings)
    assert judged(two, **limit).verdict != "accept"


def test_the_other_side_does_not_vouch_for_the_lean_of_a_traced_weld(centred):
    traced = {"joint.penetration": None, "joint.gap": None, "joint.shapes": [UNFUSED]}
    case = centred.replace(traced | {"fin.tilt": "1 deg", "joint.position": "other-side"})
    limit = {TOTAL: f"<= {solve(case).weld_total_stress_MPa + 250} MPa"}
    assert "leans the other way" in " ".join(judged(case, **limit).reasons)


def test_the_stress_outlives_its_last_key(centred):
    only_pressure = centred.replace({"stress": None}).replace(
        {"stress.pressure_difference": "8 MPa"}
    )
    result = solve(only_pressure, stress__pressure_difference="none")
    assert result.weld_total_stress_MPa == approx(
        solve(only_pressure).weld_total_stress_from_heat_MPa, rel=0.005
    )


def test_a_pressure_that_is_not_the_flows_is_warned_of():
    metals = {"tube.material": "carbon-steel", "fin.material": "carbon-steel"}
    flow = {"fluid": "water", "pressure": "80 bar", "velocity": "1 m/s"}
    case = template("economiser").replace(metals | {"inside.flow": flow})
    for pressure, is_warned in ("8 bar", True), ("15 MPa", True), ("8 MPa", False):
        warnings = solve(case, stress__pressure_difference=pressure).warnings
        assert ("the two flows differ" in " ".join(warnings)) == is_warned


def test_a_closed_gap_in_metals_that_vary_with_temperature_is_a_crack(centred):
    case = centred.replace({"tube.material": "CS", "fin.material": "CS"})
    narrow = solve(case, joint__gap="0.0001 mm", joint__gap_conductivity="45 W/mK")
    assert solve(case, joint__gap=0).weld_stress_MPa == approx(narrow.weld_stress_MPa, rel=0.01)


def test_a_named_metals_expansion_can_be_uncertain():
    changes = {"tube.material": "CS", "fin.material": "304", "uncertainty.fin.expansion": "3 %"}
    case = reference("gap-centre").replace(changes | {"stress.pressure_difference": 0})
    figures = judged(case, **{TOTAL: "<= 2000 MPa"}).results[TOTAL]
    assert 0.03 < figures["standard_deviation"] / figures["mean"] < 0.1


def test_a_bank_is_rated_and_judged_at_its_most_stressed_place():
    """A stainless fin outgrows its tube most where both are hottest: not at the two inlets."""
    changes = {
        "tube.material": "CS",
        "fin.material": "304",
        "stress": {},
        "inside.flow.mass_flow": "0.05 kg/s",
        "inside.temperature": "40 C",
        "outside.temperature": "300 C",
        "tube.length": "3 m",
        "outside.flow.tubes_per_row": 10,
    }
    exact = {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"}
    bank = template("economiser").replace(changes | {"uncertainty": exact})
    rating = finjoint.rate(bank)
    at_inlets, worst = rating.result.weld_total_stress_MPa, rating.weld_total_stress_MPa
    assert worst > 1.1 * at_inlets
    assert any("worse elsewhere" in warning for warning in solve(bank).warnings)
    limit = {"limits": None, f"limits.{TOTAL}": f"<= {(at_inlets + worst) / 2} MPa"}
    assert finjoint.judge(bank.replace(limit)).verdict == "reject"
    rating.save("out")
    pressed = bank.replace({"stress.pressure_difference": "20 MPa", "limits": None})
    between = (finjoint.rate(pressed).weld_total_stress_MPa + worst) / 2
    assert "relieves it" in " ".join(judged(pressed, **{TOTAL: f"<= {between} MPa"}).warnings)
    assert "at the worst place" in Path("out/report.html").read_text()
