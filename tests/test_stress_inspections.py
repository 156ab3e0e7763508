"""An inspection that is judged by its stress, and the words on it that stop an accept."""

from pathlib import Path

import openpyxl
import pytest
from openpyxl.comments import Comment

import finjoint
from helpers import mechanical, reference, template

TOTAL = "weld_total_stress_MPa"
NAMED = {"tube.material": "SA-178A", "fin.material": "DC01"}


@pytest.fixture
def unplaced():
    """NGSolve gives a 40 % weld 165.9 MPa in the centre, and 796 at the side."""
    return mechanical("stress-centre").replace({f"limits.{TOTAL}": "<= 170 MPa"})


@pytest.fixture
def case(unplaced):
    return unplaced.replace({"joint.position": "centre"})


@pytest.fixture
def named():
    stress = {"stress.pressure_difference": "8 MPa", f"limits.{TOTAL}": "<= 170 MPa"}
    return reference("gap-centre").replace(NAMED | stress | {"joint.position": "centre"})


def judged(case, text, **options):
    Path("lot.csv").write_text(text)
    return finjoint.judge(case, "lot.csv", jobs=1, **options)


def with_cell(heading, cell):
    return f'specimen,joint.penetration [%],{heading}\nA,90,"{cell}"\n'


def test_a_lot_rejects_a_specimen_without_a_weld_and_accepts_none_unjudged(case):
    Path("lot.csv").write_text("specimen,joint.penetration [%]\nA,90\nB,20\nC,0\n")
    lot = finjoint.judge(case, "lot.csv", jobs=1)
    assert [specimen["verdict"] for specimen in lot.specimens] == ["accept", "reject", "reject"]
    assert lot.specimens[2]["reasons"] == ["No weld holds the fin."]
    lot.save("out")
    scattered = case.replace({"uncertainty.joint.penetration": "0.05 mm"})
    assert finjoint.judge(scattered, "lot.csv", jobs=1).specimens[2]["verdict"] != "accept"


def test_a_measured_weld_is_not_assumed_to_be_centred(unplaced):
    lot = judged(unplaced, "specimen,joint.penetration [%]\nA,100\nB,40\nC,20\n")
    assert [each["verdict"] for each in lot.specimens] == ["accept", "undecided", "reject"]
    assert "Give joint.position" in lot.specimens[1]["reasons"][0]
    placed = "specimen,joint.penetration [%],joint.position\nB,40,centre\n"
    assert judged(unplaced, placed).verdict == "accept"
    lenient = unplaced.replace({f"limits.{TOTAL}": "<= 820 MPa"})
    assert judged(lenient, "specimen,joint.penetration [%]\nB,40\n").verdict == "accept"


def test_a_measured_fillet_is_not_assumed_to_be_on_both_faces(unplaced):
    case = unplaced.replace({"joint.penetration": "0 %"})
    [specimen] = judged(case, "specimen,joint.fillet [mm]\nA,0.8\n").specimens
    assert "Give joint.position" in " ".join(specimen["reasons"])


@pytest.mark.parametrize(
    ("title", "heading", "cell", "verdict"),
    [
        ("Contact pressure: 20 MPa", "Twist test by hand", "tight", "accept"),
        ("Lot 1", "Fin slips", "no", "accept"),
        ("Lot 1", "Twist test by hand", "turns", "undecided"),
        ("Lot 1", "Fin can be moved by hand", "yes", "undecided"),
        ("Grip as made,700 psi", "Result", "ok", "undecided"),
        ("Contact resistance: 5e-4 m2K/W", "Result", "ok", "undecided"),
        ("Note: A has no grip", "Result", "ok", "undecided"),
    ],
)
def test_words_and_values_that_bear_on_a_grip(title, heading, cell, verdict):
    grip = {"joint.contact_pressure": "20 MPa", "limits": {"contact_pressure_MPa": ">= 0"}}
    case = template("l-foot").replace(grip | {"inside.temperature": "90 C", "uncertainty": None})
    text = f"{title}\nTube no,fin.thickness [mm],{heading}\nA,0.4,{cell}\n"
    assert judged(case, text).verdict == verdict


def test_a_measured_grip_does_not_overrule_the_word_loose():
    case = template("l-foot").replace({"limits": {"contact_pressure_MPa": ">= 0"}})
    case = case.replace({"joint.contact_pressure": "20 MPa", "inside.temperature": "90 C"})
    lot = judged(case, "Tube,joint.contact_pressure [MPa]\nT1,20\nT2 (loose),20\n")
    assert [each["verdict"] for each in lot.specimens] == ["accept", "undecided"]


def test_none_is_no_position(case):
    text = "specimen,joint.penetration [%],joint.position\nA,90,none\nB,90,centre\n"
    assert judged(case, text).verdict == "undecided"


