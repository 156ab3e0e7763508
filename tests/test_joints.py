"""Feet, grooves, contacts and leaning fins, in limits where the answer is known.

An expected value is a closed form written out in its test, a reference answer from NGSolve, or
finjoint's own answer to a simpler case that must be equivalent.
"""

import math

import meshio
import numpy as np
import pytest

import finjoint
from finjoint import CaseError
from finjoint.case.case import contents_of, model_of
from finjoint.simulation.meshing import export_mesh
from finjoint.simulation.solve import solve_for
from finjoint_mesh.geometry.areas import areas_of
from helpers import assert_same_within_estimates, ngsolve_heat_rate, reference, solve, template

approx = pytest.approx
SOOT = {"thickness": "0.3 mm", "conductivity": "0.2 W/mK"}
PERFECT = {"conductivity": "1e8 W/mK"}


def test_the_areas_of_tapered_and_longitudinal_fins_are_those_in_closed_form(sound):
    """Lengths are in millimetres. The tapered fin is two cones, by Pappus's theorem."""
    tapered = areas_of(model_of(sound.replace({"fin.tip_thickness": "0.4 mm"})).shape)
    faces = 2 * math.hypot(19, 0.3) * 2 * math.pi * 35
    assert 1e3 * tapered.fin == approx((faces + 0.4 * 2 * math.pi * 44.5) / 6.667, rel=1e-12)
    assert 1e3 * tapered.bare == approx(2 * math.pi * 25.5 * 5.667 / 6.667, rel=1e-12)
    volume = 2 * math.pi * 19 * (0.4 * 35 + 0.3 * (25.5 + 19 / 3))
    assert 1e6 * tapered.fin_volume == approx(volume / 6.667, rel=1e-12)

    # These fins are 20 × 1 mm on a radius of 15 mm, and their faces run down to the curved tube.
    along = areas_of(model_of(reference("longitudinal").replace({"fin.count": 12})).shape)
    foot = math.sqrt(15**2 - 0.5**2)
    angle = math.asin(0.5 / 15)
    assert 1e3 * along.fin == approx(12 * (2 * (35 - foot) + 1), rel=1e-12)
    assert 1e3 * along.bare == approx(15 * (2 * math.pi - 12 * 2 * angle), rel=1e-12)
    assert 1e6 * along.fin_volume == approx(12 * (35 - 0.5 * foot - 15**2 * angle), rel=1e-12)


@pytest.mark.parametrize("joint", [{}, {"contact_resistance": "1e-12 m2K/W"}])
def test_a_longitudinal_fins_profile_is_measured_from_the_middle_of_its_root(joint):
    """Half-way up a fin 20 mm high, on a radius of 15 mm, lies 25 mm from the axis."""
    solved = solve_for(reference("longitudinal").replace({"joint": joint}))._solved
    [kelvin] = solved.field.at(np.array([[0.025, 0.0]]))
    assert solved.fin_temperature_at(0.01) == approx(kelvin - 273.15, abs=1e-6)


# Each row has three lengths of the section in mm: what touches the tube, what hides the tube from
# the gas, and what the gas wets of the fins and their foot. The fins are 15.9 × 0.4 mm at 2.31 mm.
@pytest.mark.parametrize(
    ("joint", "touching", "hidden", "wetted", "fins"),
    [
        ({}, 0.4, 0.4, 2 * 15.9 + 0.4, 1),
        ({"kind": "l-foot", "foot_length": "2 mm"}, 2, 2, 2 * 15.9 + 2, 1),
        ({"kind": "l-foot"}, 2.31, 2.31, 2 * (15.9 - 0.4) + 2.31, 1),
        ({"kind": "u-foot", "foot_length": "3 mm"}, 3, 3, 4 * 15.9 - 2 * 0.4 + 3, 2),
        ({"kind": "embedded", "groove_depth": "0.3 mm"}, 1.0, 0.4, 2 * 15.9 + 0.4, 1),
    ],
)
def test_between_perfect_metals_a_contact_is_its_resistance_over_its_area(
    joint, touching, hidden, wetted, fins
):
    changes = {
        "fin": PERFECT | {"kind": "straight"},
        "tube": PERFECT,
        "inside.film_coefficient": "1e11 W/m2K",
    }
    case = reference("contact").replace(
        changes | {"joint": joint | {"contact_resistance": "1e-3 m2K/W"}}
    )
    bare = fins * 2.31 - hidden
    conductance = 50 * bare + 1 / (1 / (50 * wetted) + 1e-3 / touching)
    area_per_mm = math.pi * 0.0254 / (fins * 2.31)
    result = solve_for(case)
    assert result.heat_rate_W_per_m == approx(-100 * conductance * area_per_mm, rel=1e-4)
    assert result.outside_area_m2_per_m == approx((wetted + bare) * area_per_mm)


