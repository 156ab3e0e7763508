"""The duty of a whole tube, whose section may change along it."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from finjoint.analytic.arguments import require_positive
from finjoint.case.case import Case, contents_of, model_of, require_case
from finjoint.case.model import CELSIUS_ZERO
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.arguments import as_count, as_flag, as_number
from finjoint.simulation.solve import solve_for, with_mass_flows
from finjoint.studies.local_conditions import case_at, difference_in
from finjoint_mesh.arrays import Floats


@dataclass(frozen=True)
class Duty:
    """`duty_W` is positive into the tube's fluid. The arrays run from the outside inlet."""

    duty_W: float
    outside_outlet_C: float
    inside_outlet_C: float
    position_m: Floats
    outside_C: Floats
    inside_C: Floats
    warnings: tuple[str, ...]


class _Stream(NamedTuple):
    inlet: float  # K
    capacity: float  # mass flow times specific heat, W/K


def march(
    section: Case | Callable[[float], Case],
    *,
    length_m: float,
    outside_capacity_W_per_K: float,
    inside_capacity_W_per_K: float,
    counterflow: bool = True,
    steps: int = 10,
) -> Duty:
    """March both fluids along a tube.

    `section` is a case, or gives one for a distance in metres from the outside fluid's inlet.
    The temperatures of the case at 0 are the inlet temperatures. A capacity is mass flow times
    specific heat; `math.inf` holds that fluid's temperature. Each step is solved exactly, as
    an ε-NTU exchanger whose UA is that at its midpoint. A velocity in a case is that at the case's
    temperature; the mass that it carries is kept along the tube.
    """
    outside_capacity = as_number("outside_capacity_W_per_K", outside_capacity_W_per_K, "W/K")
    inside_capacity = as_number("inside_capacity_W_per_K", inside_capacity_W_per_K, "W/K")
    length_m = as_number("length_m", length_m, "m")
    steps = as_count("steps", steps, 10_000)
    counterflow = as_flag("counterflow", counterflow)
    require_positive(length_m=length_m)
    if not (outside_capacity > 0 and inside_capacity > 0):
        raise CaseError(
            f"The capacities, {outside_capacity} and {inside_capacity} W/K, must be above 0."
        )

    def section_at(position: float) -> Case:
        case = section(position) if callable(section) else section
        require_case(case, "section")
        return case

    at_inlet = section_at(0.0)
    if not contents_of(at_inlet).has("inside.temperature") and inside_capacity != math.inf:
        raise CaseError(
            "inside_capacity_W_per_K: must be math.inf for a tube that is held at one temperature, "
            "as by boiling or condensing"
        )
    outside = _Stream(at_inlet.value("outside.temperature"), outside_capacity)
    inside = _Stream(at_inlet.value("inside.temperature"), inside_capacity)
    positions = np.linspace(0, length_m, steps + 1)
    cases = [with_mass_flows(section_at(float(x))) for x in _midpoints(positions)]

    # The conductances depend on the temperatures, so the two are found by turns until they settle.
    outside_K = np.full(steps + 1, outside.inlet)
    inside_K = np.full(steps + 1, inside.inlet)
    for _ in range(50):
        states = zip(cases, _midpoints(outside_K), _midpoints(inside_K), strict=True)
        local_cases = [case_at(*state) for state in states]
        for case in local_cases:
            _require_heat_from_the_gas(case, outside)
        per_metre, warnings = _conductances(local_cases)
        previous = outside_K, inside_K
        conductances = per_metre * length_m / steps
        duty, outside_K, inside_K = _exchange(conductances, outside, inside, counterflow)
        change = np.abs(np.subtract((outside_K, inside_K), previous)).max()
        if change <= 2e-5 * abs(outside.inlet - inside.inlet):
            outside_C, inside_C = outside_K - CELSIUS_ZERO, inside_K - CELSIUS_ZERO
            outlets = float(outside_C[-1]), float(inside_C[0 if counterflow else -1])
            return Duty(duty, *outlets, positions, outside_C, inside_C, warnings)
    raise SolveError("The temperatures along the tube did not settle; try more steps.")


def _midpoints(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2


def _require_heat_from_the_gas(case: Case, outside: _Stream) -> None:
    """Refuse radiation from other surroundings, unless one conductance to the gas can stand for it.

    It can if the gas's temperature is held, and stays well apart from the tube fluid's.
    """
    if not contents_of(case).has("outside.radiation_temperature"):
        return
    is_apart = abs(difference_in(case)) > 0.1 * abs(model_of(case).driving_difference)
    if not (math.isinf(outside.capacity) and is_apart):
        raise CaseError(
            "outside.radiation_temperature: march takes all the heat from the gas. With this key "
            "it needs outside_capacity_W_per_K = math.inf, and two fluids whose temperatures stay "
            "well apart."
        )


def _conductances(cases: Iterable[Case]) -> tuple[Floats, tuple[str, ...]]:
    """Return each case's conductance per metre of tube, in W/(m·K), and all their warnings."""
    conductances = []
    warnings: list[str] = []
    for case in cases:
        result = solve_for(case)
        conductances.append(result.heat_rate_W_per_m / difference_in(case))
        warnings += result.warnings
    return np.array(conductances), tuple(dict.fromkeys(warnings))


def _exchange(
    conductances: Floats, outside: _Stream, inside: _Stream, counterflow: bool
) -> tuple[float, Floats, Floats]:
    """Return the duty, and the outside and inside temperatures at the ends of the steps.

    With UA the conductance summed from the outside inlet, in W/K, the fluids' difference goes as
    exp(-UA (1/C_outside ± 1/C_inside)), with the minus for counterflow. The heat is its integral.
    """
    decay = 1 / outside.capacity + (-1 if counterflow else 1) / inside.capacity
    ua = np.concatenate([[0], np.cumsum(conductances)])
    # The difference is first taken as 1 K at the end where it is greatest, so nothing overflows.
    ua_from_peak = ua if decay >= 0 else ua - ua[-1]
    heat = ua_from_peak * exprel(-decay * ua_from_peak)
    heat -= heat[0]
    inlet_difference = math.exp(-decay * ua_from_peak[0])
    if counterflow:
        inlet_difference += heat[-1] / inside.capacity
    heat *= (outside.inlet - inside.inlet) / inlet_difference
    heat_taken = heat[-1] - heat if counterflow else heat
    outside_K = outside.inlet - heat / outside.capacity
    return float(heat[-1]), outside_K, inside.inlet + heat_taken / inside.capacity
