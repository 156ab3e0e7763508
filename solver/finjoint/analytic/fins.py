"""One-dimensional fins: temperature varies along the height only.

Lengths are in m, `conductivity` in W/(m·K) and `film` in W/(m²·K). A deposit is a
`deposit_resistance`, thickness over conductivity in m²·K/W, in series with the film.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from finjoint.analytic.arguments import in_si, require_not_negative, require_positive
from finjoint.errors import CaseError
from finjoint_mesh.arrays import Floats

_SLICES = 200


@dataclass(frozen=True)
class FinSolution:
    """`conductance` is W/K per metre of root, and `efficiency` is relative to a bare fin all at
    its root's temperature. `excess(x)` is (T_gas − T) / (T_gas − T_root) at x from the root."""

    conductance: float
    efficiency: float
    excess: Callable[[Floats], Floats]


@in_si
def straight_fin(
    *,
    height: float,
    thickness: float,
    conductivity: float,
    film: float,
    deposit_resistance: float = 0.0,
    insulated_tip: bool = False,
) -> FinSolution:
    """A straight fin of even thickness s and height H.

    With m = √(2h / (k s)) and b = h / (m k), or 0 for an insulated tip, the conductance is
    k s m (tanh mH + b) / (1 + b tanh mH).
    """
    decay, tip = _decay(height, thickness, conductivity, film, deposit_resistance, insulated_tip)
    tanh = math.tanh(decay * height)
    conductance = conductivity * thickness * decay * (tanh + tip) / (1 + tip * tanh)

    def shape(x: Floats | float) -> Floats:
        reflected = (1 - tip) * np.exp(-decay * (2 * height - x))
        return np.asarray((1 + tip) * np.exp(-decay * x) + reflected)

    area = 2 * height + (0 if insulated_tip else thickness)
    return FinSolution(conductance, conductance / (film * area), lambda x: shape(x) / shape(0.0))


@in_si
def annular_fin(
    *,
    root_radius: float,
    height: float,
    thickness: float,
    conductivity: float,
    film: float,
    deposit_resistance: float = 0.0,
    insulated_tip: bool = False,
) -> FinSolution:
    """An annular fin of even thickness: the excess is A I₀(mr) + B K₀(mr)."""
    require_positive(root_radius=root_radius)
    decay, tip = _decay(height, thickness, conductivity, film, deposit_resistance, insulated_tip)
    slope, excess = _bessel(root_radius, height, decay, tip)
    conductance, tip_radius = conductivity * thickness * decay * slope, root_radius + height
    area = height * (root_radius + tip_radius) + (0 if insulated_tip else thickness * tip_radius)
    return FinSolution(conductance, conductance * root_radius / (film * area), excess)


@in_si
def serrated_fin(
    *,
    root_radius: float,
    height: float,
    thickness: float,
    conductivity: float,
    film: float,
    segment_width: float,
    cut_depth: float,
    deposit_resistance: float = 0.0,
) -> FinSolution:
    """A solid annulus, and beyond it straight segments of width w and length l = `cut_depth`.

    A segment is a straight fin of m = √(2h (w + s) / (k w s)), lengthened by w s / (2 (w + s))
    for its tip. What the segments take is the load on the rim of the annulus, a Bessel fin.
    """
    require_positive(root_radius=root_radius, segment_width=segment_width, cut_depth=cut_depth)
    if cut_depth > height:
        raise CaseError(f"cut_depth = {cut_depth!r}: must be at most the height")
    decay, _ = _decay(height, thickness, conductivity, film, deposit_resistance, True)
    faster, solid = math.sqrt(1 + thickness / segment_width), height - cut_depth
    length = cut_depth + thickness / (2 * faster**2)
    slope, annulus = _bessel(root_radius, solid, decay, faster * math.tanh(faster * decay * length))

    def excess(x: Floats) -> Floats:
        along = faster * decay * np.maximum(x - solid, 0)
        span = 2 * faster * decay * length
        segment = (np.exp(-along) + np.exp(along - span)) / (1 + math.exp(-span))
        return np.asarray(annulus(np.minimum(x, solid)) * segment)

    conductance, cut_radius = conductivity * thickness * decay * slope, root_radius + solid
    area = solid * (root_radius + cut_radius) + cut_radius * (2 * cut_depth * faster**2 + thickness)
    return FinSolution(conductance, conductance * root_radius / (film * area), excess)


