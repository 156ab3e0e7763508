"""Messages hold their quantities, and are shown in either system of units."""

import copy
import json
import pickle
import re
from pathlib import Path

import pytest

import finjoint
from finjoint import CaseError
from finjoint.case.keys import KEYS, measure_of
from finjoint.messages import amount, join, lines, message, with_places
from finjoint.output.inputs import input_rows
from finjoint.output.verdict_tables import value_used
from finjoint.parsing.omissions import Omission
from finjoint.results.reportable import figures_of
from finjoint.results.units import US_UNITS, in_units
from helpers import reference, template

INCH = amount(25.4, "mm")


@pytest.mark.parametrize(
    ("text", "in_si", "in_us"),
    [
        (amount(-40, "degC"), "-40 degC", "-40 degF"),
        (amount(100, "°C", ".1f"), "100.0 °C", "212 °F"),
        (amount(10, "K"), "10 K", "18 °F"),
        (amount(10, "bar"), "10 bar", "145 psia"),
        (amount(1000, "W"), "1000 W", "3412 Btu/hr"),
        (amount(12.3456, "%"), "12.3456 %", "12.3456 %"),
        (amount(0.5, ""), "0.5", "0.5"),
        (amount(12.7, "mm", shows_unit=False) + " to " + INCH, "12.7 to 25.4 mm", "0.5 to 1 in"),
        (with_places(["at ", (25.4, -0.0)]), "at x = 25.4 mm, y = 0 mm", "at x = 1 in, y = 0 in"),
    ],
)
def test_an_amount_is_shown_in_either_system(text, in_si, in_us):
    assert text == in_units(text, "si") == in_si
    assert in_units(text, "us") == in_us


def test_nested_messages_keep_their_amounts_and_leave_typed_text_alone():
    fault = ValueError(message("must be under {most}, by {share:.0%}", most=INCH, share=0.1))
    line = message('{key} = "{typed}": {fault}', key="wall", typed="{0} 30 mm }", fault=fault)
    error = CaseError(join("\n", [line, "", "plain", "or " + INCH]))
    expected = ['wall = "{0} 30 mm }": must be under 1 in, by 10%', "plain", "or 1 in"]
    assert in_units(str(error), "us").splitlines() == expected
    assert [in_units(line, "us") for line in lines(str(error))] == expected


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_of_an_error_keeps_its_amounts(duplicate):
    assert in_units(str(duplicate(CaseError(amount(1, "m")))), "us") == "39.37 in"


def test_a_warning_of_an_omission_keeps_its_amounts():
    omission = Omission("the path at " + INCH, "it lies over " + INCH + " away")
    assert in_units(str(omission), "us") == "The path at 1 in was not used: it lies over 1 in away."


def test_a_message_is_saved_as_its_text_in_si():
    assert json.dumps([INCH]) == '["25.4 mm"]'


def test_an_input_or_a_limit_in_kelvin_is_echoed_as_a_temperature_and_a_scatter_as_a_difference():
    changes = {"limits.tip_temperature_C": "<= 700 K", "uncertainty.inside.temperature": "5 K"}
    rows = input_rows(reference("gap-centre").replace(changes), "us")
    understood = {key: text for key, _, text in rows}
    assert understood["limits.tip_temperature_c"] == "<= 800.3 °F"
    assert understood["uncertainty.inside.temperature"] == "9 °F"
    assert value_used("outside.temperature", {"value": "900 K"}, "us") == "1160 degF"


SI_AMOUNT = re.compile(rf"\d ({'|'.join(map(re.escape, US_UNITS))})(?![\w/*^²³])")
QUOTED = re.compile(r'"[^"]*"')


def assert_converted(text):
    """The text has an amount, and in US units none is left in SI outside quotation marks."""
    assert SI_AMOUNT.search(QUOTED.sub("", text)), text
    in_us = QUOTED.sub("", in_units(text, "us"))
    assert [line for line in in_us.splitlines() if SI_AMOUNT.search(line)] == []


