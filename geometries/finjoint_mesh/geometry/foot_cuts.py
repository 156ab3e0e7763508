"""Cuts across a foot that is not welded all along, and so is bent as a beam is.

They do not part the fin from the tube by the shortest way, so no throat finds them. Yet the foot
of a channel carries its fins' pull to the weld, however narrow that weld is.
"""

from collections.abc import Iterator

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats
from finjoint_mesh.geometry.outline import Outline
from finjoint_mesh.geometry.polygons import ROUNDING, inner_part


def cuts_across_the_foot(
    outline: Outline, free_space: shapely.Geometry, shortest: float, longest: float
) -> Iterator[Floats]:
    """Yield the two ends of each radial cut that starts at a corner of the foot's `free_space`.

    That is the gas, the voids and the contacts. The bending is greatest at one of their corners,
    such as where a weld ends or a fin stands. Lengths are in millimetres.
    """
    _, first = outline.foot_point(min(layer.start for layer in outline.foot_layers), 0)
    _, last = outline.foot_point(max(layer.end for layer in outline.foot_layers), 0)
    corners = np.unique(shapely.get_coordinates(free_space), axis=0)
    x, y = corners.T
    for corner in corners[(x < outline.base + ROUNDING) & (first <= y) & (y <= last)]:
        for outwards in (np.array([1.0, 0.0]), np.array([-1.0, 0.0])):
            ray = shapely.LineString([corner + shortest * outwards, corner + longest * outwards])
            hits = shapely.get_coordinates(ray & free_space)
            if len(hits) == 0:
                continue
            end = min(hits, key=lambda hit: abs(hit[0] - corner[0]))
            if not shapely.dwithin(inner_part(corner, end), free_space, ROUNDING):
                yield np.array([corner, end])
