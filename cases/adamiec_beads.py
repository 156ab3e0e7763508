"""The paper's three welds, drawn with beads as a macro-section would show them."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item, Row


class Weld(NamedTuple):
    shapes: list[dict[str, Any]]  # The bead comes last.
    idealised: dict[str, str]  # This is the plain bridge or fillet that would stand for it.


def bead(x: float, y: float, x_radius: float, y_radius: float) -> dict[str, Any]:
    """Return an ellipse of weld metal, given its centre and half-axes in millimetres."""
    angles = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    points = np.column_stack([x + x_radius * np.cos(angles), y + y_radius * np.sin(angles)])
    return {"fill": "weld", "unit": "mm", "points": points.round(4).tolist()}


UNFUSED_ROOT = {
    "fill": "gap",
    "unit": "mm",
    "points": [[0, -0.5], [0.1, -0.5], [0.1, 0.5], [0, 0.5]],
}
WELDS = {
    "Laser": Weld([bead(0.03, 0, 0.45, 0.7)], {"penetration": "100 %"}),
    "MAG under the fin": Weld(
        [UNFUSED_ROOT, bead(0.03, 0.55, 0.45, 0.55)],
        {"penetration": "50 %", "position": "side"},
    ),
    "MAG fillet": Weld(
        [UNFUSED_ROOT, bead(0.3, 1.1, 0.85, 0.75)],
        {"penetration": "0 %", "position": "side", "fillet": "1.5 mm"},
    ),
}


def build() -> Item:
    case = adamiec.calibrated_case()
    figure = Figure(figsize=(9, 3.4))
    panels = figure.subplots(1, 3, sharey=True)
    data: list[Row] = []
    comparisons = []
    differences = []
    for axes, (name, weld) in zip(panels, WELDS.items(), strict=True):
        drawn = finjoint.solve(
            case.replace({"joint": {"penetration": None, "gap": None, "shapes": weld.shapes}})
        )
        idealised = finjoint.solve(case.replace({"joint": {"gap": "0.1 mm", **weld.idealised}}))
        drawn_percent = 100 * (drawn.joint_efficiency or np.nan)
        idealised_percent = 100 * (idealised.joint_efficiency or np.nan)
        differences.append(abs(drawn_percent - idealised_percent))
        fused = 100 * (drawn.fused_share or 0)
        data.append(
            {
                "joint": name,
                "fused_percent": fused,
                "drawn_percent": drawn_percent,
                "idealised_percent": idealised_percent,
            }
        )
        comparisons += [
            Comparison(f"{name}, drawn: joint efficiency (%)", None, None, drawn_percent),
            Comparison(f"{name}, idealised (%)", None, None, idealised_percent),
        ]
        contours = adamiec.draw_heat_flux(axes, drawn)
        outline = weld.shapes[-1]["points"]
        axes.plot(*np.transpose([*outline, outline[0]]), color="white", linewidth=0.7)
        axes.set(title=f"{name}, {fused:.0f} % fused", xlabel="From the tube's surface (mm)")
    panels[0].set_ylabel("Across the fin (mm)")
    figure.colorbar(contours, ax=panels, label="Heat flux (MW/m²)", ticks=[0, 0.5, 1, 1.5])
    return Item(
        "The three welds, drawn with beads",
        "The paper gives no sizes, so these beads are made up; each is outlined in white. Their "
        f"joint efficiencies are within {max(differences):.1f} points of a plain bridge's or "
        "fillet's. A traced joint has no analytical model.",
        figure,
        data,
        comparisons,
        [
            *adamiec.inputs(),
            Input("assumed", "every bead's size and place; an unfused root 0.1 mm open."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
