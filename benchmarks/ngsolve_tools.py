"""What the NGSolve peers and the reference solvers share.

All of them work in millimetres, so a conductivity is in W/(mm·K) and a film in W/(mm²·K).
"""

import ngsolve as ng

STEFAN_BOLTZMANN = 5.670374419e-14  # W/(mm²·K⁴)
CELSIUS_ZERO = 273.15  # K


def use_one_quiet_thread() -> None:
    """Stop NGSolve's progress messages, and give it the one thread that finjoint has."""
    ng.ngsglobals.msg_level = 0
    ng.SetNumThreads(1)


def factorise(form: ng.BilinearForm) -> ng.BaseMatrix:
    """Assemble a symmetric form, and return its inverse as a sparse Cholesky factorisation."""
    unknowns = form.space.FreeDofs(form.condense)
    return form.Assemble().mat.Inverse(unknowns, inverse="sparsecholesky")


def surface_integral(
    integrand: ng.CoefficientFunction, mesh: ng.Mesh, surfaces: str, order: int
) -> float:
    """Integrate over the boundaries whose names match the pattern `surfaces`."""
    return float(ng.Integrate(integrand, mesh, definedon=mesh.Boundaries(surfaces), order=order))
