"""Cases as their authors typed them: trade sizes, grades, gauge pressures and whole-bank flows."""

import math
import subprocess
import sys

import pytest
from pytest import approx

import finjoint
from finjoint import CaseError
from finjoint.case.case import flow_of, model_of
from finjoint.films import banks
from finjoint.films.properties import Properties
from finjoint.parsing.materials import metal_named
from helpers import WELDED, reference, run, solve, template, typed_in

INCH, PSI, BTU_FILM = 0.0254, 6894.757, 5.678263


def test_a_spacing():
    result = solve(typed_in("spacing"))
    assert result.gain_over_plain_tube == approx(3.00, abs=0.01)


def test_an_evaporator():
    case = typed_in("evaporator")
    result = solve(case)
    assert case.value("inside.temperature") - 273.15 == approx(311, abs=0.5)
    assert "boiling" in result.inside_correlation
    # The figure assumes a boiling film of 15,000 W/(m²·K), which is less than the correlation's.
    assert result.heat_rate_W_per_m == approx(4350, rel=0.02)


def test_air_cooler_tubes():
    embedded, foot = solve(typed_in("embedded-fin")), solve(typed_in("l-foot-cooler"))
    assert embedded.heat_rate_W_per_m == approx(-16_800, rel=0.01)
    assert embedded.overall_efficiency > 0.99
    assert foot.heat_rate_W_per_m == approx(-2960, rel=0.01)
    assert foot.case.value("outside.flow.longitudinal_pitch") == approx(0.0606, abs=1e-4)


def test_a_low_fin_of_cupronickel():
    result = solve(typed_in("low-fin"))
    assert 40 <= result.materials["fin"]["conductivity_W_per_mK"] <= 45
    assert result.outside_area_m2_per_m / 0.3048 == approx(0.647, abs=0.002)


def test_kerns_example_with_dirt_on_both_sides():
    result = solve(typed_in("dirt-both-sides"))
    assert result.U_inside_W_per_m2K / BTU_FILM == approx(108.6, rel=0.015)


def test_a_serrated_boiler():
    result = solve(typed_in("serrated-boiler"))
    assert result.outside_correlation == "ESCOA staggered"
    face = 30 * 4 * INCH * 240 * INCH
    assert result.face_mass_flux_kg_per_m2s == approx(330_000 * 0.45359237 / 3600 / face)
    assert result.heat_rate_W == approx(result.heat_rate_W_per_m * 240 * INCH)


def test_escoa_on_ganapathys_superheater():
    case = typed_in("superheater")
    gas = Properties(0.45, 0.2755 * 4186.8, 0.127 / 3600, 0.0468 * 1.163)
    film = banks.escoa(model_of(case).shape, flow_of(case, "outside"), gas, 787.15 / 673.15)
    assert film.ranges["Reynolds number"][0] == approx(14_996, rel=1e-3)
    assert film.coefficient == approx(80.93, rel=3e-3)


def test_escoa_on_ganapathys_serrated_bank():
    fin = {"height": "15 mm", "thickness": "1.5 mm", "density": "197 /m"}
    fin |= {"segment_width": "4 mm", "cut_depth": "10 mm"}
    flow = {"transverse_pitch": "107 mm", "longitudinal_pitch": "90 mm", "rows": 56}
    flow |= {"tubes_per_row": 50, "mass_flow": "200000 kg/h"}
    case = typed_in("superheater").replace(
        {f"fin.{key}": value for key, value in fin.items()}
        | {f"outside.flow.{key}": value for key, value in flow.items()}
        | {"tube.length": "2.4 m"}
    )
    air = finjoint.films.properties.dry_air("outside", 376.15, 101325)
    film = banks.escoa(model_of(case).shape, flow_of(case, "outside"), air, 376.15 / 408.15)
    # The book's own properties of air are not given.
    assert film.ranges["Reynolds number"][0] == approx(22_193, rel=0.02)
    assert film.coefficient == approx(29.0, rel=0.03)


@pytest.mark.parametrize(
    ("taken_as", "names"),
    {
        "carbon-steel": "ASME SA-210 Gr. A-1|SA179|A106 Grade B|P235GH TC1|20G|St 35.8/I|CS",
        "low-alloy-steel": "SA-213 T11|16Mo3|13CrMo4-5",
        "t22": "SA-213-T22|10CrMo9-10|2.25Cr-1Mo",
        "409": "409SS|SS409|Type 409 stainless steel",
        "304": "SA-213 TP304H|1.4301|Stainless steel (304L)",
        "316": "316L|TP347H",
        "aluminium": "Al|aluminum",
    }.items(),
)
def test_grades(taken_as, names):
    assert {metal_named(name).name for name in names.split("|")} == {taken_as}


@pytest.mark.parametrize("name", ["SA-213", "304 or 409", "aluminium alloy", "alloy steel", "T23"])
def test_a_name_that_does_not_settle_the_metal_is_refused(name):
    with pytest.raises(ValueError, match="not a material that is known"):
        metal_named(name)


def test_a_cold_coil_gets_no_warning():
    changes = {"inside__temperature": "5 C", "outside__temperature": "25 C"}
    result = solve(reference("sound"), tube__material="Cu", fin__material="Al", **changes)
    assert result.warnings == ()