@pytest.mark.parametrize(
    ("heading", "cell", "reason"),
    [
        ("Remarks", "lean 4 deg", "a leaning fin"),
        ("Remarks", "fins not perpendicular", "a leaning fin"),
        ("Note", "fin bent over", "a leaning fin"),
        ("Lean", "yes", "a leaning fin"),
        ("Weld location", "LH", "one side"),
        ("Position", "left", "one side"),
        ("Weld centred", "no", "one side"),
        ("Remarks", "fused on LH edge only", "one side"),
        ("Fin grade", "SS304", "a metal"),
        ("Fin matl", "AISI 304", "a metal"),
        ("Fin matl", "6063", "a metal"),
        ("Remarks", "fin is 304 stainless steel", "a metal"),
        ("Remarks", "SS fin", "a metal"),
        ("Note", "TP304", "a metal"),
        ("Fin matl", "Sanicro 28", "may bear on"),
        ("Remarks", "undercut at toe", "may bear on"),
        ("Bemerkung", "Rippe schief", "may bear on"),
        ("Note", "fin keeled over", "may bear on"),
        ("Pull-off test", "450", "may bear on"),
        ("Twisted", "yes", "may bear on"),
        ("Condition good", "no", "may bear on"),
        ("Seated", "no", "may bear on"),
        ("Inspector comments", "wonky", "may bear on"),
        ("Section", "fin wonky", "may bear on"),
        ("Checked by hand", "wonky", "may bear on"),
        ("Base tube", "Ti", "a metal"),
        ("Batch", "TP304", "a metal"),
        ("Fin UNS no.", "S30400", "a metal"),
        ("Note", "Incoloy 800", "a metal"),
    ],
)
def test_a_remark_stops_an_accept_unless_it_is_known_to_be_harmless(named, heading, cell, reason):
    lot = judged(named, with_cell(heading, cell) + "B,90,\n")
    assert [each["verdict"] for each in lot.specimens] == ["undecided", "accept"]
    assert reason in " ".join(lot.specimens[0]["reasons"])
    assert judged(named, with_cell(heading, cell), columns={heading: "note"}).verdict == "accept"


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Fin grade", "304L"),
        ("Tube", "SS304-1"),
        ("Tube", "A (fin 5° off)"),
        ("No. (304 fins)", "A"),
    ],
)
def test_the_names_are_searched_too(named, heading, name):
    assert judged(named, f"{heading},joint.penetration [%]\n{name},90\n").verdict == "undecided"


@pytest.mark.parametrize(
    ("cells", "verdict"),
    [
        (["Gas temperature", "900 °C"], "undecided"),
        (["Gas temperature", 900, "°C"], "undecided"),
        (["Gas temperature", "°C", 900], "undecided"),
        (["Gas temperature [°C]", 900], "undecided"),
        (["Gas temperature", 900], "undecided"),
        (["Gas temperature", "250 °C"], "undecided"),
        (["Gas in/out", "900/550 °C"], "undecided"),
        (["Gas", "550-900 ºC"], "undecided"),
        (["Gas", "900 ℃"], "undecided"),
        (["Temperature", "°C", 250, 900], "undecided"),
        (["Gas", 900, 0], "undecided"),
        ([900, 250, 80], "undecided"),
        (["Fin material", "Sanicro 28"], "undecided"),
        (["Liner: 90/10 CuNi"], "undecided"),
        (["Tubes of Alloy 825"], "undecided"),
        (["Fins: 1.4828"], "undecided"),
        (["Material", "SA-178A / DC01"], "accept"),
        (["Fin angle (deg):", 5], "undecided"),
        (["Operating pressure [bar]", 20], "undecided"),
        (["Fin height", "40 mm"], "undecided"),
        (["Fin OD", "140 mm"], "undecided"),
        (["Gas temperature", 1022], "accept"),
        (["Operating pressure [bar]", 80], "accept"),
        (["Order 4711 at the works", "2026-03-04"], "accept"),
        (["Tube OD", "51 mm"], "accept"),
    ],
)
def test_a_quoted_value_must_be_the_cases(named, cells, verdict):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(cells)
    sheet.append(["specimen", "joint.penetration [%]", "inside.temperature [C]"])
    sheet.append(["A", 90, 250])
    book.save("lot.xlsx")
    assert finjoint.judge(named, "lot.xlsx", jobs=1).verdict == verdict


