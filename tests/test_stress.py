"""The stress in a joint: against NGSolve's answers and statics, and as a user meets it."""

import json
from pathlib import Path

import numpy as np
import pytest
import pyvista
import shapely
from pytest import approx

import finjoint
from finjoint import CaseError
from finjoint.case.case import contents_of
from finjoint.elasticity.field import HOOP
from finjoint.parsing.materials import metals
from finjoint.results.quantities import STRESS_QUANTITIES
from finjoint.simulation.solve import solve_for
from finjoint_mesh import lagrange
from finjoint_mesh.geometry.throat_cuts import throat_cuts
from helpers import MECHANICS, MECHANICS_ANSWERS, mechanical, reference, run, solve, template
from random_cases import draw_stressed

# The weld's stress and its bending, in MPa, from the same solver as the stored answers.
ON_THE_THROAT = {
    "stress-sound": (62.7, 0),
    "stress-centre": (165.9, 0),
    "stress-side": (157.5, 639),
    "stress-fillet": (55.9, None),
    "stress-austenitic": (195.8, 0),
}
STEEL = {
    f"{part}.{name}": value
    for part in ("tube", "fin")
    for name, value in {"youngs_modulus": "185 GPa", "expansion": "13.3e-6 /K"}.items()
}
LOADED = STEEL | {"stress.pressure_difference": "8 MPa"}


def warned(result, words):
    return [warning for warning in result.warnings if words in warning]


@pytest.mark.parametrize("name", ON_THE_THROAT)
def test_reference_cases(name):
    result = solve(mechanical(name))
    answer = MECHANICS_ANSWERS[name]
    for key in answer.keys() & STRESS_QUANTITIES.keys():
        error = abs(getattr(result, key) - answer[key])
        assert error <= result.errors[key], key
        assert error <= (2e-4 if key == "tip_deflection_mm" else 0.005 * abs(answer[key])), key
    direct, bending = ON_THE_THROAT[name]
    assert result.weld_stress_MPa == approx(direct, rel=0.002)
    assert bending is None or result.weld_bending_stress_MPa == approx(bending, rel=0.002)
    assert result.weld_total_stress_MPa == result.weld_stress_MPa + result.weld_bending_stress_MPa
    assert result.heat_rate_W_per_m == approx(answer["heat_rate_W_per_m"], rel=1e-4)
    assert result.tolerance_reached
    others = set(result.warnings) - set(warned(result, "taken to be in the centre"))
    assert len(others) == len(warned(result, "austenitic")) == ("austenitic" in name)


def test_each_part_is_the_answer_to_its_load_alone():
    case = mechanical("stress-side")
    both = solve(case)
    cold = {"inside__temperature": "20 C", "outside__temperature": "20 C"}
    alone = {"heat": solve(case, stress__pressure_difference=0), "pressure": solve(case, **cold)}
    for load, result in alone.items():
        for key, value in both.stress_parts[load].items():
            assert value == approx(getattr(result, key), abs=both.errors[key]), (load, key)
        assert getattr(both, f"weld_total_stress_from_{load}_MPa") == approx(
            result.weld_total_stress_MPa, rel=2e-3
        )


@pytest.mark.parametrize("name", ["gap-side", "l-foot-welded", "serrated-gap", "traced"])
def test_one_metal_at_one_temperature_has_no_stress(name):
    even = {"inside.temperature": "400 C", "outside.temperature": "400 C", "stress": {}}
    result = solve(reference(name).replace(STEEL | even))
    assert [getattr(result, key) for key in STRESS_QUANTITIES] == approx([0] * 9, abs=1e-4)
    assert result.tolerance_reached and not warned(result, "pass through")


def test_unlike_metals_have_no_stress_at_their_free_temperature():
    case = mechanical("stress-austenitic").replace({"stress.pressure_difference": 0})
    even = case.replace({"inside.temperature": "400 C", "outside.temperature": "400 C"})
    hot = solve(even).weld_stress_MPa
    assert hot > 50
    assert solve(even, stress__free_temperature="400 C").weld_stress_MPa == approx(0, abs=1e-4)
    assert solve(even, stress__free_temperature="780 C").weld_stress_MPa == approx(-hot)


