"""Colour maps of a section: temperature, and the heat flux at the joint."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from finjoint.case.model import CELSIUS_ZERO
from finjoint.output.style import ShownFigure, converted, styled
from finjoint.results.quantities import CELSIUS, FLUX, LENGTH
from finjoint.results.solved import Solved
from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats, Ints
from finjoint_mesh.files import linear_cells
from finjoint_mesh.names import JOINT_REGIONS, REGION_TAGS
from finjoint_mesh.topology import INSULATED, Topology

_PANELS = {"A": (0.08, 0.6, 0.8, 0.35), "B": (0.08, 0.08, 0.3, 0.41), "C": (0.59, 0.08, 0.3, 0.41)}

type Window = tuple[float, float, float]  # centre x, centre y, half-width


@dataclass(frozen=True)
class Plane:
    """A whole section in display units, with x measured from the root surface."""

    triangles: Triangulation
    temperature: Floats
    flux: Floats
    borders: Floats


def plane_of(solved: Solved, units: str, end: int) -> Plane:
    """`end` picks, in a solid, the middle of a welded arc (0) or of an unwelded one (-1)."""
    model, field = solved
    section, points = field.plane(end), lagrange.even(6 if len(field.values) < 2000 else 3)
    flux = section.heat_flux([points, points])  # these planes are mirrors, which no heat crosses
    scale = 1e3 * LENGTH.shown(1.0, units)[0]
    x, y = scale * section.mesh.sample(points)
    x -= scale * model.shape.radius
    temperature = converted(section.temperature(points) - CELSIUS_ZERO, CELSIUS, units)[0]
    flux = converted(np.linalg.norm(flux, axis=-1), FLUX, units)[0]
    borders = _borders(section.mesh.topology, x, y)
    if section.mesh.is_half:
        x, y = np.concatenate([x, x]), np.concatenate([y, -y])
        temperature, flux = np.tile(temperature, (2, 1, 1)), np.tile(flux, (2, 1, 1))
        borders = borders[np.abs(borders[..., 1]).max(axis=1) > 1e-12]
        borders = np.concatenate([borders, borders * (1, -1)])
    quads = linear_cells(np.arange(x.size).reshape(x.shape))
    triangles = Triangulation(
        x.ravel(), y.ravel(), np.concatenate([quads[:, :3], quads[:, [0, 2, 3]]])
    )
    return Plane(triangles, temperature.ravel(), flux.ravel(), borders)


def _borders(topology: Topology, x: Floats, y: Floats) -> Floats:
    """The sides of cells beyond which lies another region, a cut, or nothing."""
    regions = topology.region_of_each_cell(REGION_TAGS)
    neighbours = topology.beyond[:, 0]
    is_border = (neighbours < 0) | (regions[neighbours] != regions[topology.sides[:, 0]])
    for name in {"contact", INSULATED} & topology.surfaces.keys():
        is_border[topology.side_numbers(topology.surfaces[name])] = True
    sides = topology.sides[is_border]
    return np.stack([topology.on_side(x, sides), topology.on_side(y, sides)], axis=-1)


def _windows(solved: Solved) -> tuple[Window, Window]:
    """The whole joint, and its weld if that is too small to see in the first."""
    mesh, shape = solved.field.mesh, solved.model.shape
    topology = mesh.topology

    def round_these(nodes: list[Ints], margin: float, is_whole: bool) -> Window:
        points = mesh.points[np.concatenate(nodes, axis=None), :2] - (shape.radius, 0)
        if mesh.is_half and (is_whole or points[:, 1].min() == 0):
            points = np.concatenate([points, points * (1, -1)])
        low, high = points.min(axis=0), points.max(axis=0)
        return (low[0] + high[0]) / 2, (low[1] + high[1]) / 2, margin * (high - low).max() / 2

    parts = {
        name: topology.cells[topology.regions[name]]
        for name in JOINT_REGIONS
        if name in topology.regions
    }
    root = topology.on_side(topology.cells, topology.surfaces["root"])
    x, y, half = round_these([root, *parts.values()], 1.2, is_whole=True)
    joint = x, y, half + shape.thickness / 2
    close = round_these([parts["weld"]], 5, is_whole=False) if "weld" in parts else joint
    return joint, close if close[2] < joint[2] / 2 else joint


def _frame(axes: Axes, plane: Plane, title: str, units: str, window: Window | None) -> np.ndarray:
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


def _fill_temperature(axes: Axes, plane: Plane, seen: np.ndarray, units: str) -> None:
    low, high = plane.temperature[seen].min(), plane.temperature[seen].max()
    levels = MaxNLocator(24).tick_values(low - 1e-6, high + 1e-6)
    clipped = np.clip(plane.temperature, levels[0] + 1e-9, levels[-1] - 1e-9)
    filled = axes.tricontourf(plane.triangles, clipped, levels, cmap="plasma")
    label = f"Temperature ({CELSIUS.shown(0.0, units)[1]})"
    axes.figure.colorbar(filled, cax=_bar_beside(axes), label=label, ticks=MaxNLocator(6))


def plot_field(solved: Solved, units: str) -> Figure:
    shape = solved.model.shape
    welded = plane_of(solved, units, 0)
    is_interrupted = shape.weld.is_interrupted
    whole = plane_of(solved, units, -1) if is_interrupted else welded
    joint, weld = _windows(solved)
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
        seen = _frame(axes["C"], welded, f"Heat flux at the joint{where}", units, weld)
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
