"""A fluid's temperature against its enthalpy, over the span that a bank can take it through."""

from bisect import bisect
from dataclasses import dataclass

import numpy as np

from finjoint.films import properties
from finjoint.films.properties import Flow, Saturation

_POINTS = 48
_SATURATED = 1e-3  # Water that is within this many kelvin of boiling is taken as saturated.


@dataclass(frozen=True)
class Stream:
    """A table of kelvin against enthalpy, in J/kg from any datum, and the inlet's enthalpy."""

    enthalpies: list[float]
    temperatures: list[float]
    inlet: float
    saturation: Saturation | None = None  # For water that can boil.

    def temperature_and_slope(self, enthalpy: float) -> tuple[float, float]:
        """T and dT/dh. The table's first and last pieces extend beyond it."""
        h, t = self.enthalpies, self.temperatures
        upper = bisect(h, enthalpy, 1, len(h) - 1)
        slope = (t[upper] - t[upper - 1]) / (h[upper] - h[upper - 1])
        return t[upper] + slope * (enthalpy - h[upper]), slope

    def temperature(self, enthalpy: float) -> float:
        return self.temperature_and_slope(enthalpy)[0]

    def quality(self, enthalpy: float) -> float | None:
        """Under 0 for subcooled water and over 1 for superheated steam; None if it cannot boil."""
        if self.saturation is None:
            return None
        return (enthalpy - self.saturation.liquid.enthalpy) / self.saturation.latent_heat


def held_at(temperature: float) -> Stream:
    return Stream([0.0, 1.0], [temperature, temperature], 0.0)


def stream_of(flow: Flow, inlet: float, other_inlet: float) -> Stream:
    """The fluid of a flow, between its own inlet temperature and the other side's."""
    if properties.are_given(flow):
        return Stream([0.0, flow["specific_heat"]], [inlet, inlet + 1], 0.0)
    if properties.is_water(flow):
        return _water(flow, inlet, other_inlet)
    known = properties.AIR_RANGE if flow["fluid"] == "air" else properties.FLUE_GAS_RANGE
    kelvins = _span(inlet, other_inlet, *known)
    middles = np.convolve(kelvins, [0.5, 0.5], "valid")
    capacities = [properties.outside_fluid(flow, middle).heat_capacity for middle in middles]
    enthalpies = [0.0, *np.cumsum(capacities * np.diff(kelvins)).tolist()]
    return Stream(enthalpies, kelvins, enthalpies[kelvins.index(inlet)])


def _span(inlet: float, other_inlet: float, lowest: float, highest: float) -> list[float]:
    """The table's temperatures: the inlet's, and even steps to a kelvin beyond both inlets."""
    low, high = sorted((inlet, other_inlet))
    steps = np.linspace(max(low - 1, lowest), min(high + 1, highest), _POINTS)
    return sorted({*steps.tolist(), inlet})


def _water(flow: Flow, inlet: float, other_inlet: float) -> Stream:
    pressure = flow["pressure"]
    kelvins = _span(inlet, other_inlet, properties.TRIPLE_POINT, properties.HOTTEST_STEAM)
    boiling = properties.boiling_point(pressure)
    if boiling is None:
        enthalpies = [properties.water_at(kelvin, pressure).enthalpy for kelvin in kelvins]
        return Stream(enthalpies, kelvins, enthalpies[kelvins.index(inlet)])
    water = properties.saturated(pressure)
    table = {water.liquid.enthalpy: boiling, water.vapour.enthalpy: boiling}
    for kelvin in (*kelvins, boiling - 0.5, boiling + 0.5):
        if abs(kelvin - boiling) > _SATURATED:
            table[properties.water_at(kelvin, pressure).enthalpy] = kelvin
    if "quality" in flow:
        at_inlet = water.liquid.enthalpy + flow["quality"] * water.latent_heat
    elif flow["fluid"] == "steam" and inlet <= boiling + _SATURATED:
        at_inlet = water.vapour.enthalpy
    else:
        at_inlet = properties.water_at(inlet, pressure).enthalpy
    enthalpies = sorted(table)
    return Stream(enthalpies, [table[enthalpy] for enthalpy in enthalpies], at_inlet, water)
