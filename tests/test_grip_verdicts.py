"""What `judge` makes of a fin with a grip."""

import math
from pathlib import Path

import pytest
from pytest import approx

import finjoint
from helpers import MECHANICS_ANSWERS, mechanical, solve, template

GRIP, GAP = "contact_pressure_MPa", "contact_gap_um"


def test_a_range_of_grips_passes_in_the_share_that_holds():
    """12.4 MPa of the 24 are lost at this temperature."""
    lost = 24 - MECHANICS_ANSWERS["grip-tight"][GRIP]
    tables = {"uncertainty": {"joint.contact_pressure": ["5 MPa", "30 MPa"]}}
    for limit in {GRIP: "> 0 MPa"}, {GAP: "<= 0"}:
        judgement = finjoint.judge(mechanical("grip-tight").replace(tables | {"limits": limit}))
        assert judgement.pass_probability == approx((30 - lost) / 25, abs=judgement.sampling_error)


def test_a_bank_is_judged_where_its_grip_is_least(gripped_cooler):
    """One tube at the two inlets is cooled by the coldest air, and so keeps more of its grip."""
    exact = {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"}
    at_inlets, least = (
        solve(gripped_cooler).contact_pressure_MPa,
        finjoint.rate(gripped_cooler).contact_pressure_MPa,
    )
    assert least < at_inlets - 1
    limits = {GRIP: f">= {(least + at_inlets) / 2} MPa"}
    assert (
        finjoint.judge(gripped_cooler.replace({"limits": limits, "uncertainty": exact})).verdict
        == "reject"
    )


def test_a_bank_that_has_let_go_is_rejected_and_half_a_bank_is_not_accepted(gripped_cooler):
    exact = {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"}
    at_inlets = solve(gripped_cooler).contact_pressure_MPa
    # One tube at the inlets keeps 0.5 MPa of this grip, and the bank's last rows lose it all.
    grip = {"joint.contact_pressure": f"{12.5 - at_inlets} MPa"}
    bank = gripped_cooler.replace(grip | {"limits": {GRIP: ">= 0"}, "uncertainty": exact})
    assert finjoint.judge(bank).verdict == "reject"
    flow = {"inside.flow.velocity": "1.5 m/s", "outside.flow.velocity": "3 m/s"}
    unsized = dict.fromkeys(["tube.length", "outside.flow.tubes_per_row", "bank"])
    judgement = finjoint.judge(bank.replace(flow | unsized | {"joint.contact_pressure": "99 MPa"}))
    assert judgement.verdict == "undecided" and "tube.length" in judgement.reasons[0]
    assert "that of one tube" in " ".join(solve(bank.replace(flow | unsized)).warnings)


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "undecided"),
        ({"joint.contact_pressure": "150 MPa"}, "accept"),
        (
            {
                "joint.contact_pressure": "150 MPa",
                "uncertainty.joint.contact_pressure": ["85 MPa", "200 MPa"],
            },
            "undecided",
        ),
        ({"limits.heat_rate_W_per_m": ">= 8000"}, "accept"),
        ({"limits.heat_rate_W_per_m": ">= 8000", "fin.temperature_limit": "440 C"}, "undecided"),
    ],
)
def test_a_second_state_that_misses_a_limit_stops_an_accept(in_hot_gas, changes, verdict):
    judgement = finjoint.judge(
        in_hot_gas.replace({"limits.heat_rate_W_per_m": ">= 19000"} | changes)
    )
    assert (judgement.verdict, math.floor(judgement.pass_probability)) == (verdict, 1)


@pytest.mark.parametrize(("hottest", "verdict"), [(122, "accept"), (145, "undecided")])
def test_a_second_state_that_takes_two_ranges_together_is_found(in_warm_gas, hottest, verdict):
    ranges = {"outside.temperature": ["100 C", f"{hottest} C"]}
    ranges["joint.contact_pressure"] = ["27 MPa", "40 MPa"]
    judgement = finjoint.judge(
        in_warm_gas.replace({"limits": {GRIP: ">= 0"}, "uncertainty": ranges})
    )
    assert (judgement.verdict, judgement.pass_probability) == (verdict, 1)


def test_a_second_state_of_the_clean_tube_stops_an_accept(in_warm_gas):
    changes = {"outside.temperature": "145 C", "outside.fouling_resistance": "0.02 m2K/W"}
    case = in_warm_gas.replace(changes | {"limits": {"tip_temperature_C": "<= 80 C"}})
    assert solve(case).warnings == ()
    assert "starts up clean" in " ".join(finjoint.judge(case).reasons)


@pytest.fixture
def only_ranged(in_warm_gas):
    grip = {"uncertainty.joint.contact_pressure": ["2 MPa", "5 MPa"]}
    limit = {"limits.heat_rate_W_per_m": ">= 500"}
    return in_warm_gas.replace({"joint.contact_pressure": None} | grip | limit)


