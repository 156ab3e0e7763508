"""Figure 14: heat through the fin against weld penetration, lumped and resolved."""

import math

from matplotlib.figure import Figure

import finjoint
from finjoint import analytic
from support import adamiec, page
from support.item import Comparison, Input, Item, Row

GAPS_MM = (0.01, 0.03, 0.1, 0.3)
PERCENTS = (0, 0.1, 0.2, 0.35, 0.6, 1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 65, 80, 100)
LINE_STYLES = {"resolved": "-", "lumped": "--"}


def analytic_percent(film: float, gap_mm: float, percent: float, model: str) -> float:
    """Return the fins' heat rate in per cent of a sound joint's, by Eq. 21.

    The sizes are those of adamiec.toml in SI, and the conductances are for a metre of tube.
    """
    root_area = 150 * math.pi * 0.051 * 0.001
    fin = analytic.annular_fin(
        root_radius=0.0255, height=0.019, thickness=0.001, conductivity=52, film=film
    )
    fins = fin.conductance * root_area / 0.001
    bare = film * (math.pi * 0.051 - root_area)
    inner = 1 / (10000 * math.pi * 0.0438) + math.log(51 / 43.8) / (2 * math.pi * 52)

    def through_fins(joint: float) -> float:
        whole = analytic.welded_tube_conductance(
            inner_resistance=inner,
            bare_conductance=bare,
            fin_conductance=fins,
            root_area=root_area,
            joint_resistance=joint,
        )
        # The bare tube sees what the inner resistance leaves of the temperature difference.
        return whole - bare * (1 - whole * inner)

    joint = analytic.joint_resistance(
        share=percent / 100,
        gap=gap_mm / 1000,
        thickness=0.001,
        fin_conductivity=52,
        tube_conductivity=52,
        gap_conductivity=0.025,
        constriction=model == "resolved",
    )
    return 100 * through_fins(joint) / through_fins(0)


def solve_curve(case: finjoint.Case, model: str, gap_mm: float) -> list[Row]:
    """Return a row for each of PERCENTS."""
    case = case.replace({"joint.model": model, "joint.gap": f"{gap_mm} mm"})
    rows = finjoint.sweep(case, {"joint.penetration": [f"{p} %" for p in PERCENTS]}, jobs=1)
    weld_for_95 = finjoint.find(
        case, "joint.penetration", "relative_fin_heat_rate", 0.95, ("0.1 %", "99 %")
    )
    film = case.value("outside.film_coefficient")
    return [
        {
            "model": model,
            "gap_mm": gap_mm,
            "penetration_percent": percent,
            "fin_heat_percent": 100 * row["relative_fin_heat_rate"],
            "analytical_percent": analytic_percent(film, gap_mm, percent, model),
            "tip_rise_K": row["tip_temperature_C"] - rows[-1]["tip_temperature_C"],
            "penetration_for_95_percent": 100 * weld_for_95.value / case.value("fin.thickness"),
        }
        for percent, row in zip(PERCENTS, rows, strict=True)
    ]


def draw(curves: dict[tuple[str, float], list[Row]]) -> Figure:
    figure = Figure(figsize=(9, 7))
    (whole, close_up), (tip, weld_needed) = figure.subplots(2, 2)
    for (model, gap), rows in curves.items():
        style = {"color": f"C{GAPS_MM.index(gap)}", "linestyle": LINE_STYLES[model]}
        heat = [row["fin_heat_percent"] for row in rows]
        whole.plot(
            PERCENTS, heat, **style, label=f"$G_s$ = {gap} mm" if model == "resolved" else None
        )
        close_up.semilogx(PERCENTS[1:], heat[1:], **style)
        close_up.plot(
            PERCENTS[1:], [row["analytical_percent"] for row in rows[1:]], "k:", linewidth=1
        )
        tip.semilogx(PERCENTS[1:], [row["tip_rise_K"] for row in rows[1:]], **style)
    for model, line in LINE_STYLES.items():
        least = [curves[model, gap][0]["penetration_for_95_percent"] for gap in GAPS_MM]
        weld_needed.semilogx(GAPS_MM, least, line, color="0.3", label=f"Finite elements, {model}")
    whole.plot([0, 1], [50, 95], "ko", clip_on=False, zorder=5, label="Paper, $G_s$ = 0.01 mm")
    close_up.plot([1], [95], "ko", zorder=5)
    weld_needed.plot([0.01], [1], "ko")
    weld_needed.plot([], [], "k:", linewidth=1, label="Analytical, Eq. 21")
    weld_label = "Penetration $G_p/s$ (%)"
    heat_label = "Fin heat rate (% of a sound joint's)"
    whole.set(title="(a) Figure 14", xlabel=weld_label, ylabel=heat_label, ylim=(0, 102))
    close_up.set(
        title="(b) Below 10 %", xlabel=weld_label, ylabel=heat_label, xlim=(0.1, 10), ylim=(0, 102)
    )
    tip.set(
        title="(c) The tip runs hotter", xlabel=weld_label, ylabel="Rise in tip temperature (K)"
    )
    weld_needed.set(
        title="(d) Weld needed for 95 %", xlabel="Gap $G_s$ (mm)", ylabel=weld_label, ylim=(0, None)
    )
    for axes, ticks in (
        (close_up, (0.1, 0.3, 1, 3, 10)),
        (tip, (0.1, 1, 10, 100)),
        (weld_needed, GAPS_MM),
    ):
        axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def build() -> Item:
    case = adamiec.calibrated_case()
    curves = {
        (model, gap): solve_curve(case, model, gap) for model in LINE_STYLES for gap in GAPS_MM
    }

    def compare(model: str, percent: float, paper: float | str | None) -> Comparison:
        row = curves[model, 0.01][PERCENTS.index(percent)]
        values = float(row["analytical_percent"]), float(row["fin_heat_percent"])
        return Comparison(f"Fin heat at {percent} % weld, {model} (%)", paper, *values)

    comparisons = [
        compare("resolved", 0, 50.0),
        compare("lumped", 1, "over 95"),
        compare("resolved", 1, "over 95"),
        *(compare("resolved", percent, None) for percent in (5, 10, 20, 50)),
    ]
    for model in ("lumped", "resolved"):
        row = curves[model, 0.01][PERCENTS.index(1)]
        least = float(row["penetration_for_95_percent"])
        comparisons.append(
            Comparison(f"Weld needed for 95 %, {model} (%)", "1 or less", None, least)
        )
        comparisons.append(
            Comparison(f"Tip's rise at 1 % weld, {model} (K)", None, None, float(row["tip_rise_K"]))
        )
    resolved = [row for gap in GAPS_MM for row in curves["resolved", gap]]
    misfit = max(
        abs(float(row["analytical_percent"]) - float(row["fin_heat_percent"])) for row in resolved
    )
    return Item(
        "Figure 14: heat through the fin against weld penetration",
        "The table is for the paper's 0.01 mm gap. With weld and air conducting in parallel "
        "(lumped), the second published point follows from the first, which suggests that the "
        "figure was made that way. We disagree with its conclusion: a resolved weld passes less, "
        "because heat must funnel into it through the metal on both sides. Eq. 21 with that "
        f"constriction follows all four resolved curves within {misfit:.1f} points.",
        draw(curves),
        [row for rows in curves.values() for row in rows],
        comparisons,
        [*adamiec.inputs(), Input("assumed", "a weld in the fin's centre; the three wider gaps.")],
    )


if __name__ == "__main__":
    page.main(__file__)
