"""Colour maps of a section: temperature, and the heat flux at the joint."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from finjoint.answer.quantities import CELSIUS, FLUX, LENGTH
from finjoint.case.model import CELSIUS_ZERO
from finjoint.output.style import ShownFigure, converted, styled
from finjoint.simulation.result import solved_of
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats
from finjoint_mesh.blocks.sections import is_symmetric
from finjoint_mesh.dimensions import FinnedTube
from finjoint_mesh.files import linear_cells

if TYPE_CHECKING:
    from finjoint.simulation.result import Result

_PANELS = {"A": (0.08, 0.6, 0.8, 0.35), "B": (0.08, 0.08, 0.3, 0.41), "C": (0.59, 0.08, 0.3, 0.41)}

type Window = tuple[float, float, float]  # centre x, centre y, half-width


@dataclass(frozen=True)
class _Plane:
    """A whole section in display units, with x measured from the root surface."""

    triangles: Triangulation
    temperature: Floats
    flux: Floats
    borders: Floats


def _plane(result: "Result", units: str, welded: bool) -> _Plane:
    model, field = solved_of(result)
    topology, points = field.mesh.topology, lagrange.even(6)
    origins = topology.origins
    grid, chosen = [points, points], np.ones(len(origins), dtype=bool)
    if topology.dimension == 3:
        grid.append((0.0,) if welded else (1.0,))
        chosen = origins[:, 2] == (0 if welded else origins[:, 2].max())

    def on_plane(values: Floats) -> Floats:
        return values[chosen].reshape(-1, len(points), len(points))

    scale = 1e3 * LENGTH.shown(1.0, units)[0]
    x, y = (scale * on_plane(axis) for axis in field.mesh.sample(grid)[:2])
    x -= scale * model.shape.radius
    temperature = converted(on_plane(field.temperature(grid)) - CELSIUS_ZERO, CELSIUS, units)[0]
    flux = converted(on_plane(np.linalg.norm(field.heat_flux(grid), axis=-1)), FLUX, units)[0]

    regions = np.zeros(len(origins), dtype=int)
    for number, (name, cells) in enumerate(topology.regions.items(), start=2):
        regions[cells] = 1 if name in ("fin", "weld", "fillet") else number
    borders = _borders(np.stack([x, y], -1), origins[chosen, :2], regions[chosen])
    if is_symmetric(model.shape):
        x, y = np.concatenate([x, x]), np.concatenate([y, -y])
        temperature, flux = np.tile(temperature, (2, 1, 1)), np.tile(flux, (2, 1, 1))
        borders = borders[np.abs(borders[..., 1]).max(axis=1) > 1e-12]
        borders = np.concatenate([borders, borders * (1, -1)])
    quads = linear_cells(np.arange(x.size).reshape(x.shape))
    triangles = Triangulation(
        x.ravel(), y.ravel(), np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])
    )
    return _Plane(triangles, temperature.ravel(), flux.ravel(), borders)


def _borders(places: Floats, origins: np.ndarray, regions: np.ndarray) -> Floats:
    """The sides of cells beyond which lies another region, or nothing."""
    table = np.zeros(origins.max(axis=0) + 2, dtype=int)
    table[*origins.T] = regions
    sides = []
    for axis, end in np.ndindex(2, 2):
        beyond = table[*(origins + (2 * end - 1) * np.eye(2, dtype=int)[axis]).T]
        sides.append(places[beyond != regions].take(-end, axis=axis + 1))
    return np.concatenate(sides)


def _windows(shape: FinnedTube) -> tuple[Window, Window]:
    """The whole joint, and the weld itself if it is too small to see in that."""
    weld, thickness = shape.weld, shape.thickness
    reach = 1.1 * thickness + weld.fillet + weld.gap / 2
    joint = (weld.gap / 2 + weld.fillet / 3, 0.0, reach)
    width = weld.share * thickness / (2 if weld.position == "both-sides" else 1)
    close = 2.5 * max(width, weld.gap)
    if not weld.is_partial or weld.lumped or weld.fillet or not width or close > reach / 2:
        return joint, joint
    return joint, (
        weld.gap / 2,
        0.0 if weld.position == "centre" else (thickness - width) / 2,
        close,
    )


def _frame(axes: Axes, plane: _Plane, title: str, units: str, window: Window | None) -> np.ndarray:
    """Draw the outlines and set the view; returns which points are in or next to it."""
    size, unit = LENGTH.shown(1e3, units)
    axes.add_collection(LineCollection(list(plane.borders), colors="black", linewidths=0.5))
    axes.set(
        title=title, xlabel=f"From the root surface ({unit})", ylabel=f"Across the fin ({unit})"
    )
    axes.set_aspect("equal")
    axes.grid(False)
    if window is None:
        return np.ones(len(plane.flux), dtype=bool)
    x, y, half = (size * length for length in window)
    axes.set(xlim=(x - half, x + half), ylim=(y - half, y + half))
    axes.locator_params(nbins=5)
    return np.asarray(
        np.maximum(abs(plane.triangles.x - x), abs(plane.triangles.y - y)) < 1.15 * half
    )


def _bar_beside(axes: Axes) -> Axes:
    _, bottom, _, height = (place := axes.get_position(original=True)).bounds
    return axes.figure.add_axes((place.x1 + 0.012, bottom, 0.014, height))


def _fill_temperature(axes: Axes, plane: _Plane, seen: np.ndarray, units: str) -> None:
    low, high = plane.temperature[seen].min(), plane.temperature[seen].max()
    levels = MaxNLocator(24).tick_values(low - 1e-6, high + 1e-6)
    clipped = np.clip(plane.temperature, levels[0] + 1e-9, levels[-1] - 1e-9)
    filled = axes.tricontourf(plane.triangles, clipped, levels, cmap="plasma")
    label = f"Temperature ({CELSIUS.shown(0.0, units)[1]})"
    axes.figure.colorbar(filled, cax=_bar_beside(axes), label=label, ticks=MaxNLocator(6))


def plot_field(result: "Result", units: str) -> Figure:
    shape = solved_of(result).model.shape
    welded = _plane(result, units, welded=True)
    is_interrupted = shape.weld.is_interrupted
    whole = _plane(result, units, welded=False) if is_interrupted else welded
    joint, weld = _windows(shape)
    where = ", mid-weld" if is_interrupted else ""
    with styled():
        # Axes of fixed aspect with their own colour bars defeat the automatic layout.
        figure = ShownFigure(figsize=(9.6, 7))
        figure.set_layout_engine("none")
        axes = {name: figure.add_axes(place) for name, place in _PANELS.items()}
        title = "Temperature" + ", in the middle of an unwelded arc" * is_interrupted
        _fill_temperature(axes["A"], whole, _frame(axes["A"], whole, title, units, None), units)
        seen = _frame(axes["B"], welded, f"The joint{where}", units, joint)
        _fill_temperature(axes["B"], welded, seen, units)
        seen = _frame(axes["C"], welded, f"Heat flux at the weld{where}", units, weld)
        # The corners' flux is unbounded, so the scale stops short of it.
        top = max(float(np.percentile(welded.flux[seen], 97)), 1e-6)
        norm = LogNorm(top / 100, top)
        flux = np.clip(welded.flux, top / 100, top)
        levels = np.geomspace(top / 100.01, top * 1.0001, 41)
        filled = axes["C"].tricontourf(welded.triangles, flux, levels, norm=norm, cmap="viridis")
        ticks = [t for t in 10.0 ** np.arange(-9, 14) if top / 100 <= t <= top]
        label = f"Heat flux ({FLUX.shown(0.0, units)[1]})"
        figure.colorbar(filled, cax=_bar_beside(axes["C"]), label=label, ticks=ticks)
    return figure
