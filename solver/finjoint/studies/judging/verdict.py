"""The verdict on one tube, with all the figures behind it."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from finjoint.case.case import Case, flow_of, is_bank, model_of
from finjoint.case.geometry import contact_resistance
from finjoint.case.keys import measure_of
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import OUTCOMES
from finjoint.simulation.notices import PAST_ITS_LIMIT
from finjoint.simulation.result import Result
from finjoint.simulation.solve import solve_for, warnings_about_ligaments
from finjoint.studies.bank.rating import rate_for
from finjoint.studies.judging.assessment import Trial
from finjoint.studies.judging.inputs import Uncertain, uncertain_inputs
from finjoint.studies.judging.limits import FINS_OWN_LIMIT, Limit, is_on_a_size, limits_of
from finjoint.studies.judging.objections import objections_to, values_outside_their_ranges
from finjoint.studies.judging.sampling import ACCEPT, REJECT, Sampled
from finjoint.studies.judging.skip_objections import doubts_about_a_reject
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.judging.tracings import ACCURACY, bracketed, bracketing_cases
from finjoint.studies.outcomes import is_about_metal, needs_a_bank
from finjoint_mesh.throat import weld_throat

_FAULTS = {"impossible_draws": "cannot exist", "failed_draws": "could not be solved"}
_OF_THE_BANK = ("duty_W", "duty_lost_W")
# In millimetres: the narrowest weld that a case can have.
_SOME_WELD = {"weld_throat_mm": Limit(least=1e-5)}


def verdict_on(specimen: Specimen, seed: int, objections: Sequence[str] = ()) -> dict[str, Any]:
    """The keys of a judgement. Any of the `objections` stops the verdict from being "accept"."""
    case, objections = specimen.case, list(objections)
    inputs = uncertain_inputs(case, specimen.measured, specimen.ranges)
    bounds, doubts = _bounds_of_the_tracing(case)
    limits = limits_of(case)
    if any(map(_has_no_weld, (case, *bounds))):
        limits = _SOME_WELD | limits
    if _must_count_the_fins_limit(specimen, limits):
        limits = limits | FINS_OWN_LIMIT
    trial, unrated = _trial_of(case, limits, inputs)
    sampled = trial.sampled(seed)
    if bounds:
        try:
            others = [Trial(own, limits, inputs, trial.at_inlets).sampled(seed) for own in bounds]
            sampled = bracketed(sampled, *others)
        except (CaseError, SolveError) as error:
            bounds, doubts = (), [_not_bracketed(error)]
    verdict, reasons = "undecided", [*doubts, *_about_the_errors(sampled)]
    if sampled.least_chance >= ACCEPT and not doubts:
        reasons = [*objections, *unrated, *objections_to(specimen, trial, seed)]
        verdict = "undecided" if reasons else "accept"
    elif sampled.most_chance <= REJECT and not doubts:
        reasons = list(doubts_about_a_reject(trial, sampled, seed))
        verdict = "undecided" if reasons else "reject"
        reasons += ["No weld holds the fin."] if _has_no_weld(case) else []
    spreads = [{"key": o.name, "spread": o.spread, "is_default": o.is_default} for o in inputs]
    if bounds:
        spreads.append(_accuracy_as_an_input(case))
    result = trial.as_written.result
    duties, of_bank = _bank_as_written(case, result)
    results = _results(trial, sampled)
    return {
        "verdict": verdict,
        "reasons": reasons,
        "pass_probability": sampled.chance.value,
        "sampling_error": sampled.chance.error,
        "margin": min(figures["margin"] for figures in results.values()),
        "results": results,
        "drivers": _drivers(trial, sampled, [str(own["key"]) for own in spreads]),
        "limits": {name: limit.as_dict() for name, limit in limits.items()},
        "uncertain_inputs": spreads,
        "solves": sampled.solves + 1,
        **{kind: sampled.faults[kind] for kind in _FAULTS},
        "is_from_surrogate": sampled.chance.is_from_surrogate and trial.is_slow,
        **duties,
        "warnings": [
            *_warnings(trial, sampled, bool(spreads)),
            *values_outside_their_ranges(specimen, trial),
            *result.warnings,
            *warnings_about_ligaments(solve_for(case, ["weld_loss"]) if bounds else result),
            *of_bank,
        ],
    }


def _bounds_of_the_tracing(case: Case) -> tuple[tuple[Case, ...], list[str]]:
    """The worst and the best case, or else the reason why no verdict can rest on this tracing."""
    if not case._shape.tracings:
        return (), []
    try:
        return bracketing_cases(case), []
    except CaseError as error:
        return (), [_not_bracketed(error)]


def _not_bracketed(error: Exception) -> str:
    return (
        f"The tracing could not be solved with its points moved by {ACCURACY}, so its error is "
        f"not known ({str(error).splitlines()[0]}). Trace it with simpler outlines."
    )


def _accuracy_as_an_input(case: Case) -> dict[str, Any]:
    measure, accuracy = measure_of(ACCURACY), case.value(ACCURACY)
    assert measure is not None
    spread = [measure.write(0.0 - accuracy), measure.write(accuracy)]
    return {"key": ACCURACY, "spread": spread, "is_default": ACCURACY not in case._values}


def _has_no_weld(case: Case) -> bool:
    """A fin that is only pressed on has none either, but its case then gives no penetration."""
    is_traced_weld = case._shape.tracings and not contact_resistance(case._values)
    is_welded = "joint.penetration" in case._values or is_traced_weld
    return bool(is_welded) and weld_throat(case._shape) == 0


def _must_count_the_fins_limit(specimen: Specimen, limits: dict[str, Limit]) -> bool:
    """[limits] take the place of fin.temperature_limit, but not for a fin that is over it.

    A specimen that was measured as a range has no single state, so for it the limit always counts.
    """
    case = specimen.case
    if "fin.temperature_limit" not in case._values or FINS_OWN_LIMIT.keys() <= limits.keys():
        return False
    return bool(specimen.ranges) or not _trial_of(case, FINS_OWN_LIMIT, [])[0].passes_as_written


def _trial_of(
    case: Case, limits: dict[str, Limit], inputs: list[Uncertain]
) -> tuple[Trial, list[str]]:
    """With an objection if the bank's hottest place cannot be found. It can still be rejected."""
    trial = Trial(case, limits, inputs)
    if not (is_bank(case) and any(map(is_about_metal, limits))) or needs_a_bank(limits):
        return trial, []
    try:
        _ = trial.as_written
    except (CaseError, SolveError) as error:
        objection = (
            "The metal's temperatures are those at the two inlets, because the bank could not be "
            f"rated to find its hottest place: {error}"
        )
        return Trial(case, limits, inputs, at_inlets=True), [objection]
    return trial, []