@pytest.mark.parametrize("seed", range(24))
def test_the_weld_balances_the_wall_and_the_estimates_cover_a_finer_solve(seed):
    case = draw_stressed(seed)
    result = solve_for(case, STRESS_QUANTITIES)
    shape, field = contents_of(case).shape, result._solved.stress.field
    length = field.mesh.period or shape.pitch
    pull = 1e3 * result.weld_force_N_per_mm * shape.radius
    push = case.value("stress.pressure_difference") * shape.plain.bore_radius * length
    # A traced crack or undercut may have taken a little from the wall.
    is_wall = field.mesh.sample(lagrange.gauss(20)[0])[0] < shape.radius
    area = (field.mesh.measure(20) * is_wall).sum() * (2 if field.mesh.is_half else 1)
    assert area == approx((shape.wall + shape.sleeve) * length, rel=0.1 if shape.tracings else 1e-3)
    held = 1e6 * result.tube_hoop_stress_MPa * area
    assert held == approx(pull + push, abs=1e-3 * (abs(pull) + abs(push)))

    finer = solve_for(case.replace({"solver.tolerance": 1e-5}), STRESS_QUANTITIES)
    for key, error in result.errors.items():
        assert getattr(result, key) == approx(getattr(finer, key), abs=error + 1e-9), key


def bending_by_statics(result):
    """With one cut, the fin beyond it is held only by that cut and by its own hoop stress."""
    shape, field = contents_of(result.case).shape, result._solved.stress.field
    return max(_bending_by_statics(field, *ends) for ends in throat_cuts(shape))


def _bending_by_statics(field, start, end):
    corners = field.mesh.points[field.mesh.topology.cells].reshape(-1, 4, 2)[:, [0, 1, 3, 2]]
    shifts = [(0, step * field.mesh.period) for step in (-1, 0, 1)]
    cells = shapely.make_valid(shapely.polygons(np.concatenate([corners + s for s in shifts])))
    knife = shapely.LineString([start, end]).buffer(1e-7)
    pieces = shapely.get_parts(shapely.union_all(shapely.buffer(cells, 1e-10)) - knife)
    tip = shapely.Point(field.mesh.centre_line[-1])
    fin = min(pieces, key=tip.distance)
    points, _ = lagrange.gauss(40)
    x, y = field.mesh.sample(points)
    forces = field.mesh.measure(40) * field.stress_at(points)[HOOP]
    middle = (start + end) / 2
    moment = sum(
        np.sum(forces * (y + shift - middle[1]) * shapely.contains_xy(fin, x, y + shift))
        for _, shift in shifts
    )
    return 6e-6 * abs(moment) / middle[0] / np.sum((end - start) ** 2)


@pytest.mark.parametrize(
    "changes",
    [
        {"joint.position": "side", "joint.gap": "0.002 mm", "joint.penetration": "15 %"},
        {"joint.position": "side", "joint.penetration": "0 %", "joint.fillet": "1.2 mm"},
        {"joint.position": "side", "joint.fillet": "3 mm"},
        {"fin.tilt": "10 deg"},
        {"fin.tilt": "10 deg", "joint.penetration": "100 %", "joint.gap": 0},
        {"joint.kind": "l-foot", "joint.foot_length": "6.5 mm", "joint.penetration": "90 %"},
        {"joint.kind": "l-foot", "joint.foot_length": "3 mm", "joint.penetration": "20 %"},
    ],
    ids=str,
)
def test_the_bending_on_one_cut_follows_from_statics(changes):
    result = solve(mechanical("stress-centre").replace(changes))
    # Statics weights the cut's stress by the radius, which shifts a little of the direct stress.
    slack = 0.02 * abs(result.weld_stress_MPa) + result.errors["weld_bending_stress_MPa"]
    assert result.weld_bending_stress_MPa == approx(bending_by_statics(result), abs=slack)


def test_the_cuts_lie_where_the_manual_says():
    def cuts(**changes):
        case = reference("gap-centre").replace({f"joint.{k}": v for k, v in changes.items()})
        return 1e3 * throat_cuts(contents_of(case).shape) - (25.5, 0)

    bridge = {"penetration": "40 %", "gap": "0.1 mm"}
    assert cuts(**bridge, position="side") == approx(np.array([[(0.05, 0.1), (0.05, 0.5)]]))
    [fillet] = cuts(penetration=0, gap="0.1 mm", position="side", fillet="1.5 mm")
    assert sorted(map(tuple, fillet.round(6))) == [(0.1, 0.5), (0.8, 1.2)]
    assert cuts(**bridge, fillet="2 mm")[0] == approx(np.array([(2, -0.5), (2, 0.5)]))
    [under_foot] = cuts(**bridge, kind="l-foot", foot_length="1.5 mm")
    assert under_foot[:, 0] == approx(0.05) and np.ptp(under_foot[:, 1]) == approx(0.6)


