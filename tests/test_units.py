"""Numbers and units as people type them. Factors are from NIST Special Publication 811."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from finjoint.case.keys import KEYS, measure_of
from finjoint.messages import Amount, parts_of
from finjoint.results.quantities import FLUX, LENGTH, QUANTITIES

FORMS = {
    "tube.conductivity": {
        1: "W/mK|W/m-K|W/m °C|W/m K|W/m.K|W/(m*K)|w/mk|W/MK|W m-1 K-1|W·m⁻¹·K⁻¹|Wm^-1K^-1|W/m/K"
        "|W/Km|W/m℃|W/mºC|W/m deg C|watt/(meter*kelvin)|W per m K|J/(s m K)|W/[m K]"
        "|watts per meter kelvin",
        1e-3: "mW/mK|mW/(m*K)",
        100: "W/cmK",
        1e3: "W/mmK|kW/m/K|KW/mK",
        1.163: "kcal/(m h °C)|kcal/mh°C|kcal/m-hr-C|kilocalorie/(m h C)|kilocalories/(m h C)",
        1163: "Mcal/(m h C)",
        1.730735: "Btu/(hr*ft*degF)|BTU/HR-FT-F|Btu/h·ft·°F|Btu/(hr*ft*delta_degF)|Btu ft/hr ft2 F",
        0.1442279: "Btu in/hr ft2 F|Btu/(hr ft2 F/in)|Btu-in/hr-sq ft-°F",
    },
    "outside.film_coefficient": {
        1: "W/m2K|W/(m²·K)|W/m^2*K|W/m²°C|W/(m**2*K)|W m−2 K−1|W/sq m K|W/m^(2)/K",
        1e3: "kW/m2/K|kW/m²K",
        5.678263: "Btu/hr-ft2-F|Btu/(hr*ft^2*degF)|Btu/h.ft².°F|BTU/hr sq ft °F"
        "|Btu/hrft2F|Btuh/ft2-F",
    },
    "inside.fouling_resistance": {
        1: "m2K/W|m²·°C/W|Km2/W|m2KW-1|(m^2 K)/W",
        1e-3: "m2K/kW",
        0.1761102: "hr ft2 F/Btu|h·ft²·°F/Btu|hr-ft2-F/BTU",
    },
    "fin.height": {
        1e-6: "µm|μm|um|microns|micron|micrometre",
        1e-3: "mm|MM|millimetres|Millimeters|mm.",
        2.54e-5: "mils|mil|thou",
        0.0254: 'in|in.|inch|inches|"|″|IN',
        0.3048: "ft|feet|foot|'",
        0.9144: "yd",
        1e3: "km",
    },
    "fin.density": {
        1: "/m|1/m|m-1|per m|fins/m|fins per metre|fpm",
        39.37008: "fpi|FPI|/in|fins per inch",
    },
    "inside.flow.pressure": {
        1e5: "bar|bara",
        1e6: "MPa|mpa|N/mm2",
        6894.757: "psi|psia",
        100: "mbar",
    },
    "inside.flow.mass_flow": {
        1 / 3600: "kg/h",
        1 / 3.6: "t/h|tonne/h|metric_ton/h",
        1.259979e-4: "lb/hr",
        0.1259979: "klb/hr",
        0.2519958: "short_ton/h",
    },
}


@pytest.mark.parametrize(
    ("key", "unit", "size"),
    [
        (key, unit, size)
        for key, sizes in FORMS.items()
        for size, units in sizes.items()
        for unit in units.split("|")
    ],
)
def test_units(key, unit, size):
    assert measure_of(key).to_si(1, unit) == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "100 °C",
        "100°C",
        "100 C",
        "100 c",
        "100 degC",
        "100 deg C",
        "100 ℃",
        "100 oC",
        "100 Celsius",
        "212 F",
        "212 °F",
        "373.15 K",
        "671.67 R",
    ],
)
def test_temperatures(text):
    assert KEYS["inside.temperature"].read(text) == pytest.approx(373.15)


@pytest.mark.parametrize(
    ("text", "millimetres"),
    {
        "5/8 in": 15.875,
        "1 1/2 in": 38.1,
        '1-1/2"': 38.1,
        "1½ in": 38.1,
        "¾ in": 19.05,
        "0,1 mm": 0.1,
        "0,125 mm": 0.125,
        "1.500 mm": 1.5,
        "1,500.5 mm": 1500.5,
        "1.500,5 mm": 1500.5,
        "1 500 mm": 1500,
        "19\u00a0mm": 19,
        "19\u202fmm": 19,
        "19mm": 19,
        " +19  mm ": 19,
        ".5 mm": 0.5,
        "1.9E-2 m": 19,
        "1,9e-2 m": 19,
        "1.9 × 10⁻² m": 19,
        "１９ mm": 19,
    }.items(),
)
def test_numbers(text, millimetres):
    assert KEYS["fin.height"].read(text) == pytest.approx(millimetres / 1e3)


@pytest.mark.parametrize(
    ("key", "raw", "message"),
    [
        ("fin.height", "1,500 mm", "ambiguous: write 1500 for thousands, or 1.500"),
        ("fin.height", 19, 'no unit; write it with one, such as "19 mm"'),
        ("fin.height", "19 kg", "cannot be converted"),
        ("fin.height", "19 mmm", "cannot be converted"),
        ("fin.height", "19 zorks", "not known"),
        ("fin.height", "19 20 mm", "not known"),
        ("fin.height", "19-20 mm", "not known"),
        ("fin.height", "1 mm**9**9**9", "not known"),
        ("fin.height", "1 " + "(" * 5000, "longer than"),
        ("fin.height", "1e999 mm", "finite"),
        ("fin.height", "1/0 in", "fraction"),
        ("fin.height", "1.2.3 mm", "not a number"),
        ("fin.height", True, "not a number"),
        ("fin.height", float("nan"), "number"),
        ("joint.penetration", 0.5, "share.*or a length"),
        ("joint.coverage", 0.8, '"80 %"'),
        ("inside.temperature", 0, "no unit"),
        ("inside.temperature", "-300 C", "between"),
        ("tube.conductivity", "52 W/m2K", "cannot be converted"),
        ("tube.conductivity", "52 mw/mk", "unit"),
        ("tube.conductivity", "52 mW/m2K", "cannot be converted"),
        ("inside.flow.mass_flow", "2 ton/h", "ambiguous: write t for tonnes"),
        ("inside.flow.mass_flow", "2 Tons/hr", "ambiguous"),
        ("inside.flow.mass_flow", "2 Mlb/hr", "ambiguous: write klb"),
        ("inside.flow.pressure", "8 mPa", "ambiguous: write MPa"),
        ("fin.height", "19 Mm", "ambiguous: write mm"),
        ("outside.film_coefficient", "1 MBtu/hr ft2 F", "ambiguous: write kBtu"),
        ("fin.count", 2.5, "whole number"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(key, raw, message):
    with pytest.raises(ValueError, match=message):
        KEYS[key].read(raw)


@pytest.mark.parametrize(
    ("key", "raw", "numbers"),
    [
        ("joint.coverage", "120 %", [0, 100]),
        ("fin.height", "1 in (30 mm)", [25.4, 30]),
        ("tube.conductivity", [["20 C", "50 W/mK"], ["-300 C", "1 W/mK"]], [-272.15, 3726.85]),
    ],
)
def test_a_refusal_holds_its_amounts(key, raw, numbers):
    with pytest.raises(ValueError) as refusal:
        KEYS[key].read(raw)
    amounts = [part for part in parts_of(str(refusal.value)) if isinstance(part, Amount)]
    assert [amount.number for amount in amounts] == pytest.approx(numbers)


@settings(derandomize=True, max_examples=1500, deadline=None, database=None)
@given(
    st.sampled_from(sorted(KEYS)), st.text("0123456789 .,/-+^*()[]eEmWKkhrftinC°²%_'", max_size=14)
)
def test_any_text_is_either_refused_or_survives_a_round_trip(key, text):
    value = None
    with contextlib.suppress(ValueError):
        value = KEYS[key].read("1" + text)
    if value is not None:
        assert KEYS[key].write(KEYS[key].read(KEYS[key].write(value))) == KEYS[key].write(value)


@pytest.mark.parametrize(
    ("quantity", "si", "us"),
    [
        (LENGTH, 25.4, 1),
        (FLUX, 3.154591, 1),
        (QUANTITIES["heat_rate_W_per_m"], 0.9615193, 1),
        (QUANTITIES["U_outside_W_per_m2K"], 5.678263, 1),
        (QUANTITIES["equivalent_joint_resistance_m2K_per_W"], 0.1761102, 1),
        (QUANTITIES["outside_area_m2_per_m"], 0.3048, 1),
        (QUANTITIES["fin_volume_m3_per_m"], 1.638706e-5 / 0.3048, 1),
        (QUANTITIES["tip_temperature_C"], 100, 212),
        (QUANTITIES["temperature_margin_K"], 100, 180),
    ],
)
def test_results_in_us_units(quantity, si, us):
    assert quantity.shown(si, "us")[0] == pytest.approx(us, rel=1e-6)
