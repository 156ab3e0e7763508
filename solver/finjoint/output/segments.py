"""A serrated fin seen along the tube: its segments, coloured by their temperature."""

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from finjoint.output.sketch import size_text
from finjoint.output.style import ShownFigure, converted, styled
from finjoint.results.quantities import CELSIUS, LENGTH
from finjoint.results.solved import Solved

_SHOWN_ANGLE = np.radians(100)


def plot_segments(solved: Solved, units: str) -> Figure:
    shape, profile = solved.model.shape, solved.profile()
    assert shape.segments is not None
    scale, length_unit = LENGTH.shown(1e3, units)
    along, unit = converted(profile["temperature_C"], CELSIUS, units)
    step = shape.segments.width / shape.cut_radius
    count = max(round(_SHOWN_ANGLE / step), 1)
    span = Normalize(np.nanmin(along), np.nanmax(along))
    with styled():
        figure = ShownFigure(figsize=(7, 4))
        axes = figure.subplots()

        def draw(radii: np.ndarray, angles: np.ndarray) -> None:
            values = np.interp(radii - shape.radius, profile["distance_m"], along)
            x, y = scale * radii * np.sin(angles), scale * radii * np.cos(angles)
            axes.pcolormesh(x, y, values + 0 * angles, shading="gouraud", cmap="plasma", norm=span)

        arc = count * step * np.linspace(-0.5, 0.5, 100)
        bore = shape.plain.bore_radius
        wall = scale * np.concatenate(
            [bore * np.exp(1j * arc), shape.radius * np.exp(1j * arc[::-1])]
        )
        axes.fill(wall.imag, wall.real, color="#AAAAAA")
        draw(np.linspace(shape.radius, shape.cut_radius, 20)[:, None], arc)
        radii = np.linspace(shape.cut_radius, shape.radius + shape.height, 30)[:, None]
        for middle in step * (np.arange(count) - (count - 1) / 2):
            draw(radii, middle + shape.segments.width / radii * np.linspace(-0.5, 0.5, 4))
        figure.colorbar(axes.collections[0], label=f"Temperature on the centre line ({unit})")
        width, depth = (
            size_text(1e3 * size, units) for size in (shape.segments.width, shape.segments.depth)
        )
        axes.set_title(f"{2 * np.pi / step:.1f} segments a turn, {width} wide, cut {depth} deep")
        axes.set(aspect="equal", xlabel=length_unit, ylabel=length_unit)
        axes.grid(False)
    return figure
