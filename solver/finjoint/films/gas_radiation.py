"""What the carbon dioxide and steam in a flue gas radiate, by Leckner's fits (1972)."""

import math

from numpy.polynomial.polynomial import polyval2d

# Rows are powers of log10(pressure times path, in bar·cm), and columns of T / 1000 K.
_STEAM = [
    [-2.2118, -1.1987, 0.035596],
    [0.85667, 0.93048, -0.14391],
    [-0.10838, -0.17156, 0.045915],
]
_CARBON_DIOXIDE = [
    [-3.9893, 2.7669, -2.1081, 0.39163],
    [1.2710, -1.1090, 1.0195, -0.21897],
    [-0.23678, 0.19731, -0.19544, 0.044644],
]


def beam_length(over_fins: float, sideways: float, ahead: float) -> float:
    """The mean path of a ray through the gas in a bank with these pitches."""
    return over_fins * (sideways * ahead / over_fins**2 - 0.85)


def gas_emissivity(
    kelvin: float, pressure: float, steam: float, carbon_dioxide: float, path: float
) -> float:
    """For these shares by volume, over a `path` in metres."""
    heat, bars = kelvin / 1000, pressure / 1e5
    amounts = [share * bars * 100 * path for share in (steam, carbon_dioxide)]
    total = 0.0
    if steam:
        effective = bars * (1 + 2.56 * steam / math.sqrt(heat))
        first = 2.144 if heat < 0.75 else 1.888 - 2.053 * math.log10(heat)
        total += _one_gas(
            _STEAM, amounts[0], heat, effective, 13.2 * heat**2, (first, 1.10 * heat**-1.4, 0.5)
        )
    if carbon_dioxide:
        effective, peak = (
            bars * (1 + 0.28 * carbon_dioxide),
            0.054 / heat**2 if heat < 0.7 else 0.225 * heat**2,
        )
        total += _one_gas(
            _CARBON_DIOXIDE, amounts[1], heat, effective, peak, (1 + 0.1 * heat**-1.45, 0.23, 1.47)
        )
    if steam and carbon_dioxide and sum(amounts) > 1:  # their bands overlap
        wet = steam / (steam + carbon_dioxide)
        total -= (wet / (10.7 + 101 * wet) - 0.0089 * wet**10.4) * math.log10(sum(amounts)) ** 2.76
    return total


def _one_gas(
    fit: list[list[float]],
    amount: float,
    heat: float,
    effective: float,
    peak: float,
    terms: tuple[float, float, float],
) -> float:
    """The emissivity at one bar, corrected to the `effective` pressure; most so at `peak`."""
    a, b, c = terms
    correction = (a - 1) * (1 - effective) / (a + b - 1 + effective)
    correction *= math.exp(-c * math.log10(peak / amount) ** 2)
    return math.exp(polyval2d(math.log10(amount), heat, fit)) * (1 - correction)
