"""Areas in closed form, for the plain fin on its edge. They equal those of its outline."""

import math

import numpy as np

from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.dimensions import FinnedTube


def fin_corners(tube: FinnedTube) -> Floats:
    """Half of the fin's surface, from its foot to the middle of its tip: (corner, xy)."""
    foot, shoulder, tip = tube.radius, tube.radius + tube.weld.gap, tube.radius + tube.height
    half = tube.thickness / 2
    if tube.kind == "longitudinal":
        foot, shoulder = (math.sqrt(r**2 - half**2) for r in (foot, shoulder))
    face = [foot, shoulder, *([tube.cut_radius] if tube.segments else []), tip]
    halves = np.interp(face, (shoulder, tip), (half, tube.tip_thickness / 2))
    return np.array([*zip(face, halves, strict=True), (tip, 0.0)])


def slice_of_fin(tube: FinnedTube, start: float) -> tuple[float, float]:
    """The fin's metal per metre of tube from `start` out to its tip, and its mean x."""
    bends = [start, tube.weld.gap, tube.cut_radius - tube.radius, tube.height]
    stations = np.array(sorted({min(max(bend, start), tube.height) for bend in bends}))
    shares, weights = lagrange.gauss(2)
    lengths = (stations[1:] - stations[:-1])[:, None]
    x = stations[:-1, None] + lengths * shares
    thickness = np.interp(x, (tube.weld.gap, tube.height), (tube.thickness, tube.tip_thickness))
    volumes = thickness * tube.stretch(tube.radius + x) * lengths * weights
    return tube.fin_length * float(volumes.sum()), float((x * volumes).sum() / volumes.sum())