def test_the_list_of_materials():
    assert "copper: 232 at 80 °F" in run("materials", "--units", "us").stdout


@pytest.mark.parametrize(
    ("changes", "key", "value"),
    [
        ({"tube.outer_diameter": "NPS 2"}, "tube.outer_diameter", 2.375 * INCH),
        ({"tube.outer_diameter": "1 1/2 in IPS"}, "tube.outer_diameter", 1.9 * INCH),
        ({"tube.outer_diameter": "DN50", "tube.wall": "sch 40"}, "tube.wall", 0.154 * INCH),
        ({"tube.outer_diameter": '2" (50.8 mm) OD'}, "tube.outer_diameter", 0.0508),
        ({"tube.outer_diameter": "Ø51 mm"}, "tube.outer_diameter", 0.051),
        ({"tube.wall": "14 BWG"}, "tube.wall", 0.083 * INCH),
        ({"tube.wall": "0.105 in minimum"}, "tube.wall", 0.105 * INCH),
        ({"tube.inner_diameter": "44 mm"}, "tube.wall", 0.0035),
        ({"fin.outer_diameter": "81 mm"}, "fin.height", 0.015),
        ({"fin.spacing": "5 mm"}, "fin.pitch", 0.006),
        ({"fin.count": 400, "tube.length": "2 m"}, "fin.pitch", 0.005),
        ({"inside.flow.pressure": "80 barg"}, "inside.flow.pressure", 81.01325e5),
        ({"inside.flow.pressure": "8 MPa(g)"}, "inside.flow.pressure", 8.101325e6),
        ({"inside.flow.pressure": "900 psig"}, "inside.flow.pressure", 914.696 * PSI),
        ({"inside.flow.pressure": "80 kg/cm2 a"}, "inside.flow.pressure", 80 * 98066.5),
    ],
    ids=str,
)
def test_other_ways_to_say_it(changes, key, value):
    case = template("economiser").replace(changes)
    assert case.value(key) == approx(value, rel=1e-3)
    assert finjoint.Case.from_dict(case.to_dict()) == case


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fin.kind": "studded"}, "studs"),
        ({"fin.kind": "H fin"}, "H fins"),
        ({"fin.kind": "plate fin"}, "plate fins"),
        ({"fin.kind": "serrated"}, "segment_width"),
        ({"tube.wall": "sch 40"}, "no pipe of that schedule"),
        ({"tube.outer_diameter": "2 in (60.3 mm)"}, "differ"),
        ({"tube.outer_diameter": "44 mm ID"}, "outer_diameter"),
        ({"fin.outer_diameter": "40 mm"}, "fin.height"),
        ({"outside.flow.mass_flow": "20 kg/s"}, "tubes_per_row"),
        ({"inside.flow.fluid": "oil"}, "density, specific_heat"),
    ],
    ids=str,
)
def test_refusals_name_their_cause(changes, message):
    with pytest.raises(CaseError, match=message):
        template("economiser").replace(changes)


def test_a_normal_cubic_metre_is_at_0_degrees_and_one_atmosphere():
    air = {"outside.flow.fluid": "air", "outside.flow.composition": None}
    bank = {"tube.length": "2 m", "outside.flow.tubes_per_row": 10}
    case = template("economiser").replace(air | bank | {"outside.flow.volume_flow": "36000 Nm3/h"})
    assert solve(case).face_mass_flux_kg_per_m2s == approx(10 * 1.2922 / 2.2, rel=1e-3)


def test_a_composition_by_mass():
    shares = {"N2": f"{100 * 28.0134 / 60.0122} %", "O2": f"{100 * 31.9988 / 60.0122} %"}
    by_mass = {"outside.flow.composition": shares, "outside.flow.composition_by": "mass"}
    flow = flow_of(template("economiser").replace(by_mass), "outside")
    assert flow["composition"] == approx({"N2": 0.5, "O2": 0.5})


def test_an_oil_by_its_properties_in_laminar_flow():
    oil = {"fluid": "thermal oil", "density": "850 kg/m3", "specific_heat": "2 kJ/kgK"}
    oil |= {"viscosity": "100 cP", "conductivity": "0.13 W/mK"}
    case = template("economiser").replace({f"inside.flow.{key}": oil[key] for key in oil})
    assert solve(case).inside_film_coefficient_W_per_m2K == approx(3.66 * 0.13 / 0.0438)


def test_an_insulated_tip_on_a_held_tube_is_the_textbook_fin():
    held = {"inside": None, "tube__temperature": "250 C", "fin__tip": "insulated"}
    result = solve(reference("sound"), fin__kind="straight", fin__thickness="0.2 mm", **held)
    length = 0.019 * math.sqrt(2 * 75 / (52 * 0.0002))
    assert result.fin_efficiency == approx(math.tanh(length) / length, rel=2e-4)
    assert result.inside_film_coefficient_W_per_m2K is None


def test_a_plain_case_loads_none_of_this():
    script = f"import finjoint, sys; finjoint.solve(finjoint.load_case({str(WELDED)!r}))"
    script += "; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"fluids", "ht", "chemicals", "openpyxl", "pint"}.isdisjoint(loaded)
