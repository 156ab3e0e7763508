"""Print the tables of docs/performance.md. Arguments choose among the parts; all by default."""

import json
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import finjoint
import sweeps
import traced_section
from measure import Command, in_turn, print_table, run
from sweeps import FINJOINT, REFERENCE, TEMPLATES, peer

ANSWERS = json.loads((REFERENCE / "answers.json").read_text())
PLAIN_BRIDGE = REFERENCE / "gap-centre.toml"
UNCERTAINTIES_AND_LIMIT = """
[uncertainty]
"joint.gap" = ["0.02 mm", "0.2 mm"]
"joint.penetration" = ["20 %", "80 %"]
"outside.temperature" = "15 K"
"outside.film_coefficient" = "15 %"
"inside.film_coefficient" = "0 %"

[limits]
tip_temperature_C = "<= 450 degC"
"""


def _sweep(name: str, size: int, jobs: int, scratch: Path) -> Command:
    sweep = sweeps.grid_sweep(REFERENCE / f"{name}.toml", size)
    return [*sweep, "--csv", scratch / "rows", "--jobs", str(jobs)]


def _true_error(name: str, heat_rate: float) -> float:
    return float(abs(heat_rate / ANSWERS[name]["heat_rate_W_per_m"] - 1))


def against_peers(scratch: Path) -> Iterator[str]:
    yield "work | solver | worst distance from NGSolve converged | seconds | over finjoint"
    yield from sweeps.linear(scratch)
    yield from sweeps.hot(scratch)
    yield from sweeps.serrated(scratch)
    yield from sweeps.scattered(scratch, 1000)


def joints(scratch: Path) -> Iterator[str]:
    yield "work | solver | worst distance from NGSolve converged | seconds | over finjoint"
    for size in (150, 1000):
        for name in sweeps.JOINTS:
            yield from sweeps.joint(scratch, name, size)


def workers(scratch: Path) -> Iterator[str]:
    yield "work | one worker, s | two, s | speed-up"
    for name, size in (("gap-centre", 2000), ("hot", 2000)):
        runs = in_turn({str(jobs): _sweep(name, size, jobs, scratch) for jobs in (1, 2)})
        one, two = runs["1"].seconds, runs["2"].seconds
        yield f"{name}, {size} cases | {one:.1f} | {two:.1f} | {one / two:.2f}"


def memory(scratch: Path) -> Iterator[str]:
    yield "work | peak MB"
    for size in (1000, 10_000):
        plain = run(_sweep("gap-centre", size, 1, scratch))
        yield f"gap-centre, {size} cases | {plain.megabytes:.0f}"
        sweep = sweeps.joint_sweep(scratch, "fouled", size)
        fouled = run([*sweep, "--csv", scratch / "rows", "--jobs", "1"])
        yield f"fouled, {size} cases | {fouled.megabytes:.0f}"


def commands(_: Path) -> Iterator[str]:
    yield "command | seconds | peak MB"
    timed: dict[str, Command] = {
        "`finjoint --help`": [*FINJOINT, "--help"],
        "`finjoint run` gap-centre": [*FINJOINT, "run", PLAIN_BRIDGE],
        "`finjoint run` hot": [*FINJOINT, "run", REFERENCE / "hot.toml"],
    }
    for name, done in in_turn(timed, rounds=5).items():
        yield f"{name} | {done.seconds:.2f} | {done.megabytes:.0f}"


def verdicts(scratch: Path) -> Iterator[str]:
    yield "command | seconds"
    case = scratch / "judged.toml"
    case.write_text((TEMPLATES / "economiser.toml").read_text() + UNCERTAINTIES_AND_LIMIT)
    timed: dict[str, Command] = {
        "`run`, serrated template": [*FINJOINT, "run", TEMPLATES / "serrated.toml"],
        "`rate`, its twelve rows": [*FINJOINT, "rate", TEMPLATES / "serrated.toml"],
        "`judge`, economiser with four uncertain inputs": [*FINJOINT, "judge", case],
    }
    for name, done in in_turn(timed).items():
        yield f"{name} | {done.seconds:.1f}"


