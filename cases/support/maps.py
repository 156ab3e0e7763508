"""A close-up of a joint on the 51 mm tube."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.tri import Triangulation


def draw_map(axes: Axes, grid: Any, values: Any, levels: Any, colours: str) -> Any:
    x, y = 1e3 * grid.points[:, 0] - 25.5, 1e3 * grid.points[:, 1]
    triangles = grid.cells.reshape(-1, 5)[:, [1, 2, 3, 1, 3, 4]].reshape(-1, 3)
    axes.set(xlim=(-2, 3), ylim=(-2.2, 2.2), aspect="equal")
    axes.grid(False)
    return axes.tricontourf(
        Triangulation(x, y, triangles), values, levels, cmap=colours, extend="max"
    )
