"""What must hold for feet, grooves, leaning fins and tracings. FINJOINT_SEEDS sets their number.

A random case has no outside answer, so estimates are checked against finjoint's own finer solves.
"""

import os
import random

import pytest
import shapely

from finjoint import CaseError, SolveError
from finjoint.simulation import accuracy, resolution
from finjoint.simulation.solve import solve_for
from finjoint_mesh.errors import MeshError
from helpers import (
    assert_estimates_cover,
    assert_same_within_estimates,
    check_balance_bounds_and_estimate,
    ngsolve_heat_rate,
    ngsolve_tip,
    reference,
)
from random_cases import draw_case, draw_joint, draw_shape

SEEDS = range(int(os.environ.get("FINJOINT_SEEDS", "10")))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("traced", [False, True])
def test_balance_bounds_and_estimate(seed, traced):
    check_balance_bounds_and_estimate(draw_joint(seed, traced), 1e-5)


def test_a_deposit_whose_flanks_meet_the_tube_in_points_under_a_nanometre_apart():
    check_balance_bounds_and_estimate(draw_case(30_181), 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_traced_areas_are_right_and_a_void_in_metal_never_raises_the_heat_rate(seed):
    rng = random.Random(seed)
    case = draw_case(40_000 + seed).replace(
        {"joint": None, "fouling": None, "fin.tip_thickness": None}
    )
    case = case.replace({"joint": {"gap_conductivity": "0.03 W/mK"}})
    thickness = 1e3 * case.value("fin.thickness")
    while True:
        kind_of_void = rng.choice(["gap", "crack"])
        bead = draw_shape(rng, "weld", thickness)
        void = draw_shape(rng, kind_of_void, thickness)
        metal = shapely.Polygon(bead["points"]) | shapely.box(0, -thickness / 2, 99, thickness / 2)
        try:
            whole = case.replace({"joint": {"shapes": [bead], "snap": 0}})
            flawed = case.replace({"joint": {"shapes": [bead, void], "snap": 0}})
        except CaseError:
            thickness *= 0.99  # the passage or the wall may be too small for beads of that size
            continue
        if metal.buffer(1e-9).contains(shapely.Polygon(void["points"])):
            break
    better, worse = solve_for(whole), solve_for(flawed)
    mesh = worse._solved.field.mesh
    hole = shapely.Polygon(void["points"])
    for region, polygon in (("gap", hole), ("weld", shapely.Polygon(bead["points"]) - hole)):
        area = 1e6 * mesh.measure(6)[mesh.topology.regions[region]].sum()
        assert area == pytest.approx(polygon.area, rel=1e-4)
    errors = better.heat_rate_error + worse.heat_rate_error
    assert worse.heat_rate_W_per_m / better.heat_rate_W_per_m <= 1 + errors


@pytest.mark.parametrize(("seed", "traced"), [(41, False), (192, True)])
def test_a_sliver_along_an_arc_is_not_turned_inside_out(seed, traced):
    assert solve_for(draw_joint(seed, traced)).tolerance_reached


def test_a_joint_whose_finest_meshes_may_fold_still_gets_a_close_answer():
    case = draw_joint(2118, traced=False)
    result = solve_for(case.replace({"solver.tolerance": 3e-6}))
    assert_same_within_estimates(result, solve_for(case))
    assert result.heat_rate_error < 1e-5


def test_a_fine_mesh_that_fails_leaves_the_best_answer_and_a_warning(monkeypatch):
    mesh_section = accuracy.mesh_section
    attempts = []

    def build_only_the_first(*arguments, **options):
        attempts.append(arguments)
        if len(attempts) > 1:
            raise MeshError("a cell is inside out")
        return mesh_section(*arguments, **options)

    monkeypatch.setattr(accuracy, "mesh_section", build_only_the_first)
    # The solve starts from the coarsest mesh, which is far short of the tolerance.
    monkeypatch.setattr(
        accuracy,
        "refinement_levels",
        lambda section, _: resolution.refinement_levels(section, 1e-3),
    )
    result = solve_for(reference("tilted").replace({"solver.tolerance": 1e-7}))
    assert len(attempts) > 1
    assert not result.tolerance_reached
    assert "was not reached" in result.warnings[0]
    assert_estimates_cover(result, ngsolve_heat_rate("tilted"), ngsolve_tip("tilted"))


def test_if_no_mesh_can_be_made_the_error_says_why(welded, monkeypatch):
    def fail(*_):
        raise MeshError("a cell is inside out")

    monkeypatch.setattr(accuracy, "mesh_section", fail)
    with pytest.raises(SolveError, match="Meshing failed: a cell is inside out"):
        solve_for(welded)


@pytest.mark.parametrize("seed", [198, 305])
def test_the_estimate_holds_where_a_pore_touches_a_fouled_face_at_one_point(seed):
    check_balance_bounds_and_estimate(draw_joint(seed, traced=True), 1e-5)
