"""Find the necks of metal beside a traced void, and draw the gap that would cut each."""

from collections.abc import Iterator

import numpy as np
import shapely

from finjoint_mesh.polygons import ROUNDING, grown, pieces_of
from finjoint_mesh.traced_joint import Overlay

_SLIT = 5 * ROUNDING


def necks(overlay: Overlay, thinner_than: float) -> Iterator[shapely.LineString]:
    """The shortest line across each neck, thinnest first. Each is cut before the next is judged."""

    def is_thick(piece: shapely.Polygon) -> bool:
        return overlay.reaches_frame(piece) or not piece.buffer(-thinner_than / 2).is_empty

    metal = overlay.frame - overlay.hollow
    for line in _narrows(overlay, thinner_than):
        if not metal.contains(line.centroid):
            continue
        parted = metal - grown(line, _SLIT)
        sides = [piece for piece in pieces_of(parted) if piece.dwithin(line.centroid, 2 * _SLIT)]
        if len(sides) == 1 or all(map(is_thick, sides)):
            metal = parted
            yield line


def _narrows(overlay: Overlay, thinner_than: float) -> list[shapely.LineString]:
    """The lines through metal, from a corner to a side, at which the metal is locally thinnest."""
    if overlay.voids.is_empty:
        return []
    rings = map(shapely.get_coordinates, shapely.get_rings(pieces_of(overlay.hollow)))
    ends = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    corners, sides = shapely.points(ends[:, 0]), shapely.linestrings(ends)
    corner, side = shapely.STRtree(sides).query(corners, "dwithin", thinner_than)
    lines = shapely.shortest_line(corners[corner], sides[side])
    lines = lines[shapely.length(lines) > ROUNDING]
    shapely.prepare([overlay.voids, overlay.hollow])
    lines = lines[shapely.dwithin(overlay.voids, lines, _SLIT)]
    # The circle on such a line is all metal, which that across a corner or a wedge is not.
    radii = 0.4999 * shapely.length(lines)
    lines = lines[~shapely.dwithin(overlay.hollow, shapely.centroid(lines), radii)]
    return sorted(lines, key=lambda line: line.length)


def cut_across(overlay: Overlay, neck: shapely.LineString, reach: float) -> shapely.Polygon:
    """The narrower void, as it is within `reach` of the neck, carried on to the other one."""
    ends = shapely.get_coordinates(neck)
    ahead = (ends[1] - ends[0]) / neck.length
    aside = np.array([-ahead[1], ahead[0]])

    def near(end: shapely.Point) -> shapely.Polygon:
        # The void's own surface may come round again, so only the nearest piece is taken.
        pieces = shapely.get_parts(overlay.hollow & end.buffer(reach, quad_segs=2))
        return min(pieces, key=end.distance)

    narrow, wide = sorted(
        map(near, shapely.points(ends)),
        key=lambda piece: float(np.ptp(shapely.get_coordinates(piece) @ aside)),
    )
    corners = shapely.get_coordinates(narrow)
    run = (neck.length + 2 * reach) * ahead
    corridor = shapely.multipoints([*(corners - run), *(corners + run)]).convex_hull
    surface = wide & corridor & grown(overlay.frame - overlay.hollow, _SLIT)
    cut = shapely.GeometryCollection([narrow, surface, neck]).convex_hull
    # The overlap keeps a film of metal from being left at either end.
    overlap = min(reach / 50, cut.area / cut.length)
    return grown(cut.simplify(overlap / 2), overlap)
