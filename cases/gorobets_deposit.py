"""Trapezoids fitted to Table 2, and the deposit's growth with time: Figures 3 to 5."""

import numpy as np
from matplotlib.figure import Figure

from support import gorobets, page
from support.item import Comparison, Input, Item, Row

FOULED_STAGES = ("II", "III", "IV")


def build() -> Item:
    figure = Figure(figsize=(9, 6.4))
    *panels, growth = figure.subplots(2, 2, sharey=True).ravel()
    hours = [gorobets.STAGES[stage]["hours"] for stage in FOULED_STAGES]
    data: list[Row] = []
    comparisons = []
    for axes, station, marker in zip(panels, gorobets.STATIONS_MM, "os^", strict=True):
        measured_middles, fitted_middles = [], []
        for colour, (stage, age) in enumerate(zip(FOULED_STAGES, hours, strict=True)):
            shares, measured = gorobets.measured_deposit(stage, station)
            root, tip = gorobets.trapezoid(stage, station)
            axes.plot(gorobets.HEIGHT_MM * shares, measured, f"C{colour}{marker}")
            axes.plot(
                [0, gorobets.HEIGHT_MM],
                [root, tip],
                f"C{colour}",
                label=f"Stage {stage}, {age:g} h",
            )
            misfit = np.abs(root + (tip - root) * shares - measured).max()
            data.append(
                {
                    "stage": stage,
                    "hours": age,
                    "station_mm": station,
                    "root_mm": root,
                    "tip_mm": tip,
                    "worst_misfit_mm": misfit,
                }
            )
            measured_middles.append(float(np.interp(0.5, shares, measured)))
            fitted_middles.append((root + tip) / 2)
            name = f"Mid-height, stage {stage}, {station} mm (mm)"
            comparisons.append(
                Comparison(name, measured_middles[-1], fitted_middles[-1], None, decimals=2)
            )
        axes.set(title=f"{station} mm from the gas inlet", xlabel="Distance from the tube (mm)")
        growth.plot([0, *hours], [0, *fitted_middles], color="0.4", linewidth=1)
        growth.plot(hours, measured_middles, f"k{marker}", label=f"{station} mm")
    growth.set(title="Growth at mid-height", xlabel="Time (h)", ylim=(0, 1.9))
    growth.legend(loc="upper left")
    for axes in panels[::2]:
        axes.set_ylabel("Deposit thickness (mm)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    worst = max(float(row["worst_misfit_mm"]) for row in data)
    return Item(
        "The deposit's shape and growth (Figures 3 to 5)",
        f"A trapezoid fits every station within {worst:.2f} mm; the analytical column is that fit. "
        "The paper calls the deposit steady after about 216 h. Table 2 alone does not show that: "
        "at the two cooler stations it is still growing fast.",
        figure,
        data,
        comparisons,
        [
            Input("given", "Table 2."),
            Input("assumed", "no deposit at the start; a least-squares line."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
