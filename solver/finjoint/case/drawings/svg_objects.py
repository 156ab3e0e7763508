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
    """An element, with the role, transform and visibility that it has where it stands."""

    lineage: tuple[Element, ...] = ()  # from the root down to the element itself
    name: str = ""
    role: Role = field(default_factory=Role)
    layer: str = ""
    group: str = ""
    transform: str = ""
    clips: tuple[tuple[str, str], ...] = ()  # each reference, with the transform in force there
    excuse: str = ""  # why it cannot be part of the joint
    fault: str = ""  # why its place or its outline is not known
    is_visible: bool = True
    is_filled: bool = True

    @property
    def element(self) -> Element:
        return self.lineage[-1]

    @property
    def title(self) -> str:
        tag = tag_of(self.element)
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
    current = _named(element, replace(outer, lineage=(*outer.lineage, element)))
    current = _styled(current, sheet.style(current.lineage))
    if tag in _GROUPS + _DEFINITIONS:
        if not len(element) and current.role != outer.role:
            yield replace(current, excuse="it is empty")
        yield from _contents(element, current, sheet)
    elif tag in _REMARKS:
        yield replace(current, excuse=REMARK)
    elif tag == "use":
        current = replace(current, fault="is a clone; unlink it, so that it is a path of its own")
        yield current if current.is_visible else replace(current, excuse=HIDDEN)
    elif tag in SHAPES:
        yield current if current.is_visible else replace(current, excuse=HIDDEN)
    elif (
        element.tag.removesuffix(tag) == current.lineage[0].tag.removesuffix("svg")
        and not current.excuse
    ):
        # What a program keeps in a namespace of its own is no object, but this is in the SVG's.
        yield replace(current, fault="is not a kind of shape that can be read; draw it as a path")


def _contents(element: Element, current: SvgObject, sheet: StyleSheet) -> Iterator[SvgObject]:
    tag = tag_of(element)
    if tag in _DEFINITIONS:
        current = replace(current, excuse="it is only a definition, and is not drawn by itself")
    elif tag == "svg" and len(current.lineage) > 1:
        current = replace(current, fault="lies in a nested drawing; move it out of that")
    if current.name and element.get(f"{_INKSCAPE}groupmode") == "layer":
        current = replace(current, layer=f" on the layer {quoted(current.name)}", group="")
    elif (
        current.name and len(current.lineage) > 1 and not (current.group and is_plain(current.name))
    ):
        current = replace(current, group=f" in the group {quoted(current.name)}")
    for child in element:
        if tag == "switch" and _CONDITIONS & child.attrib.keys():
            fault = "shows in some viewers only; move it out of its switch"
            yield from _objects(child, replace(current, fault=fault), sheet)
            continue
        yield from _objects(child, current, sheet)
        if tag == "switch" and tag_of(child) in (*SHAPES, *_GROUPS, *_REMARKS, "use"):
            # A switch shows only the first child that it can.
            current = replace(current, excuse=current.excuse or HIDDEN)


def _named(element: Element, current: SvgObject) -> SvgObject:
    """Return the object with the name and role that its label, title or id gives it."""
    identifier = element.get("id", "")
    label = next((text for key in _LABELS if (text := element.get(key, "").strip())), "")
    if not label and is_plain(identifier) and tag_of(element) != "svg":
        label = element.findtext("{*}title", "").strip()
    role = _role(current.role, identifier)
    if label and (_role(Role(), label).word or not _role(Role(), identifier).word):
        role = _role(current.role, label)
    elif role.word in FILLS and not is_plain(label):
        # An id stays when a shape is copied or relabelled, so it does not outweigh a label.
        role = Role("unknown", label)
    return replace(current, name=label or identifier, role=role)


def _role(outer: Role, name: str) -> Role:
    if name.lower().startswith("scale"):
        return Role("scale", name)
    if name.lower().startswith("axis"):
        return Role("axis", name)
    return role_within(outer, name)


def _styled(current: SvgObject, style: dict[str, str]) -> SvgObject:
    transform = current.element.get("transform", "")
    fault = current.fault
    if not is_transform(transform):
        fault = f"lies under the transform {quoted(transform)}, which cannot be read"
    elif is_placed_by(style) or (transform and style.get("transform-origin", "0").strip("0 px")):
        fault = "is placed by CSS; place it by its attributes alone"
    elif style.get("mask", "none") != "none":
        fault = "is masked; release the mask, and draw the outline that is to count"
    transform = f"{current.transform} {transform}"
    clip = style.get("clip-path", "none")
    visibility = {"visible": True, "hidden": False, "collapse": False}
    return replace(
        current,
        transform=transform,
        clips=current.clips if clip == "none" else (*current.clips, (clip, transform)),
        excuse=HIDDEN if is_hidden_by(style) else current.excuse,
        fault=fault,
        is_visible=visibility.get(style.get("visibility", ""), current.is_visible),
        is_filled=style["fill"] != "none" if "fill" in style else current.is_filled,
    )