def test_the_fins_limit_counts_in_the_draws_of_a_grip(only_ranged):
    case = only_ranged.replace({"fin.temperature_limit": "80 C"})
    assert solve(case).temperature_margin_K > 0
    assert solve(case, joint__contact_pressure="5 MPa").temperature_margin_K < 0
    assert finjoint.judge(case).verdict == "reject"


def test_a_remark_counts_against_a_grip_that_has_only_a_range(only_ranged):
    Path("lot.csv").write_text("specimen,fin.height [mm],Remarks\nA,12,fin is loose\n")
    assert "a loose fin" in " ".join(finjoint.judge(only_ranged, "lot.csv").specimens[0]["reasons"])


def test_a_sleeve_that_lets_go_is_not_accepted_for_its_joint():
    metals = {f"{part}.material": "aluminium" for part in ("sleeve", "fin")}
    grip = {"sleeve.contact_pressure": "3 MPa", "tube.material": "carbon-steel"}
    case = template("duplex").replace(metals | grip | {"limits": {"joint_efficiency": ">= 95 %"}})
    assert "bond_efficiency" in " ".join(finjoint.judge(case).reasons)


def test_a_clean_tube_that_lets_go_only_by_two_inputs_together_is_not_accepted():
    clean = template("l-foot").replace(
        {"joint.contact_pressure": "40 MPa", f"limits.{GAP}": "<= 0"}
    )
    lost, hot = 40 - solve(clean).contact_pressure_MPa, clean.value("inside.temperature")
    # Some 0.18 MPa more is lost for each kelvin, so neither range opens a gap by itself.
    ranges = {
        "joint.contact_pressure": [f"{lost} MPa", f"{lost + 4} MPa"],
        "inside.temperature": [f"{hot - 10} K", f"{hot + 10} K"],
    }
    clean = clean.replace({"joint.contact_pressure": f"{lost + 2} MPa", "uncertainty": ranges})
    assert solve(clean, inside__temperature=f"{hot + 9} K").contact_gap_um == 0
    assert finjoint.judge(clean).pass_probability < 0.93
    fouled = finjoint.judge(clean.replace({"inside.fouling_resistance": "0.001 m2K/W"}))
    assert fouled.pass_probability == 1 and "starts up clean" in fouled.reasons[0]


def test_a_washed_bore_under_dirty_fins_is_tried():
    fouling = {
        "outside.fouling_resistance": "0.002 m2K/W",
        "inside.fouling_resistance": "0.001 m2K/W",
    }
    case = template("l-foot").replace(
        {"joint.contact_pressure": "16 MPa", f"limits.{GRIP}": ">= 0"}
    )
    assert finjoint.judge(case).verdict == "accept"
    assert solve(case.replace(fouling), inside__fouling_resistance=0).contact_gap_um > 0
    [reason] = finjoint.judge(case.replace(fouling)).reasons
    assert reason.startswith("Without inside.fouling_resistance, as when")


def test_a_gap_that_conducts_as_no_gas_does_is_not_accepted():
    changes = {"joint.contact_pressure": "10 MPa", "joint.gap_conductivity": "26 W/mK"}
    case = template("l-foot").replace(changes | {"limits.joint_efficiency": ">= 90 %"})
    assert "more than a gas" in " ".join(finjoint.judge(case).reasons)


def test_an_inspection_that_calls_a_fin_slack_stops_an_accept(gripped_cooler):
    Path("lot.csv").write_text("specimen,fin.height [mm],Fins tight\nA,15,no\n")
    case = gripped_cooler.replace({"limits.joint_efficiency": ">= 10 %", "uncertainty": None})
    reasons = " ".join(finjoint.judge(case, "lot.csv").specimens[0]["reasons"])
    assert "a loose fin" in reasons and "joint.contact_pressure" in reasons


@pytest.mark.parametrize(
    "grip",
    [
        {"joint.contact_pressure": "76 MPa"},
        {
            "joint.contact_pressure": "30 MPa",
            "uncertainty.joint.contact_pressure": ["20 MPa", "76 MPa"],
        },
    ],
)
def test_a_grip_with_a_slipped_point_is_not_accepted(grip):
    changes = grip | {f"limits.{GRIP}": ">= 0"}
    assert "yielding" in " ".join(finjoint.judge(template("l-foot").replace(changes)).reasons)


@pytest.mark.parametrize(("grip_left", "lets_go"), [(0.5, True), (15, False)])
def test_a_tube_at_the_inlets_does_not_vouch_for_rows_that_let_go(
    gripped_cooler, grip_left, lets_go
):
    exact = {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"}
    lost = 12 - solve(gripped_cooler).contact_pressure_MPa
    changes = {"joint.contact_pressure": f"{lost + grip_left} MPa", "uncertainty": exact}
    bank = gripped_cooler.replace(changes | {"limits": {"joint_efficiency": ">= 50 %"}})
    assert ("may let go elsewhere" in " ".join(finjoint.judge(bank).reasons)) == lets_go
