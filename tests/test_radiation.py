"""Radiation between the fins, and from a flue gas."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.constants import Stefan_Boltzmann

from finjoint.conduction.problem import SelfView
from finjoint.conduction.radiation.view_factors import Patches
from finjoint.films.gas_radiation import gas_emissivity
from finjoint.simulation.solve import solve_for
from helpers import reference, solve, template


def test_view_factors_between_two_annular_fins():
    inner, outer, width = 0.0255, 0.0445, 0.005667
    # Half of the passage: one fin's face, and the tube as far as the mirror between the fins.
    face, foot = 0.0005, 0.0005 + width / 2
    points = np.array([*((r, face) for r in np.linspace(outer, inner, 51)), (inner, foot)])
    ends = np.stack([points[:-1], points[1:]], axis=1)
    patches = Patches(ends, SelfView(2 * foot, False, 2**18, 51), is_revolved=True, is_half=True)
    from_fin, opening = (
        patches.seen_by_each_other()[:-1].sum(axis=0),
        patches.seen_by_surroundings(),
    )
    fin = patches.areas[:-1].sum()
    to_fin_tube_and_opening = np.array([from_fin[:-1].sum(), from_fin[-1], opening[:-1].sum()])
    assert to_fin_tube_and_opening / fin == approx([0.744424, 0.090814, 0.164761], abs=2e-4)
    assert opening[-1] / (math.pi * outer * width) == approx(0.094056, abs=2e-4)


def glowing(case, emissivity):
    """The tube and its fins at one temperature, in a vacuum."""
    changes = {"inside": None, "joint": None, "tube.temperature": "500 K", "outside.flow": None}
    changes |= {"fin.conductivity": "1e6 W/mK", "outside.film_coefficient": 0}
    changes |= {"outside.temperature": "300 K", "outside.surface_emissivity": emissivity}
    return solve_for(case.replace(changes))


def test_black_straight_fins_radiate_as_their_envelope():
    result = glowing(reference("sound").replace({"fin.kind": "straight"}), 1.0)
    black = math.pi * 0.051 * Stefan_Boltzmann * (500**4 - 300**4)
    assert -result.heat_rate_W_per_m == approx(black, rel=1e-4)


def test_black_longitudinal_fins_radiate_as_a_string_drawn_round_them():
    case = template("longitudinal")
    count, thickness = case.value("fin.count"), case.value("fin.thickness")
    reach = case.value("tube.outer_diameter") / 2 + case.value("fin.height")
    turn = 2 * math.pi / count - 2 * math.atan(thickness / 2 / reach)
    string = count * (thickness + 2 * math.hypot(reach, thickness / 2) * math.sin(turn / 2))
    result = glowing(case, 1.0)
    black = string * Stefan_Boltzmann * (500**4 - 300**4)
    assert abs(-result.heat_rate_W_per_m / black - 1) <= result.heat_rate_error <= 1e-3


@pytest.mark.parametrize("name", ["tilted", "fouled"])
def test_the_estimate_covers_more_rays_on_any_outline(name):
    case = template(name).replace({"outside.surface_emissivity": 0.7})
    coarse, fine = solve_for(case), solve_for(case.replace({"solver.tolerance": 2e-4}))
    assert abs(coarse.heat_rate_W_per_m / fine.heat_rate_W_per_m - 1) <= coarse.heat_rate_error
    assert coarse.energy_imbalance < 1e-7


def test_segments_say_how_their_radiation_is_approximated():
    result = solve(reference("serrated"), outside__surface_emissivity=0.8)
    assert "grey cavity" in " ".join(result.warnings)


def test_leckners_emissivity():
    assert gas_emissivity(787, 101325, 0.07, 0.03, 0.0707) == approx(0.0548, abs=2e-4)
