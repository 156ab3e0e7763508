"""Named materials: conductivity, its source, and the temperatures that the source covers."""

import math
from dataclasses import dataclass

import numpy as np

from finjoint.conduction.conductivity import Conductivity


@dataclass(frozen=True)
class Material:
    conductivity: Conductivity
    valid: tuple[float, float] = (0.0, math.inf)
    source: str = ""
    name: str = ""

    @classmethod
    def tabulated(cls, rows: dict[float, float], source: str = "", name: str = "") -> "Material":
        table = Conductivity(tuple(rows), tuple(rows.values()))
        return cls(table, (min(rows), max(rows)), source, name)


def _air() -> dict[float, float]:
    """A fit of ln k to ln(T / 500 K), so that a plain case need not load a property library."""
    kelvin = np.arange(150.0, 2001.0, 2.0)
    fit = [-3.220262, 0.783396, -0.046818, 0.018748, 0.002432, -0.000392]
    values = np.exp(np.polynomial.polynomial.polyval(np.log(kelvin / 500), fit))
    return dict(zip(kelvin.tolist(), values.tolist(), strict=True))


AIR = Material.tabulated(_air(), "Lemmon and Jacobsen 2004, at one atmosphere", "air")

METALS = {
    metal.name: metal
    for metal in (
        Material.tabulated({293.15: 53.334, 1073.15: 27.36}, "EN 1993-1-2", "carbon-steel"),
        Material.tabulated({293.15: 14.854, 1473.15: 29.84}, "EN 1993-1-2", "stainless-steel"),
        Material.tabulated(
            {300: 237, 400: 240, 500: 236, 600: 231}, "Ho et al. 1972, pure metal", "aluminium"
        ),
        Material.tabulated(
            {300: 401, 400: 393, 500: 386, 600: 379}, "Ho et al. 1972, pure metal", "copper"
        ),
        Material(
            Conductivity.constant(110.0), (273.15, 373.15), "the value at 20 °C", "admiralty-brass"
        ),
    )
}

ALIASES = {
    "p265gh": "carbon-steel",
    "dc01": "carbon-steel",
    "mild-steel": "carbon-steel",
    "stainless": "stainless-steel",
    "aluminum": "aluminium",
    "admiralty": "admiralty-brass",
    "admiralty-metal": "admiralty-brass",
}
