"""Compare finjoint's error estimates with its true errors, on random cases of each kind of joint.

The true answer is that of the NGSolve reference solver. Each case is solved twice: on a mesh of its
own, and after a case of other sizes, whose mesh it takes if that fits. The exit status is 1 if any
error is more than its estimate.
"""

import argparse
import json
import statistics
import sys
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

import finjoint
from finjoint.simulation.result import solved_of
from finjoint.simulation.solve import forget_earlier_solves, solve_for
from measure import print_table
from random_joints import KINDS, Tables, between
from reference_worker import Answer, ReferenceSolver

HEADER = (
    "kind | cases | on a moved mesh | worst error | over its estimate: mean | worst | tip, worst"
)
# These sizes of the other case differ from the case's own by up to this factor, either way.
SIZES = ("tube.outer_diameter", "tube.wall", "fin.height", "fin.pitch", "joint.gap")
SPREAD = 2.2


class Miss(NamedTuple):
    """How far one solve is from the reference solver's answer."""

    seed: int
    error: float  # of the heat rate, relative
    share: float  # of its estimate
    tip_share: float


def case_of(tables: Tables) -> finjoint.Case:
    # The reference solver takes traced points as they are.
    unsnapped = {"snap": 0} if "shapes" in tables["joint"] else {}
    return finjoint.Case.from_dict(tables | {"joint": tables["joint"] | unsnapped})


def draw(
    kind: str, rng: Random, solver: ReferenceSolver, kept: dict[str, Answer | None]
) -> tuple[Tables, Answer]:
    """Return a case that both programs can solve, with the reference solver's answer."""
    while True:
        tables = KINDS[kind](rng)
        try:
            case_of(tables)
        except finjoint.CaseError:
            continue
        key = json.dumps(tables)
        if key not in kept:
            kept[key] = solver.answer(tables)
        if answer := kept[key]:
            return tables, answer


def with_other_sizes(case: finjoint.Case, tables: Tables, rng: Random) -> finjoint.Case:
    keys = [key for key in SIZES if key.split(".")[1] in tables[key.split(".")[0]]]
    spread = SPREAD
    while True:
        changes = {
            key: f"{case.value(key) * between(rng, 1 / spread, spread):.8g} m" for key in keys
        }
        try:
            return case.replace(changes)
        except finjoint.CaseError:
            spread **= 0.8


def miss_of(seed: int, result: finjoint.Result, answer: Answer) -> Miss:
    error = abs(result.heat_rate_W_per_m / answer["heat_rate_W_per_m"] - 1)
    tip_error = abs(result.tip_temperature_C - answer["tip_temperature_C"])
    tip_share = tip_error / result.tip_temperature_error_K
    return Miss(seed, error, error / result.heat_rate_error, tip_share)


def rows(kinds: list[str], seeds: range, folder: Path | None, failed: list[str]) -> Iterator[str]:
    solver = ReferenceSolver()
    for kind in kinds:
        file = folder / f"{kind}.json" if folder else None
        kept = json.loads(file.read_text()) if file and file.exists() else {}
        misses = []
        moved = 0
        for seed in seeds:
            rng = Random(f"{kind} {seed}")
            tables, answer = draw(kind, rng, solver, kept)
            if file:
                file.write_text(json.dumps(kept))
            case = case_of(tables)
            forget_earlier_solves()
            misses.append(miss_of(seed, solve_for(case), answer))
            forget_earlier_solves()
            other = solve_for(with_other_sizes(case, tables, rng))
            result = solve_for(case)
            misses.append(miss_of(seed, result, answer))
            moved += solved_of(result).field.mesh.topology is solved_of(other).field.mesh.topology
        failed += [f"{kind}: {miss}" for miss in misses if max(miss.share, miss.tip_share) > 1]
        _, errors, shares, tip_shares = zip(*misses, strict=True)
        yield (
            f"{kind} | {len(seeds)} | {moved} | {max(errors):.1e} | {statistics.mean(shares):.2f} "
            f"| {max(shares):.2f} | {max(tip_shares):.2f}"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", metavar="KIND", help=f"any of {', '.join(KINDS)}")
    parser.add_argument("--cases", type=int, default=200, help="how many of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the reference answers, to reuse")
    arguments = parser.parse_args()
    if unknown := sorted(set(arguments.kinds) - set(KINDS)):
        parser.error(f"unknown: {', '.join(unknown)}")
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.cases)
    failed: list[str] = []
    print_table(HEADER, rows(arguments.kinds or list(KINDS), seeds, arguments.keep, failed))
    if failed:
        sys.exit("\nOutside their estimates:\n" + "\n".join(failed))


if __name__ == "__main__":
    main()
