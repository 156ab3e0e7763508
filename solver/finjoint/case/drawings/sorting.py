"""Use each object of a drawing, or list it with the reason, or refuse the drawing by its name."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import combinations
from typing import NamedTuple

import shapely

from finjoint.case.drawings.curves import CHORD_ERROR, Drawing, Points, enclosed, thinned
from finjoint.case.drawings.names import FILLS, Role, says_only_weld
from finjoint.parsing.omissions import Omission
from finjoint.parsing.shapes import MOST_SHAPES

HIDDEN, REMARK = "it is hidden", "it is text, an image or another remark"
_FAR = 50.0  # mm
_MOST_NAMED, _MOST_LOCATED = 1000, 1000
_MOST_ALIKE, _MOST_LISTED = 5, 40
# A void that is traced by eye may stick out of its weld a little.
_NEARLY_ALL = 0.9
_MEND = 'name it weld, gap or gas, or hide it, or start its name or its layer\'s with "note"'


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
    """`items` run from the bottom up. Raises ValueError."""
    named: list[_Shape] = []
    skipped, strays = [], []
    for item in items:
        if item.excuse or item.role.word == "note":
            skipped.append(_Skipped(item, item.excuse or "it is named as a note"))
        elif item.role.word == "unclear":
            raise ValueError(
                f"the name {quoted(item.role.name)} could mean more than one fill; "
                f"name {item} just weld, gap or gas"
            )
        elif item.role.word not in FILLS:
            strays.append(item)
        elif len(named) == _MOST_NAMED:
            raise ValueError(f"has more than {_MOST_NAMED} named objects")
        else:
            named.append(_shape(item))
    shading = _Shading([shape for shape in named if not shape.item.is_hatch])
    used: list[_Shape] = []
    for shape in named:
        if shape.item.is_hatch and shading.explains(shape.rings, shape.fill):
            skipped.append(_Skipped(shape.item, shading.WHY, False, shape.rings))
        elif _may_be_a_void(shape, named, used):
            why = (
                "it lies inside another weld shape, as a void would; "
                "name it gap if it is one, or else hide it"
            )
            skipped.append(_Skipped(shape.item, why, True, shape.rings))
        else:
            _require_no_holes(shape)
            used.append(shape)
    shapes = [(shape.fill, ring) for shape in used for ring in shape.rings]
    if len(shapes) > MOST_SHAPES:
        raise ValueError(f"has {len(shapes)} named outlines; the limit is {MOST_SHAPES}")
    skipped += [_stray(item, shading, n < _MOST_LOCATED) for n, item in enumerate(strays)]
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
            f"{item}{_position(rings)} has an outline with no area; draw round both of its sides"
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


class _Shading:
    """Tells a hatch that only shades the named outlines from one that is a shape of its own."""

    WHY = "it only shades outlines that were read"

    def __init__(self, outlines: list[_Shape]) -> None:
        self._outlines = outlines
        edges = shapely.union_all([shape.region.boundary for shape in outlines])
        self._edges = edges.buffer(4 * CHORD_ERROR)

    def explains(self, rings: list[Points], fill: str | None) -> bool:
        regions = [enclosed(ring) for ring in rings]
        if not regions or not all(region.area for region in regions):
            return False
        alike = [shape.region for shape in self._outlines if fill in (None, shape.fill)]
        return all(self._edges.covers(region.boundary) for region in regions) and (
            _share_inside(shapely.union_all(regions), alike) > _NEARLY_ALL
        )


def _stray(item: Item, shading: _Shading, locate: bool) -> _Skipped:
    """Why a visible object that has no fill was skipped."""
    try:
        curves = item.curves() if locate else []
    except ValueError:
        curves = []
    if item.is_hatch and shading.explains(curves, None):
        return _Skipped(item, shading.WHY, False, curves)
    lines = [shapely.LineString([*curve, curve[0]]) for curve in curves]
    if lines and min(shapely.distance(lines, shapely.Point(0, 0))) > _FAR:
        return _Skipped(item, f"it lies over {_FAR:g} mm from the fin's root", False, curves)
    if item.role.word == "foreign":
        why = f"its name, or its group's, does not say what it is; {_MEND}"
        return _Skipped(item, why, True, curves)
    return _Skipped(item, f"no name says what it is; {_MEND}", True, curves)


def _position(curves: list[Points] | None) -> str:
    if not curves:
        return ""
    middle = shapely.multipoints([point for curve in curves for point in curve]).envelope.centroid
    return f" near x = {round(middle.x, 2) + 0:g} mm, y = {round(middle.y, 2) + 0:g} mm"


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
    what = f"{item}{_position(curves)}"
    if len(group) > 1:
        is_one_place = all(entry.item.place == item.place for entry in group)
        what += f" (and {len(group) - 1} more {'there' if is_one_place else 'elsewhere'})"
    return Omission(what, why, may_hide_a_defect)
