"""The resistance of a partly welded joint."""

import math

from finjoint.analytic.arguments import in_si, require_not_negative, require_positive
from finjoint.errors import CaseError
from finjoint_mesh.dimensions import Position


@in_si
def joint_resistance(
    *,
    share: float,
    gap: float,
    thickness: float,
    fin_conductivity: float,
    tube_conductivity: float,
    gap_conductivity: float,
    position: Position = "centre",
    constriction: bool = True,
) -> float:
    """R_s in m²·K/W on the fin's root area, over that of a sound joint. SI units.

    The weld, a `share` φ of the thickness s, is in parallel with the rest of the gap G:

        R_weld = G / (φ k_fin) + (s / π) (a / k_fin + b / k_tube)
        R_s = 1 / (1 / R_weld + (1 − φ) k_gap / G) − G / k_fin

    a is the constriction at the end of a channel, ln(1 / sin(πφ/2)), doubled for a weld at one
    side. b is the extra spreading into a half-space, ln(1 / φ), or ½ ln(1 / (φ (2 − φ))) for two
    welds. Without `constriction` both are 0, which is the lumped model.
    """
    require_positive(
        thickness=thickness,
        fin_conductivity=fin_conductivity,
        tube_conductivity=tube_conductivity,
        gap_conductivity=gap_conductivity,
    )
    require_not_negative(share=share, gap=gap)
    if share > 1:
        raise CaseError(f"share = {share!r}: must be between 0 and 1")
    if position not in ("centre", "side", "both-sides"):
        raise CaseError(f"position = {position!r}: must be centre, side or both-sides")
    if gap == 0 or share == 1:
        return 0.0
    conductance = (1 - share) * gap_conductivity / gap
    if share > 0:
        weld = gap / (share * fin_conductivity)
        if constriction:
            in_fin = channel_constriction(share) * (2 if position == "side" else 1)
            two_welds = -math.log(share * (2 - share)) / 2
            in_tube = (two_welds if position == "both-sides" else -math.log(share)) / math.pi
            weld += thickness * (in_fin / fin_conductivity + in_tube / tube_conductivity)
        conductance += 1 / weld
    return 1 / conductance - gap / fin_conductivity


def channel_constriction(share: float) -> float:
    """k R, per unit depth, into a centred isothermal strip on a share of a channel's end."""
    return -math.log(math.sin(math.pi * share / 2)) / math.pi