def _bessel(
    root_radius: float, height: float, decay: float, load: float
) -> tuple[float, Callable[[Floats], Floats]]:
    """For an annulus whose rim has −θ' = `load` m θ: that load at its root, and θ over the root's.

    The Bessel functions are scaled by their exponentials, so any size of mr is finite.
    """
    from scipy.special import i0e, i1e, k0e, k1e

    root, end = decay * root_radius, decay * (root_radius + height)
    rising, falling = k1e(end) - load * k0e(end), i1e(end) + load * i0e(end)

    def shape(x: Floats | float) -> Floats:
        here = root + decay * x
        reflected = rising * i0e(here) * np.exp(-decay * (2 * height - x))
        return np.asarray(falling * k0e(here) * np.exp(-decay * x) + reflected)

    slope, at_root = (
        falling * k1e(root) - rising * i1e(root) * math.exp(-2 * decay * height),
        shape(0.0),
    )
    return float(slope / at_root), lambda x: shape(x) / at_root


def _decay(
    height: float,
    thickness: float,
    conductivity: float,
    film: float,
    deposit: float,
    insulated: bool,
) -> tuple[float, float]:
    require_positive(height=height, thickness=thickness, conductivity=conductivity, film=film)
    require_not_negative(deposit_resistance=deposit)
    film = film / (1 + film * deposit)
    decay = math.sqrt(2 * film / (conductivity * thickness))
    return decay, 0.0 if insulated else film / (decay * conductivity)


@in_si
def varying_fin(
    *,
    height: float,
    thickness: tuple[float, float],
    conductivity: float,
    film: float,
    deposit_resistance: tuple[float, float] = (0.0, 0.0),
    root_radius: float | None = None,
    tip_film: float | None = None,
    insulated_tip: bool = False,
    segment_width: float | None = None,
    cut_depth: float | None = None,
) -> FinSolution:
    """A taper, a trapezoidal deposit or an uneven film; annular if `root_radius` is given.

    Each pair is (root, tip), linear between. So is the film, from `film` at the root to
    `tip_film`, if that is given. (k s r θ')' = 2 h r θ has no closed form in general, so the fin
    is cut into 200 slices, each an exact straight fin; that is good to 1e-4.
    """
    tip_film = film if tip_film is None else tip_film
    require_positive(tip_film=tip_film)
    require_positive(height=height, thickness=min(thickness), conductivity=conductivity, film=film)
    require_not_negative(deposit_resistance=min(deposit_resistance))
    if root_radius is not None:
        require_positive(root_radius=root_radius)
    cuts = (1 - np.cos(np.linspace(0, math.pi, _SLICES + 1))) / 2
    places = np.append((cuts[:-1] + cuts[1:]) / 2, 1.0)  # each slice's middle, then the tip
    if (segment_width is None) != (cut_depth is None) or (cut_depth and not root_radius):
        raise CaseError("A serrated fin needs its segment_width, cut_depth and root_radius.")
    solid = 1 - (cut_depth or 0.0) / height
    stretch = 1 + np.minimum(places, solid) * (height / root_radius if root_radius else 0.0)
    section = stretch * np.interp(places, (0, 1), thickness)
    clean = np.interp(places, (0, 1), (film, tip_film))
    films = clean / (1 + clean * np.interp(places, (0, 1), deposit_resistance))
    faces = 2 * stretch * math.hypot(1, (thickness[0] - thickness[1]) / (2 * height))
    if segment_width:
        is_cut = np.clip((cuts[1:] - solid) / np.diff(cuts), 0, 1)
        faces[:-1] += 2 * section[:-1] / segment_width * is_cut
    tip = 0.0 if insulated_tip else float(section[-1])
    endless = np.sqrt(faces * films * conductivity * section)[:-1]
    spans = endless / (conductivity * section[:-1]) * height * np.diff(cuts)

    conductance, drops = float(films[-1] * tip), []
    for own, span in zip(endless[::-1].tolist(), spans[::-1].tolist(), strict=True):
        tanh, load = math.tanh(span), conductance / own
        drops.append(span + math.log((1 + load * tanh) / (1 + tanh)))
        conductance = own * (tanh + load) / (1 + load * tanh)
    logarithm = -np.cumsum([0.0, *reversed(drops)])
    ideal = float(height * (faces * clean)[:-1] @ np.diff(cuts) + tip * tip_film)
    return FinSolution(
        conductance,
        conductance / ideal,
        lambda x: np.exp(np.interp(x / height, cuts, logarithm)),
    )


@in_si
def optimum_fin(
    *, conductance: float, conductivity: float, film: float, deposit_resistance: float = 0.0
) -> tuple[float, float]:
    """(height, thickness) of the lightest straight fin with a conductance Q/θ in W/(m·K).

    Gorobets and Mendeleyev (2012), Eqs. 1 and 2, with Bi = h δ / λ of the deposit:
    height = 0.7979 (1 + Bi) (Q/θ) / h and thickness = 0.632 (1 + Bi) (Q/θ)² / (h k).
    """
    require_positive(conductance=conductance, conductivity=conductivity, film=film)
    require_not_negative(deposit_resistance=deposit_resistance)
    reach = (1 + film * deposit_resistance) * conductance / film
    return 0.7979 * reach, 0.632 * reach * conductance / conductivity
