"""How this process was launched, read without loading MPI."""

import os

# The systems are small, so threads inside BLAS only compete with the workers.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}

_SIZES = ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE")


def is_launched() -> bool:
    return any(name in os.environ for name in _SIZES)


def launched_ranks() -> int:
    return next((int(os.environ[name]) for name in _SIZES if name in os.environ), 1)
