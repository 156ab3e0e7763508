"""A tracing is a measurement: its verdict allows for how far its points may be out."""

import re

import numpy as np
import pytest
from pytest import approx

from finjoint import CaseError, judge, rate
from helpers import solve, template, typed_in

BEAD = [[-0.2, -0.55], [-0.2, 0.55], [0, 0.75], [0.32, 0.5], [0.32, -0.5], [0, -0.75]]
CRACK = [[-0.04, 0.85], [-0.04, -0.2], [0.04, -0.2], [0.04, 0.85]]
FILLET = [[0, 0.5], [0, 1.2], [0.6, 0.5]]


def traced(*shapes, **changes):
    shapes = [{"fill": fill, "unit": "mm", "points": points} for fill, points in shapes]
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return typed_in("shaky-a").replace({"joint.shapes": shapes} | changes)


def warnings_of(case):
    return " ".join(solve(case).warnings)


@pytest.mark.parametrize("name", ["shaky-a", "shaky-b"])
def test_two_shaky_tracings_of_a_weld_that_loses_too_much(name):
    """Both are clicks on one synthetic section.

    Its loss, 4.32 %, came with the tracings. The section itself is not kept, so that figure cannot
    be computed again here.
    """
    found = judge(typed_in(name))
    assert found.verdict != "accept"
    assert found.results["weld_loss"]["low"] < 0.0432 < found.results["weld_loss"]["high"]
    assert [own["is_default"] for own in found.uncertain_inputs] == [False]


def test_ten_tracings_of_one_weld_never_contradict_each_other():
    steady = solve(traced(("weld", BEAD), ("gap", CRACK))).weld_loss
    # A limit at the weld's own loss is the likeliest to split the verdicts.
    changes = {"limits__weld_loss": f"<= {steady}", "solver__tolerance": 1e-3}
    random, found = np.random.default_rng(1), []
    for _ in range(10):
        bead, crack = (
            (points + random.uniform(-1, 1, np.shape(points)) * 0.025 / 2**0.5).tolist()
            for points in (BEAD, CRACK)
        )
        found.append(judge(traced(("weld", bead), ("gap", crack), **changes)))
    assert not {"accept", "reject"} <= {own.verdict for own in found}
    ranges = [own.results["weld_loss"] for own in found]
    assert sum(own["low"] <= steady <= own["high"] for own in ranges) >= 9
    as_traced = [own["as_written"] for own in ranges]
    assert min(as_traced) < steady < max(as_traced)


@pytest.mark.parametrize(("limit", "verdict"), [("<= 10 %", "accept"), ("<= 0.5 %", "reject")])
def test_a_clear_tracing_gets_its_verdict_with_a_default_accuracy(limit, verdict):
    """The default is 2 % of the fin's thickness, 1 mm."""
    changes = {"limits__weld_loss": limit, "joint__trace_accuracy": None}
    found = judge(traced(("weld", BEAD), ("gap", CRACK), **changes))
    assert found.verdict == verdict
    assert found.uncertain_inputs == [
        {"key": "joint.trace_accuracy", "spread": ["-0.02 mm", "0.02 mm"], "is_default": True}
    ]


def test_a_verdict_that_the_tracing_leaves_open_blames_the_tracing():
    case = traced(("weld", BEAD), ("gap", CRACK))
    found = judge(case.replace({"limits.weld_loss": f"<= {solve(case).weld_loss}"}))
    assert found.verdict == "undecided"
    assert ["joint.trace_accuracy" in reason for reason in found.reasons] == [True]


def test_a_limit_that_lies_between_the_three_welds_does_not_reject():
    case = traced(("weld", BEAD), ("gap", CRACK))
    loss = judge(case).results["weld_loss"]
    step = (loss["high"] - loss["as_written"]) / 3
    window = [f">= {loss['as_written'] + step}", f"<= {loss['high'] - step}"]
    found = judge(case.replace({"limits.weld_loss": window, "solver.tolerance": 1e-5}))
    assert (found.verdict, "in different ways" in found.reasons[0]) == ("undecided", True)


def test_the_fins_own_limit_holds_for_the_worst_weld_too():
    case = traced(("weld", BEAD), ("gap", CRACK), limits__weld_loss="<= 10 %")
    tip = judge(case.replace({"limits.tip_temperature_C": "<= 2000 degC"})).results
    as_traced, worst = (tip["tip_temperature_C"][key] for key in ("as_written", "high"))
    for limit, verdict in ((as_traced + worst) / 2, "undecided"), (worst + 5, "accept"):
        assert judge(case.replace({"fin.temperature_limit": f"{limit} degC"})).verdict == verdict


def test_the_throat_that_the_weld_standard_needs_holds_for_the_worst_weld_too():
    """The crack leaves 0.91 mm of the 1 mm fin, but its tip may be 0.025 mm further in."""
    crack = [[0.3, -0.5], [0.4, -0.5], [0.4, -0.41], [0.3, -0.41]]
    found = judge(traced(("gap", crack), limits=None).replace({"limits.weld_standard": True}))
    assert found.verdict == "undecided"
    assert re.search("points moved.*throat of only 0.8", found.reasons[0])