def said_about(case, changes, study=finjoint.solve):
    """The faults of a changed case, or else the warnings of a study of it."""
    try:
        return join("\n", study(case.replace(changes)).warnings)
    except CaseError as error:
        return str(error)


def test_a_value_out_of_range_is_refused_in_us_units():
    case = reference("gap-centre")
    for key in KEYS:
        if (measure := measure_of(key)) and measure.unit in US_UNITS:
            assert_converted(said_about(case, {key: f"1e15 {measure.unit}"}))


BOW_TIE = [{"fill": "weld", "unit": "mm", "points": [[0, 0], [1, 1], [1, 0], [0, 1]]}]
AFLOAT = [{"fill": "weld", "unit": "mm", "points": [[5, 2], [6, 2], [6, 2.5]]}]


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("welded", {"fin.height": "19 mm (2 in)"}),
        ("welded", {"fin.height": "2000 mm", "joint.gap": "-1 mm", "fin.pitch": "1e9 mm"}),
        ("welded", {"fin.conductivity": [["20 degC", "50 W/mK"], ["9000 degC", "40 W/mK"]]}),
        ("welded", {"fin.temperature_limit": "300 degC"}),
        ("welded", {"outside.temperature": "1400 degC"}),
        ("welded", {"tube.wall": "sch 40"}),
        ("welded", {"uncertainty.joint.gap": ["0 mm", "2 m"]}),
        ("welded", {"joint.coverage": "90 %"}),
        ("welded", {"joint.skip_length": "500 mm", "joint.skip_density": "1000 /m"}),
        ("traced", {"joint.shapes": BOW_TIE}),
        ("traced", {"joint.shapes": AFLOAT}),
        ("economiser", {"inside.temperature": "20 degC", "outside.temperature": "80 degC"}),
        ("economiser", {"inside.temperature": "220 degC", "inside.flow.pressure": "24 bar"}),
        ("economiser", {"outside.flow.pressure": "20 bar"}),
        ("serrated", {"inside.flow.pressure": "250 bar"}),
    ],
    ids=lambda part: part if isinstance(part, str) else " ".join(part),
)
def test_faults_and_warnings_are_shown_in_us_units(name, changes):
    assert_converted(said_about(template(name), changes))


@pytest.mark.parametrize(
    "study",
    [
        lambda case: finjoint.find(case, "joint.gap", "tip_temperature_C", 900),
        lambda case: finjoint.optimise(case, duty="1e4 kW/m"),
        lambda case: finjoint.optimise(case, min_thickness="50 mm"),
        lambda case: finjoint.fit(case, "beyond.csv", ["joint.gap"]),
        lambda case: finjoint.fit(case, "bound.csv", ["joint.penetration"]),
        lambda case: finjoint.fit(case, "faulty.csv", ["joint.penetration"]),
    ],
)
def test_studies_speak_in_us_units(study):
    Path("beyond.csv").write_text("fin_temperature_C at 50 mm\n400\n401\n")
    Path("bound.csv").write_text("heat_rate_W_per_m\n30000\n30001\n")
    Path("faulty.csv").write_text("joint.gap [mm],heat_rate_W_per_m\n-1,18000\n0.1,18000\n")
    assert_converted(said_about(reference("gap-centre"), {}, study))


def test_a_lot_judged_by_workers_is_reported_in_us_units():
    Path("lot.csv").write_text("tube,joint.gap [mm]\nA,-1\nB,0.1\n")
    limits = {"limits.joint_efficiency": ">= 50 %", "fin.temperature_limit": "300 degC"}
    judgement = finjoint.judge(reference("gap-centre").replace(limits), "lot.csv", jobs=2)
    faulty, hot = figures_of(judgement)["specimens"]
    assert_converted(faulty["error"])
    assert_converted(join(" ", hot["warnings"]))
