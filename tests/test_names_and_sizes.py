"""Names of metals, gauges and pipe sizes are read as the trade means them, or refused."""

import pytest
from pytest import approx

import finjoint
from finjoint import CaseError
from finjoint.parsing.materials import metal_named, metals
from helpers import reference, template

INCH = 0.0254

# Gauges 0 to 36 in inches, from the table "American and British Wire Gauges" in Russ Rowlett's
# "How Many? A Dictionary of Units of Measurement".
GAUGES = {
    "BWG": """.340 .300 .284 .259 .238 .220 .203 .180 .165 .148 .134 .120 .109 .095 .083 .072 .065
        .058 .049 .042 .035 .032 .028 .025 .022 .020 .018 .016 .014 .013 .012 .010 .009 .008 .007
        .005 .004""",
    "SWG": """.324 .300 .276 .252 .232 .212 .192 .176 .160 .144 .128 .116 .104 .092 .080 .072 .064
        .056 .048 .040 .036 .032 .028 .024 .022 .020 .018 .0164 .0148 .0136 .0124 .0116 .0108 .0100
        .0092 .0084 .0076""",
}


def tube(**values):
    return template("welded").replace({f"tube.{key}": text for key, text in values.items()})


@pytest.mark.parametrize("system", GAUGES)
def test_every_gauge(system):
    walls = [tube(wall=f"{number} {system}").value("tube.wall") / INCH for number in range(37)]
    assert walls == approx([float(inches) for inches in GAUGES[system].split()])


@pytest.mark.parametrize("text", ["10 SWG", "SWG 10", "No. 10 swg", "10 SWG (3.25 mm)"])
def test_ways_to_write_a_gauge(text):
    assert tube(wall=text).value("tube.wall") == approx(0.128 * INCH)


@pytest.mark.parametrize(
    ("message", "texts"),
    {
        "only BWG and SWG": "14 AWG|14 USG|16 MSG|14 B&S|14 gauge AWG",
        "ambiguous": "14 gauge|14 ga|16 US gauge|14 BWG SWG",
        "from 0 to 36": "00 BWG|000 SWG|2/0 SWG|4/2 BWG|37 SWG|14.5 BWG",
    }.items(),
)
def test_other_gauges_are_refused(message, texts):
    for text in texts.split("|"):
        with pytest.raises(CaseError, match=message):
            tube(wall=text)


# The pipes' diameters and walls, in mm, are from the chart of ASME B36.10 and B36.19 at
# dsstainlesssteel.com.
@pytest.mark.parametrize(
    ("millimetres", "texts"),
    {
        21.3: "DN15|15 NB|1/2 NB",
        26.7: "DN20|20 mm NB|NB 20 mm|3/4 NB|NPS 3/4",
        33.4: "25 NB|1 NB|1 in pipe",
        60.3: "2 NB|50 NB|NB50|2 pipe|NPS 2 OD|NPS 2 pipe (60.3 mm OD)",
        114.3: "4 NB|100 NB|DN100",
        168.3: '6" NB|NPS 6|6 IPS|150 NB',
        508: "NPS 20|20 in NB|DN500",
    }.items(),
)
def test_pipe_sizes(millimetres, texts):
    for text in texts.split("|"):
        assert 1e3 * tube(outer_diameter=text).value("tube.outer_diameter") == approx(millimetres)


@pytest.mark.parametrize(
    ("message", "texts"),
    {
        '"NPS 20" for inches, or "DN20"': "20 NB|NB 20|20 pipe",
        "ambiguous": "6 NB|8 NB|10 NB|12 NB|32 NB|40 NB|22 pipe|2 in OD pipe|2 in nominal",
        "not a standard pipe size": "DN75|75 mm NB|75 NB|DN2|DN175|NPS 50|50 pipe",
        "not a pipe size": "20 mm NPS|50 mm pipe",
    }.items(),
)
def test_doubtful_pipe_sizes_are_refused(message, texts):
    for text in texts.split("|"):
        with pytest.raises(CaseError, match=message):
            tube(outer_diameter=text)


