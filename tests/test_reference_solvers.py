"""The NGSolve solvers behind `make references`. Most of these tests need the `bench` extra."""

import json
import re
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from helpers import DATA, ROOT

needs_ngsolve = pytest.mark.skipif(find_spec("ngsolve") is None, reason="needs NGSolve")
COPIED_CASES = Path("tests/data/reference")
COPIED_ANSWERS = COPIED_CASES / "answers.json"


@pytest.fixture
def references():
    """Return a function that runs the script on a copy, in which finjoint cannot be imported."""
    shutil.copytree(ROOT / "benchmarks", "benchmarks")
    shutil.copytree(DATA / "reference", COPIED_CASES)
    for package in ("finjoint", "finjoint_mesh"):
        Path(f"benchmarks/{package}.py").write_text("raise ImportError('not independent')")

    def run(*arguments):
        command = [sys.executable, "benchmarks/references.py", *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    return run


def test_every_reference_case_has_an_answer():
    answers = json.loads((DATA / "reference" / "answers.json").read_text())
    assert set(answers) == {path.stem for path in (DATA / "reference").glob("*.toml")}


@needs_ngsolve
def test_stored_answers_are_recomputed_without_finjoint(references):
    names = ["duplex", "longitudinal", "serrated"]
    done = references(*names)
    assert done.returncode == 0, done.stderr
    assert re.findall(r"^\| (\w+) \| [+-]", done.stdout, re.MULTILINE) == names


@needs_ngsolve
def test_a_wrong_answer_fails_and_is_replaced_only_on_request(references):
    answers = json.loads(COPIED_ANSWERS.read_text())
    true_tip = answers["sound"]["tip_temperature_C"]
    answers["sound"]["tip_temperature_C"] += 1e-4
    COPIED_ANSWERS.write_text(json.dumps(answers))

    done = references("sound")
    assert done.returncode == 1
    assert done.stderr.endswith("than allowed: sound\n")
    assert json.loads(COPIED_ANSWERS.read_text()) == answers

    assert references("sound", "--write").returncode == 0
    rewritten = json.loads(COPIED_ANSWERS.read_text())
    assert rewritten.pop("sound")["tip_temperature_C"] == pytest.approx(true_tip, abs=1e-5)
    assert rewritten == {name: answer for name, answer in answers.items() if name != "sound"}


@needs_ngsolve
def test_a_key_that_the_solver_does_not_model_is_refused(references):
    text = (COPIED_CASES / "sound.toml").read_text()
    (COPIED_CASES / "new.toml").write_text(text.replace("[fin]", '[fin]\ntip = "insulated"'))
    done = references("new", "--write")
    assert done.returncode == 1
    assert "ignores fin.tip" in done.stderr
    assert "new" not in json.loads(COPIED_ANSWERS.read_text())
