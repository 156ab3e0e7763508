"""The earlier names of what is now in `finjoint.web.workers`."""

from finjoint.web.workers import Lane, Reply, Task

__all__ = ["Lane", "Reply", "Task"]
