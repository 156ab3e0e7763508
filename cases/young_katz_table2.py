"""Table II: the cooler's overall coefficient against bond resistance."""

from matplotlib.figure import Figure

from support import page, young_katz
from support.item import Comparison, Item, read_data


def build() -> Item:
    table = read_data("young_katz_table2")
    bonds = [float(row[young_katz.BOND_COLUMN]) for row in table]
    figure = Figure()
    axes = figure.subplots()
    data = []
    comparisons = []
    for colour, film in enumerate(young_katz.OUTSIDE_FILMS):
        paper = [float(row[f"U_o_at_h{film}"]) for row in table]
        formula = [young_katz.equation_3(bond, film) for bond in bonds]
        solved = [young_katz.solved_coefficient(young_katz.case(bond, film)) for bond in bonds]
        for index, bond in enumerate(bonds):
            data.append(
                {
                    "h_o": film,
                    "bond": bond,
                    "paper": paper[index],
                    "equation_3": formula[index],
                    "finite_element": solved[index],
                    "decrease_percent": 100 * (1 - solved[index] / solved[0]),
                }
            )
            name = f"U_o at h_o = {film}, r_b = {bond:.5f}"
            coefficients = paper[index], formula[index], solved[index]
            comparisons.append(Comparison(name, *coefficients, decimals=3, is_relative=True))
        for values, style in ((paper, "o"), (formula, "--"), (solved, "-")):
            axes.plot(bonds, values, f"C{colour}{style}")
        axes.annotate(f"$h_o$ = {film}", (bonds[6], paper[6]), (8, 10), textcoords="offset points")
    for style, label in (("o", "Table II"), ("--", "Eq. 3"), ("-", "Finite elements")):
        axes.plot([], [], f"k{style}", label=label)
    axes.set(
        xlabel="Bond resistance (hr·ft²·°F/Btu)", ylabel="$U_o$ (Btu/(hr·ft²·°F))", ylim=(5.4, 8.2)
    )
    axes.legend(ncols=3)
    formula_misfit, misfit = (
        100 * max(abs(row[model] / row["paper"] - 1) for row in data)
        for model in ("equation_3", "finite_element")
    )
    return Item(
        "Table II: overall coefficient against bond resistance",
        f"All 18 values agree: Eq. 3 within {formula_misfit:.1f} %, and finite elements within "
        f"{misfit:.1f} %. Coefficients are in Btu/(hr·ft²·°F), and resistances in its inverse.",
        figure,
        data,
        comparisons,
        young_katz.INPUTS,
    )


if __name__ == "__main__":
    page.main(__file__)
