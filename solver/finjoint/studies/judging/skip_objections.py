"""Turns that a tube with skips may have, but that its own figures do not show."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

from finjoint.case.case import Case, model_of
from finjoint.errors import CaseError, SolveError
from finjoint.results.quantities import OUTCOMES
from finjoint.studies.judging.assessment import Trial
from finjoint.studies.judging.limits import FINS_OWN_LIMIT
from finjoint.studies.judging.sampling import ACCEPT, REJECT, Sampled
from finjoint.studies.outcomes import is_about_metal

_OF_THE_TUBE = {"max_tube_temperature_C", "hottest_tube_C"}
_ALL_KEYS_OF_SKIPS = ("joint.coverage", "joint.skips", "joint.skip_length", "joint.skip_density")


class OtherTurn(NamedTuple):
    """`objection` has a {} for what would happen there."""

    altered: Callable[[Case], Case]
    objection: str


def objections_about_skips(trial: Trial, seed: int) -> Iterator[str]:
    """The limits on the metal's temperatures must hold on each of those turns too."""
    limits = {name: limit for name, limit in trial.limits.items() if is_about_metal(name)}
    if "fin.temperature_limit" in trial.case._values:
        limits = FINS_OWN_LIMIT | limits
    for altered, objection in _other_turns(trial) if limits else ():
        other = Trial(trial.case, limits, trial.inputs, trial.at_inlets, altered)
        try:
            if other.sampled(seed).least_chance >= ACCEPT:
                continue
            figures = zip(other.checks, other.figures_of(other.as_written), strict=True)
            shown = (f"{own.name} = {x:z.0f} {OUTCOMES[own.name].unit}" for own, x in figures)
            outcome = f"might not pass ({', '.join(shown)})"
        except (CaseError, SolveError):
            outcome = "could not be solved"
        yield objection.format(outcome)


def doubts_about_a_reject(trial: Trial, sampled: Sampled, seed: int) -> Iterator[str]:
    """A turn that is nearly all skip sends its heat through one short weld, unlike a wound fin."""
    chances = zip(trial.checks, sampled.statistics["pass_probability"], strict=True)
    failing = {check.name for check, chance in chances if chance <= REJECT}
    if model_of(trial.case).turns_in_a_skip <= 0.5 or not failing or not failing <= _OF_THE_TUBE:
        return
    limits = {name: trial.limits[name] for name in sorted(failing)}
    half = Trial(trial.case, limits, trial.inputs, trial.at_inlets, _with_half_a_turn)
    if half.sampled(seed).most_chance > REJECT:
        yield (
            "The tube's metal fails only at the short weld of a turn that is mostly skip, which "
            "errs on the hot side. At the ends of a skip of half a turn it may pass."
        )


def _other_turns(trial: Trial) -> Iterator[OtherTurn]:
    model, uncertain = model_of(trial.case), {own.name for own in trial.inputs}
    shape, weld = model.shape, model.shape.weld
    has_coverage = 0 < weld.coverage < 1 or "joint.coverage" in uncertain
    has_length = model.skips is not None or "joint.skip_length" in uncertain
    # Several skips to a turn, each of a length that can be seen, are a pattern that somebody chose.
    arc = (1 - weld.coverage) * 2 * math.pi * shape.radius / weld.skips
    if has_coverage and not (weld.skips > 1 and arc >= shape.thickness):
        yield OtherTurn(
            _with_unwelded_turns,
            "A coverage does not say how long the skips are, and a wholly unwelded turn {}. Give "
            "the longest skip as joint.skip_length, with joint.skip_density, in its place.",
        )
    is_long = model.turns_in_a_skip >= 0.999 or "joint.skip_length" in uncertain
    if is_long and not _OF_THE_TUBE.isdisjoint(trial.limits):
        yield OtherTurn(
            _with_half_a_turn,
            "Heat crowds into the tube where a long skip ends, which whole unwelded turns do not "
            "show. A skip of half a turn shows it, and {}.",
        )
    # The tip's temperature is that in a skip, where it is nearest to the gas's.
    tip = trial.limits.get("tip_temperature_C") or trial.limits.get("hottest_tip_C")
    is_heated = model.driving_difference > 0
    if tip and (has_coverage or has_length) and math.isfinite(tip.least if is_heated else tip.most):
        yield OtherTurn(_without_skips, "The tip passes in a skip, but on a welded turn it {}.")


def _with_unwelded_turns(case: Case) -> Case:
    """The same coverage, with each skip a whole turn long."""
    shape = model_of(case).shape
    density = max(1 - shape.weld.coverage, 1e-6) / shape.pitch
    return case.replace(
        {
            "joint.skip_length": f"{2 * math.pi * shape.radius:.12g} m",
            "joint.skip_density": f"{density:.12g} /m",
        }
    )


def _with_half_a_turn(case: Case) -> Case:
    length = min(case.value("joint.skip_length"), math.pi * model_of(case).shape.radius)
    return case.replace({"joint.skip_length": f"{length:.12g} m"})


def _without_skips(case: Case) -> Case:
    return case.replace(dict.fromkeys(_ALL_KEYS_OF_SKIPS))
