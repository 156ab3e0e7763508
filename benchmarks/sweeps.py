"""Time sweeps at the default tolerance, each beside its peers. Each returns rows of one table."""

import csv
import json
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np

import finjoint
from measure import Command, in_turn, run
from workload import GAPS, SHARES, SteelCase

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "tests" / "data" / "reference"
TEMPLATES = Path(finjoint.__file__).parent / "templates"
ECONOMISER = TEMPLATES / "economiser.toml"
FINJOINT = [sys.executable, "-m", "finjoint"]

# These are the fields of `peer_ngsolve.Settings`: order, levels, refinement factor and grading.
TUNED = (4, 2, 0.2, 0.65)
# A serrated fin's default tolerance is ten times as loose, so its peer is coarser too.
TUNED_LOOSE = (3, 2, 0.2, 0.8)
CONVERGED = (7, 5, 0.15, 0.3)
# A converged answer is slow, so errors are measured on one case in this many.
STRIDE = 83

type Ranges = dict[str, tuple[float, float]]  # Each key is a table's heading.


class Joint(NamedTuple):
    """A reference case whose sizes are scattered, for a race with the reference solver."""

    ranges: Ranges
    peer_layers: int  # the fewest at corners that bring the peer within 1e-4 at degree 3


_WELD: Ranges = {
    "joint.gap [mm]": (0.02, 0.2),
    "joint.penetration [%]": (20, 90),
    "fin.thickness [mm]": (0.9, 1.1),
}
_COOLER: Ranges = {
    "fin.thickness [mm]": (0.35, 0.45),
    "fin.height [mm]": (12, 17),
    "fin.pitch [mm]": (2.2, 2.8),
    "tube.wall [mm]": (1.8, 2.6),
}
_SOOT: Ranges = {"fouling.root_thickness [mm]": (1, 2), "fouling.tip_thickness [mm]": (0.5, 1.2)}
# A tracing is drawn on one fin, so that fin's thickness stays as it is.
_BOILER: Ranges = {
    "tube.outer_diameter [mm]": (44, 60),
    "fin.height [mm]": (15, 22),
    "fin.pitch [mm]": (5, 8),
    "tube.wall [mm]": (3, 4.5),
}
JOINTS = {
    "fouled": Joint(_WELD | _SOOT, peer_layers=1),
    "l-foot": Joint(_COOLER | {"joint.foot_length [mm]": (1.5, 2.1)}, peer_layers=1),
    "embedded": Joint(_COOLER | {"joint.groove_depth [mm]": (0.2, 0.35)}, peer_layers=1),
    "traced": Joint(_BOILER, peer_layers=2),
}


def peer(name: str, *arguments: object) -> Command:
    return [sys.executable, HERE / f"peer_{name}.py", *map(str, arguments)]


def grid_sweep(case: Path, size: int = len(GAPS) * len(SHARES)) -> Command:
    """Return the command that sweeps gap and penetration, by default over the peers' points."""
    gaps = "joint.gap=" + ",".join(f"{gap} mm" for gap in GAPS)
    penetrations = f"joint.penetration=1 %:90 %:{size // len(GAPS)}:log"
    return [*FINJOINT, "sweep", case, "--vary", gaps, "--vary", penetrations]


def linear(scratch: Path) -> list[str]:
    case = REFERENCE / "gap-centre.toml"
    run([*FINJOINT, "run", case])  # This compiles the forms, which is not to be timed.
    peers = {"NGSolve": peer("ngsolve", *TUNED, 1), "scikit-fem": peer("skfem", 2, 2.2, 0.03)}
    converged = peer("ngsolve", *CONVERGED, STRIDE)
    return _compare("gap-centre", grid_sweep(case), peers, converged, scratch / "linear.csv")


def hot(scratch: Path) -> list[str]:
    case = REFERENCE / "hot.toml"
    return _compare_nonlinear("hot", case, grid_sweep(case), scratch)


def serrated(scratch: Path) -> list[str]:
    case = serrated_case(scratch)
    return _compare_nonlinear("serrated", case, grid_sweep(case), scratch)


def scattered(scratch: Path, size: int) -> list[str]:
    return _compare_nonlinear("economiser", ECONOMISER, scattered_sweep(scratch, size), scratch)


def serrated_case(scratch: Path) -> Path:
    air_of_the_peer = '[["20 degC", "0.0259 W/mK"], ["400 degC", "0.0502 W/mK"]]'
    text = (TEMPLATES / "welded.toml").read_text()
    text = text.replace("[joint]", f"[joint]\ngap_conductivity = {air_of_the_peer}")
    text = text.replace("[fin]", '[fin]\nsegment_width = "4 mm"\ncut_depth = "13 mm"')
    case = scratch / "serrated.toml"
    case.write_text(text)
    return case


