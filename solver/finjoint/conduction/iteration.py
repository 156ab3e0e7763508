"""Solve nonlinear equations by the modified Newton method with Anderson acceleration.

The Jacobian is factorised as seldom as possible, usually once. Each step then costs a residual and
a back-substitution. Anderson acceleration uses the last few steps to make up for what the Jacobian
leaves out: the slope of the conductivity, and the radiation between surfaces.
"""

from typing import NamedTuple

import numpy as np

from finjoint.conduction.equations import Equations
from finjoint.errors import SolveError
from finjoint_mesh.arrays import Floats


class _Strategy(NamedTuple):
    history: int  # the number of earlier steps that the acceleration uses
    damping: float
    max_steps: int


# The second strategy is slow, but copes with a sharp kink in a table of conductivity.
_STRATEGIES = (_Strategy(8, 1.0, 80), _Strategy(0, 0.3, 400))
# The Jacobian is factorised again when a step is more than this share of the step before it.
_SLOW_CONVERGENCE = 0.4
# A step of more than this share of the largest θ means that the solution is still far away.
_LARGE_STEP = 0.6
# However fast the steps have shrunk, the next is assumed to be at least this share of the last.
_FASTEST_CONVERGENCE = 0.2
# Accelerated steps shrink unevenly, so their last ratio is multiplied by this.
_SAFETY_FACTOR = 3


def solve_nonlinear(equations: Equations, tolerance: float) -> int:
    """Iterate from the present θ to a relative error of `tolerance`. Return the steps taken."""
    start = equations.space.theta.copy()
    for strategy in _STRATEGIES:
        equations.space.theta[:] = start
        equations.volume.update_coefficients()
        if steps := _iterate(equations, tolerance, strategy):
            return steps
    raise SolveError(
        "The temperatures did not converge. Look for a steep step in a table of conductivity."
    )


def _iterate(equations: Equations, tolerance: float, strategy: _Strategy) -> int | None:
    """Return the number of steps taken, or None if they did not converge."""
    theta = equations.space.theta
    iterates: list[Floats] = []
    residuals: list[Floats] = []
    corrections: list[Floats] = []  # Each is J⁻¹F, which Newton's method subtracts from θ.
    last_size = np.inf
    needs_jacobian = True
    for step in range(1, strategy.max_steps + 1):
        if needs_jacobian:
            equations.factorise()
            # The earlier steps stay of use if they are taken again with the new Jacobian.
            corrections = [equations.system.solve(residual) for residual in residuals]
        iterates.append(theta.copy())
        residuals.append(equations.residual())
        corrections.append(equations.system.solve(residuals[-1]))

        # The residual's norm is mostly round-off in the thinnest cells, so only steps are judged.
        size = float(np.abs(corrections[-1]).max())
        scale = float(np.abs(theta).max())
        if not np.isfinite(size):
            return None
        is_far = size > _LARGE_STEP * scale
        needs_jacobian = is_far or size > _SLOW_CONVERGENCE * last_size

        # Far from the solution, the earlier steps say little about the next.
        kept = 1 if is_far else strategy.history + 1
        for history in (iterates, residuals, corrections):
            del history[:-kept]
        theta[:] = _anderson_step(iterates, corrections, strategy.damping)
        equations.volume.update_coefficients()

        # The error left after a step is about its size times the rate at which steps shrink. The
        # first step tells nothing of that rate, as it mostly undoes a poor start.
        rate = 1.0
        if step > 2:
            rate = min(1.0, max(_SAFETY_FACTOR * size / last_size, _FASTEST_CONVERGENCE))
        moved = float(np.abs(theta - iterates[-1]).max())
        if max(size, moved) * rate <= tolerance * scale:
            return step
        last_size = size
    return None


def _anderson_step(iterates: list[Floats], corrections: list[Floats], damping: float) -> Floats:
    """Take a Newton step from the combination of the iterates whose correction is smallest."""
    iterate = iterates[-1]
    correction = corrections[-1]
    if len(iterates) > 1:
        iterate_changes = np.array(iterates[:-1]) - iterate
        correction_changes = np.array(corrections[:-1]) - correction
        # The normal equations, with a slight ridge, are accurate enough to choose a step.
        # `np.linalg.lstsq` would add 3 % to the time of a nonlinear sweep.
        gram = correction_changes @ correction_changes.T
        ridge = np.diag(1e-12 * gram.diagonal() + 1e-300)
        weights = np.linalg.solve(gram + ridge, correction_changes @ correction)
        iterate = iterate - weights @ iterate_changes
        correction = correction - weights @ correction_changes
    return iterate - damping * correction
