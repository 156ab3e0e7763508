"""A whole bank, against a handbook's example and ht's effectiveness relations."""

import json

import ht
import pytest
from chemicals import iapws95_properties
from fluids import AirCooledExchanger
from pytest import approx

import finjoint
from finjoint import CaseError, rate
from helpers import INPUTS, run, solve, template, typed_in


def economiser(**changes):
    bank = {"tube.length": "3 m", "outside.flow.tubes_per_row": 10, "outside.flow.rows": 4}
    return template("economiser").replace(
        bank | {k.replace("__", "."): v for k, v in changes.items()}
    )


def test_ganapathys_superheater(tmp_path):
    """Steam Generators and Waste Heat Boilers (2015), Appendix E, quoted second-hand."""
    done = run("rate", INPUTS / "superheater.toml", "--json", "--out", tmp_path / "out")
    bank = json.loads(done.stdout)
    assert bank["duty_W"] == approx(2.25e6, rel=0.05)
    assert bank["outside_outlet_C"] == approx(479, abs=0.05 * (550 - 479))
    assert bank["inside_outlet_C"] == approx(369, abs=0.05 * (369 - 265))
    assert sum(row["duty_W"] for row in bank["rows"]) == approx(bank["duty_W"])
    assert bank["sound_duty_W"] > bank["duty_W"]
    steam_in, steam_out = (
        iapws95_properties(273.15 + t, 4804e3)[3] for t in (265, bank["inside_outlet_C"])
    )
    assert 25 / 3.6 * (steam_out - steam_in) == approx(bank["duty_W"], rel=5e-4)
    assert "What does the whole bank deliver" in (tmp_path / "out" / "report.html").read_text()
    assert finjoint.load_result(tmp_path / "out" / "result.json").case == typed_in("superheater")


def of_constant_properties(rows, passes, **more):
    gas = {"arrangement": "staggered", "mass_flow": "3 kg/s", "tubes_per_row": 10, "rows": rows}
    gas |= {"transverse_pitch": "110 mm", "longitudinal_pitch": "95 mm", "density": "1 kg/m3"}
    gas |= {"specific_heat": "1 kJ/kgK", "viscosity": "2e-5 Pa s", "conductivity": "0.03 W/mK"}
    oil = {"fluid": "oil", "total_mass_flow": "2 kg/s", "density": "800 kg/m3"}
    oil |= {"specific_heat": "2 kJ/kgK", "viscosity": "0.1 cP", "conductivity": "0.5 W/mK"}
    changes = {"inside.flow": None, "outside.flow": None, "joint": None, "bank.passes": passes}
    changes |= {f"inside.flow.{key}": value for key, value in oil.items()}
    changes |= {f"outside.flow.{key}": value for key, value in gas.items()}
    changes |= {"tube.conductivity": "50 W/mK", "fin.conductivity": "50 W/mK"}
    case = economiser().replace(changes | more)
    difference = case.value("outside.temperature") - case.value("inside.temperature")
    return case, solve(case).heat_rate_W_per_m / difference * 30 * rows, difference


@pytest.mark.parametrize(("rows", "passes"), [(1, 1), (2, 2), (4, 1), (3, 3), (4, 2)])
def test_effectiveness_of_an_air_cooler(rows, passes):
    case, conductance, difference = of_constant_properties(
        rows, passes, **{"outside.temperature": "30 C"}
    )
    # ht's stream 1 is the one in the tubes.
    share = ht.temperature_effectiveness_air_cooler(4000 / 3000, conductance / 4000, rows, passes)
    assert rate(case).duty_W == approx(4000 * share * difference, rel=2e-3)


@pytest.mark.parametrize(
    ("flow", "subtype"), [("counter", "counterflow"), ("parallel", "parallel")]
)
def test_many_passes_tend_to_pure_flow(flow, subtype):
    case, conductance, difference = of_constant_properties(12, 12, **{"bank.flow": flow})
    share = ht.effectiveness_from_NTU(conductance / 3000, 0.75, subtype)
    assert rate(case).duty_W == approx(3000 * share * difference, rel=0.01)


def test_the_pressure_drop_against_hts_bundle():
    case, _, _ = of_constant_properties(8, 8)
    sizes = {"tube_diameter": 0.051, "pitch_normal": 0.11, "pitch_parallel": 0.095, "tube_rows": 8}
    fins = {"fin_thickness": 0.001, "fin_density": 150, "fin_height": 0.019}
    bundle = AirCooledExchanger(tube_passes=8, tubes_per_row=10, tube_length=3, **sizes, **fins)
    areas = bundle.A_min, bundle.A_increase, bundle.flow_area_contraction_ratio
    theirs = ht.dP_ESDU_high_fin(3, *areas, rho=1, mu=2e-5, **sizes)
    assert rate(case).outside_pressure_drop_Pa == approx(theirs, rel=0.03)
    # Two correlations, each good to 10 or 15 %.
    escoa = rate(case.replace({"outside.flow.correlation": "escoa"}))
    assert escoa.outside_pressure_drop_Pa == approx(theirs, rel=0.25)


def test_boiling_that_starts_in_an_economiser_is_reported():
    bank = rate(economiser(inside__flow__mass_flow="0.2 kg/s"))
    assert any(text.startswith("The water starts to boil in row") for text in bank.warnings)
    # Steam tables at 80 bar give the boiling point, the water's enthalpy and the latent heat.
    assert bank.inside_outlet_C == approx(295.0, abs=0.1)
    water, latent = 1317.1e3 - iapws95_properties(493.15, 80e5)[3], 1441.4e3
    assert bank.duty_W == approx(2 * (water + bank.inside_outlet_quality * latent), rel=1e-3)


def test_the_first_rows_tip_is_that_of_a_tube_in_the_entering_gas():
    case = template("serrated").replace({"outside.flow.rows": 3})
    bank = rate(case)
    tips = [row["tip_temperature_C"] for row in bank.rows]
    assert tips[0] == approx(solve(case).tip_temperature_C, abs=0.5)
    assert tips == sorted(tips, reverse=True)


def test_rate_and_run_agree_on_the_sound_joint_of_a_tapered_fin():
    """The taper starts at the top of the gap, so a sound joint fills the gap and keeps the fin."""
    tapered = {"fin.thickness": "2 mm", "fin.tip_thickness": "0.5 mm", "joint.gap": "1 mm"}
    case, _, _ = of_constant_properties(1, 1, **tapered, **{"joint.penetration": "30 %"})
    filled = case.replace({"joint.penetration": "100 %"})
    assert solve(case).sound_heat_rate_W_per_m == approx(solve(filled).heat_rate_W_per_m, rel=1e-4)
    assert rate(case).sound_duty_W == approx(rate(filled).duty_W, rel=1e-4)
    assert rate(filled).bank_efficiency == approx(solve(filled).overall_efficiency, abs=1e-6)


def test_find_and_sweep_work_on_a_bank():
    case = economiser(outside__flow__rows=2)
    [row] = finjoint.sweep(case, {"joint.penetration": ["20 %"]}, bank=True)
    found = finjoint.find(case, "joint.penetration", "duty_W", row["duty_W"], ["5 %", "90 %"])
    assert found.value == approx(0.2e-3, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"tube.length": None}, "tube.length: is missing"),
        ({"outside.flow.rows": 101}, "at most 100"),
        ({"bank.passes": 41}, "only 40 tubes"),
        (
            {"inside.flow.total_mass_flow": "9 kg/s", "inside.flow.streams": 5, "bank.passes": 4},
            "over inside",
        ),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(CaseError, match=message):
        rate(economiser().replace(changes))
