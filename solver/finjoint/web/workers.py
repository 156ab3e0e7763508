"""Worker processes, so that work can be cancelled and a crash leaves the server standing."""

import multiprocessing
import signal
import threading
import traceback
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from finjoint.errors import OUT_OF_MEMORY, CaseError, SolveError
from finjoint.runtime.progress import listening

type Reply = dict[str, Any]
type Task = Callable[[dict[str, Any]], Reply]


class Lane:
    """One process that does one task at a time. It is replaced if it dies."""

    def __init__(self, warm_up: Callable[[], None]) -> None:
        self.progress, self._warm_up, self._was_cancelled = "", warm_up, False
        self._turn = threading.Lock()
        self._start()

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs, self._warm_up), daemon=True)
        self.process.start()
        theirs.close()

    def run(self, task: Task, request: dict[str, Any]) -> Reply:
        with self._turn:
            if not self.process.is_alive():
                self._start()
            self._was_cancelled, self.progress = False, "starting"
            try:
                self._pipe.send((task, request))
                while isinstance(message := self._pipe.recv(), str):
                    self.progress = message
                return dict(message)
            except (EOFError, OSError):
                self.process.join()
                self._start()
                died = "The process that solves died; it may lack memory."
                return {"cancelled": True} if self._was_cancelled else {"faults": [died]}
            finally:
                self.progress = ""

    def cancel(self) -> None:
        if self.progress:
            self._was_cancelled = True
            self.process.kill()


def _work(pipe: Connection, warm_up: Callable[[], None]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's
    try:
        warm_up()
    except SolveError:
        traceback.print_exc()  # the first task will tell the user the same
    while True:
        try:
            pipe.send(_answer(pipe, *pipe.recv()))
        except (EOFError, BrokenPipeError):
            return


def _answer(pipe: Connection, task: Task, request: dict[str, Any]) -> Reply:
    from finjoint.results.wording import in_units

    try:
        with listening(lambda step, _: pipe.send(step)):
            return task(request)
    except (CaseError, SolveError) as error:
        return {"faults": in_units(str(error), str(request.get("units"))).splitlines()}
    except MemoryError:
        return {"faults": [OUT_OF_MEMORY]}
    except Exception as error:  # the page must hear of a bug, and the next task must still run
        traceback.print_exc()
        return {"faults": [f"finjoint failed unexpectedly: {error!r}"]}
