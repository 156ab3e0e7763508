"""A dimensioned sketch of the joint. Thin parts are drawn thicker, so it is not to scale."""

from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from finjoint.answer.quantities import LENGTH, QUANTITIES
from finjoint.output.style import ShownFigure, styled
from finjoint_mesh.blocks.sections import finned_section, is_symmetric
from finjoint_mesh.dimensions import Deposit, FinnedTube

_RADIUS = 10.0
_PARTS = {
    "tube": ("Tube", "#999999"),
    "sleeve": ("Sleeve", "#009E73"),
    "fin": ("Fin", "#56B4E9"),
    "weld": ("Weld", "#D55E00"),
    "fillet": ("Weld", "#D55E00"),
    "lumped_joint": ("Weld and gap, lumped", "#CC79A7"),
    "gap": ("Gap", "#F0E442"),
    "deposit": ("Deposit", "#DDD0B8"),
}


def _schematic(shape: FinnedTube) -> FinnedTube:
    """The same parts at sizes that can be seen, with the fin one unit thick."""
    weld, deposit = shape.weld, shape.deposit
    share = weld.share if weld.share in (0, 1) else min(max(weld.share, 0.2), 0.8)
    weld = replace(
        weld, share=share, gap=0.3 * (weld.gap > 0), fillet=0.8 * (weld.fillet > 0), coverage=1
    )
    thickest = max(deposit.root, deposit.tip, deposit.tube) or 1.0
    layers = (
        t and max(0.45 * t / thickest, 0.15) for t in (deposit.root, deposit.tip, deposit.tube)
    )
    tip = min(max(shape.tip_thickness / shape.thickness, 0.3), 1.4)
    return FinnedTube(
        "straight", _RADIUS, 1.4, 0.6 * (shape.sleeve > 0), 7, 1, tip, 4.6, weld, Deposit(*layers)
    )


def _dimension(
    axes: Axes, start: tuple[float, float], end: tuple[float, float], text: str, side: str = "above"
) -> None:
    arrow = {
        "arrowstyle": "|-|,widthA=0.25,widthB=0.25",
        "shrinkA": 0,
        "shrinkB": 0,
        "linewidth": 0.8,
    }
    axes.annotate("", start, end, arrowprops=arrow)
    across, up = {"above": (0, 1), "below": (0, -1), "left": (-1, 0), "right": (1, 0)}[side]
    axes.annotate(
        text,
        ((start[0] + end[0]) / 2, (start[1] + end[1]) / 2),
        (5 * across, 5 * up),
        textcoords="offset points",
        ha=("right", "center", "left")[across + 1],
        va=("top", "center", "bottom")[up + 1],
        fontsize="small",
    )


def plot_sketch(shape: FinnedTube, bond_resistance: float, units: str) -> Figure:
    drawn = _schematic(shape)
    section = finned_section(drawn)
    with styled():
        figure = ShownFigure(figsize=(8, 4.2))
        axes = figure.subplots()
        for (slab, band), name in section.layout.regions:
            corners = section.corners[
                [slab, slab + 1, slab + 1, slab], [band, band, band + 1, band + 1]
            ]
            for mirror in (1, -1) if is_symmetric(drawn) else (1,):
                axes.fill(
                    *((corners - (_RADIUS, 0)) * (1, mirror)).T,
                    color=_PARTS[name][1],
                    linewidth=0.5,
                )
        _add_dimensions(axes, shape, drawn, units)
        if bond_resistance:
            _add_bond(axes, -drawn.sleeve, bond_resistance, units)
        axes.set(xlim=(-4.6, 10.2), ylim=(-3.5, 3.3), aspect="equal")
        axes.set_axis_off()
        parts = dict(_PARTS[name] for _, name in section.layout.regions)
        handles = [Patch(color=colour, label=label) for label, colour in parts.items()]
        figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def _add_bond(axes: Axes, x: float, resistance: float, units: str) -> None:
    value, unit = QUANTITIES["equivalent_joint_resistance_m2K_per_W"].shown(resistance, units)
    axes.plot([x, x], [-2.3, 2.3], color="#B2182B", linewidth=2.5, solid_capstyle="butt")
    arrow = {"arrowstyle": "->", "linewidth": 0.8, "relpos": (1, 0)}
    text = f"bond\n{value:.3g} {unit}"
    axes.annotate(text, (x, 1.9), (-2.3, 2.6), ha="right", fontsize="small", arrowprops=arrow)


def _add_dimensions(axes: Axes, shape: FinnedTube, drawn: FinnedTube, units: str) -> None:
    def size(metres: float) -> str:
        value, unit = LENGTH.shown(1e3 * metres, units)
        return f"{np.format_float_positional(value, 4, fractional=False, trim='-')} {unit}"

    weld, deposit, bore = shape.weld, shape.deposit, -drawn.wall - drawn.sleeve
    _dimension(axes, (0, -2.75), (7, -2.75), f"height {size(shape.height)}", "below")
    _dimension(axes, (bore, -2.75), (-drawn.sleeve, -2.75), f"wall {size(shape.wall)}", "below")
    bore_size = size(2 * shape.plain.bore_radius)
    pitch = f"pitch {size(shape.pitch)}\nbore Ø {bore_size}"
    _dimension(axes, (bore - 0.3, -2.3), (bore - 0.3, 2.3), pitch, "left")
    _dimension(axes, (1.9, -0.5), (1.9, 0.5), f"s = {size(shape.thickness)}", "right")
    if shape.sleeve:
        _dimension(axes, (-drawn.sleeve, 2.55), (0, 2.55), f"sleeve {size(shape.sleeve)}")
    if shape.tip_thickness != shape.thickness:
        half = drawn.tip_thickness / 2
        _dimension(axes, (7.75, -half), (7.75, half), f"tip {size(shape.tip_thickness)}", "right")
    if weld.gap:
        _dimension(axes, (0, -1.9), (0.3, -1.9), "")
        axes.plot([0.3, 0.3], [-1.9, -0.5], ":", color="black", linewidth=0.6)
        axes.text(0.6, -1.9, f"gap $G_s$ = {size(weld.gap)}", va="center", fontsize="small")
    width = size(weld.share * shape.thickness)
    notes = {
        f"weld $G_p$ = {width} ({100 * weld.share:.4g} % of s)": weld.gap,
        f"fillet leg {size(weld.fillet)}": weld.fillet,
        f"{100 * weld.coverage:.4g} % of the turn welded, skips: {weld.skips}": weld.coverage < 1,
    }
    if note := "\n".join(text for text, applies in notes.items() if applies):
        middle = 0.0 if weld.position == "centre" else 0.45
        arrow = {"arrowstyle": "->", "linewidth": 0.8, "relpos": (0, 0)}
        axes.annotate(note, (0.15, middle), (1.6, 1.9), fontsize="small", arrowprops=arrow)
    if deposit.root or deposit.tip or deposit.tube:
        layers = f"root {size(deposit.root)}, tip {size(deposit.tip)}\ntube {size(deposit.tube)}"
        axes.text(5, -1.35, f"deposit: {layers}", va="top", fontsize="small")
