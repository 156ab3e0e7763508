"""A fit's residuals as a picture."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finjoint.output.style import ShownFigure, axis_label, styled
from finjoint.results.quantities import quantity_measured_by


def plot_residuals(residuals: Sequence[Mapping[str, Any]], units: str) -> Figure:
    """A panel for each unit, with a series for each column of the table."""
    panels: dict[str, dict[str, list[tuple[int, float]]]] = {}
    for residual in residuals:
        name = residual["quantity"]
        value, unit = quantity_measured_by(name).shown_difference(residual["residual"], units)
        panels.setdefault(unit, {}).setdefault(name, []).append((residual["row"], value))
    with styled():
        figure = ShownFigure(figsize=(8, 1 + 2.3 * len(panels)))
        column = figure.subplots(len(panels), sharex=True, squeeze=False)[:, 0]
        for axes, (unit, series) in zip(column, panels.items(), strict=True):
            axes.axhline(0, color="black", linewidth=0.8)
            for (name, points), marker in zip(series.items(), cycle("os^Dv"), strict=False):
                axes.plot(*zip(*points, strict=True), marker, label=name)
            axes.set_ylabel(axis_label("Model less measured", unit))
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
        column[-1].set_xlabel("Row of the table")
        column[-1].xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    return figure