@pytest.mark.parametrize(
    ("schedule", "walls"),
    {
        "sch 5S": (1.65, 1.65, 2.11),
        "sch 10S": (2.77, 2.77, 3.05),
        "sch 40": (3.38, 3.91, 6.02),
        "STD": (3.38, 3.91, 6.02),
        "sch 80": (4.55, 5.54, 8.56),
        "XS": (4.55, 5.54, 8.56),
        "sch 160": (6.35, 8.74, 13.49),
        "XXS": (9.09, 11.07, 17.12),
    }.items(),
)
def test_schedules(schedule, walls):
    cases = [tube(outer_diameter=f"NPS {size}", wall=schedule) for size in (1, 2, 4)]
    assert [1e3 * case.value("tube.wall") for case in cases] == approx(walls)


def test_a_schedule_must_exist_and_agree_with_its_wall():
    assert tube(outer_diameter="DN50", wall="sch 40 (0.154 in)").value("tube.wall") == 0.00391
    for wall, message in {
        "sch 40 (5.54 mm)": "differ",
        "sch 50": "not a known schedule",
        "sch 120": "no pipe of that schedule",
    }.items():
        with pytest.raises(CaseError, match=message):
            tube(outer_diameter="DN50", wall=wall)


@pytest.mark.parametrize(
    ("name", "celsius", "conductivity", "share"),
    [
        ("Alloy 20", 20, 12.3, 0.01),  # Nickel Systems' sheet for Carpenter 20
        ("SAE 1060 steel", 20, 51, 0.05),  # MakeItFrom, hot rolled
        ("T2 copper", 20, 390, 0.03),  # Shanghai Lion Metal's sheet for C11000, its equivalent
        ("JIS C1020", 20, 385, 0.05),  # a mill's sheet for TU1 and C1020
        ("3003-O", 25, 112 * 1.7307, 0.01),  # thyssenkrupp's table, in Btu/(h·ft·°F)
        ("3003-H14", 25, 92 * 1.7307, 0.01),  # the same table
        ("309S", 100, 15.6, 0.1),  # Rolled Metal Products' sheet gives 9.0 Btu/(h·ft·°F)
    ],
)
def test_conductivities(name, celsius, conductivity, share):
    assert metal_named(name).conductivity.at(celsius + 273.15) == approx(conductivity, rel=share)


# The equivalents are from the sheets of Salzgitter (EN 10028-2), Vinco (EN 10130), Xometry
# (stainless steels), Special Metals (nickel alloys) and Civen (Chinese coppers), and from the
# scopes of ASTM A334, B111 and B338.
@pytest.mark.parametrize(
    ("taken_as", "names"),
    {
        "carbon-steel": "steel|mild steel|C.S.|C/S|steel 20|20#|GB/T 8163 20|AISI C1020|SAE 1050"
        "|1060 steel|1.0345|1.0330|P265GH+N|SA-334 Gr. 6|A179/A179M|SA-179 (carbon steel)",
        "low-alloy-steel": "low alloy steel|SA-209 T1|SA-213 T2|T2 steel|SA-335 P1|1.7335"
        "|1.25Cr-0.5Mo|1¼Cr-½Mo|12Cr1MoVG",
        "t22": "T22 alloy steel|2,25Cr-1Mo|2 1/4 Cr 1 Mo",
        "t91": "Grade 91|SA-213/SA-213M T91",
        "stainless-steel": "SS|S/S|steel, stainless|austenitic stainless steel",
        "304": "18/8|18-8 stainless|S30400|S304|304/304L|SS / 304|1,4301|Alloy 304|X5CrNi18-10",
        "316": "316 Ti|316/316L SS|W.Nr. 1.4404|S31603",
        "410": "12% Cr|11-13 Cr|SA-268 TP410",
        "alloy-20": "Alloy 20|Carpenter 20Cb-3|N08020|2.4660|Alloy 20 stainless steel",
        "alloy-600": "600|Inconel alloy 600|2.4816",
        "aluminium-1060": "AA1060|Al 1060|aluminum (1060)|1060-O|1050A|Alloy 1060|B209 1060",
        "aluminium-1100": "1100|EN AW-1200|Al / 1100",
        "copper": "T1 copper|Cu-T2|C1020 copper|C1100|C11000",
        "copper-dhp": "TP2|C1220|copper (C12200)|SB-111 C12200",
        "cupronickel-90-10": "Copper/Nickel 90/10|Cu/Ni 90/10|90/10 CuNi (C70600)",
        "cupronickel-70-30": "70/30 Cu-Ni|copper alloy C71500",
        "brass": "70/30 brass|cartridge brass",
        "aluminium-brass": "Al-brass|aluminum brass (C68700)|CuZn20Al2",
        "titanium": "titanium grade 2|Ti Gr. 2|SB-338 Gr 2|R50400",
    }.items(),
)
def test_names(taken_as, names):
    found = {name: metal_named(name).name for name in names.split("|")}
    assert found == dict.fromkeys(found, taken_as)


