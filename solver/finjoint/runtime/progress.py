"""Let long work report what it is doing. Nothing is shown unless a caller is `listening`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

# A listener is given the progress in words, and whether a solve that may take seconds is running.
type Listener = Callable[[str, bool], None]


@dataclass
class _Progress:
    listener: Listener
    solves: int = 0
    stage: str = ""

    def report(self, size_if_large: str = "") -> None:
        count = f"solve {self.solves}" if self.solves else ""
        text = ", ".join(filter(None, (self.stage, count, size_if_large)))
        self.listener(text, bool(size_if_large))


_progress: ContextVar[_Progress | None] = ContextVar("progress", default=None)


def tell_stage(stage: str) -> None:
    """Report how far a study has come, such as "judged 3 of 40 specimens"."""
    if progress := _progress.get():
        progress.stage = stage
        progress.report()


@contextmanager
def solving(size_if_large: str = "") -> Iterator[None]:
    """Report that a solve starts. One that may take seconds gives its size, and reports its end."""
    progress = _progress.get()
    if progress:
        progress.solves += 1
        progress.report(size_if_large)
    try:
        yield
    finally:
        if progress and size_if_large:
            progress.report()


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Pass `listener` the reports of all the work done inside this block."""
    token = _progress.set(_Progress(listener))
    try:
        yield
    finally:
        _progress.reset(token)
