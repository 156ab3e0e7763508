"""Shapes traced over a photograph in a drawing program such as Inkscape."""

import math
import re
from functools import partial
from pathlib import Path
from xml.etree import ElementTree

import shapely

from finjoint.case.drawings.curves import CHORD_ERROR, MOST_BYTES, Drawing, Points, enclosed
from finjoint.case.drawings.names import FILLS
from finjoint.case.drawings.sorting import HIDDEN, Item, quoted, sort_out
from finjoint.case.drawings.svg_geometry import SHAPES, Frame, curves_of, is_transform
from finjoint.case.drawings.svg_objects import SvgObject, objects_in
from finjoint.case.drawings.svg_styles import tag_of
from finjoint.parsing.kinds import length
from finjoint.parsing.text import read_text

_SCALE = length(1e-4, 1e3, (0, math.inf))
# This frame reads the page before its scale is known. A power of two divides without rounding.
_PAGE = Frame(0, 1024)


def read_svg(path: Path) -> Drawing:
    text, _ = read_text(path, MOST_BYTES)
    if "<!ENTITY" in text:
        raise ValueError("defines entities; save it again as a plain or Inkscape SVG")
    try:
        root = ElementTree.fromstring(re.sub(r"^\s*<\?xml.*?\?>", "", text))
        objects = objects_in(root)
    except (ElementTree.ParseError, RecursionError) as error:
        raise ValueError(f"is not a valid SVG: {error}") from None
    scale = _only(objects, "scale", 'for its true length, such as "scale 1 mm"')
    axis = _only(objects, "axis", '"axis", from the root surface out along the middle of the fin')
    frame = _frame(scale, axis)
    clips = {node.get("id", ""): node for node in root.iter() if tag_of(node) == "clipPath"}
    return sort_out(
        Item(
            shape.title,
            shape.place,
            shape.role,
            partial(_curves, shape, frame, clips),
            shape.name,
            shape.excuse,
        )
        for shape in objects
        if shape is not scale and shape is not axis
    )


def _only(objects: list[SvgObject], word: str, advice: str) -> SvgObject:
    """Return the one line whose role is `word`. `advice` tells how to name it."""
    named = [line for line in objects if line.role.word == word]
    # A scale or an axis that is hidden still measures the drawing, unless another one shows.
    candidates = [line for line in named if not line.excuse] or [
        line for line in named if line.excuse == HIDDEN
    ]
    if len(candidates) != 1:
        fault = f"needs exactly one line named {advice}"
        if candidates:
            fault += ", but has " + " and ".join(line.title + line.place for line in candidates[:2])
        raise ValueError(fault)
    return candidates[0]


def _frame(scale: SvgObject, axis: SvgObject) -> Frame:
    """Return the section's axes on the page, from the scale bar and the fin's axis."""
    start, end = _ends(scale)
    name = scale.role.name
    try:
        millimetres = 1e3 * _SCALE.read(name[len("scale") :].replace("_", " ").lstrip(" :=-"))
    except ValueError as error:
        raise ValueError(f"the length in {quoted(name)} " + str(error)) from None
    origin, ahead = _ends(axis)
    return Frame(origin, (ahead - origin) / abs(ahead - origin) * abs(end - start) / millimetres)


def _ends(line: SvgObject) -> tuple[complex, complex]:
    try:
        curve = _unclipped(line, _PAGE)[0]
        chord = math.dist(curve[0], curve[-1])
        if not 0.999 * shapely.LineString(curve).length < chord:
            raise ValueError("must be one straight line")
    except ValueError as error:
        raise ValueError(f"{line.title}{line.place} {error}") from None
    return complex(*curve[0]) * _PAGE.per_millimetre, complex(*curve[-1]) * _PAGE.per_millimetre


def _unclipped(shape: SvgObject, frame: Frame) -> list[Points]:
    if shape.fault:
        raise ValueError(shape.fault)
    return curves_of(shape.element, shape.transform, frame)


def _curves(shape: SvgObject, frame: Frame, clips: dict[str, ElementTree.Element]) -> list[Points]:
    curves = _unclipped(shape, frame)
    if shape.role.word not in FILLS:
        return curves
    for curve in curves:
        # The ends of an open outline are joined, which would make a wide void of a crack's line.
        opening = math.dist(curve[0], curve[-1])
        if not shape.is_filled and opening > 2 / 3 * shapely.LineString(curve).length:
            raise ValueError("is an open line; draw round both of its sides, and close it")
    for reference, transform in shape.clips:
        clip = clips.get(reference.partition("#")[2].strip("\"') "))
        window = _window(clip, transform, frame).buffer(2 * CHORD_ERROR)
        if any(enclosed(curve).difference(window).area for curve in curves):
            raise ValueError("is clipped; release the clip, and draw the outline that is to count")
    return curves


def _window(clip: ElementTree.Element | None, transform: str, frame: Frame) -> shapely.Geometry:
    """What a clip of one plain outline lets through. Any other is taken to let nothing through."""
    if clip is None or len(clip) != 1 or clip.get("clipPathUnits") == "objectBoundingBox":
        return shapely.Polygon()
    clip_transform = f"{clip.get('transform', '')} {clip[0].get('transform', '')}"
    if tag_of(clip[0]) not in SHAPES or not is_transform(clip_transform):
        return shapely.Polygon()
    try:
        (curve,) = curves_of(clip[0], f"{transform} {clip_transform}", frame)
    except ValueError:
        return shapely.Polygon()
    return enclosed(curve)
