"""Reasons not to accept that lie in a bank's data, or in what the model of its flows leaves out."""

import math
from collections.abc import Iterator
from contextlib import suppress

from finjoint.case.case import Case, contents_of, flow_of
from finjoint.case.keys import BANK_KEYS
from finjoint.case.plausibility import (
    draught_as_a_pressure,
    factors_that_may_be_margins,
    film_beyond_a_gas,
    radiation_beyond_the_gas,
)
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.results.quantities import BANK_MEAN_OF, GRIP_QUANTITIES, OUTCOMES, STRESS_QUANTITIES
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import Limit, thermal_limits
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.local_conditions import difference_in
from finjoint.studies.outcomes import (
    MARGIN,
    differs_along_a_bank,
    is_metal_temperature,
    outcomes_of,
)
from finjoint_mesh.geometry.dimensions import Deposit

_OF_THE_CLEAN_PASSAGE = ("outside_pressure_drop_Pa", "free_area_velocity_m_per_s")
# Metals are unlike if their expansions are further apart than this ratio.
_UNLIKE = 1.1


def objections_about_flows(assessment: Assessment) -> Iterator[str]:
    contents = contents_of(assessment.case)
    if thermal_limits(assessment.limits):
        yield from _flow_that_is_too_fast(assessment)
        yield from draught_as_a_pressure(contents.given, contents.values)
        yield from _overstated_radiation(assessment)
        in_middle = assessment.at_middle_of_ranges
        yield from factors_that_may_be_margins(contents_of(in_middle).values)
        yield from film_beyond_a_gas(contents_of(in_middle).values)
    yield from _incomplete_bank(assessment)
    yield from _limits_that_the_whole_bank_misses(assessment)
    yield from _shortfall_in_duty(assessment)
    yield from _passage_under_a_deposit(assessment)


def _flow_that_is_too_fast(assessment: Assessment) -> Iterator[str]:
    case = assessment.case
    if not contents_of(case).has("inside.flow.mass_flow"):
        return
    from finjoint.films.bore import Bore
    from finjoint.films.velocity import is_too_fast, velocity_warnings

    with suppress(CaseError):  # Beside a known film, the fluid's state has not been checked.
        flow, kelvin = flow_of(case, "inside"), case.value("inside.temperature")
        bore = Bore(contents_of(case).shape, flow, kelvin)
        if is_too_fast(bore):
            yield from velocity_warnings(bore)


def _is_upper_limit_on_metal(name: str, limit: Limit) -> bool:
    """Whether a limit asks only that some metal is not too hot."""
    if name == MARGIN:
        return limit.most == math.inf
    return is_metal_temperature(name) and limit.least == -math.inf


def _overstated_radiation(assessment: Assessment) -> Iterator[str]:
    """Too much radiation errs on the safe side only for an upper limit on metal in hot gas."""
    limits = assessment.limits
    is_safe = all(_is_upper_limit_on_metal(name, limits[name]) for name in thermal_limits(limits))
    if difference_in(assessment.case) < 0 or not is_safe:
        contents = contents_of(assessment.at_middle_of_ranges)
        yield from radiation_beyond_the_gas(contents.values, contents.shape)


def _incomplete_bank(assessment: Assessment) -> Iterator[str]:
    """A case may give `rows` only for its film, and then its temperatures are those of one place.

    With more of a bank's keys, or with a limit on the cold end, they are likely to be its inlets.
    A cooler's grip is at its best there, and the stress between unlike metals may be too.
    """
    contents = contents_of(assessment.case)
    missing = [key for key in BANK_KEYS if not contents.has(key)]
    limited = list(filter(differs_along_a_bank, assessment.limits))
    if not (missing and limited and contents.has("outside.flow.rows")):
        return
    is_worse_elsewhere = any(
        OUTCOMES[name].is_of_cold_end
        or name in GRIP_QUANTITIES
        or (name in STRESS_QUANTITIES and _has_unlike_metals(assessment))
        for name in limited
    )
    if len(missing) == 1 or is_worse_elsewhere:
        yield (
            "The metal's figures are those at the case's two temperatures, and not at the bank's "
            f"hottest and coldest places. To find those, give {' and '.join(missing)}."
        )


def _has_unlike_metals(assessment: Assessment) -> bool:
    parts = assessment.as_written.result.elastic_properties or {}
    expansions = [part["expansion_per_K"] for part in parts.values()]
    return bool(expansions) and max(expansions) > _UNLIKE * min(expansions)


def _limits_that_the_whole_bank_misses(assessment: Assessment) -> Iterator[str]:
    """A data sheet's U and films are means over the bank, but these keys are one tube's."""
    case, limits = assessment.case, assessment.limits
    of_the_bank = {BANK_MEAN_OF[name]: name for name in limits if name in BANK_MEAN_OF}
    if not (of_the_bank and contents_of(case).is_bank):
        return
    try:
        means = outcomes_of(case, of_the_bank).values
    except (CaseError, SolveError) as error:
        yield "The bank's own U and films could not be checked: " + str(error)
        return
    for mean, name in of_the_bank.items():
        value = means[mean]
        if value is not None and not limits[name].least <= value <= limits[name].most:
            yield message(
                "{name} is that of one tube at the two inlet temperatures. The bank's mean is "
                "{value}, which misses the limit. To judge by that, limit {mean}.",
                name=name,
                value=OUTCOMES[mean].amount(value, ".4g"),
                mean=mean,
            )


def _passage_under_a_deposit(assessment: Assessment) -> Iterator[str]:
    limited = [name for name in _OF_THE_CLEAN_PASSAGE if name in assessment.limits]
    if not limited:
        return
    case = assessment.at_middle_of_ranges
    if contents_of(case).shape.deposit != Deposit():
        yield f"{limited[0]} is that of the clean bank, and the deposit would raise it."


def _shortfall_in_duty(assessment: Assessment) -> Iterator[str]:
    """A range stands in place of the case's own value, so the ranges count here too."""
    case = assessment.case
    if not contents_of(case).has("bank.required_duty") or "duty_margin" in assessment.limits:
        return

    def shortfall_of(case: Case) -> float:
        return -(outcomes_of(case, ["duty_margin"]).values["duty_margin"] or 0.0)

    ranges = [uncertain for uncertain in assessment.inputs if uncertain.is_range]
    try:
        shortfall = highest_likely(case, ranges, shortfall_of)
    except (CaseError, SolveError) as error:
        yield "bank.required_duty could not be checked: " + str(error)
        return
    if math.isinf(shortfall):
        yield "bank.required_duty could not be checked at the ends of the ranges."
    elif shortfall > 0:
        where = "Within its ranges" if ranges else "As it is written"
        yield (
            f"{where}, the bank is {100 * shortfall:.2g} % short of bank.required_duty. "
            'To judge by that, add duty_margin = ">= 0 %" to [limits].'
        )
