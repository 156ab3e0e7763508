"""A root finder, because loading SciPy's would add a fifth to the time of a whole run."""

from collections.abc import Callable

from finjoint.errors import SolveError


def root_between(
    function: Callable[[float], float], first: float, last: float, within: float
) -> float:
    """By the Illinois method. The function must have opposite signs at the two ends."""
    at_first, at_last = function(first), function(last)
    for _ in range(500):
        if at_last == 0 or abs(last - first) <= within:
            return last
        between = last - at_last * (last - first) / (at_last - at_first)
        value = function(between)
        if (value > 0) == (at_last > 0):
            at_first /= 2  # or that end would never move
        else:
            first, at_first = last, at_last
        last, at_last = between, value
    raise SolveError("A heat balance of the analytical model did not converge.")
