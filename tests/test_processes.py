"""Workers: what they return, how they die, and how tasks are shared among them."""

import multiprocessing
import os
import threading
import time
from contextlib import closing

import pytest

from finjoint import CaseError
from finjoint.runtime.processes import Worker, WorkerDiedError, call_in_helper, run_tasks
from finjoint.runtime.progress import tell_stage


def test_a_worker_passes_back_progress_values_and_errors():
    def refuse():
        raise CaseError("no such tube")

    steps = []
    with closing(Worker()) as worker:
        assert worker.call(lambda: tell_stage("meshing") or 7, steps.append) == 7
        with pytest.raises(CaseError, match=r"^no such tube$"):
            worker.call(refuse)
        with pytest.raises(ZeroDivisionError, match="in <lambda>"):
            worker.call(lambda: 1 / 0)
        assert worker.call(os.getppid) == os.getpid()
    assert steps == ["meshing"]
    assert not worker.is_alive


@pytest.mark.parametrize("error", [TimeoutError, BrokenPipeError, EOFError])
def test_an_error_in_the_callers_listener_is_not_taken_for_a_death(error):
    def listen(step):
        raise error(step)

    worker = Worker()
    with pytest.raises(error, match="meshing"):
        worker.call(lambda: tell_stage("meshing"), listen)
    assert not worker.is_alive


def test_a_worker_has_one_thread_and_no_rank(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    monkeypatch.setenv("PMI_RANK", "1")
    with closing(Worker()) as worker:
        variables = worker.call(lambda: dict(os.environ))
    assert variables["OMP_NUM_THREADS"] == "1"
    assert "PMI_RANK" not in variables


def test_a_call_ends_when_it_is_cancelled_or_too_slow():
    cancelled = Worker()
    threading.Timer(0.2, cancelled.close).start()
    with pytest.raises(WorkerDiedError):
        cancelled.call(lambda: time.sleep(60))
    slow = Worker()
    with pytest.raises(WorkerDiedError, match=r"silent for 0\.2 s"):
        slow.call(lambda: time.sleep(60), timeout=0.2)
    assert not slow.is_alive


def test_the_helper_is_kept_until_it_dies():
    first = call_in_helper(os.getpid)
    assert call_in_helper(os.getpid) == first != os.getpid()
    with pytest.raises(WorkerDiedError, match="may lack memory"):
        call_in_helper(lambda: os._exit(1))
    assert call_in_helper(os.getpid) != first


def test_a_pools_worker_may_have_a_helper_of_its_own():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(call_in_helper, [os.getppid]) == pool.apply(os.getpid)


def test_a_task_that_always_kills_its_worker_fails_alone():
    results = run_tasks(lambda n: os._exit(1) if n == 3 else n, range(8), 2, lambda n: -n)
    assert sorted(results) == [-3, 0, 1, 2, 4, 5, 6, 7]


def test_batches_of_quick_tasks_lose_and_repeat_none_when_one_is_slow_or_fatal():
    def work(number):
        time.sleep(0.25 if number % 100 == 70 else 0)  # which cuts its batch short
        return os._exit(1) if number == 175 else number

    results = run_tasks(work, range(300), 2, lambda number: -number)
    assert sorted(results) == [-175, *range(175), *range(176, 300)]
