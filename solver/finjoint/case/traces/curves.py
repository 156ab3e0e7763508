"""What the readers of drawings share."""

import re

import shapely

from finjoint.case.values.shapes import FILL

# In millimetres: how far a polygon may lie from the curve that it stands for.
CHORD_ERROR = 5e-4

type Points = list[list[float]]
type Drawn = list[tuple[str, Points]]


def fill_named(name: str) -> str | None:
    """The fill that a name such as "gap 2" or "Weld_bead" starts with."""
    first_word = re.split(r"[^a-z]", name.strip().lower())[0]
    return first_word if first_word in FILL.options else None


def thinned(points: Points) -> Points:
    """Fewer points on the same closed curve, without closing any thin part of it."""
    if len(points) < 4:
        return points
    ring = shapely.simplify(shapely.LinearRing(points), CHORD_ERROR / 2, preserve_topology=True)
    return [list(point) for point in ring.coords[:-1]]
