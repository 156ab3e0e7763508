"""Published benchmarks and manufactured solutions, through the core that `solve` uses."""

import math

import numpy as np
import pytest
from scipy.special import j0

from finjoint import SolveError
from finjoint.conduction import iteration
from finjoint.conduction.conductivity import Conductivity
from finjoint.conduction.problem import Film, FixedTemperature, HeatFlux, Problem
from finjoint.conduction.solver import solved
from finjoint_mesh import lagrange
from rectangles import EDGES, rectangle

HASTY = iteration._Strategy(history=8, damping=1.0, max_steps=1)


def constant(value):
    return {"body": Conductivity.constant(value)}


def at_vertex(field, x, y):
    ends = (0.0, 1.0)
    place = field.mesh.sample(ends)
    distance = np.hypot(place[0] - x, place[1] - y)
    assert distance.min() < 1e-12
    return field.temperature(ends).ravel()[distance.argmin()]


def test_nafems_t4():
    mesh = rectangle([0, 0.6], [0, 0.2, 1], graded=[(0.6, 0, 0.1)])
    film = Film(750, 273.15)
    problem = Problem(
        mesh, constant(52), {"bottom": FixedTemperature(373.15), "right": film, "top": film}
    )
    with solved(problem, 4) as solution:
        assert at_vertex(solution.field, 0.6, 0.2) - 273.15 == pytest.approx(18.25, abs=0.005)
        assert abs(sum(solution.heat_rates.values())) < 1e-8 * solution.heat_rates["bottom"]
        assert solution.steps == 0


def radiating_bar():
    conditions = {"left": FixedTemperature(1000), "right": Film(0, 300, 0.98)}
    return Problem(rectangle([0, 0.1], [0, 0.01]), constant(55.6), conditions)


def test_nafems_t2():
    with solved(radiating_bar(), 3) as solution:
        assert solution.mean_temperature("right") == pytest.approx(927.0, abs=0.05)
        assert 2 <= solution.steps <= 10


def test_a_solve_that_does_not_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(iteration, "_STRATEGIES", (HASTY, iteration._Strategy(0, 0.3, 3)))
    with pytest.raises(SolveError, match="did not converge"), solved(radiating_bar(), 3):
        pass


def test_damped_steps_reach_the_same_answer(monkeypatch):
    monkeypatch.setattr(iteration, "_STRATEGIES", (HASTY, iteration._STRATEGIES[1]))
    with solved(radiating_bar(), 3) as solution:
        assert solution.mean_temperature("right") == pytest.approx(927.0, abs=0.05)
        assert solution.steps > 20


def test_nafems_hollow_cylinder():
    mesh = rectangle(
        [0.02, 0.04, 0.1],
        [0, 0.04, 0.1, 0.14],
        rename=lambda name, _, z: "heated" if name == "left" and 0.04 < z < 0.1 else name,
        graded=[(0.02, 0.04, 0.1), (0.02, 0.1, 0.1)],
    )
    conditions = dict.fromkeys(("right", "bottom", "top"), FixedTemperature(273.15))
    problem = Problem(mesh, constant(52), conditions | {"heated": HeatFlux(5e5)}, is_revolved=True)
    with solved(problem, 4) as solution:
        assert at_vertex(solution.field, 0.04, 0.04) == pytest.approx(332.97, abs=0.01)
        assert solution.heat_rates["heated"] == pytest.approx(5e5 * 2 * math.pi * 0.02 * 0.06)


def test_iso_10211_case_2():
    def region(x, y):
        if y > 0.0415:
            return "concrete"
        if x < 0.015 and y > 0.0365:
            return "wood"
        is_metal = y < 0.0015 or x < 0.0015 or (x < 0.015 and y > 0.035)
        return "aluminium" if is_metal else "insulation"

    corners = [
        (0.015, 0.0365, 0.02),
        (0.015, 0.0415, 0.02),
        (0.0015, 0.0015, 0.02),
        (0.0015, 0.035, 0.02),
    ]
    mesh = rectangle(
        [0, 0.0015, 0.015, 0.5], [0, 0.0015, 0.035, 0.0365, 0.0415, 0.0475], region, graded=corners
    )
    values = {"concrete": 1.15, "wood": 0.12, "aluminium": 230, "insulation": 0.029}
    conductivities = {name: Conductivity.constant(value) for name, value in values.items()}
    conditions = {"top": Film(1 / 0.06, 273.15), "bottom": Film(1 / 0.11, 293.15)}
    published = {
        (0, 47.5): 7.1,
        (500, 47.5): 0.8,
        (0, 41.5): 7.9,
        (15, 41.5): 6.3,
        (500, 41.5): 0.8,
    }
    published |= {(0, 36.5): 16.4, (15, 36.5): 16.3, (0, 0): 16.8, (500, 0): 18.3}
    with solved(Problem(mesh, conductivities, conditions), 4) as solution:
        assert solution.heat_rates["bottom"] == pytest.approx(9.5, abs=0.1)
        for (x, y), celsius in published.items():
            assert at_vertex(solution.field, x / 1e3, y / 1e3) - 273.15 == pytest.approx(
                celsius, abs=0.1
            )


