"""Find where a unit cell's line segments meet, and split them there into *links*."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats

# Points within this many millimetres touch. It is a tenth of the least size that a case may have.
TOLERANCE = 1e-6
# A point that is closer to a line than this lies on it, but for round-off.
_ROUND_OFF = 1e-10
# With more segments than this, `Segments.order_type` would cost more time than it can save.
_MOST_SEGMENTS = 200

type Link = tuple[int, int]  # the numbers of two points


class Segments:
    """Line segments, and `points`: a given first one, all their ends, and then their crossings."""

    def __init__(self, ends: Floats, first_point: tuple[float, float]) -> None:
        """`ends` is shaped (segment, end, xy)."""
        self._ends = ends
        self._starts = ends[:, 0]
        directions = ends[:, 1] - self._starts
        self._lengths = np.hypot(*directions.T)
        self._tangents = directions / self._lengths[:, None]
        self._normals = self._tangents[:, ::-1] * (-1, 1)
        self.points = np.concatenate([[first_point], ends.reshape(-1, 2), self._crossings()])

    def _components(self, points: Floats, axes: Floats) -> Floats:
        """Return each point's offset from each segment's start, along that segment's axis."""
        return np.asarray(points @ axes.T - np.vecdot(self._starts, axes))

    def _crossings(self) -> Floats:
        low, high = self._ends.min(axis=1).T, self._ends.max(axis=1).T
        reaches = (low[0, :, None] <= high[0]) & (low[1, :, None] <= high[1])
        # These are the pairs whose bounding boxes overlap, each in both orders.
        own, other = np.nonzero(reaches & reaches.T)
        offsets = np.vecdot(self._ends[own] - self._starts[other, None], self._normals[other, None])
        # Two segments cross if the ends of each lie on opposite sides of the other.
        straddles = np.zeros_like(reaches)
        straddles[own, other] = (offsets.min(axis=1) < -_ROUND_OFF) & (
            offsets.max(axis=1) > _ROUND_OFF
        )
        is_crossing = (own < other) & straddles[own, other] & straddles[other, own]
        before, after = offsets[is_crossing].T
        crossed = own[is_crossing]
        distances = self._lengths[crossed] * before / (before - after)
        return np.asarray(self._starts[crossed] + distances[:, None] * self._tangents[crossed])

    def order_type(self) -> bytes | None:
        """Return the side of each segment that each point is on, or its place along it if on it.

        Two sets of segments with the same order type divide the plane in the same way. There is
        none if a point only nearly touches a segment, since the tolerance then decides.
        """
        if len(self._ends) > _MOST_SEGMENTS:
            return None
        across = self._components(self.points, self._normals)
        is_on_line = np.abs(across) < 10 * TOLERANCE
        along = self._components(self.points, self._tangents)
        offsets = np.array([across, along, along - self._lengths])[:, is_on_line]
        is_zero = np.abs(offsets) < 10 * TOLERANCE
        if np.abs(offsets[is_zero]).max() > _ROUND_OFF:
            return None
        signs = [is_on_line, is_on_line | (across > 0), is_zero, is_zero | (offsets > 0)]
        return b"".join(np.packbits(sign).tobytes() for sign in signs)

    def links(self) -> dict[Link, list[int]]:
        """Return each link, with its lower point first, and the segments that it lies on.

        shapely's own noding does not tell which segment a link came from, which arcs need.
        """
        distinct = _distinct(self.points)
        places = shapely.points(self.points[distinct])
        tree = shapely.STRtree(shapely.linestrings(self._ends))
        found, line = tree.query(places, "dwithin", 1.5 * TOLERANCE)
        point = np.array(distinct)[found]
        along = np.vecdot(self.points[point] - self._starts[line], self._tangents[line])
        in_order = np.column_stack([point, line])[np.lexsort([along, line])]
        links = defaultdict(list)
        for (a, segment), (b, next_segment) in pairwise(in_order.tolist()):
            if segment == next_segment:
                links[min(a, b), max(a, b)].append(segment)
        return links


def _distinct(points: Floats) -> list[int]:
    """Keep the first of any points that touch, so that a given point outranks a crossing."""
    geometries = shapely.points(points)
    pairs = shapely.STRtree(geometries).query(geometries, "dwithin", TOLERANCE)
    dropped: set[int] = set()
    # A point gives way only to one that stays. Merging each connected group instead would shrink a
    # row of close points to one, and leave a hole in their line.
    for later, earlier in sorted(pairs.T[pairs[1] < pairs[0]].tolist()):
        if earlier not in dropped:
            dropped.add(later)
    return [number for number in range(len(points)) if number not in dropped]
