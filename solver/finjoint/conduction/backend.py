"""Load DOLFINx and PETSc in the order, and with the settings, that they need."""

import os
from contextlib import suppress

from finjoint.errors import SolveError
from finjoint.launcher import environment, launched_ranks

# Alone, a process needs no network transport; probing for one is slow and on some hosts fatal.
_is_alone = launched_ranks() == 1 and "UCX_TLS" not in os.environ
try:
    with environment(**({"UCX_TLS": "self"} if _is_alone else {})):
        with suppress(ModuleNotFoundError):  # conda-forge's DOLFINx has no such loader
            import dolfinx_solver  # noqa: F401
        import petsc4py
        from mpi4py import MPI

        # On the whole world, PETSc would wait for ever for a rank that only hands out rows.
        petsc4py.init(comm=MPI.COMM_SELF)
    import basix
    import basix.ufl
    import dolfinx
    import dolfinx.fem.petsc
    import ufl
    from petsc4py import PETSc
except ImportError as error:
    raise SolveError(
        f"DOLFINx 0.11 cannot be loaded ({error}). Its wheel exists for Linux on x86_64 only; "
        "elsewhere, create the conda environment in finjoint's environment.yml."
    ) from error

# PETSc would answer a closed pipe or a plain `kill` with a page of its own errors.
PETSc.Sys.popSignalHandler()

# Each case is solved by one process; ranks share out cases, not cells.
COMM = MPI.COMM_SELF

__all__ = ["COMM", "PETSc", "basix", "dolfinx", "ufl"]
