"""Load DOLFINx and PETSc in the order, and with the settings, that they need."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from finjoint.errors import SolveError
from finjoint.runtime.launcher import environment, launched_ranks
from finjoint_mesh.process import undisturbed

# Alone, a process needs no network transport; probing for one is slow and on some hosts fatal.
_is_alone = launched_ranks() == 1 and "UCX_TLS" not in os.environ
try:
    with undisturbed(), environment(**({"UCX_TLS": "self"} if _is_alone else {})):
        with suppress(ModuleNotFoundError):  # conda-forge's DOLFINx has no such loader
            import dolfinx_solver  # noqa: F401
        import petsc4py
        from mpi4py import MPI

        # On the whole world, PETSc would wait for ever for a rank that only hands out rows.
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

# Each case is solved by one process; ranks share out cases, not cells.
COMM = MPI.COMM_SELF
_OPTIONS = PETSc.Options()


@contextmanager
def without_petsc_options() -> Iterator[None]:
    """Hide the options that the calling program, or its environment, has given PETSc."""
    theirs = _OPTIONS.getAll()
    for name in theirs:
        _OPTIONS.delValue(name)
    try:
        yield
    finally:
        for name, value in theirs.items():
            _OPTIONS.setValue(name, value or None)


@contextmanager
def without_option_files() -> Iterator[None]:
    """Keep FEniCSx from reading, or remembering, a user's files of compiler options."""
    modules, log = (dolfinx.jit, ffcx.options), ffcx.options.logger
    loaders, level = [module._load_options for module in modules], log.level
    for module in modules:
        module._load_options = lambda: ({}, {})
    try:
        yield
    finally:
        for module, loader in zip(modules, loaders, strict=True):
            module._load_options = loader
        log.setLevel(level)


def petsc_matrix(form: Any) -> Any:
    """Assemble a bound bilinear form in the usual way."""
    from dolfinx.fem.petsc import assemble_matrix  # slow to load, and seldom needed

    matrix = assemble_matrix(dolfinx.fem.Form(form))
    matrix.assemble()
    return matrix


__all__ = [
    "COMM",
    "PETSc",
    "basix",
    "dolfinx",
    "petsc_matrix",
    "ufl",
    "without_option_files",
    "without_petsc_options",
]