def test_a_tracing_that_cannot_be_bracketed_gives_that_as_its_only_reason(monkeypatch):
    def refuse(case):
        raise CaseError("shape 1 crosses itself")

    monkeypatch.setattr("finjoint.studies.judging.verdict.bracketing_cases", refuse)
    for limit in ("<= 10 %", "<= 0.5 %"):
        found = judge(traced(("weld", BEAD), ("gap", CRACK), limits__weld_loss=limit))
        assert found.verdict == "undecided"
        assert ["crosses itself" in reason for reason in found.reasons] == [True]


def test_the_accuracy_changes_no_figure_of_a_run():
    heats = {
        solve(typed_in("shaky-a"), joint__trace_accuracy=accuracy).heat_rate_W_per_m
        for accuracy in ("0.001 mm", "0.05 mm")
    }
    assert len(heats) == 1


def test_a_fin_that_hangs_on_a_ligament_is_told_and_not_accepted():
    case = typed_in("unwelded")
    warning = re.search(
        r"ligament.* at x = (\S+) mm, y = (\S+) mm.* lose (\S+) %", warnings_of(case)
    )
    # The place and the loss are finjoint's own, as a regression check.
    assert [float(number) for number in warning.groups()[:2]] == approx([0.02, 0.49], abs=0.02)
    assert float(warning[3]) == approx(60, abs=5)
    assert judge(case).verdict != "accept"
    bank = template("serrated").replace(
        {"joint": None, "outside.flow.rows": 1, "uncertainty": None}
    )
    void = {"fill": "gap", "unit": "mm", "points": [[0, -0.7], [0, 0.6], [0.05, 0.6], [0.05, -0.7]]}
    assert "ligament" in " ".join(rate(bank.replace({"joint.shapes": [void]})).warnings)


def test_a_void_under_a_later_bead_is_told_and_not_accepted():
    case = traced(("gap", CRACK), ("weld", BEAD), limits__weld_loss="<= 1 %")
    assert "shape 2 (weld) covers shape 1 (gap)" in warnings_of(case)
    assert judge(case).verdict == "undecided"


def test_a_bead_beside_a_root_that_nobody_described_is_told_and_not_accepted():
    case = traced(("weld", FILLET), limits__weld_loss="<= 1 %")
    assert "taken as fused" in warnings_of(case)
    assert judge(case).verdict == "undecided"
    confirmed = case.replace({"joint.penetration": "100 %", "joint.gap": 0})
    assert (warnings_of(confirmed), judge(confirmed).verdict) == ("", "accept")


def test_a_visible_shape_that_was_skipped_is_told_and_not_accepted(tmp_path):
    bead = " ".join(f"{x},{-y}" for x, y in BEAD)
    (tmp_path / "weld.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><path id="scale 1 mm" d="M 5,5 h 1"/>'
        f'<path id="axis" d="M 0,0 h 3"/><polygon id="weld" points="{bead}"/>'
        '<rect id="rect9" y="-0.4" width="0.1" height="0.8"/></svg>'
    )
    case = typed_in("shaky-a").replace({"joint.trace": "weld.svg"})
    result = solve(case, outside__temperature="500 degC")
    assert ["rect9" in own["what"] for own in result.to_dict()["omitted"]] == [True]
    assert "rect9" in result.warnings[0]
    found = judge(case)
    assert (found.verdict, found.omitted) == ("undecided", result.omitted)


def test_a_notch_earns_a_poor_weld_no_credit(welded):
    case = welded.replace({"joint.penetration": "20 %", "joint.gap": "0.1 mm"})
    limit = {"limits.joint_efficiency": f">= {solve(case).joint_efficiency + 0.002}"}
    notches = [[[0, 0.6 * side], [-0.4, 0.8 * side], [0, side]] for side in (-1, 1)]
    shapes = [{"fill": "gas", "unit": "mm", "points": points} for points in notches]
    assert judge(case.replace(limit | {"joint.shapes": shapes})).verdict != "accept"


def test_the_weld_standard_does_not_pass_a_crack_beside_the_root():
    """The crack runs from one face of the 1 mm fin to 0.2 mm from the other, ± 0.025 mm."""
    crack = [[0.15, -0.5], [0.17, -0.5], [0.17, 0.3], [0.15, 0.3]]
    found = judge(traced(("gap", crack), limits=None).replace({"limits.weld_standard": True}))
    assert (found.verdict, "throat of only 0.17 mm" in found.reasons[0]) == ("undecided", True)


def test_a_tracing_in_the_wrong_unit_is_not_accepted():
    case = typed_in("shaky-a").replace(
        {"joint.shapes": [{"fill": "gap", "unit": "um", "points": CRACK}]}
    )
    assert "check their unit" in judge(case.replace({"limits.weld_loss": "<= 9 %"})).reasons[0]


def test_a_fillet_has_a_throat_though_its_root_is_hardly_fused(welded):
    """The throat is from the top of the gap to the 45° face: (1.5 - 0.1) mm / √2."""
    fillet = {"joint__penetration": 0, "joint__position": "side", "joint__fillet": "1.5 mm"}
    result = solve(welded, joint__gap="0.1 mm", **fillet)
    assert (result.fused_share, result.weld_throat_mm) == (0, approx(1.4 / 2**0.5))
