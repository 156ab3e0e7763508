"""A synthetic tracing of 200 points: a rough bead, a pore, and a crack 5 µm wide."""

import numpy as np


def shapes() -> list[dict[str, object]]:
    """The points scatter by a few micrometres, as a hand's would."""
    noise = np.random.default_rng(1).normal
    turn = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    bead = 0.25 + 0.55j + (0.55 * np.cos(turn) + 0.7j * np.sin(turn)) * (1 + noise(0, 0.004, 100))
    turn = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    pore = 0.35 + 0.7j + 0.08 * np.exp(1j * turn) * (1 + noise(0, 0.03, 20))
    across = np.linspace(-0.5, 0.15, 40)
    middle = 0.03 + 0.015 * np.sin(9 * across) + noise(0, 0.001, 40) + 1j * across
    crack = np.append(middle - 0.0025, middle[::-1] + 0.0025)
    return [
        {"fill": fill, "unit": "mm", "points": np.column_stack([line.real, line.imag]).tolist()}
        for fill, line in (("weld", bead), ("gap", crack), ("gap", pore))
    ]
