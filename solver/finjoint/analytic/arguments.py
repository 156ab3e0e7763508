"""Checks on the arguments of the public formulae."""

import math

from finjoint.errors import CaseError


def require_positive(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 < value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number above 0")


def require_not_negative(**arguments: float) -> None:
    for name, value in arguments.items():
        if not 0 <= value < math.inf:
            raise CaseError(f"{name} = {value!r}: must be a finite number, 0 or more")
