"""Analytical models: pure functions in SI units that never call the solver."""

from finjoint.analytic.fins import (
    FinSolution,
    annular_fin,
    optimum_fin,
    serrated_fin,
    straight_fin,
    varying_fin,
)
from finjoint.analytic.joints import joint_resistance
from finjoint.analytic.tubes import duplex_overall_coefficient, welded_tube_conductance

__all__ = [
    "FinSolution",
    "annular_fin",
    "duplex_overall_coefficient",
    "joint_resistance",
    "optimum_fin",
    "serrated_fin",
    "straight_fin",
    "varying_fin",
    "welded_tube_conductance",
]
