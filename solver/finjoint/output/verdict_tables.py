"""A judgement as tables for people to read."""

from pathlib import Path

from finjoint.output.extras import Listing
from finjoint.output.verdict_text import (
    is_sampled,
    limit_in_words,
    main_driver,
    weakest_limit,
    worst_name,
)
from finjoint.output.rounding import input_as_understood, said
from finjoint.results.quantities import OUTCOMES, Figures
from finjoint.results.wording import in_units

STATISTICS = ("as_written", "low", "high")


def verdict_listings(judged: Figures, units: str) -> list[Listing]:
    whose = f", for the worst specimen, {worst_name(judged)}" if judged["specimens"] else ""
    listings = []
    if specimens := judged["specimens"]:
        listings += [_of_specimens(specimens, units), _of_values(specimens, units)]
    listings.append(_of_results(judged, units, whose))
    if judged["uncertain_inputs"]:
        listings.append(_of_drivers(judged, units, whose))
    return listings


def _percent(share: float) -> str:
    return f"{100 * share:.0f} %"


def _chance(judged: Figures, share: float) -> str:
    if is_sampled(judged):
        return _percent(share)
    return {0.0: "fails", 1.0: "passes"}.get(share, "either")


def _label(name: str, judged: Figures) -> str:
    row = judged["results"][name].get("row")
    return f"{OUTCOMES[name].label}, row {row}" if row else OUTCOMES[name].label


def _of_specimens(specimens: list[Figures], units: str) -> Listing:
    has_bank = any(specimen.get("duty_lost_W") is not None for specimen in specimens)
    header = ["Specimen", "Verdict", "Chance", "Weakest limit", "Driven by"]
    rows = []
    for own in specimens:
        row = [own["name"], "not judged", "", "", "", ""]
        if not own["error"]:
            is_clear = own["pass_probability"] == 1
            weakest = ["", ""] if is_clear else [_label(weakest_limit(own), own), main_driver(own)]
            lost = (
                "" if own["duty_lost_W"] is None else said("duty_lost_W", own["duty_lost_W"], units)
            )
            is_held_back = own["verdict"] == "undecided" and own["pass_probability"] > 0.99
            chance = "see note" if is_held_back else _chance(own, own["pass_probability"])
            row = [own["name"], own["verdict"], chance, *weakest, lost]
        rows.append(row if has_bank else row[:-1])
    return Listing("The specimens", [*header, "Bank's duty lost"] if has_bank else header, rows)


def value_used(key: str, used: Figures, units: str) -> str:
    value = used["value"]
    if value is None:
        return "blank" if used["source"] == "table" else "not given"
    if isinstance(value, list) and len(value) == 2 and not isinstance(value[0], list | dict):
        return " to ".join(input_as_understood(key, end, units) for end in value)
    if key == "joint.trace":
        return Path(value).name
    return in_units(str(value), units)[:40] if isinstance(value, str | int | float) else "a table"


def keys_used(specimens: list[Figures]) -> list[str]:
    return list(dict.fromkeys(key for own in specimens for key in own["used"]))


def _of_values(specimens: list[Figures], units: str) -> Listing:
    def cell(key: str, used: Figures | None) -> str:
        if used is None:
            return ""
        source = "default" if used.get("is_default") else used["source"]
        return f"{value_used(key, used, units)} ({source})"

    keys = keys_used(specimens)
    rows = [
        [own["name"], own["verdict"] or "not judged", *(cell(k, own["used"].get(k)) for k in keys)]
        for own in specimens
    ]
    caption = "The values used, from the table or the case"
    return Listing(caption, ["Specimen", "Verdict", *keys], rows)


def _of_results(judged: Figures, units: str, whose: str) -> Listing:
    statistics = STATISTICS if judged["uncertain_inputs"] else STATISTICS[:1]
    rows = [
        [
            _label(name, judged),
            limit_in_words(name, judged, units),
            *(said(name, own[key], units) for key in statistics),
            _chance(judged, own["pass_probability"]),
        ]
        for name, own in judged["results"].items()
    ]
    ends = ["5 % are under", "5 % are over"] if is_sampled(judged) else ["Least", "Most"]
    header = ["", "Limit", "As written", *ends[: len(statistics) - 1], "Chance"]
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
