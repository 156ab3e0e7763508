"""Reading an inspection as inspectors write it: nothing may vanish, or give way to the case."""

import openpyxl
import pytest
from openpyxl.comments import Comment

from finjoint import CaseError, judge
from finjoint.output.verdict_tables import value_used
from lots import HEADER, judged, verdicts


def left_out(found):
    return [own["what"] for own in found.omitted]


def workbook(sheets, merged=(), hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    for name, cells in merged:
        book[name].merge_cells(cells)
    book.save("lot.xlsx")
    return "lot.xlsx"


@pytest.mark.parametrize(
    "row",
    [
        "Tube 3,no weld",
        "Tube 3,",
        "Tube 3,#DIV/0!",
        "Tube 3,-",
        "Tube 3,none",
        "Tube 3,2026-05-10",
        "Tube 3 fell apart in cutting",
        "Note: tube 3 was not sectioned",
        "Remark:,fin missing",
        "Note: B retested at 12 %",
        "Remarks: 2 of 4 samples could not be measured",
        "Tube 3,92/12",
    ],
)
def test_a_row_that_may_be_a_specimen_is_one(certain, row):
    found = judged(certain, f"{HEADER}Tube 1,92\nTube 2,88\n{row}\n")
    assert [own["verdict"] for own in found.specimens] == ["accept", "accept", None]
    assert (found.verdict, found.omitted) == ("undecided", [])


def test_summaries_and_signatures_are_listed_and_do_not_stop_a_good_lot(certain):
    rows = "A,92\nB,87\nAverage,89.5\nMin.,87\nSTDEV,3.5\nn,2\nNote: etched to ISO 17639\n"
    rows += "Checked by:,QA\nDate,2026-03-01\n"
    found = judged(certain, f"Job,4471\n{HEADER}{rows}")
    assert (found.verdict, verdicts(found)) == ("accept", {"A": "accept", "B": "accept"})
    assert [what.split()[1] for what in left_out(found)] == ["1", *map(str, range(5, 12))]


@pytest.mark.parametrize("name", ["SD", "Total", "Range", "Min", "Mean", "Checked"])
def test_a_specimen_that_is_named_like_a_summary_is_judged(certain, name):
    assert verdicts(judged(certain, f"{HEADER}A,92\nB,88\n{name},12\n"))[name] == "reject"


@pytest.mark.parametrize(
    ("header", "cell", "mend"),
    [
        ("Fusion %", "12", '"Fusion %=joint.penetration"'),
        ("Weld width (mm)", "0.12", r'"Weld width \(mm\)=joint.penetration"'),
        ("Pen.", "<10", '"Pen.=joint.penetration UNIT"'),
        ("Fin thk mm", "1", '"Fin thk mm=fin.thickness"'),
        ("Longest skip [in]", "1", "=joint.skip_length"),
        ("Lack of fusion %", "88", '"Lack of fusion %=KEY"'),
        ("Incomplete fusion %", "88", "KEY.*add a column"),
        ("Not welded %", "88", "KEY.*add a column"),
        ("Welded length %", "92", "=joint.coverage"),
        ("Skips per m", "2", '=joint.skip_density"'),
        ("Soot thickness (mm)", "2", "=fouling.thickness"),
        ("Coating thickness (mm)", "2", "=KEY"),
        ("Fillet throat (mm)", "0.3", "=KEY"),
        ("No. of skips", "6", "=KEY"),
        ("Result", "12 %", '"Result=note"'),
        ("Fusion %", "no weld", '"Fusion %=joint.penetration"'),
    ],
)
def test_a_column_that_looks_measured_is_refused_with_its_mend(lot, header, cell, mend):
    with pytest.raises(CaseError, match=mend):
        judged(lot, f"Specimen,{header},joint.gap [mm]\nS-03,{cell},0.15\n")


def test_a_share_that_is_not_fused_cannot_be_read_as_the_penetration(lot):
    with pytest.raises(CaseError, match="what is not welded"):
        judged(lot, "S,Non-fusion %\nA,92\n", columns={"Non-fusion %": "joint.penetration"})


@pytest.mark.parametrize(
    ("header", "good", "last"),
    [
        ("joint.gap [m]", "1e-5", "Min,2e-3"),
        ("joint.gap [mm]", "0.01", "Min,0.01-2"),
        ("joint.penetration [%]", "92", "SD,0"),
    ],
)
def test_a_summary_must_agree_to_the_digits_that_it_shows(certain, header, good, last):
    found = judged(certain, f"specimen,{header}\nA,{good}\nB,{good}\n{last}\n")
    assert (len(found.specimens), found.omitted) == (3, [])


def test_serial_and_heat_numbers_are_carried_and_listed(certain):
    found = judged(certain, "Serial,Heat no.,Weld no.,joint.penetration [%]\n7,881,12,92\n")
    assert (found.verdict, found.specimens[0]["notes"]["Heat no."]) == ("accept", "881")
    assert left_out(found) == ['the column "Heat no."', 'the column "Weld no."']


def test_the_cases_weld_is_not_accepted_beside_numbers_that_nobody_explained(certain):
    text = "Probe,Anbindung,joint.gap [mm]\nP1,12,0.15\n"
    assert "Anbindung" in judged(certain, text).specimens[0]["reasons"][0]
    assert judged(certain, text).verdict == "undecided"
    assert judged(certain, text, columns={"Anbindung": "note"}).verdict == "accept"
    assert judged(certain, text, columns={"Anbindung": "joint.penetration [%]"}).verdict == "reject"


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Fusion": "joint.penetration"}, 'no column has this header. There are "S", "Fusion %"'),
        ({"Fusion %": "joint.penetraton"}, "did you mean joint.penetration"),
        ({"Fusion %": "joint.penetration mm"}, "is in %, but --column gives mm"),
        ({"Fusion %": "joint.gap"}, "more than one column"),
    ],
)
def test_a_wrong_column_option_is_refused(lot, columns, message):
    with pytest.raises(CaseError, match=message):
        judged(lot, "S,Fusion %,joint.gap [mm]\nA,12,0.15\n", columns=columns)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,92,\nspecimen,joint.gap [um],\nB,95,\n", "row 3 is another header"),
        ('A,92,"\nB,12,\nC,92,"\n', "row 2 has a quotation mark"),
    ],
)
def test_rows_that_would_be_misread_are_refused(certain, rows, message):
    with pytest.raises(CaseError, match=message):
        judged(certain, f"specimen,joint.penetration [%],remark\n{rows}")


