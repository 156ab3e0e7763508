"""Shapes from a CAD drawing, on layers named for their fills and in the section's own axes."""

import io
import logging
import math
from pathlib import Path

import ezdxf.path
import ezdxf.recover
import ezdxf.units

from finjoint.case.text import read_bytes
from finjoint.case.traces import MOST_BYTES
from finjoint.case.traces.curves import CHORD_ERROR, Drawn, fill_named, thinned

_OUTLINES = ("LWPOLYLINE", "POLYLINE", "SPLINE", "CIRCLE", "ELLIPSE")
_REMARKS = ("TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "HATCH", "POINT", "IMAGE")
_LARGEST = 1e3  # mm
_MILLIMETRES = 4

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(path: Path) -> Drawn:
    data = read_bytes(path, MOST_BYTES)
    try:
        drawing, _ = ezdxf.recover.read(io.BytesIO(data))
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise ValueError(f"is not a DXF in text form: {error}") from None
    try:
        scale = ezdxf.units.conversion_factor(drawing.header.get("$INSUNITS", 0), _MILLIMETRES)
    except (ValueError, TypeError, IndexError):
        raise ValueError(
            "does not say its unit; set the drawing's units, and save it again"
        ) from None
    shapes = []
    for entity in drawing.modelspace():
        layer, kind = entity.dxf.get("layer", ""), entity.dxftype()
        fill = fill_named(layer)
        if fill is None or kind in _REMARKS:
            continue
        if kind not in _OUTLINES:
            raise ValueError(
                f'the layer "{layer}" has a loose {kind}; join each outline into a closed polyline'
            )
        outline = ezdxf.path.make_path(entity)
        corners = outline.control_vertices()
        if not corners or not all(math.hypot(c.x, c.y) * scale < _LARGEST for c in corners):
            raise ValueError(
                f'a {kind} on the layer "{layer}" is empty, or over a metre from the origin'
            )
        if not outline.is_closed and (outline.end - outline.start).magnitude * scale > CHORD_ERROR:
            raise ValueError(f'a {kind} on the layer "{layer}" is not closed')
        points = outline.flattening(CHORD_ERROR / 2 / scale)
        shapes.append((fill, thinned([[scale * point.x, scale * point.y] for point in points])))
    return shapes
