"""Line plots: the profile along a fin, and a sweep's results."""

from collections.abc import Iterable, Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from finjoint.case.model import CELSIUS_ZERO
from finjoint.errors import CaseError
from finjoint.output.style import ShownFigure, converted, styled
from finjoint.parsing.kinds import number_and_unit
from finjoint.results.quantities import CELSIUS, LENGTH, OUTCOMES
from finjoint_mesh.arrays import Floats


def plot_profile(profile: Mapping[str, Floats], units: str, limit: float | None) -> Figure:
    """`limit` is the fin's, in kelvin."""
    distance, length_unit = converted(1e3 * profile["distance_m"], LENGTH, units)
    with styled():
        figure = ShownFigure()
        axes = figure.subplots()
        for key, label, line in (
            ("temperature_C", "Finite elements", "-"),
            ("analytic_temperature_C", "Analytical model", "--"),
        ):
            temperature, unit = converted(profile[key], CELSIUS, units)
            if not np.isnan(temperature).all():
                axes.plot(distance, temperature, line, label=label)
        if limit is not None:
            draw_limit(axes, limit, units)
        axes.set_xlabel(f"Distance from the root surface ({length_unit})")
        axes.set_ylabel(f"Temperature on the fin's centre line ({unit})")
        axes.legend()
    return figure


def draw_limit(axes: Axes, kelvin: float, units: str) -> None:
    level = CELSIUS.shown(kelvin - CELSIUS_ZERO, units)[0]
    axes.axhline(level, color="#B2182B", linestyle=":", label="The fin's limit")


def plot_sweep(
    rows: Iterable[Mapping[str, str]],
    x: str,
    y: str,
    others: Sequence[str],
    is_grid: bool,
    units: str,
) -> Figure:
    """Result `y` against key `x`. In a grid, each value of the `others` gets a line."""
    series: dict[str, list[tuple[str, str, float]]] = {}
    for row in rows:
        if row[y]:
            label = ", ".join(row[key].lstrip("'") for key in others) if is_grid else ""
            series.setdefault(label, []).append((row[x].lstrip("'"), row[f"{x}_SI"], float(row[y])))
    if not series:
        raise CaseError(f"No row has a value of {y} to plot.")
    place, x_label = _abscissa(x, [point[:2] for points in series.values() for point in points])
    with styled():
        figure = ShownFigure()
        axes = figure.subplots()
        if len(series) > 7:
            axes.set_prop_cycle(
                color=matplotlib.colormaps["cividis"](np.linspace(0, 1, len(series)))
            )
        for index, (label, points) in enumerate(series.items()):
            across, values = zip(*sorted((place[text], v) for text, _, v in points), strict=True)
            shown, unit = converted(np.array(values), OUTCOMES[y], units)
            is_named = index % (1 + len(series) // 16) == 0
            line = "o-" if is_grid and isinstance(across[0], float) else "o"
            axes.plot(across, shown, line, markersize=3, label=label if is_named else None)
        numbers = [value for value in place.values() if isinstance(value, float)]
        if numbers and 0 < 30 * min(numbers) < max(numbers):
            axes.set_xscale("log")
        axes.set(xlabel=x_label, ylabel=OUTCOMES[y].label + f" ({unit})" * bool(unit))
        if is_grid and others:
            figure.legend(title=", ".join(others), loc="outside right upper")
    return figure


def _abscissa(key: str, cells: list[tuple[str, str]]) -> tuple[Mapping[str, float | str], str]:
    """Each cell's place on the axis: in their own unit if they share one, else SI or by name."""
    if not all(si for _, si in cells):
        return {text: text for text, _ in cells}, key
    parsed = {text: number_and_unit(text) for text, _ in cells}
    units = {unit for number, unit in parsed.values() if unit or number}
    if len(units) > 1:
        return {text: float(si) for text, si in cells}, f"{key} (SI)"
    unit = "".join(units)
    return {text: number for text, (number, _) in parsed.items()}, key + f" ({unit})" * bool(unit)