def _about_the_errors(sampled: Sampled) -> Iterator[str]:
    value, error, _ = sampled.chance
    if error and sampled.chance.hangs_on_its_error and error < 0.25:
        yield "The chance is within its sampling error of another verdict."
    elif value - error >= ACCEPT or (value + error <= REJECT and not sampled.faults):
        yield "A result is within the solver's error of its limit; lower solver.tolerance."


def _results(trial: Trial, sampled: Sampled) -> dict[str, dict[str, float]]:
    """A limit with two ends is checked at both a bank's hottest place and its coldest."""
    outcomes, results = trial.as_written, dict[str, dict[str, float]]()
    as_written = trial.figures_of(outcomes)
    for index, check in enumerate(trial.checks):
        own = {key: float(values[index]) for key, values in sampled.statistics.items()}
        own["as_written"] = as_written[index]
        room = min(own["low"] - check.least, check.most - own["high"])
        own["margin"] = room / _scale_of(trial.case, check.name, trial.limits[check.name])
        rows = outcomes.coldest_rows if check.is_coldest else outcomes.rows
        if check.name in rows:
            own["row"] = rows[check.name]
        other = results.get(check.name, own)
        results[check.name] = min(own, other, key=lambda figures: figures["margin"]) | {
            "low": min(own["low"], other["low"]),
            "high": max(own["high"], other["high"]),
        }
    return results


