"""Let long work say what it is doing, to whoever listens. Nobody does by default."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# It is told a step, and whether that step alone may take seconds. It may raise to stop the work.
type Listener = Callable[[str, bool], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def tell(step: str, is_slow: bool = False) -> None:
    if listener := _listener.get():
        listener(step, is_slow)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
