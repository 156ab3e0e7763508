"""The duty of a whole tube, whose section may change along it."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from finjoint.analytic.arguments import require_positive
from finjoint.case.case import Case, require_case
from finjoint.case.model import CELSIUS_ZERO
from finjoint.errors import CaseError, SolveError
from finjoint.parsing.arguments import as_count, as_flag, as_number
from finjoint.simulation.solve import solve_for, with_mass_flows
from finjoint.studies.local import case_at, difference_in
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
    specific heat; `math.inf` holds that fluid's temperature. Each step is an exact exchanger
    with the conductance of its middle, solved at its own temperatures. A velocity in a case is
    that at the case's temperature; the mass that it carries is kept along the tube.
    """
    capacities = (
        as_number("outside_capacity_W_per_K", outside_capacity_W_per_K, "W/K"),
        as_number("inside_capacity_W_per_K", inside_capacity_W_per_K, "W/K"),
    )
    length_m, steps = as_number("length_m", length_m, "m"), as_count("steps", steps, 10_000)
    counterflow = as_flag("counterflow", counterflow)
    require_positive(length_m=length_m)
    if not (capacities[0] > 0 and capacities[1] > 0):
        raise CaseError(
            f"The capacities, {capacities[0]} and {capacities[1]} W/K, must be above 0."
        )

    def section_at(position: float) -> Case:
        case = section(position) if callable(section) else section
        require_case(case, "section")
        return case

    if not ("inside.temperature" in section_at(0.0)._values or capacities[1] == math.inf):
        raise CaseError(
            "inside_capacity_W_per_K: must be math.inf for a tube that is held at one temperature, "
            "as by boiling or condensing"
        )
    inlets = [section_at(0.0).value(f"{side}.temperature") for side in ("outside", "inside")]
    positions = np.linspace(0, length_m, steps + 1)
    cases = [with_mass_flows(section_at(float(x))) for x in (positions[:-1] + positions[1:]) / 2]

    outside, inside = (np.full(steps + 1, inlet) for inlet in inlets)
    for _ in range(50):
        conductances, warnings = _conductances(cases, outside, inside)
        previous = outside, inside
        heat, outside, inside = _exchange(
            conductances * length_m / steps, inlets, capacities, counterflow
        )
        if np.abs(np.subtract((outside, inside), previous)).max() <= 2e-5 * abs(
            inlets[0] - inlets[1]
        ):
            outside, inside = outside - CELSIUS_ZERO, inside - CELSIUS_ZERO
            outlets = float(outside[-1]), float(inside[0 if counterflow else -1])
            return Duty(heat, *outlets, positions, outside, inside, warnings)
    raise SolveError("The temperatures along the tube did not settle; try more steps.")


def _conductances(
    cases: list[Case], outside: Floats, inside: Floats
) -> tuple[Floats, tuple[str, ...]]:
    """W/K per metre in each step, and the steps' warnings."""
    conductances, warnings = [], dict[str, None]()
    for step, case in enumerate(cases):
        gas, fluid = outside[step : step + 2].mean(), inside[step : step + 2].mean()
        result = solve_for(case_at(case, gas, fluid))
        conductances.append(result.heat_rate_W_per_m / difference_in(result.case))
        warnings |= dict.fromkeys(result.warnings)
    return np.array(conductances), tuple(warnings)


def _exchange(
    conductances: Floats, inlets: list[float], capacities: tuple[float, float], counterflow: bool
) -> tuple[float, Floats, Floats]:
    """The duty and both temperatures, whose difference is exponential in the conductance."""
    outer, inner = 1 / capacities[0], 1 / capacities[1]
    decay = outer - inner if counterflow else outer + inner
    passed = np.concatenate([[0], np.cumsum(conductances)])
    # The difference is taken as 1 at the end where it is greatest, so that nothing overflows.
    peak = 0.0 if decay >= 0 else passed[-1]
    from_peak = (passed - peak) * exprel(-decay * (passed - peak))
    heat = from_peak - from_peak[0]
    at_inlet = math.exp(decay * peak) + (inner * heat[-1] if counterflow else 0.0)
    heat = heat * (inlets[0] - inlets[1]) / at_inlet
    inside = inlets[1] + inner * (heat[-1] - heat if counterflow else heat)
    return float(heat[-1]), inlets[0] - outer * heat, inside
