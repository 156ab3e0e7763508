"""The most heat that any fin could give, found in moments with the analytical model."""

import math
from collections.abc import Callable
from itertools import product

import numpy as np
from scipy.optimize import minimize

from finjoint.case.case import Case
from finjoint.errors import CaseError
from finjoint.simulation.solve import prepare, solve_for
from finjoint_mesh.arrays import Floats

type Span = tuple[float, float]


def most_heat(with_fin: Callable[[float, float], Case], heights: Span, thicknesses: Span) -> float:
    """In W/m, by finite elements on the analytical model's best fin; infinite if it has none."""

    def loss(logarithms: Floats) -> float:
        try:
            return -abs(prepare(with_fin(*np.exp(logarithms))).network.heat_rate)
        except CaseError:
            return 0.0

    bounds = np.log([heights, thicknesses])
    start = min(
        map(np.array, product(*(np.linspace(low, high, 7) for low, high in bounds))), key=loss
    )
    if loss(start) == 0:
        return math.inf
    simplex = [start, start - (0.5, 0), start - (0, 0.5)]
    options = {"maxfev": 60, "initial_simplex": simplex}
    best = minimize(loss, start, method="Nelder-Mead", bounds=bounds, options=options)
    return abs(solve_for(with_fin(*np.exp(best.x))).heat_rate_W_per_m)
