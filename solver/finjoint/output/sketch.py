"""A dimensioned sketch, to scale: the whole cell, and a close-up of its joint."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.path import Path

from finjoint.case.model import Model
from finjoint.output.style import ShownFigure, styled
from finjoint.results.quantities import LENGTH, QUANTITIES
from finjoint_mesh.names import JOINT_REGIONS
from finjoint_mesh.outline import MM, Label
from finjoint_mesh.section import Section, section_of
from finjoint_mesh.topology import INSULATED

_REGIONS = {
    "tube": ("Tube", "#AAAAAA"),
    "sleeve": ("Sleeve", "#009E73"),
    "fin": ("Fin", "#56B4E9"),
    "deposit": ("Deposit", "#DDD0B8"),
    "gap": ("Gap", "#F0E442"),
    "lumped_joint": ("Weld and gap, lumped", "#CC79A7"),
    "weld": ("Weld", "#D55E00"),
    "fillet": ("Weld", "#D55E00"),
}
_INTERFACES = {
    "bond": ("Bond", "#B2182B"),
    "contact": ("Contact", "#5E3C99"),
    INSULATED: ("No contact", "black"),
}
_BARS = {"arrowstyle": "|-|,widthA=0.25,widthB=0.25", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}


def plot_sketch(model: Model, units: str) -> Figure:
    section = section_of(model.shape)
    resistances = {"bond": model.bond_resistance, "contact": model.contact_resistance}
    interfaces = {INSULATED: ""}
    for name, resistance in resistances.items():
        if resistance:
            shown = QUANTITIES["equivalent_joint_resistance_m2K_per_W"].shown(resistance, units)
            interfaces[name] = ", {:.3g} {}".format(*shown)
    with styled():
        figure = ShownFigure(figsize=(8, 6))
        whole, close = figure.subplots(2, height_ratios=(2, 3))
        for axes in (whole, close):
            handles = _draw(axes, section, interfaces)
            axes.set_aspect("equal")
            axes.set_axis_off()
        _dimension_the_cell(whole, section, units, model.is_tube_held)
        _close_up(close, section, units)
        figure.legend(handles=handles, loc="outside lower center", ncols=4)
    return figure


def _draw(axes: Axes, section: Section, interfaces: Mapping[str, str]) -> list[Patch | Line2D]:
    handles: dict[str, Patch | Line2D] = {}
    for region, (label, colour) in _REGIONS.items():
        for face in (face for face in section.faces if face.fill.region == region):
            polygon = section.polygon(face)
            rings = (
                Path(ring.coords, closed=True) for ring in (polygon.exterior, *polygon.interiors)
            )
            # An edge in its own colour keeps the thinnest gap in sight.
            width = 1.0 if region in JOINT_REGIONS else 0.3
            axes.add_patch(
                PathPatch(Path.make_compound_path(*rings), color=colour, linewidth=width)
            )
            handles[label] = Patch(color=colour, label=label)
    for edge in section.edges:
        is_mouth = any(fill.is_mouth for fill in section.fills(edge))
        if (name := section.surface_of(edge) or "") in interfaces and not is_mouth:
            label, colour = _INTERFACES[name]
            [handles[label]] = axes.plot(
                *section.path(edge).T, color=colour, label=label + interfaces[name]
            )
    return list(handles.values())


def size_text(millimetres: float, units: str) -> str:
    value, unit = LENGTH.shown(millimetres, units)
    return f"{np.format_float_positional(value, 4, fractional=False, trim='-')} {unit}"


def _dimension_the_cell(axes: Axes, section: Section, units: str, is_tube_held: bool) -> None:
    outline, tube = section.outline, section.outline.tube
    points = np.vstack([section.path(edge) for edge in section.solid_edges.values()])
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    room, wall = 0.03 * (right - left), MM * (tube.wall + tube.sleeve)
    of_wall = f"wall {size_text(MM * tube.wall, units)}"
    diameter = f"bore Ø {size_text(2 * MM * tube.plain.bore_radius, units)}"
    if is_tube_held:  # the wall that is drawn is only a stand-in
        of_wall = "all at one temperature"
        diameter = f"tube Ø {size_text(2 * MM * (tube.radius - tube.sleeve), units)}"
    for start, end, text, side in (
        (-wall, 0.0, of_wall, "right"),
        (0.0, outline.height, f"height {size_text(outline.height, units)}", "center"),
    ):
        if side == "right" and tube.sleeve:
            text += f", sleeve {size_text(MM * tube.sleeve, units)}"
        axes.annotate("", (start, bottom - room), (end, bottom - room), arrowprops=_BARS)
        x = end if side == "right" else (start + end) / 2
        axes.text(x, bottom - 1.6 * room, text, ha=side, va="top", fontsize="small")
    sizes = f"pitch {size_text(outline.pitch, units)}\n{diameter}"
    axes.text(left - room, (top + bottom) / 2, sizes, ha="right", va="center", fontsize="small")
    thickness = f"{size_text(outline.thickness, units)} thick"
    if tube.tip_thickness != tube.thickness:
        thickness += f",\n{size_text(MM * tube.tip_thickness, units)} at the tip"
    axes.text(right + room, section.centre_line[-1, 1], thickness, va="center", fontsize="small")
    axes.set(xlim=(left - room, right + room), ylim=(bottom - 3 * room, top + room))


def _close_up(axes: Axes, section: Section, units: str) -> None:
    """Round everything that belongs to the joint, with its labels in a column at the side."""
    outline = section.outline
    labels = [_brought_into_view(section, label) for label in outline.labels]
    near = [np.array([(0, -outline.thickness / 2), (outline.base, outline.thickness / 2)])]
    near += [np.array([label.start, label.end or label.start]) for label in labels]
    for edge in section.solid_edges.values():
        is_joint = any(fill.region in JOINT_REGIONS for fill in section.fills(edge))
        if is_joint or section.surface_of(edge) in ("contact", INSULATED):
            near.append(section.path(edge))
    low, high = np.vstack(near).min(axis=0), np.vstack(near).max(axis=0)
    (x, y), half = (low + high) / 2, (high - low).max() / 2 + 0.6 * outline.thickness
    axes.set(xlim=(x - half, x + half), ylim=(y - half, y + half))
    axes.set_anchor((0.3, 0.5))
    axes.add_patch(
        Rectangle((x - half, y - half), 2 * half, 2 * half, fill=False, color="0.6", clip_on=False)
    )
    axes.set_title("Close-up of the joint", fontsize="small")
    labels.sort(key=lambda label: label.start[1] + (label.end or label.start)[1])
    for number, (text, sizes, start, end) in enumerate(labels, start=1):
        if end:
            axes.annotate("", start, end, arrowprops=_BARS)
        axes.annotate(
            text.format(*(size_text(size, units) for size in sizes)),
            tuple(np.mean([start, end or start], axis=0)),
            (1.08, number / (len(labels) + 1)),
            textcoords="axes fraction",
            va="center",
            fontsize="small",
            arrowprops={"arrowstyle": "->", "linewidth": 0.7, "relpos": (0, 0.5), "shrinkB": 0},
        )


def _brought_into_view(section: Section, label: Label) -> Label:
    """What a label points to may lie past the cell's edge, and be drawn a period back."""
    outline = section.outline
    spans = [
        outline.span_of(section.points[edge.start])
        for edge in section.solid_edges.values()
        if len(edge.faces) == 1
    ]
    ends = label.start, label.end or label.start
    if not spans or sum(map(outline.span_of, ends)) / 2 <= max(spans):
        return label
    start, end = outline.shifted(ends, -outline.period)
    return label._replace(start=start, end=end if label.end else None)
