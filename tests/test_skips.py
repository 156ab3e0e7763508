"""Skips by their length, against NGSolve's answers for each kind of turn."""

import json
import math

import pytest
from pytest import approx

import finjoint
from finjoint import CaseError, judge, rate
from helpers import DATA, reference, solve, template, typed_in

ANSWERS = json.loads((DATA / "reference" / "answers.json").read_text())


def by_length(name, turns, density):
    case = reference(name)
    length = turns * math.pi * case.value("tube.outer_diameter")
    return case.replace({"joint.skip_length": f"{length} m", "joint.skip_density": f"{density} /m"})


def test_a_short_skip_is_one_faulty_turn_among_welded_ones():
    faulty = reference("skips-one")
    case = by_length("skips-one", 1 - faulty.value("joint.coverage"), 30)
    share, welded = 30 * case.value("fin.pitch"), solve(faulty, joint__coverage="100 %")
    result, expected = solve(case), ANSWERS["skips-one"]
    mean = share * expected["heat_rate_W_per_m"] + (1 - share) * welded.heat_rate_W_per_m
    assert abs(result.heat_rate_W_per_m / mean - 1) <= result.heat_rate_error + 1e-4
    assert result.tip_temperature_C == approx(
        expected["tip_temperature_C"], abs=result.tip_temperature_error_K
    )
    assert result.joint_efficiency == approx(mean / result.sound_heat_rate_W_per_m, rel=1e-3)
    assert finjoint.Case.from_dict(case.to_dict()) == case


def test_a_skip_of_whole_turns_is_so_many_unwelded_fins():
    case = by_length("gap-centre", 3, 10)
    share, result = 3 * 10 * case.value("fin.pitch"), solve(case)
    unwelded, welded = ANSWERS["gap-no-weld"], ANSWERS["gap-centre"]
    mean = share * unwelded["heat_rate_W_per_m"] + (1 - share) * welded["heat_rate_W_per_m"]
    assert result.heat_rate_W_per_m == approx(mean, rel=1e-4)
    assert result.tip_temperature_C == approx(unwelded["tip_temperature_C"], abs=0.03)
    assert result.analytic["heat_rate_W_per_m"] == approx(mean, rel=0.03)


def test_the_remainder_of_a_long_skip_is_a_turn_of_its_own():
    remainder = 1 - reference("skips-one").value("joint.coverage")
    heats = [
        solve(by_length("skips-one", turns, 20)).heat_rate_W_per_m for turns in (2, 2 + remainder)
    ]
    welded = solve(reference("skips-one"), joint__coverage="100 %").heat_rate_W_per_m
    lost = (
        20
        * reference("skips-one").value("fin.pitch")
        * (welded - ANSWERS["skips-one"]["heat_rate_W_per_m"])
    )
    assert heats[0] - heats[1] == approx(lost, rel=0.02)


def test_a_coverage_alone_is_accepted_only_if_an_unwelded_turn_would_pass():
    case = typed_in("long-skips")
    found = judge(case)
    assert (found.verdict, "joint.skip_length" in found.reasons[0]) == ("undecided", True)
    assert judge(case.replace({"limits.tip_temperature_C": "<= 380 degC"})).verdict == "accept"
    assert judge(case.replace({"joint.skips": 2})).verdict == "undecided"
    known = judge(case.replace({"joint.skip_length": "25 mm", "joint.skip_density": "2 /m"}))
    # This temperature is finjoint's own, as a regression check.
    assert (known.verdict, known.result.tip_temperature_C) == ("reject", approx(292, abs=1))


