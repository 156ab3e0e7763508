"""First runs on machines that are less than ideal."""

import fcntl
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from finjoint.fem.compiler import cache_folder
from helpers import COMMAND, WELDED, run


def start(cache):
    environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
    command = [*COMMAND, "run", str(WELDED)]
    return subprocess.Popen(
        command, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
    )


def test_after_a_killed_compile_two_first_runs_at_once_both_succeed(tmp_path):
    killed = start(tmp_path)
    while killed.poll() is None and not list(tmp_path.rglob("*.c")):
        time.sleep(0.005)
    os.killpg(killed.pid, signal.SIGKILL)
    killed.communicate()
    assert len(list(tmp_path.rglob("*.c"))) > len(list(tmp_path.rglob("*.cached")))
    for process in [start(tmp_path), start(tmp_path)]:
        assert "18351." in process.communicate(timeout=120)[0]


def test_the_cache_may_be_deleted_during_a_run(tmp_path):
    script = f"""
import shutil, finjoint
case = finjoint.load_case({str(WELDED)!r})
finjoint.solve(case)
shutil.rmtree({str(tmp_path / "finjoint")!r})
print(finjoint.solve(case.replace({{"solver.tolerance": 1e-6}})).heat_rate_W_per_m)
"""
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.startswith("18351.")
    assert list(tmp_path.rglob("*.so")), "the second solve should have needed a new kernel"


def test_a_home_that_cannot_be_written(tmp_path):
    Path("home").touch()  # a file, which stops even root
    environment = {"HOME": str(tmp_path / "home"), "XDG_CACHE_HOME": "", "TMPDIR": str(tmp_path)}
    assert "18351." in run("run", WELDED, "--out", "out", env=environment).stdout
    assert list(tmp_path.glob("finjoint-*/*/*.so"))


def test_a_missing_compiler_is_named_with_its_fix(tmp_path):
    done = run("run", WELDED, status=1, env={"XDG_CACHE_HOME": str(tmp_path), "CC": "no-such-cc"})
    assert "'no-such-cc' was not found" in done.stderr
    assert "apt-get install gcc" in done.stderr


def test_a_missing_libglu_is_named_with_its_fix(tmp_path):
    Path("libGLU.so.1").touch()  # found first, and cannot be loaded
    done = run("run", WELDED, status=1, env={"LD_LIBRARY_PATH": str(tmp_path)})
    assert "libGLU.so.1" in done.stderr
    assert "apt-get install libglu1-mesa" in done.stderr


def test_a_kernel_that_was_cut_short_is_compiled_again(tmp_path):
    run("run", WELDED)
    with (cache_folder() / "lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # another test may be compiling
        copy = shutil.copytree(cache_folder(), tmp_path / "finjoint" / cache_folder().name)
    for library in copy.glob("*.so"):
        os.truncate(library, 9000)
    assert "18351." in run("run", WELDED, env={"XDG_CACHE_HOME": str(tmp_path)}).stdout
