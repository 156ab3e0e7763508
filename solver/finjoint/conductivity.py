"""Thermal conductivity as a function of temperature."""

from dataclasses import dataclass

import numpy as np

from finjoint_mesh.blocks import Floats


@dataclass(frozen=True)
class Conductivity:
    """W/(m·K) against kelvin: linear between rows, flat outside them. One row is a constant."""

    temperatures: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def constant(cls, value: float) -> "Conductivity":
        return cls((0.0,), (value,))

    @property
    def is_constant(self) -> bool:
        return len(set(self.values)) == 1

    def at(self, temperature: float) -> float:
        if len(self.values) == 1:
            return self.values[0]
        return float(np.interp(temperature, self.temperatures, self.values))

    def with_slope(self, temperatures: Floats) -> tuple[Floats, Floats]:
        slopes = np.concatenate([[0], np.diff(self.values) / np.diff(self.temperatures), [0]])
        return (
            np.interp(temperatures, self.temperatures, self.values),
            slopes[np.searchsorted(self.temperatures, temperatures)],
        )

    def mixed(self, other: "Conductivity", share: float) -> "Conductivity":
        """`share` of this material conducting in parallel with the rest of the other."""
        rows = tuple(sorted({*self.temperatures, *other.temperatures}))
        return Conductivity(
            rows, tuple(share * self.at(t) + (1 - share) * other.at(t) for t in rows)
        )
