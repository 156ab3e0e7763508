"""Join loose straight lines into a planar graph, taking what is within a nanometre as touching."""

import numpy as np
import shapely

from finjoint_mesh.arrays import Floats, Ints

TOLERANCE = 1e-6  # mm; a tenth of the smallest size that a case may have


def node(segments: Floats, extra: Floats) -> tuple[Floats, dict[tuple[int, int], list[int]]]:
    """From segments (segment, end, xy) and `extra` points: the points, and the links between them.

    Each link, lower point first, maps to the segments that it lies on.
    """
    lines = shapely.linestrings(segments)
    tree = shapely.STRtree(lines)
    points = _merged(
        np.vstack([extra, segments.reshape(-1, 2), _crossings(segments, tree.query(lines))])
    )
    point, line = tree.query(shapely.points(points), "dwithin", 1.5 * TOLERANCE)
    start, direction = segments[line, 0], segments[line, 1] - segments[line, 0]
    order = np.lexsort([((points[point] - start) * direction).sum(axis=1), line])
    point, line = point[order].tolist(), line[order].tolist()
    links: dict[tuple[int, int], list[int]] = {}
    for index in range(len(point) - 1):
        if line[index] == line[index + 1]:
            a, b = point[index : index + 2]
            links.setdefault((min(a, b), max(a, b)), []).append(line[index])
    return points, links


def cross(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


def _crossings(segments: Floats, candidates: Ints) -> Floats:
    first, second = segments[candidates[:, candidates[0] < candidates[1]]]
    along, other = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0]
    offset, turn = second[:, 0] - first[:, 0], cross(along, other)
    is_oblique = np.abs(turn) > 1e-11 * np.linalg.norm(along, axis=1) * np.linalg.norm(
        other, axis=1
    )
    shares = np.array([cross(offset, other), cross(offset, along)]) / np.where(is_oblique, turn, 1)
    is_crossing = is_oblique & ((shares > 0) & (shares < 1)).all(axis=0)
    return np.asarray((first[:, 0] + shares[0, :, None] * along)[is_crossing])


def _merged(points: Floats) -> Floats:
    """Of points that touch, the first is kept: one that was given, rather than a crossing."""
    places = shapely.points(points)
    own, near = shapely.STRtree(places).query(places, "dwithin", TOLERANCE)
    dropped: set[int] = set()
    # A point gives way only to one that stays, or a row of close points would leave a hole.
    for later, earlier in sorted(
        zip(own[near < own].tolist(), near[near < own].tolist(), strict=True)
    ):
        if earlier not in dropped:
            dropped.add(later)
    return np.delete(points, sorted(dropped), axis=0)
