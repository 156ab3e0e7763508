"""Laser, MAG-under-the-fin and MAG fillet joints: the counterpart of Figures 8, 11 and 12."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item, Row

JOINTS = {
    "Laser": {"joint.penetration": "100 %"},
    "MAG under the fin": {"joint.penetration": "50 %"},
    "MAG fillet": {"joint.penetration": "0 %", "joint.position": "side", "joint.fillet": "1.5 mm"},
}
TEST_STAND = {
    "inside.temperature": "170 degC",
    "outside.temperature": "20 degC",
    "outside.film_coefficient": "7 W/(m^2*K)",
}
DUTIES = {"boiler": {}, "test stand": TEST_STAND}


def draw(in_boiler: dict[str, finjoint.Result], data: list[Row]) -> Figure:
    figure = Figure(figsize=(9, 7.6))
    layout = figure.add_gridspec(2, 1, height_ratios=(3, 1))
    maps = figure.add_subfigure(layout[0])
    chart = figure.add_subfigure(layout[1])
    upper, lower = maps.subplots(2, 3, sharex=True, sharey=True)
    for column, (name, result) in enumerate(in_boiler.items()):
        temperature = adamiec.draw_temperature(upper[column], result)
        flux = adamiec.draw_heat_flux(lower[column], result)
        upper[column].set_title(name)
        lower[column].set_xlabel("From the tube's surface (mm)")
    for row in (upper, lower):
        row[0].set_ylabel("Across the fin (mm)")
    maps.colorbar(temperature, ax=upper, label="Temperature (°C)", ticks=MaxNLocator(5))
    maps.colorbar(flux, ax=lower, label="Heat flux (MW/m²)", ticks=MaxNLocator(5))

    axes = chart.subplots()
    for offset, duty in zip((-0.18, 0.18), DUTIES, strict=True):
        gains = [float(row["percent_of_fillet"]) - 100 for row in data if row["duty"] == duty]
        bars = axes.bar(np.arange(3) + offset, gains, 0.34, label=duty.capitalize())
        axes.bar_label(bars, fmt="%+.1f")
    axes.set(xticks=range(3), xticklabels=JOINTS, ylabel="Heat rate against\nthe fillet's (%)")
    axes.margins(y=0.25)
    axes.legend(loc="upper right")
    return figure


def build() -> Item:
    case = adamiec.calibrated_case().replace({"joint.gap": "0.1 mm"})
    results = {
        duty: {
            name: finjoint.solve(case.replace(joint | changes)) for name, joint in JOINTS.items()
        }
        for duty, changes in DUTIES.items()
    }
    data: list[Row] = []
    comparisons = []
    for duty, solved in results.items():
        fillet = solved["MAG fillet"]
        for name, result in solved.items():
            percent = 100 * result.heat_rate_W_per_m / fillet.heat_rate_W_per_m
            analytical = (
                100 * result.analytic["heat_rate_W_per_m"] / fillet.analytic["heat_rate_W_per_m"]
            )
            data.append(
                {
                    "duty": duty,
                    "joint": name,
                    "heat_rate_W_per_m": result.heat_rate_W_per_m,
                    "percent_of_fillet": percent,
                }
            )
            if result is not fillet:
                paper = "no significant difference" if duty == "test stand" else None
                comparisons.append(
                    Comparison(f"{name}, {duty} (% of fillet)", paper, analytical, percent)
                )
    return Item(
        "Laser, MAG-under-the-fin and MAG fillet joints (Figures 8, 11 and 12)",
        "As in the paper's thermograms, heat crosses the whole root of a laser weld and crowds "
        "into a fillet. The maps are at boiler conditions. On the test stand the gas film is so "
        "weak that the joints differ by under 2 %, which agrees with the paper's finding; the "
        "fillet's small loss there is the surface that it covers.",
        draw(results["boiler"], data),
        data,
        comparisons,
        [
            *adamiec.inputs(),
            Input(
                "assumed",
                "gap 0.1 mm; 50 % penetration under the fin; one 1.5 mm fillet and no penetration.",
            ),
            Input("assumed", "test stand: 170 °C inside, 20 °C and 7 W/(m²·K) outside."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
