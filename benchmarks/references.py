"""Recompute the answers of tests/data/reference with NGSolve, and compare them with those stored.

The exit status is 1 if an answer differs by more than its accuracy. A heat rate's difference is
relative, and the tip's is a share of the difference between the two fluids' temperatures.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ngsolve_tools import use_one_quiet_thread
from reference import plane, radiation, solid
from reference.case_file import CaseFile, UnsupportedCaseError

FOLDER = Path(__file__).resolve().parent.parent / "tests" / "data" / "reference"
ANSWERS = FOLDER / "answers.json"
HEAT_RATE = "heat_rate_W_per_m"
TIP = "tip_temperature_C"
FIN_HEAT_RATE = "fin_heat_rate_W_per_m"
REFINEMENT = "last_refinement_changed_heat_rate_by"

type Answer = dict[str, float]


class Method(NamedTuple):
    """A solver at two resolutions. The finer gives the answer, and the coarser its convergence."""

    coarse: Callable[[CaseFile], Answer]
    fine: Callable[[CaseFile], Answer]
    accuracy: float


def method_for(case: CaseFile) -> Method:
    if "joint.coverage" in case:
        skips = solid.solve_skips
        return Method(partial(skips, order=3), partial(skips, order=4), accuracy=2e-5)
    if "fin.segment_width" in case:
        coarse = partial(solid.solve_serrated, order=3, fineness=12)
        return Method(coarse, partial(solid.solve_serrated, order=4, fineness=30), accuracy=2e-5)
    if "outside.surface_emissivity" in case:
        coarse = partial(radiation.solve, rings=128)
        return Method(coarse, partial(radiation.solve, rings=192), accuracy=2e-5)
    coarse = partial(plane.solve, order=7, levels=5)
    return Method(coarse, partial(plane.solve, order=8, levels=6), accuracy=1e-7)


def recompute(case: CaseFile) -> Answer:
    method = method_for(case)
    coarse = method.coarse(case)
    case.require_all_read()
    fine = method.fine(case)
    return fine | {REFINEMENT: abs(coarse[HEAT_RATE] / fine[HEAT_RATE] - 1)}


def differences(case: CaseFile, answer: Answer, stored: Answer) -> dict[str, float]:
    """Return the difference from each stored figure."""
    span = case.fluid("outside").temperature - case.fluid("inside").temperature
    return {
        key: (answer[key] - figure) / (abs(span) if key == TIP else figure)
        for key, figure in stored.items()
        if key != REFINEMENT
    }


def rounded(answer: Answer, stored: Answer) -> Answer:
    """Return an answer as it is stored. A case that has one already keeps the same figures."""
    digits = {key: 2 if key == REFINEMENT else 9 for key in stored or answer}
    return {key: float(f"{answer[key]:.{count}g}") for key, count in digits.items()}


def main() -> None:
    names = sorted(path.stem for path in FOLDER.glob("*.toml"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a case; all by default")
    parser.add_argument("--write", action="store_true", help="store the answers, and do not fail")
    arguments = parser.parse_args()
    if unknown := sorted(set(arguments.names) - set(names)):
        parser.error(f"unknown: {', '.join(unknown)}. The cases are {', '.join(names)}.")

    use_one_quiet_thread()
    answers: dict[str, Answer] = json.loads(ANSWERS.read_text(encoding="utf-8"))
    failed = []
    print("| case | heat rate | tip | fin's heat rate | last refinement | accuracy | seconds |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    for name in arguments.names or names:
        start = time.perf_counter()
        case = CaseFile.read(FOLDER / f"{name}.toml")
        try:
            answer = recompute(case)
        except UnsupportedCaseError as error:
            sys.exit(f"{name}: cannot be solved, because {error}.")
        stored = answers.get(name, {})
        misfits = differences(case, answer, stored)
        accuracy = method_for(case).accuracy
        if not stored or not all(abs(misfit) <= accuracy for misfit in misfits.values()):
            failed.append(name)
        answers[name] = rounded(answer, stored)
        shown = {key: f"{misfit:+.1e}" for key, misfit in misfits.items()}
        cells = [name, *(shown.get(key, "") for key in (HEAT_RATE, TIP, FIN_HEAT_RATE))]
        cells += [f"{answer[REFINEMENT]:.1e}", f"{accuracy:.0e}"]
        print(f"| {' | '.join(cells)} | {time.perf_counter() - start:.1f} |", flush=True)

    if arguments.write:
        ANSWERS.write_text(json.dumps(answers, indent=1) + "\n", encoding="utf-8")
        print(f"\nWrote {ANSWERS}")
    elif failed:
        sys.exit(
            f"\nNot stored, or further from the stored answer than allowed: {', '.join(failed)}"
        )


if __name__ == "__main__":
    main()
