"""The worst and the best weld that a tracing allows, given how far its points may be out.

More void never passes more heat, so these two bracket the true weld. A tube is accepted only if the
worst passes, and rejected only if the best fails.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from finjoint.case.case import Case, contents_of
from finjoint.case.keys import KEYS
from finjoint.messages import lines
from finjoint.parsing.shapes import Shapes
from finjoint.studies.judging.limits import Check
from finjoint.studies.judging.sampling import Chance, Sampled, Statistics
from finjoint_mesh.geometry.dimensions import Tracing

_ACCURACY = "joint.trace_accuracy"


def bracketing_cases(case: Case) -> list[Case]:
    """Return the worst and the best case, or none without a tracing. May raise CaseError."""
    contents = contents_of(case)
    if not contents.shape.tracings:
        return []
    from finjoint_mesh.geometry.tracing_bounds import best_tracings, worst_tracings

    accuracy = case.value(_ACCURACY)
    worst = worst_tracings(contents.shape, accuracy, is_root_doubtful=not contents.has("joint.gap"))
    best = best_tracings(contents.shape, accuracy)
    return [_with_tracings(case, worst), _with_tracings(case, best)]


def _with_tracings(case: Case, tracings: tuple[Tracing, ...]) -> Case:
    if tracings:
        return case.replace({"joint.shapes": Shapes().write(tracings)})
    return case.replace(dict.fromkeys(("joint.shapes", "joint.snap", _ACCURACY)))


def why_not_bracketed(error: Exception) -> str:
    return (
        f"The tracing could not be solved with its points moved by {_ACCURACY}, so its error is "
        "not known (" + lines(str(error))[0] + "). Trace it with simpler outlines."
    )


def accuracy_as_an_input(case: Case) -> dict[str, Any]:
    """Return the tracing's entry among a judgement's `uncertain_inputs`."""
    accuracy = case.value(_ACCURACY)
    spread = [KEYS[_ACCURACY].write(end) for end in (0.0 - accuracy, accuracy)]
    return {"key": _ACCURACY, "spread": spread, "is_default": not contents_of(case).has(_ACCURACY)}


def bracketed(traced: Sampled, worst: Sampled, best: Sampled) -> Sampled:
    """Return a sample that spans all three, with the tracing as one more input after the others.

    Nothing says where between the two the true weld lies, so the chance is the middle of all that
    they allow, and its error reaches both ends.
    """
    welds = traced, worst, best
    least = max(min(weld.chance.least for weld in welds), 0.0)
    most = min(max(weld.chance.most for weld in welds), 1.0)
    # Each field of these statistics is (weld, figure).
    by_weld = Statistics(*np.stack([weld.statistics for weld in welds], axis=1))
    # For the variance alone, the true weld is taken to be uniform between the worst and the best.
    tracing_variance = np.ptp(by_weld.mean, axis=0) ** 2 / 12
    other_variance = traced.statistics.standard_deviation**2
    variance = tracing_variance + other_variance
    variances = np.vstack([traced.shares * other_variance, tracing_variance])
    passing = by_weld.pass_probability
    return Sampled(
        Chance((least + most) / 2, (most - least) / 2, traced.chance.is_from_surrogate),
        Statistics(
            mean=traced.statistics.mean,
            standard_deviation=np.sqrt(variance),
            low=by_weld.low.min(axis=0),
            high=by_weld.high.max(axis=0),
            pass_probability=(passing.min(axis=0) + passing.max(axis=0)) / 2,
            fit_error=by_weld.fit_error.max(axis=0),
        ),
        shares=variances / np.where(variance, variance, 1),
        solver_loss=max(weld.solver_loss for weld in welds),
        solver_gain=max(weld.solver_gain for weld in welds),
        unanswered_share=max(weld.unanswered_share for weld in welds),
        solves=sum(weld.solves for weld in welds) + 2,  # with the worst and the best as written
        failures=[failure for weld in welds for failure in weld.failures],
    )


def fail_in_opposite_ways(checks: Sequence[Check], worst: Sampled, best: Sampled) -> bool:
    """Whether one limit asks for a better weld and another for a worse, so one between may pass."""
    wanted = set()  # This holds 1 if a limit asks for a better weld, and -1 if for a worse.
    for index, check in enumerate(checks):
        low = min(weld.statistics.low[index] for weld in (worst, best))
        high = max(weld.statistics.high[index] for weld in (worst, best))
        if high < check.least or low > check.most:
            return False  # Every weld fails this one limit.
        rise = np.sign(best.statistics.mean[index] - worst.statistics.mean[index])
        if low < check.least:
            wanted.add(rise)
        if high > check.most:
            wanted.add(-rise)
    return {1, -1} <= wanted
