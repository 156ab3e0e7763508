"""The duty of the whole 2.5 m tube as it fouls: Figure 8."""

import statistics

import ht
import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import gorobets, page
from support.item import Comparison, Item, Row


def analytical_duty(stage: str) -> float:
    """Return the duty by effectiveness and NTU, from the mean analytical conductance."""
    middles_mm = (np.arange(10) + 0.5) * 1e3 * gorobets.LENGTH_M / 10
    results = [finjoint.solve(gorobets.section(stage, middle)) for middle in middles_mm]
    mean_rate = statistics.fmean(result.analytic["heat_rate_W_per_m"] for result in results)
    difference = gorobets.STAGES[stage]["gas_in_C"] - gorobets.STAGES[stage]["water_in_C"]
    gas, water = gorobets.capacities(stage)
    ntu = mean_rate / difference * gorobets.LENGTH_M / gas
    return float(ht.effectiveness_from_NTU(ntu, gas / water, "counterflow") * gas * difference)


def build() -> Item:
    film = gorobets.calibrated_tube().value(gorobets.FILM)
    figure = Figure(figsize=(9, 4.4))
    over_time, along = figure.subplots(1, 2)
    data: list[Row] = []
    comparisons = []
    for colour, (stage, test) in enumerate(gorobets.STAGES.items()):
        duty = gorobets.march(stage)
        measured_watts = gorobets.measured_duty(stage)
        analytical_watts = analytical_duty(stage)
        data.append(
            {
                "stage": stage,
                "hours": test["hours"],
                "paper_W": measured_watts,
                "analytical_W": analytical_watts,
                "finite_element_W": duty.duty_W,
                "gas_out_C": duty.outside_outlet_C,
                "water_out_C": duty.inside_outlet_C,
            }
        )
        name = "Duty, stage I, calibrated (W)" if stage == "I" else f"Duty, stage {stage} (W)"
        watts = measured_watts, analytical_watts, duty.duty_W
        comparisons.append(Comparison(name, *watts, decimals=0, is_relative=True))
        at_stations = [gorobets.measured_gas(stage, station) for station in gorobets.STATIONS_MM]
        measured_gas = [test["gas_in_C"], *at_stations, test["gas_out_C"]]
        positions_m = [0, *np.divide(gorobets.STATIONS_MM, 1e3), gorobets.LENGTH_M]
        along.plot(duty.position_m, duty.outside_C, f"C{colour}", label=f"Stage {stage}")
        along.plot(positions_m, measured_gas, f"C{colour}o", markersize=4)
    hours, paper, analytical, solved = (
        np.array([row[key] for row in data])
        for key in ("hours", "paper_W", "analytical_W", "finite_element_W")
    )
    over_time.errorbar(
        hours,
        paper / 1e3,
        0.15 * paper / 1e3,
        fmt="ko",
        capsize=3,
        label="Table 1, gas side, ± 15 %",
    )
    over_time.plot(hours, solved / 1e3, label="Finite elements")
    over_time.plot(hours, analytical / 1e3, "--", label="Analytical")
    over_time.set(xlabel="Time (h)", ylabel="Duty (kW)", ylim=(0, 16))
    over_time.legend(loc="lower left")
    along.set(xlabel="Distance from the gas inlet (m)", ylabel="Gas temperature (°C)")
    along.legend()
    lost = [100 * (1 - duties[-1] / duties[0]) for duties in (paper, analytical, solved)]
    comparisons.append(
        Comparison("Duty lost by stage IV, Table 1 (%)", lost[0], lost[1], lost[2], decimals=0)
    )
    shell = {"arrangement": "shell", "shell_diameter": "89 mm", "mass_flow": "215 kg/h"}
    in_shell = gorobets.section("I", 0).replace({"outside.flow": shell})
    smooth_duct = finjoint.solve(in_shell).outside_film_coefficient_W_per_m2K
    return Item(
        "Duty of the whole tube (Figure 8)",
        "The three fouled stages are predictions, and the worst is "
        f"{100 * np.abs(solved / paper - 1).max():.0f} % from Table 1's gas side; the paper "
        "claims 15 % for its own models. Its text reports a loss of nearly 30 %, which is nearer "
        f"our figure than its table's. The calibrated film is {film / smooth_duct:.1f} times what "
        "Gnielinski's duct correlation gives for air at the inlet.",
        figure,
        data,
        comparisons,
        gorobets.inputs(),
    )


if __name__ == "__main__":
    page.main(__file__)
