"""A whole finned tube as a chain of one-dimensional resistances, as two papers give it."""

from finjoint.analytic.arguments import (
    KPerW,
    M2KPerW,
    Ratio,
    SquareMetres,
    WPerK,
    WPerM2K,
    in_si,
    require_not_negative,
    require_positive,
)


@in_si
def welded_tube_conductance(
    *,
    inner_resistance: KPerW,
    bare_conductance: WPerK,
    fin_conductance: WPerK,
    root_area: SquareMetres,
    joint_resistance: M2KPerW = 0.0,
) -> float:
    """Q / ΔT between the two fluids, in W/K: Adamiec and Urbańczyk (2023), Eq. 21.

        ΔT / Q = inner + 1 / (bare + fin / (1 + R_s fin / A_s))

    inner = 1/(α₁A₁) + δ/(λA_m) in K/W, bare = α₂A₂₀ and fin = α₂εA_f in W/K, the fins' root
    area A_s in m², and R_s in m²·K/W.
    """
    require_positive(fin_conductance=fin_conductance, root_area=root_area)
    require_not_negative(inner_resistance=inner_resistance, bare_conductance=bare_conductance)
    fin_path = 1 / fin_conductance + joint_resistance / root_area
    require_positive(resistance_of_fin_and_joint=fin_path)
    return 1 / (inner_resistance + 1 / (bare_conductance + 1 / fin_path))


@in_si
def duplex_overall_coefficient(
    *,
    outside_film: WPerM2K,
    inside_film: WPerM2K,
    outside_to_bore_area: Ratio,
    outside_to_bond_area: Ratio,
    bond_resistance: M2KPerW,
    metal_resistance: M2KPerW = 0.0,
    fin_resistance: M2KPerW = 0.0,
    inside_fouling: M2KPerW = 0.0,
    outside_fouling: M2KPerW = 0.0,
) -> float:
    """U on the outside area, in any consistent units: Young and Katz (1958), Eq. 3.

        1/U = 1/h_o + (A_o/A_i)(r_i + 1/h_i) + (A_o/A_m) r_m + (A_o/A_b) r_b + r_o + r_f

    The areas are the outside's, the bore's (i), the metal's mean (m) and the bond's (b). r_i and
    r_o are fouling, and r_f stands for the fins' efficiency. `metal_resistance` is the whole term
    (A_o/A_m) r_m, summed over liner and sleeve.
    """
    require_positive(
        outside_film=outside_film,
        inside_film=inside_film,
        outside_to_bore_area=outside_to_bore_area,
        outside_to_bond_area=outside_to_bond_area,
    )
    require_not_negative(
        bond_resistance=bond_resistance,
        metal_resistance=metal_resistance,
        fin_resistance=fin_resistance,
        inside_fouling=inside_fouling,
        outside_fouling=outside_fouling,
    )
    inner = outside_to_bore_area * (inside_fouling + 1 / inside_film)
    bond = outside_to_bond_area * bond_resistance
    outer = 1 / outside_film + outside_fouling + fin_resistance
    return 1 / (inner + metal_resistance + bond + outer)
