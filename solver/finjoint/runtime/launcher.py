"""The environment that this process was launched in, read without loading MPI."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

# The systems are small, so threads inside BLAS only compete with the workers.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")
_LAUNCHERS_OWN = ("PMI_", "PMIX_", "OMPI_", "HYDI_", "HYDRA_", "MPI_LOCAL")
_is_own_process = False


def own_process() -> None:
    """Declare that no other program shares this process, as when it is the command."""
    global _is_own_process
    _is_own_process = True


def collect_seldom() -> None:
    """For a process of our own: importing the solver would set off dozens of collections."""
    gc.set_threshold(50_000)


def is_guest_on_a_rank() -> bool:
    """Whether this is somebody else's program under mpiexec."""
    return launched_ranks() > 1 and not _is_own_process


def unlaunched_environment() -> dict[str, str]:
    """The environment for a child that must not take this process's rank."""
    return {name: text for name, text in os.environ.items() if not name.startswith(_LAUNCHERS_OWN)}


def is_launched() -> bool:
    return any(name in os.environ for name in _SIZES)


def launched_ranks() -> int:
    return next((int(os.environ[name]) for name in _SIZES if name in os.environ), 1)


@contextmanager
def environment(**variables: str) -> Iterator[None]:
    """Set variables for a library that reads them once, without passing them on to children."""
    before = {name: os.environ.get(name) for name in variables}
    os.environ.update(variables)
    try:
        yield
    finally:
        for name, value in before.items():
            del os.environ[name]
            os.environ.update({} if value is None else {name: value})
