"""A specimen's values: its ranges, and which of the case's values its measurements displace.

The verdicts follow from the rules in docs/verdicts.md, on figures that are finjoint's own.
"""

import json

import pytest
from pytest import approx

from finjoint import CaseError, judge
from helpers import INPUTS, run, solve, template
from lots import HEADER, judged, verdicts


@pytest.mark.parametrize("cell", ["10-50", "10 to 50", "10 – 50 %", "10%-50%", "0.1 mm to 0.5 mm"])
def test_a_range_in_a_cell_is_even_between_its_ends(certain, cell):
    """The limit is met from 20 %, which is three quarters of the range from 10 to 50 %."""
    limit = solve(certain, joint__penetration="20 %").joint_efficiency
    found = judged(
        certain.replace({"limits.joint_efficiency": f">= {limit}"}), f"{HEADER}A,{cell}\n"
    )
    assert abs(found.pass_probability - 0.75) <= found.sampling_error <= 0.02


def test_a_range_keeps_the_cases_scatter(certain):
    """An even range of 10 has a variance of 100/12, and the scatter adds (4 % of 50)²."""
    tables = {"uncertainty.joint.penetration": "4 %", "limits.fused_share": ">= 10 %"}
    found = judged(certain.replace(tables), f"{HEADER}A,45-55\n")
    deviation = (100 / 12 + 0.04**2 * (50**2 + 100 / 12)) ** 0.5
    assert 100 * found.results["fused_share"]["standard_deviation"] == approx(deviation, rel=0.01)


def test_no_weld_is_rejected_whatever_the_limits(lot):
    lenient = lot.replace({"limits.joint_efficiency": ">= 1 %"})
    found = judged(lenient, f"{HEADER}T1,92\nT2,0\n")
    assert verdicts(found) == {"T1": "accept", "T2": "reject"}
    closed = judged(lenient, "specimen,joint.penetration [%],joint.gap [mm]\nT2,0,0\n")
    assert closed.verdict == "reject"


@pytest.mark.parametrize(
    ("rows", "worst"), [("A,92\nB,60\nC,80\n", "B"), ("A,9\nB,2\nC,92\n", "B")]
)
def test_the_worst_specimen_has_the_least_margin(certain, rows, worst):
    found = judged(certain, HEADER + rows)
    assert found.specimens[found.worst_row - 1]["name"] == worst
    assert found.margin == approx(found.result.joint_efficiency - 0.95)


@pytest.mark.parametrize(
    ("name", "ranged", "ends", "header", "cell", "limit"),
    [
        (
            "l-foot",
            "joint.contact_resistance",
            ["1e-6 m2K/W", "4e-6 m2K/W"],
            "joint.contact_conductance [W/m2K]",
            "200",
            {"joint_efficiency": ">= 90 %"},
        ),
        ("welded", "fin.height", ["8 mm", "10 mm"], "fin.outer_diameter [mm]", "110", {}),
        ("welded", "fin.conductivity", ["200 W/mK", "220 W/mK"], "fin.material", "304", {}),
    ],
)
def test_a_measurement_wins_over_the_range_of_its_alternative(
    name, ranged, ends, header, cell, limit
):
    limits = limit or {"tip_temperature_C": "<= 400 degC"}
    case = template(name).replace({"uncertainty": {ranged: ends}, "limits": limits})
    case = case.replace({ranged: ends[0]})
    assert judge(case).verdict == "accept"
    assert judged(case, f"specimen,{header}\nA,{cell}\n").verdict == "reject"


BEAD = [[-0.2, -0.6], [-0.2, 0.6], [0, 0.8], [0.4, 0.5], [0.4, -0.5], [0, -0.8]]


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"joint.shapes": [{"fill": "weld", "unit": "mm", "points": BEAD}]}, f"{HEADER}C,5\n"),
        ({}, "specimen,joint.penetration [%],joint.gap [mm]\nC,5,0\n"),
        ({}, "specimen,joint.skips\nC,1\n"),
    ],
    ids=["under a bead", "no gap", "skips without a coverage"],
)
def test_a_measurement_without_effect_is_refused(certain, changes, text):
    with pytest.raises(CaseError, match="would have no effect"):
        judged(certain.replace(changes), text)


def test_the_cases_fillet_does_not_save_a_specimen_without_a_weld(certain):
    case = certain.replace({"joint.fillet": "0.8 mm"})
    assert "The fillet was not measured" in judged(case, f"{HEADER}B,1\n").warnings[-1]
    assert judged(case, f"{HEADER}B,<1\n").verdict == "undecided"
    [specimen] = judged(case, f"{HEADER}B,0\n").specimens
    assert (specimen["verdict"], specimen["used"]["joint.fillet"]["source"]) == (
        "undecided",
        "case",
    )
    assert judged(case, "S,joint.penetration [%],joint.fillet [mm]\nB,0,0.8\n").verdict == "accept"


def test_a_range_does_not_quietly_replace_a_failing_value(lot):
    changes = {"joint.penetration": "5 %", "uncertainty.joint.penetration": ["80 %", "100 %"]}
    found = judge(lot.replace(changes))
    assert (found.verdict, found.pass_probability) == ("undecided", 1)
    assert "outside that range" in found.reasons[0]


def test_a_value_that_is_set_takes_the_place_of_its_range():
    shown = run("judge", INPUTS / "lot.toml", "--set", "joint.gap=0.9 mm", "--json").stdout
    assert [own["key"] for own in json.loads(shown)["uncertain_inputs"]] == ["joint.penetration"]


def test_the_fins_own_limit_holds_over_a_measured_range(certain):
    limit = solve(certain, outside__temperature="620 degC").max_metal_temperature_C
    case = certain.replace({"fin.temperature_limit": f"{limit} degC"})
    assert judged(case, "specimen,outside.temperature [C]\nA,550-650\n").verdict == "undecided"


def test_one_solve_is_not_given_an_error_bar():
    shown = run("judge", INPUTS / "lot.toml", "--set", "uncertainty=none").stdout
    assert "no input was uncertain" in shown
    assert "± 0" not in shown


def test_a_figure_within_the_solvers_error_of_its_limit_is_undecided(certain):
    result = solve(certain)
    limit = result.tip_temperature_C + result.tip_temperature_error_K / 2
    found = judge(certain.replace({"limits.tip_temperature_C": f"<= {limit} degC"}))
    assert (found.verdict, "solver's error" in found.reasons[0]) == ("undecided", True)
