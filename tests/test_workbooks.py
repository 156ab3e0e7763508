"""Tables in and out of .xlsx, and US units in sweeps and messages."""

import datetime

import openpyxl
import pytest
from pytest import approx

import finjoint
from finjoint.case.tables.table import read_table
from helpers import TEMPLATES, WELDED, read_rows, reference, run


def saved(path, rows, formats=(), merged=(), cover=False):
    book = openpyxl.Workbook()
    if cover:
        book.active.append(["Inspection report"])
    sheet = book.create_sheet("Welds") if cover else book.active
    for row in rows:
        sheet.append(row)
    for cell, pattern in dict(formats).items():
        sheet[cell].number_format = pattern
    for cells in merged:
        sheet.merge_cells(cells)
    book.save(path)
    return path


def test_cells_are_read_as_they_are_shown(tmp_path):
    rows = [
        ["Boiler 2"],
        ["specimen", "date", "joint.penetration [%]", "joint.gap [mm]"],
        ["007", datetime.datetime(2026, 3, 1), 0.4, 1.125],
        ["B", None, 55, None],
        ["C", None, "62,5", 0.004],
    ]
    formats = {"C3": "0%", "C4": '0"%"', "D5": '0.000\\ "in"'}
    path = saved(tmp_path / "in.xlsx", rows, formats, merged=["D3:D4"], cover=True)
    read = list(read_table(path).rows())
    assert [list(row.changes.values()) for row in read] == [
        ["40 %", "1.125 mm"],
        ["55 %", "1.125 mm"],
        ["62.5 %", "0.004 in"],
    ]
    assert read[0].carried == {"specimen": "007", "date": "2026-03-01"}


def test_a_formula_without_a_value_fails_its_row(tmp_path):
    path = saved(tmp_path / "in.xlsx", [["joint.gap [mm]"], ["=1/10"], [0.1]])
    assert ["not yet calculated" in row.fault for row in read_table(path).rows()] == [True, False]


def test_a_damaged_workbook_is_refused(tmp_path):
    path = saved(tmp_path / "in.xlsx", [["joint.gap [mm]"], [0.1]])
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(finjoint.CaseError, match="cannot be read as a workbook"):
        read_table(path)


def test_from_workbook_to_workbook_in_us_units(tmp_path):
    rows = [["specimen", "joint.gap [in]"], ["007", 0.004], ["'=1+1", 50]]
    table, out = saved(tmp_path / "in.xlsx", rows), saved(tmp_path / "out.xlsx", [["mine"]])
    run("sweep", WELDED, "--table", table, "--xlsx", out, "--units", "us", status=1)
    header, *cells = openpyxl.load_workbook(out).active.iter_rows()
    first, second = ({h.value: c for h, c in zip(header, row, strict=True)} for row in cells)
    assert first["specimen"].value == "007"
    assert second["specimen"].data_type == "s"
    assert first["heat_rate [Btu/(hr·ft)]"].value == approx(
        first["heat_rate_W_per_m"].value * 1.04002, rel=1e-5
    )
    assert "39.37 in" in second["error"].value
    assert len(read_rows(tmp_path / "out.xlsx.csv")) == 2
    assert openpyxl.load_workbook(tmp_path / "out.bak.xlsx").active["A1"].value == "mine"


def test_the_function_replaces_its_own_workbook(tmp_path):
    for gap in ("0.1 mm", "0.2 mm"):
        finjoint.sweep(reference("gap-centre"), {"joint.gap": [gap]}, xlsx=tmp_path / "out.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx"]
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"].value == "0.2 mm"


def test_a_warning_follows_the_units():
    limit = "fin.temperature_limit=700 F"
    shown = run("run", TEMPLATES / "serrated.toml", "--units", "us", "--set", limit).stdout
    assert "700 degF" in shown
    assert "degC" not in shown
