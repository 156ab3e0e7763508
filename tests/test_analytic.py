"""The formulae against closed forms, other libraries and finite elements."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_bvp
from scipy.optimize import minimize_scalar
from scipy.special import i0, i1

from finjoint import CaseError, analytic
from finjoint.analytic.network import closest_network
from finjoint.analytic.plain_tube import plain_heat_rate
from finjoint.case.case import model_of
from finjoint.conduction.conductivity import Conductivity
from helpers import reference, solve, typed_in

approx = pytest.approx
FIN = {"height": 0.019, "thickness": 0.001, "conductivity": 52, "film": 75}


def test_annular_fin_is_kern_and_kraus():
    """The example of ht's `fin_efficiency_Kern_Kraus`."""
    sizes = {"root_radius": 0.0127, "height": 0.015875, "thickness": 0.00038}
    fin = analytic.annular_fin(**sizes, conductivity=200, film=58, insulated_tip=True)
    assert fin.efficiency == approx(0.84125886, abs=1e-8)


def test_straight_fin_is_the_hyperbolic_tangent():
    reach = 0.019 * math.sqrt(150 / 0.052)
    fin = analytic.straight_fin(**FIN, insulated_tip=True)
    assert fin.efficiency == approx(math.tanh(reach) / reach)
    assert fin.excess(np.array([0, 0.019])) == approx([1, 1 / math.cosh(reach)])


def test_large_bessel_arguments_give_the_endless_fin():
    """By hand: an endless fin passes √(h P k A)."""
    sizes = {"height": 5.0, "conductivity": 15, "film": 5e4}
    for fin in (
        analytic.annular_fin(root_radius=10, thickness=1e-4, **sizes),
        analytic.straight_fin(thickness=1e-4, **sizes),
        analytic.varying_fin(thickness=(1e-4, 1e-4), root_radius=10, **sizes),
    ):
        assert fin.conductance == approx(math.sqrt(2 * 5e4 * 15 * 1e-4), rel=1e-4)
        assert fin.excess(np.array([0.0, 5.0])) == approx([1, 0])


def test_a_sharp_taper_is_the_triangular_fin():
    reach = 0.019 * math.sqrt(150 / 0.052 * math.hypot(1, 1 / 38))
    fin = analytic.varying_fin(**FIN | {"thickness": (0.001, 1e-12)})
    assert fin.efficiency == approx(i1(2 * reach) / (reach * i0(2 * reach)), rel=1e-4)


@pytest.mark.parametrize("deposit", [(0.01, 0.01), (0.015, 0.004)])
def test_fouled_annular_fin_against_a_boundary_value_solver(deposit):
    def film(x):
        return 1 / (1 / 75 + np.interp(x, (0, 0.019), deposit))

    def slopes(x, state):
        return [-state[1] / (0.052 * (0.0255 + x)), -2 * film(x) * (0.0255 + x) * state[0]]

    def ends(root, tip):
        return [root[0] - 1, tip[1] - film(0.019) * 0.001 * 0.0445 * tip[0]]

    x = np.linspace(0, 0.019, 20)
    excess, heat = solve_bvp(slopes, ends, x, np.ones((2, 20)), tol=1e-7).sol(x)
    fins = [
        analytic.varying_fin(
            **FIN | {"thickness": (0.001, 0.001)}, deposit_resistance=deposit, root_radius=0.0255
        )
    ]
    if deposit[0] == deposit[1]:
        fins.append(analytic.annular_fin(**FIN, root_radius=0.0255, deposit_resistance=deposit[0]))
    for fin in fins:
        assert fin.conductance == approx(heat[0] / 0.0255, rel=1e-4)
        assert fin.excess(x) == approx(excess, rel=1e-4)


def test_optimum_fin_has_the_least_metal():
    def metal(thickness):
        decay = math.sqrt(2 * 50 / (52 * thickness))
        return thickness * math.atanh(2 / (52 * thickness * decay)) / decay

    thickness = minimize_scalar(metal, bounds=(7.8e-4, 5e-3), options={"xatol": 1e-9}).x
    found = analytic.optimum_fin(
        conductance=2, conductivity=52, film=75, deposit_resistance=0.5 / 75
    )
    assert found == approx((metal(thickness) / thickness, thickness), rel=1e-3)


def test_joint_resistance_at_its_ends_and_its_constriction():
    """By hand: G / k_gap is 4e-4, and (2/π) ln(1 / sin(0.005 π)) is 2.6443."""
    joint = {"gap": 1e-5, "thickness": 1e-3, "fin_conductivity": 52, "tube_conductivity": 1e12}
    assert analytic.joint_resistance(share=1, gap_conductivity=0.025, **joint) == 0
    assert analytic.joint_resistance(share=0, gap_conductivity=0.025, **joint) == approx(
        4e-4, rel=1e-3
    )
    resistance = analytic.joint_resistance(
        share=0.01, gap_conductivity=1e-12, position="side", **joint
    )
    assert (52 * resistance - 99e-5) / 1e-3 == approx(2.6443, abs=1e-4)


