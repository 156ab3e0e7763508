"""Sweeps at the default tolerance, each beside its peers."""

import csv
import json
import sys
from pathlib import Path

import numpy as np

import finjoint
from measure import Command, in_turn, run
from workload import Hot

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "tests" / "data" / "reference"
TEMPLATES = Path(finjoint.__file__).parent / "templates"
FINJOINT = [sys.executable, "-m", "finjoint"]
# Order, levels, refinement factor, grading. The converged answer is slow, so it skips cases.
TUNED, CONVERGED, STRIDE = (4, 2, 0.2, 0.65), (7, 5, 0.15, 0.3), 83
# A serrated fin's default tolerance is ten times as loose, so its peer is coarser too.
TUNED_LOOSE = 3, 2, 0.2, 0.8


def peer(name: str, *settings: object) -> Command:
    return [sys.executable, HERE / f"peer_{name}.py", *map(str, settings)]


def grid(case: Path, penetrations: int) -> Command:
    gaps, shares = "0.01 mm,0.03 mm,0.1 mm,0.3 mm", f"1 %:90 %:{penetrations}:log"
    varied = ["--vary", f"joint.gap={gaps}", "--vary", f"joint.penetration={shares}"]
    return [*FINJOINT, "sweep", case, *varied]


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _compared(
    work: str, ours: Command, peers: dict[str, Command], exact: Command, out: Path, rounds: int
) -> list[str]:
    runs = in_turn({"finjoint": [*ours, "--jobs", "1", "--csv", out], **peers}, rounds)
    truth, lines = np.array(json.loads(run(exact).output)), []
    for name, done in runs.items():
        rates = (
            json.loads(done.output)
            if name in peers
            else [float(row["heat_rate_W_per_m"]) for row in _rows(out)]
        )
        error = np.abs(np.array(rates[::STRIDE]) / truth - 1).max()
        ratio = done.seconds / runs["finjoint"].seconds
        lines.append(
            f"{work}, {len(rates)} cases | {name} | {error:.0e} | {done.seconds:.1f} | {ratio:.2f}"
        )
    return lines


def linear(scratch: Path, rounds: int) -> list[str]:
    case = REFERENCE / "gap-centre.toml"
    run([*FINJOINT, "run", case])  # warms the form cache
    peers = {
        "NGSolve": peer("ngsolve", *TUNED[:2], 1, *TUNED[2:]),
        "scikit-fem": peer("skfem", 2, 2.2, 0.03),
    }
    exact = peer("ngsolve", *CONVERGED[:2], STRIDE, *CONVERGED[2:])
    return _compared("gap-centre", grid(case, 250), peers, exact, scratch / "linear.csv", rounds)


def _nonlinear(work: str, path: Path, ours: Command, scratch: Path, rounds: int) -> list[str]:
    """The peer is given finjoint's films, which a first sweep finds."""
    out, listed, base = scratch / f"{work}.csv", scratch / "cases.json", finjoint.load_case(path)
    run([*ours, "--csv", out])
    listed.write_text(json.dumps([_for_peer(base, row) for row in _rows(out)]))
    tolerance = base.value("solver.tolerance")
    mesh = TUNED if tolerance < 1e-3 else TUNED_LOOSE
    tuned = peer("ngsolve_nonlinear", listed, *mesh[:2], 1, *mesh[2:], 2 * tolerance)
    exact = peer("ngsolve_nonlinear", listed, *CONVERGED[:2], STRIDE, *CONVERGED[2:], 1e-8)
    return _compared(work, ours, {"NGSolve": tuned}, exact, out, rounds)


def _for_peer(base: finjoint.Case, row: dict[str, str]) -> Hot:
    def value(key: str) -> float:
        try:
            return float(row.get(f"{key}_SI") or base.value(key))
        except finjoint.CaseError:
            return 0.0

    return Hot(
        1e3 * value("joint.gap"),
        value("joint.penetration") / value("fin.thickness"),
        1e3 * value("fin.thickness"),
        1e3 * (value("fin.pitch") or 1 / value("fin.density")),
        value("inside.temperature") - 273.15,
        value("outside.temperature") - 273.15,
        float(row["inside_film_coefficient_W_per_m2K"]),
        float(row["outside_film_coefficient_W_per_m2K"]),
        value("outside.emissivity"),
        1e3 * value("fin.segment_width"),
        1e3 * value("fin.cut_depth"),
    )


def hot(scratch: Path, rounds: int) -> list[str]:
    case = REFERENCE / "hot.toml"
    return _nonlinear("hot", case, grid(case, 250), scratch, rounds)


def scattered(scratch: Path, rounds: int, size: int = 1000) -> list[str]:
    """No two cases share a geometry, a film, or a tube to compare with."""
    draws = np.random.default_rng(0).uniform((0.02, 20, 0.9, 570), (0.2, 90, 1.1, 630), (size, 4))
    header = "joint.gap [mm],joint.penetration [%],fin.thickness [mm],outside.temperature [C]"
    case, table = TEMPLATES / "economiser.toml", scratch / "draws.csv"
    np.savetxt(table, draws, "%.6f", ",", header=header, comments="")
    return _nonlinear(
        "economiser", case, [*FINJOINT, "sweep", case, "--table", table], scratch, rounds
    )


def serrated(scratch: Path, rounds: int) -> list[str]:
    case, text = scratch / "serrated.toml", (TEMPLATES / "welded.toml").read_text()
    air = '[["20 degC", "0.0259 W/mK"], ["400 degC", "0.0502 W/mK"]]'  # as the peer has it
    text = text.replace("[joint]", f"[joint]\ngap_conductivity = {air}")
    case.write_text(text.replace("[fin]", '[fin]\nsegment_width = "4 mm"\ncut_depth = "13 mm"'))
    return _nonlinear("serrated", case, grid(case, 250), scratch, rounds)
