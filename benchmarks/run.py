"""Print the tables of docs/performance.md. Arguments choose among the parts; all by default."""

import csv
import json
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

import traced_section
from measure import Command, in_turn, run

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "tests" / "data" / "reference"
ANSWERS = json.loads((REFERENCE / "answers.json").read_text())
CASE = REFERENCE / "gap-centre.toml"
FINJOINT = [sys.executable, "-m", "finjoint"]
# The converged answer is slow, so it is found for every third case; that includes both ends.
STRIDE = 3


def table(header: str, rows: Iterable[str]) -> None:
    print(f"\n| {header} |\n|---|" + "--:|" * header.count("|"))
    print("\n".join(f"| {row} |" for row in rows), flush=True)


def peer(name: str, *settings: float) -> Command:
    return [sys.executable, HERE / f"peer_{name}.py", *map(str, settings)]


def sweep(out: Path, penetrations: int, *options: str) -> Command:
    gaps, shares = "0.01 mm,0.03 mm,0.1 mm,0.3 mm", f"1 %:90 %:{penetrations}:log"
    grid = ["--vary", f"joint.gap={gaps}", "--vary", f"joint.penetration={shares}"]
    return [*FINJOINT, "sweep", CASE, *grid, "--csv", out, *options]


def against_peers(scratch: Path) -> None:
    files = {
        "finjoint, tolerance 1e-3": scratch / "1e-3",
        "finjoint, default (1e-4)": scratch / "1e-4",
    }
    commands = {
        name: sweep(path, 50, "--jobs", "1", "--set", f"solver.tolerance={path.name}")
        for name, path in files.items()
    }
    for command in commands.values():
        run(command)  # warms the form cache
    commands |= {
        "NGSolve, order 5, two levels": peer("ngsolve", 5, 2, 1, 0.125, 0.3),
        "NGSolve, tuned": peer("ngsolve", 4, 2, 1, 0.2, 0.65),
        "scikit-fem, tuned": peer("skfem", 2, 2.2, 0.03),
    }
    truth = np.array(json.loads(run(peer("ngsolve", 7, 5, STRIDE, 0.15, 0.3)).output))
    runs, rows = in_turn(commands, rounds=7), []
    for name, done in runs.items():
        if name in files:
            with files[name].open() as file:
                rates = [float(row["heat_rate_W_per_m"]) for row in csv.DictReader(file)]
        else:
            rates = json.loads(done.output)
        error = np.abs(np.array(rates[::STRIDE]) / truth - 1).max()
        ratios = " | ".join(f"{done.seconds / runs[ours].seconds:.2f}" for ours in files)
        rows.append(f"{name} | {error:.1e} | {done.seconds:.2f} | {ratios}")
    table("200 cases | worst true error | seconds | over finjoint at 1e-3 | over the default", rows)


def workers(scratch: Path) -> None:
    commands = {jobs: sweep(scratch / "rows", 500, "--jobs", jobs) for jobs in "12"}
    runs = in_turn(commands, rounds=3)
    speed_ups = {jobs: runs["1"].seconds / done.seconds for jobs, done in runs.items()}
    rows = (f"{jobs} | {runs[jobs].seconds:.1f} | {speed_ups[jobs]:.2f}" for jobs in runs)
    table("workers, 2,000 cases | seconds | speed-up", rows)


def memory(scratch: Path) -> None:
    runs = {4 * n: run(sweep(scratch / "rows", n, "--jobs", "1")) for n in (250, 2500)}
    table("cases | peak MB", (f"{size} | {done.megabytes:.0f}" for size, done in runs.items()))


def commands(_: Path) -> None:
    whole: dict[str, Command] = {"`finjoint --help`": [*FINJOINT, "--help"]}
    whole |= {
        f"`finjoint run` {name}": [*FINJOINT, "run", REFERENCE / f"{name}.toml"]
        for name in ("gap-centre", "hot")
    }
    runs = in_turn(whole, rounds=5).items()
    table(
        "command | seconds | peak MB",
        (f"{n} | {r.seconds:.2f} | {r.megabytes:.0f}" for n, r in runs),
    )


def tolerances(_: Path) -> None:
    import finjoint

    rows = []
    for tolerance in (1e-3, 1e-4, 1e-5, 1e-6):
        case, times = finjoint.load_case(CASE).replace({"solver.tolerance": tolerance}), []
        for _attempt in range(6):
            start = time.perf_counter()
            result = finjoint.solve(case)
            times.append(time.perf_counter() - start)
        error = abs(result.heat_rate_W_per_m / ANSWERS["gap-centre"]["heat_rate_W_per_m"] - 1)
        rows.append(
            f"{tolerance:.0e} | {1e3 * np.median(times[1:]):.0f} | {result.heat_rate_error:.1e} | "
            f"{error:.1e}"
        )
    table("tolerance | ms for a repeated solve | estimate | true error", rows)


def interrupted(_: Path) -> None:
    rows = []
    for name, skips, *settings in (("skips-one", 1, 5, 2), ("skips-many", 12, 3, 2)):
        both: dict[str, Command] = {
            "finjoint": [*FINJOINT, "run", REFERENCE / f"{name}.toml", "--json"],
            "NGSolve": peer("ngsolve_3d", skips, *settings),
        }
        for solver, done in in_turn(both, rounds=3).items():
            answer = json.loads(done.output)
            rate = answer["heat_rate_W_per_m"] if solver == "finjoint" else answer
            error = abs(rate / ANSWERS[name]["heat_rate_W_per_m"] - 1)
            rows.append(
                f"{name}, {solver} | {error:.0e} | {done.seconds:.1f} | {done.megabytes:.0f}"
            )
    table("interrupted weld | true error | seconds | peak MB", rows)


def traced(scratch: Path) -> None:
    """The reference tube with 200 traced points, beside the same tube with a plain bridge."""
    text = (REFERENCE / "traced.toml").read_text().partition("[[joint.shapes]]")[0]
    for shape in traced_section.shapes():
        text += "[[joint.shapes]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in shape.items())
    (scratch / "traced.toml").write_text(text)
    both: dict[str, Command] = {
        name: [*FINJOINT, "run", path, "--json"]
        for name, path in (
            ("plain bridge", CASE),
            ("200 points, 5 µm crack", scratch / "traced.toml"),
        )
    }
    runs, rows = in_turn(both, rounds=5), []
    for name, done in runs.items():
        estimate, ratio = (
            json.loads(done.output)["heat_rate_error"],
            done.seconds / runs["plain bridge"].seconds,
        )
        rows.append(
            f"{name} | {estimate:.0e} | {done.seconds:.2f} | {ratio:.2f} | {done.megabytes:.0f}"
        )
    table("`finjoint run` | estimate | seconds | over the bridge | peak MB", rows)


PARTS = (against_peers, workers, memory, commands, interrupted, traced, tolerances)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - {part.__name__ for part in PARTS}:
        sys.exit(
            f"Unknown: {', '.join(unknown)}. The parts are {', '.join(p.__name__ for p in PARTS)}."
        )
    with tempfile.TemporaryDirectory() as folder:
        for part in PARTS:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))
