"""Run independent tasks here, on local processes, or on the ranks of an MPI launch."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager
from functools import cache, partial
from itertools import islice
from typing import Any

from finjoint.errors import CaseError
from finjoint.parsing.arguments import as_count
from finjoint.runtime.launcher import ONE_THREAD, collect_seldom, is_launched, launched_ranks

# Starting a worker costs about as much as this many rows of middling cost.
_ROWS_PER_WORKER = 60
# Handing over a task costs nearly as much as a quick one, so those go in batches.
_LARGEST_BATCH, _BATCH_SECONDS = 32, 0.2


def local_workers(jobs: int | None, tasks: int, are_slow: bool) -> int:
    if jobs is not None:
        jobs = as_count("jobs", jobs, 1024)
    if is_launched():
        if jobs not in (None, 1):
            raise CaseError(f"jobs = {jobs}: under mpiexec the ranks are the workers; leave it out")
        return 1
    if multiprocessing.current_process().daemon:
        if jobs not in (None, 1):
            raise CaseError(f"jobs = {jobs}: a pool's worker may not start workers; leave it out")
        return 1
    if jobs is None:
        from loky import cpu_count

        jobs = min(cpu_count(), tasks // (3 if are_slow else _ROWS_PER_WORKER))
    return max(1, min(jobs, tasks))


def _attend(parent: int) -> None:
    """In a worker: leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    collect_seldom()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


_freeze_once = cache(gc.freeze)


def _then_freeze[T, R](work: Callable[[T], R], task: T) -> R:
    """loky collects garbage every second, and need not search the libraries that a task loads."""
    result = work(task)
    _freeze_once()
    return result


@contextmanager
def _pool(workers: int) -> Iterator[Any]:
    # Unlike the standard library's, loky's workers do not run the user's script again.
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        workers, initializer=_attend, initargs=(os.getpid(),), env=ONE_THREAD
    )
    try:
        yield pool
    finally:
        pool.shutdown(kill_workers=True)


def _work_for_a_while[T, R](work: Callable[[T], R], batch: list[T]) -> tuple[list[R], bool]:
    """The results of as many of the tasks as there was time for, and whether time was left."""
    results, deadline = [], time.monotonic() + _BATCH_SECONDS
    for task in batch:
        results.append(work(task))
        if time.monotonic() > deadline:
            return results, False
    return results, True


def _stream[T, R](
    executor: Any,
    work: Callable[[T], R],
    tasks: Iterator[T],
    depth: int,
    lost: list[T],
    largest: int = _LARGEST_BATCH,
) -> Iterator[R]:
    """Keep `depth` batches under way. If a worker dies, stop, with what is unfinished in `lost`."""
    running: dict[Future[tuple[list[R], bool]], list[T]] = {}
    size, handed_back = 1, list[T]()
    while True:
        while not lost and len(running) < depth:
            batch, handed_back = handed_back[:size], handed_back[size:]
            batch += islice(tasks, size - len(batch))
            if not batch:
                break
            try:
                running[executor.submit(_work_for_a_while, work, batch)] = batch
            except BrokenExecutor:
                lost += batch
        if not running:
            lost += handed_back
            return
        for future in wait(running, return_when=FIRST_COMPLETED).done:
            batch = running.pop(future)
            if isinstance(future.exception(), BrokenExecutor):
                lost += batch
                continue
            results, had_time_left = future.result()
            handed_back += batch[len(results) :]
            size = min(2 * len(results), largest) if had_time_left else len(results)
            yield from results


def run_tasks[T, R](
    work: Callable[[T], R],
    tasks: Iterable[T],
    workers: int,
    on_crash: Callable[[T], R],
    ranks: Any = None,
) -> Iterator[R]:
    """Results as they finish. A task that kills a worker even when run alone goes to `on_crash`."""
    waiting = iter(tasks)
    if ranks is not None:
        yield from _stream(ranks, work, waiting, 4 * launched_ranks(), [])
        return
    if workers == 1:
        yield from map(work, waiting)
        return
    work = partial(_then_freeze, work)
    while True:
        lost: list[T] = []
        with _pool(workers) as pool:
            yield from _stream(pool, work, waiting, 3 * workers, lost)
        if not lost:
            return
        suspects = iter(lost)
        while True:
            guilty: list[T] = []
            with _pool(1) as pool:
                yield from _stream(pool, work, suspects, 1, guilty, largest=1)
            if not guilty:
                break
            yield on_crash(guilty[0])
