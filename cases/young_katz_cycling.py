"""What each bond resistance measured after thermal cycling costs the cooler of Table II."""

import numpy as np
from matplotlib.figure import Figure

from support import page, young_katz
from support.item import Comparison, Input, Item, read_data


def build() -> Item:
    tests, table = read_data("young_katz_cycling"), read_data("young_katz_table2")
    column = "bond_resistance_hr_ft2_F_per_Btu"
    figure = Figure(figsize=(8, 4))
    axes = figure.subplots()
    data: list[dict[str, float | str]] = []
    comparisons = []
    for offset, film in zip((-0.2, 0.2), young_katz.FIN_RESISTANCE, strict=True):
        perfect, losses = young_katz.solved_coefficient(young_katz.case(0, film)), []
        published = [
            [float(row[name]) for row in table] for name in (column, f"decrease_percent_at_h{film}")
        ]
        for test in tests:
            bond = float(test[column])
            formula = 100 * (1 - young_katz.equation_3(bond, film) / young_katz.equation_3(0, film))
            losses.append(
                100 * (1 - young_katz.solved_coefficient(young_katz.case(bond, film)) / perfect)
            )
            data.append(
                {
                    **test,
                    "h_o": film,
                    "equation_3_percent": formula,
                    "finite_element_percent": losses[-1],
                }
            )
            name = f"{test['tubes']}, {test['cycling']}, h_o = {film} (%)"
            comparisons.append(
                Comparison(
                    name, float(np.interp(bond, published[0], published[1])), formula, losses[-1], 2
                )
            )
        bars = axes.barh(np.arange(len(tests)) + offset, losses, 0.38, label=f"$h_o$ = {film}")
        axes.bar_label(bars, fmt="%.1f", padding=2)
    axes.set_yticks(range(len(tests)), [f"{test['tubes']}\n{test['cycling']}" for test in tests])
    axes.set_xlabel("Fall in $U_o$ (%)")
    axes.invert_yaxis()
    axes.margins(x=0.08)
    axes.grid(False, axis="y")
    axes.legend()
    return Item(
        "What thermal cycling costs the cooler",
        "The fall in U_o at the highest bond resistance measured after each test, so each is an "
        "upper bound. The paper column is Table II, interpolated to that resistance.",
        figure,
        data,
        comparisons,
        [*young_katz.INPUTS, Input("given", "the measured bond resistances, 0.0001 to 0.00054.")],
    )


if __name__ == "__main__":
    page.main(__file__)
