"""The benchmark's problem, for the peers: the tests' gap-centre.toml.

Lengths are in millimetres, so conductivities are per millimetre and films per square millimetre.
"""

import math
from typing import NamedTuple

RADIUS, WALL, HEIGHT, THICKNESS, PITCH = 25.5, 3.6, 19.0, 1.0, 6.667
METAL, AIR, BORE_FILM, GAS_FILM, DIFFERENCE = 52e-3, 0.025e-3, 1e-2, 75e-6, 300.0
GAPS = (0.01, 0.03, 0.1, 0.3)
SHARES = tuple(0.01 * 90 ** (i / 249) for i in range(250))
POINTS = [(gap, share) for gap in GAPS for share in SHARES]


class Hot(NamedTuple):
    """The same tube in carbon steel, with air in its gap. Films are in SI, the fluids in °C."""

    gap: float
    share: float
    thickness: float
    pitch: float
    inside: float
    outside: float
    bore_film: float
    gas_film: float
    emissivity: float
    segment_width: float
    cut_depth: float


def per_metre(half_cell_integral: float) -> float:
    """W/m from the integral of film × excess × radius over the bore of a half cell."""
    return 2 * math.pi * half_cell_integral * 2 * 1000 / PITCH
