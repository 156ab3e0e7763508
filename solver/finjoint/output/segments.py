"""A serrated fin seen along the tube: its segments, coloured by their temperature."""

import numpy as np
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from finjoint.output.sketch import size_text
from finjoint.output.style import ShownFigure, styled
from finjoint.results.quantities import CELSIUS, LENGTH
from finjoint.results.solved_field import SolvedField

_SHOWN_ANGLE = np.radians(100)


def plot_segments(solved: SolvedField, units: str) -> Figure:
    shape = solved.model.shape
    profile = solved.profile()
    assert shape.segments is not None
    scale, length_unit = LENGTH.shown(1e3, units)
    temperatures, unit = CELSIUS.shown(profile["temperature_C"], units)
    segment_angle = shape.segments.width / shape.cut_radius
    count = max(round(_SHOWN_ANGLE / segment_angle), 1)
    norm = Normalize(np.nanmin(temperatures), np.nanmax(temperatures))
    with styled():
        figure = ShownFigure(figsize=(7, 4))
        axes = figure.subplots()

        def draw(radii: np.ndarray, angles: np.ndarray) -> None:
            values = np.interp(radii - shape.radius, profile["distance_m"], temperatures)
            x, y = scale * radii * np.sin(angles), scale * radii * np.cos(angles)
            values = np.broadcast_to(values, x.shape)
            axes.pcolormesh(x, y, values, shading="gouraud", cmap="plasma", norm=norm)

        arc = count * segment_angle * np.linspace(-0.5, 0.5, 100)
        bore = shape.plain.bore_radius * np.exp(1j * arc)
        root = shape.radius * np.exp(1j * arc)
        wall = scale * np.concatenate([bore, root[::-1]])
        axes.fill(wall.imag, wall.real, color="#AAAAAA")
        draw(np.linspace(shape.radius, shape.cut_radius, 20)[:, None], arc)
        radii = np.linspace(shape.cut_radius, shape.radius + shape.height, 30)[:, None]
        for middle in segment_angle * (np.arange(count) - (count - 1) / 2):
            draw(radii, middle + shape.segments.width / radii * np.linspace(-0.5, 0.5, 4))
        figure.colorbar(axes.collections[0], label=f"Temperature on the centre line ({unit})")
        width = size_text(1e3 * shape.segments.width, units)
        depth = size_text(1e3 * shape.segments.depth, units)
        per_turn = 2 * np.pi / segment_angle
        axes.set_title(f"{per_turn:.1f} segments a turn, {width} wide, cut {depth} deep")
        axes.set(aspect="equal", xlabel=length_unit, ylabel=length_unit)
        axes.grid(False)
    return figure
