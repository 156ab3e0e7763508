"""Call a function in a helper process, where solving here would disturb the calling program.

gmsh has one state for a process, and PETSc one world, fixed by whoever starts it first. The helper
stays until this process ends. It is a plain subprocess, which a pool's worker may have too.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from threading import Lock
from typing import Any

from finjoint.errors import SolveError
from finjoint.runtime.launcher import ONE_THREAD, is_guest_on_a_rank, unlaunched_environment
from finjoint_mesh.session import is_gmsh_taken

_LOCK = Lock()


def must_solve_apart() -> bool:
    return is_guest_on_a_rank() or is_gmsh_taken()


@cache
def _helper(_of_process: int) -> subprocess.Popen[bytes]:
    paths = {"PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        [sys.executable, "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=ONE_THREAD | unlaunched_environment() | paths,
        start_new_session=True,  # Ctrl-C is the caller's
    )


def call_apart[T, R](function: Callable[[T], R], argument: T) -> R:
    with _LOCK:
        helper = _helper(os.getpid())
        assert helper.stdin and helper.stdout
        try:
            pickle.dump((function, argument), helper.stdin)
            helper.stdin.flush()
            outcome: R | Exception = pickle.load(helper.stdout)
        except BaseException as error:
            helper.kill()
            helper.wait()
            _helper.cache_clear()
            if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                raise SolveError("The process that solves died; it may lack memory.") from error
            raise
    if isinstance(outcome, Exception):
        raise outcome
    return outcome


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    questions = os.fdopen(0, "rb")
    while questions.peek(1):
        function, argument = pickle.load(questions)
        try:
            outcome: Any = function(argument)
        except Exception as error:
            outcome = error
        pickle.dump(outcome, answers)
        answers.flush()


if __name__ == "__main__":
    _serve()