def interrupted(_: Path) -> Iterator[str]:
    yield "interrupted weld | true error | seconds | peak MB"
    levels = 2
    for name, skips, order in (("skips-one", 1, 5), ("skips-many", 12, 3)):
        timed: dict[str, Command] = {
            "finjoint": [*FINJOINT, "run", REFERENCE / f"{name}.toml", "--json"],
            "NGSolve": peer("ngsolve_3d", skips, order, levels),
        }
        for solver, done in in_turn(timed, rounds=3).items():
            answer = json.loads(done.output)
            heat_rate = answer["heat_rate_W_per_m"] if solver == "finjoint" else answer
            error = _true_error(name, heat_rate)
            yield f"{name}, {solver} | {error:.0e} | {done.seconds:.1f} | {done.megabytes:.0f}"


def traced(scratch: Path) -> Iterator[str]:
    """Time the reference tube with 200 traced points, beside the same with a plain bridge."""
    yield "`finjoint run` | estimate | seconds | over the bridge | peak MB"
    without_shapes = (REFERENCE / "traced.toml").read_text().partition("[[joint.shapes]]")[0]
    case = scratch / "traced.toml"
    case.write_text(without_shapes + traced_section.shapes_as_toml())
    timed: dict[str, Command] = {
        "plain bridge": [*FINJOINT, "run", PLAIN_BRIDGE, "--json"],
        "200 points, 5 µm crack": [*FINJOINT, "run", case, "--json"],
    }
    runs = in_turn(timed, rounds=5)
    for name, done in runs.items():
        estimate = json.loads(done.output)["heat_rate_error"]
        ratio = done.seconds / runs["plain bridge"].seconds
        yield f"{name} | {estimate:.0e} | {done.seconds:.2f} | {ratio:.2f} | {done.megabytes:.0f}"


def single_solves(_: Path) -> Iterator[str]:
    yield "a solve in a running process | seconds"
    one_skip = finjoint.load_case(TEMPLATES / "economiser.toml").replace({"joint.coverage": "85 %"})
    complications = {
        "joint.position": "side",
        "joint.fillet": "1 mm",
        "fouling.thickness": "0.3 mm",
        "fouling.conductivity": "0.2 W/mK",
    }
    cases = {
        "serrated template": finjoint.load_case(TEMPLATES / "serrated.toml"),
        "economiser, one skip": one_skip,
        "the same with a side weld, a fillet and soot": one_skip.replace(complications),
    }
    for name, case in cases.items():
        finjoint.solve(case)  # This compiles the forms, which is not to be timed.
        start = time.perf_counter()
        finjoint.solve(case.replace({"joint.penetration": "45 %", "outside.temperature": "590 C"}))
        yield f"{name} | {time.perf_counter() - start:.2f}"


def tolerances(_: Path) -> Iterator[str]:
    yield "tolerance | ms for a repeated solve | estimate | true error"
    for tolerance in (1e-3, 1e-4, 1e-5, 1e-6):
        case = finjoint.load_case(PLAIN_BRIDGE).replace({"solver.tolerance": tolerance})
        result = finjoint.solve(case)
        seconds = []
        for _repeat in range(5):
            start = time.perf_counter()
            finjoint.solve(case)
            seconds.append(time.perf_counter() - start)
        milliseconds = 1e3 * statistics.median(seconds)
        error = _true_error("gap-centre", result.heat_rate_W_per_m)
        yield f"{tolerance:.0e} | {milliseconds:.0f} | {result.heat_rate_error:.1e} | {error:.1e}"


# Each part is given a scratch folder, and yields its table's header and then its rows.
# Those that solve in this process come last, or later commands would inherit its peak memory.
PARTS = (
    against_peers,
    joints,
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
    names = [part.__name__ for part in PARTS]
    chosen = sys.argv[1:] or names
    if unknown := sorted(set(chosen) - set(names)):
        sys.exit(f"Unknown: {', '.join(unknown)}. The parts are {', '.join(names)}.")
    with tempfile.TemporaryDirectory() as folder:
        for part in PARTS:
            if part.__name__ in chosen:
                lines = part(Path(folder))
                print_table(next(lines), lines)
