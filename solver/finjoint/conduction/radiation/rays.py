"""Where rays first meet a set of straight lines, which may be revolved about x = 0."""

import numpy as np

from finjoint_mesh.arrays import Floats, Ints

MISSED = -1
_CHUNK = 8192  # rays at a time, which keeps the arrays in the processor's cache


def evenly_spread(count: int) -> Floats:
    """Points in the unit cube, (3, count): a lattice that is stratified along its first axis."""
    steps = np.arange(count) + 0.5
    plastic = 1.324717957244746  # its powers fill a square as the golden ratio fills a line
    return np.array([steps / count, steps / plastic % 1, steps / plastic**2 % 1])


def diffuse(normals: Floats, spread: Floats, is_revolved: bool) -> Floats:
    """Directions (x, y, out of the plane) by Lambert's law, from two rows of numbers in 0..1."""
    if is_revolved:
        sine, turn = np.sqrt(spread[0]), np.pi * spread[1]
        sideways, out = sine * np.cos(turn), sine * np.sin(turn)
    else:  # a body of endless depth is met wherever the ray's shadow in the plane meets it
        sideways, out = 2 * spread[0] - 1, np.zeros(len(spread[0]))
    ahead = np.sqrt(np.maximum(1 - sideways**2 - out**2, 0))
    return np.array(
        [
            ahead * normals[0] - sideways * normals[1],
            ahead * normals[1] + sideways * normals[0],
            out,
        ]
    )


def first_hits(
    origins: Floats, directions: Floats, lines: Floats, is_revolved: bool
) -> tuple[Ints, Floats]:
    """For each ray, the line that it meets and the share of the way along it.

    `lines` is (line, end, xy), each with the open side to its right. A ray that meets a line from
    behind has come through a surface that takes no part, and is MISSED like one that escapes.
    """
    found, shares = np.full(origins.shape[1], MISSED), np.zeros(origins.shape[1])
    for start in range(0, len(found), _CHUNK):
        part = slice(start, start + _CHUNK)
        found[part], shares[part] = _trace(
            origins[:, part], directions[:, part], lines, is_revolved
        )
    return found, shares


@np.errstate(divide="ignore", invalid="ignore")
def _trace(
    origins: Floats, directions: Floats, lines: Floats, is_revolved: bool
) -> tuple[Ints, Floats]:
    (x0, y0), (dx, dy, dz) = origins, directions
    found, shares, nearest = np.full(len(x0), MISSED), np.zeros(len(x0)), np.full(len(x0), np.inf)
    # The square of the radius along a revolved ray is a t² + 2 b t + c.
    a, b, c = dx**2 + dz**2, x0 * dx, x0**2
    for number, ((x1, y1), (x2, y2)) in enumerate(lines.tolist()):
        length = np.hypot(x2 - x1, y2 - y1)
        nx, ny = (y2 - y1) / length, (x1 - x2) / length
        # On the line, nx times the radius equals g0 + g1 t.
        g0, g1 = nx * x1 + ny * (y1 - y0), -ny * dy
        if not is_revolved:
            times = [(g0 - nx * x0) / (nx * dx - g1)]
        elif abs(nx) < 1e-12:
            times = [-g0 / g1]
        else:
            spread = nx * np.sqrt(nx**2 * (b**2 - a * c) + a * g0**2 - 2 * b * g0 * g1 + c * g1**2)
            middle, scale = g0 * g1 - nx**2 * b, nx**2 * a - g1**2
            times = [(middle + spread) / scale, (middle - spread) / scale]
        for time in times:
            rays = np.flatnonzero((time > 0) & (time < nearest))
            t = time[rays]
            x = (
                np.sqrt((a[rays] * t + 2 * b[rays]) * t + c[rays])
                if is_revolved
                else x0[rays] + dx[rays] * t
            )
            y = y0[rays] + dy[rays] * t
            share = (ny * (x1 - x) + nx * (y - y1)) / length
            is_hit = (
                (share >= 0)
                & (share <= 1)
                & (np.abs(nx * (x - x1) + ny * (y - y1)) < 1e-7 * abs(x1) + 1e-12)
            )
            rays, t, x = rays[is_hit], t[is_hit], x[is_hit]
            outwards = (a[rays] * t + b[rays]) / x if is_revolved else dx[rays]
            found[rays] = np.where(nx * outwards + ny * dy[rays] < 0, number, MISSED)
            nearest[rays], shares[rays] = t, share[is_hit]
    return found, shares
