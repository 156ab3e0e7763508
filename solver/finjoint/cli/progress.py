"""Show on standard error how far long work has come."""

import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from finjoint.runtime.processes import Worker

_SECONDS_BETWEEN_STEPS = 3
_SECONDS_BETWEEN_REMINDERS = 5


class StepPrinter:
    """A listener that prints a line every few seconds, even during one long solve."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._last_line: float | None = None
        self._reminder: Worker | None = None

    def __call__(self, step: str, is_slow: bool) -> None:
        now = time.monotonic()
        if self._reminder:
            self._reminder.close()
            self._reminder = None
            self._last_line = now
        self._last_line = self._last_line or now  # The time spent loading libraries does not count.
        if is_slow or now - self._last_line > _SECONDS_BETWEEN_STEPS:
            _print_step(self._start, step)
            self._last_line = now
        if is_slow:
            from finjoint.runtime.processes import Worker

            # A thread could not print, because PETSc holds Python's lock while it factorises.
            self._reminder = Worker(warm_up=partial(_remind, self._start, step))


def _print_step(start: float, step: str) -> None:
    print(f"{time.monotonic() - start:.0f} s: {step}", file=sys.stderr, flush=True)


def _remind(start: float, step: str) -> None:
    """Repeat a step with the time so far, until the process is stopped."""
    while True:
        time.sleep(_SECONDS_BETWEEN_REMINDERS)
        _print_step(start, f"still on {step}")


@contextmanager
def progress_of(total: int, done: int = 0) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each row. It moves a bar, or in a log prints a line."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True)) as bar:
            task = bar.add_task("Solving", total=total, completed=done)
            yield lambda: bar.advance(task)
        return
    last = -math.inf

    def advance() -> None:
        nonlocal done, last
        done += 1
        if done == total or time.monotonic() - last > 5:
            print(f"{done}/{total} rows", file=sys.stderr)
            last = time.monotonic()

    yield advance
