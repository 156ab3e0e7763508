"""Do work in other processes.

A `Worker` is one such process, and all else here is built on it: `run_tasks` shares a study among
several, and `call_in_helper` keeps a solve out of the calling program's way. The only other
processes that finjoint uses are the ranks of an MPI launch, which `ranks.py` gathers.
"""

import multiprocessing
import os
import pickle
import signal
import threading
import time
import traceback
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager, nullcontext, suppress
from functools import partial
from itertools import islice
from queue import SimpleQueue
from typing import TYPE_CHECKING, Any, NamedTuple

from finjoint.errors import CaseError, SolveError
from finjoint.runtime.launcher import (
    ONE_THREAD,
    collect_seldom,
    forget_launcher,
    is_guest_on_a_rank,
    is_launched,
    launched_ranks,
)
from finjoint.runtime.progress import listening
from finjoint_mesh.session import is_gmsh_taken

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

MOST_WORKERS = 1024
# Starting a worker costs about as much as this many quick tasks, or this many slow ones.
_QUICK_TASKS_PER_WORKER = 60
_SLOW_TASKS_PER_WORKER = 3
# Handing over a task costs nearly as much as doing a quick one, so quick tasks go in batches.
_LARGEST_BATCH = 32
_BATCH_SECONDS = 0.2

# Starts a call somewhere else, as `Executor.submit` does.
type _Submit = Callable[[Callable[[], Any]], Future[Any]]


class WorkerDiedError(SolveError):
    """A worker's process ended before it answered."""


class _Reply(NamedTuple):
    """What a call in a worker returned, or else the error that it raised."""

    value: Any = None
    error: Exception | None = None


class Worker:
    """A process that makes one call at a time, on one thread, and does not outlive this one.

    It calls `warm_up` as soon as it starts. A worker that has died stays dead: make another.
    """

    def __init__(self, warm_up: Callable[[], None] | None = None) -> None:
        # Unlike the standard library's, loky's processes do not run the user's script again.
        from loky.backend import get_context

        context = get_context("loky")
        self._pipe, workers_end = context.Pipe()
        self._process = context.Process(
            target=_serve, args=(workers_end, os.getpid(), warm_up), env=ONE_THREAD, daemon=True
        )
        with workers_end, _children_allowed():
            self._process.start()

    @property
    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def call[R](
        self,
        function: Callable[[], R],
        on_progress: Callable[[str], None] | None = None,
        timeout: float | None = None,
    ) -> R:
        """Return what `function` returns in the worker, or raise what it raises there.

        `on_progress` is given each step that the work reports. Ctrl-C kills the worker, and so
        does a silence of `timeout` seconds.
        """
        from loky.backend.reduction import dumps  # It also pickles what a script defines.

        # `dumps` returns a view of a buffer. Python 3.12 crashes if it collects such a view along
        # with an error's traceback, so the view is copied.
        request = bytes(dumps((function, on_progress is not None)))
        try:
            reply = self._next_message(timeout, request)
            while on_progress and isinstance(reply, str):
                on_progress(reply)
                reply = self._next_message(timeout)
        except BaseException:
            self.close()  # Its late reply would be taken for the next call's.
            raise
        if reply.error is not None:
            raise reply.error
        value: R = reply.value
        return value

    def close(self) -> None:
        """Kill the process. Another thread may do so to cancel a call, which then raises."""
        if self.is_alive:
            with suppress(ProcessLookupError):
                os.kill(self._process.pid, signal.SIGKILL)
            self._process.join()

    def _next_message(self, timeout: float | None, request: bytes = b"") -> Any:
        """Send any `request`, and return the worker's next step of progress or else its reply."""
        try:
            if request:
                self._pipe.send_bytes(request)
            if self._pipe.poll(timeout):
                return self._pipe.recv()
        except (EOFError, OSError) as error:
            raise WorkerDiedError("The process that solves died; it may lack memory.") from error
        raise WorkerDiedError(f"The process that solves was silent for {timeout:g} s.")


@contextmanager
def _children_allowed() -> Iterator[None]:
    """Let a daemon, such as a worker of `multiprocessing.Pool`, start a process.

    Python forbids that because the child could be orphaned, but a `Worker` ends with its parent.
    """
    this_process = multiprocessing.current_process()
    was_daemon = this_process.daemon
    this_process.daemon = False
    try:
        yield
    finally:
        this_process.daemon = was_daemon


