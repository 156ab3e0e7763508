"""The kinds of value that hold a traced joint: its polygons, or the name of their file."""

import math
import os
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

from finjoint.parsing.arguments import plain
from finjoint.parsing.kinds import Choice, Kind, number_and_unit
from finjoint.parsing.numerals import tidy
from finjoint.parsing.units import size_in
from finjoint_mesh.geometry.dimensions import MOST_POINTS, Tracing

MOST_SHAPES = 50
_FILL = Choice(("weld", "gap", "gas"))


class Shapes:
    def read(self, raw: object) -> tuple[Tracing, ...]:
        if not isinstance(raw, list | tuple) or not 1 <= len(raw) <= MOST_SHAPES:
            raise ValueError(f"must be 1 to {MOST_SHAPES} tables, each headed [[joint.shapes]]")
        tracings = []
        for number, shape in enumerate(raw, start=1):
            try:
                tracings.append(_tracing(shape))
            except ValueError as error:
                raise ValueError(f"shape {number}: {error}") from None
        if (count := sum(len(tracing.points) for tracing in tracings)) > MOST_POINTS:
            raise ValueError(f"has {count} points in all; the limit is {MOST_POINTS}")
        return tuple(tracings)

    def write(self, value: tuple[Tracing, ...]) -> list[dict[str, object]]:
        return [
            {"fill": fill, "unit": "mm", "points": [list(point) for point in points]}
            for fill, points in value
        ]


def _tracing(shape: object) -> Tracing:
    given = shape if isinstance(shape, Mapping) else {}
    parts = {str(name).lower(): part for name, part in given.items()}
    if parts.keys() != {"fill", "unit", "points"} or len(parts) < len(given):
        raise ValueError("must have a fill, a unit and points, and nothing else")
    try:
        fill = _FILL.read(parts["fill"])
    except ValueError as error:
        raise ValueError(f"its fill {error}") from None
    scale = size_in(tidy(str(parts["unit"])), "mm")
    pairs = plain(parts["points"])
    if not isinstance(pairs, list) or len(pairs) > MOST_POINTS + 1:
        raise ValueError(f"its points must be a list of at most {MOST_POINTS} pairs")
    points = [_point(number, pair, scale) for number, pair in enumerate(pairs, start=1)]
    # A point that is repeated, as the first often is at the end, adds nothing.
    points = [point for point, following in pairwise(points + points[:1]) if point != following]
    if len(points) < 3:
        raise ValueError("needs at least three different points")
    return Tracing(fill, tuple(points))


def _point(number: int, pair: object, scale: float) -> tuple[float, float]:
    with suppress(ValueError):
        (x, x_unit), (y, y_unit) = map(number_and_unit, pair if isinstance(pair, list) else ())
        if not (x_unit or y_unit) and math.hypot(x, y) * scale <= 1e6:
            return round(x * scale, 9) + 0.0, round(y * scale, 9) + 0.0  # Adding 0 turns -0 into 0.
    raise ValueError(f"point {number} must be two plain numbers, [x, y]")


class FileName(Kind):
    def read(self, raw: object) -> str:
        if not isinstance(raw, str | os.PathLike):
            raise ValueError("must be the name of a file")
        return str(raw)