def test_the_stress_does_not_drop_when_a_fillet_outgrows_the_fin():
    case = mechanical("stress-fillet")
    under, over = (solve(case, joint__fillet=f"{leg} mm") for leg in (1.51, 1.52))
    assert under.weld_throat_mm < over.weld_throat_mm == 1
    assert over.weld_total_stress_MPa == approx(under.weld_total_stress_MPa, rel=0.02)


def test_a_gap_of_nothing_is_a_crack():
    case = mechanical("stress-side")
    closed = solve(case, joint__gap=0)
    narrow = solve(case, joint__gap="0.0001 mm", joint__gap_conductivity="52 W/mK")
    assert closed.weld_total_stress_MPa == approx(narrow.weld_total_stress_MPa, rel=0.005)


def test_faces_that_would_pass_through_each_other_are_warned_of():
    """In a cooler the tube outgrows its fin, and so presses the gap shut."""
    cooler = mechanical("stress-side").replace(
        {"inside.temperature": "550 C", "outside.temperature": "20 C"}
    )
    assert not warned(solve(cooler), "pass through")
    for gap in ("0.001 mm", 0):
        assert warned(solve(cooler, joint__gap=gap), "pass through each other")
        assert not warned(solve(mechanical("stress-side"), joint__gap=gap), "pass through")


