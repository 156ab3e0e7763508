"""The steam-heated test stand, plain against finned: Figures 5 to 7."""

import math

import fluids
import ht
from matplotlib.figure import Figure

import finjoint
from support import page
from support.item import CASES, Comparison, Input, Item

LENGTH_M, ROOM_C, EMISSIVITY = 0.8, 20, 0.8
STEAM_C = range(100, 171, 10)
# Watts, from the text: the middle of each range, and its wording.
PAPER = {
    ("plain", 100): (200.0, "about 200"),
    ("plain", 170): (500.0, "500"),
    ("finned", 100): (600.0, "about 600"),
    ("finned", 170): (1000.0, "over 1000"),
    ("finned less plain", 100): (350.0, "300 to 400"),
    ("finned less plain", 170): (585.0, "570 to 600"),
}


def plain_film(steam_c: float) -> float:
    """Churchill and Chu's free convection from a horizontal cylinder."""
    air, kelvin = fluids.ATMOSPHERE_1976, 273.15 + (steam_c + ROOM_C) / 2
    viscosity, conductivity = air.viscosity(kelvin), air.thermal_conductivity(kelvin)
    grashof = fluids.Grashof(
        0.051, 1 / kelvin, steam_c, ROOM_C, air.density(kelvin, 101325), viscosity
    )
    nusselt = ht.Nu_horizontal_cylinder_Churchill_Chu(1008 * viscosity / conductivity, grashof)
    return float(nusselt * conductivity / 0.051)


def heat_rates(steam_c: int) -> dict[str, tuple[float, float]]:
    """Watts from each tube: analytical, and by finite elements."""
    case = finjoint.load_case(CASES / "adamiec.toml").replace(
        {
            "joint": None,
            "inside.temperature": f"{steam_c} degC",
            "outside.temperature": f"{ROOM_C} degC",
        }
    )
    film = plain_film(steam_c)
    bare = finjoint.solve(
        case.replace(
            {"outside.film_coefficient": f"{film} W/m2K", "outside.emissivity": EMISSIVITY}
        )
    )
    plain = -LENGTH_M * bare.heat_rate_W_per_m / (bare.gain_over_plain_tube or math.nan)
    radiated = ht.q_rad(EMISSIVITY, steam_c + 273.15, ROOM_C + 273.15)
    plain_formula = math.pi * 0.051 * LENGTH_M * (film * (steam_c - ROOM_C) + radiated)

    result = finjoint.solve(
        case.replace(
            {"outside.flow.arrangement": "still", "outside.surface_emissivity": EMISSIVITY}
        )
    )
    finned, formula = (
        -LENGTH_M * q for q in (result.heat_rate_W_per_m, result.analytic["heat_rate_W_per_m"])
    )
    return {
        "plain": (plain_formula, plain),
        "finned": (formula, finned),
        "finned less plain": (formula - plain_formula, finned - plain),
    }


def build() -> Item:
    rates = {steam: heat_rates(steam) for steam in STEAM_C}
    figure = Figure()
    axes = figure.subplots()
    for colour, tube in enumerate(rates[100]):
        axes.plot(
            STEAM_C, [rates[t][tube][1] for t in STEAM_C], f"C{colour}", label=tube.capitalize()
        )
    axes.plot([100, 170], [200, 500], "C0o")
    axes.plot([100], [600], "C1o")
    axes.errorbar([170], [1000], 60, fmt="C1o", lolims=True)
    axes.errorbar([100, 170], [350, 585], [50, 15], fmt="C2o", capsize=3)
    axes.plot([], [], "ko", label="Paper's text")
    axes.set(xlabel="Steam temperature (°C)", ylabel="Heat from 800 mm of tube (W)", ylim=(0, None))
    axes.legend(loc="upper left")
    misfit = {
        (tube, steam): f"{100 * (rates[steam][tube][1] / watts - 1):+.0f} %"
        for (tube, steam), (watts, _) in PAPER.items()
    }
    return Item(
        "The test stand, plain against finned (Figures 5 to 7)",
        "Still air does not explain the measurements. The plain tube is off by "
        f"{misfit['plain', 100]} and {misfit['plain', 170]}, and what the fins add by "
        f"{misfit['finned less plain', 100]} and {misfit['finned less plain', 170]}. The paper "
        "gives neither the air's temperature nor its speed, and the correlation for the finned "
        "tube is good to about 25 %. Nothing was adjusted.",
        figure,
        [
            {"steam_C": steam, "tube": tube, "analytical_W": formula, "finite_element_W": solved}
            for steam in STEAM_C
            for tube, (formula, solved) in rates[steam].items()
        ],
        [
            Comparison(
                f"{tube.capitalize()}, {steam} °C (W; {words})", watts, *rates[steam][tube], 0, True
            )
            for (tube, steam), (watts, words) in PAPER.items()
        ],
        [
            Input("given", "the tube and its fins; 800 mm of length; the steam's temperature."),
            Input(
                "assumed",
                "still air at 20 °C; emissivity 0.8; steam film 10,000 W/(m²·K); a sound weld.",
            ),
            Input(
                "assumed",
                "Churchill and Chu's correlation for the plain tube, and VDI's for the finned, "
                "whose surfaces exchange radiation through their view factors.",
            ),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