@pytest.mark.parametrize("name", ["contact", "longitudinal"])
def test_a_groove_without_resistance_in_the_same_metal_is_a_sound_joint(name):
    case = reference(name).replace(
        {"joint": None, "fin.conductivity": "52 W/mK", "tube.conductivity": "52 W/mK"}
    )
    assert_same_within_estimates(
        solve(case, joint={"kind": "embedded", "groove_depth": "0.5 mm"}), solve(case)
    )


def test_channels_with_evenly_spaced_fins_and_no_depth_are_plain_fins():
    case = reference("longitudinal")
    width = 2 * math.pi * 15 / 12 + 1
    channel = solve(
        case, joint={"kind": "u-foot", "foot_length": f"{width} mm", "foot_thickness": "0.005 mm"}
    )
    assert channel.heat_rate_W_per_m == approx(solve(case).heat_rate_W_per_m, rel=3e-4)


def test_overlapped_feet_lie_between_loose_l_feet_and_their_own_sound_joint():
    case = reference("l-foot").replace({"joint.foot_length": None, "joint.kind": "overlapped"})
    loose, tight = solve(case), solve(case, joint__contact_resistance="1e-9 m2K/W")
    assert tight.heat_rate_W_per_m == approx(loose.sound_heat_rate_W_per_m, rel=1e-4)
    assert loose.joint_efficiency == approx(
        solve(case, joint__kind="l-foot").joint_efficiency, abs=0.005
    )
    assert loose.joint_efficiency < 0.98  # The contact must matter, or the above shows nothing.


def test_a_contact_beside_a_weld_is_the_limit_of_a_thin_gap(welded):
    case = welded.replace({"joint.penetration": "20 %", "joint.position": "side"})
    thin = solve(case, joint={"gap": "0.0001 mm", "gap_conductivity": "0.001 W/mK"})
    pressed = solve(case, joint={"gap": 0, "contact_conductance": "10 kW/m2K"})
    assert pressed.heat_rate_W_per_m == approx(thin.heat_rate_W_per_m, rel=1e-4)
    assert (pressed.fused_share, pressed.warnings) == (approx(0.2), ())


def test_a_weld_metal_as_poor_as_the_gap_is_no_weld(welded):
    result = solve(welded, joint={"penetration": "100 %", "weld_conductivity": "0.025 W/mK"})
    unwelded = ngsolve_heat_rate("gap-no-weld")
    assert result.heat_rate_W_per_m == approx(unwelded, rel=1e-4)
    assert result.joint_efficiency == approx(unwelded / ngsolve_heat_rate("sound"), rel=2e-4)


def test_a_fin_may_lean_past_its_cell_and_a_fillet_past_mid_pitch(sound):
    leaning = solve(sound, fin={"tilt": "15 deg", "pitch": "2 mm", "kind": "straight"})
    upright = solve(sound, fin={"pitch": "2 mm", "kind": "straight"})
    assert leaning.heat_rate_W_per_m == approx(upright.heat_rate_W_per_m, rel=0.02)
    assert leaning.profile()["temperature_C"][-1] == approx(leaning.tip_temperature_C, abs=1e-3)
    wide = solve(reference("fillet"), joint__fillet="4 mm")
    # No outside answer exists for this fillet, so the bounds only say what is plausible.
    assert 0.9 < wide.joint_efficiency < 1.1
    with pytest.raises(CaseError, match="plugs the passage"):
        reference("fillet").replace({"joint.fillet": "5.7 mm"})


def test_a_deposit_over_a_contact_converges():
    case = reference("embedded").replace(
        {"fouling": SOOT, "joint.contact_resistance": "1e-3 m2K/W"}
    )
    result = solve_for(case)
    assert result.tolerance_reached
    assert_same_within_estimates(result, solve_for(case.replace({"solver.tolerance": 1e-5})))


@pytest.mark.parametrize(
    ("name", "changes"),
    [("welded", {"tube.wall": "25.45 mm"}), ("fouled", {"fouling.tube_thickness": "0.1 mm"})],
)
def test_a_tiny_bore_and_a_step_in_a_deposit_reach_a_tight_tolerance(name, changes):
    case = template(name).replace(changes)
    tight = solve_for(case.replace({"solver.tolerance": 1e-6}))
    assert tight.tolerance_reached
    assert_same_within_estimates(solve_for(case), tight)


