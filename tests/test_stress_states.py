"""A weld that passes as it runs, and is tried on standby and with each doubt about its bending."""

from pathlib import Path

import pytest

import finjoint
from helpers import mechanical, solve, template

TOTAL = "weld_total_stress_MPa"


@pytest.fixture
def eased():
    """Heat eases this weld, whose tube outgrows its fin, and pressure loads it."""
    changes = {"tube.expansion": "17e-6 /K", "outside.temperature": "500 C"}
    return mechanical("stress-centre").replace(changes)


def at_rest(case, **changes):
    return solve(case, outside__temperature="250.01 C", **changes)


def judged(case, most, table=None):
    return finjoint.judge(case.replace({"limits": {TOTAL: f"<= {most} MPa"}}), table)


def test_standby_is_tried_over_the_ranges(eased):
    most = 1.02 * at_rest(eased).weld_total_stress_MPa
    assert judged(eased, most).verdict == "accept"
    ranged = eased.replace({"uncertainty.stress.pressure_difference": ["2 MPa", "14 MPa"]})
    assert "hot standby" in judged(ranged, most).reasons[0]


def test_standby_is_tried_with_a_pressure_that_was_not_given(eased):
    most = 0.98 * at_rest(eased).weld_total_stress_MPa
    unpressed = eased.replace({"stress.pressure_difference": None})
    assert "on hot standby at a pressure" in judged(unpressed, most).reasons[0]


def test_a_weld_that_nobody_placed_is_tried_at_the_side_on_standby(eased):
    Path("lot.csv").write_text("specimen,joint.penetration [%]\nA,40\n")
    side = at_rest(eased, joint__position="side").weld_total_stress_MPa
    [reason] = judged(eased, 0.98 * side, "lot.csv").specimens[0]["reasons"]
    assert "hot standby" in reason and "joint.position" in reason
    assert judged(eased, 1.02 * side, "lot.csv").verdict == "accept"


def test_the_opposite_lean_is_tried_on_standby(eased):
    towards = eased.replace({"joint.position": "side", "fin.tilt": "1 deg"})
    away = at_rest(towards, joint__position="other-side").weld_total_stress_MPa
    [reason] = judged(towards, 0.98 * away).reasons
    assert "leans the other way" in reason and "hot standby" in reason


def test_the_section_beside_the_throat_is_tried_on_standby(eased):
    side = eased.replace({"joint.penetration": "70 %", "joint.position": "side"})
    notches = [
        {"fill": "gas", "unit": "mm", "points": [[1.0, y], [1.2, 0.64 * y], [1.4, y]]}
        for y in (0.5, -0.5)
    ]
    at_root = at_rest(side).weld_total_stress_MPa
    [reason] = judged(side.replace({"joint.shapes": notches}), 0.95 * at_root).reasons
    assert "Another section" in reason and "hot standby" in reason


def test_unlike_metals_need_the_whole_bank():
    case = template("economiser").replace({"stress.pressure_difference": "5 MPa"})
    case = case.replace({"fin.material": "CS", "fin.temperature_limit": None})
    assert judged(case.replace({"tube.material": "CS"}), 900).verdict == "accept"
    assert "tube.length" in judged(case.replace({"tube.material": "304"}), 900).reasons[0]


def test_a_bank_is_on_standby_at_its_outlet_too():
    changes = {
        "tube.material": "304",
        "fin.material": "CS",
        "stress.pressure_difference": "7.9 MPa",
        "inside.flow.mass_flow": "0.15 kg/s",
        "inside.temperature": "40 C",
        "outside.temperature": "300 C",
        "tube.length": "3 m",
        "outside.flow.tubes_per_row": 10,
        "uncertainty": {"inside.film_coefficient": "0 %", "outside.film_coefficient": "0 %"},
    }
    bank = template("economiser").replace(changes)
    rating = finjoint.rate(bank)
    at_rest = {"outside": None, "inside": None, "uncertainty": None, "limits": None}
    for side, more in ("inside", 0), ("outside", 0.01):
        at_rest[f"{side}.temperature"] = f"{rating.inside_outlet_C + more} C"
        at_rest[f"{side}.film_coefficient"] = "50 W/m2K"
    standby = solve(bank.replace(at_rest)).weld_total_stress_MPa
    assert standby > 1.05 * rating.weld_total_stress_MPa
    assert "the tubes' outlet" in judged(bank, 0.98 * standby).reasons[0]
    assert judged(bank, 1.02 * standby).verdict == "accept"


def test_a_clean_start_is_tried_with_the_weld_at_the_side():
    Path("lot.csv").write_text("specimen,joint.penetration [%]\nA,40\n")
    fouled = mechanical("stress-centre").replace({"outside.fouling_resistance": "0.005 m2K/W"})
    # NGSolve gives the clean tube 796 MPa with its weld at the side.
    assert "starts up clean" in judged(fouled, 780, "lot.csv").specimens[0]["reasons"][0]
    assert judged(fouled, 810, "lot.csv").verdict == "accept"


