"""What each bond resistance measured after thermal cycling costs the cooler of Table II."""

import numpy as np
from matplotlib.figure import Figure

from support import page, young_katz
from support.item import Comparison, Input, Item, Row, read_data


def solved_loss(bond: float, film: int) -> float:
    """Return the fall in U_o that a bond causes, in per cent, by finite elements."""
    bonded = young_katz.solved_coefficient(young_katz.case(bond, film))
    perfect = young_katz.solved_coefficient(young_katz.case(0, film))
    return 100 * (1 - bonded / perfect)


def published_loss(bond: float, film: int) -> float:
    """Return the same from Table II, interpolated between its rows."""
    table = read_data("young_katz_table2")
    bonds = [float(row[young_katz.BOND_COLUMN]) for row in table]
    losses = [float(row[f"decrease_percent_at_h{film}"]) for row in table]
    return float(np.interp(bond, bonds, losses))


def build() -> Item:
    tests = read_data("young_katz_cycling")
    figure = Figure(figsize=(8, 4))
    axes = figure.subplots()
    data: list[Row] = []
    comparisons = []
    for offset, film in zip((-0.2, 0.2), young_katz.OUTSIDE_FILMS, strict=True):
        losses = []
        for test in tests:
            bond = float(test[young_katz.BOND_COLUMN])
            formula = 100 * (1 - young_katz.equation_3(bond, film) / young_katz.equation_3(0, film))
            losses.append(solved_loss(bond, film))
            data.append(
                {
                    **test,
                    "h_o": film,
                    "equation_3_percent": formula,
                    "finite_element_percent": losses[-1],
                }
            )
            name = f"{test['tubes']}, {test['cycling']}, h_o = {film} (%)"
            paper = published_loss(bond, film)
            comparisons.append(Comparison(name, paper, formula, losses[-1], decimals=2))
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
