"""The earlier names of what is now in `finjoint.runtime.processes`."""

from collections.abc import Callable
from functools import partial

from finjoint.runtime.processes import call_in_helper, needs_helper

must_solve_apart = needs_helper


def call_apart[T, R](function: Callable[[T], R], argument: T) -> R:
    return call_in_helper(partial(function, argument))
