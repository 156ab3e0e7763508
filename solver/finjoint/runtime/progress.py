"""Let long work say what it is doing, to whoever listens. Nobody does by default."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

# It is told how far the work has come, and whether the next step alone may take seconds.
type Listener = Callable[[str, bool], None]


@dataclass
class _Work:
    listener: Listener
    solves: int = 0
    stage: str = ""

    def report(self, detail: str = "") -> None:
        count = f"solve {self.solves}" if self.solves else ""
        self.listener(", ".join(filter(None, (self.stage, count, detail))), bool(detail))


_work: ContextVar[_Work | None] = ContextVar("work", default=None)


def tell_stage(stage: str) -> None:
    if work := _work.get():
        work.stage = stage
        work.report()


def tell_solve(size_if_large: str = "") -> None:
    if work := _work.get():
        work.solves += 1
        work.report(size_if_large)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _work.set(_Work(listener))
    try:
        yield
    finally:
        _work.reset(token)
