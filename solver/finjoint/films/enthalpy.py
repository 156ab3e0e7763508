"""A fluid's temperature against its enthalpy, over the span that a bank can take it through."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from finjoint.films import properties
from finjoint.films.correlations import Flow

_POINTS = 48


@dataclass(frozen=True)
class Stream:
    """Enthalpies are in J/kg, from any datum. `boiling` has those of saturated water and steam."""

    enthalpies: list[float]
    temperatures: list[float]
    inlet: float
    boiling: tuple[float, float] | None = None

    def at(self, enthalpy: float) -> tuple[float, float]:
        """The temperature, and its slope against the enthalpy."""
        known, kelvins = self.enthalpies, self.temperatures
        upper = bisect(known, enthalpy, 1, len(known) - 1)
        slope = (kelvins[upper] - kelvins[upper - 1]) / (known[upper] - known[upper - 1])
        return kelvins[upper] + slope * (enthalpy - known[upper]), slope

    def quality(self, enthalpy: float) -> float | None:
        """Under 0 for cooler water and over 1 for superheated steam; None if it cannot boil."""
        if self.boiling is None:
            return None
        return (enthalpy - self.boiling[0]) / (self.boiling[1] - self.boiling[0])


def held_at(temperature: float) -> Stream:
    return Stream([0.0, 1.0], [temperature, temperature], 0.0)


def stream_of(flow: Flow, inlet: float, other_inlet: float) -> Stream:
    if "density" in flow:
        return Stream([0.0, flow["specific_heat"]], [inlet, inlet + 1], 0.0)
    if flow["fluid"] in ("water", "steam"):
        return _water(flow, inlet, other_inlet)
    if flow["fluid"] == "air":
        kelvins = _span(inlet, other_inlet, 150.0, 2000.0)
        return _gas(lambda t: properties.dry_air("outside", t, flow["pressure"]), kelvins, inlet)
    kelvins = _span(inlet, other_inlet, properties.TRIPLE_POINT, 2000.0)
    return _gas(
        lambda t: properties.flue_gas(flow["composition"], t, flow["pressure"]), kelvins, inlet
    )


def _span(inlet: float, other_inlet: float, lowest: float, highest: float) -> list[float]:
    low, high = sorted((inlet, other_inlet))
    ends = max(low - 1, lowest), min(high + 1, highest)
    return sorted({*np.linspace(*ends, _POINTS).tolist(), inlet})


def _gas(
    at: Callable[[float], properties.Properties], kelvins: list[float], inlet: float
) -> Stream:
    capacities = [at(middle).heat_capacity for middle in np.convolve(kelvins, [0.5, 0.5], "valid")]
    enthalpies = [0.0, *np.cumsum(capacities * np.diff(kelvins)).tolist()]
    return Stream(enthalpies, kelvins, enthalpies[kelvins.index(inlet)])


def _water(flow: Flow, inlet: float, other_inlet: float) -> Stream:
    pressure = flow["pressure"]
    kelvins = _span(inlet, other_inlet, properties.TRIPLE_POINT, properties.HOTTEST_STEAM)
    boiling = properties.boiling_point(pressure)
    if boiling is None:
        enthalpies = [properties.water_enthalpy(kelvin, pressure) for kelvin in kelvins]
        return Stream(enthalpies, kelvins, enthalpies[kelvins.index(inlet)])
    water, steam = (properties.water_enthalpy(boiling + hair, pressure) for hair in (-1e-4, 1e-4))
    kelvins = [
        kelvin
        for kelvin in (*kelvins, boiling - 0.5, boiling + 0.5)
        if abs(kelvin - boiling) > 1e-3
    ]
    points = {properties.water_enthalpy(kelvin, pressure): kelvin for kelvin in kelvins}
    points = dict(sorted((points | {water: boiling, steam: boiling}).items()))
    if "quality" in flow:
        start = water + flow["quality"] * (steam - water)
    elif flow["fluid"] == "steam" and inlet <= boiling + 1e-3:
        start = steam
    else:
        start = properties.water_enthalpy(inlet, pressure)
    return Stream(list(points), list(points.values()), start, (water, steam))
