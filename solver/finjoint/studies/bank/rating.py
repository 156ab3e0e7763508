"""Rate a bank: the finite-element cell in each row, at that row's own state."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from finjoint.case.case import Case, contents_of, flow_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO
from finjoint.case.sound import made_sound
from finjoint.errors import CaseError, SolveError
from finjoint.films.banks import pressure_drop
from finjoint.films.properties import are_given
from finjoint.parsing.arguments import as_path
from finjoint.results.reportable import Reportable, figures_of
from finjoint.simulation.notices import FinPastLimit
from finjoint.simulation.ratios import COMPARISONS
from finjoint.simulation.result import Result, solved_of
from finjoint.simulation.solve import solve_for, warnings_about_ligaments, with_mass_flows
from finjoint.studies.bank.exchanger import Exchanger, Place, RowState
from finjoint.studies.bank.layout import exchanger_of, row_length
from finjoint.studies.bank.metal import METAL_KEYS, Extreme, extremes_of, solve_at, solve_candidates
from finjoint.studies.local_conditions import difference_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The rows are solved again until their temperatures move by less than this many tolerances of the
# inlets' difference. A conductance changes far more slowly than they do.
_SETTLED = 10
# These keys take a second rating, of the sound bank, or more solves in each row.
_AGAINST_SOUND = {"sound_duty_W", "duty_lost_W", "bank_efficiency"}
_OF_HOTTEST_METAL = {"hottest_tip_C", "hottest_tube_C", *METAL_KEYS}
_NUMBER = re.compile(r"[-\d.]+(e[+-]\d+)?")


@dataclass(frozen=True, kw_only=True, eq=False)
class Rating(Reportable):
    """The answer for a whole bank. Duties are positive into the tubes' fluid.

    `result` is one tube at the two inlet temperatures, and `rows` is in the gas's order.
    """

    duty_W: float
    outside_outlet_C: float
    inside_outlet_C: float
    inside_outlet_quality: float | None
    outside_pressure_drop_Pa: float
    pressure_drop_correlation: str
    passes: int
    sound_duty_W: float | None = None
    duty_lost_W: float | None = None
    bank_efficiency: float | None = None
    hottest_tip_C: float | None = None
    hottest_tube_C: float | None = None
    hottest_tip_row: int | None = None
    hottest_tube_row: int | None = None
    temperature_margin_K: float | None = None  # At the hottest place.
    rows: list[dict[str, float]] = field(repr=False)
    warnings: tuple[str, ...]
    result: Result = field(repr=False)

    def _figures(self) -> dict[str, Any]:
        """The result's keys, and the bank's."""
        names = [item.name for item in fields(self) if item.name != "result"]
        bank = {name: getattr(self, name) for name in names}
        return figures_of(self.result) | bank | {"warnings": list(self.warnings)}

    def plot_rows(self, units: str = "si") -> "Figure":
        """Temperatures and duty along the rows."""
        from finjoint.output.bank import plot_rows

        return plot_rows(figures_of(self), self.result.case, units)

    def save(self, folder: str | os.PathLike[str], units: str = "si") -> list[Path]:
        """Write the report, the rows and the tube's own files, and return their paths."""
        from finjoint.output.bank import bank_report
        from finjoint.output.folder import save_result

        data, case = figures_of(self), self.result.case
        study = bank_report(data, case, units)
        return save_result(
            data, case, solved_of(self.result), as_path("folder", folder), units, "bank", study
        )


class RatedBank(NamedTuple):
    """A `Rating`, with the figures that the studies need but users are not given."""

    rating: Rating
    steam_share: float | None  # at the outlet: 0 for water, up to 1 for dry or superheated steam
    hottest: dict[str, Extreme]  # by result key; empty unless a metal temperature was asked for
    coldest: dict[str, Extreme]


