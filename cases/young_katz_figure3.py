"""Figure 3: the bond's share of the overall resistance."""

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import page, young_katz
from support.item import Comparison, Input, Item

BONDS = (0.0001, 0.0003, 0.0005, 0.001)
AREA_RATIO = 13.7  # The report's figure has this outside area for each unit of the bond's.
STEAM = {"inside.film_coefficient": "3000 Btu/hr-ft2-F", "inside.fouling_resistance": 0}


def coefficient_and_share(case: finjoint.Case) -> tuple[float, float]:
    """Return U_o, and the per cent of 1/U_o that goes if the bond is made perfect."""
    overall = young_katz.solved_coefficient(case)
    perfect = young_katz.solved_coefficient(case.replace({"sleeve.bond_resistance": 0}))
    return overall, 100 * (1 - overall / perfect)


def build() -> Item:
    figure = Figure()
    axes = figure.subplots()
    data = []
    for colour, bond in enumerate(BONDS):
        cases = [young_katz.case(bond, film).replace(STEAM) for film in np.geomspace(2, 2000, 12)]
        overall, solved = np.transpose([coefficient_and_share(case) for case in cases])
        formula = 100 * overall * bond * AREA_RATIO
        axes.plot(overall, solved, f"C{colour}", label=f"$r_b$ = {bond:.4f}")
        axes.plot(overall, formula, f"C{colour}--", linewidth=1)
        data += [
            {
                "bond": bond,
                "U_o": u_o,
                "formula_percent": by_formula,
                "finite_element_percent": by_elements,
            }
            for u_o, by_formula, by_elements in zip(overall, formula, solved, strict=True)
        ]
    axes.plot([], [], "k--", linewidth=1, label="$U_o r_b A_o/A_b$")
    axes.plot([52], [36], "ko", label="Report's example")
    axes.set(
        xlabel="$U_o$ (Btu/(hr·ft²·°F))",
        ylabel="The bond's share of $1/U_o$ (%)",
        xlim=(0, 70),
        ylim=(0, 70),
    )
    axes.legend(loc="upper left")
    start = young_katz.case(0.0005, 100).replace(STEAM)
    example = finjoint.find(
        start, "outside.film_coefficient", "U_outside_W_per_m2K", "52 Btu/hr-ft2-F"
    )
    _, solved_example = coefficient_and_share(example.result.case)
    return Item(
        "Figure 3: the bond's share of the overall resistance",
        "The better the films, the more a bond matters. The finite-element share is slightly "
        "higher because the tube's dimensions give A_o/A_b = 14.0, where the figure uses 13.7.",
        figure,
        data,
        [
            Comparison(
                "Share at U_o = 52, r_b = 0.0005 (%)",
                36.0,
                100 * 52 * 0.0005 * AREA_RATIO,
                solved_example,
            )
        ],
        [
            Input("given", "the tube of Table II; A_o/A_b = 13.7 for the formula."),
            Input(
                "assumed",
                "its metals as above; a clean bore at h_i = 3000, so that U_o can reach 52.",
            ),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
