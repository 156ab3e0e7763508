"""Maps without a frame or a background, to be laid over a photograph of the section."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from finjoint.errors import CaseError
from finjoint.output.maps import sample_section
from finjoint.output.style import as_png, styled
from finjoint.results.quantities import CELSIUS, FLUX, LENGTH, Quantity
from finjoint.results.solved_field import SolvedField
from finjoint_mesh.arrays import Floats


def overlays_of(
    solved: SolvedField, window: tuple[float, float, float, float], units: str
) -> dict[str, tuple[bytes, bytes]]:
    """A PNG map and a PNG colour bar, for the temperature and for the heat flux.

    `window` is the photograph's left, right, bottom and top, in millimetres.
    """
    section = sample_section(solved, units)
    left, right, bottom, top = (LENGTH.shown(edge, units)[0] for edge in window)
    x, y = section.triangles.x, section.triangles.y
    is_visible = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    if not is_visible.any():
        raise CaseError("The photograph shows none of the section; check its scale and its axes.")

    def draw(
        values: Floats, quantity: Quantity, colours: str, norm: Normalize
    ) -> tuple[bytes, bytes]:
        with styled():
            overlay = Figure(figsize=(6, 6), frameon=False)
            overlay.set_layout_engine("none")
            axes = overlay.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
            axes.set_axis_off()
            axes.tripcolor(section.triangles, values, shading="gouraud", cmap=colours, norm=norm)
            bar = Figure(figsize=(5, 0.75))
            bar.colorbar(
                ScalarMappable(norm, colours),
                cax=bar.subplots(),
                orientation="horizontal",
                label=f"{quantity.label} ({quantity.shown_unit(units)})",
            )
        return as_png(overlay), as_png(bar)

    temperatures = section.temperature[is_visible]
    temperature_range = Normalize(temperatures.min(), temperatures.max())
    # The flux is unbounded at a corner, where most of the points lie, so the scale stops short.
    peak = max(float(np.percentile(section.flux[is_visible], 80)), 1e-9)
    least = peak / 30
    return {
        "temperature": draw(section.temperature, CELSIUS, "plasma", temperature_range),
        "flux": draw(np.maximum(section.flux, least), FLUX, "viridis", LogNorm(least, peak)),
    }
