"""Share a sweep among the ranks of an MPI launch."""

import atexit
import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from finjoint.runtime.launcher import is_guest_on_a_rank, launched_ranks
from finjoint_mesh.process import undisturbed

_ROLL_CALL_SECONDS = 10
_TAG = 27_182  # unlikely to be one of the calling program's


@contextmanager
def mpi_ranks() -> Iterator[tuple[bool, Any]]:
    """Whether this process leads, and the executor over the other ranks if there are any.

    The other ranks serve tasks on entry, and get here only when the leader has left.
    """
    if launched_ranks() == 1:
        yield True, None
        return
    with undisturbed():
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor

    world = MPI.COMM_WORLD
    if not is_guest_on_a_rank() or _are_all_here(world):
        with MPICommExecutor() as executor:
            yield executor is not None, executor
    elif world.rank > 0:
        yield False, None
    else:
        logging.getLogger("finjoint").warning(
            "Not every rank called sweep within %d s, so rank 0 solves it alone.",
            _ROLL_CALL_SECONDS,
        )
        try:
            yield True, None
        finally:
            _dismiss_latecomers(world)
            atexit.register(_dismiss_latecomers, world)


def _are_all_here(world: Any) -> bool:
    """A roll call. A collective would hang for good if the program called from rank 0 alone."""
    if world.rank > 0:
        world.send(None, dest=0, tag=_TAG)
        return bool(world.recv(source=0, tag=_TAG))
    present, deadline = list[int](), time.monotonic() + _ROLL_CALL_SECONDS
    while len(present) < world.size - 1 and time.monotonic() < deadline:
        present += _arrivals(world)
        time.sleep(0.005)
    is_everyone: bool = len(present) == world.size - 1
    for rank in present:
        world.send(is_everyone, dest=rank, tag=_TAG)
    return is_everyone


def _arrivals(world: Any) -> list[int]:
    ranks = [rank for rank in range(1, world.size) if world.iprobe(source=rank, tag=_TAG)]
    for rank in ranks:
        world.recv(source=rank, tag=_TAG)
    return ranks


def _dismiss_latecomers(world: Any) -> None:
    from mpi4py import MPI

    for _ in range(0 if MPI.Is_finalized() else 3):  # a first probe only sets messages moving
        for rank in _arrivals(world):
            world.send(False, dest=rank, tag=_TAG)
