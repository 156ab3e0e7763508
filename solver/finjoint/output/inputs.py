"""A case's inputs as reports echo them: to four figures, and in either system of units."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from finjoint.case.case import Case, contents_of
from finjoint.case.judging import LIMITS, UNCERTAINTY, Bound
from finjoint.case.keys import KEYS, measure_of
from finjoint.case.reading import flatten
from finjoint.parsing.fluids import VolumeFlow
from finjoint.parsing.kinds import TEMPERATURE, Measure, number_and_unit
from finjoint.results.quantities import OUTCOMES, result_key
from finjoint.results.units import convert, four_figures

_LONGEST_TEXT_AS_GIVEN = 24


def input_in_units(measure: Measure, value: float, units: str) -> tuple[float, str]:
    """An input's value in SI, as the number and the unit that are shown."""
    return convert(measure.from_si(value, measure.unit), measure.unit, units)


def change_in_input(measure: Measure, change: float, units: str) -> float:
    """A difference between two values of an input, in the unit that is shown."""
    return input_in_units(measure, change, units)[0] - input_in_units(measure, 0.0, units)[0]


def input_rows(case: Case, units: str) -> list[tuple[str, str, str]]:
    """Each key, its value as it was given, and its value as it was understood."""
    contents = contents_of(case)
    understood = {}
    for key, value in flatten(case.to_dict()):
        table, _, name = key.partition(".")
        if table == UNCERTAINTY:
            understood[key] = spread_text(name, value, units)
        elif table == LIMITS and isinstance(bounds := contents.limits[name], tuple):
            understood[key] = ", ".join(_bound_text(name, bound, units) for bound in bounds)
        elif key not in ("format", "title"):
            understood[key] = input_text(key, value, units)
    converted = [key for key in contents.given if contents.is_converted(key)]
    rows = []
    for key in dict.fromkeys([*understood, *converted]):
        given = contents.given.get(key, "")
        if isinstance(given, list | Mapping) or len(str(given)) > _LONGEST_TEXT_AS_GIVEN:
            given = understood.get(key, given)
        rows.append((key, str(given), understood.get(key, "")))
    return rows


def input_text(key: str, value: Any, units: str) -> str:
    """The value of an input, from the form in which a case file writes it."""
    measure = measure_of(key)
    match value:
        case [{"fill": _}, *_]:
            return "; ".join(f"{shape['fill']}, {len(shape['points'])} points" for shape in value)
        case [*table_by_temperature]:
            return "; ".join(
                f"{_measured(TEMPERATURE, temperature, units)}: {_measured(measure, entry, units)}"
                for temperature, entry in table_by_temperature
            )
        case {**composition}:
            return "; ".join(f"{gas} {_plain(share, units)}" for gas, share in composition.items())
    if measure:
        return _measured(measure, value, units)
    return _plain(value, units) if isinstance(KEYS.get(key), VolumeFlow) else str(value)


def spread_text(key: str, spread: str | Sequence[object], units: str) -> str:
    """An input's range, which is a pair of values, or else its standard deviation."""
    if isinstance(spread, str):
        return _plain(spread, units)
    return " to ".join(input_text(key, end, units) for end in spread)


def _measured(measure: Measure | None, text: object, units: str) -> str:
    """A value in its key's own unit. A name, a share or a faulty value keeps the unit it has."""
    try:
        number, unit = number_and_unit(text)
        if measure is None or unit in ("", "%"):
            return four_figures(number, unit)
        return four_figures(*input_in_units(measure, measure.to_si(number, unit), units))
    except ValueError:
        return str(text)


def _plain(text: object, units: str) -> str:
    """A number that finjoint wrote with its unit. Kelvins in it are a temperature difference."""
    return four_figures(*convert(*number_and_unit(text), units))


def _bound_text(name: str, bound: Bound, units: str) -> str:
    """One end of a limit. It is echoed as it was typed, unless it needs converting."""
    sign = ">=" if bound.is_least else "<="
    # Only `judge` checks a limit's name and unit, so here either may be wrong.
    with suppress(ValueError):
        quantity = OUTCOMES[result_key(name, OUTCOMES)]
        if units == "us" and quantity.us_unit:
            shown = quantity.shown(quantity.read(bound.number, bound.unit), units)
            return f"{sign} {four_figures(*shown)}"
    return f"{sign} {bound.number:.14g} {bound.unit}".strip()
