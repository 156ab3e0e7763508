"""The figures and warnings that are reported with a verdict. None of them changes it."""

import math
from collections.abc import Iterator
from typing import Any

from finjoint.case.case import Case, contents_of, flow_of, is_bank, model_of
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import GRIP_QUANTITIES, OUTCOMES
from finjoint.simulation.mechanics import MoreStressedSection
from finjoint.simulation.notices import AboutDew, FinPastLimit, MarginAtInlets
from finjoint.simulation.result import Result
from finjoint.studies.bank.rating import rate_for
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import SOME_GRIP, SOME_WELD, Limit, is_on_a_magnitude
from finjoint.studies.judging.mechanical_objections import warnings_about_stress_limits
from finjoint.studies.judging.objections import values_outside_their_ranges
from finjoint.studies.judging.sampling import Sampled
from finjoint.studies.judging.specimens import Specimen
from finjoint.studies.judging.tracings import accuracy_as_an_input
from finjoint.studies.outcomes import differs_along_a_bank, is_metal_temperature

_DUTIES = ("duty_W", "duty_lost_W")


def figures_behind(
    specimen: Specimen, assessment: Assessment, sampled: Sampled, is_bracketed: bool
) -> dict[str, Any]:
    """Return a judgement's keys, but for the verdict and its reasons. See docs/verdicts.md."""
    inputs = [
        {"key": uncertain.key, "spread": uncertain.spread, "is_default": uncertain.is_default}
        for uncertain in assessment.inputs
    ]
    if is_bracketed:
        inputs.append(accuracy_as_an_input(specimen.case))
    input_keys = [uncertain["key"] for uncertain in inputs]
    results = _results(assessment, sampled)
    result = assessment.as_written.result
    duties, bank_warnings = _rate_as_written(result)
    # The verdict's margins are those of a bank's extreme places, and not those at its inlets.
    is_rated = duties["duty_W"] is not None
    at_inlets_only = (MarginAtInlets, AboutDew) if is_rated else MarginAtInlets
    warnings = [
        *_about_the_draws(assessment, sampled, is_uncertain=bool(inputs)),
        *_about_the_limits(assessment),
        *warnings_about_stress_limits(assessment),
        *values_outside_their_ranges(specimen, assessment),
        *(
            "At the bank's inlets: " + warning
            if is_rated and isinstance(warning, MoreStressedSection)
            else warning
            for warning in result.warnings
            if not isinstance(warning, at_inlets_only)
        ),
        *bank_warnings,
    ]
    return {
        "pass_probability": sampled.chance.value,
        "sampling_error": sampled.chance.error,
        "margin": min(figures["margin"] for figures in results.values()),
        "results": results,
        "drivers": {
            check.name: dict(zip(input_keys, shares, strict=True))
            for check, shares in zip(assessment.checks, sampled.shares.T.tolist(), strict=True)
        },
        "limits": {name: limit.as_dict() for name, limit in assessment.limits.items()},
        "uncertain_inputs": inputs,
        "solves": sampled.solves + 1,
        "impossible_draws": len(sampled.failure_reasons(is_impossible=True)),
        "failed_draws": len(sampled.failure_reasons(is_impossible=False)),
        "is_from_surrogate": sampled.chance.is_from_surrogate and assessment.is_slow,
        **duties,
        "warnings": warnings,
    }


def _results(assessment: Assessment, sampled: Sampled) -> dict[str, dict[str, float]]:
    """Return each limited figure's statistics and margin."""
    outcomes = assessment.as_written
    as_written = assessment.figures_in(outcomes)
    results: dict[str, dict[str, float]] = {}
    for index, check in enumerate(assessment.checks):
        name = check.name
        figures = {key: float(row[index]) for key, row in sampled.statistics._asdict().items()}
        if name in GRIP_QUANTITIES:  # A polynomial overshoots where the figure stops at 0.
            figures |= {key: max(figures[key], 0.0) for key in ("low", "mean", "high")}
        figures["as_written"] = as_written[index]
        room = min(figures["low"] - check.least, check.most - figures["high"])
        figures["margin"] = room / _margin_scale(assessment.case, name, assessment.limits[name])
        if extreme := outcomes.extreme(name, check.is_at_coldest):
            figures["row"] = extreme.row
        # In a bank, a limit with two ends has two checks. The one with less margin is reported.
        other_end = results.get(name, figures)
        results[name] = min(figures, other_end, key=lambda end: end["margin"]) | {
            "low": min(figures["low"], other_end["low"]),
            "high": max(figures["high"], other_end["high"]),
        }
    return results


