"""The grip of a pressed-on fin, which loosens as the fin outgrows its tube.

The model is Gardner and Carnavos's (1960), from Lamé's rings. A pressure P between the fin and the
tube strains them apart by c P, where c is their *compliance*. The fin was put on with a pressure
P₀, and heat makes it outgrow the tube by a strain e. What is left is P₀ - e / c. If that would be
negative, there is a gap of (d / 2) (e - c P₀) instead, whose gas adds to the contact's resistance.

That resistance changes the temperatures, and so e. A *balance* is an added resistance whose own
temperatures give just that gap. Substituting one into the other oscillates, so it is bracketed.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from finjoint.case.model import Grip, Model
from finjoint.conduction.field import Field
from finjoint.errors import SolveError
from finjoint.simulation.accuracy import Estimate, solve_to_tolerance
from finjoint.simulation.cell import finned_cell
from finjoint_mesh import lagrange
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS

# A fin whose shortfall of pressure is under this share of that pressure's error counts as shut.
_STILL_SHUT = 0.1
# The scan for balances covers these shares of the greatest resistance that could be one.
_SCANNED = np.geomspace(0.003, 1, 9)
# This many m²·K/W are those of some centimetres of air, which no fin can open.
_INSULATING = 1.0


@dataclass(frozen=True)
class GripState:
    """A solve with one resistance added to the contact, and the grip at its temperatures."""

    model: Model
    estimate: Estimate
    added_resistance: float
    pressure: float  # P₀ - e / c, which is negative if there is a gap
    pressure_error: float
    gap_per_pressure: float  # c d / 2
    gap_conductivity: float

    @property
    def gap(self) -> float:
        return self.added_resistance * self.gap_conductivity

    @property
    def resistance(self) -> float:
        """That of the whole contact, with its gap."""
        assert self.model.grip is not None
        return self.model.grip.resistance + self.added_resistance

    @property
    def resistance_per_pressure(self) -> float:
        return self.gap_per_pressure / self.gap_conductivity

    @property
    def imbalance(self) -> float:
        """The resistance of the gap that the temperatures give, less that which was added."""
        return -self.pressure * self.resistance_per_pressure - self.added_resistance


class SettledGrip(NamedTuple):
    state: GripState  # the balance with the least gap, which warming from cold reaches
    gap_error: float
    shut: GripState  # the solve with no gap, which need not be a balance
    other: GripState | None  # a stable balance with a wider gap


def settle_grip(
    model: Model, tolerance: float, with_films: Callable[[Model], Model] = lambda model: model
) -> SettledGrip:
    """Find the gap and the temperatures together. `with_films` gives a model its own films."""
    # An open gap magnifies the temperatures' error, so it may take a finer mesh.
    for mesh_tolerance in (tolerance, tolerance / 10):
        settled = _settled(model, mesh_tolerance, with_films)
        if settled.state.estimate.is_enough_for(tolerance):
            break
    return settled


def _settled(model: Model, tolerance: float, with_films: Callable[[Model], Model]) -> SettledGrip:
    from scipy.optimize import brentq  # It is slow to load, and most cases have no grip.

    @cache
    def state_at(added_resistance: float) -> GripState:
        opened = with_films(model.with_gap_resistance(added_resistance))
        return _state(opened, solve_to_tolerance(finned_cell(opened), tolerance), added_resistance)

    def imbalance(added_resistance: float) -> float:
        return state_at(float(added_resistance)).imbalance

    shut = state_at(0.0)
    is_shut = shut.pressure >= -_STILL_SHUT * shut.pressure_error
    balances = [0.0] if is_shut else []
    for low, high in pairwise(_scan(state_at, is_shut)):
        # A balance is stable where a wider gap would shrink, and a narrower one would grow.
        if imbalance(low) > 0 >= imbalance(high) and (low > 0 or not is_shut):
            balances.append(
                brentq(imbalance, low, high, xtol=1e-4 * tolerance * high, rtol=tolerance / 10)
            )
    if not balances:
        raise SolveError("The gap under the fin did not settle.")
    state = state_at(balances[0])
    other = state_at(balances[-1]) if len(balances) > 1 else None
    resistance_error = state.pressure_error * state.resistance_per_pressure
    if state.pressure < state.pressure_error and resistance_error:
        nearby = state_at(state.added_resistance + resistance_error)
        state, resistance_error = _with_errors_of_the_gap(state, nearby)
    else:
        resistance_error = 0.0
    return SettledGrip(state, resistance_error * state.gap_conductivity, shut, other)


def _scan(state_at: Callable[[float], GripState], is_shut: bool) -> list[float]:
    """Return rising resistances between which every stable balance is bracketed."""
    shut = state_at(0.0)
    if shut.model.is_only_cooled:
        # The tube heats the fin, so a gap cools it and there is one balance. The gap's gas cools
        # too, and the factor allows for its lower conductivity.
        return [0.0] if is_shut else [0.0, 10 * shut.imbalance]

    # The gas heats the fin, so a gap feeds itself. No balance is wider than the gap that a wider
    # one gives, and the first to try all but insulates the fin. The margin is for the gas in it.
    greatest = _INSULATING
    while (narrower := 1.5 * (state_at(greatest).imbalance + greatest)) < greatest / 2:
        if narrower <= 0 or (is_shut and narrower < 1e-6 * greatest):
            return [0.0]
        greatest = narrower
    resistances = [0.0, *(max(greatest, narrower) * _SCANNED).tolist()]
    if is_shut and all(state_at(each).imbalance <= 0 for each in resistances[1:]):
        resistances = sorted([*resistances, _nearest_to_balance(state_at, resistances)])
    return resistances


def _nearest_to_balance(state_at: Callable[[float], GripState], scanned: list[float]) -> float:
    """Two balances may lie close together, round a peak of the imbalance that a scan misses."""
    from scipy.optimize import minimize_scalar

    peak = max(range(len(scanned) - 1), key=lambda index: state_at(scanned[index]).imbalance)
    low, high = scanned[max(peak - 1, 0)], scanned[peak + 1]
    if peak == 0:
        return high
    found = minimize_scalar(
        lambda each: -state_at(float(each)).imbalance,
        bounds=(low, high),
        options={"xatol": high / 50},
    )
    return float(found.x)


def _with_errors_of_the_gap(state: GripState, nearby: GripState) -> tuple[GripState, float]:
    """Add to a balance's errors what the error of its gap can do, and return that gap's error too.

    `nearby` has as much more resistance as the temperatures' error could give. The balance itself
    moves by more than that if the gap feeds itself, and by less if it does the opposite.
    """
    step = nearby.added_resistance - state.added_resistance
    steps = step / max(abs(nearby.imbalance - state.imbalance), 1e-3 * step)
    estimate, difference = state.estimate, abs(state.model.driving_difference)
    here, there = estimate.solution, nearby.estimate.solution
    estimate = replace(
        estimate,
        heat_rate_error=estimate.heat_rate_error
        + steps * abs(there.heat_rate / here.heat_rate - 1),
        tip_error=estimate.tip_error
        + steps * abs(there.tip_temperature - here.tip_temperature) / difference,
    )
    return replace(state, estimate=estimate), steps * step


def _state(model: Model, estimate: Estimate, added_resistance: float) -> GripState:
    grip, shape, field = model.grip, model.shape, estimate.solution.field
    assert grip is not None
    inner = ("tube",) if grip.surface == "bond" else WALL_REGIONS
    outer = [region for region in (*WALL_REGIONS, *FIN_METAL_REGIONS) if region not in inner]
    outgrowth = _mean_strain(grip, field, outer) - _mean_strain(grip, field, inner)

    # The rings' radii are those of the bore, of the contact and of the fin's tip.
    bore, tip = shape.plain.bore_radius, shape.radius + shape.height
    contact = shape.radius - (shape.sleeve if grip.surface == "bond" else 0.0)
    fin, tube = grip.material_of("fin"), grip.material_of("tube")
    fin_temperature = field.mean(outer)
    fin_ring = (tip**2 + contact**2) / (tip**2 - contact**2) + fin.poisson_ratio
    tube_ring = (contact**2 + bore**2) / (contact**2 - bore**2) - tube.poisson_ratio
    compliance = float(
        fin_ring / fin.youngs_modulus.at(fin_temperature)
        + shape.thickness / shape.pitch * tube_ring / tube.youngs_modulus.at(field.mean(inner))
    )

    temperature_error = estimate.tip_error * abs(model.driving_difference)
    expansion = max(float(metal.expansion.at(fin_temperature)) for metal in (fin, tube))
    return GripState(
        model,
        estimate,
        added_resistance,
        pressure=grip.pressure - outgrowth / compliance,
        pressure_error=expansion * temperature_error / compliance,
        gap_per_pressure=contact * compliance,
        gap_conductivity=grip.gap_conductivity.at(_mean_of_both_faces(field, grip.surface)),
    )


def _mean_strain(grip: Grip, field: Field, regions: Iterable[str]) -> float:
    """Return the volume mean of the free thermal strain."""
    points, _ = lagrange.gauss(len(field.nodes))
    volumes = field.mesh.measure(len(points)) * field.mesh.sample(points)[0]
    temperatures = field.temperature(points)
    total = volume = 0.0
    for region, cells in field.mesh.topology.regions.items():
        if region in regions:
            strains = grip.material_of(region).thermal_strain(temperatures[cells])
            total += np.vdot(volumes[cells], strains)
            volume += volumes[cells].sum()
    return float(total / volume)


def _mean_of_both_faces(field: Field, surface: str) -> float:
    """Return the mean temperature of an interface, which is that of the gas in its gap."""
    topology = field.mesh.topology
    sides = topology.surfaces[surface]
    at_nodes = (topology.on_side(field.values, sides) + topology.across(field.values, sides)) / 2
    points, weights = lagrange.gauss(len(field.nodes))
    ends = field.mesh.points[topology.on_side(topology.cells, sides)]
    lengths = np.linalg.norm(ends[:, -1] - ends[:, 0], axis=1)
    means = at_nodes @ lagrange.basis(field.nodes, points).T @ weights
    return float(np.average(means, weights=lengths))