@pytest.mark.parametrize(
    ("name", "cells", "by_stress", "by_heat"),
    [
        ("Cover", ["Report"], "undecided", "accept"),
        ("note Cover", ["Fin height", "40 mm"], "accept", "accept"),
        ("Cover", ["Fin height", "40 mm"], "undecided", "undecided"),
        ("Cover", ["Fin material", "stainless"], "undecided", "undecided"),
        ("Empty", [], "accept", "accept"),
    ],
)
def test_a_sheet_that_was_not_read(named, name, cells, by_stress, by_heat):
    book = openpyxl.Workbook()
    book.active.append(["specimen", "joint.penetration [%]"])
    book.active.append(["A", 90])
    book.create_sheet(name).append(cells)
    book.save("lot.xlsx")
    for_heat = named.replace({"limits": None}).replace({"limits.joint_efficiency": ">= 50 %"})
    verdicts = [finjoint.judge(case, "lot.xlsx", jobs=1).verdict for case in (named, for_heat)]
    assert verdicts == [by_stress, by_heat]


@pytest.mark.parametrize("heading", ["Tube temp", "Test pressure", "Sample grip", "Tube OD"])
def test_whole_numbers_under_a_quantity_are_no_serial_numbers(heading):
    case = reference("gap-centre").replace({"limits.tip_temperature_C": "<= 900 degC"})
    [specimen] = judged(case, with_cell(heading, 200)).specimens
    assert "may hold a measurement" in specimen["reasons"][0]


def test_labels_and_harmless_remarks_do_not(named):
    cells = {
        "Fin upright": "yes",
        "Lean": "no",
        "Remarks": "clean and not bent",
        "Result": "Pass",
        "Inspector": "S. S. Brass",
        "Date": "3 Jan 2026",
        "Heat no.": "304",
        "Fin grade": "carbon steel",
        "note on cutting": "sawn",
    }
    text = f"specimen,joint.penetration [%],{','.join(cells)}\nS316,90,{','.join(cells.values())}\n"
    assert judged(named, text).verdict == "accept"


@pytest.mark.parametrize(
    ("title", "verdict"),
    [
        ("Fin: 409 stainless steel; tube: SA-178A", "accept"),
        ("409 fins, CS tubes", "accept"),
        ("Fin tube report 304-17 of 2026-03-04, at 21 °C", "accept"),
        ("Gas 550 °C; water 482 F at 80 barg; fins at 90 deg; tube 51 x 3.6", "accept"),
        ("Weld position:,side", "undecided"),
        ("joint.position = both-sides", "undecided"),
        ("Fin angle:,3 deg", "undecided"),
        ("Fin angle to tube: 87°", "undecided"),
        ("Fin strip X5CrNi18-10", "undecided"),
        ("Gas temperature:,750 °C", "undecided"),
        ("Pressure (at least 300 psig)", "undecided"),
        pytest.param("and so on " * 40 + "with SS304 fins", "undecided", id="long"),
        ("Tube 38 x 4", "undecided"),
        ("Inspected: fins lean", "undecided"),
        ("Fin: carbon steel, tube: carbon steel", "undecided"),
        ("CS fins on 409 tubes", "undecided"),
        ("Fin material,AISI 410", "undecided"),
        ("Note: the strip is TP304", "undecided"),
        ("Laser welded from one side", "undecided"),
    ],
)
def test_a_title_must_describe_the_cases_joint(named, title, verdict):
    case = named.replace({"fin.material": "409", f"limits.{TOTAL}": "<= 900 MPa"})
    assert judged(case, f"{title}\nspecimen,joint.penetration [%]\nA,90\n").verdict == verdict


@pytest.mark.parametrize(
    ("footer", "verdict"),
    [("Remarks: fins wonky", "undecided"), ("Remarks: none", "accept"), ("Note: sawn", "accept")],
)
def test_a_footnote_counts_as_a_remark(named, footer, verdict):
    assert judged(named, f"specimen,joint.penetration [%]\nA,90\n{footer}\n").verdict == verdict


@pytest.mark.parametrize("place", ["comment", "header", "name"])
def test_the_rest_of_a_workbook_is_searched_too(named, place):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["specimen", "joint.penetration [%]"])
    sheet.append(["A", 90])
    if place == "comment":
        sheet["B2"].comment = Comment("wonky", "")
    elif place == "header":
        sheet.oddHeader.center.text = "Fin material TP304"
    else:
        sheet.title = "Stainless fins"
    book.save("lot.xlsx")
    [specimen] = finjoint.judge(named, "lot.xlsx", jobs=1).specimens
    assert (specimen["verdict"], specimen["pass_probability"]) == ("undecided", 1)


@pytest.mark.parametrize(
    ("cell", "verdict"), [("stainless fin", "undecided"), ("CS fin, wonky", "accept")]
)
def test_another_metal_stops_an_accept_by_the_heat_too(cell, verdict):
    case = reference("gap-centre").replace(NAMED | {"limits.tip_temperature_C": "<= 900 degC"})
    assert judged(case, with_cell("Remarks", cell)).verdict == verdict
