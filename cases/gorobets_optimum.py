"""The optimum fin against the deposit's Biot number: Eqs. 1 and 2 beside finite elements."""

import math

from matplotlib.figure import Figure

import finjoint
from support import page
from support.gorobets import SOOT_W_PER_M_K
from support.item import CASES, Comparison, Input, Item

FILM = 165  # W/(m²·K)
METAL = 50  # W/(m·K)
CONDUCTANCE = 3.0  # W/K for each metre of fin
PITCH_M = 0.012
BIOTS = (0, 0.25, 0.5, 1, 1.5, 2)


def optima(biot: float) -> dict[str, float]:
    """Return the formulae's fin, and the best of the same volume by finite elements."""
    height, thickness = finjoint.analytic.optimum_fin(
        conductance=CONDUCTANCE, conductivity=METAL, film=FILM, deposit_resistance=biot / FILM
    )
    soot = {
        "thickness": f"{biot * SOOT_W_PER_M_K / FILM} m",
        "conductivity": f"{SOOT_W_PER_M_K} W/mK",
    }
    case = finjoint.load_case(CASES / "gorobets.toml").replace(
        {
            "fin": {
                "kind": "straight",
                "pitch": f"{PITCH_M} m",
                "height": f"{height} m",
                "thickness": f"{thickness} m",
            },
            "fouling": soot if biot else None,
            "outside.film_coefficient": f"{FILM} W/m2K",
            # The formulae hold the fin's root at one temperature.
            "tube.conductivity": "1e5 W/mK",
            "inside.film_coefficient": "1e8 W/m2K",
        }
    )
    best = finjoint.optimise(case)
    difference = case.value("outside.temperature") - case.value("inside.temperature")
    fin_length = math.pi * case.value("tube.outer_diameter") / PITCH_M
    return {
        "biot": biot,
        "formula_height_mm": 1e3 * height,
        "height_mm": round(1e3 * best.height_m, 1),
        "formula_thickness_mm": 1e3 * thickness,
        "thickness_mm": round(1e3 * best.thickness_m, 2),
        "conductance_W_per_mK": round(
            best.result.fin_heat_rate_W_per_m / difference / fin_length, 2
        ),
    }


def build() -> Item:
    data = [optima(biot) for biot in BIOTS]
    figure = Figure(figsize=(9, 4))
    comparisons = []
    for axes, size in zip(figure.subplots(1, 2), ("height", "thickness"), strict=True):
        formula = [row[f"formula_{size}_mm"] for row in data]
        solved = [row[f"{size}_mm"] for row in data]
        axes.plot(BIOTS, solved, label="Finite elements")
        axes.plot(BIOTS, formula, "--", label="Eqs. 1 and 2")
        axes.set(xlabel="Biot number of the deposit", ylabel=f"Optimum {size} (mm)", ylim=(0, None))
        for biot in (0, 0.5, 2):
            name = f"{size.capitalize()} at Bi = {biot} (mm)"
            sizes = formula[BIOTS.index(biot)], solved[BIOTS.index(biot)]
            comparisons.append(Comparison(name, None, *sizes, decimals=2, is_relative=True))
    axes.legend()
    clean, fouled = data[0], data[BIOTS.index(0.5)]
    by_formula = fouled["formula_height_mm"] / clean["formula_height_mm"]
    by_elements = fouled["height_mm"] / clean["height_mm"]
    name = "Fouled over clean height, Bi = 0.5"
    comparisons.append(Comparison(name, "up to 1.5", by_formula, by_elements, decimals=2))
    return Item(
        "The optimum fin under a deposit (Eqs. 1 and 2)",
        "Both sizes grow as 1 + Bi, so the paper's factor of 1.5 is that of Bi = 0.5; its "
        "measured soot is nearer Bi = 2. The text at hand has the deposit's conductivity in the "
        "thickness formula. We use the fin's, without which it would not be the classical "
        "optimum at Bi = 0.",
        figure,
        data,
        comparisons,
        [
            Input("given", "soot 0.11 W/(m·K)."),
            Input(
                "assumed",
                f"a straight fin of {METAL} W/(m·K) on an isothermal wall; an even deposit; gas "
                f"film {FILM} W/(m²·K); Q/θ = {CONDUCTANCE:g} W/(m·K), which sets the metal for "
                "both models.",
            ),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