def rate(case: Case) -> Rating:
    """Rate the whole bank, with the case's two temperatures as its inlets."""
    require_case(case)
    at_inlets = solve_for(case, COMPARISONS)
    rating = rate_for(case, _AGAINST_SOUND | _OF_HOTTEST_METAL, at_inlets).rating
    return replace(rating, warnings=(*rating.warnings, *warnings_about_ligaments(at_inlets)))


def rate_for(
    case: Case,
    keys: Collection[str],
    at_inlets: Result | None = None,
    is_coldest_wanted: bool = False,
) -> RatedBank:
    """Rate a bank, but leave out the costly figures that are not among `keys`."""
    if difference_in(case) == 0:
        raise CaseError("inside.temperature and outside.temperature: are equal, so no heat passes")
    by_mass = with_mass_flows(case)
    bank, warnings = exchanger_of(by_mass)
    at_inlets = at_inlets or solve_for(case)
    guess = bank.solve([_row_conductance(at_inlets)] * bank.rows)
    states, cells = _iterate(by_mass, bank, guess)
    duty = sum(state.duty for state in states)
    rows = [_row(row + 1, bank, states[row], cells[row]) for row in range(bank.rows)]

    figures: dict[str, Any] = {}
    hottest: dict[str, Extreme] = {}
    coldest: dict[str, Extreme] = {}
    if not _OF_HOTTEST_METAL.isdisjoint(keys):
        candidates = solve_candidates(by_mass, bank, states, is_coldest=False)
        for row, results in zip(rows, candidates, strict=True):
            row["tip_temperature_C"] = max(cell.tip_temperature_C for cell in results)
            row["tube_temperature_C"] = max(cell.max_tube_temperature_C or 0.0 for cell in results)
        # The hottest cell has the warnings that matter most, such as a fin that is past its limit.
        cells = [max(row, key=lambda cell: cell.max_metal_temperature_C) for row in candidates]
        hottest = extremes_of(candidates, is_coldest=False)
        figures["hottest_tip_C"], figures["hottest_tip_row"] = hottest["tip_temperature_C"]
        figures["hottest_tube_C"], figures["hottest_tube_row"] = hottest["max_tube_temperature_C"]
        if "temperature_margin_K" in hottest:
            figures["temperature_margin_K"] = hottest["temperature_margin_K"].value
    if is_coldest_wanted:
        candidates = solve_candidates(by_mass, bank, states, is_coldest=True)
        coldest = extremes_of(candidates, is_coldest=True)
    if not _AGAINST_SOUND.isdisjoint(keys):
        sound_case, sound_states = made_sound(by_mass), states
        if model_of(sound_case) != model_of(by_mass):
            sound_states, _ = _iterate(sound_case, bank, states)
        sound_duty = sum(state.duty for state in sound_states)
        figures["sound_duty_W"] = sound_duty
        figures["duty_lost_W"] = abs(sound_duty) - abs(duty)
        figures["bank_efficiency"] = duty / sound_duty

    outside = flow_of(case, "outside")
    gas_inlet, gas_outlet = case.value("outside.temperature"), states[-1].gas_outlet
    drop, correlation = pressure_drop(contents_of(case).shape, outside, gas_inlet, gas_outlet)
    if drop > 0.1 * case.value("outside.flow.pressure") and not are_given(outside):
        warnings.append("The gas loses over a tenth of its pressure, which is taken as constant.")
    outlet_enthalpy = bank.fluid.inlet + duty / bank.fluid_flow
    quality = bank.fluid.quality(outlet_enthalpy)
    rating = Rating(
        duty_W=duty,
        outside_outlet_C=gas_outlet - CELSIUS_ZERO,
        inside_outlet_C=bank.fluid.temperature(outlet_enthalpy) - CELSIUS_ZERO,
        inside_outlet_quality=quality if quality is not None and 0 <= quality <= 1 else None,
        outside_pressure_drop_Pa=drop,
        pressure_drop_correlation=correlation,
        passes=bank.passes,
        **figures,
        rows=rows,
        warnings=(*warnings, *_changes_of_phase(bank, states), *_warnings_of_rows(case, cells)),
        result=at_inlets,
    )
    steam_share = None if quality is None else min(max(quality, 0.0), 1.0)
    return RatedBank(rating, steam_share, hottest, coldest)