def test_a_loose_piece_of_metal_carries_nothing():
    def ring(size):
        return [[0.5 + size * x, size * y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]

    pore = {"fill": "gap", "unit": "mm", "points": ring(0.2)}
    island = {"fill": "weld", "unit": "mm", "points": ring(0.1)}
    case = mechanical("stress-sound")
    hollow, filled = (solve(case, joint__shapes=shapes) for shapes in ([pore], [pore, island]))
    assert filled.weld_total_stress_MPa == approx(hollow.weld_total_stress_MPa, rel=2e-3)


@pytest.mark.parametrize(
    ("name", "changes", "reason"),
    [
        ("skips-one", {}, "skips"),
        ("gap-centre", {"joint.skip_length": "10 mm"}, "skips"),
        ("longitudinal", {}, "not longitudinal"),
        ("straight", {}, "not straight"),
        ("contact", {}, "only pressed on"),
        ("l-foot", {}, "only pressed on"),
        ("embedded", {}, "only pressed on"),
        ("duplex", {}, "sleeve is only pressed on"),
        ("gap-no-weld", {}, "no metal holds"),
        ("gap-lumped", {}, "lumped"),
        ("sound", {"tube.temperature": "200 C"}, "tube's wall"),
        ("sound", {"fin.expansion": None}, "fin.expansion: is missing, and the stress needs it"),
        ("sound", {"fin.expansion": "13.3 /K"}, "must be between"),
        ("sound", {"fin.youngs_modulus": "185"}, "has no unit"),
        ("sound", {"stress.pressure_difference": "80 bara"}, "absolute"),
    ],
)
def test_what_has_no_stress_is_refused_with_the_reason(name, changes, reason):
    with pytest.raises(CaseError, match=reason):
        solve(reference(name).replace(LOADED | changes))


@pytest.mark.parametrize(
    ("key", "text", "in_si"),
    [
        ("fin.youngs_modulus", "29e6 psi", 199.948e9),
        ("fin.youngs_modulus", "29000 ksi", 199.948e9),
        ("fin.youngs_modulus", "29 Msi", 199.948e9),
        ("fin.youngs_modulus", "210000 N/mm2", 210e9),
        ("fin.youngs_modulus", "210 kN/mm²", 210e9),
        ("fin.expansion", "7.2e-6 /degF", 12.96e-6),
        ("fin.expansion", "7.2e-6 in/in/F", 12.96e-6),
        ("fin.expansion", "13 µm/(m·K)", 13e-6),
        ("fin.expansion", "13 ppm/°C", 13e-6),
        ("stress.pressure_difference", "650 psig", 4.48159e6),
        ("stress.pressure_difference", "-0.9 bar", -0.9e5),
        ("stress.pressure_difference", "8 mpa", 8e6),
    ],
)
def test_units(key, text, in_si):
    case = mechanical("stress-sound").replace({key: text})
    assert case.value(key) == approx(in_si, rel=1e-5)
    assert finjoint.Case.from_dict(case.to_dict()) == case


def test_the_pressure_comes_from_the_flows_or_is_warned_of():
    boiler = template("serrated").replace({"stress": {}})
    assert boiler.value("stress.pressure_difference") == approx(650 * 6894.757)
    assert finjoint.Case.from_dict(boiler.to_dict()) == boiler
    unknown = solve(mechanical("stress-sound").replace({"stress": {}}))
    assert warned(unknown, "heat's alone") and unknown.weld_total_stress_from_pressure_MPa == 0


@pytest.mark.parametrize(
    ("names", "expansions", "moduli"),
    [
        ("carbon-steel low-alloy-steel t22", (12, 13.3, 14.3), (205, 187)),
        ("t91 409 410", (11, 11.7, 12.2), (205, 188)),
        ("304 316 stainless-steel", (16.2, 17.7, 18.4), (195, 176)),
        ("aluminium aluminium-1100", (23.4, 25.5), (69,)),
    ],
)
def test_named_metals_are_near_round_handbook_figures(names, expansions, moduli):
    for metal in map(metals().get, names.split()):
        for celsius, expansion in zip((100, 300, 500), expansions, strict=False):
            assert metal.expansion.at(celsius + 273.15) == approx(1e-6 * expansion, rel=0.05)
        for celsius, modulus in zip((20, 300), moduli, strict=False):
            assert metal.youngs_modulus.at(celsius + 273.15) == approx(1e9 * modulus, rel=0.07)


def test_every_named_metal_says_where_its_data_come_from():
    listed = run("materials").stdout
    assert listed.count("Modulus: ") == listed.count("Source of these: ") == len(metals())
    assert all(metal.elastic_source and metal.expansion for metal in metals().values())


@pytest.fixture
def named():
    changes = {"tube.material": "SA-192", "fin.material": "304", "stress.pressure_difference": 0}
    return reference("gap-centre").replace(changes)


def test_unlike_steels_are_warned_of_either_way_round(named):
    assert warned(solve(named), "The fin is austenitic and the tube is ferritic")
    reverse = solve(named, tube__material="304", fin__material="409")
    assert warned(reverse, "The tube is austenitic and the fin is ferritic")
    assert not warned(solve(named, fin__material="409"), "austenitic")


def test_keys_override_a_named_metal_and_weld_metal_follows_the_fin(named):
    result = solve(named, fin__expansion="12e-6 /K")
    assert warned(result, "fin.expansion is used in place of that of 304")
    assert [used["expansion_per_K"] for used in result.elastic_properties.values()][1:] == [
        12e-6
    ] * 2
    other = solve(named, joint__weld_material="alloy 625").elastic_properties["weld"]
    assert other["expansion_per_K"] == approx(13.2e-6, rel=0.02)


def test_a_new_conductivity_leaves_a_named_metal_its_stiffness(named):
    changed = solve(named, fin__conductivity="20 W/mK").elastic_properties["fin"]
    assert changed["expansion_per_K"] == approx(17.7e-6, rel=0.02)


def test_a_table_that_is_too_short_and_a_key_without_effect_are_warned_of(named):
    assert warned(solve(named, outside__temperature="1000 C"), "Young's modulus is known from")
    assert warned(solve(reference("sound").replace(STEEL)), "no effect without [stress]")


def test_the_command_shows_and_saves_it():
    shown = run("run", MECHANICS / "stress-side.toml", "--out", "out").stdout
    [line] = [line.split() for line in shown.splitlines() if line.startswith("Direct stress")]
    whole, pressure, heat = (float(line[index]) for index in (5, 8, 9))
    assert whole == approx(157.5, abs=0.1) and pressure + heat == approx(whole, abs=0.11)
    assert "no code check" in shown and "Pressure alone" in Path("out/report.html").read_text()
    assert Path("out/stress.png").stat().st_size > 20_000
    saved = json.loads(Path("out/result.json").read_text())
    assert finjoint.load_result("out/result.json").to_dict() == saved

    grid = pyvista.read("out/field.vtu")
    tip = grid.find_closest_point((0.0445, 0, 0))
    bore = grid.find_closest_point((0.0219, 0, 0))
    assert grid["von_mises_stress_MPa"][tip] == approx(131.0, rel=0.01)
    moves = grid["displacement_m"][:, 1]
    assert 1e3 * (moves[tip] - moves[bore]) == approx(0.1213, abs=0.002)

    run("run", MECHANICS / "grip-open.toml", "--out", "out")
    assert not Path("out/stress.png").exists()
    assert "22.8" in run("run", MECHANICS / "stress-side.toml", "--units", "us").stdout  # ksi


def test_a_mirrored_half_moves_both_ways():
    grid = solve(mechanical("stress-centre")).to_pyvista()
    assert np.sign(grid["displacement_m"][:, 1].round(12)) == approx(
        np.sign(grid.points[:, 1].round(9))
    )