def test_specimens_above_the_header_stop_the_lot(certain):
    found = judged(certain, f"S-09,12\n{HEADER}S-01,92\n")
    assert (found.verdict, verdicts(found)) == ("undecided", {"S-01": "accept"})
    assert "S-09" in found.reasons[0]


@pytest.mark.parametrize(
    "text",
    [
        "Tube,joint.penetration [%],,\nA,92,90,12\n",
        "Tube,joint.penetration [%],Retest\nA,92,12\nB,88,8\n",
        'Tube,joint.penetration [%],"Зазор, мм"\nA,45,0.8\n',
        "Anbindung,joint.gap [mm]\n12,0.1\n8,0.1\n",
        "Tube,joint.gap [mm],Fusion\nA,0.1,nil\n",
        "Tube,joint.gap [mm],Welded?\nA,0.1,no\n",
        "Tube,joint.penetration [%],Remarks\nA,92,retest 12 %\n",
        "Tube,joint.penetration [%],Result\nA,92,REJECT\n",
        "Tube,joint.penetration [%],Uwagi\nA,92,\nB,,brak spoiny\n",
        "Tube 7: no weld\nTube,joint.penetration [%]\nA,92\n",
        "Tube,joint.penetration [%]\nA,\n",
        "Tube,Sample 1,Sample 2,joint.penetration [%]\nA,92,12,52\n",
        "Tube,joint.penetration [%],Result\nA,92,Nicht in Ordnung\n",
        "Tube,joint.penetration [%],Visual\nA,92,Not acceptable\n",
        "Tube,joint.penetration [%],Reject\nA,92,X\n",
        "Tube,joint.penetration [%]\nA,92\nWorks foreman,\n",
        "Fin thickness (mm),2.0\nTube,joint.penetration [mm]\nA,0.6\n",
        "Fin thickness: 0.08 in\nTube,joint.penetration [mm]\nA,0.6\n",
        "Fin size,25 x 1.5 mm\nTube,joint.penetration [mm]\nA,0.6\n",
        "Tube,joint.penetration [%],Bend test\nA,92,P\nB,92,F\n",
        "Tube,joint.penetration [%]\nA,92\nB (cracked),92\n",
        "joint.penetration [%],Second section\n95,20\n",
        "Tube,joint.penetration [%],Remarks\nA,92,skip 0.9 m\n",
        "Tube,joint.penetration [%],Remarks\nA,92,weld interrupted 8 wraps\n",
        "Result,Tube,joint.penetration [%]\nPASS,A,92\nFAIL,B,92\n",
        "Status,Tube,joint.penetration [%]\nOK,A,92\nOn hold,B,92\n",
        "Tube,joint.penetration [%],Rej\nA,92,\nB,92,X\n",
    ],
    ids=range(27),
)
def test_what_may_be_a_measurement_stops_the_lot_in_any_language(certain, text):
    case = certain.replace({"uncertainty.joint.penetration": ["80 %", "100 %"]})
    found = judged(case, text)
    assert (found.verdict, found.pass_probability) == ("undecided", 1)


