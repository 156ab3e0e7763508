"""What an interrupted weld costs, by its coverage and its number of skips. Solved in 3D."""

from matplotlib.figure import Figure

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item

COVERAGES = (40, 50, 60, 70, 80, 90, 95, 97.5, 100)
SKIPS = (1, 3, 12)


def build() -> Item:
    case = adamiec.calibrated_case().replace({"joint.penetration": "100 %", "joint.gap": "0.1 mm"})
    sound = finjoint.solve(case)

    def cost(changes: dict[str, object]) -> tuple[float, float, float, float]:
        """Heat lost in per cent and the tip's rise: analytical and solved for each."""
        result = finjoint.solve(case.replace(changes))
        return (
            100 * (1 - result.analytic["heat_rate_W_per_m"] / sound.analytic["heat_rate_W_per_m"]),
            100 * (1 - result.heat_rate_W_per_m / sound.heat_rate_W_per_m),
            result.analytic["tip_temperature_C"] - sound.analytic["tip_temperature_C"],
            result.tip_temperature_C - sound.tip_temperature_C,
        )

    costs = {
        (n, c): cost({"joint.skips": n, "joint.coverage": f"{c} %"})
        for n in SKIPS
        for c in COVERAGES
    }
    least = cost({"joint.penetration": "90 %", "joint.coverage": "97.5 %"})

    figure = Figure(figsize=(9, 4.4))
    labels = "Heat rate lost (%)", "Rise in tip temperature (K)"
    for axes, column, label in zip(figure.subplots(1, 2), (1, 3), labels, strict=True):
        for skips in SKIPS:
            curve = [costs[skips, coverage][column] for coverage in COVERAGES]
            axes.plot(COVERAGES, curve, label=f"{skips} skip{'s' * (skips > 1)} per turn")
        axes.axvline(
            80, color="0.3", linestyle=":", label='20 % missing: a "considerable" loss (paper)'
        )
        axes.axvline(97.5, color="0.3", linestyle="--", label="Standard: at most 2.5 % missing")
        axes.plot([97.5], [least[column]], "kx", label="Standard: that, and 90 % penetration")
        axes.set(xlabel="Welded share of the circumference (%)", ylabel=label, ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)

    named = {f"80 % welded, {n} skip{'s' * (n > 1)}": costs[n, 80] for n in SKIPS}
    named["At both limits of the standard, 1 skip"] = least
    comparisons = []
    for name, values in named.items():
        paper = "considerable" if name.startswith("80") else None
        comparisons.append(Comparison(f"{name}: heat lost (%)", paper, *values[:2]))
        comparisons.append(Comparison(f"{name}: tip's rise (K)", None, *values[2:]))
    return Item(
        "Interrupted welds",
        "The pattern matters as much as the share. The paper's considerable loss at 20 % holds for "
        "one long skip; many short ones cost little, because heat flows round them in the fin. The "
        "standard is the 1990 international one for high-frequency resistance-welded fins.",
        figure,
        [
            {
                "skips": n,
                "coverage_percent": c,
                "heat_lost_percent": values[1],
                "tip_rise_K": values[3],
            }
            for (n, c), values in costs.items()
        ],
        comparisons,
        [
            *adamiec.inputs(),
            Input("assumed", "full penetration where welded; a 0.1 mm gap elsewhere."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
