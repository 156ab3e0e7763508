"""Shapes from a CAD drawing, on layers named for their fills and in the section's own axes."""

import io
import logging
import math
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf.path
import ezdxf.recover
import ezdxf.units
from ezdxf.audit import AuditError
from ezdxf.lldxf.tags import group_tags
from ezdxf.math import Matrix44
from ezdxf.xclip import XClip

from finjoint.case.drawings.curves import CHORD_ERROR, MOST_BYTES, Drawing, Points
from finjoint.case.drawings.names import FILLS, Role, role_named, role_within
from finjoint.case.drawings.sorting import HIDDEN, REMARK, Item, quoted, sort_out
from finjoint.parsing.text import read_bytes

_HATCHES = ("HATCH", "MPOLYGON")
_OUTLINES = ("LWPOLYLINE", "POLYLINE", "SPLINE", "CIRCLE", "ELLIPSE", "SOLID", "TRACE", *_HATCHES)
_REMARKS = re.compile(
    r"M?TEXT|ATTDEF|ATTRIB|.*DIMENSION|.*LEADER|TOLERANCE|ACAD_TABLE|POINT|XLINE|RAY|IMAGE"
    r"|.*UNDERLAY|OLE2FRAME|VIEWPORT"
)
_LARGEST = 1e3  # mm
_MILLIMETRES = 4  # the code of this unit in $INSUNITS
_MOST_OBJECTS = 200_000
_MOST_COPIES = 1000
_DAMAGED = "is damaged; draw it again, or delete it"

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class _Context(NamedTuple):
    """What an entity takes from the space and the block references that it lies in."""

    matrix: Any  # to the section's millimetres
    layer: str = "0"
    role: Role = Role()
    within: str = ""  # its block or layout, as a message names it
    blocks: tuple[str, ...] = ()
    excuse: str = ""  # why it cannot be part of the joint
    fault: str = ""  # why its outline cannot be used


def read_dxf(path: Path) -> Drawing:
    data = read_bytes(path, MOST_BYTES)
    try:
        drawing, auditor = ezdxf.recover.read(io.BytesIO(data))
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise ValueError(f"is damaged, or is not a DXF in text form ({error})") from None
    for finding in auditor.errors:
        # ezdxf guesses at such a number, which could move a corner anywhere.
        if finding.code == AuditError.INVALID_FLOATING_POINT_VALUE:
            line = "".join(re.findall(r" near line \d+", finding.message))
            raise ValueError(f"has a damaged number{line}; save the drawing again")
    try:
        scale = ezdxf.units.conversion_factor(drawing.header.get("$INSUNITS", 0), _MILLIMETRES)
    except (ValueError, TypeError, IndexError):
        raise ValueError(
            "does not say its unit; set the drawing's units, and save it again"
        ) from None
    try:
        all_items = chain(_discarded(data, auditor), _spaces(drawing, Matrix44.scale(scale)))
        items = list(islice(all_items, _MOST_OBJECTS + 1))
    except Exception as error:  # ezdxf reads a damaged table or layout only when it is asked for
        raise ValueError(f"is damaged ({error}); save the drawing again") from None
    if len(items) > _MOST_OBJECTS:
        raise ValueError(f"has more than {_MOST_OBJECTS} objects; save the section by itself")
    return sort_out(items)


def _discarded(data: bytes, auditor: Any) -> Iterator[Item]:
    """The entities that ezdxf deleted as beyond repair. Only the file still has their layers."""
    messages = [
        fix.message for fix in auditor.fixes if re.match("(?i)deleted|removed", fix.message)
    ]
    deleted = {
        handle: kind
        for kind, handle in re.findall(r"(\w+)\(#(\w+)\)", " ".join(messages))
        if kind in (*_OUTLINES, "INSERT", "LINE", "ARC", "REGION", "MESH")
        and not getattr(auditor.doc.entitydb.get(handle), "is_alive", False)
    }
    groups = group_tags(ezdxf.recover.safe_tag_loader(io.BytesIO(data))) if deleted else ()
    layers = {tags.get_first_value(5, ""): tags.get_first_value(8, "0") for tags in groups}
    for handle, kind in deleted.items():
        layer = layers.get(handle, "0")
        yield Item(
            f"the damaged {kind} #{handle}",
            f" on the layer {quoted(layer)}",
            role_named(layer),
            partial(_refuse, "cannot be read; draw it again, or delete it"),
        )


def _spaces(drawing: Any, matrix: Any) -> Iterator[Item]:
    """Yield the entities of model space, and then those of paper space, which are never used."""
    yield from _items(drawing.modelspace(), _Context(matrix))
    fault = "is not in model space; move it there, or hide it"
    for layout in drawing.layouts:
        if layout.is_modelspace:
            continue
        paper = _Context(matrix, within=f" in the layout {quoted(layout.name)}", fault=fault)
        for item in _items(layout, paper):
            is_kept = item.excuse or item.role.word
            yield item if is_kept else item._replace(excuse="it is in paper space")


