"""A bracketing root finder for the heat balances of the plain tube and of the bore.

Every nonlinear case needs one, and nothing else in a solve imports `scipy.optimize`. Importing
`brentq` was measured at 0.17 s, on top of the 1.1 s that a whole run of the economiser takes.
"""

from collections.abc import Callable

from finjoint.errors import SolveError


def root_between(
    function: Callable[[float], float], first: float, last: float, tolerance: float
) -> float:
    """A zero of the function, by the Illinois method. Its signs at the two ends must differ."""
    at_first, at_last = function(first), function(last)
    for _ in range(500):
        if at_last == 0 or abs(last - first) <= tolerance:
            return last
        between = last - at_last * (last - first) / (at_last - at_first)
        value = function(between)
        if (value > 0) == (at_last > 0):
            at_first /= 2  # Plain false position would never move the first end.
        else:
            first, at_first = last, at_last
        last, at_last = between, value
    raise SolveError("A heat balance of the analytical model did not converge.")
