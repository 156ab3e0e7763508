"""What the command prints while one solve takes long."""

import re
import subprocess
import sys

# A call through PyDLL keeps Python's lock, as PETSc does while it factorises.
SCRIPT = """
import ctypes, sys, time
from finjoint.cli.progress import StepPrinter
from finjoint.runtime.progress import listening, solving

with listening(StepPrinter()), solving("9000 cells"):
    ctypes.PyDLL(None).sleep(9)
print("done", file=sys.stderr, flush=True)
time.sleep(4)
"""


def test_the_line_moves_during_a_solve_and_stops_after_it():
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True
    )
    first, reminder, last = done.stderr.splitlines()
    assert first == "0 s: solve 1, 9000 cells"
    assert re.fullmatch(r"[5-9] s: still on solve 1, 9000 cells", reminder)
    assert last == "done"
