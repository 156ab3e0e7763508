"""Load DOLFINx and PETSc in the order, and with the settings, that they need."""

import os
from contextlib import suppress

from finjoint.errors import SolveError
from finjoint.launcher import launched_ranks

# Alone, a process needs no network transport; probing for one is slow and on some hosts fatal.
_is_alone = launched_ranks() == 1 and "UCX_TLS" not in os.environ
if _is_alone:
    os.environ["UCX_TLS"] = "self"
try:
    with suppress(ModuleNotFoundError):  # conda-forge's DOLFINx has no such loader
        import dolfinx_solver  # noqa: F401
    import basix
    import basix.ufl
    import dolfinx
    import dolfinx.fem.petsc
    import ufl
    from mpi4py import MPI
    from petsc4py import PETSc
except ImportError as error:
    raise SolveError(
        f"DOLFINx 0.11 cannot be loaded ({error}). Its wheel exists for Linux on x86_64 only; "
        "elsewhere, create the conda environment in finjoint's environment.yml."
    ) from error
finally:
    if _is_alone:
        del os.environ["UCX_TLS"]

# Each case is solved by one process; ranks share out cases, not cells.
COMM = MPI.COMM_SELF

__all__ = ["COMM", "PETSc", "basix", "dolfinx", "ufl"]
