"""A bank's rating as sentences, tables and a plot."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from finjoint.case.case import Case
from finjoint.output.curves import draw_limit
from finjoint.output.extras import Extras, Listing
from finjoint.output.style import ShownFigure, as_png, converted, styled
from finjoint.output.rounding import number, said
from finjoint.results.quantities import BANK_QUANTITIES, CELSIUS, Figures
from finjoint.runtime.files import csv_text

_TEMPERATURES = {
    "outside_C": "Outside fluid",
    "tip_temperature_C": "Hottest tip",
    "tube_temperature_C": "Hottest tube metal",
    "inside_C": "Tube fluid",
}


def bank_listings(rating: Figures, units: str) -> list[Listing]:
    totals = [
        (quantity.label, *number(key, rating[key], units))
        for key, quantity in BANK_QUANTITIES.items()
        if rating[key] is not None
    ]
    if (margin := rating["temperature_margin_K"]) is not None:
        totals.append(
            ("Least margin to the fin's limit", *number("temperature_margin_K", margin, units))
        )
    largest, degrees = max(abs(row["duty_W"]) for row in rating["rows"]), CELSIUS.shown(0, units)[1]
    header = ["Row", f"Duty, {number('duty_W', largest, units)[1]}"]
    header += [f"{label}, {degrees}" for label in _TEMPERATURES.values()]
    rows = [
        [str(row["row"]), number("duty_W", row["duty_W"], units, largest)[0]]
        + [number("hottest_tip_C", row[key], units)[0] for key in _TEMPERATURES]
        for row in rating["rows"]
    ]
    return [
        Listing("The bank", ("", "Result", "Unit"), totals),
        Listing("Its rows, from the outside fluid's inlet", header, rows),
    ]


def plot_rows(rating: Figures, case: Case, units: str) -> Figure:
    def column(key: str) -> np.ndarray:
        return np.array([row[key] for row in rating["rows"]])

    with styled():
        figure = ShownFigure(figsize=(7, 5))
        above, below = figure.subplots(2, sharex=True, height_ratios=(5, 2))
        for key, label in _TEMPERATURES.items():
            values, degrees = converted(column(key), CELSIUS, units)
            above.plot(column("row"), values, "o-", markersize=3, label=label)
        if (limit := case._values.get("fin.temperature_limit")) is not None:
            draw_limit(above, limit, units)
        above.set_ylabel(f"Temperature ({degrees})")
        figure.legend(loc="outside upper center", ncols=3)
        duties, unit = converted(np.abs(column("duty_W")), BANK_QUANTITIES["duty_W"], units)
        below.bar(column("row"), duties / 1e3, color="0.6")
        below.set(xlabel="Row, from the outside fluid's inlet", ylabel=f"Duty (k{unit})")
        below.xaxis.set_major_locator(MaxNLocator(integer=True))
    return figure


def bank_extras(rating: Figures, case: Case, units: str) -> Extras:
    def of(key: str) -> str:
        return said(key, abs(rating[key]) if key == "duty_W" else rating[key], units)

    rows, picture = rating["rows"], as_png(plot_rows(rating, case, units))
    lost = f"{of('duty_lost_W')} less than" if rating["duty_lost_W"] else "the same as"
    return Extras(
        question="What does the whole bank deliver, and what do its defects cost?",
        answer=(
            f"The tubes {'take up' if rating['duty_W'] > 0 else 'give off'} {of('duty_W')}, which "
            f"is {lost} a sound, clean bank. The outside fluid leaves at {of('outside_outlet_C')} "
            f"and the tubes' fluid at {of('inside_outlet_C')}. "
            f"The hottest tip is at {of('hottest_tip_C')}, in row {rating['hottest_tip_row']}."
        ),
        subject="One tube, at the two inlet temperatures",
        listings=bank_listings(rating, units),
        notes=[
            f"Passes: {rating['passes']}, in {case._values.get('bank.flow', 'counter')} flow. "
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