def scattered_sweep(scratch: Path, size: int) -> Command:
    """Return a sweep of random cases, of which no two share a geometry, a film or a sound tube."""
    table = _random_table(scratch, _WELD | {"outside.temperature [C]": (570, 630)}, size)
    return [*FINJOINT, "sweep", ECONOMISER, "--table", table]


def joint_sweep(scratch: Path, name: str, size: int) -> Command:
    table = _random_table(scratch, JOINTS[name].ranges, size)
    return [*FINJOINT, "sweep", REFERENCE / f"{name}.toml", "--table", table]


def joint(scratch: Path, name: str, size: int) -> list[str]:
    sweep = joint_sweep(scratch, name, size)
    case, table = sweep[-3], sweep[-1]
    run([*FINJOINT, "run", case])  # This compiles the forms, which is not to be timed.
    peers = {"NGSolve": peer("reference", case, table, 3, JOINTS[name].peer_layers, 1)}
    stride = size // 12
    converged = peer("reference", case, table, 7, 5, stride)
    return _compare(name, sweep, peers, converged, scratch / f"{name}.csv", stride)


def _random_table(scratch: Path, ranges: Ranges, size: int) -> Path:
    lows, highs = np.transpose(list(ranges.values()))
    draws = np.random.default_rng(0).uniform(lows, highs, (size, len(ranges)))
    table = scratch / "draws.csv"
    np.savetxt(table, draws, "%.6f", ",", header=",".join(ranges), comments="")
    return table


def _compare(
    title: str,
    sweep: Command,
    peers: dict[str, Command],
    converged: Command,
    out: Path,
    stride: int = STRIDE,
) -> list[str]:
    """Return a row for finjoint and for each peer, with its worst error and its time."""
    runs = in_turn({"finjoint": [*sweep, "--jobs", "1", "--csv", out], **peers})
    true_rates = np.array(json.loads(run(converged).output))
    rows = []
    for solver, done in runs.items():
        if solver in peers:
            rates = json.loads(done.output)
        else:
            rates = [float(row["heat_rate_W_per_m"]) for row in _read_rows(out)]
        error = np.abs(np.array(rates[::stride]) / true_rates - 1).max()
        ratio = done.seconds / runs["finjoint"].seconds
        work = f"{title}, {len(rates)} cases"
        rows.append(f"{work} | {solver} | {error:.0e} | {done.seconds:.1f} | {ratio:.2f}")
    return rows


def _compare_nonlinear(title: str, path: Path, sweep: Command, scratch: Path) -> list[str]:
    """Compare with the nonlinear peer. It is given finjoint's films, which a first sweep finds."""
    out = scratch / f"{title}.csv"
    run([*sweep, "--csv", out])
    base = finjoint.load_case(path)
    cases = scratch / "cases.json"
    cases.write_text(json.dumps([_steel_case(base, row) for row in _read_rows(out)]))
    tolerance = base.value("solver.tolerance")
    settings = TUNED if tolerance < 1e-3 else TUNED_LOOSE
    tuned = peer("ngsolve_nonlinear", *settings, 1, cases, 2 * tolerance)
    converged = peer("ngsolve_nonlinear", *CONVERGED, STRIDE, cases, 1e-8)
    return _compare(title, sweep, {"NGSolve": tuned}, converged, out)


def _steel_case(base: finjoint.Case, row: dict[str, str]) -> SteelCase:
    """Return one row of a sweep in the peer's terms."""

    def value(key: str) -> float:
        """Return the row's value in SI, or the case's, or zero if neither has one."""
        try:
            return float(row.get(f"{key}_SI") or base.value(key))
        except finjoint.CaseError:
            return 0.0

    return SteelCase(
        gap=1e3 * value("joint.gap"),
        welded_share=value("joint.penetration") / value("fin.thickness"),
        thickness=1e3 * value("fin.thickness"),
        pitch=1e3 * (value("fin.pitch") or 1 / value("fin.density")),
        inside_celsius=value("inside.temperature") - 273.15,
        outside_celsius=value("outside.temperature") - 273.15,
        bore_film=1e-6 * float(row["inside_film_coefficient_W_per_m2K"]),
        gas_film=1e-6 * float(row["outside_film_coefficient_W_per_m2K"]),
        emissivity=value("outside.emissivity"),
        segment_width=1e3 * value("fin.segment_width"),
        cut_depth=1e3 * value("fin.cut_depth"),
    )


def _read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))