def test_a_wide_gap_on_a_small_round_tube_is_meshed():
    tube = {"outer_diameter": "14.009608 mm", "wall": "0.81304808 mm"}
    fin = {"count": 24, "height": "34.470465 mm", "thickness": "0.90409 mm"}
    joint = {"penetration": "0 %", "gap": "0.41834078 mm"}
    case = reference("longitudinal").replace({"tube": tube, "fin": fin, "joint": joint})
    assert solve_for(case).tolerance_reached


def test_long_skips_under_a_foot_act_as_two_plane_cases():
    case = reference("l-foot-welded").replace(
        {"tube.outer_diameter": "20 m", "joint.gap": "0.3 mm"}
    )
    mixed, whole, none = (
        solve_for(case.replace({"joint.coverage": c})) for c in ("70 %", "100 %", "0 %")
    )
    assert mixed.heat_rate_W_per_m == approx(
        0.7 * whole.heat_rate_W_per_m + 0.3 * none.heat_rate_W_per_m, rel=2e-3
    )


@pytest.mark.parametrize(
    ("name", "key", "unit"),
    [("l-foot", "joint.contact_resistance", "m2K/W"), ("embedded", "joint.groove_depth", "m")],
)
def test_find_recovers_a_joint_from_ngsolves_answer(name, key, unit):
    case = reference(name)
    expected = case.value(key)
    between = [f"{expected * factor} {unit}" for factor in (0.3, 2)]
    root = finjoint.find(case, key, "heat_rate_W_per_m", ngsolve_heat_rate(name), between)
    assert abs(root.value - expected) <= root.uncertainty < 0.05 * expected


def test_optimise_counts_the_foots_metal():
    case = reference("l-foot").replace({"solver.tolerance": 1e-3})
    foot = math.pi * (13.1**2 - 12.7**2) * 1.6
    volume = (math.pi * (28.6**2 - 12.7**2) * 0.4 + foot) / 2.31e6
    best = finjoint.optimise(case, min_thickness="0.39 mm")
    assert best.result.fin_volume_m3_per_m == approx(volume, rel=1e-6)


@pytest.mark.parametrize("name", ["l-foot", "u-foot", "traced"])
def test_a_free_mesh_is_written_as_quadrilaterals(name, tmp_path):
    export_mesh(template(name), tmp_path / "joint.msh")
    cells = meshio.read(tmp_path / "joint.msh").cells[0]
    assert cells.type.startswith("quad")
    assert all(len(set(cell)) == len(cell) for cell in cells.data.tolist())


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"joint": {"gap": "0.1 mm"}}, "joint.penetration: is missing"),
        ({"joint": {"foot_length": "2 mm"}}, "needs a joint.kind with a foot"),
        ({"joint": {"kind": "l-foot", "foot_length": "7 mm"}}, "foot_length.*to its pitch"),
        ({"joint": {"kind": "l-foot", "fillet": "1 mm"}}, "draw the bead"),
        ({"joint": {"kind": "l-foot", "penetration": "5 %", "gap": "1 mm"}}, "whole thickness"),
        ({"joint": {"kind": "overlapped", "foot_length": "3 mm"}}, "at least as long as the pitch"),
        ({"joint": {"kind": "embedded"}}, "groove_depth: is missing"),
        ({"joint": {"kind": "embedded", "groove_depth": "4 mm"}}, "through the wall"),
        ({"joint": {"contact_resistance": 0, "contact_conductance": "1 kW/m2K"}}, "alternatives"),
        ({"joint": {"coverage": "50 %"}}, "needs a joint.gap"),
        ({"fin.tilt": "16 deg"}, "and 15 deg"),
        ({"fin.tilt": 5}, "no unit"),
        ({"fin": {"kind": "longitudinal", "count": 13}, "joint.kind": "u-foot"}, "even number"),
    ],
)
def test_what_cannot_exist_is_refused_with_the_reason(sound, changes, message):
    with pytest.raises(CaseError, match=message):
        sound.replace(changes)


@pytest.mark.parametrize(
    "joint",
    [
        {"contact_resistance": "1e-4 m2K/W", "penetration": "10 %", "gap": "0.1 mm"},
        {"weld_material": "copper"},
        {"position": "side"},
    ],
)
def test_a_key_without_effect_is_told(sound, joint):
    assert "has no effect" in contents_of(sound.replace({"joint": joint})).warnings[0]
