"""Rate a bank: the finite-element cell in each row, at that row's own state."""

import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from finjoint.case.case import Case, flow_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO
from finjoint.errors import CaseError, SolveError
from finjoint.films.pressure_drop import pressure_drop
from finjoint.parsing.arguments import as_path
from finjoint.results.quantities import QUANTITIES
from finjoint.simulation.ratios import COMPARISONS
from finjoint.simulation.result import Result, solved_of
from finjoint.simulation.solve import solve_for, warnings_about_ligaments, with_mass_flows
from finjoint.studies.bank.exchanger import Exchanger, Place, RowState
from finjoint.studies.bank.layout import exchanger_of, made_sound
from finjoint.studies.bank.metal import Extreme, extreme_of, places_to_try
from finjoint.studies.local import case_at, difference_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The rows are solved again until their temperatures move by less than this many tolerances of the
# inlets' difference. A conductance changes far more slowly than they do.
_SETTLED = 10
_AGAINST_SOUND = {"sound_duty_W", "duty_lost_W", "bank_efficiency"}
_OF_METAL = [name for name, quantity in QUANTITIES.items() if quantity.is_of_metal]
_HOTTEST = {"hottest_tip_C", "hottest_tube_C", *_OF_METAL}


@dataclass(frozen=True, kw_only=True, eq=False)
class Rating:
    """Duties are positive into the tubes' fluid. `result` is one tube at the two inlets' state."""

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
    temperature_margin_K: float | None = None  # at the hottest place
    rows: list[dict[str, float]] = field(repr=False)
    warnings: tuple[str, ...]
    result: Result = field(repr=False)
    _steam_share: float | None = field(default=None, repr=False)  # 0 for water, 1 for dry steam
    _hottest: dict[str, Extreme] = field(default_factory=dict, repr=False)
    _coldest: dict[str, Extreme] = field(default_factory=dict, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result's keys, and the bank's."""
        names = (item.name for item in fields(self) if not item.name.startswith(("result", "_")))
        own = {name: getattr(self, name) for name in names}
        return self.result.to_dict() | own | {"warnings": list(self.warnings)}

    def plot_rows(self, units: str = "si") -> "Figure":
        """Temperatures and duty along the rows."""
        from finjoint.output.bank import plot_rows

        return plot_rows(self.to_dict(), self.result.case, units)

    def save(self, folder: str | os.PathLike[str], units: str = "si") -> list[Path]:
        """Write the report, the rows and the tube's own files, and return their paths."""
        from finjoint.output.bank import bank_extras
        from finjoint.output.folder import save_result

        data, case = self.to_dict(), self.result.case
        extras = bank_extras(data, case, units)
        return save_result(
            data, case, solved_of(self.result), as_path("folder", folder), units, "bank", extras
        )


def rate(case: Case) -> Rating:
    """The whole bank, with the case's two temperatures as its inlets."""
    require_case(case)
    at_inlets = solve_for(case, COMPARISONS)
    rating = rate_for(case, _AGAINST_SOUND | _HOTTEST, at_inlets)
    return replace(rating, warnings=(*rating.warnings, *warnings_about_ligaments(at_inlets)))


def rate_for(
    case: Case,
    keys: Collection[str],
    at_inlets: Result | None = None,
    is_coldest_wanted: bool = False,
) -> Rating:
    """For a search that reads only some `keys`, which spares the solves that the others need."""
    if difference_in(case) == 0:
        raise CaseError("inside.temperature and outside.temperature: are equal, so no heat passes")
    massed = with_mass_flows(case)
    bank, warnings = exchanger_of(massed)
    at_inlets = at_inlets or solve_for(case)
    first = at_inlets.heat_rate_W_per_m / difference_in(case) * _length_of_a_row(case)
    states, cells = _settled(massed, bank, bank.solve([first] * bank.rows))
    duty = sum(state.duty for state in states)
    outlet = bank.fluid.inlet + duty / bank.fluid_flow
    rows = [
        _row(number, bank, *pair) for number, pair in enumerate(zip(states, cells, strict=True), 1)
    ]
    more: dict[str, Any] = {}
    if not _HOTTEST.isdisjoint(keys):
        hot = _cells_at_extremes(massed, bank, states, is_coldest=False)
        for row, own in zip(rows, hot, strict=True):
            row["tip_temperature_C"] = max(cell.tip_temperature_C for cell in own)
            row["tube_temperature_C"] = max(cell.max_tube_temperature_C or 0.0 for cell in own)
        # The hottest cell has the warnings that matter most, such as a fin that is past its limit.
        cells = [max(own, key=lambda cell: cell.max_metal_temperature_C) for own in hot]
        more["_hottest"] = hottest = _extremes(hot, is_coldest=False)
        more["hottest_tip_C"], more["hottest_tip_row"] = hottest["tip_temperature_C"]
        more["hottest_tube_C"], more["hottest_tube_row"] = hottest["max_tube_temperature_C"]
        if "temperature_margin_K" in hottest:
            more["temperature_margin_K"] = hottest["temperature_margin_K"].value
    if is_coldest_wanted:
        cold = _cells_at_extremes(massed, bank, states, is_coldest=True)
        more["_coldest"] = _extremes(cold, is_coldest=True)
    if not _AGAINST_SOUND.isdisjoint(keys):
        sound, mended = duty, made_sound(massed)
        if model_of(mended) != model_of(massed):
            sound = sum(state.duty for state in _settled(mended, bank, states)[0])
        more |= {"sound_duty_W": sound, "duty_lost_W": abs(sound) - abs(duty)}
        more["bank_efficiency"] = duty / sound
    gas = case.value("outside.temperature"), states[-1].gas_outlet
    drop, correlation = pressure_drop(model_of(case).shape, flow_of(case, "outside"), *gas)
    if (
        drop > 0.1 * case.value("outside.flow.pressure")
        and "outside.flow.density" not in case._values
    ):
        warnings.append("The gas loses over a tenth of its pressure, which is taken as constant.")
    quality = bank.fluid.quality(outlet)
    return Rating(
        duty_W=duty,
        outside_outlet_C=gas[1] - CELSIUS_ZERO,
        inside_outlet_C=bank.fluid.at(outlet)[0] - CELSIUS_ZERO,
        inside_outlet_quality=quality if quality is not None and 0 <= quality <= 1 else None,
        outside_pressure_drop_Pa=drop,
        pressure_drop_correlation=correlation,
        passes=bank.passes,
        _steam_share=None if quality is None else min(max(quality, 0.0), 1.0),
        **more,
        rows=rows,
        warnings=(*warnings, *_changes_of_phase(bank, states), *_gathered(case, cells)),
        result=at_inlets,
    )


def _length_of_a_row(case: Case) -> float:
    return case.value("tube.length") * case.value("outside.flow.tubes_per_row")


def _cell_at(case: Case, bank: Exchanger, place: Place) -> Result:
    fluid = bank.fluid.at(place.enthalpy)[0]
    return solve_for(case_at(case, place.gas, fluid, bank.fluid.quality(place.enthalpy)))


def _settled(
    case: Case, bank: Exchanger, states: list[RowState]
) -> tuple[list[RowState], list[Result]]:
    """From a guess at the rows' states, the true ones and each row's cell."""
    allowed = _SETTLED * case.value("solver.tolerance") * abs(difference_in(case))
    conductances = [0.0] * bank.rows
    for attempt in range(30):
        cells, before = [_cell_at(case, bank, state.mean) for state in states], states
        # A row whose film jumps as its water starts to boil would swing to and fro.
        weight = 1 / max(attempt - 2, 1)
        for row, cell in enumerate(cells):
            own = cell.heat_rate_W_per_m / difference_in(cell.case) * _length_of_a_row(case)
            conductances[row] += weight * (own - conductances[row])
        states = bank.solve(conductances)
        if (
            max(_moved(bank, old.mean, new.mean) for old, new in zip(before, states, strict=True))
            <= allowed
        ):
            return states, cells
    raise SolveError("The temperatures along the bank did not settle.")


def _moved(bank: Exchanger, old: Place, new: Place) -> float:
    fluid = bank.fluid.at(new.enthalpy)[0] - bank.fluid.at(old.enthalpy)[0]
    return max(abs(new.gas - old.gas), abs(fluid))


def _row(number: int, bank: Exchanger, state: RowState, cell: Result) -> dict[str, Any]:
    return {
        "row": number,
        "duty_W": state.duty,
        "outside_C": state.mean.gas - CELSIUS_ZERO,
        "inside_C": bank.fluid.at(state.mean.enthalpy)[0] - CELSIUS_ZERO,
        "outside_film_coefficient_W_per_m2K": cell.outside_film_coefficient_W_per_m2K,
        "inside_film_coefficient_W_per_m2K": cell.inside_film_coefficient_W_per_m2K,
    }


def _cells_at_extremes(
    case: Case, bank: Exchanger, states: list[RowState], is_coldest: bool
) -> list[list[Result]]:
    return [
        [_cell_at(case, bank, place) for place in places_to_try(bank, state, is_coldest)]
        for state in states
    ]


def _extremes(rows: list[list[Result]], is_coldest: bool) -> dict[str, Extreme]:
    return {name: own for name in _OF_METAL if (own := extreme_of(rows, name, is_coldest))}


def _changes_of_phase(bank: Exchanger, states: list[RowState]) -> Iterator[str]:
    if bank.fluid.boiling is None:
        return
    (water, steam), inlet = bank.fluid.boiling, bank.fluid.inlet
    along = list(enumerate(states, start=1))[:: -1 if bank.is_counter else 1]
    if sum(state.duty for state in states) > 0:
        events = {water: "The water starts to boil", steam: "The tubes run dry"}
    else:
        events = {steam: "The steam starts to condense", water: "All the steam has condensed"}
    for edge, event in events.items():
        for number, state in along:
            if any((end.enthalpy - edge) * (inlet - edge) < 0 for end in state.ends):
                yield f"{event} in row {number}."
                break


def _gathered(case: Case, cells: list[Result]) -> Iterator[str]:
    """Each kind of warning once: that of the first row to have it, and how many more do."""
    kinds: dict[str, list[tuple[int, str]]] = {}
    for number, cell in enumerate(cells, start=1):
        for warning in cell.warnings:
            kinds.setdefault(re.sub(r"[-\d.]+(e[+-]\d+)?", "", warning), []).append(
                (number, warning)
            )
    for (number, warning), *others in kinds.values():
        if warning in case._warnings or (
            others and {text for _, text in others} == {warning} and len(others) == len(cells) - 1
        ):
            yield warning
        else:
            more = f" and {len(others)} more" if others else ""
            yield type(warning)(f"Row {number}{more}: {warning}")
