"""The hottest and the coldest metal of a bank.

The two inlet temperatures are a pair that no tube in counterflow sees. So a temperature is first
predicted at many places from its zone's solve, and the tube is then solved where that is extreme.
A fin that lets go spoils that prediction, so its tube is solved at the ends of every zone too.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property, partial
from operator import itemgetter
from typing import Any, NamedTuple

from finjoint.case.case import Case, contents_of, flow_of, streams_of
from finjoint.case.model import CELSIUS_ZERO
from finjoint.films.enthalpy import Phase
from finjoint.films.properties import saturated
from finjoint.results.quantities import QUANTITIES
from finjoint.simulation.result import Result
from finjoint.studies.bank.conductances import Conditions, Conductances, grouped
from finjoint.studies.bank.exchanger import BankState, Length, Place
from finjoint.studies.local_conditions import difference_in

METAL_KEYS = [name for name, quantity in QUANTITIES.items() if quantity.is_of_metal]
# A margin is extreme where one of these temperatures is.
_TEMPERATURES_BEHIND = {
    "temperature_margin_K": ("tip_temperature_C", "max_metal_temperature_C"),
    "dew_point_margin_K": ("min_surface_temperature_C",),
}
# The prediction is not exact, so for the whole bank up to this many places are solved, if they come
# within this share of the inlets' difference of being the extreme.
_MOST_SOLVES, _CLOSE = 3, 0.005
# A boiling film improves along the tube, so a tube may take this many times what its inlet shows.
_HEAT_ALLOWANCE = 1.2


class Extreme(NamedTuple):
    value: float
    row: int  # Counted from the outside fluid's inlet, from 1.
    error: float = 0.0  # Only a figure of the stress or the grip has this.


class _Candidate(NamedTuple):
    """A place where the metal may be at an extreme, and a length in that row and interval."""

    length: Length
    conditions: Conditions
    film_resistance: float  # the bore's, in those conditions


class Metal:
    """Finds the extremes of a settled bank. `cells` has the solves that it took, row by row."""

    def __init__(self, conductances: Conductances, state: BankState) -> None:
        self._conductances = conductances
        self._by_interval = list(grouped(state.lengths, lambda at: (at.row, at.interval)).values())
        self.cells: list[dict[Conditions, Result]] = [{} for _ in range(conductances.bank.rows)]

    def extremes(self, names: Iterable[str], is_coldest: bool) -> dict[str, Extreme]:
        """Each of these METAL_KEYS that is defined, at the bank's hottest place or its coldest."""
        found = {name: self.extreme(name, is_coldest, range(len(self.cells))) for name in names}
        return {name: extreme for name, extreme in found.items() if extreme}

    def extreme(self, name: str, is_coldest: bool, rows: Collection[int]) -> Extreme | None:
        if getattr(self._conductances.zone_of(self._by_interval[0][0]).cell, name) is None:
            return None
        for temperature in _TEMPERATURES_BEHIND.get(name, (name,)):
            for row, conditions in self._likeliest(temperature, is_coldest, rows):
                self._solve(row, conditions)
        if self._has_let_go:
            for place in self._ends_of_zones(is_coldest):
                if place.length.row in rows:
                    self._solve(place.length.row, place.conditions)
        values = [
            Extreme(getattr(cell, name), row + 1)
            for row in rows
            for cell in self.cells[row].values()
        ]
        # The margin to the fin's limit is the one figure that falls as the metal gets hotter.
        is_least = is_coldest != (name == "temperature_margin_K")
        return (min if is_least else max)(values, key=lambda extreme: extreme.value)

    def worst_places(self, names: Collection[str]) -> list[tuple[int, Result]]:
        """Solve the tube wherever these MECHANICAL_KEYS may be extreme, and give it its row."""
        places = self._places_of_most_load
        if self._has_let_go:
            places = [*places, *self._ends_of_zones(is_coldest=False)]
        chosen = {place.conditions: place.length.row for place in places}
        for conditions, row in chosen.items():
            known = self.cells[row].get(conditions)
            if known is None or known.errors.keys().isdisjoint(names):
                self.cells[row][conditions] = self._conductances.solve_at(conditions, names)
        return [(row + 1, self.cells[row][conditions]) for conditions, row in chosen.items()]

    def _solve(self, row: int, conditions: Conditions) -> Result:
        if conditions not in self.cells[row]:
            self.cells[row][conditions] = self._conductances.solve_at(conditions)
        return self.cells[row][conditions]

    @cached_property
    def _places_of_most_load(self) -> list[_Candidate]:
        """A stress, or a grip that holds, is about linear in the metal's temperatures and the heat.

        So the places are those in each phase where one of these is greatest or least.
        """
        rankings: list[Callable[[_Candidate], float]] = [
            partial(self._predicted, "tip_temperature_C"),
            partial(self._predicted, "max_tube_temperature_C"),
            self._heat_rate,
        ]
        by_phase = defaultdict(list)
        for place in (*self._hot_candidates, *self._cold_candidates):
            by_phase[self._conductances.phase_of(place.length)].append(place)
        return [
            choose(places, key=ranking)
            for places in by_phase.values()
            for ranking in rankings
            for choose in (min, max)
        ]

    @cached_property
    def _has_let_go(self) -> bool:
        """Whether a grip has a gap anywhere. One zone's solve then says little of its two ends."""
        conductances = self._conductances
        if not contents_of(conductances.case).grip_key:
            return False
        if any(conductances.zone_of(at[0]).cell.contact_gap_um for at in self._by_interval):
            return True
        places = self._places_of_most_load
        return any(self._solve(at.length.row, at.conditions).contact_gap_um for at in places)

    def _ends_of_zones(self, is_coldest: bool) -> Iterator[_Candidate]:
        """Yield the places in each zone with the extreme gas, and with the fluid's two extremes."""
        by_zone = defaultdict(list)
        for place in self._cold_candidates if is_coldest else self._hot_candidates:
            by_zone[self._conductances.zone_key(place.length)].append(place)
        for places in by_zone.values():
            yield (min if is_coldest else max)(places, key=lambda at: at.conditions.outside)
            for choose in (min, max):
                yield choose(places, key=lambda at: (at.conditions.inside, at.conditions.quality))

    def _heat_rate(self, place: _Candidate) -> float:
        outer = self._conductances.zone_of(place.length).outer_resistance
        outside, inside, _ = place.conditions
        return (outside - inside) / (outer + place.film_resistance)

    def _likeliest(
        self, name: str, is_coldest: bool, rows: Collection[int]
    ) -> list[tuple[int, Conditions]]:
        """The rows and conditions in which a temperature may be at its extreme."""
        sign = -1 if is_coldest else 1
        ranked = [
            (sign * self._predicted(name, place), place.length.row, place.conditions)
            for place in (self._cold_candidates if is_coldest else self._hot_candidates)
            if place.length.row in rows
        ]
        ranked.sort(key=itemgetter(0), reverse=True)
        least = ranked[0][0] - _CLOSE * abs(difference_in(self._conductances.case))
        nearest = dict.fromkeys((row, where) for rank, row, where in ranked if rank >= least)
        return list(nearest)[: _MOST_SOLVES if len(rows) == len(self.cells) else 1]

    def _predicted(self, name: str, place: _Candidate) -> float:
        """Predict a temperature in kelvin, from the place's own fluids and its own film.

        The resistance from the wetted bore to that metal is taken to be as in the zone's solve.
        """
        conductances = self._conductances
        cell = conductances.zone_of(place.length).cell
        rise = getattr(cell, name) + CELSIUS_ZERO - cell.case.value("inside.temperature")
        own_film = conductances.film_resistance(cell.inside_film_coefficient_W_per_m2K)
        from_bore = rise / cell.heat_rate_W_per_m - own_film
        rise_here = self._heat_rate(place) * (place.film_resistance + from_bore)
        return float(place.conditions.inside + rise_here)

    @cached_property
    def _hot_candidates(self) -> list[_Candidate]:
        return list(self._candidates(max))

    @cached_property
    def _cold_candidates(self) -> list[_Candidate]:
        return list(self._candidates(min))

    def _candidates(self, min_or_max: Callable[..., Any]) -> Iterator[_Candidate]:
        """In each interval of each row, the places with the extreme gas and the extreme fluid."""
        conductances = self._conductances
        for lengths in self._by_interval:
            places = [Place(min_or_max(at.gas), end) for at in lengths for end in at.enthalpies]
            by_gas = min_or_max(places)
            by_fluid = [choose(places, key=lambda at: at.enthalpy) for choose in (min, max)]
            phase = conductances.phase_of(lengths[0])
            # A film that boils or condenses changes steeply with the gas's temperature.
            is_steep = phase is Phase.TWO_PHASE or (phase is Phase.STEAM and lengths[0].heat < 0)
            for place in dict.fromkeys([by_gas, *by_fluid]):
                conditions = conductances.conditions_at(place, phase)
                film = conductances.film_coefficient_of(lengths[0])
                if is_steep:
                    film = conductances.film_in(conditions, lengths[0]).film.coefficient
                yield _Candidate(lengths[0], conditions, conductances.film_resistance(film))


def is_hottest_at_the_inlets(case: Case, at_inlets: Result) -> bool:
    """Whether hot gas meets a fluid at one temperature, such as water that never boils dry."""
    inside = flow_of(case, "inside")
    if difference_in(case) < 0 or (inside and "quality" not in inside):
        return False
    return not inside or most_quality(case, at_inlets) < 1


def most_quality(case: Case, at_inlets: Result) -> float:
    """A bound on the outlet quality of boiling water: as if every row met the entering gas."""
    inside, contents = flow_of(case, "inside"), contents_of(case)
    passes = max(contents.rows * contents.tubes_per_row / streams_of(case), 1.0)
    heat = _HEAT_ALLOWANCE * at_inlets.heat_rate_W_per_m * passes * case.value("tube.length")
    heat_to_boil_all = inside["mass_flow"] * saturated(inside["pressure"]).latent_heat
    return float(inside["quality"] + heat / heat_to_boil_all)