@pytest.mark.parametrize(
    ("turns", "density", "verdict"), [(5, 0.5, "accept"), (6, 0.5, "reject"), (2, 2, "reject")]
)
def test_the_weld_standard_allows_five_turns_and_a_fortieth_of_the_length(turns, density, verdict):
    tables = {"joint.penetration": "95 %", "limits.weld_standard": True}
    found = judge(by_length("gap-centre", turns, density).replace(tables))
    assert found.verdict == verdict
    # A metre of this tube has 150 turns.
    assert found.results["weld_coverage"]["as_written"] == approx(
        1 - turns * density / 150, abs=1e-5
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"joint.skip_density": "2 /m"}, "skip_length: is missing"),
        ({"joint.skip_length": "9 mm", "joint.coverage": "90 %"}, "alternatives"),
        ({"joint.skip_length": "1 m", "joint.skip_density": "30 /m"}, "leaves no room"),
        (
            {"joint.skip_length": "9 mm", "joint.gap": None, "joint.penetration": None},
            "needs a joint.gap",
        ),
        ({"joint.skip_length": "9 mm", "fin.kind": "straight"}, "only annular"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(CaseError, match=message):
        reference("gap-centre").replace(changes)


def test_a_long_skip_is_not_accepted_on_the_tubes_metal_where_half_a_turn_fails():
    half = solve(by_length("skips-one", 0.5, 1)).max_tube_temperature_C
    case = by_length("skips-one", 2, 1).replace(
        {"limits.max_tube_temperature_C": f"<= {half - 2} C"}
    )
    found = judge(case)
    assert (found.verdict, found.pass_probability) == ("undecided", 1)
    assert "where a long skip ends" in found.reasons[0]


def test_a_coolers_tip_is_limited_on_its_welded_turns_too():
    cooled = {"inside.temperature": "550 degC", "outside.temperature": "250 degC"}
    # The linear tube's tip is as far from the gas as in the reference case, which is heated.
    welded_tip = 250 + 550 - ANSWERS["gap-centre"]["tip_temperature_C"]
    case = by_length("gap-centre", 1, 1).replace(cooled)
    for margin, verdict in ((-5, "undecided"), (5, "accept")):
        limit = {"limits.tip_temperature_C": f"<= {welded_tip + margin} degC"}
        assert judge(case.replace(limit)).verdict == verdict


def test_a_second_limit_on_the_tip_does_not_hide_the_welded_turns():
    """In a heated tube a lower limit on the tip is hardest to meet on a welded turn."""
    certain = {f"uncertainty.{side}.film_coefficient": "0 %" for side in ("inside", "outside")}
    bank = template("economiser").replace(
        {"tube.length": "2 m", "outside.flow.rows": 1, "outside.flow.tubes_per_row": 1}
    )
    joint = {"joint.penetration": "90 %", "joint.gap": "0.1 mm", "fin.temperature_limit": None}
    bank = bank.replace(certain | joint)
    turn = math.pi * bank.value("tube.outer_diameter")
    skipped = bank.replace({"joint.skip_length": f"{turn} m", "joint.skip_density": "1 /m"})
    between = (rate(bank).hottest_tip_C + rate(skipped).hottest_tip_C) / 2
    limits = {"tip_temperature_C": "<= 900 degC", "hottest_tip_C": f">= {between} degC"}
    found = judge(skipped.replace({"limits": limits}))
    assert (found.verdict, found.pass_probability) == ("undecided", 1)
    assert "on a welded turn" in found.reasons[0]


def test_a_range_of_skips_without_any_density_is_not_accepted():
    tables = {
        "uncertainty.joint.skip_length": ["20 mm", "99 mm"],
        "limits.joint_efficiency": "> 9 %",
    }
    found = judge(by_length("gap-centre", 0, 0).replace(tables))
    assert (found.verdict, "has no effect" in found.reasons[0]) == ("undecided", True)


def test_the_longest_skip_does_not_quietly_replace_a_poor_coverage():
    tables = {"joint.penetration": "95 %", "joint.coverage": "96 %", "limits.weld_standard": True}
    case = reference("gap-centre").replace(tables).replace({"joint.skip_length": "20 mm"})
    found = judge(case)
    assert (found.verdict, "joint.skip_density too" in found.reasons[0]) == ("undecided", True)
    assert judge(case.replace({"joint.skip_density": "48 /m"})).verdict == "reject"
    assert judge(case.replace({"joint.skip_density": "1 /m"})).verdict == "accept"


def test_the_last_short_weld_of_a_turn_does_not_reject_the_tube():
    half = solve(by_length("skips-one", 0.5, 1)).max_tube_temperature_C
    limit = {"limits.max_tube_temperature_C": f"<= {half + 2} degC"}
    found = judge(by_length("skips-one", 0.99, 1).replace(limit))
    assert (found.verdict, found.pass_probability) == ("undecided", 0)


def test_the_weld_standard_sees_a_longest_skip_that_is_only_a_range():
    tables = {"joint.penetration": "95 %", "limits.weld_standard": True}
    six_turns = f"{6 * math.pi * 51} mm"
    ranges = {"joint.skip_length": [six_turns] * 2, "joint.skip_density": ["0.1 /m", "0.3 /m"]}
    found = judge(reference("gap-centre").replace(tables | {"uncertainty": ranges}))
    assert (found.verdict, found.results["longest_skip_turns"]["low"]) == ("reject", approx(6))
