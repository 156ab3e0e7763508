"""The duplex tube of Young and Katz's Table II.

As in their report, a coefficient is in Btu/(hr·ft²·°F) and a resistance in its inverse.
"""

import math

import finjoint
from support.item import CASES, Input

BTU_PER_HR_FT2_F = 5.678263  # in W/(m²·K)
# The report's fin resistance r_f, at each of its two outside films.
FIN_RESISTANCE = {8: 0.00663, 11: 0.00662}
OUTSIDE_FILMS = tuple(FIN_RESISTANCE)
BOND_COLUMN = "bond_resistance_hr_ft2_F_per_Btu"

INPUTS = (
    Input(
        "given",
        "fins 2.00 in across, 0.019 in thick, 9 per inch; sleeve 0.040 in; liner 1.00 × 0.049 in; "
        "h_i = 1000 and r_i = 0.001; for Eq. 3, the report's area ratios and r_f.",
    ),
    Input("assumed", "aluminium 117 and admiralty 64 Btu/(hr·ft·°F)."),
)


def case(bond: float, film: float) -> finjoint.Case:
    return finjoint.load_case(CASES / "young_katz.toml").replace(
        {
            "sleeve.bond_resistance": f"{bond} hr ft2 F/Btu",
            "outside.film_coefficient": f"{film} Btu/hr-ft2-F",
        }
    )


def solved_coefficient(tube: finjoint.Case) -> float:
    """Return the overall coefficient U_o, on the outside area, by finite elements."""
    return (finjoint.solve(tube).U_outside_W_per_m2K or math.nan) / BTU_PER_HR_FT2_F


def equation_3(bond: float, film: int) -> float:
    """Return the overall coefficient U_o by the report's Eq. 3."""
    # The bore, the liner and the sleeve are 0.902, 1 and 1.08 in across.
    liner_and_sleeve = math.log(1 / 0.902) / 64 + math.log(1.08 / 1) / 117
    outside_area = 3.62  # ft²/ft
    return finjoint.analytic.duplex_overall_coefficient(
        outside_film=film,
        inside_film=1000,
        inside_fouling=0.001,
        outside_to_bore_area=15.3,
        outside_to_bond_area=13.83,
        bond_resistance=bond,
        metal_resistance=outside_area * liner_and_sleeve / (2 * math.pi),
        fin_resistance=FIN_RESISTANCE[film],
    )
