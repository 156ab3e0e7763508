"""The duplex tube of Table II, in the report's US units."""

import math

import finjoint
from support.item import CASES, Input

BTU_PER_HR_FT2_F = 5.678263  # in W/(m²·K)
FIN_RESISTANCE = {8: 0.00663, 11: 0.00662}  # r_f for each outside film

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


def solved_coefficient(of: finjoint.Case) -> float:
    return (finjoint.solve(of).U_outside_W_per_m2K or math.nan) / BTU_PER_HR_FT2_F


def equation_3(bond: float, film: int) -> float:
    walls = math.log(1 / 0.902) / 64 + math.log(1.08 / 1) / 117
    return finjoint.analytic.duplex_overall_coefficient(
        outside_film=film,
        inside_film=1000,
        inside_fouling=0.001,
        outside_to_bore_area=15.3,
        outside_to_bond_area=13.83,
        bond_resistance=bond,
        metal_resistance=3.62 * walls / (2 * math.pi),
        fin_resistance=FIN_RESISTANCE[film],
    )
