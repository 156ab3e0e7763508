"""What an interrupted weld costs, by its coverage and its number of skips. Solved in 3D."""

from typing import NamedTuple

from matplotlib.figure import Figure

import finjoint
from support import adamiec, page
from support.item import Comparison, Input, Item, Row

COVERAGES = (40, 50, 60, 70, 80, 90, 95, 97.5, 100)
SKIPS = (1, 3, 12)


class Cost(NamedTuple):
    """What a joint costs, against a sound one."""

    heat_lost_percent: float
    tip_rise_K: float
    analytical_heat_lost_percent: float
    analytical_tip_rise_K: float


def cost_of(case: finjoint.Case, sound: finjoint.Result) -> Cost:
    result = finjoint.solve(case)
    heat, tip = "heat_rate_W_per_m", "tip_temperature_C"
    return Cost(
        heat_lost_percent=100 * (1 - result.heat_rate_W_per_m / sound.heat_rate_W_per_m),
        tip_rise_K=result.tip_temperature_C - sound.tip_temperature_C,
        analytical_heat_lost_percent=100 * (1 - result.analytic[heat] / sound.analytic[heat]),
        analytical_tip_rise_K=result.analytic[tip] - sound.analytic[tip],
    )


def count_of(skips: int) -> str:
    return "1 skip" if skips == 1 else f"{skips} skips"


def draw(costs: dict[tuple[int, float], Cost], at_standard: Cost) -> Figure:
    figure = Figure(figsize=(9, 4.4))
    labels = {
        "heat_lost_percent": "Heat rate lost (%)",
        "tip_rise_K": "Rise in tip temperature (K)",
    }
    for axes, (field, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        for skips in SKIPS:
            curve = [getattr(costs[skips, coverage], field) for coverage in COVERAGES]
            axes.plot(COVERAGES, curve, label=f"{count_of(skips)} per turn")
        axes.axvline(
            80, color="0.3", linestyle=":", label='20 % missing: a "considerable" loss (paper)'
        )
        axes.axvline(97.5, color="0.3", linestyle="--", label="Standard: at most 2.5 % missing")
        axes.plot(
            97.5, getattr(at_standard, field), "kx", label="Standard: that, and 90 % penetration"
        )
        axes.set(xlabel="Welded share of the circumference (%)", ylabel=label, ylim=(0, None))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def compare(name: str, paper: str | None, cost: Cost) -> list[Comparison]:
    heat_lost = cost.analytical_heat_lost_percent, cost.heat_lost_percent
    return [
        Comparison(f"{name}: heat lost (%)", paper, *heat_lost),
        Comparison(f"{name}: tip's rise (K)", None, cost.analytical_tip_rise_K, cost.tip_rise_K),
    ]


def build() -> Item:
    case = adamiec.calibrated_case().replace({"joint.penetration": "100 %", "joint.gap": "0.1 mm"})
    sound = finjoint.solve(case)
    costs = {}
    data: list[Row] = []
    comparisons = []
    for skips in SKIPS:
        for coverage in COVERAGES:
            changes = {"joint.skips": skips, "joint.coverage": f"{coverage} %"}
            cost = costs[skips, coverage] = cost_of(case.replace(changes), sound)
            data.append(
                {
                    "skips": skips,
                    "coverage_percent": coverage,
                    "heat_lost_percent": cost.heat_lost_percent,
                    "tip_rise_K": cost.tip_rise_K,
                }
            )
        comparisons += compare(f"80 % welded, {count_of(skips)}", "considerable", costs[skips, 80])
    limits_of_standard = {"joint.penetration": "90 %", "joint.coverage": "97.5 %"}
    at_standard = cost_of(case.replace(limits_of_standard), sound)
    comparisons += compare("At both limits of the standard, 1 skip", None, at_standard)
    return Item(
        "Interrupted welds",
        "The pattern matters as much as the share. The paper's considerable loss at 20 % holds for "
        "one long skip; many short ones cost little, because heat flows round them in the fin. The "
        "standard is the 1990 international one for high-frequency resistance-welded fins.",
        draw(costs, at_standard),
        data,
        comparisons,
        [
            *adamiec.inputs(),
            Input("assumed", "full penetration where welded; a 0.1 mm gap elsewhere."),
        ],
    )


if __name__ == "__main__":
    page.main(__file__)
