"""The earlier names of what is now in `finjoint.runtime.processes`."""

from finjoint.parsing.arguments import as_count
from finjoint.runtime.processes import MOST_WORKERS, run_tasks, worker_count

__all__ = ["local_workers", "run_tasks"]


def local_workers(jobs: int | None, tasks: int, are_slow: bool) -> int:
    jobs = None if jobs is None else as_count("jobs", jobs, MOST_WORKERS)
    return worker_count(jobs, tasks, are_slow)
