"""Temperature along the fin at three stations and four stages, against Table 3: Figures 6 and 7."""

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import gorobets, page
from support.item import Comparison, Input, Item, read_data


def build() -> Item:
    figure = Figure(figsize=(9, 4.4))
    panels = dict(zip(gorobets.STATIONS_MM, figure.subplots(1, 3, sharey=True), strict=True))
    data: list[dict[str, float | str]] = []
    comparisons, misfits = [], dict[bool, list[float]]()
    for row in read_data("gorobets_table3"):
        stage, station = row["stage"], int(row["station_mm"])
        test = gorobets.STAGES[stage]
        water = np.interp(station, (0, 2500), (test["water_out_C"], test["water_in_C"]))
        local = {
            "outside.temperature": f"{row['gas_C']} degC",
            "inside.temperature": f"{water} degC",
        }
        case = gorobets.section(stage, station, gorobets.calibrated_film()).replace(local)
        distance, solved, analytical = finjoint.solve(case).profile().values()
        shares, measured = gorobets.along_fin("gorobets_table3", "fin_C_at_", stage, station)

        index = list(gorobets.STAGES).index(stage)
        label = f"Stage {stage}, {test['hours']:g} h" + ", clean" * (stage == "I")
        panels[station].plot(1e3 * distance, solved, f"C{index}")
        panels[station].plot(
            20 * shares, measured, f"C{index}{'os^D'[index]}", markersize=4, label=label
        )
        for share, value in zip(shares, measured, strict=True):
            fem, formula = (np.interp(0.02 * share, distance, t) for t in (solved, analytical))
            data.append(
                {
                    "stage": stage,
                    "station_mm": station,
                    "share_of_height": share,
                    "paper_C": value,
                    "analytical_C": formula,
                    "finite_element_C": fem,
                }
            )
        name = f"Tip, stage {stage}, {station} mm (°C)"
        comparisons.append(Comparison(name, measured[-1], analytical[-1], solved[-1], 0))
        misfits.setdefault(stage == "I", []).append(solved[-1] - measured[-1])
    for station, axes in panels.items():
        axes.set(title=f"{station} mm from the gas inlet", xlabel="Distance from the tube (mm)")
    panels[200].set_ylabel("Fin temperature (°C)")
    axes.plot([], [], "k-", label="Finite elements")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    clean, fouled = (
        f"{min(misfits[state]):+.0f} to {max(misfits[state]):+.0f} K" for state in (True, False)
    )
    return Item(
        "Temperature along the fin, clean and fouled (Figures 6 and 7)",
        "Soot flattens the profiles, as the paper says, but we do not match its values: our tips "
        f"differ by {clean} clean and {fouled} fouled. Table 3 is plotted as published, and needs "
        "care. Its profiles steepen towards the tip, which no fin under an even film can do; its "
        "first column repeats the tube's temperature; and the 86 °C at stage III, 2300 mm, looks "
        "like a misprint.",
        figure,
        data,
        comparisons,
        [*gorobets.inputs(), Input("assumed", "water linear between Table 1's inlet and outlet.")],
    )


if __name__ == "__main__":
    page.main(__file__)
