"""Both fluids' states all through a cross-flow bank, given the conductance of each row.

The gas crosses the rows without mixing along the tubes' length. The tube fluid turns round, and is
mixed, between passes. A pass may take several rows, or a part of one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import root

from finjoint.errors import SolveError
from finjoint.films.enthalpy import Stream
from finjoint_mesh.arrays import Floats

_SLICES = 16  # The tubes' length is cut into this many, each with its own stream of gas.


class Place(NamedTuple):
    """The gas's temperature and the tube fluid's enthalpy, somewhere in the bank."""

    gas: float
    enthalpy: float


class RowState(NamedTuple):
    duty: float
    mean: Place
    gas_outlet: float
    hot_ends: list[Place]  # Both ends of each pass in the row, on the row's hotter side.
    cold_ends: list[Place]  # The same on its colder side.


@dataclass(frozen=True)
class Exchanger:
    """The two streams, with their whole mass flows in kg/s, and the circuit of the tubes."""

    gas: Stream
    gas_flow: float
    fluid: Stream
    fluid_flow: float
    rows: int
    passes: int
    is_counterflow: bool

    def solve(self, conductances: list[float]) -> list[RowState]:
        """The rows' states from their W/K, both in the order in which the gas meets the rows."""
        # The unknowns are the fluid's gains in enthalpy up to each later pass, over this scale.
        scale = abs(self.fluid.enthalpies[-1] - self.fluid.enthalpies[0])

        def inlets_of(gains: Floats) -> list[float]:
            return [self.fluid.inlet, *(self.fluid.inlet + scale * gains).tolist()]

        def mismatch(gains: Floats) -> Floats:
            _, duties = self._cross(conductances, inlets_of(gains))
            return np.asarray(np.cumsum(duties[:-1]) / self.fluid_flow / scale - gains)

        gains = np.zeros(self.passes - 1)
        if self.passes > 1:
            gains = root(mismatch, gains, options={"eps": 1e-10}).x
            # Boiling makes kinks, at which SciPy's search can stall. Relaxed steps then finish it.
            for _ in range(2000):
                step = mismatch(gains)
                if np.abs(step).max() < 1e-7 * max(np.abs(gains).max(), 1e-6):
                    break
                gains += step / self.passes
            else:
                raise SolveError("The temperatures between the bank's passes did not settle.")
        states, _ = self._cross(conductances, inlets_of(gains))
        return states

    def _passes_in(self, row: int) -> Iterator[tuple[int, float]]:
        """The number of each pass that has tubes in a row, and its share of that row."""
        start = self.rows - 1 - row if self.is_counterflow else row
        depth = self.rows / self.passes
        for number in range(int(start / depth), min(math.ceil((start + 1) / depth), self.passes)):
            share = min(start + 1, (number + 1) * depth) - max(start, number * depth)
            if share > 1e-9:
                yield number, share

    def _cross(
        self, conductances: list[float], inlets: list[float]
    ) -> tuple[list[RowState], list[float]]:
        """Take the gas through the rows, with the tube fluid entering its passes at `inlets`.

        Returns each row's state and each pass's duty.
        """
        gas_flow = self.gas_flow / _SLICES
        gas_in = [self.gas.inlet] * _SLICES
        duties = [0.0] * self.passes
        states = []
        for row, conductance in enumerate(conductances):
            entering = [self.gas.temperature_and_slope(enthalpy) for enthalpy in gas_in]
            heats = [0.0] * _SLICES
            mean_enthalpy = 0.0
            ends = []  # The slice and the fluid's enthalpy, at both ends of each pass.
            for number, share in self._passes_in(row):
                flow = self.fluid_flow * share * self.passes / self.rows
                enthalpy = inlets[number]
                slices = range(_SLICES)[:: -1 if number % 2 else 1]
                ends.append((slices[0], enthalpy))
                for index in slices:
                    gas, gas_slope = entering[index]
                    fluid, fluid_slope = self.fluid.temperature_and_slope(enthalpy)
                    unmixed = _on_inlet(conductance / _SLICES, gas_slope / gas_flow)
                    heat = _on_inlet(share * unmixed, fluid_slope / flow) * (gas - fluid)
                    mean_enthalpy += share * (enthalpy + heat / flow / 2) / _SLICES
                    enthalpy += heat / flow
                    heats[index] += heat
                    duties[number] += heat
                ends.append((slices[-1], enthalpy))
            gas_out = [h - heat / gas_flow for h, heat in zip(gas_in, heats, strict=True)]
            hot_ends, cold_ends = [], []
            for index, enthalpy in ends:
                sides = entering[index][0], self.gas.temperature(gas_out[index])
                hot_ends.append(Place(max(sides), enthalpy))
                cold_ends.append(Place(min(sides), enthalpy))
            before = self.gas.temperature(sum(gas_in) / _SLICES)
            after = self.gas.temperature(sum(gas_out) / _SLICES)
            mean = Place((before + after) / 2, mean_enthalpy)
            states.append(RowState(sum(heats), mean, after, hot_ends, cold_ends))
            gas_in = gas_out
        return states, duties


def _on_inlet(conductance: float, kelvin_per_watt: float) -> float:
    """Heat per kelvin of a stream's inlet difference: ε C = C (1 − exp(−UA / C)), in W/K.

    `kelvin_per_watt` is 1 / C, which is 0 for a fluid that boils or is held at its temperature.
    """
    if kelvin_per_watt <= 0:
        return conductance
    return -math.expm1(-conductance * kelvin_per_watt) / kelvin_per_watt
