"""A judgement as sentences, tables and a spreadsheet."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from finjoint.answer.quantities import OUTCOMES, Figures, without_unit
from finjoint.answer.wording import in_units
from finjoint.output.extras import Extras, Listing
from finjoint.output.wording import input_as_understood, said
from finjoint.system.files import csv_text

_STATISTICS = ("as_written", "low", "high")


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def _limit(name: str, limit: Figures, units: str) -> str:
    ends = (
        f"at {end} {said(name, value, units)}" for end, value in limit.items() if value is not None
    )
    return " and ".join(ends)


def _weakest(judged: Figures) -> str:
    return str(min(judged["results"], key=lambda name: judged["results"][name]["pass_probability"]))


def _main_driver(judged: Figures) -> str:
    shares = judged["drivers"][_weakest(judged)]
    return max(shares, key=shares.get) if any(shares.values()) else ""


def question(judged: Figures, units: str) -> str:
    limits = (
        f"{OUTCOMES[name].label.lower()} {_limit(name, limit, units)}"
        for name, limit in judged["limits"].items()
    )
    subject = "each specimen" if judged["specimens"] else "the tube"
    return f"Does {subject} meet these limits: {'; '.join(limits)}?"


def answer(judged: Figures, units: str) -> str:
    if specimens := judged["specimens"]:
        counts = Counter(specimen["verdict"] or "not judged" for specimen in specimens)
        text = ", ".join(f"{verdict} {count}" for verdict, count in counts.items())
        return f"Of {len(specimens)} specimens: {text}."
    text = f"{judged['verdict'].capitalize()}. The chance that every limit holds is "
    text += f"{100 * judged['pass_probability']:.0f} ± {100 * judged['sampling_error']:.0f} %."
    if judged["verdict"] == "undecided" and _main_driver(judged):
        text += f" It would help most to know {_main_driver(judged)} better."
    if judged["duty_lost_W"] is not None:
        text += (
            f" A bank of such tubes would lose {said('duty_lost_W', judged['duty_lost_W'], units)}."
        )
    return text


def _of_specimens(specimens: list[Figures], units: str) -> Listing:
    has_bank = any(specimen.get("duty_lost_W") is not None for specimen in specimens)
    header = ["Specimen", "Verdict", "Chance", "Weakest limit", "Driven by"]
    rows = []
    for own in specimens:
        row = [own["name"], "not judged", "", "", "", ""]
        if not own["error"]:
            is_clear = own["pass_probability"] == 1
            weakest = ["", ""] if is_clear else [OUTCOMES[_weakest(own)].label, _main_driver(own)]
            lost = (
                "" if own["duty_lost_W"] is None else said("duty_lost_W", own["duty_lost_W"], units)
            )
            row = [own["name"], own["verdict"], _percent(own["pass_probability"]), *weakest, lost]
        rows.append(row if has_bank else row[:-1])
    return Listing("The specimens", [*header, "Bank's duty lost"] if has_bank else header, rows)


def _of_results(judged: Figures, units: str, whose: str) -> Listing:
    rows = [
        [
            OUTCOMES[name].label,
            _limit(name, judged["limits"][name], units),
            *(said(name, own[key], units) for key in _STATISTICS),
            _percent(own["pass_probability"]),
        ]
        for name, own in judged["results"].items()
    ]
    header = ["", "Limit", "As written", "5 % are under", "5 % are over", "Chance"]
    return Listing(f"The limited results{whose}", header, rows)


def _of_drivers(judged: Figures, units: str, whose: str) -> Listing:
    varied = {name: shares for name, shares in judged["drivers"].items() if any(shares.values())}
    rows = [
        [
            own["key"],
            ("" if isinstance(own["spread"], list) else "± ")
            + input_as_understood("", own["spread"], units)
            + (" (default)" if own["is_default"] else ""),
            *(_percent(shares[own["key"]]) for shares in varied.values()),
        ]
        for own in judged["uncertain_inputs"]
    ]
    header = ["Input", "Spread", *(OUTCOMES[name].label for name in varied)]
    return Listing(f"Each input's share of the variance{whose}", header, rows)


def _worst(judged: Figures) -> str:
    answered = [own for own in judged["specimens"] if not own["error"]]
    return min(answered, key=lambda own: own["pass_probability"])["name"] if answered else ""


def verdict_listings(judged: Figures, units: str) -> list[Listing]:
    whose = f", for the worst specimen, {_worst(judged)}" if judged["specimens"] else ""
    listings = [_of_specimens(judged["specimens"], units)] if judged["specimens"] else []
    listings.append(_of_results(judged, units, whose))
    if judged["uncertain_inputs"]:
        listings.append(_of_drivers(judged, units, whose))
    return listings


def verdict_notes(judged: Figures, units: str) -> Iterator[str]:
    yield (
        "Accept means a chance of 95 % or more that every limit holds, and reject 5 % or less. "
        "A spread with ± is one standard deviation."
    )
    if any(own["is_default"] for own in judged["uncertain_inputs"]):
        yield "Films from correlations were given a default scatter; [uncertainty] can change it."
    for own in judged["specimens"] or [judged]:
        whose = f"{own['name']}: " if judged["specimens"] else ""
        if own.get("error"):
            yield f"{whose}{in_units(own['error'], units)}"
        elif own["is_from_surrogate"]:
            misses = (
                "{:.2g} {}".format(*OUTCOMES[name].shown_difference(figures["fit_error"], units))
                + f" in {OUTCOMES[name].label.lower()}"
                for name, figures in own["results"].items()
                if figures["fit_error"] > 1e-9
            )
            yield (
                f"{whose}A polynomial stands between {own['solves']} solves. On fresh ones it "
                f"missed by at most {', '.join(misses) or 'round-off'}."
            )
        for warning in own["warnings"] if whose else ():
            if warning not in judged["warnings"]:
                yield f"{whose}{in_units(warning, units)}"


def verdict_rows(judged: Figures, units: str) -> tuple[list[str], list[dict[str, Any]]]:
    """The spreadsheet's columns, and a row for each specimen."""

    def cell(name: str, value: float | None, statistic: str = "") -> dict[str, float | None]:
        shown, unit = OUTCOMES[name].shown(value or 0.0, units)
        heading = " ".join(filter(None, (without_unit(name), statistic, unit and f"[{unit}]")))
        return {heading: None if value is None else float(f"{shown:.5g}")}

    rows = []
    for own in judged["specimens"] or [judged]:
        row = {
            f"table {k}" if k in ("verdict", "error", "warnings") else k: v
            for k, v in own.get("notes", {}).items()
        }
        row |= {**own.get("measured", {}), "verdict": own["verdict"]}
        if not own.get("error"):
            row |= {key: round(own[key], 3) for key in ("pass_probability", "sampling_error")}
            for name, figures in own["results"].items():
                for key in _STATISTICS:
                    row |= cell(name, figures[key], key.replace("_", " "))
            for name in ("duty_W", "duty_lost_W") if own["duty_W"] is not None else ():
                row |= cell(name, own[name])
            row["driven_by"] = _main_driver(own)
        row["warnings"] = in_units(" ".join(own["warnings"]), units)
        rows.append(row | {"error": in_units(own.get("error", ""), units)})
    fullest = max(rows, key=len)
    return list(fullest), rows


def as_csv(columns: list[str], rows: list[dict[str, Any]]) -> bytes:
    return csv_text([columns, *(map(row.get, columns) for row in rows)]).encode()


def verdict_extras(judged: Figures, units: str) -> Extras:
    from finjoint.output.workbook import as_workbook

    table = verdict_rows(judged, units)
    return Extras(
        question=question(judged, units),
        answer=answer(judged, units),
        subject=f"Specimen {_worst(judged)}, as measured"
        if judged["specimens"]
        else "The tube as written",
        listings=verdict_listings(judged, units),
        notes=list(verdict_notes(judged, units)),
        files={"verdicts.csv": as_csv(*table), "verdicts.xlsx": as_workbook(*table)},
    )
