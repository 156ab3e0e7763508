"""Whole cases against NGSolve's converged answers, which are every expected value here."""

import pytest

from helpers import (
    ANSWERS,
    ngsolve_heat_rate,
    reference,
    solve,
)


@pytest.mark.parametrize("name", ANSWERS)
def test_default_tolerance_is_met_and_the_estimate_covers_the_error(name):
    case = reference(name)
    answer = ANSWERS[name]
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
    error = abs(result.heat_rate_W_per_m / ngsolve_heat_rate(name) - 1)
    assert error <= result.heat_rate_error <= tolerance


def test_ratios_to_the_sound_joint():
    result = solve(reference("gap-centre"))
    for ratio, key in (
        (result.relative_fin_heat_rate, "fin_heat_rate_W_per_m"),
        (result.joint_efficiency, "heat_rate_W_per_m"),
    ):
        assert ratio == pytest.approx(ANSWERS["gap-centre"][key] / ANSWERS["sound"][key], rel=1e-4)
