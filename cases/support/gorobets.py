"""Gorobets and Mendeleyev's fouled tube at each stage of their test.

The gas film and the fin's metal are calibrated on stage I, when the tube is clean. A station is a
place along the tube, in millimetres from the gas inlet.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

import finjoint
from support.item import CASES, Input, Row, read_data

LENGTH_M = 2.5
GAS_J_PER_KG_K = 1080
WATER_J_PER_KG_K = 4185
SOOT_W_PER_M_K = 0.11
STATIONS_MM = (200, 1250, 2300)
HEIGHT_MM = 20
# Table 3's points nearer the tube than this repeat the tube's own temperature.
FIRST_TRUSTED_SHARE = 0.25
FILM = "outside.film_coefficient"
# Each calibrated key has its name on the page, and its unit.
CALIBRATED = {
    FILM: ("gas film", "W/(m²·K)"),
    "fin.conductivity": ("fin metal", "W/(m·K)"),
}
ACCURACY = {"fin_temperature_C": "10 K", "heat_rate_W_per_m": "2 %"}
# This is Table 1: the age, flows and temperatures at each stage.
STAGES = {
    row.pop("stage"): {name: float(cell) for name, cell in row.items()}
    for row in read_data("gorobets_table1")
}

type Floats = NDArray[np.float64]


def _row(table: str, stage: str, station_mm: int) -> dict[str, str]:
    rows = {(row["stage"], int(row["station_mm"])): row for row in read_data(table)}
    return rows[stage, station_mm]


def _along_fin(row: dict[str, str], prefix: str) -> tuple[Floats, Floats]:
    """Return the shares of the height that columns such as PREFIX0.25h name, and their values."""
    cells = {name: cell for name, cell in row.items() if name.startswith(prefix) and cell}
    shares = [float(name.removeprefix(prefix).removesuffix("h")) for name in cells]
    return np.array(shares), np.array([float(cell) for cell in cells.values()])


def measured_deposit(stage: str, station_mm: int) -> tuple[Floats, Floats]:
    """Return shares of the fin's height, and Table 2's thickness in mm at each."""
    return _along_fin(_row("gorobets_table2", stage, station_mm), "deposit_mm_at_")


def measured_profile(stage: str, station_mm: int) -> tuple[Floats, Floats]:
    """Return shares of the fin's height, and Table 3's temperature in °C at each."""
    return _along_fin(_row("gorobets_table3", stage, station_mm), "fin_C_at_")


def measured_gas(stage: str, station_mm: int) -> float:
    """Return Table 3's gas temperature in °C."""
    return float(_row("gorobets_table3", stage, station_mm)["gas_C"])


@cache
def trapezoid(stage: str, station_mm: int) -> tuple[float, float]:
    """Return the deposit's thickness in mm at root and tip, by least squares through Table 2."""
    if stage == "I":
        return 0.0, 0.0
    slope, root = np.polyfit(*measured_deposit(stage, station_mm), 1)
    return float(root), float(root + slope)


def section(stage: str, position_mm: float) -> finjoint.Case:
    """Return the tube at one place along it, with the fluids at their inlet temperatures.

    The deposit is linear between the stations, and constant beyond them.
    """
    test = STAGES[stage]
    trapezoids = np.array([trapezoid(stage, station) for station in STATIONS_MM])
    root, tip = (np.interp(position_mm, STATIONS_MM, thickness) for thickness in trapezoids.T)
    soot = {
        "root_thickness": f"{root} mm",
        "tip_thickness": f"{tip} mm",
        "conductivity": f"{SOOT_W_PER_M_K} W/mK",
    }
    clean = calibrated_tube()
    relative_flow = test["gas_kg_per_h"] / STAGES["I"]["gas_kg_per_h"]
    return clean.replace(
        {
            "fouling": soot if root else None,
            "inside.temperature": f"{test['water_in_C']} degC",
            "outside.temperature": f"{test['gas_in_C']} degC",
            FILM: f"{clean.value(FILM) * relative_flow**0.8} W/m2K",
        }
    )


