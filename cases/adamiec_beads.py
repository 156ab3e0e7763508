"""The paper's three welds, drawn with beads as a macro-section would show them."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item
from support.maps import draw_map


def bead(x: float, y: float, deep: float, wide: float) -> dict[str, object]:
    """An ellipse of weld metal, with its centre and half-axes in millimetres."""
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    points = np.column_stack([x + deep * np.cos(turn), y + wide * np.sin(turn)]).round(4)
    return {"fill": "weld", "unit": "mm", "points": points.tolist()}


UNFUSED_ROOT = {
    "fill": "gap",
    "unit": "mm",
    "points": [[0, -0.5], [0.1, -0.5], [0.1, 0.5], [0, 0.5]],
}
# Each weld as drawn, and as the plain bridge or fillet that would stand for it.
WELDS: dict[str, tuple[list[Any], dict[str, str]]] = {
    "Laser": ([bead(0.03, 0, 0.45, 0.7)], {"penetration": "100 %"}),
    "MAG under the fin": (
        [UNFUSED_ROOT, bead(0.03, 0.55, 0.45, 0.55)],
        {"penetration": "50 %", "position": "side"},
    ),
    "MAG fillet": (
        [UNFUSED_ROOT, bead(0.3, 1.1, 0.85, 0.75)],
        {"penetration": "0 %", "position": "side", "fillet": "1.5 mm"},
    ),
}


def build() -> Item:
    case = adamiec.calibrated_case()
    figure = Figure(figsize=(9, 3.4))
    panels = figure.subplots(1, 3, sharey=True)
    data: list[dict[str, float | str]] = []
    comparisons = []
    for axes, (name, (shapes, plain)) in zip(panels, WELDS.items(), strict=True):
        drawn = finjoint.solve(
            case.replace({"joint": {"penetration": None, "gap": None, "shapes": shapes}})
        )
        idealised = finjoint.solve(case.replace({"joint": {"gap": "0.1 mm", **plain}}))
        percent, plain_percent = (100 * (r.joint_efficiency or np.nan) for r in (drawn, idealised))
        fused = 100 * (drawn.fused_share or 0)
        data.append(
            {
                "joint": name,
                "fused_percent": fused,
                "drawn_percent": percent,
                "idealised_percent": plain_percent,
            }
        )
        comparisons += [
            Comparison(f"{name}, drawn: joint efficiency (%)", None, None, percent),
            Comparison(f"{name}, idealised (%)", None, None, plain_percent),
        ]
        grid = drawn.to_pyvista()
        flux = np.linalg.norm(grid["heat_flux_W_per_m2"], axis=1) / 1e6
        filled = draw_map(axes, grid, flux, np.linspace(0, 1.6, 33), "viridis")
        axes.plot(
            *np.array([*shapes[-1]["points"], shapes[-1]["points"][0]]).T,
            color="white",
            linewidth=0.7,
        )
        axes.set(title=f"{name}, {fused:.0f} % fused", xlabel="From the tube's surface (mm)")
    panels[0].set_ylabel("Across the fin (mm)")
    figure.colorbar(filled, ax=panels, label="Heat flux (MW/m²)", ticks=[0, 0.5, 1, 1.5])
    apart = max(abs(float(row["drawn_percent"]) - float(row["idealised_percent"])) for row in data)
    return Item(
        "The three welds, drawn with beads",
        "The paper gives no sizes, so these beads are made up; each is outlined in white. Their "
        f"joint efficiencies are within {apart:.1f} points of a plain bridge's or fillet's. "
        "A traced joint has no analytical model.",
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
