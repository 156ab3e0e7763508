"""Newton's method, each step solved by PETSc's GMRES on a factor of the symmetric stiffness.

The loop is ours and not SNES's, which would turn Ctrl-C or a lack of memory inside its callbacks
into an error of its own.
"""

from typing import Any

import numpy as np

from finjoint.conduction.backend import COMM, PETSc
from finjoint.conduction.equations import Equations, as_petsc
from finjoint.errors import SolveError

# Damping, most steps, and the relative step that counts as converged. Full steps converge
# quadratically; damped ones are the second try, for tables of conductivity with sharp kinks.
_ATTEMPTS = ((1.0, 25, 1e-7), (0.3, 200, 1e-10))
# GMRES reuses the last factor of the symmetric stiffness until it needs this many iterations.
_STALE_FACTOR = 12
# From a close guess the first Jacobian serves for this many steps.
_LAGGED_STEPS = 4


def solve_nonlinear(equations: Equations, is_close: bool) -> int:
    """Solve from the present state, which may be close already; returns the number of steps."""
    start, gmres = equations.space.excess.copy(), PETSc.KSP().create(COMM)
    try:
        gmres.setType("gmres")
        gmres.setGMRESRestart(100)
        gmres.setTolerances(rtol=1e-5, max_it=300)
        for attempt in _ATTEMPTS:
            equations.space.excess[:] = start
            equations.update_conductivity()
            if steps := _iterate(equations, gmres, _LAGGED_STEPS if is_close else 1, *attempt):
                return steps
    finally:
        gmres.destroy()
    raise SolveError(
        "Newton's method did not converge. Look for a steep step in a table of conductivity."
    )


def _iterate(
    equations: Equations, gmres: Any, lag: int, damping: float, most_steps: int, smallest: float
) -> int | None:
    """The number of steps taken, or None if they did not converge."""
    space = equations.space
    change = np.zeros_like(space.excess)
    for step in range(most_steps):
        if step == 0 or step >= lag:
            _linearise(equations, gmres, step == 0 or gmres.getIterationNumber() > _STALE_FACTOR)
        gmres.solve(as_petsc(equations.residual()), as_petsc(change))
        if gmres.getConvergedReason() < 0:
            space.require_factor()
            return None
        space.excess -= damping * change
        equations.update_conductivity()
        # The residual's norm is mostly round-off in the thinnest cells, so only steps are judged.
        if damping * np.linalg.norm(change) <= smallest * np.linalg.norm(space.excess):
            return step + 1
    return None


def _linearise(equations: Equations, gmres: Any, refactor: bool) -> None:
    space = equations.space
    if refactor:
        equations.assemble(space.stiffness)
        space.stiffness.copy(space.jacobian, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        gmres.setPC(space.factor)
    else:
        equations.assemble(space.jacobian)
    equations.add_stiffening(space.jacobian)
    gmres.setOperators(space.jacobian, space.stiffness)
