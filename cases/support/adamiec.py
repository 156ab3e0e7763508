"""Adamiec and Urbańczyk's welded tube, with its gas film calibrated on one published point."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.tri import Triangulation, TriContourSet
from numpy.typing import ArrayLike

import finjoint
from support.item import CASES, Input

_TUBE_RADIUS_MM = 25.5


@cache
def calibrated_case() -> finjoint.Case:
    """Return the tube at the film where an unwelded fin, 0.01 mm off it, passes half the heat."""
    case = finjoint.load_case(CASES / "adamiec.toml")
    unwelded = case.replace({"joint.penetration": "0 %"})
    film = finjoint.find(unwelded, "outside.film_coefficient", "relative_fin_heat_rate", 0.5)
    return case.replace({"outside.film_coefficient": f"{film.value:.4g} W/(m^2*K)"})


def inputs() -> list[Input]:
    film = calibrated_case().value("outside.film_coefficient")
    return [
        Input("given", "tube 51 × 3.6 mm; 150 fins per metre, 19 × 1 mm; 52 and 0.025 W/(m·K)."),
        Input("assumed", "tube metal as the fin's; bore 10,000 W/(m²·K) at 250 °C; gas at 550 °C."),
        Input("calibrated", f"gas film {film:.1f} W/(m²·K), on Figure 14's 50 % point alone."),
    ]


def draw_temperature(axes: Axes, result: finjoint.Result) -> TriContourSet:
    """Draw a close-up of the joint's temperature, in °C."""
    grid = result.to_pyvista()
    return _draw_close_up(axes, grid, grid["temperature_C"], np.linspace(255, 330, 31), "plasma")


def draw_heat_flux(axes: Axes, result: finjoint.Result) -> TriContourSet:
    """Draw a close-up of the size of the joint's heat flux, in MW/m²."""
    grid = result.to_pyvista()
    flux = np.linalg.norm(grid["heat_flux_W_per_m2"], axis=1) / 1e6
    return _draw_close_up(axes, grid, flux, np.linspace(0, 1.6, 33), "viridis")


def _draw_close_up(
    axes: Axes, grid: Any, values: ArrayLike, levels: ArrayLike, colours: str
) -> TriContourSet:
    x = 1e3 * grid.points[:, 0] - _TUBE_RADIUS_MM
    y = 1e3 * grid.points[:, 1]
    # PyVista lists each quadrilateral as a count and four corners. Each is cut into two triangles.
    triangles = grid.cells.reshape(-1, 5)[:, [1, 2, 3, 1, 3, 4]].reshape(-1, 3)
    axes.set(xlim=(-2, 3), ylim=(-2.2, 2.2), aspect="equal")
    axes.grid(False)
    return axes.tricontourf(
        Triangulation(x, y, triangles), values, levels, cmap=colours, extend="max"
    )
