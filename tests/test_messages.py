"""Messages hold their quantities, and are shown in either system of units."""

import copy
import json
import pickle

import pytest

from finjoint import CaseError
from finjoint.messages import amount, join, lines, message, with_places
from finjoint.output.inputs import input_rows
from finjoint.output.verdict_tables import value_used
from finjoint.results.units import in_units
from helpers import reference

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


def test_a_message_is_saved_as_its_text_in_si():
    assert json.dumps([INCH]) == '["25.4 mm"]'


def test_an_input_or_a_limit_in_kelvin_is_echoed_as_a_temperature_and_a_scatter_as_a_difference():
    changes = {"limits.tip_temperature_C": "<= 700 K", "uncertainty.inside.temperature": "5 K"}
    rows = input_rows(reference("gap-centre").replace(changes), "us")
    understood = {key: text for key, _, text in rows}
    assert understood["limits.tip_temperature_c"] == "<= 800.3 °F"
    assert understood["uncertainty.inside.temperature"] == "9 °F"
    assert value_used("outside.temperature", {"value": "900 K"}, "us") == "1160 degF"
