"""Solve nonlinear equations with one factorisation, by Anderson's acceleration.

A step needs only the residual and a back-substitution. What the factor leaves out (the slope of
the conductivity, the radiation between surfaces) is learnt from the last few steps.
"""

import numpy as np

from finjoint.conduction.equations import Equations
from finjoint.errors import SolveError
from finjoint_mesh.arrays import Floats

# The steps remembered, the damping, and the most steps. The second try is for tables of
# conductivity with sharp kinks.
_ATTEMPTS = ((8, 1.0, 80), (0, 0.3, 400))
# The matrix is made anew when a step is over this share of the one before it.
_SLOW = 0.4
# Or over this share of the temperatures, as it is far from the answer.
_FAR = 0.6
# However fast the steps have shrunk, the next may be this share of the last.
_LEAST_RATE = 0.2
# A step that differs from the others by less than this, squared, teaches nothing.
_ALIKE = 1e-12


def solve_nonlinear(equations: Equations, accuracy: float) -> int:
    """Solve from the present state, to this share of the temperatures; returns the steps taken."""
    start = equations.space.excess.copy()
    for attempt in _ATTEMPTS:
        if steps := _iterate(equations, accuracy, *attempt):
            return steps
        equations.space.excess[:] = start
        equations.update_coefficients()
    raise SolveError(
        "The temperatures did not converge. Look for a steep step in a table of conductivity."
    )


def _iterate(
    equations: Equations, accuracy: float, memory: int, damping: float, most_steps: int
) -> int | None:
    """The number of steps taken, or None if they did not converge."""
    excess = equations.space.excess
    residuals, states, changes = list[Floats](), list[Floats](), list[Floats]()
    last_size, is_stale = np.inf, True
    for step in range(1, most_steps + 1):
        if is_stale:
            equations.factorise()
            changes = [equations.correction(residual) for residual in residuals]
        residuals.append(equations.residual())
        states.append(excess.copy())
        changes.append(equations.correction(residuals[-1]))
        # The residual's norm is mostly round-off in the thinnest cells, so only steps are judged.
        size, scale = float(np.abs(changes[-1]).max()), float(np.abs(excess).max())
        if not np.isfinite(size):
            return None
        # Far from the answer, the last steps say little about the next.
        kept = 1 if size > _FAR * scale else memory + 1
        residuals, states, changes = residuals[-kept:], states[-kept:], changes[-kept:]
        excess[:] = _extrapolated(states, changes, damping)
        is_stale = size > min(_SLOW * last_size, _FAR * scale)
        moved = float(np.abs(excess - states[-1]).max())
        equations.update_coefficients()
        # What is left after a step is about its size times the rate at which steps shrink. The
        # first step tells nothing of that rate, as it mostly undoes a poor start.
        rate = min(1.0, max(3 * size / last_size, _LEAST_RATE)) if step > 2 else 1.0
        if max(size, moved) * rate <= accuracy * scale:
            return step
        last_size = size
    return None


def _extrapolated(states: list[Floats], changes: list[Floats], damping: float) -> Floats:
    """A step from the blend of the last states whose changes come nearest to cancelling.

    Gram and Schmidt's method finds it, which for so few is far quicker than a call to LAPACK.
    """
    state, change = states[-1], changes[-1]
    directions: list[tuple[Floats, Floats, float]] = []
    for older_state, older_change in zip(states[-2::-1], changes[-2::-1], strict=True):
        move, effect = older_state - states[-1], older_change - changes[-1]
        least = _ALIKE * float(effect @ effect)
        for other_move, other_effect, square in directions:
            share = float(other_effect @ effect) / square
            move -= share * other_move
            effect -= share * other_effect
        if (square := float(effect @ effect)) > least:
            directions.append((move, effect, square))
            share = float(effect @ change) / square
            state, change = state - share * move, change - share * effect
    return state - damping * change