def _margin_scale(case: Case, name: str, limit: Limit) -> float:
    """Return what a margin is a share of, so that margins to different limits can be compared."""
    if OUTCOMES[name].is_temperature:
        return abs(model_of(case).driving_difference) or 1.0
    if OUTCOMES[name].is_share or limit == (SOME_WELD | SOME_GRIP).get(name):
        return 1.0
    return max(abs(end) for end in limit if math.isfinite(end)) or 1.0


def _rate_as_written(result: Result) -> tuple[dict[str, float | None], list[str]]:
    """Return the duties of the tube's bank, if it can be rated, and the warnings that it adds."""
    if not is_bank(result.case):
        return dict.fromkeys(_DUTIES), []
    try:
        # Asking for the margin to the dew point brings the warnings of the coldest place.
        rating = rate_for(result.case, [*_DUTIES, "dew_point_margin_K"], result).rating
    except (CaseError, SolveError) as error:
        return dict.fromkeys(_DUTIES), ["The bank was not rated: " + str(error)]
    # This rating knows the fin only at each row's mean state, where the verdict has the hottest.
    warnings = [
        "In the bank: " + warning
        for warning in rating.warnings
        if (warning not in result.warnings or isinstance(warning, AboutDew))
        and not isinstance(warning, FinPastLimit)
    ]
    return {name: getattr(rating, name) for name in _DUTIES}, warnings


def _about_the_draws(assessment: Assessment, sampled: Sampled, is_uncertain: bool) -> Iterator[str]:
    if not is_uncertain:
        yield "No input was uncertain, so this verdict rests on one solve. Add [uncertainty]."
    for is_impossible, fate in (True, "cannot exist"), (False, "could not be solved"):
        if reasons := sampled.failure_reasons(is_impossible):
            count = f"{len(reasons)} of {sampled.solves} draws"
            yield f"{count} {fate}, and count as not passing. One of them: " + reasons[0]
    for uncertain in assessment.inputs:
        if uncertain.cut_off > 0.005:
            yield (
                f"{uncertain.key}: {100 * uncertain.cut_off:.2g} % of its scatter lies beyond what "
                "can exist, so the distribution is cut off there."
            )


def _about_the_limits(assessment: Assessment) -> Iterator[str]:
    case, limits = assessment.case, assessment.limits
    contents, model = contents_of(case), model_of(case)
    for name, limit in limits.items():
        if is_on_a_magnitude(case, name, limit):
            yield f"The tubes give off heat, so {name} is negative: the limit is on its size."
        elif OUTCOMES[name].is_heat and -math.inf < limit.least < 0 and limit.most == math.inf:
            yield (
                f"The limit on {name} is taken with its sign, so it caps the heat that the tubes "
                "give off. For a least size, write it as a positive number."
            )
    limits_the_metal = any(map(is_metal_temperature, limits))
    if contents.temperature_limit is not None and not limits_the_metal:
        yield (
            "fin.temperature_limit holds for the tube as written. To count it in the chance too, "
            'add temperature_margin_K = ">= 0" to [limits].'
        )
    if "inside_pressure_drop_Pa" in limits:
        yield (
            "The inside pressure drop is the friction of smooth tubes alone. The limit must leave "
            "room for bends, headers, nozzles and roughness."
        )
    if contents.has("bank.required_duty") and "duty_margin" not in limits:
        yield (
            "bank.required_duty holds for the bank as written. To count it in the chance too, "
            'add duty_margin = ">= 0 %" to [limits].'
        )
    is_in_rows = "rows" in flow_of(case, "outside") and not contents.is_bank
    if is_in_rows and any(map(differs_along_a_bank, limits)):
        yield (
            "The metal's temperatures are those at the case's two temperatures. If these are a "
            "bank's inlets, give tube.length and outside.flow.tubes_per_row to find its "
            "hottest and coldest places."
        )
    has_density = "joint.skip_density" in {*contents.given, *assessment.uncertain_keys}
    if model.skips and not has_density and not all(map(is_metal_temperature, limits)):
        yield "The verdict assumes one skip a metre; give joint.skip_density."
    if "weld_coverage" in limits and model.shape.weld.coverage < 1:
        yield (
            "The longest skip is not known, so it was not checked; give joint.skip_length and "
            "joint.skip_density in place of the coverage."
        )
