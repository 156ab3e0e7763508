"""Temperature along the fin with a sound, a partial and no weld, clean and fouled."""

from matplotlib.figure import Figure

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item, Row

WELDS = {"Sound weld": "100 %", "5 % weld": "5 %", "No weld": "0 %"}
SOOT = {"root_thickness": "1.7 mm", "tip_thickness": "1.1 mm", "conductivity": "0.11 W/(m*K)"}
FOULING = {"clean": None, "fouled": SOOT}


def build() -> Item:
    figure = Figure(figsize=(9, 4.4))
    panels = figure.subplots(1, 2, sharey=True)
    data: list[Row] = []
    comparisons = []
    for axes, (state, fouling) in zip(panels, FOULING.items(), strict=True):
        for colour, (weld, penetration) in enumerate(WELDS.items()):
            changes = {"joint.penetration": penetration, "joint.gap": "0.05 mm", "fouling": fouling}
            result = finjoint.solve(adamiec.calibrated_case().replace(changes))
            distance, solved, analytical = result.profile().values()
            axes.plot(1e3 * distance, solved, f"C{colour}", label=weld if fouling else None)
            axes.plot(1e3 * distance, analytical, f"C{colour}--", linewidth=1)
            data += [
                {
                    "state": state,
                    "weld": weld,
                    "distance_mm": 1e3 * metres,
                    "temperature_C": by_elements,
                    "analytical_C": by_formula,
                }
                for metres, by_elements, by_formula in zip(
                    distance, solved, analytical, strict=True
                )
            ]
            comparisons.append(
                Comparison(f"Tip, {weld.lower()}, {state} (°C)", None, analytical[-1], solved[-1])
            )
        axes.set(title=state.capitalize(), xlabel="Distance from the tube (mm)")
    panels[0].set_ylabel("Temperature on the centre line (°C)")
    panels[1].plot([], [], "k-", label="Finite elements")
    panels[1].plot([], [], "k--", linewidth=1, label="Analytical")
    figure.legend(loc="outside lower center", ncols=5)
    return Item(
        "Temperature along the fin",
        "A poor joint lifts the whole profile, and soot lowers it. The paper has no such "
        "profiles. The analytical fin runs cooler because Eq. 21 leaves out the wall's local "
        "warming under the fin; under soot it also counts the corner where the two layers "
        "overlap twice. With no weld it runs hotter instead, because the soot bridges the gap.",
        figure,
        data,
        comparisons,
        [
            *adamiec.inputs(),
            Input("assumed", "gap 0.05 mm; soot 1.7 to 1.1 mm thick, 0.11 W/(m·K)."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
