"""Shapes traced over a photograph in a drawing program such as Inkscape."""

import io
import math
import re
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
import svgelements

from finjoint.case.text import read_text
from finjoint.case.traces import MOST_BYTES
from finjoint.case.traces.curves import CHORD_ERROR, Drawn, Points, fill_named, thinned
from finjoint.case.values.kinds import length
from finjoint.case.values.shapes import MOST_POINTS

_LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"
_DRAWN = ("path", "polygon", "polyline", "rect", "circle", "ellipse", "line")
_GEOMETRY = (
    "d",
    "points",
    "x",
    "y",
    "width",
    "height",
    "rx",
    "ry",
    "cx",
    "cy",
    "r",
    "x1",
    "y1",
    "x2",
    "y2",
)
_MOST_OBJECTS = 1000
_SCALE = length(1e-4, 1e3, (0, math.inf))


def read_svg(path: Path) -> Drawn:
    text, _ = read_text(path, MOST_BYTES)
    if "<!ENTITY" in text:
        raise ValueError("defines entities; save it again as a plain or Inkscape SVG")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text))
        named = list(_named_objects(root, "", ""))
    except (ElementTree.ParseError, RecursionError) as error:
        raise ValueError(f"is not a valid SVG: {error}") from None
    if len(named) > _MOST_OBJECTS:
        raise ValueError(f"has more than {_MOST_OBJECTS} named objects")
    origin, per_millimetre = _frame(named)
    shapes = []
    for name, element, transform in named:
        if fill := fill_named(name):
            parts = _parts(name, element, transform)
            rings = [thinned(_flattened(part, origin, per_millimetre)) for part in parts]
            _require_no_holes(name, rings)
            shapes += [(fill, ring) for ring in rings]
    return shapes


def _named_objects(
    element: ElementTree.Element, name: str, transform: str
) -> Iterator[tuple[str, ElementTree.Element, str]]:
    """Each visible object that has a name of ours, its own or its group's, with its transform."""
    tag = element.tag.rpartition("}")[2]
    if element.get("display") == "none" or re.search(
        r"display\s*:\s*none", element.get("style", "")
    ):
        return
    for own in (element.get("id", ""), element.get(_LABEL, "")):
        if fill_named(own) or own.lower().startswith(("scale", "axis")):
            name = own
    transform = f"{transform} {element.get('transform', '')}"
    if tag in _DRAWN and name:
        yield name, element, transform
    elif tag == "use" and name:
        raise ValueError(f'"{name}" is a clone; unlink it, so that it is a path of its own')
    elif tag in ("svg", "g", "a"):
        for child in element:
            if child.tag.endswith("svg") and list(_named_objects(child, name, "")):
                raise ValueError("has shapes in a nested drawing; move them out of it")
            yield from _named_objects(child, name, transform)


def _parts(name: str, element: ElementTree.Element, transform: str) -> list[Any]:
    """An object's separate curves, transformed. The parser sees nothing but their geometry."""
    bare = ElementTree.Element("svg")
    geometry = {key: value for key, value in element.attrib.items() if key in _GEOMETRY}
    ElementTree.SubElement(bare, element.tag.rpartition("}")[2], geometry)
    try:
        parsed = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(bare)), on_error="raise")
        path = svgelements.Path(parsed[0])
        matrix = svgelements.Matrix(transform)
        parts = [
            [(segment, matrix) for segment in part if not isinstance(segment, svgelements.Move)]
            for part in path.as_subpaths()
        ]
    except (ValueError, IndexError, TypeError, AttributeError) as error:
        raise ValueError(f'"{name}" cannot be read as a shape ({error})') from None
    if sum(map(len, parts)) > 5 * MOST_POINTS or not any(parts):
        raise ValueError(f'"{name}" must have from 1 to {5 * MOST_POINTS} segments')
    return [part for part in parts if part]


def _sampled(segment: Any, matrix: Any, count: int) -> np.ndarray:
    x, y = np.array(segment.npoint(np.linspace(0, 1, count + 1)), dtype=float).T
    # The page's y runs down, and ours up.
    return np.asarray(
        matrix.a * x + matrix.c * y + matrix.e - 1j * (matrix.b * x + matrix.d * y + matrix.f)
    )


def _frame(named: list[tuple[str, ElementTree.Element, str]]) -> tuple[complex, complex]:
    """The origin on the page, and the step on it that is a millimetre along the fin."""

    def line(word: str, advice: str) -> tuple[str, complex, complex]:
        found = [entry for entry in named if entry[0].lower().startswith(word)]
        if len(found) != 1:
            raise ValueError(f"needs exactly one line named {advice}")
        part = _parts(*found[0])[0]
        segment, matrix = part[0]
        start, end = _sampled(segment, matrix, 1)
        if len(part) > 1 or not abs(end - start) > 0:
            raise ValueError(f'"{found[0][0]}" must be one straight line')
        return found[0][0], complex(start), complex(end)

    name, start, end = line("scale", 'for its true length, such as "scale 1 mm"')
    try:
        known = 1e3 * _SCALE.read(name[len("scale") :].replace("_", " ").lstrip(" :=-"))
    except ValueError as error:
        raise ValueError(f'the length in "{name}" {error}') from None
    _, origin, ahead = line("axis", '"axis", from the root surface out along the middle of the fin')
    return origin, (ahead - origin) / abs(ahead - origin) * abs(end - start) / known


def _flattened(part: list[Any], origin: complex, per_millimetre: complex) -> Points:
    places = []
    for segment, matrix in part:
        for count in (2, 8, 32, 128, 512):
            curve = (_sampled(segment, matrix, 2 * count) - origin) / per_millimetre
            if np.abs((curve[:-2:2] + curve[2::2]) / 2 - curve[1::2]).max() < CHORD_ERROR:
                break
        places += curve.tolist()
    if not np.isfinite(places).all():
        raise ValueError("has a coordinate that is not a finite number")
    return [[place.real, place.imag] for place in places]


def _require_no_holes(name: str, rings: list[Points]) -> None:
    polygons = [shapely.Polygon(ring).convex_hull for ring in rings if len(ring) > 2]
    if any(a.contains(b) for a, b in permutations(polygons[:50], 2)):
        raise ValueError(f'"{name}" has a hole; draw that as a shape of its own, on top')
