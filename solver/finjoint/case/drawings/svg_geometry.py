"""The curves of one SVG element.

svgelements ignores many mistakes, so each attribute is checked before that library reads it.
Each ValueError completes a sentence about the element.
"""

import io
import re
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
import svgelements

from finjoint.case.drawings.curves import CHORD_ERROR, Points
from finjoint.case.drawings.sorting import quoted
from finjoint.case.drawings.svg_styles import tag_of
from finjoint_mesh.geometry.dimensions import MOST_POINTS

# Each kind of shape has attributes that it needs, and others that it may have.
SHAPES = {
    "path": (("d",), ()),
    "polygon": (("points",), ()),
    "polyline": (("points",), ()),
    "rect": (("width", "height"), ("x", "y", "rx", "ry")),
    "circle": (("r",), ("cx", "cy")),
    "ellipse": (("rx", "ry"), ("cx", "cy")),
    "line": ((), ("x1", "y1", "x2", "y2")),
}
# Each kind of transform takes one of these numbers of arguments.
_ARGUMENTS = {
    "matrix": (6,),
    "translate": (1, 2),
    "scale": (1, 2),
    "rotate": (1, 3),
    "skewx": (1,),
    "skewy": (1,),
}
_NUMBER = r"[-+]?(?:[0-9]*\.[0-9]+|[0-9]+)(?:[eE][-+]?[0-9]+)?"
_LARGEST = 1e6  # mm


class Frame(NamedTuple):
    """The origin on the page, and the step on it that is a millimetre along the fin."""

    origin: complex
    per_millimetre: complex


def _count(text: str, unit: str = "") -> int | None:
    """How many numbers a list has, or None if it has anything else."""
    rest, count = re.subn(f"{_NUMBER}(?:{unit})?", "", text)
    return None if rest.replace(",", "").strip() else count


def is_transform(text: str) -> bool:
    """Whether every step of a transform is known, and has the right number of arguments."""
    *steps, rest = text.lower().split(")")
    for step in steps:
        name, _, arguments = step.partition("(")
        name = name.strip(", \t\n")
        unit = {"translate": "px", "matrix": "", "scale": ""}.get(name, "deg")
        if _count(arguments, unit) not in _ARGUMENTS.get(name, ()):
            return False
    return rest.strip() in ("", "none")


def _geometry(element: ElementTree.Element) -> dict[str, str]:
    needed, optional = SHAPES[tag_of(element)]
    given = {key: text for key in needed + optional if (text := element.get(key, "").strip())}
    if missing := [key for key in needed if key not in given]:
        raise ValueError(f'has no "{missing[0]}"; draw it again, or delete it')
    for key, text in given.items():
        if key == "points" and (_count(text) or 1) % 2:
            raise ValueError("has points that are not pairs of plain numbers")
        if key in ("d", "points"):
            continue
        if not re.fullmatch(f"{_NUMBER}(?:px)?", text):
            raise ValueError(f"has {key} = {quoted(text)}; write a plain number, without a unit")
        if key in needed and float(text.removesuffix("px")) <= 0:
            raise ValueError(f"has no area, because its {key} is {quoted(text)}")
    return given


def _path(tag: str, geometry: dict[str, str]) -> Any:
    """Parse the geometry alone, so that the parser cannot follow a reference to another file."""
    if tag == "path":
        path, lexer = svgelements.Path(), svgelements.SVGLexicalParser()
        lexer.parse(path, geometry["d"])
        if lexer.pos < lexer.limit or not isinstance(path[0], svgelements.Move):
            raise ValueError
        return path
    bare = ElementTree.Element("svg")
    ElementTree.SubElement(bare, tag, geometry)
    parsed = svgelements.SVG.parse(io.BytesIO(ElementTree.tostring(bare)), on_error="raise")
    return svgelements.Path(parsed[0])


def curves_of(element: ElementTree.Element, transform: str, frame: Frame) -> list[Points]:
    """The element's separate curves, in the frame's millimetres."""
    geometry = _geometry(element)
    try:
        with np.errstate(all="ignore"):
            path = _path(tag_of(element), geometry)
            matrix = svgelements.Matrix(transform)
            is_short = len(path) <= 5 * MOST_POINTS
            parts = path.as_subpaths() if is_short else ()
            curves = [curve for part in parts if (curve := _flattened(part, matrix, frame))]
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise ValueError("has damaged coordinates; draw it again") from None
    if not curves:
        raise ValueError(f"must have from 1 to {5 * MOST_POINTS} segments")
    if not all((np.abs(curve) < _LARGEST).all() for curve in curves):
        raise ValueError("has a coordinate that is far too large, or is not a finite number")
    return curves


def _flattened(part: Any, matrix: Any, frame: Frame) -> Points:
    """Sample each segment ever more finely, until its chords lie within CHORD_ERROR of it."""
    points = []
    for segment in part:
        if isinstance(segment, svgelements.Move):
            continue
        for count in (2, 8, 32, 128, 512):
            curve = (_sampled(segment, matrix, 2 * count) - frame.origin) / frame.per_millimetre
            chord_error = np.abs((curve[:-2:2] + curve[2::2]) / 2 - curve[1::2]).max()
            if chord_error < CHORD_ERROR or np.isnan(chord_error):
                break
        points += curve.tolist()
    return [[point.real, point.imag] for point in points]


def _sampled(segment: Any, matrix: Any, count: int) -> np.ndarray:
    x, y = np.array(segment.npoint(np.linspace(0, 1, count + 1)), dtype=float).T
    # The page's y runs down, and ours up.
    return np.asarray(
        matrix.a * x + matrix.c * y + matrix.e - 1j * (matrix.b * x + matrix.d * y + matrix.f)
    )
