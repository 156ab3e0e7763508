"""march: the duty of a whole tube."""

import math

import ht
import pytest
from scipy.integrate import solve_ivp

from finjoint import CaseError, march
from helpers import solve, template, typed_in

approx = pytest.approx


@pytest.mark.parametrize(
    ("gas", "water"), [(60, 300), (300, 60), (100, 100), (0.01, 50), (50, 0.01)]
)
@pytest.mark.parametrize("flow", ["counterflow", "parallel"])
def test_march_is_the_effectiveness_ntu_exchanger(sound, gas, water, flow):
    duty = march(
        sound,
        length_m=2,
        outside_capacity_W_per_K=gas,
        inside_capacity_W_per_K=water,
        counterflow=flow != "parallel",
        steps=3,
    )
    least = min(gas, water)
    # This is ht's effectiveness, with the conductance from NGSolve's heat rate at 300 K.
    expected = (
        300
        * least
        * ht.effectiveness_from_NTU(2 * 20731.0328 / 300 / least, least / max(gas, water), flow)
    )
    assert duty.duty_W == approx(expected, rel=1e-4)
    assert (duty.outside_outlet_C, duty.inside_outlet_C) == approx(
        (550 - expected / gas, 250 + expected / water), abs=0.03
    )


def test_march_with_a_changing_section_and_radiation_against_an_integrator(sound):
    def section(x):
        return sound.replace({"fin.height": f"{10 + 5 * x} mm", "outside.emissivity": 0.5})

    def cooling(x, gas):
        return -solve(section(x), outside__temperature=f"{gas[0]} C").heat_rate_W_per_m / 100

    outlet = solve_ivp(cooling, (0, 2), [550], rtol=1e-5).y[0, -1]
    duty = march(
        section, length_m=2, outside_capacity_W_per_K=100, inside_capacity_W_per_K=math.inf
    )
    assert duty.outside_outlet_C == approx(outlet, abs=0.2)


@pytest.mark.parametrize("side", ["inside", "outside"])
def test_march_keeps_the_mass_that_a_velocity_carries_at_the_inlet(side):
    """The mass flows are by hand, for air as an ideal gas."""
    if side == "inside":
        case, density = typed_in("air-in-bore"), 1.1e5 / (287.05 * 303.15)
        mass = {"inside.flow.mass_flow": f"{20 * density * math.pi * 0.0219**2} kg/s"}
    else:
        case = template("economiser").replace(
            {"outside.flow": {"fluid": "air", "composition": None}}
        )
        mass = {"outside.flow.mass_flux": f"{10 * 101325 / (287.05 * 873.15)} kg/m2s"}
    sizes = {"length_m": 4, "outside_capacity_W_per_K": 200, "steps": 2}
    sizes["inside_capacity_W_per_K"] = 38 if side == "inside" else math.inf
    assert march(case, **sizes).duty_W == approx(
        march(case.replace(mass), **sizes).duty_W, rel=5e-4
    )


def test_march_does_not_charge_the_gas_with_heat_from_the_surroundings(sound):
    walls = {"outside.emissivity": 0.2, "outside.radiation_temperature": "900 degC"}
    case = sound.replace(walls)

    def duty(case, gas, water):
        capacities = {"outside_capacity_W_per_K": gas, "inside_capacity_W_per_K": water}
        return march(case, length_m=2, **capacities).duty_W

    assert duty(case, math.inf, math.inf) == approx(2 * solve(case).heat_rate_W_per_m)
    no_difference = case.replace({"outside.temperature": f"{case.value('inside.temperature')} K"})
    # In the last, the walls would heat the water past the gas's temperature.
    for refused in (case, 100, math.inf), (no_difference, math.inf, math.inf), (case, math.inf, 20):
        with pytest.raises(CaseError, match="radiation_temperature"):
            duty(*refused)
