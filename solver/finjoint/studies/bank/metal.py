"""The hottest and the coldest metal of a bank.

The two inlet temperatures are a pair that no tube in counterflow sees, so the metal is solved
wherever in a row it may be at an extreme.
"""

from collections.abc import Iterator
from typing import NamedTuple

from finjoint.case.case import Case, contents_of, flow_of, streams_of
from finjoint.films.properties import saturated
from finjoint.results.quantities import QUANTITIES
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for
from finjoint.studies.bank.exchanger import Exchanger, Place, RowState
from finjoint.studies.local_conditions import case_at, difference_in

METAL_KEYS = [name for name, quantity in QUANTITIES.items() if quantity.is_of_metal]
# A boiling film improves along the tube, so a tube may take this much more than its inlet shows.
_HEAT_ALLOWANCE = 1.2
# Water is taken as liquid, and steam as dry, this share of the latent heat from saturation.
_SINGLE_PHASE = 1e-3


class Extreme(NamedTuple):
    value: float
    row: int  # Counted from the outside fluid's inlet, from 1.


def solve_at(case: Case, bank: Exchanger, place: Place) -> Result:
    """Solve one tube with both fluids in their states at a place in the bank."""
    inside = bank.fluid.temperature(place.enthalpy)
    return solve_for(case_at(case, place.gas, inside, bank.fluid.quality(place.enthalpy)))


def solve_candidates(
    case: Case, bank: Exchanger, states: list[RowState], is_coldest: bool
) -> list[list[Result]]:
    """For each row, the tube at every place where its metal may be hottest, or coldest."""
    return [
        [solve_at(case, bank, place) for place in _candidates(bank, state, is_coldest)]
        for state in states
    ]


def _candidates(bank: Exchanger, state: RowState, is_coldest: bool) -> Iterator[Place]:
    """A row's ends, and where its water changes phase, since a single phase has the poorer film."""
    ends = state.cold_ends if is_coldest else state.hot_ends
    by_gas = (min if is_coldest else max)(ends, key=lambda place: place.gas)
    lowest = min(ends, key=lambda place: place.enthalpy)
    highest = max(ends, key=lambda place: place.enthalpy)
    yield from dict.fromkeys((by_gas, lowest, highest))
    if water := bank.fluid.saturation:
        step = _SINGLE_PHASE * water.latent_heat
        for enthalpy in (water.liquid.enthalpy - step, water.vapour.enthalpy + step):
            if lowest.enthalpy < enthalpy < highest.enthalpy:
                yield Place(by_gas.gas, enthalpy)


def extremes_of(candidates: list[list[Result]], is_coldest: bool) -> dict[str, Extreme]:
    """Each of METAL_KEYS that is defined, where it is hottest or coldest among the candidates."""
    extremes = {}
    for name in METAL_KEYS:
        values = [
            Extreme(value, row)
            for row, results in enumerate(candidates, start=1)
            for result in results
            if (value := getattr(result, name)) is not None
        ]
        # The margin to the fin's limit is least where the metal is hottest.
        is_least = is_coldest if QUANTITIES[name].is_celsius else not is_coldest
        if values:
            extremes[name] = (min if is_least else max)(values, key=lambda extreme: extreme.value)
    return extremes


def is_hottest_at_the_inlets(case: Case, at_inlets: Result) -> bool:
    """Whether hot gas meets a fluid that keeps its temperature, as water does while it boils."""
    inside, contents = flow_of(case, "inside"), contents_of(case)
    if difference_in(case) < 0 or (inside and "quality" not in inside):
        return False
    if not inside:
        return True
    passes = max(contents.rows * contents.tubes_per_row / streams_of(case), 1.0)
    heat_per_stream = at_inlets.heat_rate_W_per_m * passes * case.value("tube.length")
    water_flow = inside["mass_flow"] * (1 - inside["quality"])
    heat_to_run_dry = water_flow * saturated(inside["pressure"]).latent_heat
    return bool(_HEAT_ALLOWANCE * heat_per_stream < heat_to_run_dry)
