"""Whole cases against NGSolve's converged answers."""

import json

import pytest

from finjoint.simulation.solve import solve_for
from finjoint_mesh import meshers
from helpers import DATA, assert_same_within_estimates, reference, solve

ANSWERS = json.loads((DATA / "reference" / "answers.json").read_text())


@pytest.mark.parametrize("name", ANSWERS)
def test_default_tolerance_is_met_and_the_estimate_covers_the_error(name):
    case, answer = reference(name), ANSWERS[name]
    result = solve(case)
    tolerance = 1e-3 if name.startswith(("skips", "serrated", "radiator", "furnace")) else 1e-4
    difference = abs(case.value("outside.temperature") - case.value("inside.temperature"))
    heat_error = abs(result.heat_rate_W_per_m / answer["heat_rate_W_per_m"] - 1)
    tip_error = abs(result.tip_temperature_C - answer["tip_temperature_C"])
    assert heat_error <= result.heat_rate_error <= tolerance
    assert tip_error <= result.tip_temperature_error_K <= 2 * tolerance * difference
    if "fin_heat_rate_W_per_m" in answer:
        assert result.fin_heat_rate_W_per_m == pytest.approx(
            answer["fin_heat_rate_W_per_m"], tolerance
        )
    assert result.energy_imbalance < 1e-8
    # The hot case's emissivity is more than its fins could really give off.
    assert len(result.warnings) == (1 if name == "hot" else 0)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6])
@pytest.mark.parametrize("name", ["gap-side", "longitudinal-fouled", "fillet", "hot", "duplex"])
def test_other_tolerances(name, tolerance):
    result = solve(reference(name), solver__tolerance=tolerance)
    error = abs(result.heat_rate_W_per_m / ANSWERS[name]["heat_rate_W_per_m"] - 1)
    assert error <= result.heat_rate_error <= tolerance


@pytest.mark.parametrize("name", [name for name in ANSWERS if not name.startswith("skips")])
def test_the_free_mesher_agrees_with_the_blocks_and_with_ngsolve(name, monkeypatch):
    chosen = solve(reference(name))
    monkeypatch.setattr(meshers, "fits_blocks", lambda _: False)
    free = solve_for(reference(name))
    assert_same_within_estimates(free, chosen)
    assert (
        abs(free.heat_rate_W_per_m / ANSWERS[name]["heat_rate_W_per_m"] - 1) <= free.heat_rate_error
    )
    assert free.fin_heat_rate_W_per_m == pytest.approx(chosen.fin_heat_rate_W_per_m, rel=2e-3)
    assert free.root_temperature_C == pytest.approx(chosen.root_temperature_C, abs=0.05)


def test_the_free_mesher_revolves_an_interrupted_weld(monkeypatch):
    monkeypatch.setattr(meshers, "fits_blocks", lambda _: False)
    result, answer = solve_for(reference("skips-many")), ANSWERS["skips-many"]
    assert (
        abs(result.heat_rate_W_per_m / answer["heat_rate_W_per_m"] - 1)
        <= result.heat_rate_error
        <= 1e-3
    )
    assert (
        abs(result.tip_temperature_C - answer["tip_temperature_C"])
        <= result.tip_temperature_error_K
    )


def test_ratios_to_the_sound_joint():
    result, own, sound = solve(reference("gap-centre")), ANSWERS["gap-centre"], ANSWERS["sound"]
    for ratio, key in (
        (result.relative_fin_heat_rate, "fin_heat_rate_W_per_m"),
        (result.joint_efficiency, "heat_rate_W_per_m"),
    ):
        assert ratio == pytest.approx(own[key] / sound[key], rel=1e-4)
