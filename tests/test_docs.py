"""Run the examples of the README and docs/, and check what they say.

A `toml` or `csv` block whose first line is `# NAME` becomes that file. A `console` block's
commands run, and so does a `python` block; the lines shown after them must be in the output.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from finjoint.case.keys import KEYS
from finjoint.simulation.result import SCALAR_KEYS
from helpers import ROOT, run

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"-?\d+\.?\d*(?:e-?\d+)?"


def parts(line):
    line = re.sub(rf"± {NUMBER}", "", line)
    return re.sub(NUMBER, "#", line).split(), [float(n) for n in re.findall(NUMBER, line)]


def assert_shown(expected, output):
    found = [parts(line) for line in output.splitlines()]
    for line in (line for line in expected if line != "..."):
        words, numbers = parts(line)
        assert (words, pytest.approx(numbers, rel=5e-4)) in found, f"{line}\nis not in:\n{output}"


@pytest.mark.parametrize(
    "page", [p for p in PAGES if "```console" in p.read_text()], ids=lambda p: p.name
)
def test_examples(page):
    output = ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", page.read_text(), re.DOTALL):
        if language in ("toml", "csv"):
            Path(block.splitlines()[0].removeprefix("# ")).write_text(block)
        elif language == "python":
            output = subprocess.check_output([sys.executable, "-c", block], text=True)
        elif language == "text":
            assert_shown(block.splitlines(), output)
        elif language == "console":
            for command, *expected in map(str.splitlines, block.split("$ finjoint ")[1:]):
                assert_shown(expected, run(*shlex.split(command)).stdout)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "results" / "README.md"], ids=lambda p: p.name)
def test_links(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists(), target


def test_every_key_is_documented():
    for names, page in (
        ([key.rpartition(".")[2] for key in KEYS], "case-file"),
        (SCALAR_KEYS, "results"),
    ):
        text = (ROOT / "docs" / f"{page}.md").read_text()
        assert [name for name in names if f"`{name}`" not in text] == []
