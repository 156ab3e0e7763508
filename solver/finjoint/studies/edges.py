"""Where a range of input stops describing a tube that can exist."""

import math
from collections.abc import Callable


def last_valid(is_valid: Callable[[float], bool], good: float, bad: float, steps: int) -> float:
    """Bisect from a valid value towards an invalid one; in the logarithm if both are positive."""
    for _ in range(steps):
        middle = math.sqrt(good * bad) if min(good, bad) > 0 else (good + bad) / 2
        good, bad = (middle, bad) if is_valid(middle) else (good, middle)
    return good
