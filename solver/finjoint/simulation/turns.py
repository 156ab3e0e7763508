"""Solve each kind of turn of the fin that a tube has, and take their mean over a metre.

A turn is one revolution of the fin. It may be welded in full, in part or not at all.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from finjoint.case.model import Model
from finjoint.simulation.accuracy import Estimate, solve_to_tolerance
from finjoint.simulation.cell import CellSolution, finned_cell

_TOLERANCE_IN_2D = 1e-4


class Turn(NamedTuple):
    share: float  # Of the tube's length.
    model: Model
    estimate: Estimate


def tolerance_for(solved: Model, original: Model, tolerance: float) -> float:
    """The tolerance for a turn of the `original` model, or for a tube that it is compared with.

    An interrupted weld has a loose tolerance because 3D is costly, so 2D does not inherit it.
    """
    if (original.skips or original.is_3d) and not solved.is_3d:
        return min(tolerance, _TOLERANCE_IN_2D)
    return tolerance


def solve_turns(model: Model, tolerance: float) -> list[Turn]:
    """The least welded turn comes first. Only skips that are given by length make several."""
    turns = []
    for share, turn in model.turns:
        estimate = solve_to_tolerance(finned_cell(turn), tolerance_for(turn, model, tolerance))
        turns.append(Turn(share, turn, estimate))
    return turns


def mean_of(turns: list[Turn]) -> Estimate:
    """The mean heat rates, with the least welded turn's tip temperature and its error.

    The field is the commonest turn's, because it gives the mean temperatures at which the result
    quotes its materials and its equivalent joint. Pictures take the least welded turn's own field.
    """
    least_welded = turns[0].estimate
    if len(turns) == 1:
        return least_welded
    heats = [turn.share * abs(turn.estimate.solution.heat_rate) for turn in turns]

    def mean(figure: Callable[[CellSolution], float]) -> float:
        return sum(turn.share * figure(turn.estimate.solution) for turn in turns)

    def mean_by_heat(error: Callable[[Estimate], float]) -> float:
        total = sum(heat * error(turn.estimate) for heat, turn in zip(heats, turns, strict=True))
        return total / (sum(heats) or 1.0)

    solution = replace(
        max(turns, key=lambda turn: turn.share).estimate.solution,
        heat_rate=mean(lambda cell: cell.heat_rate),
        outer_heat_rate=mean(lambda cell: cell.outer_heat_rate),
        fin_heat_rate=mean(lambda cell: cell.fin_heat_rate),
        root_temperature=mean(lambda cell: cell.root_temperature),
        surface_temperature=mean(lambda cell: cell.surface_temperature),
        tip_temperature=least_welded.solution.tip_temperature,
    )
    return replace(
        least_welded,
        solution=solution,
        heat_rate_error=mean_by_heat(lambda estimate: estimate.heat_rate_error),
        fin_heat_rate_error=mean_by_heat(lambda estimate: estimate.fin_heat_rate_error),
        imbalance=mean_by_heat(lambda estimate: estimate.imbalance),
    )
