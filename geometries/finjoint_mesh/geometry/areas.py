"""The outside areas and the fin metal of a metre of tube, when it is sound and clean."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from finjoint_mesh import lagrange
from finjoint_mesh.arrays import Floats
from finjoint_mesh.blocks.areas import fin_corners, slice_of_fin
from finjoint_mesh.geometry.dimensions import Deposit, FinnedTube
from finjoint_mesh.geometry.outline import GAS
from finjoint_mesh.names import FIN_METAL_REGIONS, WALL_REGIONS


class Areas(NamedTuple):
    fin: float  # faces, tips and feet
    bare: float  # the root surface between them
    fin_height_share: float  # the mean of `FinnedTube.height_share` over the fins' area
    fin_volume: float

    @property
    def outside(self) -> float:
        return self.fin + self.bare


def areas_of(tube: FinnedTube) -> Areas:
    return _areas_of_sound(tube.made_sound())


@lru_cache(maxsize=256)
def _areas_of_sound(tube: FinnedTube) -> Areas:
    if tube.extras:
        areas = areas_of_outline(tube.with_deposit(Deposit()))
    else:
        corners = fin_corners(tube)
        area, height_share = _area_and_height_share(tube, corners[:-1], corners[1:])
        bare = 2 * math.pi * tube.radius - tube.root_area
        areas = Areas(2 * area * tube.fin_length, bare, height_share, slice_of_fin(tube, 0.0)[0])
    if tube.segments:
        # Each segment has two cut edges, whose area is its volume over its width.
        volume, mean_x = slice_of_fin(tube, tube.height - tube.segments.depth)
        areas = _with_more_fin(areas, 2 * volume / tube.segments.width, mean_x / tube.height)
    if not tube.has_open_tip:
        stretch = float(tube.stretch(np.array(tube.radius + tube.height)))
        areas = _with_more_fin(areas, -tube.tip_thickness * tube.fin_length * stretch, 1.0)
    return areas


def _with_more_fin(areas: Areas, area: float, height_share: float) -> Areas:
    mean_share = (areas.fin * areas.fin_height_share + area * height_share) / (areas.fin + area)
    return areas._replace(fin=areas.fin + area, fin_height_share=mean_share)


@lru_cache(maxsize=256)
def areas_of_outline(tube: FinnedTube) -> Areas:
    """Measure the areas on the drawn section, which serves for any shape."""
    from finjoint_mesh.geometry.section import section_of  # That module loads shapely.

    section = section_of(tube)
    cell_length = tube.fin_length / section.outline.fins_in_cell
    wetted = [edge for edge in section.edges if section.touches(edge, GAS)]

    def exposed(regions: tuple[str, ...]) -> tuple[float, float]:
        paths = [section.in_metres(section.path(e)) for e in wetted if section.touches(e, *regions)]
        if not paths:
            return 0.0, 0.0
        starts = np.vstack([path[:-1] for path in paths])
        return _area_and_height_share(tube, starts, np.vstack([path[1:] for path in paths]))

    volume = 0.0
    for polygon in section.polygons(*FIN_METAL_REGIONS):
        radius = section.in_metres(np.array(polygon.centroid.coords))[0, 0]
        volume += 1e-6 * polygon.area * float(tube.stretch(radius))
    fin, height_share = exposed(FIN_METAL_REGIONS)
    bare, _ = exposed(WALL_REGIONS)
    return Areas(fin * cell_length, bare * cell_length, height_share, volume * cell_length)


def _area_and_height_share(tube: FinnedTube, starts: Floats, ends: Floats) -> tuple[float, float]:
    """Return the area that straight lines sweep per metre of fin root, and where its mean lies."""
    shares, weights = lagrange.gauss(6)
    x, y = starts.T[..., None] + (ends - starts).T[..., None] * np.array(shares)
    areas = np.linalg.norm(ends - starts, axis=1)[:, None] * weights
    areas = areas * tube.stretch(x)
    return float(areas.sum()), float((tube.height_share(x, y) * areas).sum() / areas.sum())
