"""The earlier names of what is now in `finjoint.runtime.processes`."""

from finjoint.runtime.processes import local_workers, run_tasks

__all__ = ["local_workers", "run_tasks"]