@pytest.mark.parametrize("name", metals())
def test_the_listed_names_are_read_as_their_metal(name):
    examples = [example for example in metals()[name].names.split(", ") if " to " not in example]
    assert {metal_named(example).name for example in [name, *examples]} == {name}


@pytest.mark.parametrize(
    "name",
    [
        *("CS / SS", "CS/SS", "CS (SS)", "steel / SS", "steel/304", "steel or stainless steel"),
        *("alloy steel / SS", "steel 20 / Alloy 20", "SS or 409", "304/316", "316/Ti"),
        *("Al / brass", "Al/Cu", "steel + Al", "copper and brass", "aluminium steel"),
    ],
)
def test_two_metals_are_refused(name):
    with pytest.raises(ValueError, match="not a material that is known"):
        metal_named(name)


@pytest.mark.parametrize(
    "name",
    [
        *("Alloy 188", "Alloy 10", "Alloy 1020", "20 alloy steel", "304 carbon steel", "AISI T1"),
        *("AISI 1100", "6061 steel", "AA 1020", "aluminium 304", "copper 1100", "600 steel"),
        *("stainless 1010", "austenitic 409", "SA-268 stainless", "SB-111 304", "90/10 brass"),
        *("70/30 nickel-copper", "titanium alloy", "SA-213 steel"),
    ],
)
def test_a_word_rules_a_grade_out(name):
    with pytest.raises(ValueError):
        metal_named(name)


@pytest.mark.parametrize(
    "name", ["12.5Cr-0.5Mo", "1/2Cr", "1.3Cr", "12Cr-1Mo-V", "9.1", "3/16", "10/20", "188", "C10"]
)
def test_punctuation_is_part_of_a_grade(name):
    with pytest.raises(ValueError):
        metal_named(name)


@pytest.mark.parametrize(
    ("name", "taken_as"),
    {"1060": "aluminium-1060", "A513": "carbon-steel", "Grade T2": "low-alloy-steel"}.items(),
)
def test_a_bare_grade_that_a_saved_case_may_have_still_opens_with_a_warning(name, taken_as):
    case = reference("sound").replace({"fin.material": name, "limits.tip_temperature_C": "< 900 C"})
    found = finjoint.judge(case)
    assert f"was taken as {taken_as}, but other metals" in " ".join(found.result.warnings)
    assert found.verdict == "undecided"


@pytest.mark.parametrize("name", ["70/30", "Grade 2"])
def test_a_grade_that_different_metals_go_by_is_refused(name):
    with pytest.raises(ValueError, match="ambiguous"):
        metal_named(name)


def test_the_refusal_says_what_to_write():
    with pytest.raises(CaseError, match='"cupronickel-70-30" or "brass"'):
        tube(material="70/30")