def _scale_of(case: Case, name: str, limit: Limit) -> float:
    """What a margin is a share of, so that margins to different limits can be compared."""
    if OUTCOMES[name].is_temperature:
        return abs(model_of(case).driving_difference) or 1.0
    if OUTCOMES[name].is_share or limit == _SOME_WELD.get(name):
        return 1.0
    return max(abs(end) for end in limit if math.isfinite(end)) or 1.0


def _drivers(trial: Trial, sampled: Sampled, keys: list[str]) -> dict[str, dict[str, float]]:
    return {
        check.name: dict(zip(keys, sampled.shares[:, index].tolist(), strict=True))
        for index, check in enumerate(trial.checks)
    }


def _bank_as_written(case: Case, result: Result) -> tuple[dict[str, float | None], list[str]]:
    """Its duties and its own warnings. A bank that cannot be rated does not stop the verdict."""
    if not is_bank(case):
        return dict.fromkeys(_OF_THE_BANK), []
    try:
        rating = rate_for(case, _OF_THE_BANK, result)
    except (CaseError, SolveError) as error:
        return dict.fromkeys(_OF_THE_BANK), [f"The bank was not rated: {error}"]
    # This rating has only each row's mean state, and the verdict has the hottest fin.
    new = (text for text in rating.warnings if text not in result.warnings)
    own = [f"In the bank: {text}" for text in new if PAST_ITS_LIMIT not in text]
    return {name: getattr(rating, name) for name in _OF_THE_BANK}, own


def _warnings(trial: Trial, sampled: Sampled, is_uncertain: bool) -> Iterator[str]:
    case = trial.case
    if not is_uncertain:
        yield "No input was uncertain, so this verdict rests on one solve. Add [uncertainty]."
    for kind, count in sampled.faults.items():
        yield (
            f"{count} of {sampled.solves} draws {_FAULTS[kind]}, and count as not passing. "
            f"One of them: {sampled.examples[kind]}"
        )
    for own in trial.inputs:
        if own.cut_off > 0.005:
            yield (
                f"{own.name}: {100 * own.cut_off:.2g} % of its scatter lies beyond what can exist, "
                "so the distribution is cut off there."
            )
    for name, limit in trial.limits.items():
        if is_on_a_size(case, name, limit):
            yield f"The tubes give off heat, so {name} is negative: the limit is on its size."
        elif OUTCOMES[name].is_heat and -math.inf < limit.least < 0 and limit.most == math.inf:
            yield (
                f"The limit on {name} is taken with its sign, so it caps the heat that the tubes "
                "give off. For a least size, write it as a positive number."
            )
    if "fin.temperature_limit" in case._values and not any(map(is_about_metal, trial.limits)):
        yield (
            "fin.temperature_limit holds for the tube as written. To count it in the chance too, "
            'add temperature_margin_K = ">= 0" to [limits].'
        )
    is_in_rows = "rows" in flow_of(case, "outside") and not is_bank(case)
    if is_in_rows and any(map(is_about_metal, trial.limits)):
        yield (
            "The metal's temperatures are those at the case's two temperatures. If these are a "
            "bank's inlets, give tube.length and outside.flow.tubes_per_row to find its "
            "hottest place."
        )
    has_density = "joint.skip_density" in {*case._given, *(own.name for own in trial.inputs)}
    if model_of(case).skips and not has_density and not all(map(is_about_metal, trial.limits)):
        yield "The verdict assumes one skip a metre; give joint.skip_density."
    if "weld_coverage" in trial.limits and model_of(case).shape.weld.coverage < 1:
        yield (
            "The longest skip is not known, so it was not checked; give joint.skip_length and "
            "joint.skip_density in place of the coverage."
        )