def _items(layout: Any, outer: _Context) -> Iterator[Item]:
    # Without a table of the draw order, the order is the file's and not that of the handles.
    is_reordered = any(layout.get_redraw_order())
    for entity in layout.entities_in_redraw_order() if is_reordered else layout:
        kind = entity.dxftype()
        context = _context(entity, outer)
        title = f"the {kind} #{entity.dxf.handle}"
        place = f" on the layer {quoted(context.layer)}"
        if kind == "INSERT":
            try:
                copies = _block(entity, context)
            except (ValueError, ArithmeticError) as error:
                title += f" of {quoted(entity.dxf.name)}"
                context = context._replace(
                    fault=str(error) if isinstance(error, ValueError) else _DAMAGED
                )
            else:
                for copy in copies:
                    yield from _items(entity.block(), copy)
                continue
        excuse = REMARK if _REMARKS.fullmatch(kind) else context.excuse
        # A layer that is switched off hides its own entities, but not a block's other layers.
        if context.layer in layout.doc.layers and layout.doc.layers.get(context.layer).is_off():
            excuse = "its layer is switched off"
        curves = partial(_curves, entity, context)
        yield Item(
            title,
            place + context.within,
            context.role,
            curves,
            excuse=excuse,
            is_hatch=kind in _HATCHES,
        )


def _context(entity: Any, outer: _Context) -> _Context:
    # An entity of a kind that ezdxf does not know keeps its layer among its raw tags.
    is_known = entity.dxf.is_supported("layer")
    attributes = entity.dxfattribs() if is_known else entity.graphic_properties()
    context = outer
    layer = attributes.get("layer", "0")
    # An entity on the layer 0 of a block takes the layer of the block's reference.
    if layer != "0":
        role = role_within(outer.role if outer.role.word == "note" else Role(), layer)
        context = context._replace(layer=layer, role=role)
    if attributes.get("invisible"):
        return context._replace(excuse=HIDDEN)
    if context.layer in entity.doc.layers and entity.doc.layers.get(context.layer).is_frozen():
        return context._replace(excuse="its layer is frozen")
    return context


def _block(insert: Any, context: _Context) -> list[_Context]:
    """The context of each copy that a block reference makes. Raises ValueError."""
    block, name = insert.block(), insert.dxf.name
    if block is None or block.block_record.is_xref or not len(block):
        raise ValueError("is empty, or refers to another file; bind it into the drawing")
    if name in context.blocks:
        raise ValueError("lies inside itself; explode it")
    if not 0 < insert.dxf.row_count * insert.dxf.column_count <= _MOST_COPIES:
        raise ValueError(f"must make from 1 to {_MOST_COPIES} copies")
    if XClip(insert).has_clipping_path and XClip(insert).is_clipping_enabled:
        context = context._replace(fault="is clipped; remove the clip, and draw what is to count")
    # Names that start like these are the CAD program's own. A block that is called "weld" may hold
    # the whole section, so its name makes no weld metal.
    if not name.startswith(("*", "A$C")) and role_named(name).word != "weld":
        context = context._replace(role=role_within(context.role, name))
    context = context._replace(
        within=f" in the block {quoted(name)}", blocks=(*context.blocks, name)
    )
    copies = insert.multi_insert() if insert.mcount > 1 else [insert]
    return [context._replace(matrix=copy.matrix44() @ context.matrix) for copy in copies]


def _refuse(reason: str) -> list[Points]:
    raise ValueError(reason)


def _curves(entity: Any, context: _Context) -> list[Points]:
    kind = entity.dxftype()
    is_named = context.role.word in FILLS
    if context.fault:
        raise ValueError(context.fault)
    if kind in ("LINE", "ARC") and is_named:
        raise ValueError("is loose; join each outline into a closed polyline")
    if kind not in (*_OUTLINES, "LINE", "ARC"):
        raise ValueError("has no outline that can be read; draw it as a closed polyline")
    try:
        outlines = list(ezdxf.path.make_path(entity).transform(context.matrix).sub_paths())
    except Exception:  # a damaged entity can fail anywhere in ezdxf's geometry
        raise ValueError(_DAMAGED) from None
    corners = [corner for outline in outlines for corner in outline.control_vertices()]
    if not corners or not all(math.hypot(*corner.xyz) < math.inf for corner in corners):
        raise ValueError("is empty, or has a coordinate that is not a finite number")
    if max(math.hypot(corner.x, corner.y) for corner in corners) > _LARGEST:
        raise ValueError("lies over a metre from the origin")
    is_open = any((outline.end - outline.start).magnitude > CHORD_ERROR for outline in outlines)
    if is_named and is_open and kind not in _HATCHES:
        raise ValueError("is not closed")
    flat = [outline.transform(Matrix44.scale(1, 1, 0)) for outline in outlines if len(outline)]
    return [[[p.x, p.y] for p in outline.flattening(CHORD_ERROR / 2)] for outline in flat]
