import csv
import os
import subprocess
import sys
from pathlib import Path

import finjoint

ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "tests" / "data"
WELDED = DATA / "reference" / "gap-centre.toml"
INPUTS = DATA / "inputs"
COMMAND = [sys.executable, "-m", "finjoint"]


def reference(name):
    return finjoint.load_case(DATA / "reference" / f"{name}.toml")


def typed_in(name):
    """A case as its author wrote it."""
    return finjoint.load_case(INPUTS / f"{name}.toml")


def template(name):
    return finjoint.load_case(Path(finjoint.__file__).parent / "templates" / f"{name}.toml")


def solve(case, **changes):
    """Solve with changes written as joint__gap="0.1 mm"."""
    return finjoint.solve(case.replace({k.replace("__", "."): v for k, v in changes.items()}))


def run(*arguments, status=0, env=None, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        timeout=240,
        **options,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def read_rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
