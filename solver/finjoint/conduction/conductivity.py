"""Thermal conductivity as a function of temperature."""

import math
from bisect import bisect_left, bisect_right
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
    def _pieces(self) -> list[tuple[float, float, float]]:
        """Below the first row, and above each: that row's temperature and value, and the slope."""
        rows = list(zip(self.temperatures, self.values, strict=True))
        slopes = self._arrays[2].tolist()
        return [(*row, slope) for row, slope in zip([rows[0], *rows], slopes, strict=True)]

    @cached_property
    def _integrals(self) -> list[float]:
        """Of k dT, from the first row to each."""
        rows, values, _ = self._arrays
        return [0.0, *np.cumsum(np.diff(rows) * (values[1:] + values[:-1]) / 2).tolist()]

    @cached_property
    def kinks(self) -> Floats:
        """The temperatures at which the slope jumps."""
        rows, values, slopes = self._arrays
        return rows[np.abs(np.diff(slopes)) > _SHARP_BEND * values]

    def bend(self, coldest: Floats, hottest: Floats) -> Floats:
        """For each range, the root of the summed squares of its relative jumps in slope."""
        rows, values, slopes = self._arrays
        squares = np.append(0.0, np.cumsum((np.diff(slopes) / values) ** 2))
        within = squares[rows.searchsorted(hottest)] - squares[rows.searchsorted(coldest)]
        return np.asarray(np.sqrt(within))

    def has_kink(self, coldest: float, hottest: float) -> bool:
        return bisect_left(self.kinks, coldest) != bisect_left(self.kinks, hottest)

    def at(self, temperature: float) -> float:
        row, value, slope = self._pieces[bisect_right(self.temperatures, temperature)]
        return value + slope * (temperature - row)

    def after_rise(self, start: float, integral: float) -> float:
        """The temperature up to which the integral of k dT from `start` has this value, in W/m."""
        integrals = self._integrals
        piece = bisect_right(self.temperatures, start)
        row, value, _ = self._pieces[piece]
        goal = (
            integrals[max(piece - 1, 0)] + (start - row) * (value + self.at(start)) / 2 + integral
        )
        piece = bisect_right(integrals, goal)
        (row, value, slope), rest = self._pieces[piece], goal - integrals[max(piece - 1, 0)]
        return row + 2 * rest / (value + math.sqrt(max(value**2 + 2 * slope * rest, 0.0)))

    def over(self, temperatures: Floats) -> Floats:
        rows, values, _ = self._arrays
        return np.asarray(np.interp(temperatures, rows, values))

    def mixed(self, other: "Conductivity", share: float) -> "Conductivity":
        """`share` of this material conducting in parallel with the rest of the other."""
        rows = np.union1d(self.temperatures, other.temperatures)
        values = share * self.over(rows) + (1 - share) * other.over(rows)
        return Conductivity(tuple(rows.tolist()), tuple(values.tolist()))