@pytest.mark.parametrize("lower", [["Top", "Side"], [1, 2]])
def test_one_of_several_readings_under_a_heading_is_not_taken_for_all(certain, lower):
    rows = [["Tube", "Fusion %"], [None, *lower], ["A", 92, 12]]
    path = workbook({"Welds": rows}, [("Welds", "A1:A2"), ("Welds", "B1:C1")])
    for header in ("Fusion %", str(lower[0])):
        with pytest.raises(CaseError, match=f'"Fusion % {lower[1]}" would be copied'):
            judge(certain, path, columns={header: "joint.penetration %"})


def test_an_ordinary_report_of_a_good_lot_is_accepted_as_it_is(certain):
    found = judged(
        certain,
        """Macro examination report no. 26-114
Fin thickness (mm),1.0,Tube wall (mm),3.6
Tube: 51 x 3.6 mm,Fin: 1 x 19 mm
Etchant,2% Nital
S/N,Heat no.,Date,Fusion %,Result,Remarks,Cracks
1,H881,2026-03-01,92,Pass,no cracks,None
2,H881,2026-03-01,95,OK,,No
Required,,,90,,
Etchant: 2% Nital
Conclusion: all specimens are acceptable.
QC Manager
""",
        columns={"Fusion %": "joint.penetration"},
    )
    assert (found.verdict, verdicts(found)) == ("accept", {"1": "accept", "2": "accept"})


def test_a_cells_format_and_its_comment_count(certain):
    book = openpyxl.load_workbook(workbook({"Welds": [["joint.penetration [%]"], [95], [92]]}))
    book.active["A2"].number_format = '"<"0'
    book.active["A3"].comment = Comment("Measured again: 12 %", "QA")
    book.save("lot.xlsx")
    found = judge(certain, "lot.xlsx", jobs=1)
    assert found.specimens[0]["used"]["joint.penetration"]["value"] == ["0 %", "95 %"]
    assert "comment on cell A3" in found.reasons[0]


def test_names_and_ticks_are_not_taken_for_failures(certain):
    rows = "".join(f"{name},92,X,\n" for name in "AFR")
    assert judged(certain, f"Tube,joint.penetration [%],Acc,Rej\n{rows}").verdict == "accept"


@pytest.mark.parametrize("second_name", ["A", ""])
def test_readings_that_fail_together_are_not_accepted_on_separate_rows(certain, second_name):
    ranges = {"joint.penetration": ["80 %", "100 %"], "joint.gap": ["0.02 mm", "0.1 mm"]}
    case = certain.replace({"uncertainty": ranges, "limits.joint_efficiency": ">= 97 %"})
    header = "specimen,joint.penetration [%],joint.gap [mm]\n"
    assert judged(case, f"{header}A,45,0.4\n").verdict == "reject"
    assert judged(case, f"{header}A,45,\nB,,0.4\n").verdict == "accept"
    assert judged(case, f"{header}A,45,\n{second_name},,0.4\n").verdict == "undecided"


