"""Objections from turns of fin that a tube with skips may have, but that its figures leave out.

A skip is a stretch of the weld that is missing. Each turn is solved as a separate ring, so the
case is altered to show each such turn, and assessed again.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from finjoint.case.case import Case, contents_of, model_of
from finjoint.errors import CaseError, SolveError
from finjoint.messages import join, message
from finjoint.results.quantities import OUTCOMES
from finjoint.studies.judging.assessment import Assessment
from finjoint.studies.judging.limits import FIN_TEMPERATURE_LIMIT
from finjoint.studies.judging.sampling import ACCEPT, REJECT, Sampled
from finjoint.studies.outcomes import is_metal_temperature

_TUBE_TEMPERATURES = {"max_tube_temperature_C", "hottest_tube_C"}
_ALL_SKIP_KEYS = ("joint.coverage", "joint.skips", "joint.skip_length", "joint.skip_density")


class _Turn(NamedTuple):
    alter: Callable[[Case], Case]  # changes the case into one that shows this turn
    objection: str  # with a field for the `outcome` on that turn


def objections_about_skips(assessment: Assessment, seed: int) -> Iterator[str]:
    """Object unless the limits on the metal's temperatures hold on each unseen turn too."""
    limits = {
        name: limit for name, limit in assessment.limits.items() if is_metal_temperature(name)
    }
    if contents_of(assessment.case).temperature_limit is not None:
        limits = FIN_TEMPERATURE_LIMIT | limits
    if not limits:
        return
    for turn in _unseen_turns(assessment):
        on_turn = replace(assessment, limits=limits, alter=turn.alter)
        try:
            if on_turn.sample(seed).least_chance >= ACCEPT:
                continue
            figures = zip(on_turn.checks, on_turn.figures_in(on_turn.as_written), strict=True)
            shown = (f"{c.name} = " + OUTCOMES[c.name].amount(x, "z.0f") for c, x in figures)
            outcome = "might not pass (" + join(", ", shown) + ")"
        except (CaseError, SolveError):
            outcome = "could not be solved"
        yield message(turn.objection, outcome=outcome)


def objections_to_rejecting(assessment: Assessment, sampled: Sampled, seed: int) -> Iterator[str]:
    """Object if the tube's wall fails only because its turns are solved as separate rings.

    A ring that is nearly all skip sends its heat through one short weld, as a wound fin does not.
    """
    chances = zip(assessment.checks, sampled.statistics.pass_probability, strict=True)
    failing = {check.name for check, chance in chances if chance <= REJECT}
    is_mostly_skip = model_of(assessment.case).turns_in_a_skip > 0.5
    if not (is_mostly_skip and failing and failing <= _TUBE_TEMPERATURES):
        return
    limits = {name: assessment.limits[name] for name in sorted(failing)}
    half_a_turn = replace(assessment, limits=limits, alter=_with_half_a_turn)
    if half_a_turn.sample(seed).most_chance > REJECT:
        yield (
            "The tube's metal fails only at the short weld of a turn that is mostly skip, which "
            "errs on the hot side. At the ends of a skip of half a turn it may pass."
        )


def _unseen_turns(assessment: Assessment) -> Iterator[_Turn]:
    model, limits = model_of(assessment.case), assessment.limits
    shape, weld = model.shape, model.shape.weld
    is_length_uncertain = "joint.skip_length" in assessment.uncertain_keys
    has_coverage = 0 < weld.coverage < 1 or "joint.coverage" in assessment.uncertain_keys
    has_length = model.skips is not None or is_length_uncertain

    # Several skips to a turn, each long enough to be seen, are a pattern that somebody chose.
    skip_arc = (1 - weld.coverage) * 2 * math.pi * shape.radius / weld.skips
    is_a_pattern = weld.skips > 1 and skip_arc >= shape.thickness
    if has_coverage and not is_a_pattern:
        yield _Turn(
            _with_unwelded_turns,
            "A coverage does not say how long the skips are, and a wholly unwelded turn {outcome}. "
            "Give the longest skip as joint.skip_length, with joint.skip_density, in its place.",
        )
    may_be_a_whole_turn = model.turns_in_a_skip >= 0.999 or is_length_uncertain
    if may_be_a_whole_turn and not _TUBE_TEMPERATURES.isdisjoint(limits):
        yield _Turn(
            _with_half_a_turn,
            "Heat crowds into the tube where a long skip ends, which whole unwelded turns do not "
            "show. A skip of half a turn shows it, and {outcome}.",
        )
    # The reported tip is that in a skip, which is the nearest to the gas's temperature. A limit
    # on the other side is therefore hardest to meet on a welded turn.
    tip_limits = [limits[name] for name in ("tip_temperature_C", "hottest_tip_C") if name in limits]
    if model.is_heated_and_cooled:
        far_ends = [end for limit in tip_limits for end in limit]
    elif model.driving_difference > 0:
        far_ends = [limit.least for limit in tip_limits]
    else:
        far_ends = [limit.most for limit in tip_limits]
    if (has_coverage or has_length) and any(map(math.isfinite, far_ends)):
        yield _Turn(_without_skips, "The tip passes in a skip, but on a welded turn it {outcome}.")


def _with_unwelded_turns(case: Case) -> Case:
    """Return the case with the same coverage, but with each skip a whole turn long."""
    shape = contents_of(case).shape
    length = 2 * math.pi * shape.radius
    density = max(1 - shape.weld.coverage, 1e-6) / shape.pitch
    return case.replace(
        {"joint.skip_length": f"{length:.12g} m", "joint.skip_density": f"{density:.12g} /m"}
    )


def _with_half_a_turn(case: Case) -> Case:
    """Return the case with its skips cut down to half a turn."""
    length = min(case.value("joint.skip_length"), math.pi * contents_of(case).shape.radius)
    return case.replace({"joint.skip_length": f"{length:.12g} m"})


def _without_skips(case: Case) -> Case:
    return case.replace(dict.fromkeys(_ALL_SKIP_KEYS))
