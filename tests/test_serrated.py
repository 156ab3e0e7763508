"""Serrated fins, which finjoint solves in the plane, against the true segments in 3D."""

import math

import pytest
from pytest import approx
from scipy.constants import Stefan_Boltzmann
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import finjoint
from finjoint.simulation.solve import solve_for
from helpers import assert_estimates_cover, reference, solve, template


def held_tube(radius, height, thickness, width, depth, conductivity, film, **tables):
    sizes = {"height": height, "thickness": thickness, "spacing": 2}
    sizes |= {"segment_width": width, "cut_depth": depth}
    fin = {name: f"{size:.10f} mm" for name, size in sizes.items()}
    return finjoint.Case.from_dict(
        {
            "tube": {"outer_diameter": f"{2 * radius} mm", "temperature": "100 C"},
            "fin": fin | {"conductivity": f"{conductivity} W/mK"},
            "outside": {"temperature": "200 C", "film_coefficient": f"{film} W/m2K"},
            **tables,
        }
    )


# The heat rates and tips are NGSolve's. benchmarks/reference/solid.py gives them again within 2e-5
# and 1e-4 K, if a very high conductivity and film stand in for the held tube.
@pytest.mark.parametrize(
    ("sizes", "heat", "tip"),
    [
        ((19.4, 23.3, 0.58, 2.7, 18.3, 174, 103), 23519.202, 144.2992),
        ((43.3, 20.3, 0.79, 11.5, 8.0, 47, 188), 42735.702, 177.9649),
        ((10.0, 11.9, 0.93, 6.0, 1.8, 25, 293), 10989.499, 178.2324),
        ((18.2, 19.8, 0.64, 9.3, 15.5, 65, 111), 15191.869, 159.2175),
    ],
)
def test_the_estimate_covers_the_true_segment_however_fine_the_mesh(sizes, heat, tip):
    result = solve_for(held_tube(*sizes, solver={"tolerance": 1e-6}))
    assert_estimates_cover(result, heat, tip)
    assert result.heat_rate_error < 1e-3
    assert "the model of the segments" in " ".join(result.warnings)


def test_skips_under_a_narrow_solid_base():
    joint = {"penetration": "100 %", "gap": "0.1 mm", "gap_conductivity": "0.04 W/mK"}
    joint |= {"coverage": "50 %", "skips": 4}
    result = solve_for(held_tube(25.5, 19, 1, 2 * 27.5 * math.pi / 48, 17, 45, 80, joint=joint))
    # NGSolve gave these with every segment meshed. benchmarks/reference cannot recompute them,
    # because it takes skips or segments, and not both.
    assert_estimates_cover(result, 11810.077, 180.3302)
    assert result.heat_rate_W_per_m == approx(11810.077, rel=3e-3)
    assert "homogenised" in " ".join(result.warnings)


def test_the_closed_form():
    fin = finjoint.analytic.serrated_fin(
        root_radius=0.0254,
        height=0.019,
        thickness=0.001,
        conductivity=45,
        film=80,
        segment_width=0.004,
        cut_depth=0.014,
    )

    # SciPy integrates the fin equation from the tip inwards, for the excess temperature and the
    # heat. The tip is 1 K from the gas, and the segments begin at a radius of 30.4 mm.
    segments = 2 * math.pi * 0.0304 / 0.004

    def slopes(radius, state):
        excess, heat = state
        if radius > 0.0304:
            width, perimeter = segments * 0.004, segments * 2 * (0.004 + 0.001)
        else:
            width, perimeter = 2 * math.pi * radius, 4 * math.pi * radius
        return heat / (45 * 0.001 * width), 80 * perimeter * excess

    at_tip = [1, -80 * segments * 0.004 * 0.001]
    excess, heat = solve_ivp(slopes, (0.0444, 0.0254), at_tip, rtol=1e-9, atol=1e-12).y[:, -1]
    assert 2 * math.pi * 0.0254 * fin.conductance == approx(-heat / excess, abs=1e-4)


def test_the_area_has_the_cut_edges():
    base, cut = 0.0255, 0.0315
    segments = 2 * math.pi * cut / 0.004
    each = 2 * 0.013 * (0.004 + 0.001) + 0.004 * 0.001
    area = 2 * math.pi * (cut**2 - base**2 + base * 0.005667) + segments * each
    assert solve(reference("serrated")).outside_area_m2_per_m == approx(area / 0.006667, rel=3e-4)


@pytest.mark.parametrize("name", ["l-foot", "embedded", "tilted", "traced", "fouled"])
def test_every_joint_may_be_serrated(name):
    case = template(name)
    cuts = {"fin.segment_width": "4 mm", "fin.cut_depth": f"{case.value('fin.height') / 2} m"}
    solid, cut = solve_for(case), solve_for(case.replace(cuts))
    assert cut.tolerance_reached
    assert cut.energy_imbalance < 1e-7
    # No outside answer exists for these, so the bounds only say what is plausible.
    assert 0.8 < cut.heat_rate_W_per_m / solid.heat_rate_W_per_m < 1.1
    assert cut.outside_area_m2_per_m != approx(solid.outside_area_m2_per_m, rel=1e-3)


def test_the_report_has_the_title_the_materials_and_the_segments(tmp_path):
    files = solve(template("serrated")).save(tmp_path, units="us")
    report = (tmp_path / "report.html").read_text()
    assert tmp_path / "segments.png" in files
    for words in ("Evaporator of a heat-recovery boiler", "The segments", "taken as carbon-steel"):
        assert words in report


def test_a_bond_adds_its_resistance_in_series():
    case = reference("serrated").replace(
        {"sleeve.thickness": "1 mm", "sleeve.conductivity": "200 W/mK"}
    )
    loose, tight = (solve(case, sleeve__bond_resistance=f"{r} m2K/W") for r in (1e-3, 0))
    added = 300 / loose.heat_rate_W_per_m - 300 / tight.heat_rate_W_per_m
    assert added == approx(1e-3 / (math.pi * 0.051), rel=5e-3)


@pytest.mark.parametrize("coating", [0.0, 0.01])
@pytest.mark.parametrize(("gas", "surroundings"), [(1200, 300), (1200, 1200), (500, 1300)])
def test_the_cut_edges_radiate_as_the_faces_do(gas, surroundings, coating):
    """An isothermal fin under a very thin coat of this resistance has one flux on all its area."""
    outside = {"temperature": f"{gas} K", "film_coefficient": "20 W/m2K", "emissivity": 0.8}
    outside["radiation_temperature"] = f"{surroundings} K"
    fouling = {"thickness": "0.001 mm", "conductivity": f"{1e-6 / (coating or 1)} W/mK"}
    tables = {"outside": outside, "fouling": fouling} if coating else {"outside": outside}
    result = solve_for(held_tube(25, 19, 1, 4, 14, 1e6, 20, **tables))

    def flux(surface):
        return 20 * (gas - surface) + 0.8 * Stefan_Boltzmann * (surroundings**4 - surface**4)

    surface = brentq(lambda surface: surface - 373.15 - coating * flux(surface), 300, 1300)
    # Per fin: two faces of the solid ring; the segments' faces, edges and tips; and the bare tube.
    segments = 2 * math.pi * 30 / 4
    area = 2 * math.pi * (30**2 - 25**2) + segments * (2 * 14 * (4 + 1) + 4) + 2 * math.pi * 25 * 2
    assert result.heat_rate_W_per_m == approx(flux(surface) * 1e-6 * area / 3e-3, rel=1e-3)
