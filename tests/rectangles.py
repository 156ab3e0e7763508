"""Grids of rectangles, for the published benchmarks that are not finned tubes."""

from collections import defaultdict

import numpy as np

from finjoint_mesh.mesh import Mesh
from finjoint_mesh.topology import Topology

EDGES = {(0, 0): "left", (0, 1): "right", (1, 0): "bottom", (1, 1): "top"}


def rectangle(xs, ys, region=lambda x, y: "body", rename=lambda name, x, y: name, graded=()):
    """Cells between grid lines. Regions and outer sides are named from each cell's middle.

    Each of `graded` is (x, y, scale): a point at which the cells are a hundredth of that scale.
    """
    xs = _graded_lines(xs, [(x, scale) for x, _, scale in graded])
    ys = _graded_lines(ys, [(y, scale) for _, y, scale in graded])
    points = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1)
    numbers = np.arange(len(xs) * len(ys)).reshape(len(xs), len(ys))
    places = list(np.ndindex(len(xs) - 1, len(ys) - 1))
    middles = {(i, j): points[i : i + 2, j : j + 2].mean(axis=(0, 1)) for i, j in places}
    regions, surfaces = defaultdict(list), defaultdict(list)
    for cell, (i, j) in enumerate(places):
        name = region(*middles[i, j])
        regions[name].append(cell)
        for (axis, end), edge in EDGES.items():
            step = 2 * end - 1
            neighbour = (i, j + step) if axis else (i + step, j)
            if neighbour not in middles:
                surfaces[rename(edge, *middles[i, j])].append((cell, axis, end))
            elif end and region(*middles[neighbour]) != name:
                surfaces["border"].append((cell, axis, end))
    topology = Topology(
        order=1,
        cells=np.array([numbers[i : i + 2, j : j + 2] for i, j in places]),
        regions={name: np.array(cells) for name, cells in regions.items()},
        surfaces={name: np.array(sides) for name, sides in surfaces.items()},
    )
    return Mesh(topology, points.reshape(-1, 2), np.empty((0, 2)))


def _graded_lines(lines, corners):
    """Halve each cell until it is no longer than its distance from every corner allows."""
    lines = np.array(lines, dtype=float)
    while True:
        middles = (lines[:-1] + lines[1:]) / 2
        allowed = [0.01 * scale + 0.8 * np.abs(middles - place) for place, scale in corners]
        is_long = np.diff(lines) > np.min([np.full(len(middles), np.inf), *allowed], axis=0)
        if not is_long.any():
            return lines
        lines = np.sort(np.append(lines, middles[is_long]))
