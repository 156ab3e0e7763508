"""A 3D picture of the whole of a fin whose weld is interrupted."""

import os
from contextlib import closing
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from finjoint.results.quantities import CELSIUS
from finjoint.runtime.processes import Worker
from finjoint_mesh.names import REGION_TAGS

_MOST_SECONDS = 300


class RenderError(RuntimeError):
    """This machine cannot draw in 3D."""


def render(sector: bytes, skips: int, units: str) -> bytes:
    """A PNG of the solved `sector`, a VTU file, mirrored and repeated round the tube.

    A worker draws it, because VTK can abort its process where there is no way to render.
    """
    with TemporaryDirectory() as folder, closing(Worker(_discard_output)) as worker:
        source = Path(folder, "sector.vtu")
        source.write_bytes(sector)
        try:
            return worker.call(partial(_draw, source, skips, units), timeout=_MOST_SECONDS)
        except Exception as error:
            raise RenderError(
                "The picture of the whole fin was left out, because pyvista could not render. "
                "It needs EGL or OSMesa: on Debian or Ubuntu, run sudo apt-get install libosmesa6."
            ) from error


def _discard_output() -> None:
    """Silence this process: VTK complains of each kind of display that it tries in vain."""
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.dup2(nowhere, 2)


def _draw(sector: Path, skips: int, units: str) -> bytes:
    import pyvista

    solid = pyvista.read(sector)
    metal = solid.extract_cells(solid["region"] != REGION_TAGS["deposit"])
    # Rounding merges the points that neighbouring cells share, so that no inner face is drawn.
    metal.points = metal.points.round(11)
    surface = metal.clean().extract_surface(algorithm="dataset_surface")
    temperatures, unit = CELSIUS.shown(surface["temperature_C"], units)
    label = f"Metal temperature ({unit})"
    surface[label] = temperatures
    bar = {
        "fmt": "%.0f",
        "position_x": 0.2,
        "width": 0.6,
        "position_y": 0.02,
        "title": label + "\n",
    }
    plotter = pyvista.Plotter(off_screen=True, window_size=[1000, 850])
    for skip in range(skips):
        for half in (surface, surface.reflect((0, 0, 1), point=(0, 0, 0))):
            part = half.rotate_y(360 * skip / skips, point=(0, 0, 0))
            plotter.add_mesh(
                part, scalars=label, cmap="plasma", ambient=0.7, diffuse=0.35, scalar_bar_args=bar
            )
    hottest = int(surface[label].argmax())
    spot = surface.points[[hottest]]
    spot[:, 1] = abs(spot[:, 1])  # The label goes on the face that the camera sees.
    plotter.add_point_labels(
        spot,
        [f"  hottest: {surface[label][hottest]:.1f}"],
        point_color="black",
        point_size=12,
        shape=None,
        render_points_as_spheres=True,
        always_visible=True,
        font_size=18,
    )
    plotter.view_vector((0.25, 1, 0.45), viewup=(0, 0, -1))
    plotter.camera.zoom(1.1)
    picture = sector.with_suffix(".png")
    plotter.screenshot(picture)
    return picture.read_bytes()
