"""The worst and the best weld that a tracing allows, given how far its points may be out.

More void never passes more heat, so these two bracket the true weld. A tube is accepted only if the
worst passes, and rejected only if the best fails.
"""

from collections import Counter
from dataclasses import replace

import numpy as np

from finjoint.case.case import Case
from finjoint.parsing.shapes import Shapes
from finjoint.studies.judging.sampling import Chance, Sampled
from finjoint_mesh.dimensions import Tracing

ACCURACY = "joint.trace_accuracy"


def bracketing_cases(case: Case) -> tuple[Case, Case]:
    """Raises CaseError if either cannot be drawn."""
    from finjoint_mesh.tracing_bounds import best_tracings, worst_tracings

    shape, accuracy = case._shape, case.value(ACCURACY)
    worst = worst_tracings(shape, accuracy, is_root_doubtful="joint.gap" not in case._values)
    return _with_tracings(case, worst), _with_tracings(case, best_tracings(shape, accuracy))


def _with_tracings(case: Case, tracings: tuple[Tracing, ...]) -> Case:
    if tracings:
        return case.replace({"joint.shapes": Shapes().write(tracings)})
    return case.replace(dict.fromkeys(("joint.shapes", "joint.snap", ACCURACY)))


def bracketed(traced: Sampled, worst: Sampled, best: Sampled) -> Sampled:
    """Figures that span all three, with the tracing as one more input after the others.

    Nothing says where between the two the true weld lies, so the chance is the middle of all that
    they allow, and its error reaches both ends.
    """
    versions = traced, worst, best
    least = max(min(own.chance.value - own.chance.error for own in versions), 0.0)
    most = min(max(own.chance.value + own.chance.error for own in versions), 1.0)
    chance = Chance((least + most) / 2, (most - least) / 2, traced.chance.is_from_surrogate)

    def of_each(name: str) -> np.ndarray:
        return np.array([own.statistics[name] for own in versions])

    # For the variance alone, the true weld is taken to lie anywhere between the two, evenly.
    of_tracing = np.ptp(of_each("mean"), axis=0) ** 2 / 12
    of_others = traced.statistics["standard_deviation"] ** 2
    variance = of_tracing + of_others
    shares = np.vstack([traced.shares * of_others, of_tracing]) / np.where(variance, variance, 1)
    passing = of_each("pass_probability")
    statistics = traced.statistics | {
        "standard_deviation": np.sqrt(variance),
        "low": of_each("low").min(axis=0),
        "high": of_each("high").max(axis=0),
        "pass_probability": (passing.min(axis=0) + passing.max(axis=0)) / 2,
        "fit_error": of_each("fit_error").max(axis=0),
    }
    return replace(
        traced,
        chance=chance,
        statistics=statistics,
        shares=shares,
        solver_doubt=(
            max(own.solver_doubt[0] for own in versions),
            max(own.solver_doubt[1] for own in versions),
        ),
        solves=sum(own.solves for own in versions) + 2,
        faults=sum((own.faults for own in versions), Counter()),
        examples=best.examples | worst.examples | traced.examples,
    )
