"""A foot that is welded along only part of its length, and is bent beside its weld."""

import re
from pathlib import Path

import pytest
from pytest import approx

import finjoint
from helpers import mechanical, solve

TOTAL = "weld_total_stress_MPa"


def footed(kind, length, **joint):
    joint = {"kind": kind, "foot_length": length, "penetration": None, "gap": None} | joint
    return mechanical("stress-centre").replace({"joint": joint})


def gap_between(first, last, opening_at_first=0.1):
    points = [[0, first], [opening_at_first, first], [0.1, last], [0, last]]
    return {"fill": "gap", "unit": "mm", "points": points}


@pytest.mark.parametrize(
    "weld",
    [
        {"penetration": "0.7 mm", "gap": "0.1 mm", "position": "centre"},
        {"shapes": [gap_between(-0.5, 2.65, opening_at_first=0.15), gap_between(3.35, 6.5)]},
    ],
)
def test_a_channel_is_bent_beside_a_weld_that_is_narrower_than_its_foot(weld):
    case = footed("u-foot", "7 mm", **weld)
    result = solve(case)
    # Each fin pulls on an arm of 2.65 mm, and the foot is 0.9 mm thick over the gap. The fin's own
    # ring takes a little of that moment.
    force = result.weld_force_N_per_mm
    as_a_cantilever = 6 * (force / 2) * 2.65 / 0.9**2 + force / 0.9
    [warning] = [text for text in result.warnings if "most stressed section" in text]
    assert float(re.search(r"(\d+) MPa", warning)[1]) == approx(as_a_cantilever, rel=0.06)
    judgement = finjoint.judge(case.replace({"limits": {TOTAL: f"<= {as_a_cantilever / 2} MPa"}}))
    assert judgement.verdict == "undecided" and "Another section" in " ".join(judgement.reasons)


def test_a_measured_weld_under_a_foot_is_tried_at_the_side():
    case = footed("l-foot", "6 mm", penetration="80 %", gap="0.1 mm")
    centre, side = solve(case), solve(case, joint__position="side")
    assert "give joint.position" in " ".join(centre.warnings)
    most = (centre.weld_total_stress_MPa + side.weld_total_stress_MPa) / 2
    Path("lot.csv").write_text("specimen,joint.penetration [%]\nA,80\n")
    [specimen] = finjoint.judge(
        case.replace({"limits": {TOTAL: f"<= {most} MPa"}}), "lot.csv"
    ).specimens
    assert specimen["verdict"] == "undecided" and "joint.position" in specimen["reasons"][0]


def test_a_cut_across_a_spur_of_the_foot_is_passed_over():
    """This notch leaves a spur on the foot that is smaller than one cell of the mesh."""
    points = [[0.959, 3.972], [0.386, 3.788], [0.498, 2.847], [1.071, 3.03]]
    weld = {"penetration": "36 %", "gap": "0.1 mm", "position": "other-side"}
    notch = {"fill": "gas", "unit": "mm", "points": points}
    plain, notched = (
        footed("u-foot", "6 mm", **weld),
        footed("u-foot", "6 mm", **weld, shapes=[notch]),
    )
    assert solve(notched).weld_total_stress_MPa > solve(plain).weld_total_stress_MPa


@pytest.mark.parametrize(
    ("position", "verdict"), [("centre", "accept"), ("other-side", "undecided")]
)
def test_one_tip_does_not_vouch_for_a_channel_whose_fins_differ(position, verdict):
    case = footed("u-foot", "6 mm", penetration="60 %", gap="0.05 mm", position=position)
    limits = {"tip_temperature_C": f"<= {solve(case).tip_temperature_C + 5} C"}
    assert finjoint.judge(case.replace({"limits": limits})).verdict == verdict


@pytest.mark.parametrize("name", [TOTAL, "weld_stress_MPa", "weld_total_stress_from_heat_MPa"])
def test_the_fin_above_a_foot_carries_more_than_the_root(name):
    case = footed("l-foot", "6 mm", penetration="100 %", gap="0.1 mm")
    on_edge = solve(mechanical("stress-centre"), joint__penetration="100 %")
    result = solve(case)
    # The foot hardly changes the fin's temperatures, so the fin pulls as one on its edge does.
    [warning] = [text for text in result.warnings if "most stressed section" in text]
    above_the_foot = float(re.search(r"([\d.]+) MPa", warning)[1])
    assert above_the_foot == approx(on_edge.weld_total_stress_MPa, rel=0.05)
    most = 1.05 * getattr(result, name)
    judgement = finjoint.judge(case.replace({"limits": {name: f"<= {most} MPa"}}))
    assert judgement.verdict == "undecided" and "Another section" in judgement.reasons[0]
