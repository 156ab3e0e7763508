"""One-dimensional fins, whose temperature varies along the height only.

H is the height, s the thickness, k the conductivity and θ = T_gas − T the excess temperature. A
deposit's resistance r, its thickness over its conductivity, turns a film h into h / (1 + h r).
The fin parameter is m = √(2h / (k s)). These are the textbook solutions, which hold for a
constant k while the Biot number h s / 2k is well under 1.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from finjoint.analytic.arguments import (
    M2KPerW,
    Metres,
    WPerM2K,
    WPerMK,
    in_si,
    require_not_negative,
    require_positive,
)
from finjoint.errors import CaseError
from finjoint_mesh.arrays import Floats

_SLICES = 200


@dataclass(frozen=True)
class FinSolution:
    """A fin's heat flow and its temperature profile.

    `conductance` is in W/K per metre of root. `efficiency` is relative to a clean fin that is all
    at its root's temperature. `excess(x)` is θ(x) / θ(0), at x metres from the root.
    """

    conductance: float
    efficiency: float
    excess: Callable[[Floats], Floats]


@in_si
def straight_fin(
    *,
    height: Metres,
    thickness: Metres,
    conductivity: WPerMK,
    film: WPerM2K,
    deposit_resistance: M2KPerW = 0.0,
    insulated_tip: bool = False,
) -> FinSolution:
    """A straight fin of even thickness.

    Its conductance is k s m (tanh mH + b) / (1 + b tanh mH), where b = h / (m k), or 0 for an
    insulated tip.
    """
    m, b = _fin_parameters(height, thickness, conductivity, film, deposit_resistance, insulated_tip)
    tanh = math.tanh(m * height)
    conductance = conductivity * thickness * m * (tanh + b) / (1 + b * tanh)

    def theta(x: Floats | float) -> Floats:
        return np.asarray((1 + b) * np.exp(-m * x) + (1 - b) * np.exp(-m * (2 * height - x)))

    area = 2 * height + (0 if insulated_tip else thickness)
    return FinSolution(conductance, conductance / (film * area), lambda x: theta(x) / theta(0.0))


@in_si
def annular_fin(
    *,
    root_radius: Metres,
    height: Metres,
    thickness: Metres,
    conductivity: WPerMK,
    film: WPerM2K,
    deposit_resistance: M2KPerW = 0.0,
    insulated_tip: bool = False,
) -> FinSolution:
    """An annular fin of even thickness, in which θ = A I₀(mr) + B K₀(mr) at the radius r."""
    require_positive(root_radius=root_radius)
    m, b = _fin_parameters(height, thickness, conductivity, film, deposit_resistance, insulated_tip)
    root_slope, excess = _annulus(root_radius, height, m, b)
    conductance = conductivity * thickness * m * root_slope
    tip_radius = root_radius + height
    area = height * (root_radius + tip_radius) + (0 if insulated_tip else thickness * tip_radius)
    return FinSolution(conductance, conductance * root_radius / (film * area), excess)


@in_si
def serrated_fin(
    *,
    root_radius: Metres,
    height: Metres,
    thickness: Metres,
    conductivity: WPerMK,
    film: WPerM2K,
    segment_width: Metres,
    cut_depth: Metres,
    deposit_resistance: M2KPerW = 0.0,
) -> FinSolution:
    """A solid annulus, and beyond it straight segments of width w and length l = `cut_depth`.

    A segment is a straight fin with m_s = √(2h (w + s) / (k w s)) and an insulated tip, of the
    corrected length l_c = l + w s / (2 (w + s)). So at the annulus's rim −θ' = m_s tanh(m_s l_c) θ.
    """
    require_positive(root_radius=root_radius, segment_width=segment_width, cut_depth=cut_depth)
    if cut_depth > height:
        raise CaseError(f"cut_depth = {cut_depth!r}: must be at most the height")
    m, _ = _fin_parameters(height, thickness, conductivity, film, deposit_resistance, True)
    solid = height - cut_depth
    with_edges = 1 + thickness / segment_width  # A segment's perimeter over that of its two faces.
    m_s = m * math.sqrt(with_edges)
    span = m_s * (cut_depth + thickness / (2 * with_edges))
    root_slope, in_annulus = _annulus(root_radius, solid, m, m_s / m * math.tanh(span))

    def excess(x: Floats) -> Floats:
        along = m_s * np.maximum(x - solid, 0)
        in_segment = (np.exp(-along) + np.exp(along - 2 * span)) / (1 + math.exp(-2 * span))
        return np.asarray(in_annulus(np.minimum(x, solid)) * in_segment)

    conductance = conductivity * thickness * m * root_slope
    cut_radius = root_radius + solid
    segments_area = cut_radius * (2 * cut_depth * with_edges + thickness)
    area = solid * (root_radius + cut_radius) + segments_area
    return FinSolution(conductance, conductance * root_radius / (film * area), excess)


def _annulus(
    root_radius: float, height: float, m: float, rim_slope: float
) -> tuple[float, Callable[[Floats], Floats]]:
    """Given −θ' / (m θ) at the rim of an annulus, that ratio at its root, and θ(x) / θ(0).

    The Bessel functions are scaled by their exponentials, so that no mr is too large for them.
    """
    from scipy.special import i0e, i1e, k0e, k1e

    root, rim = m * root_radius, m * (root_radius + height)
    rising = float(k1e(rim) - rim_slope * k0e(rim))
    falling = float(i1e(rim) + rim_slope * i0e(rim))
    damping = math.exp(-2 * m * height)
    at_root = float(falling * k0e(root) + rising * i0e(root) * damping)
    slope = float(falling * k1e(root) - rising * i1e(root) * damping)

    def excess(x: Floats) -> Floats:
        mx = m * x
        mr = root + mx
        theta = falling * k0e(mr) * np.exp(-mx) + rising * i0e(mr) * np.exp(mx - 2 * m * height)
        return np.asarray(theta / at_root)

    return slope / at_root, excess


def _fin_parameters(
    height: float,
    thickness: float,
    conductivity: float,
    film: float,
    deposit_resistance: float,
    insulated_tip: bool,
) -> tuple[float, float]:
    """Check a fin's arguments, and return m and the tip's b = h / (m k)."""
    require_positive(height=height, thickness=thickness, conductivity=conductivity, film=film)
    require_not_negative(deposit_resistance=deposit_resistance)
    film = film / (1 + film * deposit_resistance)
    m = math.sqrt(2 * film / (conductivity * thickness))
    return m, 0.0 if insulated_tip else film / (m * conductivity)


@in_si
def varying_fin(
    *,
    height: Metres,
    thickness: tuple[Metres, Metres],
    conductivity: WPerMK,
    film: WPerM2K,
    deposit_resistance: tuple[M2KPerW, M2KPerW] = (0.0, 0.0),
    root_radius: Metres | None = None,
    tip_film: WPerM2K | None = None,
    insulated_tip: bool = False,
    segment_width: Metres | None = None,
    cut_depth: Metres | None = None,
) -> FinSolution:
    """A fin with a taper, a trapezoidal deposit or an uneven film; annular with a `root_radius`.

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
    if (segment_width is None) != (cut_depth is None) or (cut_depth and not root_radius):
        raise CaseError("A serrated fin needs its segment_width, cut_depth and root_radius.")

    # Places are shares of the height. The slices are thinnest at the root and at the tip.
    edges = (1 - np.cos(np.linspace(0, math.pi, _SLICES + 1))) / 2
    lengths = height * np.diff(edges)
    places = np.append((edges[:-1] + edges[1:]) / 2, 1.0)  # Each slice's middle, then the tip.
    solid = 1 - (cut_depth or 0.0) / height
    # Sections and perimeters are per metre of root, and grow with the radius up to any cuts.
    stretch = 1 + np.minimum(places, solid) * (height / root_radius if root_radius else 0.0)
    sections = stretch * np.interp(places, (0, 1), thickness)
    perimeters = 2 * stretch * math.hypot(1, (thickness[0] - thickness[1]) / (2 * height))
    if segment_width:
        cut_shares = np.clip((edges[1:] - solid) / np.diff(edges), 0, 1)
        perimeters[:-1] += 2 * sections[:-1] / segment_width * cut_shares
    clean_films = np.interp(places, (0, 1), (film, tip_film))
    films = clean_films / (1 + clean_films * np.interp(places, (0, 1), deposit_resistance))
    tip_area = 0.0 if insulated_tip else float(sections[-1])
    # Each slice has √(h P k A), its conductance if it were endless, and m times its length.
    endless = np.sqrt(films * perimeters * conductivity * sections)[:-1]
    spans = endless / (conductivity * sections[:-1]) * lengths

    # From the tip inwards, each slice is a fin whose end is cooled by the slices beyond it.
    conductance = float(films[-1] * tip_area)
    log_drops = []
    for if_endless, span in zip(endless[::-1].tolist(), spans[::-1].tolist(), strict=True):
        tanh = math.tanh(span)
        b = conductance / if_endless
        log_drops.append(span + math.log((1 + b * tanh) / (1 + tanh)))
        conductance = if_endless * (tanh + b) / (1 + b * tanh)
    log_excess = -np.cumsum([0.0, *reversed(log_drops)])
    ideal = float((perimeters * clean_films)[:-1] @ lengths + tip_area * tip_film)
    return FinSolution(
        conductance, conductance / ideal, lambda x: np.exp(np.interp(x / height, edges, log_excess))
    )


@in_si
def optimum_fin(
    *, conductance: WPerMK, conductivity: WPerMK, film: WPerM2K, deposit_resistance: M2KPerW = 0.0
) -> tuple[float, float]:
    """(height, thickness) of the lightest straight fin with a conductance Q/θ in W/(m·K).

    Gorobets and Mendeleyev (2012), Eqs. 1 and 2, with Bi = h δ / λ of the deposit:
    height = 0.7979 (1 + Bi) (Q/θ) / h and thickness = 0.632 (1 + Bi) (Q/θ)² / (h k).
    """
    require_positive(conductance=conductance, conductivity=conductivity, film=film)
    require_not_negative(deposit_resistance=deposit_resistance)
    length_scale = (1 + film * deposit_resistance) * conductance / film
    return 0.7979 * length_scale, 0.632 * length_scale * conductance / conductivity
