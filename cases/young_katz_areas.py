"""Table I: each test tube's areas, from its dimensions."""

import math

import numpy as np
from matplotlib.figure import Figure

import finjoint
from support import page, young_katz
from support.item import Comparison, Input, Item, Row, read_data

FOOT_M = 0.3048


def outside_area(tube: dict[str, str]) -> float:
    """Return the outside area in ft²/ft of the tube in one row of Table I."""
    over_fins, root, liner, bore = (
        float(tube[f"{name}_in"])
        for name in ("fin_diameter", "root_diameter", "liner_diameter", "bore")
    )
    sizes = {
        "tube.outer_diameter": liner,
        "tube.wall": (liner - bore) / 2,
        "sleeve.thickness": (root - liner) / 2,
        "fin.height": (over_fins - root) / 2,
        "fin.thickness": float(tube["fin_thickness_in"]),
        "fin.pitch": 1 / float(tube["fins_per_in"]),
    }
    case = young_katz.case(0, 8).replace({key: f"{inches} in" for key, inches in sizes.items()})
    return finjoint.solve(case).outside_area_m2_per_m / FOOT_M


def build() -> Item:
    tubes = read_data("young_katz_table1")
    names = [tube["tube"] for tube in tubes]
    areas = {
        "outside": [outside_area(tube) for tube in tubes],
        "bore": [math.pi * float(tube["bore_in"]) / 12 for tube in tubes],
        "liner": [math.pi * float(tube["liner_diameter_in"]) / 12 for tube in tubes],
    }
    paper = {part: [float(tube[f"{part}_area_ft2_per_ft"]) for tube in tubes] for part in areas}
    misfits = {part: 100 * (np.divide(areas[part], paper[part]) - 1) for part in areas}
    figure = Figure(figsize=(8, 4))
    axes = figure.subplots()
    axes.plot(names, paper["outside"], "ko", label="Table I")
    axes.plot(
        names,
        areas["outside"],
        "C0_",
        markersize=16,
        markeredgewidth=2,
        label="From its dimensions",
    )
    axes.set(xlabel="Tube", ylabel="Outside area (ft²/ft)")
    figure.legend(loc="outside upper center", ncols=2)
    inner_misfit = np.abs([misfits["bore"], misfits["liner"]]).max()
    data = []
    for index, name in enumerate(names):
        row: Row = {"tube": name}
        for part in areas:
            row[f"paper_{part}_ft2_per_ft"] = paper[part][index]
            row[f"{part}_ft2_per_ft"] = areas[part][index]
        data.append(row)
    return Item(
        "Table I: the areas of the tubes tested",
        "The outside areas from the dimensions differ from the table's by "
        f"{min(misfits['outside']):+.1f} to {max(misfits['outside']):+.1f} %; the report does not "
        f"say how it found its own. The bore and liner areas agree within {inner_misfit:.1f} %. "
        "Areas need no solve, so they stand in the analytical column.",
        figure,
        data,
        [
            Comparison(
                f"Outside area, tube {name} (ft²/ft)",
                given,
                ours,
                None,
                decimals=3,
                is_relative=True,
            )
            for name, given, ours in zip(names, paper["outside"], areas["outside"], strict=True)
        ],
        [
            Input("given", "Table I's dimensions."),
            Input("assumed", "fins of even thickness, tips included."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
