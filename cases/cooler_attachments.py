"""The ways to attach an air cooler's fin, compared on one tube as the contact loosens."""

from matplotlib.figure import Figure

import finjoint
from support import page
from support.item import Comparison, Input, Item, Row

TUBE = {
    "tube": {"outer_diameter": "25.4 mm", "wall": "2.11 mm", "conductivity": "52 W/mK"},
    "fin": {
        "height": "15.9 mm",
        "thickness": "0.4 mm",
        "pitch": "2.31 mm",
        "conductivity": "220 W/mK",
    },
    "inside": {"temperature": "130 degC", "film_coefficient": "1500 W/m2K"},
    "outside": {"temperature": "30 degC", "film_coefficient": "50 W/m2K"},
}
ATTACHMENTS = {
    "On edge": {"kind": "edge"},
    "Embedded 0.3 mm": {"kind": "embedded", "groove_depth": "0.3 mm"},
    "L-foot": {"kind": "l-foot"},
    "Overlapped": {"kind": "overlapped"},
}
MARKERS = "os^D"
RESISTANCES = [1e-6, 3e-6, 1e-5, 3e-5, 1e-4, 3e-4, 1e-3]
# The bond resistances that Young and Katz measured lie between these, in m²·K/W.
MEASURED_BONDS = 0.9e-5, 9.5e-5


def build() -> Item:
    case = finjoint.Case.from_dict(TUBE)
    fused = finjoint.solve(case)
    figure = Figure()
    axes = figure.subplots()
    axes.axvspan(*MEASURED_BONDS, color="0.92", label="Bonds that Young and Katz measured")
    data: list[Row] = []
    comparisons = []
    for colour, (name, joint) in enumerate(ATTACHMENTS.items()):
        solved, analytical = [], []
        for resistance in RESISTANCES:
            result = finjoint.solve(
                case.replace({"joint": joint | {"contact_resistance": f"{resistance} m2K/W"}})
            )
            solved.append(100 * result.heat_rate_W_per_m / fused.heat_rate_W_per_m)
            analytical.append(
                100 * result.analytic["heat_rate_W_per_m"] / fused.analytic["heat_rate_W_per_m"]
            )
            data.append(
                {
                    "attachment": name,
                    "contact_m2K_per_W": resistance,
                    "percent": solved[-1],
                    "analytical_percent": analytical[-1],
                }
            )
        axes.plot(RESISTANCES, solved, f"C{colour}{MARKERS[colour]}-", markersize=4, label=name)
        axes.plot(RESISTANCES, analytical, f"C{colour}:")
        index = RESISTANCES.index(1e-4)
        quantity = f"{name}, at 1e-4 m²·K/W (%)"
        comparisons.append(Comparison(quantity, None, analytical[index], solved[index]))
    axes.plot([], [], "k:", label="Analytical")
    axes.set(
        xscale="log",
        xlabel="Contact resistance (m²·K/W)",
        ylabel="Heat against a fin fused on edge (%)",
    )
    axes.legend(loc="lower left")
    return Item(
        "Attachments at the same contact resistance",
        "At a given contact resistance, what counts is the area in contact: a foot has almost six "
        "times that of the fin's edge, and this groove two and a half times. In service a groove "
        "keeps its grip when hot and a wrapped foot loosens, so they do not share one resistance; "
        "that is not modelled.",
        figure,
        data,
        comparisons,
        [
            Input(
                "assumed",
                "tube 25.4 × 2.11 mm of 52 W/(m·K); fins 15.9 × 0.4 mm at 2.31 mm, of 220 W/(m·K); "
                "1500 W/(m²·K) at 130 °C inside, and 50 W/(m²·K) at 30 °C outside.",
            )
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
