"""Newton's method through PETSc's SNES."""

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
    start = equations.space.excess.copy()
    for attempt in _ATTEMPTS:
        reason, steps = _iterate(
            equations, start.copy(), _LAGGED_STEPS if is_close else 1, *attempt
        )
        if reason > 0:
            return steps
    raise SolveError(
        f"Newton's method did not converge (PETSc reason {reason} after {steps} steps). "
        "Look for a steep step in a table of conductivity."
    )


def _iterate(
    equations: Equations,
    unknown: Any,
    lag: int,
    damping: float,
    most_steps: int,
    smallest_step: float,
) -> tuple[int, int]:
    space = equations.space

    def adopt(values: Any) -> None:
        space.excess[:] = values
        equations.update_conductivity()

    def residual(_: Any, vector: Any, result: Any) -> None:
        adopt(vector.array_r)
        result.array[:] = equations.residual()

    def jacobian(snes: Any, vector: Any, *_: Any) -> None:
        step = snes.getIterationNumber()
        if 0 < step < lag:
            return
        adopt(vector.array_r)
        is_stale = step > 0 and snes.ksp.getIterationNumber() > _STALE_FACTOR
        if is_stale:
            equations.assemble(space.stiffness)
        if is_stale or step == 0:
            space.stiffness.copy(space.jacobian, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        else:
            equations.assemble(space.jacobian)
        equations.add_stiffening(space.jacobian)

    adopt(unknown)
    equations.assemble(space.stiffness)
    snes = PETSc.SNES().create(COMM)
    try:
        snes.ksp.setPC(space.factor)
        snes.ksp.setType("gmres")
        snes.ksp.setGMRESRestart(100)
        snes.ksp.setTolerances(rtol=1e-5, max_it=300)
        snes.setFunction(residual, as_petsc(np.zeros_like(unknown)))
        snes.setJacobian(jacobian, space.jacobian, space.stiffness)
        # The residual's norm is mostly round-off in the thinnest cells, so only steps are judged.
        snes.setTolerances(rtol=0.0, stol=smallest_step, max_it=most_steps)
        snes.setDivergenceTolerance(PETSc.UNLIMITED)
        snes.getLineSearch().setType("basic")
        snes.setLineSearchPreCheck(lambda _, step: step.scale(damping))
        snes.solve(None, as_petsc(unknown))
        adopt(unknown)
        return snes.getConvergedReason(), snes.getIterationNumber()
    finally:
        snes.destroy()
