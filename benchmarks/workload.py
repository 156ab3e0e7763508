"""The problem that the peers solve: the tube of tests/data/reference/gap-centre.toml.

Lengths are in millimetres, so a conductivity is in W/(mm·K) and a film in W/(mm²·K).
"""

import math
from typing import NamedTuple

RADIUS = 25.5
WALL = 3.6
HEIGHT = 19.0
THICKNESS = 1.0
PITCH = 6.667
METAL_CONDUCTIVITY = 52e-3
AIR_CONDUCTIVITY = 0.025e-3
BORE_FILM = 1e-2
GAS_FILM = 75e-6
GAS_LESS_FLUID = 300.0  # K

# The sweep takes every gap with every welded share of the fin's thickness, from 1 to 90 %.
GAPS = (0.01, 0.03, 0.1, 0.3)
SHARES = tuple(0.01 * 90 ** (i / 249) for i in range(250))
POINTS = [(gap, share) for gap in GAPS for share in SHARES]


class SteelCase(NamedTuple):
    """The same tube in carbon steel, with air in its gap. A solid fin has no cut depth."""

    gap: float
    welded_share: float
    thickness: float
    pitch: float
    inside_celsius: float
    outside_celsius: float
    bore_film: float
    gas_film: float
    emissivity: float
    segment_width: float
    cut_depth: float


def per_metre(heat_per_radian: float, pitch: float = PITCH) -> float:
    """Return the heat rate in W/m, given that of one radian of half a pitch."""
    return 2 * math.pi * heat_per_radian * 2 * 1000 / pitch
