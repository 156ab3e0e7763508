"""The conductance of each length of a bank's tubes, iterated with the fluids' states.

It is two resistances in series. The *outer* one runs from the gas to the surface that the tube
fluid wets, and holds the fin and its joint. It comes from a finite-element solve of each *zone*,
which is all the tube in one row that has one phase in it. The bore's film changes far faster along
a tube, so it comes from its correlation, for each interval of enthalpy in each row.
A grip may let go part of the way along a row, so with one a zone has only a few such intervals.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from finjoint.case.case import Case, contents_of, flow_of
from finjoint.errors import SolveError
from finjoint.films.bore import Bore
from finjoint.films.correlations import Film
from finjoint.films.enthalpy import Phase
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for
from finjoint.studies.bank.exchanger import BankState, Exchanger, Length, Place
from finjoint.studies.bank.layout import row_length
from finjoint.studies.local_conditions import apart, case_at, difference_in
from finjoint_mesh.arrays import Floats

# A zone is solved again if a temperature has moved by this factor, times the tolerance, times the
# difference between the two inlets. Its resistance changes far more slowly than that temperature.
_MOVED = 3
# In the first steps, no zone is solved while the films change the conductances by over this share.
_FIRST_STEPS, _LARGE_CHANGE = 6, 0.03
# Later steps are relaxed, because a film that rises steeply with its heat may oscillate.
_RELAXATIONS = (1.0,) * 12 + (0.5,) * 20 + (0.2,) * 60
# On a single-pass cooler whose fins let go, one zone for a whole row lost 0.7 % of the duty.
_INTERVALS_WITH_A_GRIP = 4
# A place is kept between these qualities, so that its film is that of its own phase.
_QUALITIES = {
    Phase.WATER: (-math.inf, -1e-3),
    Phase.TWO_PHASE: (1e-7, 1 - 1e-7),
    Phase.STEAM: (1 + 1e-3, math.inf),
}


class Conditions(NamedTuple):
    """The fluids at one place: in kelvin, and with the `Stream.quality` of the tube fluid."""

    outside: float
    inside: float
    quality: float | None


class Zone(NamedTuple):
    conditions: Conditions
    cell: Result  # one tube in those conditions
    outer_resistance: float  # in m·K/W


class LocalFilm(NamedTuple):
    bore: Bore
    film: Film


def grouped[K: Hashable](
    lengths: Iterable[Length], key: Callable[[Length], K]
) -> dict[K, list[Length]]:
    groups = defaultdict(list)
    for length in lengths:
        groups[key(length)].append(length)
    return groups


def _zone_numbers(phases: list[Phase], has_a_grip: bool) -> list[int]:
    """Return, for each interval of enthalpy, the first interval of its zone."""
    most = _INTERVALS_WITH_A_GRIP if has_a_grip else len(phases)
    return [
        interval - (interval - phases.index(phase)) % most for interval, phase in enumerate(phases)
    ]


class Conductances:
    """The zones and the films of one case's bank. Its flows must be masses.

    `first_guess` is any solve of a tube much like this one.
    """

    def __init__(self, case: Case, bank: Exchanger, first_guess: Result) -> None:
        self.case = case
        self.bank = bank
        self._shape = contents_of(case).shape
        self._flow = flow_of(case, "inside")
        self._first_guess = first_guess
        self._phases = [bank.fluid.phase_in(interval) for interval in range(bank.fluid.intervals)]
        self._zone_numbers = _zone_numbers(self._phases, contents_of(case).grip_key is not None)
        self._zones: dict[tuple[int, int], Zone] = {}
        self._films: dict[tuple[int, int], LocalFilm] = {}

    def settle(self, guess: BankState | None = None) -> BankState:
        """Find the bank's state, and leave the zones and films as they are in that state."""
        tolerance = contents_of(self.case).tolerance
        state = guess or self.bank.solve(self._of_rows())
        self._find_films(state)
        self._solve_zones(state)
        in_use = self._of_rows()
        for step, relaxation in enumerate(_RELAXATIONS):
            state = self.bank.solve(in_use, state)
            self._find_films(state)
            are_films_moving = _change(state, in_use, self._of_rows()) > _LARGE_CHANGE
            has_solved = not (step < _FIRST_STEPS and are_films_moving) and self._solve_zones(state)
            found = self._of_rows()
            if not has_solved and _change(state, in_use, found) < tolerance / 4:
                return state
            in_use += relaxation * (found - in_use)
        raise SolveError("The temperatures along the bank did not settle.")

    def phase_of(self, length: Length) -> Phase:
        return self._phases[length.interval]

    def zone_of(self, length: Length) -> Zone:
        return self._zones[self.zone_key(length)]

    def zone_key(self, length: Length) -> tuple[int, int]:
        return length.row, self._zone_numbers[length.interval]

    def film_of(self, length: Length) -> LocalFilm | None:
        """It is None if the case has no inside flow."""
        return self._films.get((length.row, length.interval))

    def film_coefficient_of(self, length: Length) -> float | None:
        """The bore's. It is None in a tube that is held at one temperature."""
        return self._film_coefficient(length.row, length.interval)

    def resistance_of(self, length: Length) -> float:
        """In m·K/W, from the one fluid to the other."""
        film = self.film_coefficient_of(length)
        return self.zone_of(length).outer_resistance + self.film_resistance(film)

    def film_resistance(self, coefficient: float | None) -> float:
        return 1 / (coefficient * self._shape.plain.bore_area) if coefficient else 0.0

    def conditions_at(self, place: Place, phase: Phase) -> Conditions:
        """The tables' ends bound them, because a first guess may pass what the fluids allow."""
        gas, fluid = self.bank.gas, self.bank.fluid
        enthalpy = fluid.within_table(place.enthalpy)
        quality = fluid.quality(enthalpy)
        if quality is not None and fluid.saturation:
            least, most = _QUALITIES[phase]
            bounded = min(max(quality, least), most)
            enthalpy += (bounded - quality) * fluid.saturation.latent_heat
            quality = bounded
        outside = min(max(place.gas, gas.temperatures[0]), gas.temperatures[-1])
        return Conditions(outside, fluid.temperature(enthalpy), quality)

    def solve_at(self, conditions: Conditions, keys: Collection[str] = ()) -> Result:
        return solve_for(case_at(self.case, *conditions), keys)

    def _mean_conditions(self, lengths: list[Length]) -> Conditions:
        """Each length counts by its heat, since a resistance matters only where heat passes."""
        weights = [abs(length.heat) + 1e-30 * length.share for length in lengths]
        middles = zip(*(length.middle for length in lengths), strict=True)
        mean = Place(*(math.sumprod(values, weights) / sum(weights) for values in middles))
        return self.conditions_at(mean, self.phase_of(lengths[0]))

    def _solve_zones(self, state: BankState) -> bool:
        """Solve each zone that is new or has moved, and return whether there was any."""
        tolerance = contents_of(self.case).tolerance
        allowed = _MOVED * tolerance * max(abs(difference_in(self.case)), 1.0)
        has_moved = False
        for key, lengths in grouped(state.lengths, self.zone_key).items():
            now = self._mean_conditions(lengths)
            if zone := self._zones.get(key):
                then = zone.conditions
                if max(abs(now.outside - then.outside), abs(now.inside - then.inside)) <= allowed:
                    continue
            cell = self.solve_at(now)
            self._zones[key] = Zone(now, cell, self._outer_resistance_in(cell))
            has_moved = True
        return has_moved

    def _outer_resistance_in(self, cell: Result) -> float:
        whole = difference_in(cell.case) / cell.heat_rate_W_per_m
        return whole - self.film_resistance(cell.inside_film_coefficient_W_per_m2K)

    def _outer_resistance(self, row: int, number: int) -> float:
        """A zone that has not been solved yet borrows from the nearest in its row, if any."""
        if solved := [other for in_row, other in self._zones if in_row == row]:
            return self._zones[row, min(solved, key=lambda at: abs(at - number))].outer_resistance
        return self._outer_resistance_in(self._first_guess)

    def _find_films(self, state: BankState) -> None:
        if not self._flow:
            return
        for key, lengths in grouped(state.lengths, lambda at: (at.row, at.interval)).items():
            self._films[key] = self.film_in(self._mean_conditions(lengths), lengths[0])

    def film_in(self, conditions: Conditions, length: Length) -> LocalFilm:
        """The bore's film in these conditions, behind the outer resistance of a length's zone."""
        bore = self._bore_in(conditions)
        if "film_coefficient" in self._flow:
            return LocalFilm(bore, Film(self._flow["film_coefficient"], "", {}))
        outer = self._outer_resistance(*self.zone_key(length))
        gas = apart(conditions.outside, conditions.inside)
        wall = bore.balanced_wall(gas, outer * self._shape.plain.bore_area)
        return LocalFilm(bore, bore.film(wall))

    def _bore_in(self, conditions: Conditions) -> Bore:
        flow, quality = dict(self._flow), conditions.quality
        if quality is not None and 0 <= quality <= 1:
            flow["quality"] = quality
        elif quality is not None:
            flow.pop("quality", None)
            flow["fluid"] = "water" if quality < 0 else "steam"
        return Bore(self._shape, flow, conditions.inside)

    def _film_coefficient(self, row: int, interval: int) -> float | None:
        local = self._films.get((row, interval))
        return (
            local.film.coefficient if local else self._first_guess.inside_film_coefficient_W_per_m2K
        )

    def _of_rows(self) -> Floats:
        """The W/K of a whole row, shaped (row, interval).

        An interval that a row's fluid has not reached yet takes its film from those that it has.
        """
        known: dict[int, list[int]] = defaultdict(list)
        for row, interval in sorted(self._films):
            known[row].append(interval)
        resistances = []
        for row in range(self.bank.rows):
            intervals = known[row] or [0]
            films = [self.film_resistance(self._film_coefficient(row, at)) for at in intervals]
            outer = {zone: self._outer_resistance(row, zone) for zone in set(self._zone_numbers)}
            of_films = np.interp(range(len(self._phases)), intervals, films)
            resistances.append(of_films + [outer[zone] for zone in self._zone_numbers])
        return row_length(self.case) / np.array(resistances)


def _change(state: BankState, old: Floats, new: Floats) -> float:
    """The mean relative change of the conductances, with each length counted by its heat."""
    changes = np.abs(new / old - 1).tolist()
    total = sum(abs(length.heat) for length in state.lengths)
    weighted = sum(abs(at.heat) * changes[at.row][at.interval] for at in state.lengths)
    return float(weighted / total) if total else 0.0
