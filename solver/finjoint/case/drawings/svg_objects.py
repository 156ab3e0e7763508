"""The objects of an SVG, each with what it takes from the groups that it lies in."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from xml.etree.ElementTree import Element

from finjoint.case.drawings.names import FILLS, Role, is_plain, role_within
from finjoint.case.drawings.sorting import HIDDEN, REMARK, quoted
from finjoint.case.drawings.svg_geometry import SHAPES, is_transform
from finjoint.case.drawings.svg_styles import StyleSheet, is_hidden_by, is_placed_by, tag_of

_INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
# Inkscape, Illustrator and Affinity each keep the name that the user typed in their own attribute.
_LABELS = (f"{_INKSCAPE}label", "data-name", "{http://www.serif.com/}id")
_GROUPS = ("svg", "g", "a", "switch")
_REMARKS = ("text", "flowRoot", "image", "foreignObject")
_DEFINITIONS = ("defs", "symbol", "clipPath", "mask", "marker", "pattern")
_UNDRAWN = re.compile(
    r"title|desc|metadata|style|script|filter|view|set|font.*|animate.*|.*Gradient|namedview"
)
_CONDITIONS = {"systemLanguage", "requiredExtensions", "requiredFeatures"}


@dataclass(frozen=True)
class SvgObject:
    line: tuple[Element, ...] = ()  # from the root down to the element itself
    name: str = ""
    role: Role = field(default_factory=Role)
    layer: str = ""
    group: str = ""
    transform: str = ""
    clips: tuple[tuple[str, str], ...] = ()  # each reference, with the transform in force there
    excuse: str = ""
    fault: str = ""  # why its place or its outline is not known
    is_visible: bool = True
    is_filled: bool = True

    @property
    def title(self) -> str:
        tag = tag_of(self.line[-1])
        kind = {"use": "clone", "g": "group"}.get(tag, tag)
        return f"the {kind} {quoted(self.name)}" if self.name else f"an unnamed {kind}"

    @property
    def place(self) -> str:
        return self.group + self.layer


def objects_in(root: Element) -> list[SvgObject]:
    return list(_objects(root, SvgObject(), StyleSheet(root)))


def _objects(element: Element, outer: SvgObject, sheet: StyleSheet) -> Iterator[SvgObject]:
    tag = tag_of(element)
    if _UNDRAWN.fullmatch(tag):
        return
    own = _named(element, replace(outer, line=(*outer.line, element)))
    own = _styled(own, sheet.style(own.line))
    if tag in _GROUPS + _DEFINITIONS:
        if not len(element) and own.role != outer.role:
            yield replace(own, excuse="it is empty")
        yield from _contents(element, own, sheet)
    elif tag in _REMARKS:
        yield replace(own, excuse=REMARK)
    elif tag == "use":
        own = replace(own, fault="is a clone; unlink it, so that it is a path of its own")
        yield own if own.is_visible else replace(own, excuse=HIDDEN)
    elif tag in SHAPES:
        yield own if own.is_visible else replace(own, excuse=HIDDEN)
    elif element.tag.removesuffix(tag) == own.line[0].tag.removesuffix("svg") and not own.excuse:
        # What a program keeps in a namespace of its own is no object, but this is in the SVG's.
        yield replace(own, fault="is not a kind of shape that can be read; draw it as a path")


def _contents(element: Element, own: SvgObject, sheet: StyleSheet) -> Iterator[SvgObject]:
    tag = tag_of(element)
    if tag in _DEFINITIONS:
        own = replace(own, excuse="it is only a definition, and is not drawn by itself")
    elif tag == "svg" and len(own.line) > 1:
        own = replace(own, fault="lies in a nested drawing; move it out of that")
    if own.name and element.get(f"{_INKSCAPE}groupmode") == "layer":
        own = replace(own, layer=f" on the layer {quoted(own.name)}", group="")
    elif own.name and len(own.line) > 1 and not (own.group and is_plain(own.name)):
        own = replace(own, group=f" in the group {quoted(own.name)}")
    for child in element:
        if tag == "switch" and _CONDITIONS & child.attrib.keys():
            fault = "shows in some viewers only; move it out of its switch"
            yield from _objects(child, replace(own, fault=fault), sheet)
            continue
        yield from _objects(child, own, sheet)
        if tag == "switch" and tag_of(child) in (*SHAPES, *_GROUPS, *_REMARKS, "use"):
            # A switch shows only the first child that it can.
            own = replace(own, excuse=own.excuse or HIDDEN)


def _named(element: Element, own: SvgObject) -> SvgObject:
    identifier = element.get("id", "")
    label = next((text for key in _LABELS if (text := element.get(key, "").strip())), "")
    if not label and is_plain(identifier) and tag_of(element) != "svg":
        label = element.findtext("{*}title", "").strip()
    role = _role(own.role, identifier)
    if label and (_role(Role(), label).word or not _role(Role(), identifier).word):
        role = _role(own.role, label)
    elif role.word in FILLS and not is_plain(label):
        # An id stays when a shape is copied or relabelled, so it does not outweigh a label.
        role = Role("foreign", label)
    return replace(own, name=label or identifier, role=role)


def _role(outer: Role, name: str) -> Role:
    if name.lower().startswith("scale"):
        return Role("scale", name)
    if name.lower().startswith("axis"):
        return Role("axis", name)
    return role_within(outer, name)


def _styled(own: SvgObject, style: dict[str, str]) -> SvgObject:
    transform, fault = own.line[-1].get("transform", ""), own.fault
    if not is_transform(transform):
        fault = f"lies under the transform {quoted(transform)}, which cannot be read"
    elif is_placed_by(style) or (transform and style.get("transform-origin", "0").strip("0 px")):
        fault = "is placed by CSS; place it by its attributes alone"
    elif style.get("mask", "none") != "none":
        fault = "is masked; release the mask, and draw the outline that is to count"
    transform = f"{own.transform} {transform}"
    clip = style.get("clip-path", "none")
    visibility = {"visible": True, "hidden": False, "collapse": False}
    return replace(
        own,
        transform=transform,
        clips=own.clips if clip == "none" else (*own.clips, (clip, transform)),
        excuse=HIDDEN if is_hidden_by(style) else own.excuse,
        fault=fault,
        is_visible=visibility.get(style.get("visibility", ""), own.is_visible),
        is_filled=style["fill"] != "none" if "fill" in style else own.is_filled,
    )
