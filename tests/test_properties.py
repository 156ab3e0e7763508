"""What must hold for any valid case. FINJOINT_SEEDS=400 runs more than the quick set.

A random case has no outside answer, so estimates are checked against finjoint's own finer solves.
"""

import os

import pytest

from helpers import check_balance_bounds_and_estimate, solve
from random_cases import draw_case, draw_nonlinear

SEEDS = range(int(os.environ.get("FINJOINT_SEEDS", "30")))


# Seed 181 is a short tapered fin, whose tip has most of its error in its own cell.
@pytest.mark.parametrize("seed", sorted({*SEEDS, 181}))
def test_balance_bounds_and_estimate(seed):
    check_balance_bounds_and_estimate(draw_case(seed), 1e-6)


# Each is a seed and a tolerance. In the first two, the iteration's early steps shrink deceptively
# fast. In the third, the wall's temperature passes the end of its table of conductivity.
HARD = (8012, 1e-4), (8116, 1e-3), (8184, 1e-5)


@pytest.mark.parametrize(("seed", "tolerance"), [*((seed, 1e-4) for seed in SEEDS), *HARD])
def test_the_same_with_named_metals(seed, tolerance):
    case = draw_nonlinear(seed).replace({"solver.tolerance": tolerance})
    check_balance_bounds_and_estimate(case, 1e-6)


@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 15])
def test_the_same_with_an_interrupted_weld(seed):
    check_balance_bounds_and_estimate(draw_case(seed, interrupted=True), 3e-4)


def assert_no_less_heat(better, worse):
    errors = better.heat_rate_error + worse.heat_rate_error
    assert better.heat_rate_W_per_m / worse.heat_rate_W_per_m >= 1 - errors


@pytest.mark.parametrize("seed", SEEDS)
def test_more_weld_never_lowers_the_heat_rate(seed):
    case = draw_case(10_000 + seed)
    if "joint" not in case.to_dict():
        case = case.replace({"joint": {"penetration": "5 %", "gap": "0.05 mm"}})
    share = 100 * case.value("joint.penetration") / case.value("fin.thickness")
    share = min(share, 76)  # This leaves room for a larger weld.
    larger, smaller = (solve(case, joint__penetration=f"{p} %") for p in (1.3 * share + 0.5, share))
    assert_no_less_heat(larger, smaller)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_bond_resistance_never_raises_it(seed):
    case = draw_case(20_000 + seed)
    if "sleeve" not in case.to_dict():
        case = case.replace({"sleeve": {"thickness": "1 mm", "conductivity": "200 W/mK"}})
    bond = 2 * case.value("sleeve.bond_resistance") + 10.0 ** (-3 - seed % 6)
    assert_no_less_heat(solve(case), solve(case, sleeve__bond_resistance=f"{bond} m2K/W"))