def _serve(pipe: "Connection", parent: int, warm_up: Callable[[], None] | None) -> None:
    """The life of a worker's process: answer calls until the parent has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C stops.
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # Python sends this to its daemons as it exits.
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    forget_launcher()
    collect_seldom()
    if warm_up:
        warm_up()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(_answer(pipe.recv_bytes(), pipe))


def _exit_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _answer(request: bytes, pipe: "Connection") -> _Reply:
    try:
        function, wants_progress = pickle.loads(request)
        with listening(lambda step, _: pipe.send(step)) if wants_progress else nullcontext():
            return _Reply(function())
    except (CaseError, SolveError) as error:
        return _Reply(error=error)
    except Exception as error:
        error.add_note(traceback.format_exc())  # A traceback does not survive pickling.
        return _Reply(error=error)


# The helpers are kept by their parent's id, because a forked process must not share its parent's.
_helpers: dict[int, Worker] = {}
_helper_lock = threading.Lock()


def needs_helper() -> bool:
    """Whether a solve in this process would disturb the program that called finjoint.

    gmsh has one state for a process, and PETSc has one world, fixed by whoever starts it first.
    """
    return is_guest_on_a_rank() or is_gmsh_taken()


def call_in_helper[R](function: Callable[[], R]) -> R:
    """Call `function` in a worker that is kept until this process ends."""
    with _helper_lock:
        helper = _helpers.get(os.getpid())
        if helper is None or not helper.is_alive:
            helper = _helpers[os.getpid()] = Worker()
        return helper.call(function)


def worker_count(jobs: int | None, tasks: int, are_slow: bool) -> int:
    """How many processes should share `tasks`: the user's `jobs`, or else as many as pay off."""
    if is_launched():
        obstacle = "under mpiexec the ranks are the workers"
    elif multiprocessing.current_process().daemon:
        obstacle = "this process is itself one of a pool's workers"
    elif jobs is not None:
        return max(1, min(jobs, tasks))
    else:
        from loky import cpu_count

        worthwhile = tasks // (_SLOW_TASKS_PER_WORKER if are_slow else _QUICK_TASKS_PER_WORKER)
        return max(1, min(int(cpu_count()), worthwhile))
    if jobs not in (None, 1):
        raise CaseError(f"jobs = {jobs}: {obstacle}; leave it out")
    return 1


def run_tasks[T, R](
    work: Callable[[T], R],
    tasks: Iterable[T],
    workers: int,
    on_crash: Callable[[T], R],
    ranks: Executor | None = None,
) -> Generator[R]:
    """Yield `work(task)` for each task, in the order in which they finish.

    The work is done by the MPI `ranks` if there are any, and in this process if `workers` is 1.
    When a worker dies, the tasks that were under way are tried again one at a time, with the
    machine's memory to themselves. A task that kills that worker too yields `on_crash(task)`.
    """
    waiting = iter(tasks)
    if ranks is not None:
        yield from _run_batches(ranks.submit, work, waiting, 4 * launched_ranks())
        return
    if workers == 1:
        yield from map(work, waiting)
        return
    while True:
        with _pool(workers) as submit:
            unfinished = yield from _run_batches(submit, work, waiting, 3 * workers)
        if not unfinished:
            return
        yield from _run_singly(work, unfinished, on_crash)


@contextmanager
def _pool(size: int) -> Iterator[_Submit]:
    """Start `size` workers, and yield the function that gives a call to the next idle one."""
    idle = SimpleQueue[Worker]()

    def call_on_idle_worker(function: Callable[[], Any]) -> Any:
        worker = idle.get()
        try:
            return worker.call(function)
        finally:
            idle.put(worker)

    # The workers are killed first, which frees the threads that wait for their replies.
    with ThreadPoolExecutor(size) as threads, ExitStack() as workers:
        for _ in range(size):
            idle.put(workers.enter_context(closing(Worker())))
        yield lambda function: threads.submit(call_on_idle_worker, function)


def _run_batches[T, R](
    submit: _Submit, work: Callable[[T], R], tasks: Iterator[T], most_under_way: int
) -> Generator[R, None, list[T]]:
    """Yield results until the tasks run out or a worker dies. Return the tasks left unfinished.

    Batches double in size for as long as they are done within their time.
    """
    under_way: dict[Future[_Batch[R]], list[T]] = {}
    handed_back: list[T] = []
    lost: list[T] = []
    size = 1
    while True:
        while not lost and len(under_way) < most_under_way:
            batch = handed_back[:size]
            del handed_back[:size]
            batch += islice(tasks, size - len(batch))
            if not batch:
                break
            under_way[submit(partial(_run_batch, work, batch))] = batch
        if not under_way:
            return lost + handed_back
        for future in wait(under_way, return_when=FIRST_COMPLETED).done:
            batch = under_way.pop(future)
            if isinstance(future.exception(), WorkerDiedError):
                lost += batch
                continue
            results, had_time_left = future.result()
            handed_back += batch[len(results) :]
            size = min(2 * len(results), _LARGEST_BATCH) if had_time_left else len(results)
            yield from results


class _Batch[R](NamedTuple):
    results: list[R]
    had_time_left: bool


def _run_batch[T, R](work: Callable[[T], R], tasks: list[T]) -> _Batch[R]:
    """Do as many of the tasks as there is time for, so that slow ones are saved promptly."""
    deadline = time.monotonic() + _BATCH_SECONDS
    results = []
    for task in tasks:
        results.append(work(task))
        if time.monotonic() > deadline:
            return _Batch(results, had_time_left=False)
    return _Batch(results, had_time_left=True)


def _run_singly[T, R](
    work: Callable[[T], R], tasks: list[T], on_crash: Callable[[T], R]
) -> Iterator[R]:
    """Do the tasks one at a time in a lone worker, which is replaced whenever it dies."""
    remaining = iter(tasks)
    while True:
        with closing(Worker()) as worker:
            for task in remaining:
                try:
                    yield worker.call(partial(work, task))
                except WorkerDiedError:
                    yield on_crash(task)
                    break
            else:
                return
