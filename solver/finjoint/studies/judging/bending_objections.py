"""Reasons to doubt a weld's stress because it may be bent more than its figures say."""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from finjoint.case.case import Case, contents_of
from finjoint.case.contents import Contents
from finjoint.case.geometry import FEET
from finjoint.errors import CaseError, SolveError
from finjoint.messages import message
from finjoint.results.quantities import OUTCOMES, PARTS_OF_TOTAL_STRESS
from finjoint.simulation.mechanics import ThroatFarUp
from finjoint.simulation.result import solved_of
from finjoint.simulation.solve import solve_for
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import Check
from finjoint.studies.judging.percentile import highest_likely
from finjoint.studies.judging.sampling import REJECT, Sampled
from finjoint.studies.outcomes import outcomes_of
from finjoint_mesh.geometry.throat_cuts import cross_sections

TOTAL, DIRECT, BENDING = "weld_total_stress_MPa", "weld_stress_MPa", "weld_bending_stress_MPa"
FROM_HEAT, DEFLECTION = "weld_total_stress_from_heat_MPa", "tip_deflection_mm"
WITH_BENDING = (TOTAL, BENDING, FROM_HEAT)
_ON_A_SECTION = (TOTAL, DIRECT, BENDING, *PARTS_OF_TOTAL_STRESS)


class Span(NamedTuple):
    """How low and how high the figure of a check is likely to get."""

    check: Check
    low: float
    high: float

    @property
    def misses(self) -> bool:
        return self.low < self.check.least or self.high > self.check.most


def spans_in(assessment: Assessment, sampled: Sampled) -> list[Span]:
    statistics = sampled.statistics
    return list(map(Span, assessment.checks, statistics.low, statistics.high))


def objections_about_bending(
    assessment: Assessment, spans: Sequence[Span], bounds: Sequence[Case], is_lean_known: bool
) -> Iterator[str]:
    """`bounds` are the worst and the best weld of a tracing, if the case has one."""
    yield from _weld_that_may_be_off_centre(assessment, spans)
    if not is_lean_known or _is_lopsided_by_its_shape(contents_of(assessment.case)):
        yield from _fin_that_may_lean_the_other_way(assessment, spans)
    yield from _section_beside_the_throat(assessment, spans, bounds)


def objections_to_rejecting_a_stress(assessment: Assessment, sampled: Sampled) -> Iterator[str]:
    """Object if the stress that fails may be more than the real weld has."""
    chances = sampled.statistics.pass_probability
    failed = [
        span
        for span, chance in zip(spans_in(assessment, sampled), chances, strict=True)
        if chance <= REJECT
    ]
    warnings = assessment.as_written.result.warnings
    if failed and all(
        check.name in (TOTAL, DIRECT, *PARTS_OF_TOTAL_STRESS) for check, _, _ in failed
    ):
        yield from (warning for warning in warnings if isinstance(warning, ThroatFarUp))
    if not failed or any(check.name not in WITH_BENDING for check, _, _ in failed):
        return
    # A tracing's best weld is its widest, but the real one may be nearer the centre instead.
    shift = _bending_from_an_offset(assessment)
    if shift and all(low - shift <= check.most for check, low, _ in failed):
        yield "If the weld lies nearer the centre by joint.trace_accuracy, its stress may pass."


def _figures_in(assessment: Assessment, case: Case, name: str) -> list[float]:
    """Return a figure of a case in the assessment's state. A bank has a greatest and a least."""
    outcomes = outcomes_of(assessment.altered(case), [name], at_inlets=assessment.at_inlets)
    places = (outcomes.extreme(name, is_at_coldest) for is_at_coldest in (False, True))
    return [place.value for place in places if place] or [outcomes.values[name] or 0.0]


def _bending_from_an_offset(assessment: Assessment) -> float:
    """Return how far the bending may change if a traced weld lies to one side by its accuracy.

    A pull that passes a throat t at a distance e from its middle bends it by 6 e / t times the
    direct stress.
    """
    case = assessment.case
    if not contents_of(case).shape.tracings:
        return 0.0
    throat = assessment.as_written.result.weld_throat_mm or math.inf
    offset = 1e3 * case.value("joint.trace_accuracy") / throat
    return 6 * offset * max(map(abs, _figures_in(assessment, case, DIRECT)))


