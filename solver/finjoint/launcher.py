"""What an MPI launcher has told this process, read without loading MPI."""

import os


def _first_set(names: tuple[str, ...], default: int) -> int:
    return next((int(os.environ[name]) for name in names if name in os.environ), default)


def launched_ranks() -> int:
    return _first_set(("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"), 1)


def launched_rank() -> int:
    return _first_set(("PMI_RANK", "OMPI_COMM_WORLD_RANK"), 0)