def fluids_at(stage: str, station_mm: int) -> dict[str, str]:
    """Return the temperatures at a station: the gas's measured, and the water's interpolated."""
    test = STAGES[stage]
    water = np.interp(station_mm, (0, 1e3 * LENGTH_M), (test["water_out_C"], test["water_in_C"]))
    return {
        "outside.temperature": f"{measured_gas(stage, station_mm):g} degC",
        "inside.temperature": f"{water:.6g} degC",
    }


def capacities(stage: str) -> tuple[float, float]:
    """Return the heat capacity rates of the gas and of the water, in W/K."""
    gas = STAGES[stage]["gas_kg_per_h"] / 3600 * GAS_J_PER_KG_K
    water = STAGES[stage]["water_kg_per_h"] / 3600 * WATER_J_PER_KG_K
    return gas, water


def measured_duty(stage: str) -> float:
    """Return the duty in watts, from the gas side of Table 1."""
    gas, _ = capacities(stage)
    return gas * (STAGES[stage]["gas_in_C"] - STAGES[stage]["gas_out_C"])


def march(stage: str) -> finjoint.Duty:
    gas, water = capacities(stage)
    return finjoint.march(
        lambda metres: section(stage, 1e3 * metres),
        length_m=LENGTH_M,
        outside_capacity_W_per_K=gas,
        inside_capacity_W_per_K=water,
    )


def _clean_tests() -> list[Row]:
    """Return stage I as a table for `fit`: a row for each station, and one for the duty."""
    rows: list[Row] = []
    for station in STATIONS_MM:
        profile = zip(*measured_profile("I", station), strict=True)
        readings = {
            f"fin_temperature_C at {HEIGHT_MM * share:g} mm": celsius
            for share, celsius in profile
            if share >= FIRST_TRUSTED_SHARE
        }
        rows.append({**fluids_at("I", station), **readings})
    # The clean tube is the same all along, so it has its mean heat at the log-mean difference.
    test = STAGES["I"]
    hot_end = test["gas_in_C"] - test["water_out_C"]
    cold_end = test["gas_out_C"] - test["water_in_C"]
    difference = (hot_end - cold_end) / np.log(hot_end / cold_end)
    rows.append(
        {
            "inside.temperature": f"{test['water_in_C']} degC",
            "outside.temperature": f"{test['water_in_C'] + difference:.6g} degC",
            "heat_rate_W_per_m": measured_duty("I") / LENGTH_M,
        }
    )
    return rows


@cache
def calibration() -> finjoint.Fit:
    case = finjoint.load_case(CASES / "gorobets.toml")
    return finjoint.fit(case, _clean_tests(), list(CALIBRATED), accuracy=ACCURACY)


@cache
def calibrated_tube() -> finjoint.Case:
    """Return the clean tube, with the fitted values rounded to three figures."""
    fitted = calibration().fitted
    changes = {key: f"{fitted[key]['value']:.3g} {unit}" for key, (_, unit) in CALIBRATED.items()}
    return finjoint.load_case(CASES / "gorobets.toml").replace(changes)


def inputs() -> list[Input]:
    fitted = calibration().fitted
    values = "; ".join(
        f"{name} {fitted[key]['value']:.3g} ± {fitted[key]['standard_error']:.2g} {unit}"
        for key, (name, unit) in CALIBRATED.items()
    )
    return [
        Input(
            "given", "tube 30 mm by 2.5 m; 12 fins of 20 × 1 mm; soot 0.11 W/(m·K); Tables 1 to 3."
        ),
        Input(
            "assumed",
            "wall 2.5 mm of 50 W/(m·K); water film 8000 W/(m²·K); gas 1080 J/(kg·K); counterflow; "
            "a gas film that goes with flow to the power 0.8; as weights in the fit, 10 K on a "
            "temperature and 2 % on the duty.",
        ),
        Input(
            "calibrated",
            f"with `fit`, on the clean stage alone (its duty and 12 temperatures): {values}. "
            "Each ± is a standard error. The paper does not name the fin's metal, and "
            "this conductivity is an effective value, not that of a known alloy.",
        ),
    ]
