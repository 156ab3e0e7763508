"""The earlier names of what is now in `finjoint.web.workers`."""

from finjoint.web.workers import PageWorker as Lane
from finjoint.web.workers import Reply, Task

__all__ = ["Lane", "Reply", "Task"]
