"""How this process was launched, read from its environment so that MPI need not be loaded."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

# The linear systems are small, so threads inside BLAS would only compete with the workers.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

# These are set by the mpiexec of MPICH and of Open MPI.
_WORLD_SIZE_VARIABLES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_LAUNCHER_PREFIXES = ("PMI_", "PMIX_", "OMPI_", "HYDI_", "HYDRA_", "MPI_LOCAL")

_is_own_process = False


def own_process() -> None:
    """Declare that no other program shares this process, as when it is the `finjoint` command."""
    global _is_own_process
    _is_own_process = True


def collect_seldom() -> None:
    """Collect garbage less often: importing the solver would set off dozens of collections.

    This affects the whole process, so only the command and the workers call it.
    """
    gc.set_threshold(50_000)


def is_launched() -> bool:
    """Whether mpiexec started this process."""
    return any(name in os.environ for name in _WORLD_SIZE_VARIABLES)


def launched_ranks() -> int:
    """The number of processes that mpiexec started, or 1 without it."""
    for name in _WORLD_SIZE_VARIABLES:
        if name in os.environ:
            return int(os.environ[name])
    return 1


def is_guest_on_a_rank() -> bool:
    """Whether finjoint has been called by somebody else's program that runs on several ranks."""
    return not _is_own_process and launched_ranks() > 1


def forget_launcher() -> None:
    """Remove mpiexec's variables, so that a child process does not take its parent's rank."""
    for name in list(os.environ):
        if name.startswith(_LAUNCHER_PREFIXES):
            del os.environ[name]


@contextmanager
def environment(**variables: str) -> Iterator[None]:
    """Set variables for a library that reads them once, without passing them on to children."""
    earlier = {name: os.environ[name] for name in variables if name in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name in variables:
            del os.environ[name]
        os.environ.update(earlier)
