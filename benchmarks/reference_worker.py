"""The plane reference solver in a process of its own, which can be stopped."""

from functools import partial

from netgen.meshing import NgException

from finjoint.runtime.processes import Worker, WorkerDiedError
from ngsolve_tools import use_one_quiet_thread
from random_joints import Tables
from reference import plane
from reference.case_file import CaseFile, UnsupportedCaseError

type Answer = dict[str, float]

_MOST_SECONDS = 20


class ReferenceSolver:
    """Gives None for a case that it cannot draw, or from which Netgen does not return."""

    def __init__(self) -> None:
        self._worker = Worker(use_one_quiet_thread)

    def answer(self, tables: Tables) -> Answer | None:
        if not self._worker.is_alive:
            self._worker = Worker(use_one_quiet_thread)
        try:
            return self._worker.call(partial(_reference_answer, tables), timeout=_MOST_SECONDS)
        except WorkerDiedError:
            return None


def _reference_answer(tables: Tables) -> Answer | None:
    try:
        case_file = CaseFile.from_tables(tables)
        answer = plane.solve(case_file, order=7, levels=5)
        case_file.require_all_read()
    except (UnsupportedCaseError, NgException):
        return None
    return answer
