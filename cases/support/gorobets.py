"""The fouled tube at each stage of the test, with its gas film calibrated on the clean one."""

from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

import finjoint
from support.item import CASES, Input, read_data

LENGTH_M, GAS_J_PER_KG_K, WATER_J_PER_KG_K, SOOT_W_PER_M_K = 2.5, 1080, 4185, 0.11
STATIONS_MM = (200, 1250, 2300)
STAGES = {
    row.pop("stage"): {name: float(cell) for name, cell in row.items()}
    for row in read_data("gorobets_table1")
}

type Floats = NDArray[np.float64]


def along_fin(table: str, prefix: str, stage: str, station_mm: int) -> tuple[Floats, Floats]:
    """The shares of the fin's height at which a table has values, and those values."""
    [row] = (
        r for r in read_data(table) if (r["stage"], r["station_mm"]) == (stage, str(station_mm))
    )
    cells = {name: cell for name, cell in row.items() if name.startswith(prefix) and cell}
    shares = [float(name.removeprefix(prefix).removesuffix("h")) for name in cells]
    return np.array(shares), np.array([float(cell) for cell in cells.values()])


@cache
def trapezoid(stage: str, station_mm: int) -> tuple[float, float]:
    """Root and tip thickness in mm, by least squares through Table 2."""
    if stage == "I":
        return 0.0, 0.0
    slope, root = np.polyfit(*along_fin("gorobets_table2", "deposit_mm_at_", stage, station_mm), 1)
    return float(root), float(root + slope)


def section(stage: str, position_mm: float, clean_film: float) -> finjoint.Case:
    """The tube at its inlet temperatures. The deposit is linear between stations, flat beyond."""
    test, ends = STAGES[stage], np.array([trapezoid(stage, station) for station in STATIONS_MM])
    root, tip = (np.interp(position_mm, STATIONS_MM, thickness) for thickness in ends.T)
    soot = {
        "root_thickness": f"{root} mm",
        "tip_thickness": f"{tip} mm",
        "conductivity": f"{SOOT_W_PER_M_K} W/mK",
    }
    film = clean_film * (test["gas_kg_per_h"] / STAGES["I"]["gas_kg_per_h"]) ** 0.8
    return finjoint.load_case(CASES / "gorobets.toml").replace(
        {
            "fouling": soot if root else None,
            "inside.temperature": f"{test['water_in_C']} degC",
            "outside.temperature": f"{test['gas_in_C']} degC",
            "outside.film_coefficient": f"{film} W/m2K",
        }
    )


def capacities(stage: str) -> tuple[float, float]:
    """Of the gas and of the water, in W/K."""
    test = STAGES[stage]
    return test["gas_kg_per_h"] / 3600 * GAS_J_PER_KG_K, test[
        "water_kg_per_h"
    ] / 3600 * WATER_J_PER_KG_K


def measured_duty(stage: str) -> float:
    """Watts, from the gas side of Table 1."""
    return capacities(stage)[0] * (STAGES[stage]["gas_in_C"] - STAGES[stage]["gas_out_C"])


def march(stage: str, clean_film: float, steps: int = 10) -> finjoint.Duty:
    gas, water = capacities(stage)
    return finjoint.march(
        lambda metres: section(stage, 1e3 * metres, clean_film),
        length_m=LENGTH_M,
        outside_capacity_W_per_K=gas,
        inside_capacity_W_per_K=water,
        steps=steps,
    )


@cache
def calibrated_film() -> float:
    """The clean tube is the same all along, so one step is exact."""
    return round(
        float(brentq(lambda film: march("I", film, 1).duty_W - measured_duty("I"), 50, 500)), 1
    )


def inputs() -> list[Input]:
    return [
        Input(
            "given", "tube 30 mm by 2.5 m; 12 fins of 20 × 1 mm; soot 0.11 W/(m·K); Tables 1 to 3."
        ),
        Input(
            "assumed",
            "wall 2.5 mm; metal 50 W/(m·K); water film 8000 W/(m²·K); gas 1080 J/(kg·K); "
            "counterflow; a gas film that goes with flow to the power 0.8.",
        ),
        Input(
            "calibrated", f"gas film {calibrated_film()} W/(m²·K), on the clean stage's duty alone."
        ),
    ]