def test_a_column_of_units_is_not_passed_over(certain):
    with pytest.raises(CaseError, match="holds units"):
        judged(certain, "Tube,joint.gap [mm],Unit\nA,0.03,in\nB,0.05,mm\n")


def test_a_remark_that_says_no_weld_outweighs_the_numbers(certain):
    text = "specimen,joint.penetration [%],Remarks\nA,92,no cracks\nB,92,not welded at the end\n"
    assert verdicts(judged(certain, text)) == {"A": "accept", "B": "undecided"}
    assert judged(certain, text, columns={"Remarks": "note"}).verdict == "accept"


MACRO = [
    ["Macro examination"],
    [],
    ["Specimen no.", "Heat no.", "Measurements", None, "Remarks"],
    [None, None, "Fusion %", "Gap (mm)", None],
    ["S-01", "H881", 92, "<0.05", "OK"],
    ["S-02", "H881", "85-95", None, None],
]
MERGED = [("Macro", cells) for cells in ("A1:E1", "A3:A4", "B3:B4", "C3:D3", "E3:E4")]
COLUMNS = {"Fusion %": "joint.penetration", "Gap (mm)": "joint.gap"}
SECOND = [["Specimen no.", "Fusion %"], ["S-11", 5]]


def test_a_workbook_with_a_cover_and_a_header_of_two_rows(lot):
    path = workbook({"Cover": [["Job", 4471]], "Macro": MACRO, "Lot 2": SECOND}, MERGED)
    with pytest.raises(CaseError, match=r'(?s)"Fusion %=joint.pen.*"Cover", "Macro", "Lot 2"'):
        judge(lot, path)
    one = judge(lot, path, columns=COLUMNS, sheets=["Macro"], jobs=1)
    assert (one.verdict, set(verdicts(one).values())) == ("undecided", {"accept"})
    assert 'The sheet "Lot 2" was not used' in one.reasons[0]
    both = judge(lot, path, columns=COLUMNS, sheets=["macro", "Lot 2"], jobs=1)
    assert verdicts(both) == {"S-01": "accept", "S-02": "accept", "S-11": "reject"}
    assert both.specimens[0]["notes"] == {
        "Specimen no.": "S-01",
        "Heat no.": "H881",
        "Remarks": "OK",
    }
    assert [own["used"] for own in both.specimens[:2]] == [
        {
            "joint.penetration": {"value": "92 %", "source": "table"},
            "joint.gap": {"value": ["0 mm", "0.05 mm"], "source": "table"},
        },
        {
            "joint.penetration": {"value": ["85 %", "95 %"], "source": "table"},
            "joint.gap": {"value": ["0.02 mm", "0.2 mm"], "source": "case"},
        },
    ]


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (SECOND, "undecided"),
        ([["Probe", "Anbindung"], ["P1", 12]], "undecided"),
        ([["S-12", 12]], "undecided"),
        ([["Specimen", "a", "b"], ["Fusion %", 92, 12]], "undecided"),
        (
            [["Inspection record"], ["Job", 4471], ["Tubes", 40], ["Required fusion %", 90]],
            "accept",
        ),
        ([], "accept"),
    ],
)
@pytest.mark.parametrize("hidden", [(), ("Other",)])
def test_an_unread_sheet_stops_the_lot_if_it_looks_like_an_inspection(
    certain, rows, verdict, hidden
):
    first = [["specimen", "joint.penetration [%]"], ["S-01", 92]]
    found = judge(certain, workbook({"Welds": first, "Other": rows}, hidden=hidden))
    assert found.verdict == verdict
    assert ['sheet "Other"' in what for what in left_out(found)] == [True]


def test_a_range_is_listed_in_the_tables_own_unit():
    used = {"value": ["0 in", "0.002 in"], "source": "table"}
    assert value_used("joint.gap", used, "si") == "0 in to 0.002 in"
