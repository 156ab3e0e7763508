"""A judgement as sentences: its question, its answer and its notes."""

import math
from collections import Counter
from collections.abc import Iterator

from finjoint.output.rounding import said
from finjoint.results.quantities import OUTCOMES, Figures
from finjoint.results.wording import in_units

_ACCURACY = "joint.trace_accuracy"


def is_sampled(judged: Figures) -> bool:
    """Whether its chance comes from draws, and not from one solve or from a tracing's bounds."""
    return any(own["key"] != _ACCURACY for own in judged["uncertain_inputs"])


def limit_in_words(name: str, judged: Figures, units: str) -> str:
    limit = judged["limits"][name]
    if name == "weld_throat_mm" and limit == {"least": 1e-5, "most": None}:
        return "more than 0"
    ends = {end: value for end, value in limit.items() if value is not None}
    text = " and ".join(f"at {end} {_as_limit(name, value, units)}" for end, value in ends.items())
    is_on_size = OUTCOMES[name].is_heat and judged["results"][name]["as_written"] < 0
    return f"{text} in size" if is_on_size and min(ends.values()) >= 0 else text


def _as_limit(name: str, value: float, units: str) -> str:
    """A limit of 99.99 % must not be rounded to 100.0 %, as a result may be."""
    shown, unit = OUTCOMES[name].shown(value, units)
    if OUTCOMES[name].is_share and round(shown, 1) != round(shown, 6):
        return f"{shown:.6g} {unit}"
    return said(name, value, units)


def weakest_limit(judged: Figures) -> str:
    results = judged["results"]
    return str(min(results, key=lambda n: (results[n]["pass_probability"], results[n]["margin"])))


def main_driver(judged: Figures) -> str:
    shares = judged["drivers"][weakest_limit(judged)]
    return max(shares, key=shares.get) if any(shares.values()) else ""


def worst_name(judged: Figures) -> str:
    return str(judged["specimens"][judged["worst_row"] - 1]["name"])


def question(judged: Figures, units: str) -> str:
    limits = (
        f"{OUTCOMES[name].label.lower()} {limit_in_words(name, judged, units)}"
        for name in judged["limits"]
    )
    subject = "each specimen" if judged["specimens"] else "the tube"
    return f"Does {subject} meet these limits: {'; '.join(limits)}?"


def answer(judged: Figures, units: str) -> str:
    sentences = [f"{judged['verdict'].capitalize()}."]
    if specimens := judged["specimens"]:
        counts = Counter(specimen["verdict"] or "not judged" for specimen in specimens)
        text = ", ".join(f"{verdict} {count}" for verdict, count in counts.items())
        sentences = [f"The lot: {judged['verdict']}.", f"Of {len(specimens)} specimens: {text}."]
        return " ".join([*sentences, *(in_units(own, units) for own in judged["reasons"])])
    sentences += [in_units(reason, units) for reason in judged["reasons"]]
    sentences.append(_how_sure(judged))
    sentences.append(_about_the_weakest(weakest_limit(judged), judged, units))
    if judged["verdict"] == "undecided" and main_driver(judged) and not judged["reasons"]:
        driver = main_driver(judged)
        step = "trace the weld more accurately" if driver == _ACCURACY else f"know {driver} better"
        sentences.append(f"It would help most to {step}.")
    if (
        judged["temperature_margin_K"] is not None
        and "temperature_margin_K" not in judged["limits"]
    ):
        sentences.append("fin.temperature_limit is not in that chance; it holds as written.")
    if judged["duty_lost_W"]:
        lost = said("duty_lost_W", judged["duty_lost_W"], units)
        sentences.append(f"A bank of such tubes would lose {lost}.")
    return " ".join(sentences)


def _how_sure(judged: Figures) -> str:
    chance, error = judged["pass_probability"], judged["sampling_error"]
    # After an objection, the figures that follow are only those of the tube as it was described.
    start = "As the tube is described, " if judged["reasons"] and chance > 0.95 else ""
    if is_sampled(judged):
        text = (
            f"the chance that every limit holds is {100 * chance:.0f} ± {math.ceil(100 * error)} %."
        )
    elif judged["uncertain_inputs"]:
        holding = {1.0: "every limit holds", 0.0: "a limit fails"}
        text = (
            f"{holding[chance]} for any weld within the tracing's accuracy."
            if chance in holding
            else "some welds within the tracing's accuracy pass, and others fail."
        )
    else:
        text = f"{'every limit holds' if chance else 'a limit fails'}; no input was uncertain."
    return start + text if start else text[0].upper() + text[1:]


def _about_the_weakest(name: str, judged: Figures, units: str) -> str:
    figures = judged["results"][name]
    place = f" in row {figures['row']} of the bank" if "row" in figures else ""
    return (
        f"{OUTCOMES[name].label}, as written: {said(name, figures['as_written'], units)}{place}; "
        f"it must be {limit_in_words(name, judged, units)}."
    )


def verdict_notes(judged: Figures, units: str) -> Iterator[str]:
    yield (
        "Accept means that the chance that every limit holds, less its sampling error, is 95 % or "
        "more. Reject means that with that error it is 5 % or less. A spread with ± is one "
        "standard deviation."
    )
    inputs = [
        own for one in judged["specimens"] or [judged] for own in one.get("uncertain_inputs", [])
    ]
    defaults = {own["key"] for own in inputs if own["is_default"]}
    if defaults - {_ACCURACY}:
        yield "Films from correlations were given a default scatter; [uncertainty] can change it."
    if _ACCURACY in defaults:
        yield f"{_ACCURACY} is a default, 2 % of the fin's thickness; give your tracing's own."
    if any("row" in figures for figures in judged["results"].values()):
        yield (
            "A metal temperature with a row is at the bank's hottest place, or for a lower limit "
            "its coldest. Rows count from the outside fluid's inlet."
        )
    for own in judged["specimens"] or [judged]:
        whose = f"{own['name']}: " if judged["specimens"] else ""
        if own.get("error"):
            yield f"{whose}not judged, at {own['place']}. {in_units(own['error'], units)}"
            continue
        for reason in own["reasons"] if whose else ():
            yield f"{whose}{in_units(reason, units)}"
        if own["is_from_surrogate"]:
            misses = (
                f"{_misfit(name, figures['fit_error'], units)} in {OUTCOMES[name].label.lower()}"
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


def _misfit(name: str, error: float, units: str) -> str:
    size, unit = OUTCOMES[name].shown_difference(error, units)
    return f"{float(f'{size:.2g}'):g} {unit}"