def test_a_cold_tube_is_tried_under_its_pressure():
    """This fin outgrows its tube on standby, which takes back part of what the pressure adds."""
    changes = {"fin.expansion": "14e-6 /K", "outside.temperature": "255 C"}
    case = mechanical("stress-centre").replace(changes)
    cold = solve(case, inside__temperature="20 C", outside__temperature="20.01 C")
    assert at_rest(case).weld_total_stress_MPa < 0.9 * cold.weld_total_stress_MPa
    assert "cold and under" in judged(case, 0.95 * cold.weld_total_stress_MPa).reasons[0]


@pytest.mark.parametrize("name", ["weld_total_stress_from_heat_MPa", "weld_force_N_per_mm"])
def test_every_figure_of_the_stress_is_tried_on_standby(eased, name):
    running, standby = (abs(getattr(each, name)) for each in (solve(eased), at_rest(eased)))
    most = (running + standby) / 2
    assert running < most
    judgement = finjoint.judge(eased.replace({"limits": {name: [f">= -{most}", f"<= {most}"]}}))
    assert judgement.verdict == "undecided" and "hot standby" in judgement.reasons[0]


def test_a_neck_near_the_tip_is_not_rejected_for_the_roots_force():
    def notch(y):
        points = [[16, y * 0.125], [17, y * 0.125], [17, y * 0.6], [16, y * 0.6]]
        return {"fill": "gas", "unit": "mm", "points": points}

    case = mechanical("stress-centre").replace({"joint": {"shapes": [notch(1), notch(-1)]}})
    assert "far up the fin" in " ".join(solve(case).warnings)
    judgement = finjoint.judge(case.replace({"limits.weld_stress_MPa": "<= 100 MPa"}))
    assert judgement.verdict == "undecided" and "far up the fin" in judgement.reasons[0]


def test_a_fillet_of_nothing_leaves_the_root_in_doubt():
    fillet = {"penetration": None, "gap": None, "fillet": "1 mm", "position": "centre"}
    case = mechanical("stress-centre").replace({"joint": fillet})
    Path("lot.csv").write_text("specimen,joint.fillet [mm]\nA,0.8\nB,0\n")
    lot = judged(case, 500, "lot.csv")
    assert [each["verdict"] for each in lot.specimens] == ["accept", "undecided"]


@pytest.mark.parametrize(("depth", "verdict"), [("13 mm", "accept"), ("18 mm", "undecided")])
def test_segments_that_are_cut_to_the_root_are_not_taken_as_free_of_stress(depth, verdict):
    cuts = {"fin.segment_width": "12 mm", "fin.cut_depth": depth}
    assert judged(mechanical("stress-centre").replace(cuts), 500).verdict == verdict


@pytest.fixture
def with_a_flow():
    flow = {"fluid": "water", "pressure": "80 bar", "velocity": "1 m/s"}
    metals = {"tube.material": "carbon-steel", "fin.material": "carbon-steel"}
    return template("economiser").replace(metals | {"inside.flow": flow, "stress": {}})


def test_a_film_that_is_set_leaves_the_stress_its_pressure(with_a_flow):
    pressed = "weld_total_stress_from_pressure_MPa"
    changed = solve(with_a_flow, inside__film_coefficient="9000 W/m2K")
    assert getattr(changed, pressed) == pytest.approx(
        getattr(solve(with_a_flow), pressed), rel=0.02
    )


def test_a_range_on_the_flows_pressure_is_not_overruled(with_a_flow):
    exact = {f"{side}.film_coefficient": "0 %" for side in ("inside", "outside")}
    most = solve(with_a_flow).tube_hoop_stress_MPa + 10
    limits = {"tube_hoop_stress_MPa": f"<= {most} MPa"}
    changes = {"stress.pressure_difference": "79 bar", "fin.temperature_limit": None}
    case = with_a_flow.replace(changes | {"limits": limits, "uncertainty": exact})
    assert finjoint.judge(case).verdict == "accept"
    ranged = case.replace({"uncertainty.inside.flow.pressure": ["80 bar", "180 bar"]})
    assert "spread of inside.flow.pressure" in finjoint.judge(ranged).reasons[0]


def test_a_limit_may_be_in_kilograms_on_a_square_centimetre(eased):
    judgement = finjoint.judge(eased.replace({"limits": {TOTAL: "<= 1000 kg/cm2"}}))
    assert judgement.to_dict()["limits"][TOTAL]["most"] == pytest.approx(98.0665)


def test_a_weld_at_the_side_is_sampled_where_two_inputs_multiply():
    """At the middle of the scatter no force acts, so the penetration alone seems not to matter."""
    changes = {"outside.temperature": "250 C", "stress.pressure_difference": 0}
    scatter = {"fin.expansion": "5 %", "tube.expansion": "5 %"}
    case = mechanical("stress-centre").replace(changes | {"uncertainty": scatter})
    # By beam theory, a side weld is more stressed than this one in about a seventh of the draws.
    unlike = {"fin.expansion": f"{1.08 * case.value('fin.expansion')} /K"}
    side = case.replace(unlike | {"joint.position": "side", "joint.penetration": "55 %"})
    most = solve(side).weld_total_stress_MPa
    Path("lot.csv").write_text("specimen,joint.penetration [%]\nA,40-100\n")
    [specimen] = judged(case, most, "lot.csv").specimens
    assert specimen["verdict"] == "undecided" and "joint.position" in specimen["reasons"][0]
