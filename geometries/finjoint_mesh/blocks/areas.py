"""Areas in closed form, for the plain fin on its edge. They equal those of its outline."""

import math

import numpy as np

from finjoint_mesh.arrays import Floats
from finjoint_mesh.dimensions import FinnedTube


def fin_corners(tube: FinnedTube) -> Floats:
    """Half of the fin's surface, from its foot to the middle of its tip: (corner, xy)."""
    foot, shoulder, tip = tube.radius, tube.radius + tube.weld.gap, tube.radius + tube.height
    half = tube.thickness / 2
    if tube.kind == "longitudinal":
        foot, shoulder = (math.sqrt(r**2 - half**2) for r in (foot, shoulder))
    return np.array([(foot, half), (shoulder, half), (tip, tube.tip_thickness / 2), (tip, 0.0)])


def fin_volume(tube: FinnedTube) -> float:
    def stretch(x: float) -> float:
        return 1 + x / tube.radius if tube.kind == "annular" else 1.0

    gap, taper = tube.weld.gap, tube.height - tube.weld.gap
    root, tip = tube.thickness, tube.tip_thickness
    centroid = gap + taper * (root + 2 * tip) / (3 * (root + tip))
    section = gap * root * stretch(gap / 2) + taper * (root + tip) / 2 * stretch(centroid)
    return tube.fin_length * section
