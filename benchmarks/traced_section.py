"""A synthetic tracing of 200 points: a rough bead, a crack 5 µm wide, and a pore."""

import numpy as np


def shapes_as_toml() -> str:
    """Return the tracing's tables. Its points scatter by a few micrometres, as a hand's would."""
    noise = np.random.default_rng(1).normal
    # A point is the complex number x + iy, in millimetres.
    angles = np.linspace(0, 2 * np.pi, 100, endpoint=False)
    ellipse = 0.55 * np.cos(angles) + 0.7j * np.sin(angles)
    bead = 0.25 + 0.55j + ellipse * (1 + noise(0, 0.004, 100))
    angles = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    pore = 0.35 + 0.7j + 0.08 * np.exp(1j * angles) * (1 + noise(0, 0.03, 20))
    across = np.linspace(-0.5, 0.15, 40)
    centre_line = 0.03 + 0.015 * np.sin(9 * across) + noise(0, 0.001, 40) + 1j * across
    crack = np.append(centre_line - 0.0025, centre_line[::-1] + 0.0025)
    text = ""
    for fill, outline in (("weld", bead), ("gap", crack), ("gap", pore)):
        points = np.column_stack([outline.real, outline.imag]).tolist()
        text += f'[[joint.shapes]]\nfill = "{fill}"\nunit = "mm"\npoints = {points}\n'
    return text
