"""Trace rays to a section's straight lines, each extruded to a plane or revolved to a cone.

Points are (x, y) in the section. Directions have a third component, out of its plane.
"""

import numpy as np

from finjoint_mesh.arrays import Floats, Ints

MISSED = -1
# Tracing this many rays at a time keeps the arrays in the processor's cache.
_CHUNK = 8192


def quasi_random(count: int) -> Floats:
    """Points of a Kronecker sequence in the unit cube, shaped (3, count), sorted along axis 0."""
    steps = np.arange(count) + 0.5
    plastic_ratio = 1.324717957244746  # Its powers fill a square as the golden ratio fills a line.
    return np.array([steps / count, steps / plastic_ratio % 1, steps / plastic_ratio**2 % 1])


def diffuse_directions(normals: Floats, samples: Floats, is_revolved: bool) -> Floats:
    """Directions that follow Lambert's cosine law, from two rows of `samples` between 0 and 1."""
    if is_revolved:
        sine = np.sqrt(samples[0])
        azimuth = np.pi * samples[1]
        tangential = sine * np.cos(azimuth)
        out_of_plane = sine * np.sin(azimuth)
    else:  # A ray hits an extruded body wherever its projection on the section does.
        tangential = 2 * samples[0] - 1
        out_of_plane = np.zeros_like(tangential)
    normal = np.sqrt(np.maximum(1 - tangential**2 - out_of_plane**2, 0))
    nx, ny = normals
    return np.array([normal * nx - tangential * ny, normal * ny + tangential * nx, out_of_plane])


def first_hits(
    origins: Floats, directions: Floats, lines: Floats, is_revolved: bool
) -> tuple[Ints, Floats]:
    """For each ray, the line that it hits first, and the fraction of the way along that line.

    `lines` is shaped (line, end, xy), and each has the gas on its right. A ray that hits a line
    from behind has come through a surface that does not radiate, and is MISSED like one that
    escapes.
    """
    hits = np.full(origins.shape[1], MISSED)
    fractions = np.zeros(origins.shape[1])
    for start in range(0, len(hits), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        hits[chunk], fractions[chunk] = _trace(
            origins[:, chunk], directions[:, chunk], lines, is_revolved
        )
    return hits, fractions


@np.errstate(divide="ignore", invalid="ignore")
def _trace(
    origins: Floats, directions: Floats, lines: Floats, is_revolved: bool
) -> tuple[Ints, Floats]:
    x0, y0 = origins
    dx, dy, dz = directions
    hits = np.full(len(x0), MISSED)
    fractions = np.zeros(len(x0))
    nearest = np.full(len(x0), np.inf)
    # At a distance t along a ray, the square of its radius about x = 0 is a t² + 2 b t + c.
    a, b, c = dx**2 + dz**2, x0 * dx, x0**2
    for number, ((x1, y1), (x2, y2)) in enumerate(lines.tolist()):
        length = np.hypot(x2 - x1, y2 - y1)
        nx, ny = (y2 - y1) / length, (x1 - x2) / length
        # The ray is on the line where nx x(t) = g0 + g1 t. If revolved, x is the radius, and
        # squaring both sides gives a quadratic in t.
        g0, g1 = nx * x1 + ny * (y1 - y0), -ny * dy
        if not is_revolved:
            distances = [(g0 - nx * x0) / (nx * dx - g1)]
        elif abs(nx) < 1e-12:
            distances = [-g0 / g1]
        else:
            root = nx * np.sqrt(nx**2 * (b**2 - a * c) + a * g0**2 - 2 * b * g0 * g1 + c * g1**2)
            middle = g0 * g1 - nx**2 * b
            leading = nx**2 * a - g1**2
            distances = [(middle + root) / leading, (middle - root) / leading]
        for distance in distances:
            rays = np.flatnonzero((distance > 0) & (distance < nearest))
            t = distance[rays]
            if is_revolved:
                x = np.sqrt((a[rays] * t + 2 * b[rays]) * t + c[rays])
            else:
                x = x0[rays] + dx[rays] * t
            y = y0[rays] + dy[rays] * t
            fraction = (ny * (x1 - x) + nx * (y - y1)) / length
            # Squaring also admits the cone's mirror image, which this test rejects.
            is_on_line = np.abs(nx * (x - x1) + ny * (y - y1)) < 1e-7 * abs(x1) + 1e-12
            is_hit = is_on_line & (fraction >= 0) & (fraction <= 1)
            rays, t, x = rays[is_hit], t[is_hit], x[is_hit]
            outwards = (a[rays] * t + b[rays]) / x if is_revolved else dx[rays]
            is_from_front = nx * outwards + ny * dy[rays] < 0
            hits[rays] = np.where(is_from_front, number, MISSED)
            nearest[rays] = t
            fractions[rays] = fraction[is_hit]
    return hits, fractions