def test_constriction_into_a_strip():
    mesh = rectangle(
        [0, 4],
        [0, 0.01, 1],
        rename=lambda name, _, y: "strip" if name == "left" and y < 0.01 else name,
        graded=[(0, 0.01, 1e-4)],
    )
    conditions = {"strip": FixedTemperature(300), "right": FixedTemperature(301)}
    with solved(Problem(mesh, constant(1), conditions), 4) as solution:
        assert 1 / solution.heat_rates["right"] - 4 == pytest.approx(2.6443, abs=1e-4)


@pytest.mark.parametrize("degree", [2, 3, 4])
@pytest.mark.parametrize("kind", ["plane", "axisymmetric", "nonlinear"])
def test_convergence_rate_on_a_manufactured_solution(kind, degree):
    def exact(place):
        x, y = place[:2]
        harmonic = (
            j0(2 * x) * np.exp(2 * y) if kind == "axisymmetric" else np.exp(2 * x) * np.cos(2 * y)
        )
        # With k = T / 100, T² is harmonic.
        return np.sqrt(1e5 + 2e3 * harmonic) if kind == "nonlinear" else 300 + harmonic

    conductivity = (
        {"body": Conductivity((100, 900), (1, 9))} if kind == "nonlinear" else constant(3)
    )
    errors = []
    for cells in (6, 12):
        mesh = rectangle(np.linspace(0.5, 1.5, cells + 1), np.linspace(0, 1, cells + 1))
        conditions = dict.fromkeys(EDGES.values(), FixedTemperature(exact))
        with solved(
            Problem(mesh, conductivity, conditions, {}, kind == "axisymmetric"), degree
        ) as solution:
            points, _ = lagrange.gauss(8)
            miss = solution.field.temperature(points) - exact(mesh.sample(points))
            errors.append(math.sqrt(np.sum(miss**2 * mesh.measure(8))))
    assert math.log2(errors[0] / errors[1]) == pytest.approx(degree + 1, abs=0.15)


@pytest.mark.parametrize(("inner", "outer"), [(15, 390), (390, 15)])
@pytest.mark.parametrize("resistance", [1e-6, 1e-2])
def test_an_interface_resistance_is_a_jump_whichever_side_conducts_better(inner, outer, resistance):
    mesh = rectangle(
        [0.02, 0.021, 0.022, 0.024], [0, 0.5, 1], lambda r, _: "in" if r < 0.022 else "out"
    )
    conductivities = {"in": Conductivity.constant(inner), "out": Conductivity.constant(outer)}
    conditions = {"left": FixedTemperature(400), "right": FixedTemperature(300)}
    walls = math.log(22 / 20) / inner + math.log(24 / 22) / outer
    heat = 2 * math.pi * 100 / (walls + resistance / 0.022)
    with solved(
        Problem(mesh, conductivities, conditions, {"border": resistance}, True), 4
    ) as solution:
        assert solution.heat_rates["left"] == pytest.approx(heat, rel=1e-8)
        jump = solution.field.extremes(["in"])[0] - solution.field.extremes(["out"])[1]
        assert jump == pytest.approx(heat / (2 * math.pi * 0.022) * resistance, rel=1e-6)


def test_a_table_with_kinks_agrees_with_kirchhoffs_integral():
    table = Conductivity((350, 430, 520), (20, 60, 30))
    conditions = {"left": FixedTemperature(300), "right": FixedTemperature(600)}
    integral = 50 * 20 + 80 * 40 + 90 * 45 + 80 * 30
    with solved(
        Problem(rectangle(np.linspace(0, 1, 33), [0, 1]), {"body": table}, conditions), 4
    ) as solution:
        assert solution.heat_rates["right"] == pytest.approx(integral, rel=1e-5)


@pytest.mark.parametrize("degree", [4, 5, 6])
@pytest.mark.parametrize("kink", range(340, 570, 25))
def test_the_estimate_covers_a_slight_kink_within_one_cell(kink, degree):
    table = Conductivity((200, kink, 700), (50, 50, 50 + 0.001 * (700 - kink)))
    conditions, exact = {"left": Film(1e5, 300), "right": Film(1e5, 600)}, 0.0
    for _ in range(10):  # Kirchhoff's integral between the faces, which the films hold back
        cold, hot = 300 + exact / 1e5, 600 - exact / 1e5
        exact = 50 * (hot - cold) + 0.001 * (hot - kink) ** 2 / 2
    with solved(Problem(rectangle([0, 1], [0, 1]), {"body": table}, conditions), degree) as found:
        errors, heat = found.errors("left", (0, 0, 0)), -found.heat_rates["left"]
    estimate = max(errors.energy / 300, errors.heat_rate) + errors.quadrature_energy / 300
    assert abs(heat - exact) <= estimate < 1e-5 * exact


def test_an_unknown_surface_is_refused_rather_than_ignored():
    with pytest.raises(ValueError, match="no surface named"):
        Problem(rectangle([0, 1], [0, 1]), constant(1), {"lift": Film(1, 300)})
