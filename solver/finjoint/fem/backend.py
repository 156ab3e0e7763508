"""Import DOLFINx and PETSc in the order, and with the settings, that they need."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from finjoint.errors import SolveError
from finjoint.runtime.launcher import environment, launched_ranks
from finjoint_mesh.process_state import undisturbed

# A lone process needs no network transport. MPI's search for one is slow, and fatal on some hosts.
_is_alone = launched_ranks() == 1 and "UCX_TLS" not in os.environ
try:
    with undisturbed(), environment(**({"UCX_TLS": "self"} if _is_alone else {})):
        with suppress(ModuleNotFoundError):  # Only the wheel has this loader; conda needs none.
            import dolfinx_solver  # noqa: F401
        import petsc4py
        from mpi4py import MPI

        # On COMM_WORLD, PETSc would wait for ever for the rank that only hands out a sweep's rows.
        petsc4py.init(comm=MPI.COMM_SELF)
    import basix
    import basix.ufl
    import dolfinx
    import ffcx.options
    import ufl
    from petsc4py import PETSc
except ImportError as error:
    raise SolveError(
        f"DOLFINx 0.11 cannot be loaded ({error}). Its wheel exists for Linux on x86_64 only; "
        "elsewhere, create the conda environment in finjoint's environment.yml."
    ) from error

__all__ = ["COMM", "PETSc", "basix", "dolfinx", "ffcx", "ufl", "without_petsc_options"]

# One process solves a whole mesh. Under MPI the ranks share out cases, and not cells.
COMM = MPI.COMM_SELF
_OPTIONS = PETSc.Options()


@contextmanager
def without_petsc_options() -> Iterator[None]:
    """Hide the options that the calling program, or its environment, has given PETSc."""
    callers_options = _OPTIONS.getAll()
    for name in callers_options:
        _OPTIONS.delValue(name)
    try:
        yield
    finally:
        for name, value in callers_options.items():
            _OPTIONS.setValue(name, value or None)
