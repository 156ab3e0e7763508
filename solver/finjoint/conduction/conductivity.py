"""Thermal conductivity as a function of temperature."""

import math
from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from finjoint_mesh.arrays import Floats

# A row is a kink if the slope jumps there by more than this share of k per kelvin. Smaller jumps
# come from tabulating a smooth curve.
_KINK_THRESHOLD = 1e-5


@dataclass(frozen=True)
class Conductivity:
    """A table of k in W/(m·K) against kelvin: linear between its rows, and flat outside them."""

    temperatures: tuple[float, ...]
    values: tuple[float, ...]

    def __hash__(self) -> int:
        """Hash only a few values, because caches hash whole models and a table can be long."""
        return hash((len(self.values), self.values[0], self.values[-1]))

    @classmethod
    def constant(cls, value: float) -> "Conductivity":
        return cls((0.0,), (value,))

    @cached_property
    def is_constant(self) -> bool:
        return len(set(self.values)) == 1

    @cached_property
    def _table(self) -> Floats:
        return np.array([self.temperatures, self.values])

    @cached_property
    def _slopes(self) -> list[float]:
        """dk/dT below the first row, and then above each row."""
        return [0.0, *(np.diff(self.values) / np.diff(self.temperatures)).tolist(), 0.0]

    @cached_property
    def _relative_jumps(self) -> Floats:
        """The jump in the slope at each row, over k there."""
        return np.asarray(np.abs(np.diff(self._slopes)) / self.values)

    @cached_property
    def _integrals(self) -> list[float]:
        """∫ k dT from the first row to each row."""
        temperatures, values = self._table
        return [0.0, *np.cumsum(np.diff(temperatures) * (values[1:] + values[:-1]) / 2).tolist()]

    @cached_property
    def kinks(self) -> Floats:
        """The temperatures at which the slope jumps."""
        return np.asarray(self._table[0, self._relative_jumps > _KINK_THRESHOLD])

    def has_kink(self, coldest: float, hottest: float) -> bool:
        return bisect_left(self.kinks, coldest) != bisect_left(self.kinks, hottest)

    def slope_jumps(self, coldest: Floats, hottest: Floats) -> Floats:
        """For each range of temperature, the root sum square of the relative jumps in slope."""
        rows = self._table[0]
        squares = np.append(0.0, np.cumsum(self._relative_jumps**2))
        within = squares[rows.searchsorted(hottest)] - squares[rows.searchsorted(coldest)]
        return np.asarray(np.sqrt(within))

    def at(self, temperature: float) -> float:
        """k at one temperature. The formulae call this often, and NumPy is slow on one number."""
        interval = bisect_right(self.temperatures, temperature)
        row = max(interval - 1, 0)
        return self.values[row] + self._slopes[interval] * (temperature - self.temperatures[row])

    def at_each(self, temperatures: Floats) -> Floats:
        return np.asarray(np.interp(temperatures, *self._table))

    def temperature_after(self, start: float, integral: float) -> float:
        """Invert Kirchhoff's transform: find T such that ∫ k dT from `start` to T is `integral`."""
        row = max(bisect_right(self.temperatures, start) - 1, 0)
        mean = (self.values[row] + self.at(start)) / 2
        target = self._integrals[row] + mean * (start - self.temperatures[row]) + integral

        # Within the interval that holds the target, k is linear and so the integral is quadratic.
        interval = bisect_right(self._integrals, target)
        row = max(interval - 1, 0)
        remainder = target - self._integrals[row]
        k_at_row = self.values[row]
        k_at_end = math.sqrt(max(k_at_row**2 + 2 * self._slopes[interval] * remainder, 0.0))
        return self.temperatures[row] + 2 * remainder / (k_at_row + k_at_end)

    def mixed(self, other: "Conductivity", share: float) -> "Conductivity":
        """The conductivity of `share` of this material in parallel with the rest of `other`."""
        rows = np.union1d(self.temperatures, other.temperatures)
        values = share * self.at_each(rows) + (1 - share) * other.at_each(rows)
        return Conductivity(tuple(rows.tolist()), tuple(values.tolist()))
