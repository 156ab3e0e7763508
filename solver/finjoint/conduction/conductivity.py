"""Thermal conductivity as a function of temperature."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finjoint_mesh.arrays import Floats

# A smaller change of slope than this, relative and per kelvin, is a smooth curve's sampling.
_SHARP_BEND = 1e-5


@dataclass(frozen=True)
class Conductivity:
    """W/(m·K) against kelvin: linear between rows, flat outside them. One row is a constant."""

    temperatures: tuple[float, ...]
    values: tuple[float, ...]

    def __hash__(self) -> int:
        """Caches hash whole models, and a table can be long."""
        return hash((len(self.values), self.values[0], self.values[-1]))

    @classmethod
    def constant(cls, value: float) -> "Conductivity":
        return cls((0.0,), (value,))

    @cached_property
    def is_constant(self) -> bool:
        return len(set(self.values)) == 1

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats, Floats]:
        rows, values = np.array(self.temperatures), np.array(self.values)
        return rows, values, np.concatenate([[0], np.diff(values) / np.diff(rows), [0]])

    @cached_property
    def kinks(self) -> Floats:
        """The temperatures at which the slope jumps."""
        rows, values, slopes = self._arrays
        return rows[np.abs(np.diff(slopes)) > _SHARP_BEND * values]

    def at(self, temperature: float) -> float:
        rows, values, _ = self._arrays
        return self.values[0] if self.is_constant else float(np.interp(temperature, rows, values))

    def over(self, temperatures: Floats) -> Floats:
        rows, values, _ = self._arrays
        return np.asarray(np.interp(temperatures, rows, values))

    def mixed(self, other: "Conductivity", share: float) -> "Conductivity":
        """`share` of this material conducting in parallel with the rest of the other."""
        rows = np.union1d(self.temperatures, other.temperatures)
        values = share * self.over(rows) + (1 - share) * other.over(rows)
        return Conductivity(tuple(rows.tolist()), tuple(values.tolist()))
