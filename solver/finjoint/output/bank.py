"""A bank's rating as sentences, tables and a plot."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finjoint.case.case import Case, contents_of
from finjoint.output.curves import draw_limit
from finjoint.output.rounding import digits_and_unit, with_unit
from finjoint.output.study_report import Listing, StudyReport
from finjoint.output.style import ShownFigure, as_png, styled
from finjoint.results.quantities import BANK_QUANTITIES, CELSIUS, Figures
from finjoint.runtime.files import csv_text

_TEMPERATURES = {
    "outside_C": "Outside fluid",
    "tip_temperature_C": "Hottest tip",
    "tube_temperature_C": "Hottest tube metal",
    "inside_C": "Tube fluid",
}


def bank_listings(rating: Figures, units: str) -> list[Listing]:
    """A table of the bank's totals, and one with a line for each row of tubes."""
    labels = {key: quantity.label for key, quantity in BANK_QUANTITIES.items()}
    labels["temperature_margin_K"] = "Least margin to the fin's limit"
    totals = [
        (label, *digits_and_unit(key, rating[key], units))
        for key, label in labels.items()
        if rating[key] is not None
    ]
    largest = max(abs(row["duty_W"]) for row in rating["rows"])
    _, duty_unit = digits_and_unit("duty_W", largest, units)
    header = ["Row", f"Duty, {duty_unit}"]
    header += [f"{label}, {CELSIUS.shown_unit(units)}" for label in _TEMPERATURES.values()]
    rows = []
    for row in rating["rows"]:
        duty, _ = digits_and_unit("duty_W", row["duty_W"], units, largest)
        temperatures = [f"{CELSIUS.shown(row[key], units)[0]:z.0f}" for key in _TEMPERATURES]
        rows.append([str(row["row"]), duty, *temperatures])
    return [
        Listing("The bank", ("", "Result", "Unit"), totals),
        Listing("Its rows, from the outside fluid's inlet", header, rows),
    ]


def plot_rows(rating: Figures, case: Case, units: str) -> Figure:
    """The temperatures and the duty of each row of tubes."""

    def column(key: str) -> np.ndarray:
        return np.array([row[key] for row in rating["rows"]])

    with styled():
        figure = ShownFigure(figsize=(7, 5))
        above, below = figure.subplots(2, sharex=True, height_ratios=(5, 2))
        for key, label in _TEMPERATURES.items():
            values, degrees = CELSIUS.shown(column(key), units)
            above.plot(column("row"), values, "o-", markersize=3, label=label)
        draw_limit(above, contents_of(case).temperature_limit, units)
        above.set_ylabel(f"Temperature ({degrees})")
        figure.legend(loc="outside upper center", ncols=3)
        duties, unit = BANK_QUANTITIES["duty_W"].shown(np.abs(column("duty_W")), units)
        below.bar(column("row"), duties / 1e3, color="0.6")
        below.set(xlabel="Row, from the outside fluid's inlet", ylabel=f"Duty (k{unit})")
        below.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def bank_report(rating: Figures, case: Case, units: str) -> StudyReport:
    def shown(key: str) -> str:
        return with_unit(key, rating[key], units)

    rows = rating["rows"]
    picture = as_png(plot_rows(rating, case, units))
    verb = "take up" if rating["duty_W"] > 0 else "give off"
    duty = with_unit("duty_W", abs(rating["duty_W"]), units)
    comparison = f"{shown('duty_lost_W')} less than" if rating["duty_lost_W"] else "the same as"
    direction = "counter" if contents_of(case).is_counterflow else "parallel"
    return StudyReport(
        question="What does the whole bank deliver, and what do its defects cost?",
        answer=(
            f"The tubes {verb} {duty}, which is {comparison} a sound, clean bank. "
            f"The outside fluid leaves at {shown('outside_outlet_C')} "
            f"and the tubes' fluid at {shown('inside_outlet_C')}. "
            f"The hottest tip is at {shown('hottest_tip_C')}, in row {rating['hottest_tip_row']}."
        ),
        subject="One tube, at the two inlet temperatures",
        listings=bank_listings(rating, units),
        notes=[
            f"Passes: {rating['passes']}, in {direction} flow. "
            "Every tube is taken to have the same defects. A row's fluid temperatures are its "
            "means. The pressure drop is that of the clean bank, "
            f"by {rating['pressure_drop_correlation']}."
        ],
        files={
            "rows.csv": csv_text([rows[0], *(row.values() for row in rows)]).encode(),
            "rows.png": picture,
        },
        pictures={"Along the rows": picture},
    )
