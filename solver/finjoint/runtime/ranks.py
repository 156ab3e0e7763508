"""Gather the ranks of an MPI launch, so that rank 0 can hand tasks to the others."""

import atexit
import logging
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any, NamedTuple

from finjoint.runtime.launcher import is_guest_on_a_rank, launched_ranks
from finjoint_mesh.process_state import undisturbed

_ROLL_CALL_SECONDS = 10
_TAG = 27_182  # The calling program is unlikely to use this tag for its own messages.


class Ranks(NamedTuple):
    """The leader is rank 0, or a process alone. It gives tasks to the `others` if there are any."""

    is_leader: bool
    others: Executor | None = None


@contextmanager
def mpi_ranks() -> Iterator[Ranks]:
    """Every rank enters this. All but the leader do its tasks, and go on only once it has left."""
    if launched_ranks() == 1:
        yield Ranks(is_leader=True)
        return
    with undisturbed():
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor

    world = MPI.COMM_WORLD
    if not is_guest_on_a_rank() or _roll_call(world):
        with MPICommExecutor() as executor:
            yield Ranks(is_leader=executor is not None, others=executor)
    elif world.rank > 0:
        yield Ranks(is_leader=False)
    else:
        logging.getLogger("finjoint").warning(
            "Not every rank called sweep within %d s, so rank 0 solves it alone.",
            _ROLL_CALL_SECONDS,
        )
        try:
            yield Ranks(is_leader=True)
        finally:
            _dismiss_latecomers(world)
            atexit.register(_dismiss_latecomers, world)


def _roll_call(world: Any) -> bool:
    """Whether every rank has come in time. A barrier would hang if only rank 0 ever came."""
    if world.rank > 0:
        world.send(None, dest=0, tag=_TAG)
        return bool(world.recv(source=0, tag=_TAG))
    present: list[int] = []
    deadline = time.monotonic() + _ROLL_CALL_SECONDS
    while len(present) < world.size - 1 and time.monotonic() < deadline:
        present += _arrivals(world)
        time.sleep(0.005)
    are_all_present: bool = len(present) == world.size - 1
    for rank in present:
        world.send(are_all_present, dest=rank, tag=_TAG)
    return are_all_present


def _arrivals(world: Any) -> list[int]:
    """The ranks that have answered the roll call since this was last asked."""
    ranks = [rank for rank in range(1, world.size) if world.iprobe(source=rank, tag=_TAG)]
    for rank in ranks:
        world.recv(source=rank, tag=_TAG)
    return ranks


def _dismiss_latecomers(world: Any) -> None:
    """Release the ranks that came after the roll call, and are still waiting for its result."""
    from mpi4py import MPI

    if MPI.Is_finalized():
        return
    for _ in range(3):  # A first probe may only set the messages moving, and not yet see them.
        for rank in _arrivals(world):
            world.send(False, dest=rank, tag=_TAG)
