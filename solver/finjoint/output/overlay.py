"""Maps without a frame or a background, to be laid over a photograph of the section."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from finjoint.errors import CaseError
from finjoint.output.maps import plane_of
from finjoint.output.style import as_png, styled
from finjoint.results.quantities import CELSIUS, FLUX, LENGTH
from finjoint.results.solved import Solved


def overlays_of(
    solved: Solved, window: tuple[float, float, float, float], units: str
) -> dict[str, tuple[bytes, bytes]]:
    """Each quantity's map and colour scale. `window` is left, right, bottom and top, in mm."""
    plane = plane_of(solved, units, 0)
    left, right, bottom, top = (LENGTH.shown(edge, units)[0] for edge in window)
    x, y = plane.triangles.x, plane.triangles.y
    is_seen = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
    if not is_seen.any():
        raise CaseError("The photograph shows none of the section; check its scale and its axes.")
    temperatures = plane.temperature[is_seen]
    # The flux is unbounded at a corner, where most of the points lie.
    peak = max(float(np.percentile(plane.flux[is_seen], 80)), 1e-9)
    maps = {
        "temperature": (
            plane.temperature,
            CELSIUS,
            "plasma",
            Normalize(temperatures.min(), temperatures.max()),
        ),
        "flux": (np.maximum(plane.flux, peak / 30), FLUX, "viridis", LogNorm(peak / 30, peak)),
    }
    drawn = {}
    for name, (values, quantity, colours, span) in maps.items():
        with styled():
            figure = Figure(figsize=(6, 6), frameon=False)
            figure.set_layout_engine("none")
            axes = figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
            axes.set_axis_off()
            axes.tripcolor(plane.triangles, values, shading="gouraud", cmap=colours, norm=span)
            scale = Figure(figsize=(5, 0.75))
            label = f"{quantity.label} ({quantity.shown(0, units)[1]})"
            scale.colorbar(
                ScalarMappable(span, colours),
                cax=scale.subplots(),
                orientation="horizontal",
                label=label,
            )
        drawn[name] = as_png(figure), as_png(scale)
    return drawn
