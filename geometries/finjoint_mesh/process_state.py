"""Undo what gmsh, PETSc and MPI do to the whole process when they start."""

import ctypes
import locale
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager

_LIBC = ctypes.CDLL(None)
_SIGNALS = [number for number in range(1, 32) if number not in (signal.SIGKILL, signal.SIGSTOP)]
_BLOCKED_MEANWHILE = {signal.SIGHUP, signal.SIGTERM, signal.SIGPIPE}
_SIGACTION_BYTES = 256  # more than any platform's struct sigaction


@contextmanager
def undisturbed() -> Iterator[None]:
    """Restore the signal handlers, the locale and the search paths after the block.

    Python's own record of the handlers misses changes made in C, and only its main thread may set
    them, so the C library is asked directly.
    """
    actions = {number: ctypes.create_string_buffer(_SIGACTION_BYTES) for number in _SIGNALS}
    for number, action in actions.items():
        _LIBC.sigaction(number, None, action)
    saved_locale = locale.setlocale(locale.LC_ALL)
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _BLOCKED_MEANWHILE)
    try:
        yield
    finally:
        for number, action in actions.items():
            _LIBC.sigaction(number, action, None)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        locale.setlocale(locale.LC_ALL, saved_locale)
        for name in ("PATH", "PYTHONPATH"):
            if name in os.environ:
                os.putenv(name, os.environ[name])
            else:
                os.unsetenv(name)
