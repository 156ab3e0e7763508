"""Print the tables of docs/performance.md. Arguments choose among the parts; all by default."""

import json
import os
import sys
import tempfile
import time
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

import sweeps
import traced_section
from measure import Command, in_turn, run
from sweeps import FINJOINT, REFERENCE, TEMPLATES, peer

ANSWERS = json.loads((REFERENCE / "answers.json").read_text())
CASE = REFERENCE / "gap-centre.toml"
ROUNDS = int(os.environ.get("ROUNDS", "3"))


def table(header: str, rows: Iterable[str]) -> None:
    print(f"\n| {header} |\n|---|" + "--:|" * header.count("|"))
    for row in rows:
        print(f"| {row} |", flush=True)


def sweep(name: str, size: int, jobs: int, scratch: Path) -> Command:
    grid = sweeps.grid(REFERENCE / f"{name}.toml", size // 4)
    return [*grid, "--csv", scratch / "rows", "--jobs", str(jobs)]


def against_peers(scratch: Path) -> None:
    longer = partial(sweeps.scattered, size=5000)
    works = sweeps.linear, sweeps.hot, sweeps.serrated, sweeps.scattered, longer
    rows = (row for work in works for row in work(scratch, ROUNDS))
    table("work | solver | worst distance from NGSolve converged | seconds | over finjoint", rows)


def workers(scratch: Path) -> None:
    rows = []
    for name, size in (("gap-centre", 2000), ("hot", 2000), ("gap-centre", 10_000)):
        both = {str(jobs): sweep(name, size, jobs, scratch) for jobs in (1, 2)}
        one, two = (done.seconds for done in in_turn(both, ROUNDS).values())
        rows.append(f"{name}, {size} cases | {one:.1f} | {two:.1f} | {one / two:.2f}")
    table("work | one worker, s | two, s | speed-up", rows)


def memory(scratch: Path) -> None:
    runs = {size: run(sweep("gap-centre", size, 1, scratch)) for size in (1000, 10_000)}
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


def single_solves(_: Path) -> None:
    import finjoint

    economiser = finjoint.load_case(TEMPLATES / "economiser.toml")
    skip = economiser.replace({"joint.coverage": "85 %"})
    everything = {"joint.position": "side", "joint.fillet": "1 mm"}
    everything |= {"fouling.thickness": "0.3 mm", "fouling.conductivity": "0.2 W/mK"}
    cases = {
        "serrated template": finjoint.load_case(TEMPLATES / "serrated.toml"),
        "economiser, one skip": skip,
        "the same with a side weld, a fillet and soot": skip.replace(everything),
    }
    rows = []
    for name, case in cases.items():
        finjoint.solve(case)  # compiles
        start = time.perf_counter()
        finjoint.solve(case.replace({"joint.penetration": "45 %", "outside.temperature": "590 C"}))
        rows.append(f"{name} | {time.perf_counter() - start:.2f}")
    table("a solve in a running process | seconds", rows)


def verdicts(scratch: Path) -> None:
    case, text = scratch / "judged.toml", (TEMPLATES / "economiser.toml").read_text()
    case.write_text(
        text + '[uncertainty]\n"joint.gap" = ["0.02 mm", "0.2 mm"]\n'
        '"joint.penetration" = ["20 %", "80 %"]\n"outside.temperature" = "15 K"\n'
        '"outside.film_coefficient" = "15 %"\n"inside.film_coefficient" = "0 %"\n'
        '[limits]\ntip_temperature_C = "<= 450 degC"\n'
    )
    whole: dict[str, Command] = {
        "`run`, serrated template": [*FINJOINT, "run", TEMPLATES / "serrated.toml"],
        "`rate`, its twelve rows": [*FINJOINT, "rate", TEMPLATES / "serrated.toml"],
        "`judge`, economiser with four uncertain inputs": [*FINJOINT, "judge", case],
    }
    table(
        "command | seconds", (f"{n} | {r.seconds:.1f}" for n, r in in_turn(whole, ROUNDS).items())
    )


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


# Those that solve in this process come last, or later commands would inherit its peak memory.
PARTS = (
    against_peers,
    workers,
    memory,
    commands,
    verdicts,
    interrupted,
    traced,
    single_solves,
    tolerances,
)

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - {part.__name__ for part in PARTS}:
        sys.exit(
            f"Unknown: {', '.join(unknown)}. The parts are {', '.join(p.__name__ for p in PARTS)}."
        )
    with tempfile.TemporaryDirectory() as folder:
        for part in PARTS:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(Path(folder))
