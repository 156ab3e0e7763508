"""Time `finjoint judge` on a lot of 100 specimens, beside an earlier revision in the same run.

python benchmarks/revision.py REVISION
"""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from measure import Command, in_turn, print_table

ROOT = Path(__file__).resolve().parent.parent
CASE = ROOT / "tests" / "data" / "inputs" / "lot.toml"
# The welded shares of each lot's specimens lie evenly between these, in per cent.
LOTS = {"good welds": (80, 100), "welds of every size": (5, 100)}


def judge_command(source_tree: Path, table: Path) -> Command:
    paths = f"PYTHONPATH={source_tree / 'solver'}:{source_tree / 'geometries'}"
    return ["env", paths, sys.executable, "-m", "finjoint", "judge", CASE, "--table", table]


def timed_lots(revision: str, scratch: Path) -> Iterator[str]:
    archive = subprocess.check_output(
        ["git", "archive", revision, "solver", "geometries"], cwd=ROOT
    )
    subprocess.run(["tar", "-x"], input=archive, cwd=scratch, check=True)
    table = scratch / "lot.csv"
    for name, (least, most) in LOTS.items():
        shares = np.random.default_rng(1).uniform(least, most, 100)
        rows = (f"S-{number},{share:.0f}\n" for number, share in enumerate(shares, start=1))
        table.write_text("specimen,joint.penetration [%]\n" + "".join(rows))
        runs = in_turn({"now": judge_command(ROOT, table), "then": judge_command(scratch, table)})
        now, then = runs["now"].seconds, runs["then"].seconds
        yield f"{name} | {now:.1f} | {then:.1f} | {now / then:.2f}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    revision = sys.argv[1]
    with tempfile.TemporaryDirectory() as folder:
        header = f"lot of 100 | now, s | {revision}, s | ratio"
        print_table(header, timed_lots(revision, Path(folder)))