@pytest.mark.parametrize("position", ["centre", "side", "both-sides"])
def test_the_constriction_formula_keeps_its_stated_accuracy(welded, position):
    """The bounds in docs/model.md, which are finjoint's own, measured on these cases."""
    misses, ratios = [], []
    for gap in (0.01, 0.1, 0.3):
        for percent in (0.1, 1, 5, 20, 50, 90):
            result = solve(
                welded,
                joint={"gap": f"{gap} mm", "penetration": f"{percent} %", "position": position},
            )
            formula = analytic.joint_resistance(
                share=percent / 100,
                gap=gap / 1e3,
                thickness=1e-3,
                position=position,
                fin_conductivity=52,
                tube_conductivity=52,
                gap_conductivity=0.025,
            )
            if 1 <= percent <= 50:
                ratios.append(formula / result.equivalent_joint_resistance_m2K_per_W)
            sound = solve(welded, joint=None).analytic["heat_rate_W_per_m"]
            misses.append(result.analytic["heat_rate_W_per_m"] / sound - result.joint_efficiency)
    assert ratios == approx([1] * len(ratios), abs=0.09)
    assert misses == approx([0] * len(misses), abs=0.014)


@pytest.mark.parametrize(
    ("name", "words", "heat_rate", "within"),
    [
        ("sound", "Bessel", 20731.03, 0.025),
        ("gap-lumped", "lumped joint", 19949.25, 0.025),
        ("straight", "straight fin, joint with constriction", 16425.41, 0.025),
        ("tapered", "tapered", 21764.48, 0.025),
        ("hot", "mean temperatures", 21197.83, 0.025),
        ("duplex", "Young and Katz", -1743.02, 0.005),
        ("skips-one", "interrupted", 18856.97, 0.025),
        ("contact", "contact resistance", -4241.55, 0.025),
        ("l-foot", "foot as a fin", -4141.02, 0.025),
        ("l-foot-welded", "foot as a fin", 20543.96, 0.025),
        ("embedded", "groove as a fin", -4276.86, 0.025),
        ("tilted", "wedge", 19955.85, 0.025),
        ("uneven-film", "film linear", 18837.89, 0.025),
        ("fouled", "trapezoidal", 11578.83, 0.1),
    ],
)
def test_each_case_gets_its_closest_model(name, words, heat_rate, within):
    """The heat rates are the independent solvers' answers in tests/data/reference, rounded."""
    shown = solve(reference(name)).analytic
    assert words in shown["model"]
    assert shown["heat_rate_W_per_m"] == approx(heat_rate, rel=within)


def test_bad_arguments_are_named():
    with pytest.raises(CaseError, match="thickness = -1"):
        analytic.straight_fin(**FIN | {"thickness": -1})


def test_an_uneven_film_against_an_integrator():
    def film(x):
        return 40 + 120 * x / 0.02

    solution = solve_bvp(
        lambda x, y: np.vstack([y[1], 2 * film(x) * y[0] / (50 * 0.001)]),
        lambda root, tip: [root[0] - 1, 50 * tip[1] + 160 * tip[0]],
        np.linspace(0, 0.02, 50),
        np.ones((2, 50)),
        tol=1e-7,
    )
    fin = analytic.varying_fin(
        height=0.02, thickness=(0.001, 0.001), conductivity=50, film=40, tip_film=160
    )
    assert fin.conductance == approx(-50 * 0.001 * solution.y[1, 0], rel=1e-4)
    assert fin.efficiency == approx(fin.conductance / (2 * 0.02 * 100 + 0.001 * 160))


@pytest.mark.parametrize("joint", [{}, {"joint.gap": "0.1 mm", "joint.penetration": "20 %"}])
def test_a_held_tube_is_the_limit_of_a_perfect_wall_and_film(joint):
    model = model_of(typed_in("one-fin").replace(joint))

    def with_wall_and_film(conductivity, film, is_tube_held):
        materials = replace(model.materials, tube=Conductivity.constant(conductivity))
        inside = replace(model.inside, film_coefficient=film)
        return replace(model, materials=materials, inside=inside, is_tube_held=is_tube_held)

    held = with_wall_and_film(math.nan, math.nan, is_tube_held=True)
    limit = with_wall_and_film(1e12, 1e15, is_tube_held=False)
    assert closest_network(held).heat_rate == approx(closest_network(limit).heat_rate, rel=1e-8)
    assert closest_network(held).mean_temperatures()["tube"] == approx(443.15)
    assert plain_heat_rate(held) == approx(130 * math.pi * 0.025 * (25 - 170))
