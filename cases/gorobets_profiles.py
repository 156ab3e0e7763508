"""Temperature along the fin at three stations and four stages, against Table 3: Figures 6 and 7."""

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import gorobets, page
from support.item import Comparison, Input, Item, Row, read_data

MARKERS = "os^D"


def misfits(data: list[Row], is_clean: bool) -> gorobets.Floats:
    """Return the model less the paper at each trusted point of the clean stage, or the others."""
    return np.array(
        [
            float(row["finite_element_C"]) - float(row["paper_C"])
            for row in data
            if (row["stage"] == "I") == is_clean
            and float(row["share_of_height"]) >= gorobets.FIRST_TRUSTED_SHARE
        ]
    )


def build() -> Item:
    figure = Figure(figsize=(9, 4.4))
    panels = dict(zip(gorobets.STATIONS_MM, figure.subplots(1, 3, sharey=True), strict=True))
    data: list[Row] = []
    comparisons = []
    for row in read_data("gorobets_table3"):
        stage, station = row["stage"], int(row["station_mm"])
        test = gorobets.STAGES[stage]
        case = gorobets.section(stage, station).replace(gorobets.fluids_at(stage, station))
        distance, solved, analytical = finjoint.solve(case).profile().values()
        shares, measured = gorobets.measured_profile(stage, station)

        index = list(gorobets.STAGES).index(stage)
        label = f"Stage {stage}, {test['hours']:g} h" + (", clean: fitted" if stage == "I" else "")
        panels[station].plot(1e3 * distance, solved, f"C{index}")
        panels[station].plot(
            gorobets.HEIGHT_MM * shares,
            measured,
            f"C{index}{MARKERS[index]}",
            markersize=4,
            label=label,
        )
        for share, value in zip(shares, measured, strict=True):
            metres = share * gorobets.HEIGHT_MM / 1e3
            data.append(
                {
                    "stage": stage,
                    "station_mm": station,
                    "share_of_height": share,
                    "paper_C": value,
                    "analytical_C": np.interp(metres, distance, analytical),
                    "finite_element_C": np.interp(metres, distance, solved),
                }
            )
        name = f"Tip, stage {stage}, {station} mm (°C)"
        comparisons.append(Comparison(name, measured[-1], analytical[-1], solved[-1], decimals=0))
    for station, axes in panels.items():
        axes.set(title=f"{station} mm from the gas inlet", xlabel="Distance from the tube (mm)")
    panels[200].set_ylabel("Fin temperature (°C)")
    axes.plot([], [], "k-", label="Model")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    clean, fouled = misfits(data, is_clean=True), misfits(data, is_clean=False)
    clean_rms, fouled_rms = (np.sqrt(np.mean(misses**2)) for misses in (clean, fouled))
    return Item(
        "Temperature along the fin, clean and fouled (Figures 6 and 7)",
        "The gas film and the fin's metal are fitted to the clean stage, which they match within "
        f"{clean_rms:.0f} K rms. The three fouled stages are predictions: over their {len(fouled)} "
        f"points from a quarter of the height to the tip, the misfit is {fouled_rms:.1f} K rms, "
        f"from {fouled.min():+.0f} to {fouled.max():+.0f} K.\n\n"
        "Table 3 is plotted as published, and no model of a fin can fit all of it. A fin that "
        "takes in heat all along its height is steepest at the root, whatever the film, but these "
        "profiles steepen towards the tip. Their first column repeats the tube's temperature, and "
        "is left out of the fit and the misfit. The 86 °C at stage III, 2300 mm, looks like a "
        "misprint, and is kept in. The film is taken as even, because these data cannot fix "
        "`outside.film_tip_ratio` as a third value: it runs to its bound.",
        figure,
        data,
        comparisons,
        [*gorobets.inputs(), Input("assumed", "water linear between Table 1's inlet and outlet.")],
    )


if __name__ == "__main__":
    page.main(__file__)