def _weld_that_may_be_off_centre(assessment: Assessment, spans: Sequence[Span]) -> Iterator[str]:
    """A tracing's worst weld is its narrowest, but the real one may lie to one side instead."""
    added = _bending_from_an_offset(assessment)
    for check, _, high in spans:
        if added and check.name in WITH_BENDING and high + added > check.most:
            yield message(
                "If the weld lies to one side by joint.trace_accuracy, its bending may rise by "
                "{added}, and {name} may miss its limit.",
                added=OUTCOMES[check.name].amount(added, ".3g"),
                name=check.name,
            )


def _fin_that_may_lean_the_other_way(
    assessment: Assessment, spans: Sequence[Span]
) -> Iterator[str]:
    """A measured lean has no sign, and its bending may cancel that of a lopsided joint."""
    contents = contents_of(assessment.case)
    may_lean = contents.values["fin.tilt"] > 0 or "fin.tilt" in assessment.uncertain_keys
    # The weld's position settles the lean's direction, unless something else is lopsided too.
    position = "" if _is_lopsided_by_its_shape(contents) else contents.shape.weld.position
    if not may_lean or position == "other-side":
        return
    advice = ' Judge joint.position = "other-side" too.' if position == "side" else ""
    for check, low, high in spans:
        try:
            least, most = _with_the_opposite_lean(assessment, check.name, low, high)
        except (CaseError, SolveError):  # A tracing of a leaning fin may not fit an upright one.
            least, most = -math.inf, math.inf
        if least < min(low, check.least) or most > max(high, check.most):
            yield (
                f"fin.tilt has no sign, and if the fin leans the other way {check.name} may miss "
                f"its limit.{advice}"
            )


def _is_lopsided_by_its_shape(contents: Contents) -> bool:
    return bool(contents.shape.tracings) or contents.joint_kind in FEET


def _with_the_opposite_lean(
    assessment: Assessment, name: str, low: float, high: float
) -> tuple[float, float]:
    """Bound a figure that now runs from `low` to `high`.

    With b from the joint and l from the lean, b - l is 2 b - (b + l). A size has lost its sign, so
    all that is known of it is that |b - l| is at most |b + l| + 2 |b|.
    """

    def highest_if_upright(key: str, sign: int) -> float:
        def figure(case: Case) -> float:
            upright = case.replace({"fin.tilt": "0 deg"})
            return max(sign * value for value in _figures_in(assessment, upright, key))

        return highest_likely(assessment.case, assessment.inputs, figure)

    contents = contents_of(assessment.case)
    is_lopsided = contents.shape.weld.position == "side" or _is_lopsided_by_its_shape(contents)
    if name == DEFLECTION:
        return -2 * highest_if_upright(name, -1) - high, 2 * highest_if_upright(name, 1) - low
    if name in WITH_BENDING and is_lopsided:
        return low, high + 2 * highest_if_upright(BENDING, 1)
    return low, high


def _section_beside_the_throat(
    assessment: Assessment, spans: Sequence[Span], bounds: Sequence[Case]
) -> Iterator[str]:
    """The figures are those of the root's force and of the throat, which may not be the worst."""
    for check, low, high in spans:
        if check.name not in _ON_A_SECTION:
            continue
        excess_in = partial(_excess_of_another_section, assessment, check.name)
        welds = [assessment.case, *bounds]
        excess = max(highest_likely(weld, assessment.inputs, excess_in) for weld in welds)
        if excess <= 0:
            continue
        if check.name in WITH_BENDING:
            excess += _bending_from_an_offset(assessment)
        size = max(abs(low), abs(high)) + excess
        if size > check.most >= 0 or -size < check.least < 0:
            yield message(
                "{name} is that of the throat, with the force at the root. Another section is "
                "pulled or bent more, and may have up to {stress}, which misses the limit.",
                name=check.name,
                stress=OUTCOMES[check.name].amount(size, ".3g"),
            )


def _excess_of_another_section(assessment: Assessment, name: str, case: Case) -> float:
    """Return how much greater a figure's size is on any other section."""
    if not cross_sections(contents_of(case).shape):
        return 0.0
    result = solve_for(assessment.altered(case), [name])
    stress, size = solved_of(result).stress, abs(getattr(result, name) or 0.0)
    if not (stress and stress.other_sections):
        return 0.0
    scale = 1.0
    # The sections are compared at a bank's inlets, and its worst place scales them alike.
    if assessment.as_written.is_rated and size:
        scale = max(scale, *(abs(each) / size for each in _figures_in(assessment, case, name)))
    return scale * (stress.other_sections.greatest[name] - size)
