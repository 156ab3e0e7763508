"""Render the whole of a fin with an interrupted weld.

This runs as a process of its own, because VTK can abort where there is no way to render.
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyvista

from finjoint.results.quantities import CELSIUS
from finjoint_mesh.names import REGION_TAGS


class RenderError(RuntimeError):
    """This machine cannot draw in 3D."""


def render(sector: bytes, skips: int, units: str) -> bytes:
    """A PNG of the VTU `sector` repeated round the tube."""
    try:
        with TemporaryDirectory() as folder:
            source, picture = Path(folder, "sector.vtu"), Path(folder, "fin.png")
            source.write_bytes(sector)
            command = [sys.executable, "-m", __name__, str(source), str(picture), str(skips), units]
            subprocess.run(command, capture_output=True, timeout=300, check=True)
            return picture.read_bytes()
    except subprocess.SubprocessError as error:
        raise RenderError(
            "The picture of the whole fin was left out, because pyvista could not render. "
            "It needs EGL or OSMesa: on Debian or Ubuntu, run sudo apt-get install libosmesa6."
        ) from error


def _draw(sector: str, picture: str, skips: int, units: str) -> None:
    solid = pyvista.read(sector)
    metal = solid.extract_cells(solid["region"] != REGION_TAGS["deposit"])
    # Of points that elements share, rounding makes one, so that only the skin is left.
    metal.points = metal.points.round(11)
    skin = metal.clean().extract_surface(algorithm="dataset_surface")
    label = f"Metal temperature ({CELSIUS.shown(0.0, units)[1]})"
    skin[label] = CELSIUS.shown(skin["temperature_C"], units)[0]
    bar = {
        "fmt": "%.0f",
        "position_x": 0.2,
        "width": 0.6,
        "position_y": 0.02,
        "title": label + "\n",
    }
    plotter = pyvista.Plotter(off_screen=True, window_size=[1000, 850])
    for turn in range(skips):
        for half in (skin, skin.reflect((0, 0, 1), point=(0, 0, 0))):
            part = half.rotate_y(360 * turn / skips, point=(0, 0, 0))
            plotter.add_mesh(
                part, scalars=label, cmap="plasma", ambient=0.7, diffuse=0.35, scalar_bar_args=bar
            )
    hottest = int(np.argmax(skin[label]))
    spot = skin.points[[hottest]]
    spot[:, 1] = abs(spot[:, 1])
    plotter.add_point_labels(
        spot,
        [f"  hottest: {skin[label][hottest]:.1f}"],
        point_color="black",
        point_size=12,
        shape=None,
        render_points_as_spheres=True,
        always_visible=True,
        font_size=18,
    )
    plotter.view_vector((0.25, 1, 0.45), viewup=(0, 0, -1))
    plotter.camera.zoom(1.1)
    plotter.screenshot(picture)


if __name__ == "__main__":
    _draw(sys.argv[1], sys.argv[2], int(sys.argv[3]), sys.argv[4])