def _row_conductance(cell: Result) -> float:
    """The W/K of a row of tubes that are all like this one."""
    return cell.heat_rate_W_per_m / difference_in(cell.case) * row_length(cell.case)


def _iterate(
    case: Case, bank: Exchanger, states: list[RowState]
) -> tuple[list[RowState], list[Result]]:
    """From a guess at the rows' states, find the true ones and the cell at each row's mean."""
    allowed = _SETTLED * contents_of(case).tolerance * abs(difference_in(case))
    conductances = [0.0] * bank.rows
    for step in range(30):
        cells = [solve_at(case, bank, state.mean) for state in states]
        # Later steps are relaxed, since a row whose film jumps as its water boils would oscillate.
        relaxation = 1 / max(step - 2, 1)
        for row, cell in enumerate(cells):
            conductances[row] += relaxation * (_row_conductance(cell) - conductances[row])
        old_states = states
        states = bank.solve(conductances)
        pairs = zip(old_states, states, strict=True)
        if max(_kelvin_between(bank, old.mean, new.mean) for old, new in pairs) <= allowed:
            return states, cells
    raise SolveError("The temperatures along the bank did not settle.")


def _kelvin_between(bank: Exchanger, old: Place, new: Place) -> float:
    inside = bank.fluid.temperature(new.enthalpy) - bank.fluid.temperature(old.enthalpy)
    return max(abs(new.gas - old.gas), abs(inside))


def _row(number: int, bank: Exchanger, state: RowState, cell: Result) -> dict[str, Any]:
    return {
        "row": number,
        "duty_W": state.duty,
        "outside_C": state.mean.gas - CELSIUS_ZERO,
        "inside_C": bank.fluid.temperature(state.mean.enthalpy) - CELSIUS_ZERO,
        "outside_film_coefficient_W_per_m2K": cell.outside_film_coefficient_W_per_m2K,
        "inside_film_coefficient_W_per_m2K": cell.inside_film_coefficient_W_per_m2K,
    }


def _changes_of_phase(bank: Exchanger, states: list[RowState]) -> Iterator[str]:
    """Name the first row, along the tube fluid's path, that passes each end of saturation."""
    saturation, inlet = bank.fluid.saturation, bank.fluid.inlet
    if saturation is None:
        return
    water, steam = saturation.liquid.enthalpy, saturation.vapour.enthalpy
    if sum(state.duty for state in states) > 0:
        events = {water: "The water starts to boil", steam: "The tubes run dry"}
    else:
        events = {steam: "The steam starts to condense", water: "All the steam has condensed"}
    along_path = list(enumerate(states, start=1))[:: -1 if bank.is_counterflow else 1]
    for enthalpy, event in events.items():
        for number, state in along_path:
            if any((end.enthalpy - enthalpy) * (inlet - enthalpy) < 0 for end in state.hot_ends):
                yield f"{event} in row {number}."
                break


def _warnings_of_rows(case: Case, cells: list[Result]) -> Iterator[str]:
    """Of warnings that differ only in their numbers, give the first row's and count the others."""
    alike: dict[str, list[tuple[int, str]]] = {}
    for number, cell in enumerate(cells, start=1):
        for warning in cell.warnings:
            wording = _NUMBER.sub("", warning)
            alike.setdefault(wording, []).append((number, warning))
    for (number, warning), *others in alike.values():
        is_in_every_row = others and [text for _, text in others] == [warning] * (len(cells) - 1)
        if is_in_every_row or warning in contents_of(case).warnings:
            yield warning
            continue
        rows = f"Row {number} and {len(others)} more: " if others else f"Row {number}: "
        yield FinPastLimit(rows + warning) if isinstance(warning, FinPastLimit) else rows + warning
