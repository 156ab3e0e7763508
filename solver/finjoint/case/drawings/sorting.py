"""Use each object of a drawing, or list it with the reason, or refuse the drawing by its name."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import NamedTuple

import shapely

from finjoint.case.drawings.curves import CHORD_ERROR, Drawing, Points, enclosed, thinned
from finjoint.case.drawings.names import FILLS, Role, says_only_weld
from finjoint.messages import amount, message
from finjoint.parsing.omissions import Omission
from finjoint.parsing.shapes import MOST_SHAPES

HIDDEN, REMARK = "it is hidden", "it is text, an image or another remark"
_FAR = 50.0  # millimetres from the fin's root, beyond which an object is no part of the joint
_MOST_NAMED = 1000
_MOST_LOCATED = 1000  # unnamed objects whose curves are read, to say where they lie
_MOST_ALIKE = 5  # omissions with one place and reason that are listed one by one
_MOST_LISTED = 40
# A void that is traced by eye may stick out of its weld a little.
_NEARLY_ALL = 0.9
_ADVICE = 'name it weld, gap or gas, or hide it, or start its name or its layer\'s with "note"'


class Item(NamedTuple):
    """One object of a drawing."""

    title: str  # such as 'the path "path12"'
    place: str  # such as ' on the layer "Layer 1"'
    role: Role
    # This gives the curves in millimetres, or raises ValueError to say what the object lacks.
    curves: Callable[[], list[Points]] = list
    name: str = ""  # its own, where it has one
    excuse: str = ""  # why it cannot be part of the joint, whatever its name
    is_hatch: bool = False

    def __str__(self) -> str:
        return self.title + self.place


class _Shape(NamedTuple):
    item: Item
    rings: list[Points]
    region: shapely.Geometry

    @property
    def fill(self) -> str:
        return self.item.role.word


class _Skipped(NamedTuple):
    item: Item
    why: str
    may_hide_a_defect: bool = False
    curves: list[Points] | None = None


def quoted(name: str) -> str:
    name = " ".join(name.split())
    return f'"{name if len(name) <= 60 else name[:57] + "..."}"'


def sort_out(items: Iterable[Item]) -> Drawing:
    """Part a drawing's objects, given from the bottom up, into shapes and omissions.

    Raises ValueError for an object that is named for a fill but cannot be used.
    """
    named: list[_Shape] = []
    skipped, unnamed = [], []
    for item in items:
        if item.excuse or item.role.word == "note":
            skipped.append(_Skipped(item, item.excuse or "it is named as a note"))
        elif item.role.word == "unclear":
            raise ValueError(
                f"the name {quoted(item.role.name)} could mean more than one fill; "
                f"name {item} just weld, gap or gas"
            )
        elif item.role.word not in FILLS:
            unnamed.append(item)
        elif len(named) == _MOST_NAMED:
            raise ValueError(f"has more than {_MOST_NAMED} named objects")
        else:
            named.append(_shape(item))
    hatching = _Hatching([shape for shape in named if not shape.item.is_hatch])
    used: list[_Shape] = []
    for shape in named:
        if shape.item.is_hatch and hatching.explains(shape.rings, shape.fill):
            skipped.append(_Skipped(shape.item, hatching.WHY, curves=shape.rings))
        elif _may_be_a_void(shape, named, used):
            why = (
                "it lies inside another weld shape, as a void would; "
                "name it gap if it is one, or else hide it"
            )
            skipped.append(_Skipped(shape.item, why, may_hide_a_defect=True, curves=shape.rings))
        else:
            _require_no_holes(shape)
            used.append(shape)
    shapes = [(shape.fill, ring) for shape in used for ring in shape.rings]
    if len(shapes) > MOST_SHAPES:
        raise ValueError(f"has {len(shapes)} named outlines; the limit is {MOST_SHAPES}")
    skipped += [
        _skip_unnamed(item, hatching, locate=number < _MOST_LOCATED)
        for number, item in enumerate(unnamed)
    ]
    return Drawing(shapes, _listed(skipped))


def _shape(item: Item) -> _Shape:
    try:
        rings = [thinned(curve) for curve in item.curves()]
    except ValueError as error:
        raise ValueError(f"{item} {error}") from None
    if len(rings) > MOST_SHAPES:
        raise ValueError(f"{item} has {len(rings)} outlines; the limit is {MOST_SHAPES}")
    if not rings or any(enclosed(ring).area < 1e-12 for ring in rings):
        raise ValueError(
            _located(item, rings) + " has an outline with no area; draw round both of its sides"
        )
    return _Shape(item, rings, shapely.union_all([enclosed(ring) for ring in rings]))


def _share_inside(region: shapely.Geometry, others: list[shapely.Geometry]) -> float:
    return float(region.intersection(shapely.union_all(others)).area / region.area)


def _require_no_holes(shape: _Shape) -> None:
    for first, second in combinations(map(enclosed, shape.rings), 2):
        if first.intersection(second).area > min(first.area, second.area) / 2:
            raise ValueError(f"{shape.item} has a hole; draw that as a shape of its own, on top")


def _may_be_a_void(shape: _Shape, named: list[_Shape], below: list[_Shape]) -> bool:
    """Whether a weld shape adds no metal, and is not itself named as plain weld."""
    if shape.fill != "weld" or says_only_weld(shape.item.name):
        return False
    near = [other for other in named if other.region.intersects(shape.region)]
    # A copy of an outline is no void, so only shapes that are clearly larger count.
    larger = [
        other.region
        for other in near
        if other.fill == "weld" and other.region.area > 1.01 * shape.region.area
    ]
    voids = [other.region for other in below if other.fill != "weld"]
    # Metal that is drawn over a void is a bridge across it.
    is_bridge = _share_inside(shape.region, voids) > 1 - _NEARLY_ALL
    return _share_inside(shape.region, larger) > _NEARLY_ALL and not is_bridge


class _Hatching:
    """Tells a hatch that only shades the named outlines from one that is a shape of its own."""

    WHY = "it only shades outlines that were read"

    def __init__(self, outlines: list[_Shape]) -> None:
        self._outlines = outlines
        edges = shapely.union_all([shape.region.boundary for shape in outlines])
        self._edges = edges.buffer(4 * CHORD_ERROR)

    def explains(self, rings: list[Points], fill: str | None) -> bool:
        """Whether rings only follow outlines that have this `fill`, or any fill if it is None."""
        regions = [enclosed(ring) for ring in rings]
        if not regions or not all(region.area for region in regions):
            return False
        alike = [shape.region for shape in self._outlines if fill in (None, shape.fill)]
        return all(self._edges.covers(region.boundary) for region in regions) and (
            _share_inside(shapely.union_all(regions), alike) > _NEARLY_ALL
        )


def _skip_unnamed(item: Item, hatching: _Hatching, locate: bool) -> _Skipped:
    """Why a visible object that has no fill was skipped."""
    try:
        curves = item.curves() if locate else []
    except ValueError:
        curves = []
    if item.is_hatch and hatching.explains(curves, None):
        return _Skipped(item, hatching.WHY, curves=curves)
    lines = [shapely.LineString([*curve, curve[0]]) for curve in curves]
    if lines and min(shapely.distance(lines, shapely.Point(0, 0))) > _FAR:
        why = message("it lies over {distance} from the fin's root", distance=amount(_FAR, "mm"))
        return _Skipped(item, why, curves=curves)
    if item.role.word == "unknown":
        why = f"its name, or its group's, does not say what it is; {_ADVICE}"
        return _Skipped(item, why, may_hide_a_defect=True, curves=curves)
    return _Skipped(
        item, f"no name says what it is; {_ADVICE}", may_hide_a_defect=True, curves=curves
    )


def _located(item: Item, curves: list[Points] | None) -> str:
    """Describe an object, with the middle of its curves if those are known."""
    if not curves:
        return str(item)
    middle = shapely.multipoints([point for curve in curves for point in curve]).envelope.centroid
    x, y = (amount(round(value, 2), "mm", "zg") for value in (middle.x, middle.y))
    return message("{item} near x = {x}, y = {y}", item=item, x=x, y=y)


def _listed(skipped: list[_Skipped]) -> list[Omission]:
    """A short list however large the drawing is, with what may hide a defect at its head."""
    groups = defaultdict(list)
    for entry in sorted(skipped, key=lambda entry: not entry.may_hide_a_defect):
        groups[entry.item.place, entry.why].append(entry)
    listed: list[Omission] = []
    rest: dict[str, list[_Skipped]] = defaultdict(list)
    for (_, why), group in groups.items():
        if len(listed) >= _MOST_LISTED:
            rest[why] += group
        elif len(group) > _MOST_ALIKE:
            listed.append(_omission(group))
        else:
            listed += [_omission([entry]) for entry in group]
    listed += [_omission(group) for group in rest.values()]
    return sorted(listed, key=lambda omission: not omission.may_hide_a_defect)


def _omission(group: list[_Skipped]) -> Omission:
    item, why, may_hide_a_defect, curves = group[0]
    what = _located(item, curves)
    if len(group) > 1:
        is_one_place = all(entry.item.place == item.place for entry in group)
        what += f" (and {len(group) - 1} more {'there' if is_one_place else 'elsewhere'})"
    return Omission(what, why, may_hide_a_defect)
